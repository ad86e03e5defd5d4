"""The weighted `auto`: shortest paths where they are short, and an auction where they are not.

The auction and the shortlist only guess. A sale is returned once its prices have been made exact
on the whole market, and shortest paths finish whatever a guess got wrong.
"""

import sys

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.compiled import inline, kernel
from hallmatch.model.arrays import Ints, Offsets
from hallmatch.solver.mates import Mates
from hallmatch.solver.maximum_matching import maximum_mates
from hallmatch.solver.weighted.assignment import (
    INFINITE,
    Market,
    Money,
    Sale,
    squared,
    tight_edges,
    unsquared,
)
from hallmatch.solver.weighted.auction import auction_rounds
from hallmatch.solver.weighted.blocks import across_blocks, find_blocks, within_blocks
from hallmatch.solver.weighted.phases import by_phases
from hallmatch.solver.weighted.repair import settled, with_best_buys_only
from hallmatch.solver.weighted.shortest_paths import by_shortest_paths

_SHORTLIST_LENGTH = 10
"""Nearly all of an optimum tends to lie among each buyer's few best items."""
_TIES = 2
"""Best buys for each buyer from which phases are tried. Distinct costs give fewer than two."""
_DOMINANT_BLOCK = 0.99
"""A block with this share of the buyers leaves too few edges outside to be worth removing."""
_LEAST_BUDGET = 20_000
"""Edges that shortest paths may always scan. On a small market they are done before an auction."""
# Budgets in passes over the edges. Each is a part of what its failure would cost instead.
_PASSES_WITH_ITEMS_TO_SPARE = 8  # An auction on a market of twice the size.
_PASSES_TO_MEND_A_GUESS = 4  # An auction without the shortlist.
_PASSES_TO_CONFIRM_A_GUESS = 0.5  # Mending. Few buyers envy anything beyond their shortlist.
_PASSES_TO_CONFIRM_A_ROUND = 3  # The auction's next round.


def fastest(market: Market, deadline: Deadline, perfect: Mates | None = None) -> tuple[Sale, str]:
    """An optimal sale, and the name of the algorithm that did most of the work.

    For a square market, `perfect` may be any allocation to all buyers that is at hand.
    """
    if market.is_square:
        return _solve_square(market, deadline, perfect)
    # With items to spare, paths are short unless the buyers agree on what is best.
    budget = _LEAST_BUDGET + _PASSES_WITH_ITEMS_TO_SPARE * len(market.items)
    sale = _from_prices(market, np.zeros(market.item_count, np.int64), deadline, budget)
    if sale.mates.covers_left():
        return sale, "shortest-paths"
    square = squared(market)
    return unsquared(market, square, _by_auction(square, _even_prices(square), deadline)), "auction"


def _solve_square(market: Market, deadline: Deadline, perfect: Mates | None) -> tuple[Sale, str]:
    prices, count = _even_prices(market), market.item_count
    if len(market.items) > 2 * _SHORTLIST_LENGTH * count:  # A shortlist at least halves the work.
        shortlist = Market(*_shortlist(market, prices, _SHORTLIST_LENGTH), count)
        sale, algorithm = _from_prices(shortlist, prices, deadline, _LEAST_BUDGET), "shortest-paths"
        if not sale.mates.covers_left() and _can_serve_all(shortlist, deadline):
            sale, algorithm = _by_auction(shortlist, prices, deadline), "auction"
        budget = _LEAST_BUDGET + _PASSES_TO_MEND_A_GUESS * len(market.items)
        sale = _mended(market, sale, deadline, budget)
        if sale.mates.covers_left():
            return sale, algorithm
        return _finished(market, _from_prices(market, prices, deadline, 0), deadline)
    sale = _from_prices(market, prices, deadline, _LEAST_BUDGET)
    if sale.mates.covers_left():
        return sale, "shortest-paths"
    blocks = find_blocks(market, perfect or maximum_mates(market.adjacency, count, deadline))
    if np.bincount(blocks.of_buyer).max() > _DOMINANT_BLOCK * count:
        return _finished(market, sale, deadline)
    inner = within_blocks(market, blocks)
    sale = _from_prices(inner, _even_prices(inner), deadline, _LEAST_BUDGET)
    sale, algorithm = _finished(inner, sale, deadline)
    return across_blocks(market, blocks, sale), algorithm


