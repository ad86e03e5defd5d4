"""Exact conversions between weights of any size and the 64-bit integers that solvers work on.

Weights are split into *digits*: integer multiples of 2 ** exponent, the coarsest first, each with
its exact remainder. Potentials go back as sums of floats. Every rounding error is accounted for.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.graph import Weights, as_integers
from hallmatch.core.kernels.compiled import kernel

FINEST_EXPONENT = -1074
"""Every float is a multiple of 2 to this power."""
_FLOAT_BITS = 53
_FLOAT_OVERFLOW = 2**1024 - 2**970
"""Anything less rounds to a finite float."""


class Remainder(NamedTuple):
    """What earlier digits have left of some numbers: values × 2 ** unit, exactly."""

    values: Weights
    """Floats, or integers of any size."""
    unit: int
    finest: int
    """No digit needs a smaller exponent."""
    largest: Fraction

    def exponent_within(self, bound: int) -> int:
        """The smallest exponent for which no digit exceeds `bound`."""
        if self.finest >= 0 and self.largest <= bound:
            return self.finest
        if not self.largest:
            return 0
        return max(exponent_below(self.largest) + 2 - bound.bit_length(), self.finest)

    def split(self, exponent: int) -> tuple[NDArray[np.int64], "Remainder"]:
        """The nearest digits, and what they leave."""
        values, shift = self.values, exponent - self.unit
        if values.dtype == np.float64:
            digits, rest = np.empty(len(values), np.int64), np.empty_like(values)
            most = _split_floats(values, exponent, digits, rest)
            return digits, self._replace(values=rest, largest=Fraction(most))
        if shift == 0:
            return values.astype(np.int64, copy=False), _NOTHING
        digits = (values >> shift) + (values >> shift - 1 & 1)
        values = values - (digits << shift)  # If int64 wraps around here, it wraps back.
        largest = _largest(values) * Fraction(2) ** self.unit
        return digits.astype(np.int64), self._replace(values=values, largest=largest)


_NOTHING = Remainder(np.zeros(0, np.int64), 0, 0, Fraction(0))
"""With nothing left, no values are needed."""


def undivided(numbers: Weights) -> Remainder:
    """The numbers before any digit is taken. Whole ones get no exponent below 0."""
    if numbers.dtype == np.int64:
        return Remainder(numbers, 0, 0, _largest(numbers))
    if numbers.dtype == np.float64:
        return Remainder(
            numbers, 0, 0 if are_whole(numbers) else FINEST_EXPONENT, _largest(numbers)
        )
    ratios = [number.as_integer_ratio() for number in numbers]
    scale = max((denominator for _, denominator in ratios), default=1)
    integers = np.array([top * (scale // bottom) for top, bottom in ratios], object)
    unit = 1 - scale.bit_length()
    return Remainder(integers, unit, unit, _largest(numbers))


def exponent_below(number: Fraction) -> int:
    """The exponent of the largest power of two up to a positive number."""
    exponent = number.numerator.bit_length() - number.denominator.bit_length()
    return exponent - (number < Fraction(2) ** exponent)


def shifted(integers: Weights, bits: int) -> Weights:
    """Times 2 ** bits: as int64 if a few can still be added up, or else as objects."""
    fits = integers.dtype == np.int64 and bits < 58 and _largest(integers) < 2 ** (58 - bits)
    return (integers if fits else integers.astype(object)) << bits


def are_whole(numbers: Weights) -> bool:
    if numbers.dtype == np.float64:  # The first few nearly always show that there are fractions.
        return all((part == np.rint(part)).all() for part in (numbers[:64], numbers))
    return bool(numbers.dtype == np.int64 or not (numbers % 1).any())


def finest_step(weights: Weights) -> Fraction:
    """The ε to which fractional weights are promised to be solved. Some weight is nonzero."""
    sizes = abs(weights)
    smallest = sizes.min() or sizes[sizes > 0].min()
    return min(Fraction(smallest) / 10**6, _largest(weights) / 10**9)


def total_of(weights: Weights, is_whole: bool) -> int | float:
    """Their sum: exact if the request's weights are whole, and otherwise the nearest float."""
    if weights.dtype == np.int64 and _size(weights) * len(weights) < 2**63:
        return int(np.add.reduce(weights))
    listed = weights.tolist()
    if not is_whole and weights.dtype != object and _size(weights) < 1e290:
        return math.fsum(listed)  # Which cannot overflow on the way.
    total: int | Fraction = sum(map(int, listed)) if is_whole else sum(map(Fraction, listed))
    if not -_FLOAT_OVERFLOW < total < _FLOAT_OVERFLOW:
        detail = (
            "The best answer's total is beyond the largest float, about 1.8e308. "
            "To forbid a pair, leave its edge out, use null, or list its weight in no_edge."
        )
        raise InvalidRequestError.at("", detail)
    return int(total) if is_whole else float(total)


