"""The checker's own table of goals, each as a cost to be summed, and how an allocation does.

It is measured against what a proof shows (`Outcome`), or against another allocation (`Difference`).
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from hallmatch.allocations.check.constraints import Allocation
from hallmatch.allocations.check.rules import size_of_end
from hallmatch.allocations.model import LEFT, RIGHT, AllocationRequest, Kind, Stage
from hallmatch.core.check import Scale, exact_sum, required
from hallmatch.core.graph import (
    NO_VERTICES,
    NONE,
    Amounts,
    Flags,
    Ints,
    Weights,
    as_written,
    decimal_weights,
    over_one_denominator,
)
from hallmatch.core.verdict import Progress
from hallmatch.weighted.check.gap import promised_step

_NOTHING = np.zeros(0, np.int64)


class Cost(NamedTuple):
    """A stage's value is a sum of costs, divided by the denominator. An empty part costs nothing.

    An edge with amount t costs (flat + sign × weight) × t + max(0, wanted - t). A constraint with
    load t costs max(0, minimum - t), or if it is squared, factor × (history + t)². If it is soft,
    it costs penalty × max(0, t - limit, -t).
    """

    flat: int = 0
    weights: Weights = _NOTHING
    sign: int = 1
    wanted: Amounts = _NOTHING
    minimums: Amounts = _NOTHING
    squared: Ints = NO_VERTICES
    """The numbers of some constraints. `history` and `factors` have one for each, or for all."""
    history: Amounts | int = 0
    factors: Weights | int = 1
    soft: Ints = NO_VERTICES
    """Likewise, with one of `limits` and of `penalties` for each."""
    limits: Amounts = _NOTHING
    penalties: Weights = _NOTHING
    denominator: int = 1
    closed: Flags | None = None
    """Edges that may carry nothing from now on."""
    worst: int | float | None = None
    """The worst weight in use, if the goal is about that."""


@dataclass(frozen=True)
class Goal:
    cost: Callable[[Stage, Allocation], Cost]
    """Only a goal about the worst weight looks at the allocation's amounts."""
    weight_sign: int = 0
    """If it uses the graph's weights: 1 where lower ones are better, or else -1."""
    is_total: bool = False
    """Whether its value is their total, which need only be within ε of the best."""
    is_by_weight: bool = False
    """Whether it has a stage for each distinct weight, in rising order."""


def _minimums(stage: Stage, allocation: Allocation) -> Cost:
    request, minimums = allocation.request, allocation.constraints.minimums
    for side, own in enumerate(("left-minimums", "right-minimums")):
        if stage.goal != (own if own in request.goals else "minimums"):
            minimums = np.where(allocation.constraints.needy_sides == side, 0, minimums)
    return Cost(minimums=minimums, denominator=request.scale)


def _keep(stage: Stage, allocation: Allocation) -> Cost:
    return Cost(wanted=required(allocation.request.previous, "previous").amounts)


def _total(stage: Stage, allocation: Allocation) -> Cost:
    """Beyond networks, weights count as the decimals that they are written as."""
    weights, denominator = required(allocation.request.weights, "weights"), 1
    if not allocation.constraints.is_network:
        weights, denominator = decimal_weights(weights)
    return Cost(weights=weights, sign=goal_named(stage.goal).weight_sign, denominator=denominator)


def _rank(stage: Stage, allocation: Allocation) -> Cost:
    weights = required(allocation.request.weights, "weights")
    return Cost(weights=(weights == stage.weight).astype(np.int64), sign=-1)


def _worst(stage: Stage, allocation: Allocation) -> Cost:
    weights = required(allocation.request.weights, "weights")
    in_use = weights[allocation.used]
    if not len(in_use):
        return Cost(closed=np.ones(len(weights), np.bool_))
    is_lower_better = goal_named(stage.goal).weight_sign > 0
    worst = in_use.item(in_use.argmax() if is_lower_better else in_use.argmin())
    is_worse = weights > worst if is_lower_better else weights < worst
    return Cost(weights=(weights == worst).astype(np.int64), closed=is_worse, worst=worst)


