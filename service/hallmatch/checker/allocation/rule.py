"""The one rule that checks every goal.

Every edge starts with the range [pinned, pair_max], and every limit with [0, maximum]. Then, for
each goal in turn:

1. each edge's amount t minimizes cost(t) + t × (the sum of its limits' prices) over its range;
2. each limit's load t minimizes cost(t) - t × (its price) over its range;
3. every range shrinks to its minimizers.

Summed over all edges and limits, the prices cancel for any allocation and leave its cost. So one
that minimizes every term is the best within the ranges, and every other that is as good does too.
"""

from fractions import Fraction

import numpy as np

from hallmatch.checker.allocation.amounts import Allocation, edge_name, limit_name
from hallmatch.checker.allocation.costs import Cost
from hallmatch.checker.allocation.slopes import Signs, Slopes
from hallmatch.checker.sets import first
from hallmatch.common.errors import ProofError
from hallmatch.kernels.compiled import checked_kernel
from hallmatch.model.allocation import AllocationRequest, Amounts, Goal, Ranges
from hallmatch.model.arrays import NONE


class Rule:
    def __init__(self, request: AllocationRequest, allocation: Allocation) -> None:
        self.request, self.allocation = request, allocation
        self.edges = Ranges(request.pinned.copy(), np.full_like(request.pinned, request.pair_max))
        self.limits = Ranges(np.zeros_like(allocation.loads), request.limits.maximums.copy())

    def apply(self, goal: Goal, cost: Cost, slopes: Slopes, tolerance: Fraction) -> None:
        """Shrinks the ranges, and raises if that leaves out an amount or a load."""
        if cost.closed is not None:
            self.edges.high[cost.closed] = 0
        above = slopes.of_edges(cost.flat, cost.weights, tolerance)
        below = (
            slopes.of_edges(cost.flat - 1, cost.weights, tolerance) if len(cost.wanted) else above
        )
        _shrink(self.edges, below, above, cost.wanted)

        below, above = slopes.of_limits(-1, tolerance), slopes.of_limits(0, tolerance)
        above[cost.squared] = 0
        _shrink(self.limits, below if len(cost.minimums) else above, above, cost.minimums)
        low, high = (end[cost.squared] for end in self.limits)
        minimizers = slopes.square_minimizers(cost.squared, tolerance)
        low[:], high[:] = [np.minimum(np.maximum(end, low), high) for end in minimizers]

        for condition, ranges, values, noun, name in (
            ("price_edge", self.edges, self.allocation.amounts, "amount", edge_name),
            ("price_limit", self.limits, self.allocation.loads, "load", limit_name),
        ):
            if (index := first((values < ranges.low) | (values > ranges.high))) != NONE:
                wanted = "larger" if values[index] < ranges.low[index] else "smaller"
                detail = f"At the prices for {goal}, {name(self.request, index)} would do better"
                raise ProofError(
                    condition, f"{detail} with a {wanted} {noun} than {values[index]:,}."
                )


@checked_kernel
def _shrink(ranges: Ranges, below: Signs, above: Signs, kinks: Amounts) -> None:
    """To the minimizers of functions whose slopes have these signs below and above a kink."""
    for index in range(len(below)):
        low, high = ranges.low[index], ranges.high[index]
        kink = min(max(kinks[index], low), high) if len(kinks) else low
        ranges.low[index] = low if below[index] >= 0 else kink if above[index] >= 0 else high
        ranges.high[index] = high if above[index] <= 0 else kink if below[index] <= 0 else low
