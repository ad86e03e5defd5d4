"""Storing numbers in NumPy arrays without rounding."""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from hallmatch.core.graph import Weights

EXACT_FLOATS = 2**53
"""Every integer up to this is exactly representable as a float64."""

as_integers = np.frompyfunc(int, 1, 1)
"""Converts an array of integral floats, of any size, to Python integers."""


def is_float(number: int | float) -> bool:
    return isinstance(number, float) or (
        abs(number) <= sys.float_info.max and float(number) == number
    )


def exact_weights(numbers: list[int | float]) -> Weights:
    """An array of the first of int64, float64 and object that holds every number exactly."""
    integers = [number for number in numbers if isinstance(number, int)]
    largest = max(max(integers), -min(integers)) if integers else 0
    if len(integers) == len(numbers) and largest < 2**63:
        return np.array(numbers, np.int64)
    if largest <= EXACT_FLOATS or all(map(is_float, integers)):
        return np.array(numbers, np.float64)
    return np.array([n if isinstance(n, int) else float(n) for n in numbers], object)


def exact_array(numbers: list[int | float]) -> Weights:
    """An array of int64, float64 or objects: the first that holds the numbers without rounding."""
    integers = [abs(number) for number in numbers if isinstance(number, int)]
    if len(integers) == len(numbers):
        return np.array(numbers, np.int64 if max(integers, default=0) < 2**63 else object)
    return np.array(numbers, np.float64 if max(integers, default=0) <= EXACT_FLOATS else object)


def in_common_type(one: Weights, other: Weights) -> tuple[Weights, Weights]:
    """Convert two arrays to one dtype, exactly. NumPy's promotion would round large integers."""
    if one.dtype == other.dtype:
        return one, other
    kind = np.float64 if _are_floats(one) and _are_floats(other) else object
    return one.astype(kind, copy=False), other.astype(kind, copy=False)


def _are_floats(values: Weights) -> bool:
    if values.dtype != np.int64:
        return bool(values.dtype == np.float64)
    large: Weights = abs(values[abs(values) > EXACT_FLOATS])
    return bool((large // (large & -large) < EXACT_FLOATS).all())  # Without the trailing zeros.


def as_written(number: int | float) -> Fraction:
    """The shortest decimal that a float stands for, so that 0.1 is one tenth."""
    return Fraction(number) if number % 1 == 0 else Fraction(repr(float(number)))


def over_one_denominator(numbers: Sequence[Fraction]) -> tuple[Weights, int]:
    """The numerators, as Python's integers, and the least common denominator."""
    denominator = math.lcm(*{number.denominator for number in numbers})
    numerators = [number.numerator * (denominator // number.denominator) for number in numbers]
    return np.array(numerators, object), denominator


def decimal_weights(weights: Weights) -> tuple[Weights, int]:
    """Weights as they are written, as numerators over one denominator."""
    if weights.dtype == np.int64:
        return weights.astype(object), 1
    distinct, which = np.unique(weights, return_inverse=True)
    numerators, denominator = over_one_denominator(list(map(as_written, distinct.tolist())))
    return numerators[which], denominator


def in_units(steps: int, scale: int) -> int | float:
    """A count of steps of 1 / scale, as the number that a caller would write."""
    return steps // scale if steps % scale == 0 else steps / scale
