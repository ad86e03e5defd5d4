"""Optimality on a network, by complementary slackness.

Every edge starts with the range [pinned, pair_max], and every constraint with [0, maximum].
Then, for each goal in turn:

1. each edge's amount t minimizes cost(t) + t × (the sum of its constraints' prices) over its range;
2. each constraint's load t minimizes cost(t) - t × (its price) over its range;
3. every range shrinks to its minimizers.

Summed over all edges and constraints, the prices cancel for any allocation and leave its cost. So
one that minimizes every term is the best within the ranges, and so does any other that is as good.

With a tolerance t, a reduced cost within t counts as 0. A unit of an allocation passes through an
edge and at most six constraints, so any other allocation can be better by no more than

    gap  =  7t × (our size + the largest size that it can have).

An allocation of size k passes if that is at most kε for a total of fractional weights, and 0 for
any other goal. Then 7t ≤ ε/2, so a rival gains at most ε/2 for each unit that it adds or removes,
and nothing from the units that it leaves alone.

If goals follow, the ranges must also keep every exact optimum. One differs from ours by cycles of
at most n arcs, where n - 1 is the number of constraints. So it agrees with ours wherever a reduced
cost is beyond nt, and only there may a range have closed.

A proof that holds but is too loose for this has the fault `gap`. /v1/verify then judges the
allocation as a plan without a proof.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.allocations.check.constraints import Allocation, Constraints, edge_name
from hallmatch.allocations.check.goals import TOTALS, Cost, Outcome, Outcomes, cost_of, value_of
from hallmatch.allocations.model import LARGEST_SUM, GoalProof, Prices
from hallmatch.core.check import Scale, nearest_float, rounded_up
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NONE, Amounts, Ints, Pairs, Plain, Ranges, Weights
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.verdict import Progress

Signs: TypeAlias = NDArray[np.int8]
_AT_ONCE = 1 << 14
"""An exact reduced cost may have thousands of bits, so only this many are held at once."""


class ReducedCosts:
    """What one goal's prices do to each edge and each load. Within `bound`, a sign is 0."""

    def __init__(self, constraints: Constraints, terms: Sequence[Prices]) -> None:
        listed = [term for term in terms if len(term.values)]
        scale = Scale().including(*(term.values for term in listed)) if listed else Scale()
        self._scale = Scale(scale.bits, 6 * scale.reach + 1)  # Six prices, and a cost of 1.
        self._prices = np.zeros(len(constraints), np.int64 if self._scale.is_small else object)
        for term in listed:
            numbers, values = constraints.priced(term)
            self._prices[numbers] += self._scale.integers(values)
        self._constraints, self.has_no_prices = constraints, not listed

        # For each edge, the prices of its constraints other than its ends. Empty if there are none.
        priced = np.flatnonzero((self._prices != 0)[constraints.holders])
        self._others = np.zeros(len(priced) and constraints.request.edge_count, self._prices.dtype)
        np.add.at(self._others, constraints.held[priced], self._prices[constraints.holders[priced]])

    def of_loads(self, cost: int, bound: Fraction) -> Signs:
        """Of cost - price."""
        return _signs((cost << self._scale.bits) - self._prices, self._scale.at_most(bound))

    def of_edges(self, cost: Cost, bound: Fraction) -> Signs:
        """Of flat + sign × weight + the prices of the edge's constraints."""
        scale = self._scale
        ends = self._constraints.request.edges
        flat = cost.flat
        weights = cost.weights
        at_left, at_right = np.split(self._prices, [self._constraints.left_count])
        at_left = at_left + (flat << scale.bits)
        rough = weights.astype(np.float64) if weights.dtype == object else weights
        is_whole = scale.bits == 0 and weights.dtype == np.int64
        floats = scale.floats(at_left), scale.floats(at_right), scale.floats(self._others)
        signs, doubtful = _screen(
            ends, *floats, rough, float(cost.sign), nearest_float(bound), is_whole
        )
        for start in range(0, len(doubtful), _AT_ONCE):
            edges = doubtful[start : start + _AT_ONCE]
            own = cost.sign * weights[edges] if len(weights) else np.zeros(len(edges), np.int64)
            finer = scale.including(own)
            prices = at_left[ends.left[edges]] + at_right[ends.right[edges]]
            prices += self._others[edges] if len(self._others) else 0
            reduced = (prices.astype(object) << finer.bits - scale.bits) + finer.integers(own)
            signs[edges] = _signs(reduced, finer.at_most(bound))
        return signs

    def square_minimizers(self, numbers: Ints, bound: Fraction) -> tuple[Weights, Weights]:
        """The first and last t that minimize t² - t × price: the nearest to half the price."""
        prices, one = self._prices[numbers], 1 << self._scale.bits
        if slack := self._scale.at_most(bound):
            prices = prices.astype(object)
        return -((one + slack - prices) // (2 * one)), (prices + one + slack) // (2 * one)


def _signs(reduced: Any, bound: int) -> Signs:
    signs: Signs = (reduced > bound).astype(np.int8) - (reduced < -bound)
    return signs


@kernel(checked=True)
def _screen(
    ends: Pairs,
    at_left: NDArray[np.float64],
    at_right: NDArray[np.float64],
    others: NDArray[np.float64],
    weights: NDArray[Plain],
    sign: float,
    bound: float,
    is_whole: bool,
) -> tuple[Signs, Ints]:
    """Each rounding is off by 2⁻⁵³ of the terms at most, or a denormal. The margin allows eight."""
    signs = np.empty(len(ends.left), np.int8)
    doubtful = np.empty(len(ends.left), np.int32)
    count = 0
    for edge in range(len(signs)):
        left, right = at_left[np.uint32(ends.left[edge])], at_right[np.uint32(ends.right[edge])]
        weight = sign * weights[edge] if len(weights) else 0.0
        other = others[edge] if len(others) else 0.0
        reduced = left + right + other + weight
        margin = (abs(left) + abs(right) + abs(other) + abs(weight) + bound) * 2.0**-50 + 1e-300
        is_exact = is_whole and bound == 0 and margin < 4  # Below 2⁵², whole numbers add exactly.
        signs[edge] = np.int8(reduced > bound) - np.int8(reduced < -bound)
        if not (is_exact or abs(abs(reduced) - bound) > margin):  # Also after an overflow.
            doubtful[count] = edge
            count += 1
    return signs, doubtful[:count]


class Slackness:
    def __init__(self, allocation: Allocation) -> None:
        self.constraints, self.allocation = allocation.constraints, allocation
        self.edges = self.constraints.edge_ranges()
        self.loads = Ranges(np.zeros_like(allocation.loads), self.constraints.maximums.copy())

    def apply(self, goal: str, cost: Cost, reduced: ReducedCosts, tolerance: Fraction) -> None:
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
        if len(cost.squared):
            low, high = self.loads.low[cost.squared], self.loads.high[cost.squared]
            first, last = reduced.square_minimizers(cost.squared, tolerance)
            self.loads.low[cost.squared] = np.clip(first - cost.history, low, high)
            self.loads.high[cost.squared] = np.clip(last - cost.history, low, high)
            above[cost.squared] = 0  # These have shrunk already.
        return _shrink(self.loads, below, above, cost.minimums, self.allocation.loads)


def _way(ranges: Ranges, values: Amounts, index: int) -> str:
    return f"{'more' if values[index] < ranges.low[index] else 'less'} than {values[index]:,}"


@kernel(checked=True)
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


_TERMS_PER_UNIT = 7


def network_outcomes(
    allocation: Allocation, proof: Sequence[GoalProof], step: Fraction
) -> Outcomes:
    """`step` is ε. Raises where complementary slackness does not hold."""
    slackness = Slackness(allocation)
    outcomes = []
    for entry in proof:
        goal, cost = entry.stage.goal, cost_of(entry.stage, allocation)
        tolerance = _tolerance(entry, step)
        reduced = ReducedCosts(allocation.constraints, entry.terms)
        gap: Fraction | None = None
        if not tolerance:
            gap = Fraction(0)
        elif entry is proof[-1] or _is_clear_cut(slackness, cost, reduced, tolerance):
            gap = tolerance * _terms_at_stake(allocation)
        slackness.apply(goal, cost, reduced, tolerance)
        allowed = allocation.size * step if goal in TOTALS else Fraction(0)
        outcomes.append(Outcome(value_of(cost, allocation), cost.worst, allowed, gap))
        yield Progress()
    return outcomes


def widest_tolerance(allocation: Allocation, step: Fraction) -> float:
    """The largest tolerance with which a proof of a last goal's total is tight enough."""
    if not allocation.size:
        return 0
    return -rounded_up(-allocation.size * step / _terms_at_stake(allocation))


def _terms_at_stake(allocation: Allocation) -> int:
    """Those of its own units, and of the most units that any allocation can have."""
    constraints, request = allocation.constraints, allocation.request
    (lefts, rights), sides = request.edges, [side.maximums for side in request.sides]
    of_edges = len(lefts) * min(request.pair_max, *(int(s.max(initial=0)) for s in sides))
    if of_edges > LARGEST_SUM:
        tops = np.minimum(np.minimum(sides[0][lefts], sides[1][rights]), request.pair_max)
        np.minimum.at(tops, constraints.held, constraints.maximums[constraints.holders])
        of_edges = sum(tops.tolist())
    largest_size = min(of_edges, *(sum(side.tolist()) for side in sides))
    return _TERMS_PER_UNIT * (allocation.size + int(largest_size))


def _tolerance(entry: GoalProof, step: Fraction) -> Fraction:
    if entry.tolerance is None:
        return step if entry.stage.goal in TOTALS else Fraction(0)
    if entry.tolerance < 0:
        raise ProofError("tolerance", f"The tolerance for {entry.stage.goal} is negative.")
    if entry.tolerance and not step:
        raise ProofError("tolerance", "Without fractional weights, every tolerance is 0.")
    return Fraction(entry.tolerance)


def _is_clear_cut(
    slackness: Slackness, cost: Cost, reduced: ReducedCosts, tolerance: Fraction
) -> bool:
    """Whether no open range has a reduced cost between t and nt."""
    bounds = tolerance, tolerance * (len(slackness.loads.low) + 1)
    of_edges, of_edges_far = (reduced.of_edges(cost, bound) for bound in bounds)
    of_loads, of_loads_far = (reduced.of_loads(0, bound) for bound in bounds)
    return not (
        (slackness.edges.is_open & (of_edges != of_edges_far)).any()
        or (slackness.loads.is_open & (of_loads != of_loads_far)).any()
    )
