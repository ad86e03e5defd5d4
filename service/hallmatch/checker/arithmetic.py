"""Number types in which a proof cannot pass by overflow or by rounding."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from hallmatch.model.arrays import Weights

_FLOAT_HEADROOM = 2**16
"""Floats this much larger than the weights still round by far less than the tolerance may be."""


def magnitude(values: Weights) -> Any:
    """The largest absolute value, as a Python number."""
    if len(values) == 0:
        return 0
    return max(abs(values.item(values.argmax())), abs(values.item(values.argmin())))


def safe_arithmetic(weights: Weights, *terms: Weights) -> Callable[[Weights], Weights]:
    """A conversion after which a weight and one value of each term can be added up.

    Machine numbers serve unless the terms are unusual. Then fractions do, which are slow but exact.
    """
    if weights.dtype == np.int64:
        fits = all(map(_are_integers, terms)) and sum(map(magnitude, (weights, *terms))) < 2**63
    else:
        fits = max(map(magnitude, terms)) <= _FLOAT_HEADROOM * magnitude(weights)
    if fits:
        return lambda values: values.astype(weights.dtype, copy=False)
    return lambda values: np.array([Fraction(value) for value in values.tolist()], object)


def _are_integers(values: Weights) -> bool:
    return values.dtype == np.int64 or all(isinstance(value, int) for value in values.tolist())
