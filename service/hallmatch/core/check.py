"""What the checkers share: lists of vertices as sets, and exact arithmetic.

A checker tests a proof against its definition, and yields a Fault for each condition that fails.
It shares no logic with the solvers, and reads the edges as they were sent, never the adjacency
arrays that the solvers work on. No proof can pass because of overflow or rounding.
"""

import math
import sys
from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.errors import ProofError, quote
from hallmatch.core.graph import NONE, Amounts, Flags, Ints, Label, Weights
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.verdict import Fault, Finding

Value = TypeVar("Value")
Faults: TypeAlias = Iterator[Fault]
Findings: TypeAlias = Iterator[Finding]

_MANTISSA_BITS = 53
_NO_SIGN = 2**63 - 1
_LARGEST_FLOAT = int(sys.float_info.max)


def required(part: Value | None, name: str) -> Value:
    if part is None:
        raise ProofError("missing", f"The answer has no {name}, so it cannot be checked.")
    return part


def as_set(items: Ints, labels: list[Label], where: str, condition: str = "repeated") -> Flags:
    """A boolean mask of the items. Raises unless they are distinct indices into `labels`."""
    flags, offender = _flag(items, len(labels))
    if offender == NONE:
        return flags
    check_known(items, labels, where)
    raise ProofError(condition, f"{quote(labels[items[offender]])} is in {where} twice.")


def check_known(items: Ints, labels: list[Label], where: str) -> None:
    if np.count_nonzero((items < 0) | (items >= len(labels))):
        raise ProofError("unknown_label", f"Something in {where} is not in the request.")


def first(flags: Flags) -> int:
    """The first position at which flags is true, or NONE."""
    return int(flags.argmax()) if np.count_nonzero(flags) else NONE  # argmax gives up the GIL.


def same_set(
    found: Flags, expected: Flags, labels: list[Label], condition: str, where: str
) -> Faults:
    item = first(found != expected)
    if item != NONE:
        verb = "does not belong in" if found[item] else "is missing from"
        yield Fault(condition, f"{quote(labels[item])} {verb} {where}.")


@kernel(checked=True)
def _flag(items: Ints, count: int) -> tuple[Flags, int]:
    flags = np.zeros(count, np.bool_)
    for position, item in enumerate(items):
        if not 0 <= item < count or flags[item]:
            return flags, position
        flags[item] = True
    return flags, NONE


class Scale(NamedTuple):
    """A fixed-point scale: multiplied by 2**bits, all included numbers are exact integers."""

    bits: int = 0
    reach: int = 0
    """An upper bound on the absolute sum of one number from each included array."""

    def including(self, *arrays: Weights) -> "Scale":
        bits, reach = self
        for smallest, largest, is_whole in map(survey, arrays):
            bits = bits if is_whole else max(bits, _MANTISSA_BITS - math.frexp(smallest)[1])
            reach += math.ceil(largest)
        return Scale(bits, reach)

    @property
    def is_small(self) -> bool:
        return self.bits == 0 and self.reach < 2**62

    def integers(self, values: Weights) -> Weights:
        """The values times 2**bits: as int64 where sums cannot overflow, else as Python ints."""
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
        """The exact sum of the values, times 2**bits."""
        if values.dtype != np.float64 or not 1000 < len(values) < 2**26:
            return exact_sum(self.integers(values))
        # Group by exponent, and split mantissas into halves short enough to sum exactly as floats.
        fractions, exponents = np.frexp(values)
        low, high = np.modf(np.ldexp(fractions, 27))
        lowest = int(exponents.min())
        sums = [np.bincount(exponents - lowest, half).tolist() for half in (high, low * 2**26)]
        parts = enumerate(zip(*sums, strict=True))
        mantissa = sum(((int(high) << 26) + int(low)) << step for step, (high, low) in parts)
        return self.at_most(mantissa * Fraction(2) ** (lowest - _MANTISSA_BITS))

    def floats(self, integers: Weights) -> NDArray[np.float64]:
        """Convert scaled integers back to the nearest floats, or to infinity on overflow."""
        if self.is_small:
            return integers.astype(np.float64)
        try:
            return (integers / (1 << self.bits)).astype(np.float64)
        except OverflowError:
            return np.array([nearest_float(self.value(integer)) for integer in integers])


