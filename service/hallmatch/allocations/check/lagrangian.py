"""A Lagrangian lower bound on one stage's value, from any prices, in exact integers.

Give each earlier stage j a price μ ≥ 0, and each constraint a price p. For any allocation that
keeps the rules and is as good as ours on the earlier stages, the value is at least

    value  +  Σ μ × (its value on j - ours)  +  Σ p × (the sum that makes the load - the load),

since the second part is 0 or less and the third is 0. Let the amounts and the loads vary freely,
and this falls apart into a term for each edge and each constraint. The least of each is easy to
find, and those add up to a bound. An optional vertex joins its own term, its edges' and those of
its needs into one: the lesser of their sums when it is closed and when it is open.

An evened vertex whose load adds up a few sizes likewise joins its term and its edges'. That is the
least over its patterns: the counts of partners of each size that fit within its maximum.

A price on a cut adds price × (the cut's sum - its maximum), which is 0 or less as well.

Where one set of prices leaves a gap, a proof has a branch-and-bound tree with prices at each leaf.
The leaves cover every allocation between them, so the least of their bounds holds for all. It is
then rounded up to the next value that an allocation can have.
"""

import math
from collections.abc import Generator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from hallmatch.allocations.check.constraints import Allocation, Constraints
from hallmatch.allocations.check.goals import (
    TOTALS,
    Cost,
    Outcome,
    Outcomes,
    cost_of,
    outside,
    value_of,
)
from hallmatch.allocations.check.knapsacks import Cuts, Inequality, few_patterns
from hallmatch.allocations.model import (
    LARGEST_SUM,
    PROOF_WORK,
    Case,
    ConstraintList,
    GoalProof,
    Prices,
)
from hallmatch.core.check import Scale
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NONE, UNLIMITED, Amounts, Flags, Ints, Ranges, Weights
from hallmatch.core.verdict import Progress


class _Stage(NamedTuple):
    cost: Cost
    value: Fraction
    edges: Ints
    slopes: Weights
    """What a unit costs on those edges. It is 0 on the others."""


