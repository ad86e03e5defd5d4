"""The size modes, reduced to markets in which every buyer can be served.

A buyer's potential is its outlay less the offset, and an item's is minus its price. So none is
positive, and with the offset those of an edge's ends add up to at most its cost.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.grouping import indices
from hallmatch.model.arrays import NONE, Flags, Ints, Vertices, Weights
from hallmatch.solver.mates import Mates
from hallmatch.solver.weighted.market import Market, Money, Sale, market_of, outlays

Method: TypeAlias = Callable[[Market, Deadline], tuple[Sale, str]]
"""Solves a market, and names the algorithm that did."""


class Optimum(NamedTuple):
    mates: Mates
    left: Weights
    right: Weights
    offset: int | float
    algorithm: str


def best_of_any_size(whole: Market, method: Method, deadline: Deadline) -> Optimum:
    """Staying single is one more item for each left vertex, at no cost."""
    left_count, right_count = whole.buyer_count, whole.item_count
    pays_off = whole.costs < 0
    each_left = np.arange(left_count, dtype=np.int32)
    market = market_of(
        np.concatenate([each_left, whole.adjacency.owners()[pays_off]]),
        np.concatenate([each_left + right_count, whole.items[pays_off]]),
        np.concatenate([np.zeros(left_count, np.int64), whole.costs[pays_off]]),
        left_count,
        right_count + left_count,
    )
    sale, algorithm = method(market, deadline)
    left, right = _potentials(market, sale)
    is_single = sale.mates.of_left >= right_count
    mates = Mates(np.where(is_single, NONE, sale.mates.of_left), sale.mates.of_right[:right_count])
    return Optimum(mates, np.where(is_single, 0, left), right[:right_count], 0, algorithm)


def best_of_maximum_size(
    whole: Market, cover: Vertices, method: Method, deadline: Deadline
) -> Optimum:
    """A matching is maximum just when it pairs each vertex of König's cover with one outside it.

    So the cover's vertices are the buyers, whichever side they are on, and the rest are items.
    """
    left_count, right_count = whole.buyer_count, whole.item_count
    if len(cover.right) == 0 and len(cover.left) == left_count:
        sale, algorithm = method(whole, deadline)
        left, right = _potentials(whole, sale)
        offset = int(left.max(initial=0))
        return Optimum(sale.mates, left - offset, right, offset, algorithm)

    # Number both sides through, the right after the left.
    lefts, rights = whole.adjacency.owners(), whole.items + left_count
    is_buyer = np.zeros(left_count + right_count, np.bool_)
    is_buyer[cover.left] = is_buyer[cover.right + left_count] = True
    buyers, items = indices(is_buyer), indices(~is_buyer)
    market, is_usable = _cover_market(lefts, rights, whole.costs, is_buyer)
    sale, algorithm = method(market, deadline)

    potential = np.empty(len(is_buyer), np.int64)
    potential[buyers], potential[items] = _potentials(market, sale)
    # The offset lowers the buyers' potentials, and so twice over on an edge between two buyers.
    over = potential[lefts[~is_usable]] + potential[rights[~is_usable]] - whole.costs[~is_usable]
    offset = int(max(potential[buyers].max(initial=0), over.max(initial=0)))
    potential[buyers] -= offset

    partner = np.full(len(is_buyer), NONE, np.int32)
    partner[buyers] = items[sale.mates.of_left]
    partner[partner[buyers]] = buyers
    mates = Mates(np.maximum(partner[:left_count] - left_count, NONE), partner[left_count:])
    return Optimum(mates, potential[:left_count], potential[left_count:], offset, algorithm)


def _cover_market(lefts: Ints, rights: Ints, costs: Money, is_buyer: Flags) -> tuple[Market, Flags]:
    """The market, and which edges are in it: those with exactly one end in the cover."""
    buyer_count = int(is_buyer.sum())
    rank = np.where(is_buyer, is_buyer.cumsum(), (~is_buyer).cumsum()).astype(np.int32) - 1
    is_usable = is_buyer[lefts] != is_buyer[rights]
    lefts, rights = lefts[is_usable], rights[is_usable]
    left_buys = is_buyer[lefts]
    buyers, items = (
        rank[np.where(left_buys, lefts, rights)],
        rank[np.where(left_buys, rights, lefts)],
    )
    item_count = len(is_buyer) - buyer_count
    return market_of(buyers, items, costs[is_usable], buyer_count, item_count), is_usable


def _potentials(market: Market, sale: Sale) -> tuple[Money, Money]:
    """For buyers and items. When every item is sold only differences matter, so start at 0."""
    lowest = sale.prices.min() if market.buyer_count == market.item_count > 0 else 0
    return outlays(market, sale) - lowest, lowest - sale.prices
