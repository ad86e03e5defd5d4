"""Storing numbers in NumPy arrays without rounding."""

import sys

import numpy as np

from hallmatch.model.arrays import Weights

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