def _even(side: int, stage: Stage, allocation: Allocation) -> Cost:
    """Of the vertices' loads, or of what they get from the group that is named after a colon."""
    request, listed = allocation.request, allocation.constraints.listed
    fields, (_, colon, name) = request.sides[side], stage.goal.partition(":")
    if colon:
        is_named = np.array([str(each) == name for each in request.sides[1 - side].groups.names])
        numbers = listed.numbers_of(Kind(1 - side, "groups"))
        numbers = numbers[is_named[listed.owners[numbers]] & (listed.partners[numbers] != NONE)]
        vertices = listed.partners[numbers]
    else:
        numbers = listed.numbers_of(Kind(side))
        vertices = listed.owners[numbers]
    history = 0 if colon or fields.history is None else fields.history
    cost = Cost(squared=numbers, history=history, denominator=request.scale**2)
    if fields.shares is None:
        return cost
    factors, denominator = over_one_denominator([1 / fields.shares[v] for v in vertices.tolist()])
    return cost._replace(factors=factors, denominator=denominator * cost.denominator)


def _priority(side: int, stage: Stage, allocation: Allocation) -> Cost:
    request = allocation.request
    numerators, denominator = required(request.sides[side].priority, "priority")
    weights = numerators[request.edges[side]]
    if request.scale > 1:
        edges = np.arange(request.edge_count, dtype=np.int32)
        weights = weights.astype(object) * size_of_end(request, 1 - side, edges)
    return Cost(weights=weights, sign=-1, denominator=denominator * request.scale)


def _penalties(stage: Stage, allocation: Allocation) -> Cost:
    request, soft = allocation.request, allocation.constraints.soft
    penalties, denominator = over_one_denominator(
        [request.sides[rule.side].groups.penalties[rule.group] for rule in soft]
    )
    return Cost(
        soft=np.array([rule.number for rule in soft], np.int32),
        limits=np.array([rule.limit for rule in soft], np.int64),
        penalties=penalties,
        denominator=denominator * request.scale,
    )


def _lottery(stage: Stage, allocation: Allocation) -> Cost:
    """The request has its vertices in the order of the draw. Of n, the first earns n."""
    request = allocation.request
    left, right = (np.arange(len(request.labels(side)), 0, -1) for side in (LEFT, RIGHT))
    points = left[request.edges.left] + right[request.edges.right]
    return Cost(weights=points - request.lottery_fee, sign=-1)


GOALS = {
    "minimums": Goal(_minimums),
    "left-minimums": Goal(_minimums),
    "right-minimums": Goal(_minimums),
    "most": Goal(lambda *_: Cost(flat=-1)),
    "min-weight": Goal(_total, weight_sign=1, is_total=True),
    "max-weight": Goal(_total, weight_sign=-1, is_total=True),
    "even-left": Goal(partial(_even, LEFT)),
    "even-right": Goal(partial(_even, RIGHT)),
    "keep": Goal(_keep),
    "min-largest": Goal(_worst, weight_sign=1),
    "max-smallest": Goal(_worst, weight_sign=-1),
    "rank-maximal": Goal(_rank, weight_sign=1, is_by_weight=True),
    "left-priority": Goal(partial(_priority, LEFT)),
    "right-priority": Goal(partial(_priority, RIGHT)),
    "penalties": Goal(_penalties),
    "lottery": Goal(_lottery),
}
TOTALS = [name for name, goal in GOALS.items() if goal.is_total]


def goal_named(name: str) -> Goal:
    return GOALS[name.partition(":")[0]]


def stages_of(request: AllocationRequest) -> list[Stage]:
    stages = []
    for name in request.goals:
        weights = []
        if goal_named(name).is_by_weight:
            weights = sorted(set(required(request.weights, "weights").tolist()))
        stages += [Stage(name, weight) for weight in weights] or [Stage(name)]
    return stages


def step_of(request: AllocationRequest) -> Fraction:
    """ε, which is 0 unless there are fractional weights."""
    return Fraction(0) if request.weights is None else promised_step(request.weights)


