"""Whether a number that an answer states is the real one, but for the rounding of floats."""

import math
import sys
from fractions import Fraction

import numpy as np

from hallmatch.checker.arithmetic import nearest_float
from hallmatch.common.quoting import quote
from hallmatch.model.arrays import Amounts, Weights


def is_stated_rightly(claimed: float | None, real: Fraction, rounding: Fraction | int = 0) -> bool:
    """A float may be the nearest one. If any `rounding` is allowed, so is its last bit."""
    if claimed is None or claimed == real:
        return True
    nearest = nearest_float(real)
    if rounding:
        rounding = max(rounding, Fraction(math.ulp(min(abs(nearest), sys.float_info.max))))
    is_nearest = isinstance(claimed, float) and claimed == nearest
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
