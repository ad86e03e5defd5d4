"""Each goal as a cost to be summed, and how an allocation does on it.

It is measured against what a proof shows (`Outcome`), or against another allocation (`Difference`).
"""

from collections.abc import Generator, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from hallmatch.allocations.check.amounts import Allocation
from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.model import LEFT, RIGHT, AllocationRequest, Goal, Stage
from hallmatch.core.check.arithmetic import Scale, exact_sum
from hallmatch.core.check.sets import required
from hallmatch.core.exact import as_written, decimal_weights, over_one_denominator
from hallmatch.core.graph import Amounts, Flags, Ints, Weights
from hallmatch.core.verdict import Progress, Standing
from hallmatch.weighted.check.gap import promised_step

TOTALS = ("min-weight", "max-weight")
_NOTHING = np.zeros(0, np.int64)


class Cost(NamedTuple):
    """A stage's value is a sum of costs, divided by the denominator. An empty part costs nothing.

    An edge with amount t costs (flat + sign × weight) × t + max(0, wanted - t). A constraint with
    load t costs max(0, minimum - t), or if it is squared, factor × (history + t)².
    """

    flat: int = 0
    weights: Weights = _NOTHING
    sign: int = 1
    wanted: Amounts = _NOTHING
    minimums: Amounts = _NOTHING
    squared: slice | None = None
    history: Any = 0
    factors: Any = 1
    denominator: int = 1
    closed: Flags | None = None
    """Edges that may carry nothing from now on."""
    worst: int | float | None = None
    """The worst weight in use, if the goal is about that."""


def stages_of(request: AllocationRequest) -> list[Stage]:
    ranks: list[Any] = [None]
    if "rank-maximal" in request.goals:
        ranks = sorted(set(required(request.weights, "weights").tolist())) or ranks
    return [
        Stage(goal, rank)
        for goal in request.goals
        for rank in (ranks if goal == "rank-maximal" else [None])
    ]


def cost_of(stage: Stage, constraints: Constraints, allocation: Allocation) -> Cost:
    request, goal = constraints.request, stage.goal
    match goal:
        case "minimums" | "left-minimums" | "right-minimums":
            minimums = constraints.minimums
            for side, own in enumerate(("left-minimums", "right-minimums")):
                if goal != (own if own in request.goals else "minimums"):
                    minimums = minimums * ~constraints.on_side(side)
            return Cost(minimums=minimums, denominator=request.scale)
        case "most":
            return Cost(flat=-1)
        case "even-left" | "even-right":
            return _even(constraints, LEFT if goal == "even-left" else RIGHT)
        case "keep":
            return Cost(wanted=required(request.previous, "previous").amounts)
    weights = required(request.weights, "weights")
    if goal == "rank-maximal":
        return Cost(weights=(weights == stage.weight).astype(np.int64), sign=-1)
    if goal in TOTALS:
        return total_cost(constraints)._replace(sign=1 if goal == "min-weight" else -1)
    if not len(in_use := weights[allocation.used]):
        return Cost(closed=np.ones(len(weights), np.bool_))
    worst = in_use.item(in_use.argmax() if goal == "min-largest" else in_use.argmin())
    is_worse = weights > worst if goal == "min-largest" else weights < worst
    return Cost(weights=(weights == worst).astype(np.int64), closed=is_worse, worst=worst)


def total_cost(constraints: Constraints) -> Cost:
    """Beyond networks, weights count as the decimals that they are written as."""
    weights, denominator = required(constraints.request.weights, "weights"), 1
    if not constraints.is_network:
        weights, denominator = decimal_weights(weights)
    return Cost(weights=weights, denominator=denominator)


def _even(constraints: Constraints, side: int) -> Cost:
    rules = constraints.request.sides[side]
    ends = (0, constraints.left_count, constraints.vertex_count)
    factors, denominator = (
        (1, 1) if rules.shares is None else over_one_denominator([1 / s for s in rules.shares])
    )
    return Cost(
        squared=slice(*ends[side : side + 2]),
        history=0 if rules.history is None else rules.history,
        factors=factors,
        denominator=denominator * constraints.request.scale**2,
    )