def cost_of(stage: Stage, allocation: Allocation) -> Cost:
    return goal_named(stage.goal).cost(stage, allocation)


def value_of(cost: Cost, allocation: Allocation) -> Fraction:
    value = Fraction(cost.flat * allocation.size)
    if len(cost.squared):
        loads = (allocation.loads[cost.squared] + cost.history).astype(object)
        value += (cost.factors * loads * loads).sum()
    if len(cost.soft):
        value += (cost.penalties * outside(allocation.loads[cost.soft], cost.limits)).sum()
    if len(cost.wanted):
        value += exact_sum(np.maximum(cost.wanted - allocation.amounts, 0))
    if len(cost.minimums):
        value += exact_sum(allocation.shortfalls[cost.minimums > 0])
    if len(cost.weights):
        value += cost.sign * _weighted_sum(cost.weights, allocation)
    return value / cost.denominator


def outside(loads: Amounts, limits: Amounts) -> Amounts:
    """How far each load is above its limit, or below 0."""
    distances: Amounts = np.maximum(loads - limits, 0) + np.maximum(-loads, 0)
    return distances


def _weighted_sum(weights: Weights, allocation: Allocation) -> Fraction:
    paid, amounts = weights[allocation.used], allocation.amounts[allocation.used]
    scale = Scale().including(paid)
    if len(paid) == allocation.size:  # Each carries 1.
        return scale.value(scale.total(paid))
    scale = scale._replace(reach=scale.reach * allocation.size)
    return scale.value((scale.integers(paid) * amounts).sum())


class Outcome(NamedTuple):
    """How an allocation does on one stage, by a proof."""

    value: Fraction
    worst: int | float | None
    allowed: Fraction
    """How far from the optimum it may be."""
    gap: Fraction | None
    """How far it can be. None if the ranges may have lost an optimum."""


Outcomes: TypeAlias = Generator[Progress, None, list[Outcome]]
"""Work that a time limit can interrupt. `yield from` gives an outcome for each entry of a proof."""


class Standing(NamedTuple):
    """An outcome that has passed its check, as a reply states it."""

    stage: Stage
    value: int | float
    bound: int | float
    is_best: bool
    tolerance: int | float
    worst_weight: int | float | None


class Checked(NamedTuple):
    """What the checker hands on about an answer that has no fault."""

    allocation: Allocation
    standings: list[Standing]


class Difference(NamedTuple):
    """How an allocation does against a checked one, on the first stage where they differ."""

    number: int
    stage: Stage
    loss: Fraction
    """Above 0 if it does worse. It is in worst weights if both have one and those differ."""


def growth_from(before: Allocation, after: Allocation) -> tuple[Ints, Amounts]:
    """The edges whose amounts differ, and by how much."""
    edges = np.append(before.used, after.used[before.amounts[after.used] == 0])
    edges = np.sort(edges[before.amounts[edges] != after.amounts[edges]])
    return edges, after.amounts[edges] - before.amounts[edges]


def first_difference(own: Allocation, checked: Checked) -> Difference | None:
    """Values that differ only by rounding are a tie."""
    other = checked.allocation
    for number, standing in enumerate(checked.standings):
        stage, sign = standing.stage, goal_named(standing.stage.goal).weight_sign
        ours, theirs = cost_of(stage, own), cost_of(stage, other)
        loss, tie = value_of(ours, own) - value_of(theirs, other), Fraction(0)
        if ours.worst != theirs.worst and ours.worst is not None and theirs.worst is not None:
            loss = sign * (as_written(ours.worst) - as_written(theirs.worst))
        elif not own.constraints.is_network:
            tie = Fraction(standing.tolerance)
        elif stage.goal in TOTALS and loss:  # As written, with ε/2 for each edge that changes.
            edges, growth = growth_from(other, own)
            terms = zip(ours.weights[edges].tolist(), growth.tolist(), strict=True)
            loss = sign * sum((as_written(weight) * units for weight, units in terms), Fraction(0))
            tie = step_of(own.request) * len(edges) / 2
        if abs(loss) > tie:
            return Difference(number, stage, loss)
    return None