def survey(values: Weights) -> tuple[Any, Any, bool]:
    """The smallest nonzero and the largest absolute value, and whether all values are integral.

    The smallest is meaningful only if some value is fractional.
    """
    if values.dtype == np.float64:
        return _survey_floats(np.ascontiguousarray(values))
    if len(values) == 0:
        return 0, 0, True
    largest = max(abs(end.reduce(values, keepdims=True).item()) for end in (np.maximum, np.minimum))
    if values.dtype != object or all(value % 1 == 0 for value in values):
        return 0, largest, True
    return min(filter(None, map(abs, values))), largest, False


def magnitude(values: Weights) -> Any:
    """The largest absolute value, as a Python number."""
    return survey(values)[1]


def exact_sum(integers: Weights) -> int:
    if integers.dtype == np.int64 and magnitude(integers) * len(integers) < 2**63:
        return int(np.add.reduce(integers))
    return sum(integers.tolist())


def nearest_float(value: Fraction) -> float:
    if abs(value.numerator) > _LARGEST_FLOAT and abs(value) > _LARGEST_FLOAT:
        return math.inf if value > 0 else -math.inf
    return float(value)


def rounded_up(value: Fraction) -> int | float:
    """The least float that is not below a value."""
    if value == 0:
        return 0
    nearest = nearest_float(value)
    return nearest if nearest >= value else math.nextafter(nearest, math.inf)


@kernel
def _survey_floats(
    values: Annotated[NDArray[np.float64], "read-only"],
) -> tuple[float, float, bool]:
    """`survey` for floats. Magnitudes are compared as integers, which lets the loop vectorize."""
    smallest, largest, is_whole = _NO_SIGN, 0, True
    for index in range(len(values)):
        bits = int(np.float64(values[index]).view(np.int64) & _NO_SIGN)
        smallest, largest = min(smallest, bits - 1 & _NO_SIGN), max(largest, bits)  # 0 comes last.
        is_whole &= values[index] == np.floor(values[index])
    least = np.int64(smallest + 1 & _NO_SIGN).view(np.float64)
    return least, np.int64(largest).view(np.float64), is_whole


def is_stated_rightly(claimed: float | None, real: Fraction, rounding: Fraction | int = 0) -> bool:
    """A float may be the nearest one. If any `rounding` is allowed, so is its last bit."""
    if claimed is None or claimed == real:
        return True
    nearest = nearest_float(real)
    if rounding:
        rounding = max(rounding, Fraction(math.ulp(min(abs(nearest), sys.float_info.max))))
    # Reading turns a whole float into an integer, and a fraction may have been rounded to one.
    is_nearest = claimed == nearest and (isinstance(claimed, float) or real.denominator > 1)
    return is_nearest or abs(Fraction(claimed) - real) <= rounding


def rounding_of_sum(weights: Weights, amounts: Amounts, step: Fraction) -> Fraction:
    """How far off Σ weight × amount can be if it is added up in floats, and at most kε."""
    if not step:
        return step
    with np.errstate(over="ignore"):
        size = float((abs(weights.astype(np.float64)) * amounts).sum())
    rounding = Fraction(min(size, sys.float_info.max)) * (len(weights) + 1) / 2**53
    return min(rounding, step * int(amounts.sum()))


def plain(number: Fraction) -> int | float:
    """As a reply writes it."""
    return int(number) if number.denominator == 1 else nearest_float(number)


def not_as_stated(claimed: float | None, real: Fraction) -> str:
    return f"{quote(plain(real))}, not {quote(claimed)}"
