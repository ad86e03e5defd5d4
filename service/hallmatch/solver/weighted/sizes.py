"""The size modes, reduced to markets in which every buyer can be served.

A buyer's potential is its outlay less the offset, and an item's is minus its price. So none is
positive, and with the offset those of an edge's ends add up to at most its cost.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hallmatch.common.exact import exact_weights, in_common_type
from hallmatch.kernels.grouping import indices
from hallmatch.model.arrays import NONE, Flags, Ints, Vertices, Weights
from hallmatch.solver.digits import rounded_down
from hallmatch.solver.mates import Mates
from hallmatch.solver.weighted.assignment import Market, Money, market_of
from hallmatch.solver.weighted.passes import Passes, Solution


class Optimum(NamedTuple):
    """The potentials and the offset count 2 ** solution.exponent."""

    mates: Mates
    left: Weights
    right: Weights
    offset: int
    solution: Solution


def best_of_any_size(whole: Market, threshold: int | float, passes: Passes) -> Optimum:
    """Staying single is one more item for each left vertex, which costs the threshold."""
    left_count, right_count = whole.buyer_count, whole.item_count
    costs, single = in_common_type(whole.costs, exact_weights([threshold]))
    pays_off = costs < single
    each_left = np.arange(left_count, dtype=np.int32)
    market = market_of(
        np.concatenate([each_left, whole.adjacency.owners()[pays_off]]),
        np.concatenate([each_left + right_count, whole.items[pays_off]]),
        np.concatenate([single.repeat(left_count), costs[pays_off]]),
        left_count,
        right_count + left_count,
    )

    def precision(mates: Mates) -> Fraction:
        return passes.precision(Mates(mates.of_left, mates.of_right[:right_count]))

    found = passes._replace(precision=precision).solve(market)
    is_single = found.mates.of_left >= right_count
    of_left = np.where(is_single, NONE, found.mates.of_left)
    offset = round(Fraction(threshold) / Fraction(2) ** found.exponent) if left_count else 0
    paid = found.outlays if abs(offset) < 2**60 else found.outlays.astype(object)
    left = np.where(is_single, 0, np.minimum(paid - offset, 0))
    mates = Mates(of_left, found.mates.of_right[:right_count])
    return Optimum(mates, left, -found.prices[:right_count], 0, found)


def best_of_maximum_size(whole: Market, cover: Vertices, passes: Passes) -> Optimum:
    """A matching is maximum just when it pairs each vertex of König's cover with one outside it.

    So the cover's vertices are the buyers, whichever side they are on, and the rest are items.
    """
    left_count, right_count = whole.buyer_count, whole.item_count
    if len(cover.right) == 0 and len(cover.left) == left_count:
        found = passes.solve(whole)
        offset = int(found.outlays.max(initial=0))
        return Optimum(found.mates, found.outlays - offset, -found.prices, offset, found)

    # Number both sides through, the right after the left.
    lefts, rights = whole.adjacency.owners(), whole.items + left_count
    is_buyer = np.zeros(left_count + right_count, np.bool_)
    is_buyer[cover.left] = is_buyer[cover.right + left_count] = True
    buyers, items = indices(is_buyer), indices(~is_buyer)
    market, is_usable = _cover_market(lefts, rights, whole.costs, is_buyer)
    found = passes.solve(market)

    unusable = rounded_down(whole.costs[~is_usable], found.exponent)
    potential = np.empty(len(is_buyer), np.result_type(found.prices, unusable))
    potential[buyers], potential[items] = found.outlays, -found.prices
    # The offset lowers the buyers' potentials, and so twice over on an edge between two buyers.
    over = potential[lefts[~is_usable]] + potential[rights[~is_usable]] - unusable
    offset = int(max(found.outlays.max(initial=0), over.max(initial=0)))
    potential[buyers] -= offset

    partner = np.full(len(is_buyer), NONE, np.int32)
    partner[buyers] = items[found.mates.of_left]
    partner[partner[buyers]] = buyers
    mates = Mates(np.maximum(partner[:left_count] - left_count, NONE), partner[left_count:])
    return Optimum(mates, potential[:left_count], potential[left_count:], offset, found)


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
