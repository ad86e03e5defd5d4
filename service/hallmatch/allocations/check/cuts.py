"""Mixed-integer rounding: an inequality that a vertex's bound implies for whole amounts.

Write the bound as Σ a × y ≤ b + s. Here y is an edge's amount, or for an edge that is listed as
full, what it lacks to the most that it can carry. For a maximum s is 0. For a minimum it is the
shortfall, and the sizes and the bound are negated. For a divisor d, let r = b mod d and

    F(a)  =  (d - r) × ⌊a ÷ d⌋  +  max(a mod d - r, 0).

F rises with a slope from 0 to 1, and F(a) + F(a') ≤ F(a + a'). Since every y is whole and not
negative, Σ F(a) × y ≤ F(b) + s.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.model import MOST_CUTS, ConstraintList, Cut
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import Amounts, Ints, Weights


class Inequality(NamedTuple):
    """Σ coefficient × amount ≤ maximum, plus the vertex's shortfall if it is of a minimum."""

    vertex: int
    edges: Ints
    coefficients: Weights
    maximum: int


class Cuts:
    def __init__(self, constraints: Constraints, edge_tops: Amounts, load_tops: Amounts) -> None:
        self._constraints, self._edge_tops, self._load_tops = constraints, edge_tops, load_tops
        self._known: dict[tuple[int, bool, int, bytes], Inequality] = {}

    def inequalities(self, cuts: Sequence[Cut]) -> Iterator[Inequality]:
        if not cuts:
            return
        vertices = self._constraints.numbers(ConstraintList.of([cut.vertex for cut in cuts]))
        if np.bincount(vertices).max() > MOST_CUTS:
            raise ProofError("cuts", f"A vertex has at most {MOST_CUTS} cuts at one leaf.")
        if any(cut.price < 0 or cut.divisor < 1 for cut in cuts):
            raise ProofError("cuts", "A cut's divisor is above 0, and its price is not negative.")
        for cut, vertex in zip(cuts, vertices.tolist(), strict=True):
            key = vertex, cut.of_minimum, cut.divisor, cut.full.tobytes()
            if key not in self._known:
                self._known[key] = self._rounded(cut, vertex)
            yield self._known[key]

    @cached_property
    def _terms(self) -> list[Any]:
        """Holders, edges and coefficients, sorted by holder."""
        terms = self._constraints.terms()
        order = terms[0].argsort()
        return [column[order] for column in terms]

    def _rounded(self, cut: Cut, vertex: int) -> Inequality:
        constraints, d = self._constraints, cut.divisor
        own = slice(*self._terms[0].searchsorted([vertex, vertex + 1]))
        edges, sizes = self._terms[1][own], self._terms[2][own].astype(object)
        partners = constraints.request.edges[int(vertex < constraints.left_count)][edges]
        is_full, bound = np.isin(partners, cut.full), int(self._load_tops[vertex])
        if cut.of_minimum:
            sizes, bound = -sizes, -int(constraints.minimums[vertex])
        a, tops = np.where(is_full, -sizes, sizes), self._edge_tops[edges] * is_full
        b = bound + int((a * tops).sum())
        r = b % d
        f = (d - r) * (a // d) + np.maximum(a % d - r, 0)
        maximum = (d - r) * (b // d) - int((f * tops).sum())
        return Inequality(vertex, edges, np.where(is_full, -f, f), maximum)
