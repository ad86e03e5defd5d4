"""Number types in which a proof cannot pass by overflow or by rounding."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from hallmatch.model.arrays import Weights

_FLOAT_HEADROOM = 2**16
"""Floats this much larger than the weights still round by far less than the tolerance may be."""
_MANTISSA_BITS = 53


def magnitude(values: Weights) -> Any:
    """The largest absolute value, as a Python number."""
    if len(values) == 0:
        return 0
    return max(abs(values.item(values.argmax())), abs(values.item(values.argmin())))


def safe_arithmetic(weights: Weights, *terms: Weights) -> Callable[[Weights], Weights]:
    """A conversion after which a weight and one value of each term can be added and compared.

    Machine numbers serve unless the terms are unusual. Then Python's integers do, with every value
    multiplied by the same power of two.
    """
    if weights.dtype == np.int64:
        are_whole = not any(len(_floats(values)) for values in terms)
        fits = are_whole and sum(map(magnitude, (weights, *terms))) < 2**63
    else:
        fits = max(map(magnitude, terms)) <= _FLOAT_HEADROOM * magnitude(weights)
    if fits:
        return lambda values: values.astype(weights.dtype, copy=False)
    finest = min(np.frexp(_floats(values))[1].min(initial=0) for values in (weights, *terms))
    return partial(_scaled_to_integers, _MANTISSA_BITS - int(finest))


def _floats(values: Weights) -> Weights:
    if values.dtype == np.float64:
        return values
    return np.array([v for v in values if isinstance(v, float)] if values.dtype == object else [])


def _scaled_to_integers(bits: int, values: Weights) -> Weights:
    if values.dtype == object:
        return np.array([int(Fraction(value) * 2**bits) for value in values], object)
    mantissas, shifts = values, np.full(len(values), bits)
    if values.dtype == np.float64:
        fractions, exponents = np.frexp(values)
        mantissas = np.ldexp(fractions, _MANTISSA_BITS).astype(np.int64)
        shifts += exponents - _MANTISSA_BITS
    scaled: Weights = np.left_shift(mantissas.astype(object), shifts.astype(object))
    return scaled
