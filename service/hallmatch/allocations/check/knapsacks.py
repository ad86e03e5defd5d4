"""What whole amounts imply for a vertex whose load adds up different sizes: cuts and patterns."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.model import MOST_CUTS, MOST_PATTERNS, ConstraintList, Cut
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import Amounts, Ints, Ranges, Weights


class Inequality(NamedTuple):
    """Σ coefficient × amount ≤ maximum, plus the vertex's shortfall if it is of a minimum."""

    vertex: int
    edges: Ints
    coefficients: Weights
    maximum: int


class Cuts:
    """Mixed-integer rounding: an inequality that a vertex's bound implies for whole amounts.

    Write the bound as Σ a × y ≤ b + s. Here y is an edge's amount, or for an edge that is listed as
    full, what it lacks to the most that it can carry. For a maximum s is 0. For a minimum it is the
    shortfall, and the sizes and the bound are negated. For a divisor d, let r = b mod d and

        F(a)  =  (d - r) × ⌊a ÷ d⌋  +  max(a mod d - r, 0).

    F rises with a slope from 0 to 1, and F(a) + F(a') ≤ F(a + a'). Since every y is whole and not
    negative, Σ F(a) × y ≤ F(b) + s.
    """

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

    def _rounded(self, cut: Cut, vertex: int) -> Inequality:
        constraints, d = self._constraints, cut.divisor
        edges, sizes = constraints.edges.of(vertex), constraints.sizes.of(vertex).astype(object)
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


class Patterns(NamedTuple):
    """Each way to fill a vertex's load, as a count of its partners of each size."""

    vertex: int
    edges: list[Ints]
    """For each size."""
    counts: Amounts
    """2-D, with a column for each size."""
    loads: Weights

    def least(
        self, of_load: Weights, slopes: Weights, losses: list[tuple[int, Amounts]], ranges: Ranges
    ) -> int | None:
        """The least that the load and the edges cost together, or None if no pattern fits.

        `of_load` has the load's cost for each pattern. An edge costs its slope for each unit, and
        for each of `losses` a factor for each unit that it lacks. That is convex, so the cheapest n
        units of a size are the n cheapest steps up from the edges' lower bounds.
        """
        costs, fits = of_load, np.ones(len(of_load), np.bool_)
        for edges, counts in zip(self.edges, self.counts.T, strict=True):
            amounts = ranges.low[edges, None] + np.arange(counts.max() + 1)
            values = slopes[edges, None] * amounts
            for factor, wanted in losses:
                values += factor * np.maximum(wanted[edges, None] - amounts, 0).astype(object)
            steps = np.sort(np.diff(values)[amounts[:, 1:] <= ranges.high[edges, None]])
            more = counts - ranges.low[edges].sum()
            fits &= (more >= 0) & (more <= len(steps))
            costs = costs + np.cumsum([values[:, 0].sum(), *steps], dtype=object)[more * fits]
        return min(costs[fits], default=None)


def few_patterns(
    constraints: Constraints, mixed: Ints, edge_tops: Amounts, load_tops: Amounts
) -> Iterator[Patterns]:
    """Of the `mixed` vertices that have few, on one side that is evened. So none share an edge."""
    goals = constraints.request.goals
    if constraints.optional.any() or not {"even-left", "even-right"} & set(goals):
        return
    is_on_side = (mixed < constraints.left_count) == ("even-left" in goals)
    for vertex in mixed[is_on_side & (mixed < constraints.vertex_count)].tolist():
        edges, of_edges = constraints.edges.of(vertex), constraints.sizes.of(vertex)
        sizes = np.unique(of_edges[(of_edges > 0) & (edge_tops[edges] > 0)]).tolist()
        if not 0 < len(sizes) < MOST_PATTERNS:  # Each of them alone is a pattern.
            continue
        by_size, top = [edges[of_edges == size] for size in sizes], int(load_tops[vertex])
        ways: list[tuple[tuple[int, ...], int]] = [((), 0)]
        for size, alike in zip(sizes, by_size, strict=True):
            most = int(edge_tops[alike].sum())
            longer = (
                ((*counts, n), load + n * size)
                for counts, load in ways
                for n in range(min(most, (top - load) // size) + 1)
            )
            ways = list(islice(longer, MOST_PATTERNS + 1))
        if len(ways) <= MOST_PATTERNS:
            counts, loads = zip(*ways, strict=True)
            yield Patterns(vertex, by_size, np.array(counts), np.array(loads, object))
