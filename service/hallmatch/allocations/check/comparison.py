"""Two allocations side by side: their values, and the first stage that tells them apart."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.check.amounts import Allocation
from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.costs import TOTALS, cost_of, stages_of, value_of
from hallmatch.allocations.model import Stage
from hallmatch.core.check.sets import required
from hallmatch.core.exact import as_written
from hallmatch.core.graph import Amounts, Ints
from hallmatch.core.verdict import Standing
from hallmatch.weighted.check.gap import promised_step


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