def _finished(square: Market, start: Sale, deadline: Deadline) -> tuple[Sale, str]:
    """From a sale of best buys that shortest paths would take too long to complete."""
    has_ties = len(tight_edges(square, start.prices).targets) > _TIES * square.buyer_count
    sale = by_phases(square, start, deadline) if has_ties else start
    if sale.mates.covers_left():
        return sale, "shortest-paths"
    return _by_auction(square, _even_prices(square), deadline), "auction"


def _can_serve_all(market: Market, deadline: Deadline) -> bool:
    return maximum_mates(market.adjacency, market.item_count, deadline).covers_left()


def _from_prices(market: Market, prices: Money, deadline: Deadline, budget: int) -> Sale:
    """As many best buys as can be, and then shortest paths."""
    mates = maximum_mates(tight_edges(market, prices), market.item_count, deadline)
    return by_shortest_paths(market, Sale(mates, prices), deadline, budget)


def _mended(square: Market, guess: Sale, deadline: Deadline, budget: int) -> Sale:
    """An optimal sale from any, or one with buyers waiting if `budget` edges were not enough."""
    if guess.mates.covers_left():
        sale, is_optimal = settled(square, guess, _PASSES_TO_CONFIRM_A_GUESS)
        if is_optimal:
            return sale
    return by_shortest_paths(square, with_best_buys_only(square, guess), deadline, budget)


def _by_auction(square: Market, prices: Money, deadline: Deadline) -> Sale:
    sale = Sale(Mates.empty(square.item_count, square.item_count), prices)
    for guess in auction_rounds(square, prices, deadline):
        sale, is_optimal = settled(square, guess, _PASSES_TO_CONFIRM_A_ROUND)
        if is_optimal:
            return sale
    return _mended(square, sale, deadline, sys.maxsize)


@kernel
def _even_prices(market: Market) -> Money:
    """Prices at which each item's cheapest edge comes to the same outlay."""
    prices, dearest = np.full(market.item_count, INFINITE, np.int64), -INFINITE
    for edge in range(len(market.items)):
        item = np.uint32(market.items[edge])
        prices[item] = min(prices[item], market.costs[edge])
    for cheapest in prices:
        dearest = max(dearest, int(cheapest))
    for each in range(len(prices)):
        prices[each] = dearest - prices[each]
    return prices


@kernel
def _shortlist(market: Market, prices: Money, length: int) -> tuple[Offsets, Ints, Money]:
    """The market with only each buyer's `length` best items. Each must have some."""
    starts, items, costs, _ = market
    kept_starts = np.zeros_like(starts)
    kept = np.empty(length * (len(starts) - 1), np.uint32)
    outlays = np.empty(length, np.int64)
    bar = INFINITE
    for buyer in range(len(starts) - 1):
        edges = kept[kept_starts[buyer] :]
        count = _best_edges(market, prices, buyer, bar, edges, outlays)
        if count < length and bar != INFINITE:
            count = _best_edges(market, prices, buyer, INFINITE, edges, outlays)
        kept_starts[buyer + 1] = kept_starts[buyer] + count
        # Buyers tend to be alike, so a bar a little above this one's saves the next much sorting.
        bar = 2 * outlays[count - 1] - outlays[0] + 1
    kept = kept[: kept_starts[-1]]
    return kept_starts, items[kept], costs[kept]


@inline
def _best_edges(
    market: Market, prices: Money, buyer: int, bar: int, edges: Offsets, outlays: Money
) -> int:
    """Fill edges and outlays with the best below the bar, in order. Returns how many there are."""
    count = 0
    for edge in range(market.starts[buyer], market.starts[buyer + 1]):
        outlay = market.costs[edge] + prices[np.uint32(market.items[edge])]
        if outlay < bar:
            count = min(count + 1, len(outlays))
            rank = count - 1
            while rank and outlays[rank - 1] > outlay:
                outlays[rank], edges[rank] = outlays[rank - 1], edges[rank - 1]
                rank -= 1
            outlays[rank], edges[rank] = outlay, edge
            if count == len(outlays):
                bar = outlays[count - 1]
    return count
