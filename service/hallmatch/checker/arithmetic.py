"""Arithmetic in which a proof cannot pass by overflow or by rounding."""

import math
import sys
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hallmatch.model.arrays import Weights

_MANTISSA_BITS = 53


class Scale(NamedTuple):
    """A power of two that makes integers of some numbers, so that they add up exactly."""

    bits: int = 0
    reach: int = 0
    """A bound on any sum with one number of each array."""

    def including(self, *arrays: Weights) -> "Scale":
        bits = max(self.bits, *map(_bits_after_point, arrays))
        return Scale(bits, self.reach + sum(math.ceil(magnitude(array)) for array in arrays))

    @property
    def is_small(self) -> bool:
        return self.bits == 0 and self.reach < 2**62

    def integers(self, values: Weights) -> Weights:
        """As int64 where that is safe, and otherwise as Python's integers."""
        if self.is_small:
            return values.astype(np.int64, copy=False)
        if values.dtype == object:
            ratios = (value.as_integer_ratio() for value in values)
            return np.array([(top << self.bits) // bottom for top, bottom in ratios], object)
        if values.dtype != np.float64:
            shifted: Weights = values.astype(object) << self.bits
            return shifted
        fractions, exponents = np.frexp(values)
        mantissas = np.ldexp(fractions, _MANTISSA_BITS).astype(np.int64)
        shifts = exponents + (self.bits - _MANTISSA_BITS)
        mantissas >>= np.maximum(-shifts, 0)  # Only zeros drop out.
        scaled: Weights = mantissas.astype(object) << np.maximum(shifts, 0).astype(object)
        return scaled

    def at_most(self, bound: Fraction) -> int:
        return (bound.numerator << self.bits) // bound.denominator

    def value(self, integer: Any) -> Fraction:
        return Fraction(int(integer), 1 << self.bits)

    def total(self, values: Weights) -> int:
        """The exact sum of some numbers, as an integer of this scale."""
        if values.dtype != np.float64 or not 1000 < len(values) < 2**26:
            return sum(self.integers(values).tolist())
        # By exponent, and in two halves that are short enough to add up exactly as floats.
        fractions, exponents = np.frexp(values)
        low, high = np.modf(np.ldexp(fractions, 27))
        lowest = int(exponents.min())
        sums = [np.bincount(exponents - lowest, half).tolist() for half in (high, low * 2**26)]
        parts = enumerate(zip(*sums, strict=True))
        mantissa = sum((int(high) << 26) + int(low) << step for step, (high, low) in parts)
        return self.at_most(mantissa * Fraction(2) ** (lowest - _MANTISSA_BITS))

    def floats(self, integers: Weights) -> NDArray[np.float64]:
        """The nearest, or an infinity."""
        if self.is_small:
            return integers.astype(np.float64)
        try:
            return (integers / (1 << self.bits)).astype(np.float64)
        except OverflowError:
            return np.array([nearest_float(self.value(integer)) for integer in integers])


def magnitude(values: Weights) -> Any:
    """The largest absolute value, as a Python number."""
    if len(values) == 0:
        return 0
    return max(abs(values.item(values.argmax())), abs(values.item(values.argmin())))


def extremes(values: Weights) -> Weights:
    """The smallest and the largest absolute value but 0, if there is any."""
    sizes = abs(values)
    if not (largest := sizes.max(initial=0)):
        return sizes[:0]
    return np.array([sizes.min(initial=largest, where=sizes > 0), largest], values.dtype)


def is_whole(values: Weights) -> bool:
    if values.dtype == np.float64:
        return all((part == np.floor(part)).all() for part in (values[:64], values))
    return bool(values.dtype == np.int64) or all(value % 1 == 0 for value in values)


def nearest_float(value: Fraction) -> float:
    if abs(value) > sys.float_info.max:
        return math.inf if value > 0 else -math.inf
    return float(value)


def rounded_up(value: Fraction) -> int | float:
    nearest = nearest_float(value)
    return 0 if value == 0 else nearest if nearest >= value else math.nextafter(nearest, math.inf)


def _bits_after_point(values: Weights) -> int:
    if values.dtype == object:
        values = np.array([value for value in values if isinstance(value, float)])
    if values.dtype != np.float64 or is_whole(values):
        return 0
    return _MANTISSA_BITS - math.frexp(extremes(values)[0])[1]
