"""Complementary slackness, which is the one test of every goal.

Every edge starts with the range [pinned, pair_max], and every constraint with [0, maximum].
Then, for each goal in turn:

1. each edge's amount t minimizes cost(t) + t × (the sum of its constraints' prices) over its range;
2. each constraint's load t minimizes cost(t) - t × (its price) over its range;
3. every range shrinks to its minimizers.

Summed over all edges and constraints, the prices cancel for any allocation and leave its cost. So
one that minimizes every term is the best within the ranges, and so does any other that is as good.
"""

from fractions import Fraction

import numpy as np

from hallmatch.allocations.check.amounts import Allocation
from hallmatch.allocations.check.constraints import Constraints, edge_name
from hallmatch.allocations.check.costs import Cost
from hallmatch.allocations.check.reduced_costs import ReducedCosts, Signs
from hallmatch.allocations.model import Goal
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NONE, Amounts, Ranges
from hallmatch.core.kernels.compiled import checked_kernel


class Slackness:
    def __init__(self, constraints: Constraints, allocation: Allocation) -> None:
        self.constraints, self.allocation, request = constraints, allocation, constraints.request
        self.edges = Ranges(request.pinned.copy(), np.full_like(request.pinned, request.pair_max))
        self.edges.high[list(request.closed)] = 0
        self.loads = Ranges(np.zeros_like(allocation.loads), constraints.maximums.copy())

    def apply(self, goal: Goal, cost: Cost, reduced: ReducedCosts, tolerance: Fraction) -> None:
        """Shrink the ranges to their minimizers. Raises if an amount or a load is left out."""
        edge = self._shrink_edges(cost, reduced, tolerance)
        if edge != NONE:
            name = edge_name(self.constraints.request, edge)
            wanted = _way(self.edges, self.allocation.amounts, edge)
            detail = f"At the prices for {goal}, {name} would do better with {wanted}."
            raise ProofError("price_edge", detail)
        number = self._shrink_loads(cost, reduced, tolerance)
        if number != NONE:
            name = self.constraints.name(number)
            wanted = _way(self.loads, self.allocation.loads, number)
            detail = f"At its price for {goal}, {name} would do better with {wanted}."
            raise ProofError("price_limit", detail)

    def _shrink_edges(self, cost: Cost, reduced: ReducedCosts, tolerance: Fraction) -> int:
        if cost.closed is not None:
            self.edges.high[cost.closed] = 0
        if reduced.has_no_prices and not (cost.flat or len(cost.weights) or len(cost.wanted)):
            return NONE  # Every amount is a minimizer.
        below = above = reduced.of_edges(cost, tolerance)
        if len(cost.wanted):
            below = reduced.of_edges(cost._replace(flat=cost.flat - 1), tolerance)
        return _shrink(self.edges, below, above, cost.wanted, self.allocation.amounts)

    def _shrink_loads(self, cost: Cost, reduced: ReducedCosts, tolerance: Fraction) -> int:
        below = above = reduced.of_loads(0, tolerance)
        if len(cost.minimums):
            below = reduced.of_loads(-1, tolerance)
        if cost.squared:
            low, high = (end[cost.squared] for end in self.loads)
            ends = reduced.square_minimizers(cost.squared, tolerance)
            low[:], high[:] = [
                np.minimum(np.maximum(end - cost.history, low), high) for end in ends
            ]
            above[cost.squared] = 0  # These have shrunk already.
        return _shrink(self.loads, below, above, cost.minimums, self.allocation.loads)


def _way(ranges: Ranges, values: Amounts, index: int) -> str:
    return f"{'more' if values[index] < ranges.low[index] else 'less'} than {values[index]:,}"


@checked_kernel
def _shrink(ranges: Ranges, below: Signs, above: Signs, kinks: Amounts, values: Amounts) -> int:
    """To the minimizers of functions whose derivatives have these signs below and above a kink.

    Returns the first index whose value is no minimizer, or NONE.
    """
    for index, value in enumerate(values):
        low, high = ranges.low[index], ranges.high[index]
        kink = min(max(kinks[index], low), high) if len(kinks) else low
        first = low if below[index] >= 0 else kink if above[index] >= 0 else high
        last = high if above[index] <= 0 else kink if below[index] <= 0 else low
        ranges.low[index], ranges.high[index] = first, last
        if not first <= value <= last:
            return index
    return NONE
