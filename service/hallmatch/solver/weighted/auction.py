"""Bertsekas's auction with ε-scaling, for square markets. It finds prices that are nearly right.

A waiting buyer takes its best buy and raises that price until the item is ε worse than its second
best. Each round of the auction starts over with a smaller ε, from the prices of the last.
"""

import heapq
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from hallmatch.common.deadline import WORK_SLICE, Deadline
from hallmatch.kernels.compiled import long_kernel
from hallmatch.kernels.prefetch import prefetch, prefetch_lists
from hallmatch.model.arrays import NONE, Ints
from hallmatch.solver.mates import Mates
from hallmatch.solver.weighted.market import HIGHEST_PRICE, INFINITE, Market, Money, Sale, market_of

_SHRINK = 5
"""Divides ε each round. Less makes more rounds, and more makes longer ones."""
_STRAGGLERS = 1000
"""Early rounds end with one buyer in this many still waiting. The last few take the longest."""
_PASSES_BEFORE_GUIDING = 30
"""Guiding costs several passes over the edges, so it waits until bids clearly wander."""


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
    by_item = cache(lambda: market_of(market.items, market.adjacency.owners(), costs, count, count))

    epsilon = spread // 2
    while epsilon > 1:
        epsilon = max(epsilon // _SHRINK, 1)
        is_early = epsilon > max(spread // count, 1)
        enough = count // _STRAGGLERS if is_early else 0
        mates, waiting, work = Mates.empty(count, count), np.arange(count, dtype=np.int32), 0
        while len(waiting) > enough:
            deadline.check()
            if work > _PASSES_BEFORE_GUIDING * edge_count:
                _guide_prices(market, by_item(), *mates, prices, epsilon)
                work = 0
            allowance = min(WORK_SLICE, _PASSES_BEFORE_GUIDING * edge_count)
            waiting, done = _bid(
                market, *mates, prices, waiting, enough, epsilon, spread, allowance
            )
            work += done
            if prices.max() > HIGHEST_PRICE:
                return
        prices -= prices.min()
        if not is_early:
            yield Sale(mates, prices // scale)


@long_kernel
def _bid(
    market: Market,
    item_of: Ints,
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
            buyer = waiting[slot]
            wanted, best, second = NONE, INFINITE, INFINITE
            is_short = starts[buyer + 1] - starts[buyer] < 32  # Then the test below only costs.
            for edge in range(starts[buyer], starts[buyer + 1]):
                outlay = costs[edge] + prices[items[edge]]
                if is_short or outlay < second:
                    second = min(second, max(outlay, best))
                    wanted = items[edge] if outlay < best else wanted
                    best = min(best, outlay)
            work += starts[buyer + 1] - starts[buyer]
            prices[wanted] += min(second - best, highest_raise) + epsilon
            if prices[wanted] > HIGHEST_PRICE:
                return waiting, work
            outbid = buyer_of[wanted]
            item_of[buyer], buyer_of[wanted] = wanted, buyer
            if outbid != NONE:
                prefetch(items, starts[outbid])
                prefetch(costs, starts[outbid])
                item_of[outbid] = NONE
                waiting[kept] = outbid
                kept += 1
        count = kept
    return waiting[:count], work


@long_kernel
def _guide_prices(
    market: Market, by_item: Market, item_of: Ints, buyer_of: Ints, prices: Money, epsilon: int
) -> None:
    """Raise each price by its distance to an unsold item, so that bids head straight for one.

    Without this, bids wander along the long paths of a band or a grid. It is Dijkstra's algorithm,
    and stops when every waiting buyer has been reached.
    """
    paid = np.zeros(len(item_of), np.int64)
    unreached = 0
    for buyer, own in enumerate(item_of):
        unreached += own == NONE
        for edge in range(market.starts[buyer], market.starts[buyer + 1]):
            if market.items[edge] == own:
                paid[buyer] = market.costs[edge] + prices[own]
    distance = np.where(buyer_of == NONE, 0, HIGHEST_PRICE)
    heap: list[tuple[int, Any]] = [
        (0, item) for item in range(len(prices)) if buyer_of[item] == NONE
    ]
    is_reached = np.zeros(len(item_of), np.bool_)
    radius = 0
    while heap and unreached:
        radius, item = heapq.heappop(heap)
        if radius > distance[item]:
            continue
        for edge in range(by_item.starts[item], by_item.starts[item + 1]):
            buyer = by_item.items[edge]
            own = item_of[buyer]
            if own == NONE:
                unreached -= not is_reached[buyer]
                is_reached[buyer] = True
                continue
            length = radius + by_item.costs[edge] + prices[item] - paid[buyer] + epsilon
            if length < distance[own]:
                distance[own] = length
                heapq.heappush(heap, (length, np.int64(own)))
    prices += np.minimum(distance, radius)
