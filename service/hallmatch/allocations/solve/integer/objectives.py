"""A stage as a linear function of the columns: in exact integers, and in numbers that suit HiGHS.

Floats cannot hold costs of 1 and 10¹⁸ in one sum. But such an objective nearly always ranks the
allocations just as one with smaller costs does, and the search pursues that one in its place.
"""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from hallmatch.allocations.goals import Cost, Excesses, Losses, PerUnit, Shortfalls, Squares
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.core.graph import Ints, Weights, decimal_weights, over_one_denominator
from hallmatch.core.highs.engine import Floats
from hallmatch.weighted.solve.digits import finest_step

_LARGEST_COST = 2**14
"""Costs are scaled towards this if they differ by little, to stay clear of HiGHS's tolerances."""
_WIDE = 2**20
"""Costs of more steps than this are worth narrowing."""
_FEW_COLUMNS = 16
"""So few are not: the tree can try their values, and its proof needs no prices for an excess."""
_MOST_DIVISIONS = 8


class Objective:
    """Its exact values are whole. HiGHS sees them times `factor`."""

    def __init__(
        self,
        formulation: Formulation,
        columns: Ints,
        costs: Weights,
        denominator: int = 1,
        step: int = 1,
        tolerance: Fraction = Fraction(0),
    ) -> None:
        """Any value is a multiple of `step` from any other. A cost counts 1 / denominator."""
        self.columns, self._costs = columns[costs != 0], costs[costs != 0].astype(object)
        self._formulation, self.step = formulation, step or 1
        self._denominator, self._tolerance = denominator, tolerance
        per_unit = self._costs * formulation.units[self.columns]
        self._largest: int = abs(per_unit).max(initial=1)
        self._factor = Fraction(1, max(self.step, -(-self._largest // _LARGEST_COST)))
        self.costs: Floats = (per_unit / self._factor.denominator).astype(float)
        self.to_caller = 1 / (self._factor * denominator)
        """What one of HiGHS's units is in the caller's."""
        tolerance *= denominator
        self.is_discrete = self.step >= tolerance
        self.slack = float(
            (self.step * Fraction(999, 1000) if self.is_discrete else tolerance / 2) * self._factor
        )
        """A bound this close to a value, in HiGHS's units, proves it."""
        self.excess: list[tuple[Fraction, Objective]] = []
        """What narrowing took out of the goal's costs, as multiples of other objectives."""
        self.has_square = np.isin(formulation.squares, self.columns, kind="table")
        """For each of the formulation's squares, whether it counts here."""

    def value(self, exact_columns: Weights) -> int:
        return int((self._costs * exact_columns[self.columns]).sum())

    def seen(self, value: int) -> float:
        return float(value * self._factor)

    def is_least(self, value: int) -> bool:
        """Whether it is 0, in a sum such as of shortfalls. No prices are needed to prove that."""
        return value == 0 and not (self.costs < 0).any()

    def least_value(self, bound: float) -> int:
        """The least value that an allocation could have, if the relaxation has this optimum."""
        base = self._value_of_nothing
        return base + self.step * math.floor(
            (Fraction(bound + self.slack) / self._factor - base) / self.step
        )

    def compressed(self) -> "Objective":
        """The same ranking of all allocations, with the tiers of its costs moved closer."""
        if not self.is_wide:
            return self
        margin = self.step * (1 + math.floor(self._tolerance * self._denominator / self.step))
        costs, tiers = _compress(self._costs, self._most, margin)
        narrower = self._with_costs(costs)
        for saved, counts in tiers:
            part = Objective(self._formulation, self.columns, counts)
            narrower.excess.append((Fraction(saved, self._denominator), part))
        return narrower

    def clipped(self, known_value: int) -> "Objective | None":
        """The same ranking up to a value that is known, with prohibitive costs cut down.

        Returns None if there are none. Prices for lower costs hold for the goal's own.
        """
        if not self.is_wide:
            return None
        least = (np.minimum(self._costs, 0) * self._most).sum()
        prohibitive = 2 * (known_value - least) + self.step
        if 2 * prohibitive > self._costs.max():
            return None
        return self._with_costs(np.minimum(self._costs, prohibitive)).compressed()

    @property
    def is_wide(self) -> bool:
        """Whether its costs may be worth narrowing."""
        is_of_edges = (self.columns < len(self._formulation.amounts)).all()
        is_many = len(self.columns) > _FEW_COLUMNS
        return bool(is_of_edges) and is_many and self._largest > _WIDE * self.step

    @property
    def _most(self) -> Weights:
        """The most that each of its columns can be."""
        most: Weights = self._formulation.system.upper[self.columns]
        return most.astype(object)

    def _with_costs(self, costs: Weights) -> "Objective":
        unit = self._denominator, self.step, self._tolerance
        other = Objective(self._formulation, self.columns, costs, *unit)
        other.excess = list(self.excess)
        return other

    @cached_property
    def _value_of_nothing(self) -> int:
        return self.value(self._formulation.exact_columns(0 * self._formulation.system.upper))


def _compress(
    costs: Weights, most: Weights, margin: int
) -> tuple[Weights, list[tuple[int, Weights]]]:
    """Returns smaller costs that rank alike, and for each tier what it lost and its counts.

    Write the costs as tier × counts + rest. If the rests together cannot outweigh one unit of the
    tier, then any other tier that they cannot outweigh will do. Euclid's algorithm looks for one.
    """
    tier = max(abs(costs), default=0)
    for _ in range(_MOST_DIVISIONS):
        if tier <= _WIDE * margin:
            break
        counts = (2 * costs + tier) // (2 * tier)
        rest = costs - tier * counts
        if abs(rest) @ most + margin < tier:
            rest, tiers = _compress(rest, most, margin)
            least_tier = abs(rest) @ most + margin
            return least_tier * counts + rest, [*tiers, (tier - least_tier, counts)]
        tier = max(abs(rest))
    return costs, []


def objective_of(formulation: Formulation, cost: Cost) -> Objective | None:
    """Returns None for a Bottleneck, whose objective is only found during the search."""
    match cost:
        case PerUnit():
            return _per_unit(formulation, cost).compressed()
        case Losses():
            return Objective(formulation, formulation.losses, np.ones_like(formulation.losses))
        case Shortfalls():
            return _shortfalls(formulation, cost)
        case Squares():
            return _squares(formulation, cost)
        case Excesses():
            return _excesses(formulation, cost)
    return None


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
