"""Mixed-integer rounding cuts for the vertices whose loads count sizes.

The relaxation fills a contract of 64 hours with 3 shifts of 12 and 3½ of 8. Rounding the sum by a
divisor rules that out. Edges that are nearly full are counted down from their maximum first, as
Marchand and Wolsey do. Without these cuts, a rota in hours needs hundreds of cases for its proof.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hallmatch.kernels.grouping import group_by, indices
from hallmatch.model.allocation import LEFT_GROUP, MOST_CUTS, Cut, parts_of
from hallmatch.model.arrays import Adjacency, Amounts, Ints
from hallmatch.solver.allocation.integer.system import System
from hallmatch.solver.highs.engine import Floats

_LEAST_DEPTH = 0.02
"""How far a cut must lie from the relaxation's solution, as a Euclidean distance."""


class CutRow(NamedTuple):
    """Σ coefficient × amount ≤ maximum, in steps of 1 / scale. Its cut has no price yet."""

    cut: Cut
    edges: Ints
    coefficients: Amounts
    maximum: int


class RoundingCuts:
    def __init__(self, system: System) -> None:
        rows, self._system, self._counts = system.rows, system, np.zeros_like(system.tops)
        is_uneven = np.zeros(len(rows.ids), np.bool_)
        is_uneven[rows.rows[rows.coefficients != system.steps[rows.rows]]] = True
        is_uneven &= (parts_of(rows.ids)[0] < LEFT_GROUP) & (system.reach > rows.maximums)
        terms = indices(is_uneven[rows.rows])
        self._terms_of = Adjacency(*group_by(rows.rows[terms], terms, len(rows.ids)))

    def violated(self, amounts: Floats) -> Iterator[CutRow]:
        """The deepest cut of each vertex that has a fractional edge."""
        rows, terms = self._system.rows, self._terms_of.targets
        used = amounts[rows.edges[terms]]
        for vertex in np.unique(rows.rows[terms[abs(used - np.rint(used)) > 1e-6]]).tolist():
            if self._counts[vertex] < MOST_CUTS and (row := self._deepest(vertex, amounts)):
                self._counts[vertex] += 1
                yield row

    def _deepest(self, vertex: int, amounts: Floats) -> CutRow | None:
        system, terms = self._system, self._terms_of.of(vertex)
        edges, sizes = system.rows.edges[terms], system.rows.coefficients[terms]
        partners = system.request.edges[int(vertex < system.left_count)][edges]
        used, upper = amounts[edges], system.upper[edges]
        divisors = np.unique(sizes[used > 1e-6, None] // np.array([1, 2, 4]))[:, None]
        best, most_depth, divisors = None, _LEAST_DEPTH, np.maximum(divisors, 1)
        for share in 1e-6, 0.5, 1 - 1e-6:
            is_full = used > share * upper
            signs, tops = np.where(is_full, -1, 1), upper * is_full
            room = system.tops[vertex] - sizes @ tops
            rest = room % divisors
            rounded = (divisors - rest) * (signs * sizes // divisors)
            coefficients = signs * (rounded + np.maximum(signs * sizes % divisors - rest, 0))
            maximums = ((divisors - rest) * (room // divisors))[:, 0] + coefficients @ tops
            norms = np.linalg.norm(coefficients * (used > 1e-6), axis=1) + 1e-9
            depths = (coefficients @ used - maximums) / norms
            if depths[n := depths.argmax()] > most_depth:
                cut = Cut(int(system.rows.ids[vertex]), int(divisors[n, 0]), partners[is_full])
                best, most_depth = CutRow(cut, edges, coefficients[n], int(maximums[n])), depths[n]
        return best
