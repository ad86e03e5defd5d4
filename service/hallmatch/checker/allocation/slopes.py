"""The signs of slopes, exactly. Floats settle only those that no rounding could change."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.checker.allocation.amounts import limit_name
from hallmatch.checker.allocation.costs import Cost
from hallmatch.checker.arithmetic import Scale, nearest_float
from hallmatch.checker.sets import first
from hallmatch.common.errors import ProofError
from hallmatch.kernels.compiled import checked_kernel
from hallmatch.model.allocation import AllocationRequest, Prices
from hallmatch.model.arrays import NONE, Ints, Pairs, Plain, Weights

Signs: TypeAlias = NDArray[np.int8]
_AT_ONCE = 1 << 14
"""An exact slope may have thousands of bits, so only this many are held."""


class Slopes:
    """What one goal's prices do to each edge and each limit. Within `bound`, a sign is 0."""

    def __init__(self, request: AllocationRequest, terms: Sequence[Prices]) -> None:
        parents, self._innermost = request.limits.parents, request.innermost
        listed = [term for term in terms if len(term.limits)]
        scale = Scale().including(*(term.values for term in listed)) if listed else Scale()
        self._scale = Scale(scale.bits, 6 * scale.reach + 1)  # Six limits' prices, and a cost of 1.
        self._prices = np.zeros(len(parents), np.int64 if self._scale.is_small else object)
        for limits, values in listed:
            if (twice := first(np.bincount(limits) > 1)) != NONE:
                raise ProofError("repeated", f"{limit_name(request, twice)} has two prices.")
            self._prices[limits] += self._scale.integers(values)
        self.has_no_prices = not listed

        # Each limit's price with those of the limits that it lies in.
        self._sums = self._prices.copy()
        inner, outer = np.arange(len(parents)), parents
        while (is_inside := outer < len(parents)).any():
            inner, outer = inner[is_inside], outer[is_inside]
            self._sums[inner] += self._prices[outer]
            outer = parents[outer]

    def of_limits(self, cost: int, bound: Fraction) -> Signs:
        """Of cost - price."""
        return _signs((cost << self._scale.bits) - self._prices, self._scale.at_most(bound))

    def of_edges(self, cost: Cost, bound: Fraction) -> Signs:
        """Of flat + sign × weight + the prices of the edge's limits."""
        scale, ends, flat, weights = self._scale, self._innermost, cost.flat, cost.weights
        at_right = self._sums
        at_left = at_right + (flat << scale.bits)
        rough = weights.astype(np.float64) if weights.dtype == object else weights
        is_whole = scale.bits == 0 and weights.dtype == np.int64
        right_floats = scale.floats(at_right)
        left_floats = scale.floats(at_left) if flat else right_floats
        signs, doubtful = _screen(
            ends, left_floats, right_floats, rough, float(cost.sign), nearest_float(bound), is_whole
        )
        for start in range(0, len(doubtful), _AT_ONCE):
            edges = doubtful[start : start + _AT_ONCE]
            own = cost.sign * weights[edges] if len(weights) else np.zeros(len(edges), np.int64)
            finer = scale.including(own)
            prices = at_left[ends.left[edges]] + at_right[ends.right[edges]]
            slopes = (prices.astype(object) << finer.bits - scale.bits) + finer.integers(own)
            signs[edges] = _signs(slopes, finer.at_most(bound))
        return signs

    def square_minimizers(self, limits: slice, bound: Fraction) -> tuple[Weights, Weights]:
        """The first and last t that minimize t² - t × price: the nearest to half the price."""
        prices, one = self._prices[limits], 1 << self._scale.bits
        if slack := self._scale.at_most(bound):
            prices = prices.astype(object)
        return -((one + slack - prices) // (2 * one)), (prices + one + slack) // (2 * one)


def _signs(slopes: Any, bound: int) -> Signs:
    signs: Signs = (slopes > bound).astype(np.int8) - (slopes < -bound)
    return signs


@checked_kernel
def _screen(
    ends: Pairs,
    at_left: NDArray[np.float64],
    at_right: NDArray[np.float64],
    weights: NDArray[Plain],
    sign: float,
    bound: float,
    is_whole: bool,
) -> tuple[Signs, Ints]:
    """Each rounding is off by 2⁻⁵³ of the terms at most, or a denormal. The margin allows eight."""
    signs, doubtful, count = (
        np.empty(len(ends.left), np.int8),
        np.empty(len(ends.left), np.int32),
        0,
    )
    for edge in range(len(signs)):
        left, right = at_left[np.uint32(ends.left[edge])], at_right[np.uint32(ends.right[edge])]
        weight = sign * weights[edge] if len(weights) else 0.0
        slope = left + right + weight
        margin = (abs(left) + abs(right) + abs(weight) + bound) * 2.0**-50 + 1e-300
        is_exact = is_whole and bound == 0 and margin < 4  # Below 2⁵², whole numbers add exactly.
        signs[edge] = np.int8(slope > bound) - np.int8(slope < -bound)
        if not (is_exact or abs(abs(slope) - bound) > margin):  # Also after an overflow.
            doubtful[count] = edge
            count += 1
    return signs, doubtful[:count]
