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
from collections.abc import Generator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.check import Scale, as_set, exact_sum, nearest_float, required, survey
from hallmatch.core.graph import Flags, Graph, Ints, Plain, Weights
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.verdict import Progress
from hallmatch.weighted.model import Floats, Potentials


def promised_step(weights: Weights) -> Fraction:
    """ε, the error allowed for each pair."""
    if weights.dtype == np.int64:
        return Fraction(0)
    smallest, largest, is_whole = survey(weights)
    return Fraction(0) if is_whole else min(Fraction(smallest) / 10**6, Fraction(largest) / 10**9)


class Doubts(NamedTuple):
    edges: Ints
    slacks: Weights
    """The exact slacks of those edges, as scaled integers."""
    shortfall: Fraction
    """The most that any edge's slack can fall below 0: the v above."""


class Duals(NamedTuple):
    """A potential for every vertex, signed as for max.

    The offset is a scaled integer. So are p and q, unless they are floats, converted on demand.
    """

    p: Weights
    q: Weights
    offset: int
    sign: int
    scale: Scale

    @property
    def are_floats(self) -> bool:
        return bool(self.p.dtype == np.float64)

    def positive_sum(self) -> int:
        total = self.scale.total if self.are_floats else exact_sum
        return sum(total(side[side > 0]) for side in (self.p, self.q))

    def doubts(self, graph: Graph, is_matched: Flags, least: Fraction, most: float) -> Doubts:
        """The edges whose slack may be below `least`, or if they are matched, above `most`."""
        p, q, offset, sign, scale = self
        # p + offset is rounded only once, since the two often cancel.
        if self.are_floats:
            with np.errstate(over="ignore"):
                rounded = p + float(scale.value(offset)), q
        else:
            rounded = scale.floats(p + offset), scale.floats(q)
        weights = required(graph.weights, "weights")
        rough = weights.astype(np.float64) if weights.dtype == object else weights
        bounds = math.nextafter(nearest_float(least), 0), math.nextafter(most, 0)
        edges, shortfall = _screen(
            *graph.edges, is_matched, *rounded, rough, float(sign), bounds, scale.bits == 0
        )
        if not len(edges):
            return Doubts(edges, edges, Fraction(shortfall))
        p, q = p[graph.edges.left[edges]], q[graph.edges.right[edges]]
        both = scale.integers(p) + scale.integers(q) if self.are_floats else p + q
        slacks = both + offset - sign * scale.integers(weights[edges])
        return Doubts(edges, slacks, max(Fraction(shortfall), -scale.value(slacks.min())))


def add_up(
    graph: Graph, terms: Sequence[Potentials], sign: int, scale: Scale
) -> Generator[Progress, None, Duals]:
    """The exact sum of the terms, times the sign. A single term of floats stays in floats."""
    left, right, offset = terms[0]
    has_floats = left.values.dtype == right.values.dtype == np.float64
    are_floats = len(terms) == 1 and has_floats and (isinstance(offset, float) or offset == 0)
    integer_type = np.int64 if scale.is_small else object
    p = np.zeros(len(graph.left), np.float64 if are_floats else integer_type)
    q = np.zeros(len(graph.right), p.dtype)
    for term in terms:
        for sums, (vertices, values), labels, where in (
            (p, term.left, graph.left, "potentials.left"),
            (q, term.right, graph.right, "potentials.right"),
        ):
            as_set(vertices, labels, where)
            sums[vertices] += sign * (values if are_floats else scale.integers(values))
        yield Progress()
    offsets = sum(scale.at_most(Fraction(term.offset)) for term in terms)
    return Duals(p, q, sign * offsets, sign, scale)


@kernel(checked=True)
def _screen(
    lefts: Ints,
    rights: Ints,
    is_matched: Flags,
    p: Floats,
    q: Floats,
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
