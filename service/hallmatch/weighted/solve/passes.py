"""An assignment problem with any finite costs, solved as a series of problems with 64-bit ones.

Each pass rounds what is left of the costs to the finest grid that fits. If that moves no cost by
more than d, then with n rows an edge with a reduced cost above 2nd is in no optimum, and a column
priced above 2nd is matched in every one. So the next pass caps both at that, which frees the high
bits for a finer grid. The passes' prices add up to the proof.

Ordinary costs need one pass, and each tier of huge ones adds one or two.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from hallmatch.core.graph import Weights
from hallmatch.core.limits import Deadline
from hallmatch.paper.solve.alternating_paths import Mates
from hallmatch.weighted.solve.assignment import AssignmentProblem, Costs, PrimalDual, row_duals
from hallmatch.weighted.solve.digits import shifted, undivided
from hallmatch.weighted.solve.shortest_paths import with_corrected_prices

Method: TypeAlias = Callable[[AssignmentProblem, Deadline], tuple[PrimalDual, str]]
"""Solves a problem with 64-bit costs, and names the algorithm that did."""

_NEAR_MISS = 5
"""A pass within this many bits of the precision is refined only a little, so sums fit in 64."""
_PASSES_TO_CONFIRM = 5
"""Passes over the edges spent on showing that finer costs change only the prices."""


class RoundedOptimum(NamedTuple):
    """Optimal for costs within `error` of the real ones. Duals are in units of 2 ** exponent."""

    mates: Mates
    row_duals: Weights
    prices: Weights
    exponent: int
    error: Fraction
    algorithm: str


class Passes(NamedTuple):
    method: Method
    bound: int
    """The largest cost that the method can take."""
    precision: Callable[[Mates], Fraction]
    """How far costs may have been moved, for this matching to be good enough."""
    deadline: Deadline

    def solve(self, exact: AssignmentProblem) -> RoundedOptimum:
        rest = undivided(exact.costs)
        exponent = rest.exponent_within(self.bound)
        costs, rest = rest.split(exponent)
        problem = exact._replace(costs=costs)
        state, algorithm = self.method(problem, self.deadline)
        # The part of the duals that earlier passes have fixed.
        fixed_duals: Weights | int = 0
        fixed_prices: Weights | int = 0
        while rest.largest:
            precision = self.precision(state.mates)
            if rest.largest <= precision:
                break
            self.deadline.check()
            finer = rest.exponent_within(self.bound // (2 * problem.row_count + 2))
            if rest.largest < precision * 2**_NEAR_MISS:
                finer = max(finer, exponent - 2 * _NEAR_MISS)
            shift, exponent = exponent - finer, finer
            cap = 2 * problem.row_count * math.ceil(rest.largest / Fraction(2) ** finer) + 1
            digits, rest = rest.split(finer)

            paid = row_duals(problem, state)
            reduced = (
                problem.costs + state.prices[problem.columns] - paid[problem.adjacency.owners()]
            )
            # A column must stay matched for its price to stay. In a square problem all do.
            earlier = np.zeros_like(state.prices) if problem.is_square else state.prices
            at_stake = _capped(earlier, shift, cap)
            costs = _capped(reduced, shift, cap) - at_stake[problem.columns] + digits
            fixed_duals = shifted(fixed_duals + paid, shift)
            fixed_prices = shifted(fixed_prices + state.prices, shift) - at_stake
            problem = problem._replace(costs=costs)
            state, is_optimal = with_corrected_prices(
                problem, PrimalDual(state.mates, at_stake), _PASSES_TO_CONFIRM
            )
            if not is_optimal:
                state, algorithm = self.method(problem, self.deadline)

        paid, prices = fixed_duals + row_duals(problem, state), fixed_prices + state.prices
        if paid.dtype != prices.dtype:
            paid, prices = paid.astype(object), prices.astype(object)
        if problem.is_square and len(prices):  # Only differences matter, so start at 0.
            paid, prices = paid - prices.min(), prices - prices.min()
        return RoundedOptimum(state.mates, paid, prices, exponent, rest.largest, algorithm)


def _capped(amounts: Costs, shift: int, cap: int) -> Costs:
    """The smaller of amounts × 2 ** shift and the cap. No amount is negative."""
    return np.where(amounts > cap >> shift, cap, amounts << min(shift, 63))
