"""The duality gap: a bound on a matching's distance from the optimum, which decides the verdict.

Take the objective to be max (for min, negate everything), and any potentials p, q and offset. The
slack (reduced cost) of an edge is p + q + offset - weight. Let v be the most that any slack falls
below 0, and m the most pairs that another matching can have. Summing over its pairs gives

    gap  =  Σ max(p, 0) + Σ max(q, 0) + m v - Σ (weight - offset) over the matching

as a bound on how much better it is, if it has as many pairs, or if each pair is worth its weight
less the offset. A matching of k pairs passes if the gap is at most kε. For integers ε is 0, and
otherwise the smaller of 10⁻⁶ of the smallest nonzero absolute weight and 10⁻⁹ of the largest.

Nothing here is rounded. A floating-point filter skips only edges whose slack is surely in range.
matrix.py proves the same bound for our own answers on a dense matrix.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.check.arithmetic import Scale, exact_sum, nearest_float, survey
from hallmatch.core.graph import Flags, Ints, Pairs, Plain, Weights
from hallmatch.core.kernels.compiled import kernel


class Duals(NamedTuple):
    """The dual solution for max, with a potential for every vertex.

    The offset is a scaled integer. So are p and q, unless they are floats, converted on demand.
    """

    p: Weights
    q: Weights
    offset: int
    scale: Scale

    @property
    def are_floats(self) -> bool:
        return bool(self.p.dtype == np.float64)

    def integers(self, potentials: Weights) -> Weights:
        return self.scale.integers(potentials) if self.are_floats else potentials

    def total(self, potentials: Weights) -> int:
        return self.scale.total(potentials) if self.are_floats else exact_sum(potentials)

    def rounded(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """p + offset and q as floats, each rounded only once, since p and offset often cancel."""
        if self.are_floats:
            with np.errstate(over="ignore"):
                return self.p + float(self.scale.value(self.offset)), self.q
        return self.scale.floats(self.p + self.offset), self.scale.floats(self.q)


class Edges(NamedTuple):
    ends: Pairs
    weights: Weights
    sign: int
    """+1 or -1: multiplying the weights by it gives a maximization problem."""
    matched: Ints


class Doubts(NamedTuple):
    edges: Ints
    slacks: Weights
    """The exact slacks of those edges, as scaled integers."""
    shortfall: Fraction
    """The most that any other edge's slack can fall below 0."""


def promised_step(weights: Weights) -> Fraction:
    """ε, the error allowed for each pair."""
    if weights.dtype == np.int64:
        return Fraction(0)
    smallest, largest, is_whole = survey(weights)
    return Fraction(0) if is_whole else min(Fraction(smallest) / 10**6, Fraction(largest) / 10**9)


def proved_gap(doubts: Doubts, duals: Duals, gains: int, most_pairs: int) -> Fraction:
    """The gap of the formula above, where `gains` is Σ (weight - offset)."""
    v = max(doubts.shortfall, -duals.scale.value(doubts.slacks.min(initial=0)))
    positive = sum(duals.total(side[side > 0]) for side in (duals.p, duals.q))
    return duals.scale.value(positive - gains) + most_pairs * v


def doubtful_slacks(edges: Edges, duals: Duals, least: Fraction, most: Fraction | None) -> Doubts:
    """The edges whose slack may be below `least`, or if matched above `most`."""
    lowest = math.nextafter(nearest_float(least), 0)
    highest = math.inf if most is None else math.nextafter(nearest_float(most), 0)
    is_matched = np.zeros(len(edges.weights), np.bool_)
    is_matched[edges.matched] = True
    rough = edges.weights.astype(np.float64) if edges.weights.dtype == object else edges.weights
    bounds, is_whole = (lowest, highest), duals.scale.bits == 0
    doubtful, shortfall = _screen(
        *edges.ends, is_matched, *duals.rounded(), rough, float(edges.sign), bounds, is_whole
    )
    if not len(doubtful):
        return Doubts(doubtful, doubtful, Fraction(shortfall))
    p, q = duals.p[edges.ends.left[doubtful]], duals.q[edges.ends.right[doubtful]]
    weights = edges.sign * duals.scale.integers(edges.weights[doubtful])
    slacks = duals.integers(p) + duals.integers(q) + duals.offset - weights
    return Doubts(doubtful, slacks, Fraction(shortfall))


@kernel(checked=True)
def _screen(
    lefts: Ints,
    rights: Ints,
    is_matched: Flags,
    p: NDArray[np.float64],
    q: NDArray[np.float64],
    weights: NDArray[Plain],
    sign: float,
    bounds: tuple[float, float],
    is_whole: bool,
) -> tuple[Ints, float]:
    """Filter the edges in floats, with a margin of eight roundings (2⁻⁵³ of the terms each)."""
    doubtful, count, shortfall = np.empty(len(weights), np.int32), 0, 0.0
    for edge in range(len(weights)):
        left, right = p[np.uint32(lefts[edge])], q[np.uint32(rights[edge])]
        weight = sign * weights[edge]
        slack = left + right - weight
        margin = abs(left) * 2.0**-50 + abs(right) * 2.0**-50 + abs(weight) * 2.0**-50 + 1e-300
        if is_whole and margin < 4:  # Whole numbers below 2⁵² add up exactly.
            margin = 0.0
        if (slack - margin >= bounds[0]) & ((slack + margin <= bounds[1]) | (not is_matched[edge])):
            shortfall = margin - slack if margin - slack > shortfall else shortfall
        else:  # Also after an overflow, which gives NaN.
            doubtful[count] = edge
            count += 1
    return doubtful[:count], shortfall