def value_of(cost: Cost, constraints: Constraints, allocation: Allocation) -> Fraction:
    value = Fraction(cost.flat * allocation.size)
    if cost.squared:
        loads = (allocation.loads[cost.squared] + cost.history).astype(object)
        value += (cost.factors * loads * loads).sum()
    if len(cost.wanted):
        value += exact_sum(np.maximum(cost.wanted - allocation.amounts, 0))
    if len(cost.minimums):
        value += exact_sum(constraints.shortfalls(allocation.loads)[cost.minimums > 0])
    if len(cost.weights):
        value += cost.sign * _weighted_sum(cost.weights, allocation)
    return value / cost.denominator


def _weighted_sum(weights: Weights, allocation: Allocation) -> Fraction:
    paid, amounts = weights[allocation.used], allocation.amounts[allocation.used]
    scale = Scale().including(paid)
    if len(paid) == allocation.size:  # Each carries 1.
        return scale.value(scale.total(paid))
    scale = scale._replace(reach=scale.reach * allocation.size)
    return scale.value((scale.integers(paid) * amounts).sum())


Value = TypeVar("Value")
Steps: TypeAlias = Generator[Progress, None, Value]
"""Work that a time limit can interrupt. `yield from` gives its result."""


class Outcome(NamedTuple):
    """How an allocation does on one stage."""

    goal: Goal
    worst: int | float | None
    value: Fraction
    allowed: Fraction
    """How far from the optimum it may be."""
    gap: Fraction | None
    """How far it can be. None if the ranges may have lost an optimum."""


def in_steps(items: Iterable[Value]) -> Steps[list[Value]]:
    """The items as a list, with a step for each, since a claim's are read only on demand."""
    found = []
    for item in items:
        found.append(item)
        yield Progress()
    return found


class Score(NamedTuple):
    value: Fraction
    worst: int | float | None
    """The worst weight in use, for a goal about that."""


class Difference(NamedTuple):
    """How one allocation does against another, on the first stage where they differ."""

    number: int
    stage: Stage
    loss: Fraction
    """Above 0 if it does worse. It is in worst weights if both have one and those differ."""
    own: Score
    other: Score


def score_on(stage: Stage, constraints: Constraints, allocation: Allocation) -> Score:
    cost = cost_of(stage, constraints, allocation)
    return Score(value_of(cost, constraints, allocation), cost.worst)


def growth_from(before: Allocation, after: Allocation) -> tuple[Ints, Amounts]:
    """The edges whose amounts differ, and by how much."""
    edges = np.append(before.used, after.used[before.amounts[after.used] == 0])
    edges = np.sort(edges[before.amounts[edges] != after.amounts[edges]])
    return edges, after.amounts[edges] - before.amounts[edges]


def first_difference(
    constraints: Constraints, own: Allocation, other: Allocation, standings: Sequence[Standing]
) -> Difference | None:
    """`standings` are the other's. Values that differ only by rounding are a tie."""
    for number, stage in enumerate(stages_of(constraints.request)):
        ours, theirs = (score_on(stage, constraints, each) for each in (own, other))
        loss, tie = ours.value - theirs.value, Fraction(0)
        if ours.worst != theirs.worst and ours.worst is not None and theirs.worst is not None:
            loss = as_written(ours.worst) - as_written(theirs.worst)
            loss = loss if stage.goal == "min-largest" else -loss
        elif not constraints.is_network:
            tie = Fraction(standings[number].tolerance)
        elif stage.goal in TOTALS and loss:
            loss, tie = _added_weight(constraints, own, other)
            loss = loss if stage.goal == "min-weight" else -loss
        if abs(loss) > tie:
            return Difference(number, stage, loss, ours, theirs)
    return None


def _added_weight(
    constraints: Constraints, own: Allocation, other: Allocation
) -> tuple[Fraction, Fraction]:
    """In the weights as they are written, and the most that is a tie: ε/2 for each changed edge."""
    weights, (edges, growth) = (
        required(constraints.request.weights, "weights"),
        growth_from(other, own),
    )
    terms = zip(weights[edges].tolist(), growth.tolist(), strict=True)
    added = sum((as_written(weight) * units for weight, units in terms), Fraction(0))
    return added, promised_step(weights) * len(edges) / 2
