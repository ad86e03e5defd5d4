"""A stage as a linear function of the formulation's columns."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from hallmatch.allocations.model import LEFT, RIGHT, Stage
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.scaling import Objective
from hallmatch.allocations.solve.stages import minimums_counted, stages
from hallmatch.core.exact import decimal_weights, over_one_denominator
from hallmatch.core.graph import Flags
from hallmatch.weighted.solve.digits import finest_step

ABOUT_THE_WORST = ("min-largest", "max-smallest")


def objectives_of(formulation: Formulation) -> dict[Stage, Objective]:
    """Of the stages whose objective is known beforehand."""
    order = stages(formulation.system.request)
    return {s: _objective_of(s, formulation) for s in order if s.goal not in ABOUT_THE_WORST}


def _objective_of(stage: Stage, formulation: Formulation) -> Objective:
    system, request, goal = formulation.system, formulation.system.request, stage.goal
    match goal:
        case "minimums" | "left-minimums" | "right-minimums":
            is_counted = minimums_counted(goal, request.goals, system.is_on_left)[formulation.needy]
            needy = formulation.needy[is_counted]
            step = math.gcd(*np.gcd(system.steps[needy], system.rows.minimums[needy]).tolist())
            return Objective(
                formulation, formulation.shortfalls, 1 * is_counted, request.scale, step
            )
        case "most":
            return counting(formulation, np.ones(len(request.pinned), np.bool_), -1)
        case "keep":
            return Objective(
                formulation, formulation.losses, np.ones(len(formulation.kept), int), 1, 1
            )
        case "even-left" | "even-right":
            return _even(formulation, LEFT if goal == "even-left" else RIGHT)
    assert request.weights is not None
    if goal == "rank-maximal":
        return counting(formulation, request.weights == stage.weight, -1)
    weights, denominator = decimal_weights(request.weights)
    costs, tolerance = weights if goal == "min-weight" else -weights, Fraction(0)
    if denominator > 1:
        tolerance = finest_step(request.weights)
    return Objective(
        formulation,
        formulation.amounts,
        costs,
        denominator,
        math.gcd(*set(costs.tolist())),
        tolerance,
    )


def counting(formulation: Formulation, is_counted: Flags, sign: int = 1) -> Objective:
    return Objective(formulation, formulation.amounts, sign * is_counted, 1, 1)


def _even(formulation: Formulation, side: int) -> Objective:
    """(history + load)² ÷ share, less the constant history² ÷ share."""
    system, rules = formulation.system, formulation.system.request.sides[side]
    is_own = (formulation.even >= system.left_count) == side
    factors, denominator = over_one_denominator(
        [1 / share for share in rules.shares or [Fraction(1)] * is_own.sum()]
    )
    history: Any = 0 if rules.history is None else rules.history
    steps, scale = system.steps[formulation.even[is_own]], system.request.scale
    step = math.gcd(*(factors * steps * np.gcd(2 * history, steps)).tolist())
    columns = np.append(formulation.squares[is_own], formulation.loads[is_own])
    tolerance = Fraction(min(factors, default=0), denominator * 10**9) * (rules.shares is not None)
    costs = np.append(factors, 2 * factors * history)
    return Objective(formulation, columns, costs, denominator * scale**2, step, tolerance)
