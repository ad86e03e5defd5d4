"""Bertsekas's auction with ε-scaling, for square markets. It finds prices that are nearly right.

A waiting buyer takes its best buy and raises that price until the item is ε worse than its second
best. Each round of the auction starts over with a smaller ε, from the prices of the last.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hallmatch.common.deadline import WORK_SLICE, Deadline
from hallmatch.kernels.compiled import inline, long_kernel
from hallmatch.kernels.prefetch import prefetch_lists
from hallmatch.model.arrays import NONE, Ints
from hallmatch.solver.mates import Mates
from hallmatch.solver.weighted.assignment import HIGHEST_PRICE, INFINITE, Market, Money, Sale
from hallmatch.solver.weighted.price_update import Guide

_SHRINK, _CALM_SHRINK = 5, 100
"""Divides ε each round. Less makes more rounds, and more makes longer ones while much changes."""
_CALM_SHARE = 0.05
"""Of the buyers. A round in which no more change their item leaves only prices to refine."""
_LONG_LIST = 50
"""Items for each buyer. With so many, an unsold one is never far away."""
_STRAGGLERS = 5000
"""Early rounds end with one buyer in this many still waiting. The last few take the longest."""
_PASSES_BEFORE_GUIDING = 30
"""Guiding costs several passes over the edges, so while many wait, bids get their chance first."""


def auction_rounds(market: Market, first_prices: Money, deadline: Deadline) -> Iterator[Sale]:
    """Ever better allocations to all buyers.

    One within ε of every best buy is within nε of the optimum. So with costs scaled up by more
    than n, the last is optimal. Costs that leave no room for that get less, or no round at all.
    """
    count, edge_count = market.item_count, len(market.items)
    lowest = int(market.costs.min())
    spread = int(market.costs.max()) - lowest + 1
    # Prices reach some spreads in an ordinary round, so leave room for 32.
    scale = max(1, min(count + 1, HIGHEST_PRICE // (32 * spread)))
    costs = market.costs - lowest
    costs *= scale
    market, prices, spread = market._replace(costs=costs), first_prices * scale, spread * scale
    guide, stragglers = Guide(market), count // _STRAGGLERS

    # On short lists stragglers wander, and bid only for as long as guiding them takes.
    patience = _PASSES_BEFORE_GUIDING * edge_count
    last_patience = patience if edge_count > _LONG_LIST * count else edge_count // 2 + 1

    epsilon, is_calm, buyer_of = spread // 2, False, np.full(count, NONE, np.int32)
    while epsilon > 1:
        epsilon = max(epsilon // (_CALM_SHRINK if is_calm else _SHRINK), 1)
        is_early = epsilon > max(spread // count, 1)
        before = buyer_of
        buyer_of, waiting = np.full(count, NONE, np.int32), np.arange(count, dtype=np.int32)
        stages = [(stragglers, patience), (0, last_patience)]
        for enough, allowance in stages[: 1 if is_early else 2]:
            left = allowance
            while len(waiting) > enough:
                deadline.check()
                if left <= 0:
                    (_, prices), work = guide.guided(Sale(_mates(buyer_of), prices), epsilon)
                    left = max(allowance, 2 * work)
                portion = min(left, WORK_SLICE)
                waiting, work = _bid(
                    market, buyer_of, prices, waiting, enough, epsilon, spread, portion
                )
                left -= work
                if prices.max() > HIGHEST_PRICE:
                    return
        prices -= prices.min()
        is_calm = bool(np.count_nonzero(buyer_of != before) <= _CALM_SHARE * count)
        if not is_early:
            yield Sale(_mates(buyer_of), prices // scale)


def _mates(buyer_of: Ints) -> Mates:
    return Mates.from_left(buyer_of, len(buyer_of)).mirrored()


@long_kernel
def _bid(
    market: Market,
    buyer_of: Ints,
    prices: Money,
    waiting: Ints,
    enough: int,
    epsilon: int,
    highest_raise: int,
    allowance: int,
) -> tuple[Ints, int]:
    """Take bids until only `enough` buyers wait. Returns those, and the edges scanned."""
    starts, items, costs, _ = market
    count, work = len(waiting), 0
    while count > enough and work < allowance:
        kept = 0
        for slot in range(count):
            prefetch_lists(starts, items, waiting, slot, count)
            prefetch_lists(starts, costs, waiting, slot, count)
            buyer = np.uint32(waiting[slot])
            wanted, lead = _best_buy(items, costs, prices, starts[buyer], starts[buyer + 1])
            work += starts[buyer + 1] - starts[buyer]
            prices[wanted] += min(lead, highest_raise) + epsilon
            if prices[wanted] > HIGHEST_PRICE:
                return waiting, work
            waiting[kept] = buyer_of[wanted]  # Kept only if the count moves on.
            kept += buyer_of[wanted] != NONE
            buyer_of[wanted] = buyer
        count = kept
    return waiting[:count], work


@inline
def _best_buy(items: Ints, costs: Money, prices: Money, begin: int, end: int) -> tuple[Any, int]:
    """The item of least outlay, and how far it is ahead of the next."""
    wanted, best, second = np.uint32(0), INFINITE, INFINITE
    is_short = end - begin < 32  # Then the test below only costs.
    for edge in range(begin, end):
        item = np.uint32(items[edge])
        outlay = costs[edge] + prices[item]
        if is_short or outlay < second:
            second = min(second, max(outlay, best))
            wanted = item if outlay < best else wanted
            best = min(best, outlay)
    return wanted, second - best
