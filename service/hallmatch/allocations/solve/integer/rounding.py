"""Mixed-integer rounding cuts for the vertices whose loads count sizes.

The relaxation fills a contract of 64 hours with 3 shifts of 12 and 3½ of 8. Rounding the sum by a
divisor rules that out. Edges that are nearly full are counted down from their maximum first, as
Marchand and Wolsey do. Without these cuts, a rota in hours needs hundreds of cases for its proof.
"""

from collections.abc import Iterator

import numpy as np

from hallmatch.allocations.model import MOST_CUTS, Cut
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.core.graph import Amounts
from hallmatch.core.highs.engine import Floats
from hallmatch.core.highs.scaled import Rows
from hallmatch.core.kernels.grouping import indices

_PARTS = np.array([1, 2, 4])
"""The divisors tried are the sizes in use, and their halves and quarters."""
_FULL_FROM = (1e-6, 0.5, 1 - 1e-6)
_LEAST_DEPTH = 0.02
"""How far a cut must lie from the relaxation's solution, as a Euclidean distance."""


class RoundingCuts:
    def __init__(self, formulation: Formulation) -> None:
        self._formulation, system, rows = formulation, formulation.system, formulation.system.rows
        self._counts = np.zeros_like(system.tops)
        self._shortfalls = dict(
            zip(formulation.needy.tolist(), formulation.shortfalls, strict=True)
        )
        is_vertex = rows.constraints.by_kind(lambda kind: not kind.rule)
        self._terms = indices((system.is_lumpy & is_vertex)[rows.rows])

    def violated(self, values: Floats) -> Iterator[tuple[Cut, Rows]]:
        """The deepest cut of each bound of each vertex that has a fractional edge, and its row."""
        rows, terms = self._formulation.system.rows, self._terms
        used = values[rows.edges[terms]]
        for vertex in np.unique(rows.rows[terms[abs(used - np.rint(used)) > 1e-6]]).tolist():
            for of_minimum in (False, True) if vertex in self._shortfalls else (False,):
                has_room = self._counts[vertex] < MOST_CUTS
                found = has_room and self._deepest(vertex, of_minimum, values)
                if found:
                    self._counts[vertex] += 1
                    yield found

    def _deepest(self, vertex: int, of_minimum: bool, values: Floats) -> tuple[Cut, Rows] | None:
        system = self._formulation.system
        terms = system.terms_by_constraint.of(vertex)
        edges, sizes = system.rows.edges[terms], system.rows.coefficients[terms]
        used, upper, scale = values[edges], system.upper[edges], system.request.scale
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
            deepest = depths.argmax()
            if depths[deepest] > most_depth:
                most_depth = depths[deepest]
                best = is_full, divisors[deepest, 0], coefficients[deepest], maximums[deepest]
        if best is None:
            return None
        is_full, divisor, coefficients, maximum = best
        partners = system.request.edges[int(vertex < system.left_count)][edges[is_full]]
        columns, factors = edges[coefficients != 0], coefficients[coefficients != 0] / scale
        if of_minimum:
            columns, factors = np.append(columns, self._shortfalls[vertex]), np.append(factors, -1)
        cut = Cut(system.rows.constraints[vertex], of_minimum, int(divisor), partners)
        return cut, Rows.single(maximum / scale, columns, factors)


def _rounded(
    sizes: Amounts, bound: int, divisors: Amounts, full_at: Amounts
) -> tuple[Amounts, Amounts]:
    """For each divisor, the coefficients and the maximum. `full_at` is 0 for the other edges."""
    signs, room = np.where(full_at > 0, -1, 1), bound - sizes @ full_at
    rest = room % divisors
    wholes, parts = np.divmod(signs * sizes, divisors)
    coefficients = signs * ((divisors - rest) * wholes + np.maximum(parts - rest, 0))
    return coefficients, ((divisors - rest) * (room // divisors))[:, 0] + coefficients @ full_at
