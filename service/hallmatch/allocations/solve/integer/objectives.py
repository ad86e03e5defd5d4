"""A stage as a linear function of the formulation's columns."""

import math
from fractions import Fraction

import numpy as np

from hallmatch.allocations.goals import (
    Excesses,
    Losses,
    PerUnit,
    Shortfalls,
    Squares,
    cost_of,
    stages,
)
from hallmatch.allocations.model import Stage
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.scaling import Objective
from hallmatch.core.exact import decimal_weights, over_one_denominator
from hallmatch.core.graph import Flags
from hallmatch.weighted.solve.digits import finest_step


def objectives_of(formulation: Formulation) -> dict[Stage, Objective]:
    """Of every stage but a Bottleneck's, whose objective is only found during the search."""
    system, objectives = formulation.system, {}
    for stage in stages(system.request):
        match cost := cost_of(stage, system.request, system.rows.constraints):
            case PerUnit():
                objectives[stage] = _per_unit(formulation, cost)
            case Losses():
                ones = np.ones(len(formulation.losses), np.int64)
                objectives[stage] = Objective(formulation, formulation.losses, ones, 1, 1)
            case Shortfalls():
                objectives[stage] = _shortfalls(formulation, cost)
            case Squares():
                objectives[stage] = _squares(formulation, cost)
            case Excesses():
                objectives[stage] = _excesses(formulation, cost)
    return objectives


def counting(formulation: Formulation, is_counted: Flags) -> Objective:
    """The sum of some edges' amounts."""
    return Objective(formulation, formulation.amounts, is_counted.astype(np.int64), 1, 1)


def _per_unit(formulation: Formulation, cost: PerUnit) -> Objective:
    weights, denominator = decimal_weights(cost.weights)
    tolerance = finest_step(cost.weights) if cost.is_total and denominator > 1 else Fraction(0)
    step, denominator = math.gcd(*set(weights.tolist())), denominator * cost.denominator
    return Objective(
        formulation, formulation.amounts, cost.sign * weights, denominator, step, tolerance
    )


def _shortfalls(formulation: Formulation, cost: Shortfalls) -> Objective:
    system, is_counted = formulation.system, cost.is_counted[formulation.needy]
    needy = formulation.needy[is_counted]
    step = math.gcd(*np.gcd(system.steps[needy], system.rows.minimums[needy]).tolist())
    costs = is_counted.astype(np.int64)
    return Objective(formulation, formulation.shortfalls, costs, system.request.scale, step)


def _excesses(formulation: Formulation, cost: Excesses) -> Objective:
    system = formulation.system
    factors, denominator = over_one_denominator(cost.penalties)
    step = math.gcd(*(factors * np.gcd(system.steps[cost.numbers], cost.limits)).tolist())
    columns, costs = np.append(formulation.above, formulation.below), np.tile(factors, 2)
    return Objective(formulation, columns, costs, denominator * system.request.scale, step)


def _squares(formulation: Formulation, cost: Squares) -> Objective:
    """(history + load)² ÷ share, less the constant history² ÷ share."""
    system, places = formulation.system, formulation.even.searchsorted(cost.numbers)
    shares = cost.shares or [Fraction(1)] * len(places)
    factors, denominator = over_one_denominator([1 / share for share in shares])
    steps = system.steps[cost.numbers]
    step = math.gcd(*(factors * steps * np.gcd(2 * cost.history, steps)).tolist())
    tolerance = Fraction(min(factors), denominator * 10**9) if cost.shares else Fraction(0)
    columns = np.append(formulation.squares[places], formulation.loads[places])
    costs = np.append(factors, 2 * factors * cost.history)
    denominator *= system.request.scale**2
    return Objective(formulation, columns, costs, denominator, step, tolerance)
