"""An objective in exact integers, and in numbers that HiGHS can tell apart.

Floats cannot hold costs of 1 and 10¹⁸ in one sum. But such an objective nearly always ranks the
allocations just as one with smaller costs does, and the search pursues that one in its place.
"""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.exact import decimal_weights, in_units
from hallmatch.core.graph import Ints, Weights
from hallmatch.core.highs.engine import Floats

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
        denominator: int,
        step: int,
        tolerance: Fraction = Fraction(0),
    ) -> None:
        """Any value is a multiple of `step` from any other. A cost counts 1 / denominator."""
        self.columns, self._costs = columns[costs != 0], costs[costs != 0].astype(object)
        self._formulation, self.step = formulation, step or 1
        self._denominator, self._tolerance = denominator, tolerance
        per_unit = self._costs * formulation.units[self.columns]
        self._largest: int = max(map(abs, per_unit), default=1)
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

    def value(self, exact_columns: Weights) -> int:
        return int((self._costs * exact_columns[self.columns]).sum())

    def seen(self, value: int) -> float:
        return float(value * self._factor)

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
            part = Objective(self._formulation, self.columns, counts, 1, 1)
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


def indistinct(formulation: Formulation) -> InvalidRequestError:
    """Returns the error for numbers that cannot be told apart. It names the widest of them."""
    request = formulation.system.request

    def pair(edge: int) -> str:
        left, right = (request.labels(side)[request.edges[side][edge]] for side in (0, 1))
        return f"[{quote(left)}, {quote(right)}]"

    # Each kind of number has its count of steps. Loads may be squared, so theirs counts twice.
    edge = int(formulation.system.upper.argmax())
    most = int(formulation.system.upper[edge])
    suspects = [(most**2, "/pair_max", f"amounts of up to {most:,}, as on {pair(edge)}, and of 1")]
    for number, (name, side) in enumerate(zip(("left", "right"), request.sides, strict=True)):
        if side.sizes is not None and side.sizes.any():
            vertex = int(side.sizes.argmax())
            largest, step = int(side.sizes[vertex]), math.gcd(*side.sizes.tolist())
            numbers = (
                f"{name}_sizes as large as {in_units(largest, request.scale):,}, for "
                f"{quote(request.labels(number)[vertex])}, and differences of "
                f"{in_units(step, request.scale):,}"
            )
            suspects.append(((largest // step) ** 2, f"/{name}_sizes", numbers))
        if side.shares is not None:
            numbers = f"{name}_shares from {float(min(side.shares))} to {float(max(side.shares))}"
            steps = math.lcm(*(share.numerator for share in side.shares))
            suspects.append((steps, f"/{name}_shares", f"{numbers}, and their last digits"))
    if request.weights is not None and request.weights.any():
        weights, denominator = decimal_weights(request.weights)
        edge, step = int(abs(weights).argmax()), math.gcd(*weights.tolist())
        numbers = (
            f"weights as large as {request.weights[edge]}, on {pair(edge)}, "
            f"and differences of {in_units(step, denominator)}"
        )
        suspects.append((abs(weights[edge]) // step, "/goals", numbers))
    _, place, numbers = max(suspects)
    return InvalidRequestError.at(
        place,
        f"Under these rules the solver cannot tell plans apart that involve both {numbers}. "
        "Round them to fewer digits, or use a larger unit.",
    )