class Lagrangian:
    """Its variables are each edge's amount, and then for each vertex 1 if it is open, or 0."""

    def __init__(self, constraints: Constraints) -> None:
        request = constraints.request
        self._constraints = constraints
        self._stages: list[_Stage] = []
        holders, edges, coefficients = constraints.terms()
        self._holders, self._edges = holders[coefficients != 0], edges[coefficients != 0]
        self._coefficients = coefficients = coefficients[coefficients != 0]
        self.size = request.edge_count + len(constraints) + len(coefficients)

        # A load is a multiple of its coefficients' divisor, and no more than its edges can carry.
        is_bound = (~constraints.is_tie & (constraints.maximums < UNLIMITED))[self._holders]
        tops = np.full(request.edge_count, request.pair_max)
        room = constraints.maximums[self._holders[is_bound]] // coefficients[is_bound]
        np.minimum.at(tops, self._edges[is_bound], room)
        if tops.sum(dtype=float) * coefficients.max(initial=1) > 2 * LARGEST_SUM:
            raise ProofError("amounts", "Nothing keeps the loads within 64 bits.")
        self._steps, reach = np.zeros((2, len(constraints)), np.int64)
        np.gcd.at(self._steps, self._holders, coefficients)
        np.add.at(reach, self._holders, np.maximum(coefficients, 0) * tops[self._edges])
        self._steps = np.maximum(self._steps, 1)
        self._tops = np.minimum(reach, constraints.maximums) // self._steps * self._steps
        self.cuts = Cuts(constraints, tops, self._tops)
        mixed = np.unique(self._holders[coefficients != self._steps[self._holders]])
        self._patterns = list(few_patterns(constraints, mixed, tops, self._tops))
        self._bottoms = -(-constraints.least_if_open // self._steps) * self._steps
        falls = (coefficients < 0) & ~constraints.is_tie[self._holders]  # Only in a soft tie.
        np.add.at(self._bottoms, self._holders[falls], (coefficients * tops[self._edges])[falls])

        # Each term belongs to at most one optional vertex: for an edge, its right end if possible.
        optional, (lefts, rights) = constraints.optional, request.edges
        ends = np.where(
            optional[rights + constraints.left_count], rights + constraints.left_count, lefts
        )
        needers = np.where(optional | (constraints.minimums > 0), constraints.needers, NONE)
        self._blocks = np.append(ends, needers)
        self._is_in_block = np.append(optional, False)[self._blocks]
        count, (low, high) = constraints.vertex_count, constraints.edge_ranges()
        self.ranges = Ranges(
            np.append(low, np.zeros(count, np.int64)),
            np.append(np.minimum(high, tops), np.ones(count, np.int64)),
        )

    def add_stage(self, cost: Cost, value: Fraction) -> None:
        """From now on it is the stage to be bounded."""
        count = self._constraints.request.edge_count
        if cost.closed is not None:
            self.ranges.high[:count][cost.closed] = 0
        slopes = cost.sign * cost.weights if len(cost.weights) else np.full(count, cost.flat)
        edges = np.flatnonzero(slopes != 0).astype(np.int32)
        self._stages.append(_Stage(cost, value, edges, slopes[edges].astype(object)))

    def value_step(self) -> Fraction:
        """The values of any two allocations on the stage differ by a multiple of this."""
        cost, _, _, slopes = self._stages[-1]
        numbers = list(set(slopes.tolist()))
        if len(cost.wanted):
            numbers.append(1)
        if len(cost.minimums):
            numbers += np.gcd(self._steps, cost.minimums)[cost.minimums > 0].tolist()
        if len(cost.soft):
            numbers += (cost.penalties * np.gcd(self._steps[cost.soft], cost.limits)).tolist()
        if len(cost.squared):
            steps = self._steps[cost.squared]
            numbers += (
                steps.astype(object) * np.gcd(2 * cost.history, steps) * cost.factors
            ).tolist()
        return Fraction(math.gcd(*numbers), cost.denominator)

    def bound(
        self, prices: Prices, inequalities: Sequence[Inequality], goal_prices: Sequence[int | float]
    ) -> Fraction | None:
        """Within `ranges`, or None if they hold no allocation. Each cut has its inequality."""
        constraints, (low, high) = self._constraints, self.ranges
        if len(goal_prices) >= len(self._stages) or min(goal_prices, default=0) < 0:
            raise ProofError("goal_prices", "Only earlier goals have prices, and none is negative.")
        if (low > high).any():
            return None
        earlier = zip(map(Fraction, goal_prices), self._stages, strict=False)
        weighed = [(mu, stage) for mu, stage in earlier if mu]
        constant = -sum((mu * stage.value for mu, stage in weighed), Fraction(0))
        weighed.append((Fraction(1), self._stages[-1]))
        factors = [mu / stage.cost.denominator for mu, stage in weighed]
        cut_prices = [Fraction(cut.price) / constraints.request.scale for cut in prices.cuts]

        # Everything is multiplied by `unit`, which makes it whole.
        numbers, values = constraints.priced(prices)
        scale = Scale().including(values)
        price_unit = constraints.request.scale << scale.bits
        unit = math.lcm(price_unit, *(number.denominator for number in (*factors, *cut_prices)))
        whole_prices = np.zeros(len(constraints), object)
        np.add.at(
            whole_prices, numbers, scale.integers(values).astype(object) * (unit // price_unit)
        )
        stages = [(int(f * unit), stage) for f, (_, stage) in zip(factors, weighed, strict=True)]
        reduced = self._priced_edges(whole_prices, numbers)
        per_unit_short = np.zeros(len(constraints), object)
        for price, cut, inequality in zip(cut_prices, prices.cuts, inequalities, strict=True):
            reduced[inequality.edges] += int(price * unit) * inequality.coefficients
            if cut.of_minimum:
                per_unit_short[inequality.vertex] -= int(price * unit)
            constant -= price * inequality.maximum
        for factor, stage in stages:
            reduced[stage.edges] += factor * stage.slopes
        losses = [(factor, stage.cost.wanted) for factor, stage in stages if len(stage.cost.wanted)]
        of_edges = self._edge_terms(reduced, losses)
        *of_loads, of_patterns = self._load_terms(whole_prices, per_unit_short, stages)
        for patterns, of_load in zip(self._patterns, of_patterns, strict=True):
            joint = patterns.least(of_load, reduced, losses, self.ranges)
            if joint is None:
                return None
            of_loads[0][patterns.vertex], of_edges[0][np.concatenate(patterns.edges)] = joint, 0
        least, at_zero = (np.append(*parts) for parts in zip(of_edges, of_loads, strict=True))
        total = self._sum(least, at_zero) if constraints.optional.any() else least.sum()
        return None if total is None else Fraction(int(total), unit) + constant

    def _priced_edges(self, prices: Weights, priced: Ints) -> Weights:
        """For each edge, what the prices of its constraints add to the cost of a unit."""
        is_priced = np.zeros(len(prices), np.bool_)
        is_priced[priced] = True
        terms = np.flatnonzero(is_priced[self._holders])
        sums = np.zeros(self._constraints.request.edge_count, object)
        np.add.at(
            sums, self._edges[terms], prices[self._holders[terms]] * self._coefficients[terms]
        )
        return sums

    def _edge_terms(
        self, reduced: Weights, losses: list[tuple[int, Amounts]]
    ) -> tuple[Weights, Weights]:
        """The least of each, and its value at 0."""
        count = len(reduced)
        low, high = self.ranges.low[:count], self.ranges.high[:count]
        if not losses:
            return reduced * np.where(reduced < 0, high, low), np.zeros(count, object)
        ((factor, wanted),) = losses  # Only the goal keep has them.
        candidates = np.array([low, high, np.clip(wanted, low, high)])
        lost = np.maximum(wanted - candidates, 0).astype(object)
        return (reduced * candidates + factor * lost).min(axis=0), factor * wanted.astype(object)

    def _load_terms(
        self, prices: Weights, per_unit_short: Weights, stages: list[tuple[int, _Stage]]
    ) -> tuple[Weights, Weights, list[Weights]]:
        """The least of each while it is open, and its value while closed and for each pattern."""
        per_square, history, per_unit_outside = np.zeros((3, len(prices)), object)
        limits = np.zeros(len(prices), np.int64)
        has_cost: Flags = self._constraints.optional | (per_unit_short != 0) | (self._bottoms < 0)
        for factor, (cost, *_) in stages:
            if len(cost.minimums):
                per_unit_short[cost.minimums > 0] += factor
                has_cost |= cost.minimums > 0
            if len(cost.squared):
                per_square[cost.squared], has_cost[cost.squared] = cost.factors * factor, True
                history[cost.squared] = cost.history
            if len(cost.soft):
                per_unit_outside[cost.soft], has_cost[cost.soft] = cost.penalties * factor, True
                limits[cost.soft] = cost.limits
        least, closed = np.zeros((2, len(prices)), object)
        rising = np.flatnonzero(prices > 0)
        least[rising] = -prices[rising] * self._tops[rising]

        # Between its kinks a term is convex: they are its minimum, its limit, and for a soft tie 0,
        # which is both. So it is least at an end, beside a kink, or where its slope is 0.
        at = np.flatnonzero(has_cost)
        p, a, b, h = prices[at], per_unit_short[at], per_square[at], history[at]
        minimums, steps, bottoms, tops = (
            n[at] for n in (self._constraints.minimums, self._steps, self._bottoms, self._tops)
        )
        c, limits = per_unit_outside[at], limits[at]
        turns: list[Any] = [minimums]
        slopes = [p, p + a]
        if c.any():
            turns.append(limits)
            slopes += [p - c, p + a - c]
        if b.any():
            turns += [slope // np.maximum(2 * b, 1) - h for slope in slopes]
        below = (
            np.array([np.clip(turn, 0, tops).astype(np.int64) for turn in turns]) // steps * steps
        )
        t = np.clip(np.array([bottoms, tops, *below, *(below + steps)]), bottoms, tops)
        costs = a * np.maximum(minimums - t, 0) - p * t
        if c.any():
            costs += c * outside(t, limits)
        least[at] = (costs + b * (h + t) ** 2 if b.any() else costs).min(axis=0)
        closed[at] = b * h * h
        of_patterns = [
            per_unit_short[v] * np.maximum(int(self._constraints.minimums[v]) - t, 0)
            - prices[v] * t
            + per_square[v] * (history[v] + t) ** 2
            for v, _, _, t in self._patterns
        ]
        return least, closed, of_patterns

    def _sum(self, least: Weights, at_zero: Weights) -> int | None:
        constraints, inside = self._constraints, self._is_in_block
        count, vertices = constraints.request.edge_count, np.flatnonzero(constraints.optional)
        if_open, if_closed = np.zeros((2, constraints.vertex_count), object)
        np.add.at(if_open, self._blocks[inside], least[inside])
        np.add.at(if_closed, self._blocks[inside], at_zero[inside])
        low, high = self.ranges
        may_close = low[count:] == 0
        may_close[self._blocks[:count][inside[:count] & (low[:count] > 0)]] = False
        may_open = (high[count:] > 0) & (self._bottoms <= self._tops)[: constraints.vertex_count]
        if not (may_open | may_close)[vertices].all():
            return None
        is_open = may_open & (~may_close | (if_open < if_closed))
        return int(least[~inside].sum() + np.where(is_open, if_open, if_closed)[vertices].sum())


class _Split(NamedTuple):
    """A split above the current case, with the range that its variable had before."""

    variable: int
    at_most: int
    low: int
    high: int
    is_in_second_branch: bool = False


def bounded_outcomes(
    allocation: Allocation, proof: Sequence[GoalProof], step: Fraction
) -> Outcomes:
    """`step` is ε."""
    constraints = allocation.constraints
    lagrangian = Lagrangian(constraints)
    if sum(len(entry.cases) // 2 for entry in proof) * lagrangian.size > PROOF_WORK:
        most = PROOF_WORK // lagrangian.size
        raise ProofError("cases", f"A proof for this request may have {most:,} splits at most.")
    outcomes = []
    for entry in proof:
        if len(entry.terms) > 1:
            raise ProofError("corrections", "With these rules, prices have no corrections.")
        cost = cost_of(entry.stage, allocation)
        value = value_of(cost, allocation)
        lagrangian.add_stage(cost, value)
        cases = entry.cases or [Case(prices=entry.terms[0], goal_prices=entry.goal_prices)]
        bounds = yield from _leaf_bounds(lagrangian, constraints, cases)
        gap = value - min([value, *bounds])
        value_step = lagrangian.value_step()
        gap = gap // value_step * value_step if value_step else Fraction(0)
        allowed = step if entry.stage.goal in TOTALS else _allowed_for_shares(constraints, cost)
        if value_step >= allowed:  # No two values are so close that they could pass for a tie.
            allowed = Fraction(0)
        outcomes.append(Outcome(value, cost.worst, allowed, gap))
    return outcomes


def _allowed_for_shares(constraints: Constraints, cost: Cost) -> Fraction:
    """10⁻⁹ of the least that a load of 1 costs, or 0 if the goal has no shares."""
    if not (isinstance(cost.factors, np.ndarray) and len(cost.factors)):
        return Fraction(0)
    return Fraction(cost.factors.min() * constraints.request.scale**2, cost.denominator * 10**9)


def _leaf_bounds(
    lagrangian: Lagrangian, constraints: Constraints, cases: Sequence[Case]
) -> Generator[Progress, None, list[Fraction]]:
    """The bound of each leaf that holds an allocation. Raises unless the tree is complete."""
    low, high = lagrangian.ranges
    path: list[_Split] = []
    bounds = []
    for index, case in enumerate(cases):
        yield Progress()
        if case.prices is None:
            variable, at_most = _split(constraints, case)
            path.append(_Split(variable, at_most, low[variable], high[variable]))
            high[variable] = min(high[variable], at_most)
            continue
        inequalities = []
        for inequality in lagrangian.cuts.inequalities(case.prices.cuts):
            inequalities.append(inequality)
            yield Progress()
        bound = lagrangian.bound(case.prices, inequalities, case.goal_prices)
        if bound is not None:
            bounds.append(bound)
        while path:
            split = path.pop()
            low[split.variable], high[split.variable] = split.low, split.high
            if not split.is_in_second_branch:
                path.append(split._replace(is_in_second_branch=True))
                low[split.variable] = max(split.low, split.at_most + 1)
                break
        if not path and index < len(cases) - 1:
            raise ProofError("cases", f"The tree of cases is complete after {index + 1:,} of them.")
    if path:
        raise ProofError("cases", "The cases end before each split has had its two branches.")
    return bounds


def _split(constraints: Constraints, case: Case) -> tuple[int, int]:
    if case.vertex is None:
        return case.edge, case.at_most
    (vertex,) = constraints.numbers(ConstraintList.of([case.vertex]))
    if not constraints.optional[vertex]:
        raise ProofError(
            "cases", f"A case closes {constraints.name(vertex)}, which is not optional."
        )
    return constraints.request.edge_count + int(vertex), 0
