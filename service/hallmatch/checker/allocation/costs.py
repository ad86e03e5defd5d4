"""Each goal as a cost to be summed."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hallmatch.checker.allocation.amounts import Allocation
from hallmatch.checker.allocation.constraints import Constraints
from hallmatch.checker.arithmetic import Scale
from hallmatch.checker.sets import required
from hallmatch.model.allocation import Goal
from hallmatch.model.arrays import Amounts, Flags, Weights

_NOTHING = np.zeros(0, np.int64)


class Cost(NamedTuple):
    """An edge with amount t costs (flat + sign × weight) × t + max(0, wanted - t).

    A constraint with load t costs max(0, minimum - t), or t² if it is squared. A part that is
    left empty costs nothing.
    """

    flat: int = 0
    weights: Weights = _NOTHING
    sign: int = 1
    wanted: Amounts = _NOTHING
    minimums: Amounts = _NOTHING
    squared: slice | None = None
    closed: Flags | None = None
    """Edges that may carry nothing from now on."""
    worst: int | float | None = None
    """The worst weight in use, if the goal is about that."""


def cost_of(goal: Goal, constraints: Constraints, allocation: Allocation) -> Cost:
    request = constraints.request
    match goal:
        case "minimums":
            return Cost(minimums=constraints.minimums)
        case "most":
            return Cost(flat=-1)
        case "even-left":
            return Cost(squared=slice(constraints.left_count))
        case "even-right":
            return Cost(squared=slice(constraints.left_count, constraints.vertex_count))
        case "keep":
            return Cost(wanted=required(request.previous, "previous").amounts)
    weights = required(request.weights, "weights")
    if goal in ("min-weight", "max-weight"):
        return Cost(weights=weights, sign=1 if goal == "min-weight" else -1)
    if not len(in_use := weights[allocation.used]):
        return Cost(closed=np.ones(len(weights), np.bool_))
    worst = in_use.item(in_use.argmax() if goal == "min-largest" else in_use.argmin())
    is_worse = weights > worst if goal == "min-largest" else weights < worst
    return Cost(weights=(weights == worst).astype(np.int64), closed=is_worse, worst=worst)


def value_of(cost: Cost, allocation: Allocation) -> Fraction:
    value = cost.flat * allocation.size
    if cost.squared:
        value += sum(load * load for load in allocation.loads[cost.squared].tolist())
    for wanted, got in (cost.wanted, allocation.amounts), (cost.minimums, allocation.loads):
        value += int(np.maximum(wanted - got, 0).sum()) if len(wanted) else 0
    paid = weighted_sum(cost.weights, allocation) if len(cost.weights) else Fraction(0)
    return value + cost.sign * paid


def weighted_sum(weights: Weights, allocation: Allocation) -> Fraction:
    paid, amounts = weights[allocation.used], allocation.amounts[allocation.used]
    scale = Scale().including(paid)
    scale = scale._replace(reach=scale.reach * allocation.size)
    return scale.value((scale.integers(paid) * amounts).sum())
