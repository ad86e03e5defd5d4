"""The exact signs of reduced costs. Floats settle only those that no rounding could change."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.costs import Cost
from hallmatch.allocations.model import Prices
from hallmatch.core.check.arithmetic import Scale, nearest_float
from hallmatch.core.check.sets import first
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NONE, Ints, Pairs, Plain, Weights
from hallmatch.core.kernels.compiled import checked_kernel

Signs: TypeAlias = NDArray[np.int8]
_AT_ONCE = 1 << 14
"""An exact reduced cost may have thousands of bits, so only this many are held at once."""


class ReducedCosts:
    """What one goal's prices do to each edge and each load. Within `bound`, a sign is 0."""

    def __init__(self, constraints: Constraints, terms: Sequence[Prices]) -> None:
        listed = [term for term in terms if len(term.constraints)]
        scale = Scale().including(*(term.values for term in listed)) if listed else Scale()
        self._scale = Scale(scale.bits, 6 * scale.reach + 1)  # Six prices, and a cost of 1.
        self._prices = np.zeros(len(constraints), np.int64 if self._scale.is_small else object)
        for term in listed:
            numbers, values = numbered(constraints, term)
            self._prices[numbers] += self._scale.integers(values)
        self._constraints, self.has_no_prices = constraints, not listed

        # For each edge, the prices of its constraints other than its ends. Empty if there are none.
        priced = np.flatnonzero((self._prices != 0)[constraints.holders])
        self._others = np.zeros(len(priced) and len(constraints.request.pinned), self._prices.dtype)
        np.add.at(self._others, constraints.held[priced], self._prices[constraints.holders[priced]])

    def of_loads(self, cost: int, bound: Fraction) -> Signs:
        """Of cost - price."""
        return _signs((cost << self._scale.bits) - self._prices, self._scale.at_most(bound))

    def of_edges(self, cost: Cost, bound: Fraction) -> Signs:
        """Of flat + sign × weight + the prices of the edge's constraints."""
        scale = self._scale
        ends = self._constraints.request.edges
        flat = cost.flat
        weights = cost.weights
        at_left, at_right = np.split(self._prices, [self._constraints.left_count])
        at_left = at_left + (flat << scale.bits)
        rough = weights.astype(np.float64) if weights.dtype == object else weights
        is_whole = scale.bits == 0 and weights.dtype == np.int64
        floats = scale.floats(at_left), scale.floats(at_right), scale.floats(self._others)
        signs, doubtful = _screen(
            ends, *floats, rough, float(cost.sign), nearest_float(bound), is_whole
        )
        for start in range(0, len(doubtful), _AT_ONCE):
            edges = doubtful[start : start + _AT_ONCE]
            own = cost.sign * weights[edges] if len(weights) else np.zeros(len(edges), np.int64)
            finer = scale.including(own)
            prices = at_left[ends.left[edges]] + at_right[ends.right[edges]]
            prices += self._others[edges] if len(self._others) else 0
            reduced = (prices.astype(object) << finer.bits - scale.bits) + finer.integers(own)
            signs[edges] = _signs(reduced, finer.at_most(bound))
        return signs

    def square_minimizers(self, vertices: slice, bound: Fraction) -> tuple[Weights, Weights]:
        """The first and last t that minimize t² - t × price: the nearest to half the price."""
        prices, one = self._prices[vertices], 1 << self._scale.bits
        if slack := self._scale.at_most(bound):
            prices = prices.astype(object)
        return -((one + slack - prices) // (2 * one)), (prices + one + slack) // (2 * one)


def numbered(constraints: Constraints, prices: Prices) -> tuple[Ints, Weights]:
    """A price of 0 may name what is no constraint."""
    ids, values, _ = prices
    is_kept = (values != 0) | (constraints.find(ids) != NONE)
    numbers = constraints.numbers(ids[is_kept])
    if (twice := first(np.bincount(numbers) > 1)) != NONE:
        raise ProofError("repeated", f"{constraints.name(twice)} has two prices.")
    return numbers, values[is_kept]


def _signs(reduced: Any, bound: int) -> Signs:
    signs: Signs = (reduced > bound).astype(np.int8) - (reduced < -bound)
    return signs


@checked_kernel
def _screen(
    ends: Pairs,
    at_left: NDArray[np.float64],
    at_right: NDArray[np.float64],
    others: NDArray[np.float64],
    weights: NDArray[Plain],
    sign: float,
    bound: float,
    is_whole: bool,
) -> tuple[Signs, Ints]:
    """Each rounding is off by 2⁻⁵³ of the terms at most, or a denormal. The margin allows eight."""
    signs = np.empty(len(ends.left), np.int8)
    doubtful = np.empty(len(ends.left), np.int32)
    count = 0
    for edge in range(len(signs)):
        left, right = at_left[np.uint32(ends.left[edge])], at_right[np.uint32(ends.right[edge])]
        weight = sign * weights[edge] if len(weights) else 0.0
        other = others[edge] if len(others) else 0.0
        reduced = left + right + other + weight
        margin = (abs(left) + abs(right) + abs(other) + abs(weight) + bound) * 2.0**-50 + 1e-300
        is_exact = is_whole and bound == 0 and margin < 4  # Below 2⁵², whole numbers add exactly.
        signs[edge] = np.int8(reduced > bound) - np.int8(reduced < -bound)
        if not (is_exact or abs(abs(reduced) - bound) > margin):  # Also after an overflow.
            doubtful[count] = edge
            count += 1
    return signs, doubtful[:count]
