"""Mixed-integer rounding cuts for the vertices whose loads count sizes.

The relaxation fills a contract of 64 hours with 3 shifts of 12 and 3½ of 8. Rounding the sum by a
divisor rules that out. Edges that are nearly full are counted down from their maximum first, as
Marchand and Wolsey do. Without these cuts, a rota in hours needs hundreds of cases for its proof.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hallmatch.allocations.model import MOST_CUTS, Cut
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.core.graph import Adjacency, Amounts, Ints
from hallmatch.core.highs.engine import Floats
from hallmatch.core.kernels.grouping import group_by, indices

_PARTS = np.array([1, 2, 4])
"""The divisors tried are the sizes in use, and their halves and quarters."""
_FULL_FROM = (1e-6, 0.5, 1 - 1e-6)
_LEAST_DEPTH = 0.02
"""How far a cut must lie from the relaxation's solution, as a Euclidean distance."""


class CutRow(NamedTuple):
    """Σ coefficient × column ≤ maximum, in the caller's units. Its cut has no price yet."""

    cut: Cut
    columns: Ints
    coefficients: Floats
    maximum: float


class RoundingCuts:
    def __init__(self, formulation: Formulation) -> None:
        self._formulation, system, rows = formulation, formulation.system, formulation.system.rows
        self._counts = np.zeros_like(system.tops)
        self._shortfalls = dict(
            zip(formulation.needy.tolist(), formulation.shortfalls, strict=True)
        )
        is_uneven = np.zeros(len(rows.constraints), np.bool_)
        is_uneven[rows.rows[rows.coefficients != system.steps[rows.rows]]] = True
        is_vertex = rows.constraints.by_kind(lambda kind: not kind.rule)
        terms = indices((is_uneven & is_vertex)[rows.rows])
        self._terms_of = Adjacency(*group_by(rows.rows[terms], terms, len(rows.constraints)))

    def violated(self, values: Floats) -> Iterator[CutRow]:
        """The deepest cut of each bound of each vertex that has a fractional edge."""
        rows, terms = self._formulation.system.rows, self._terms_of.targets
        used = values[self._formulation.amounts[rows.edges[terms]]]
        for vertex in np.unique(rows.rows[terms[abs(used - np.rint(used)) > 1e-6]]).tolist():
            for of_minimum in (False, True) if vertex in self._shortfalls else (False,):
                has_room = self._counts[vertex] < MOST_CUTS
                if has_room and (row := self._deepest(vertex, of_minimum, values)):
                    self._counts[vertex] += 1
                    yield row

    def _deepest(self, vertex: int, of_minimum: bool, values: Floats) -> CutRow | None:
        system, terms = self._formulation.system, self._terms_of.of(vertex)
        edges, sizes = system.rows.edges[terms], system.rows.coefficients[terms]
        columns, scale = self._formulation.amounts[edges], system.request.scale
        used, upper = values[columns], system.upper[edges]
        divisors = np.maximum(np.unique(sizes[used > 1e-6, None] // _PARTS), 1)[:, None]
        bound, shortfall = system.tops[vertex], 0.0
        if of_minimum:
            sizes, bound = -sizes, -system.rows.minimums[vertex]
            shortfall = float(values[self._shortfalls[vertex]]) * scale

        best, most_depth = None, _LEAST_DEPTH
        for share in _FULL_FROM:
            is_full = used > share * upper
            coefficients, maximums = _rounded(sizes, bound, divisors, upper * is_full)
            norms = np.linalg.norm(coefficients * (used > 1e-6), axis=1) + scale / 10
            depths = (coefficients @ used - shortfall - maximums) / norms
            if depths[n := depths.argmax()] > most_depth:
                most_depth, best = (
                    depths[n],
                    (is_full, divisors[n, 0], coefficients[n], maximums[n]),
                )
        if best is None:
            return None
        is_full, divisor, coefficients, maximum = best
        partners = system.request.edges[int(vertex < system.left_count)][edges[is_full]]
        columns, factors = columns[coefficients != 0], coefficients[coefficients != 0] / scale
        if of_minimum:
            columns, factors = np.append(columns, self._shortfalls[vertex]), np.append(factors, -1)
        cut = Cut(system.rows.constraints[vertex], of_minimum, int(divisor), partners)
        return CutRow(cut, columns, factors, maximum / scale)


def _rounded(sizes: Amounts, bound: int, divisors: Amounts, full_at: Amounts) -> tuple[Any, Any]:
    """For each divisor, the coefficients and the maximum. `full_at` is 0 for the other edges."""
    signs, room = np.where(full_at > 0, -1, 1), bound - sizes @ full_at
    rest = room % divisors
    wholes, parts = np.divmod(signs * sizes, divisors)
    coefficients = signs * ((divisors - rest) * wholes + np.maximum(parts - rest, 0))
    return coefficients, ((divisors - rest) * (room // divisors))[:, 0] + coefficients @ full_at
