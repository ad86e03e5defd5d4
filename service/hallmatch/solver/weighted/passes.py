"""A market with any finite costs, solved as a series of markets with 64-bit ones.

Each pass rounds what is left of the costs to the finest grid that fits. If that moves no cost by
more than d, then with n buyers an edge that is more than 2nd dearer than its buyer's best is in no
optimum, and an item priced above 2nd is sold in every one. So the next pass caps both at that,
which frees the high bits for a finer grid. The passes' prices add up to the proof.

Ordinary costs need one pass, and each tier of huge ones adds one or two.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.model.arrays import Weights
from hallmatch.solver.digits import Remainder, shifted, undivided
from hallmatch.solver.mates import Mates
from hallmatch.solver.maximum_matching import maximum_mates
from hallmatch.solver.weighted.assignment import Market, Money, Sale, outlays, tight_edges
from hallmatch.solver.weighted.repair import settled

Method: TypeAlias = Callable[[Market, Deadline], tuple[Sale, str]]
"""Solves a market with 64-bit costs, and names the algorithm that did."""

_NEAR_MISS = 5
"""Bits. A pass that was this close is refined only a little, so that sums still fit in 64."""
_PASSES_TO_CONFIRM = 5
"""Over the edges, to show that finer costs change only the prices. Solving anew costs far more."""


class Solution(NamedTuple):
    """Optimal for costs that are within `error` of the real ones. Money counts 2 ** exponent."""

    mates: Mates
    outlays: Weights
    prices: Weights
    exponent: int
    error: Fraction
    algorithm: str


class Passes(NamedTuple):
    method: Method
    bound: int
    """The largest cost that the method can take."""
    precision: Callable[[Mates], Fraction]
    """How far costs may have been moved, for this allocation to be good enough."""
    deadline: Deadline

    def solve(self, exact: Market) -> Solution:
        rest = undivided(exact.costs)
        exponent = rest.exponent_within(self.bound)
        costs, rest = rest.split(exponent)
        market = exact._replace(costs=costs)
        sale, algorithm = self._first_sale(market, rest)
        # The part of the outlays and prices that earlier passes have fixed.
        fixed_outlays: Weights | int = 0
        fixed_prices: Weights | int = 0
        while rest.largest and rest.largest > (precision := self.precision(sale.mates)):
            self.deadline.check()
            finer = rest.exponent_within(self.bound // (2 * market.buyer_count + 2))
            if rest.largest < precision * 2**_NEAR_MISS:
                finer = max(finer, exponent - 2 * _NEAR_MISS)
            shift, exponent = exponent - finer, finer
            cap = 2 * market.buyer_count * math.ceil(rest.largest / Fraction(2) ** finer) + 1
            digits, rest = rest.split(finer)

            paid = outlays(market, sale)
            excess = market.costs + sale.prices[market.items] - paid[market.adjacency.owners()]
            # An item must stay sold for its price to stay. In a square market all do.
            at_stake = _capped(sale.prices * (not market.is_square), shift, cap)
            costs = _capped(excess, shift, cap) - at_stake[market.items] + digits
            fixed_outlays = shifted(fixed_outlays + paid, shift)
            fixed_prices = shifted(fixed_prices + sale.prices, shift) - at_stake
            market = market._replace(costs=costs)
            sale, is_optimal = settled(market, Sale(sale.mates, at_stake), _PASSES_TO_CONFIRM)
            if not is_optimal:
                sale, algorithm = self.method(market, self.deadline)

        paid, prices = fixed_outlays + outlays(market, sale), fixed_prices + sale.prices
        if paid.dtype != prices.dtype:
            paid, prices = paid.astype(object), prices.astype(object)
        if market.is_square and len(prices):  # Only differences matter, so start at 0.
            paid, prices = paid - prices.min(), prices - prices.min()
        return Solution(sale.mates, paid, prices, exponent, rest.largest, algorithm)

    def _first_sale(self, market: Market, rest: Remainder) -> tuple[Sale, str]:
        """Huge costs round the others to 0. If they can all be avoided, no price need be huge."""
        vanished = np.count_nonzero(rest.values[market.costs == 0]) if rest.largest else 0
        if vanished >= market.buyer_count > 0:
            free = np.zeros(market.item_count, np.int64)
            mates = maximum_mates(tight_edges(market, free), market.item_count, self.deadline)
            if mates.covers_left():
                return Sale(mates, free), "shortest-paths"
        return self.method(market, self.deadline)


def _capped(amounts: Money, shift: int, cap: int) -> Money:
    """The smaller of amounts × 2 ** shift and the cap. No amount is negative."""
    return np.where(amounts > cap >> shift, cap, amounts << min(shift, 63))