def rounded_down(numbers: Weights, exponent: int) -> Weights:
    """In multiples of 2 ** exponent: as int64 if a few can be added up, or else as objects."""
    if numbers.dtype != object and _largest(numbers) < Fraction(2) ** (exponent + 60):
        if numbers.dtype == np.int64:
            return numbers >> min(exponent, 63) if exponent >= 0 else numbers << min(-exponent, 63)
        floors = np.floor(np.ldexp(numbers, -exponent)).astype(np.int64)
        return np.where(numbers < 0, np.minimum(floors, -1), floors)  # It may have underflowed.
    if numbers.dtype == np.float64:
        fractions, exponents = np.frexp(numbers)
        shifts = exponents - (exponent + _FLOAT_BITS)
        mantissas = np.ldexp(fractions, _FLOAT_BITS).astype(np.int64) >> np.clip(-shifts, 0, 63)
        exact: Weights = mantissas.astype(object) << np.maximum(shifts, 0).astype(object)
        return exact
    up, down = max(-exponent, 0), max(exponent, 0)
    ratios = (number.as_integer_ratio() for number in numbers.tolist())
    return np.array([(top << up) // (bottom << down) for top, bottom in ratios], object)


def as_terms(integers: Weights, exponent: int, precision: Fraction) -> list[Weights]:
    """Arrays of floats that add up to integers × 2 ** exponent, within `precision`.

    One usually does. A term beyond the largest float is a Python integer.
    """
    terms: list[Weights] = []
    negligible = precision / Fraction(2) ** exponent
    while not terms or _largest(integers) > negligible:
        if _largest(integers) < Fraction(2) ** (1023 - max(exponent, 0)):
            floats = integers.astype(np.float64)
            terms.append(np.ldexp(floats, exponent))
            is_narrow = integers.dtype == np.int64
            integers = integers - (floats.astype(np.int64) if is_narrow else as_integers(floats))
        else:
            heads = [_head(integer, exponent) for integer in integers.tolist()]
            term, integers = (np.array(column, object) for column in zip(*heads, strict=True))
            terms.append(term)
    return terms


def _head(integer: int, exponent: int) -> tuple[int | float, int]:
    """A float for the leading bits, and the integer that is left."""
    shift = max(integer.bit_length() - _FLOAT_BITS, 0)
    leading = (integer + (1 << shift >> 1)) >> shift
    try:
        number: int | float = math.ldexp(leading, shift + exponent)
    except OverflowError:
        number = leading << shift + exponent
    return number, integer - (leading << shift)


def _largest(numbers: Weights) -> Fraction:
    return Fraction(_size(numbers))


def _size(numbers: Weights) -> int | float:
    """The largest absolute value, as a Python number."""
    if len(numbers) == 0:
        return 0
    most, least = (end.reduce(numbers, keepdims=True).item() for end in (np.maximum, np.minimum))
    size: int | float = max(most, -least)
    return size


@kernel
def _split_floats(
    values: NDArray[np.float64], exponent: int, digits: NDArray[np.int64], rest: NDArray[np.float64]
) -> float:
    """Fills the last two, and returns the largest size of what is left."""
    # In two factors each way, since 2 ** 1074 is no float.
    up, up2 = math.ldexp(1.0, exponent // 2), math.ldexp(1.0, exponent - exponent // 2)
    down, down2 = 1 / up, 1 / up2
    largest = 0
    for index in range(len(values)):
        scaled = values[index] * down * down2
        digit = np.rint(scaled)
        digits[index] = digit
        rest[index] = left = (scaled - digit) * up * up2 if digit else values[index]
        largest = max(largest, int(np.float64(abs(left)).view(np.int64)))  # Bits vectorize.
    return np.int64(largest).view(np.float64)
