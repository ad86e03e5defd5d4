"""An objective in exact integers, and in numbers that HiGHS can tell apart."""

import math
from fractions import Fraction
from functools import cached_property

from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.core.graph import Ints, Weights
from hallmatch.core.highs.engine import Floats

_LARGEST_COST = 2**14
"""Costs are scaled towards this if they differ by little, to stay clear of HiGHS's tolerances."""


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
        per_unit = self._costs * formulation.units[self.columns]
        largest = max(map(abs, per_unit), default=1)
        self._factor = Fraction(1, max(self.step, -(-largest // _LARGEST_COST)))
        self.costs: Floats = (per_unit / self._factor.denominator).astype(float)
        self.to_caller = 1 / (self._factor * denominator)
        """What one of HiGHS's units is in the caller's."""
        tolerance *= denominator
        self.is_discrete = self.step >= tolerance
        self.slack = float(
            (self.step * Fraction(999, 1000) if self.is_discrete else tolerance / 2) * self._factor
        )
        """A bound this close to a value, in HiGHS's units, proves it."""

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

    @cached_property
    def _value_of_nothing(self) -> int:
        return self.value(self._formulation.exact_columns(0 * self._formulation.system.upper))
