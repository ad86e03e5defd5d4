"""The linear relaxation of a system, with columns for all that the goals count.

Besides each edge's amount there are columns for whether an optional vertex is open, for each
shortfall, for what each edge loses against `previous`, for each excess over a soft rule, and for an
even goal each load and its square. The program is in the caller's units, whatever the scale.

A square lies above the secants between neighboring loads. The first secants are not rows but
segments: columns that add up to the load, each dearer than the last. One pivot can pass many of
those, which makes a large rota three times as fast. Further secants become rows as they are needed.

Secants let a contract of 30 hours be filled by any mix of shifts, where only 4 × 7.5 or 3 × 10 will
do. So a small load in sizes is a mixture of *patterns*: counts of its partners of each size.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from hallmatch.allocations.goals import Excesses, Losses, Squares, cost_of, stages
from hallmatch.allocations.model import LEFT, MOST_PATTERNS, RIGHT, SIDES, Kind
from hallmatch.allocations.solve.integer.system import System
from hallmatch.core.graph import NO_VERTICES, NONE, Amounts, Flags, Ints, Weights
from hallmatch.core.highs.engine import Floats, Program, by_column
from hallmatch.core.highs.scaled import Rows
from hallmatch.core.kernels.grouping import indices

_SEGMENTS_IN_ALL, _SEGMENTS_EACH = 40_000, (48, 400)
"""The most for all squares together, within these limits for each."""
_Term: TypeAlias = tuple[ArrayLike, ArrayLike]
"""For each of some rows, a column and its coefficient."""


class Formulation:
    """Each of `amounts`, `opens`, `shortfalls`, `losses`, `loads` and `squares` lists columns."""

    def __init__(
        self, system: System, near: Amounts | None = None, is_squared: Flags | None = None
    ) -> None:
        """With `near`, `drops` has what an edge lacks to that amount, where it is no bound.

        With `is_squared`, only those of `squares` are tied to their loads.
        """
        self.system, self.near, request, rows = system, near, system.request, system.rows
        self._columns: list[Sequence[Weights]] = []
        self._rows: list[Sequence[Weights]] = []
        self._entries: list[Sequence[Weights]] = []
        self._lacks: list[tuple[Ints, Ints, Amounts]] = []
        self._column_count = self._row_count = 0

        self.amounts = self._add_columns(system.upper, lower=request.pinned)
        """The first columns, so an edge's number is also its column's."""
        self.optional = indices(system.is_optional)
        self.opens = self._add_columns(np.ones(len(self.optional)))
        self.needy = indices((rows.minimums > 0) & ~system.is_optional)
        self.shortfalls = self._add_columns(rows.minimums[self.needy], unit=request.scale)
        self._add_bounds()

        self.costs = [cost_of(stage, request, rows.constraints) for stage in stages(request)]
        """Of each stage."""
        self.losses = self.drops = self.above = self.below = self._soft = NO_VERTICES
        self._limits, squared = np.zeros(0, np.int64), [NO_VERTICES]
        for cost in self.costs:
            if isinstance(cost, Losses):
                self.losses = self._add_lacks(cost.wanted)
            elif isinstance(cost, Excesses):
                self._add_excesses(cost.numbers, cost.limits)
            elif isinstance(cost, Squares):
                squared.append(cost.numbers)
        if near is not None:
            self.drops = self._add_lacks(near * (near < system.upper))
        self.even: Ints = np.unique(np.concatenate(squared))
        """The constraints whose loads are squared, one for each of `loads` and `squares`."""
        self._add_squares(np.ones(len(self.even), np.bool_) if is_squared is None else is_squared)

        self.is_integer = np.arange(self._column_count) < len(self.amounts) + len(self.opens)
        lower, upper, self.units = map(np.concatenate, zip(*self._columns, strict=True))
        least, most, self.priced = map(np.concatenate, zip(*self._rows, strict=True))
        """For each row, the constraint whose load it holds, or NONE."""
        bounds = lower.astype(float), upper, least.astype(float), most.astype(float)
        entries = map(np.concatenate, zip(*self._entries, strict=True))
        self.program = Program(np.zeros(len(lower)), *bounds, *by_column(len(lower), *entries))
        """Without costs."""
        self._entries.clear()

    def _add_bounds(self) -> None:
        system, rows, scale = self.system, self.system.rows, self.system.request.scale
        opens, shortfalls = np.full((2, len(rows.constraints) + 1), NONE)
        opens[self.optional], shortfalls[self.needy] = self.opens, self.shortfalls
        minimums, tops = rows.minimums / scale, system.tops / scale
        binds = system.is_tie | (system.reach > rows.maximums)

        # With its shortfall, a load is at least its minimum. One row can hold the maximum too.
        is_plain = (rows.minimums > 0) & (system.switches == NONE)
        is_merged = is_plain & (rows.minimums <= system.tops)
        at = indices(is_plain)
        self._add_load_rows(
            at, minimums[at], np.where(binds & is_merged, tops, np.inf)[at], (shortfalls[at], 1)
        )
        at = indices(binds & ~is_merged & ~system.is_optional)
        self._add_load_rows(at, np.where(system.is_tie, 0, -np.inf)[at], tops[at])

        at = self.needy[system.switches[self.needy] != NONE]
        switched = opens[system.switches[at]], -minimums[at]
        self._add_load_rows(at, np.zeros(len(at)), np.inf, (shortfalls[at], 1), switched)
        at, zeros = self.optional, np.zeros(len(self.optional))
        self._add_load_rows(at, zeros, np.inf, (self.opens, -minimums[at]))
        self._add_load_rows(at, -np.inf, zeros, (self.opens, -tops[at]))

        # Without "amount ≤ open", a vertex could open by a fraction and the bound would be weak.
        lefts, rights = system.ends()
        ends = np.where(system.is_optional[rights], rights, lefts)
        edges = indices(system.is_optional[ends])
        links = (edges, 1), (opens[ends[edges]], -system.upper[edges])
        self._add_rows(-np.inf, np.zeros(len(edges)), *links)

    def _add_lacks(self, wanted: Amounts) -> Ints:
        """Returns a column for each edge with a wanted amount, which has what it lacks to that."""
        edges = indices(wanted > 0)
        columns = self._add_columns(wanted[edges])
        self._add_rows(wanted[edges], np.inf, (edges, 1), (columns, 1))
        self._lacks.append((columns, edges, wanted[edges]))
        return columns

    def _add_excesses(self, soft: Ints, limits: Amounts) -> None:
        """For each soft constraint: a column in `above` its limit, and one in `below` 0."""
        system, scale = self.system, self.system.request.scale
        self._soft, self._limits = soft, limits
        self.above = self._add_columns(np.maximum(system.tops[soft] - limits, 0), unit=scale)
        self.below = self._add_columns(-system.bottoms[soft], unit=scale)
        lower = np.where(system.bottoms[soft] < 0, 0, -np.inf)
        self._add_load_rows(soft, lower, limits / scale, (self.above, -1), (self.below, 1))

    def _add_squares(self, is_squared: Flags) -> None:
        system, scale = self.system, self.system.request.scale
        tops, zeros = system.tops[self.even].astype(float), np.zeros(len(self.even))
        self.loads = self._add_columns(tops, unit=scale)
        self.squares = self._add_columns(tops**2, unit=scale**2)
        self._add_load_rows(self.even, 0, zeros, (self.loads, -1))
        floors = self._add_rows(zeros, np.inf, (self.squares, 1))
        first = self._column_count
        self.has_patterns = is_squared & _may_have_patterns(system)[self.even]
        for place in indices(self.has_patterns):
            self.has_patterns[place] = self._add_patterns(self.even[place], floors[place])
        self.patterns = np.arange(first, self._column_count, dtype=np.int32)
        self._add_segments(indices(is_squared & ~self.has_patterns), floors)

    def _add_segments(self, places: Ints, floors: Ints) -> None:
        """For some squares. `floors` has the rows that hold the squares up."""
        steps = self.system.steps[self.even[places]]
        tops = self.system.tops[self.even[places]] // steps
        counts = np.minimum(tops, np.clip(_SEGMENTS_IN_ALL // max(len(places), 1), *_SEGMENTS_EACH))
        self._lacking_secants = places[counts < tops]
        owners, widths, slopes = _envelopes(tops, counts)
        lengths = steps[owners] / self.system.request.scale
        segments = self._add_columns(widths * lengths)
        sums = self._add_rows(0, np.zeros(len(places)), (self.loads[places], 1))
        self._entries.append(np.broadcast_arrays(sums[owners], segments, -1))
        self._entries.append((floors[places][owners], segments, -slopes * lengths))

    def _add_patterns(self, vertex: int, floor: int) -> bool:
        """Make a vertex's counts and its square a mixture of its patterns, unless they are many."""
        system, terms = self.system, self.system.terms_by_constraint.of(vertex)
        terms = terms[system.rows.coefficients[terms] > 0]
        edges, top = system.rows.edges[terms], system.tops[vertex]
        sizes, kinds = np.unique(system.rows.coefficients[terms], return_inverse=True)
        patterns = np.zeros((1, len(sizes)), np.int64)
        for kind, size in enumerate(sizes):
            most = min(system.upper[edges[kinds == kind]].sum(), top // size, MOST_PATTERNS)
            patterns = patterns.repeat(most + 1, axis=0)
            patterns[:, kind] = np.arange(len(patterns)) % (most + 1)
            patterns = patterns[patterns @ sizes <= top]
            if len(patterns) > MOST_PATTERNS:
                return False
        parts = self._add_columns(np.ones(len(patterns)))
        *counts, whole = self._add_rows(0, np.append(0 * sizes, 1))
        which, used = patterns.nonzero()
        loads = patterns @ sizes / system.request.scale
        self._entries += [
            np.broadcast_arrays(np.take(counts, kinds), edges, 1),
            (np.take(counts, used), parts[which], -patterns[which, used]),
            np.broadcast_arrays(whole, parts, 1),
            np.broadcast_arrays(floor, parts, -(loads**2)),
        ]
        return True

    def _add_columns(self, upper: Weights, lower: ArrayLike = 0, unit: int = 1) -> Ints:
        """`upper` counts steps of 1 / `unit`."""
        self._columns.append(np.broadcast_arrays(lower, upper / unit, unit))
        self._column_count += len(upper)
        return np.arange(self._column_count - len(upper), self._column_count, dtype=np.int32)

    def _add_rows(
        self, lower: ArrayLike, upper: ArrayLike, *terms: _Term, priced: ArrayLike = NONE
    ) -> Ints:
        self._rows.append(np.broadcast_arrays(lower, upper, priced))
        rows = np.arange(len(self._rows[-1][0]), dtype=np.int32) + self._row_count
        self._entries += [np.broadcast_arrays(rows, *term) for term in terms]
        self._row_count += len(rows)
        return rows

    def _add_load_rows(
        self, constraints: Ints, lower: ArrayLike, upper: ArrayLike, *terms: _Term
    ) -> None:
        """Rows that hold the loads of some constraints, and `terms` besides."""
        if not len(constraints):
            return
        rows, row_of = self.system.rows, np.full(len(self.system.rows.constraints), NONE)
        row_of[constraints] = self._add_rows(lower, upper, *terms, priced=constraints)
        at = indices(row_of[rows.rows] != NONE)
        coefficients = rows.coefficients[at] / self.system.request.scale
        self._entries.append((row_of[rows.rows[at]], rows.edges[at], coefficients))

    def exact_columns(self, amounts: Amounts) -> Weights:
        """An allocation's columns as Python's integers that count `units`, up to the squares."""
        values, loads = np.zeros(len(self.units), object), self.system.loads(amounts)
        values[self.amounts], values[self.opens] = amounts, np.sign(loads[self.optional])
        values[self.shortfalls] = self.system.shortfalls(loads)[self.needy]
        for columns, edges, wanted in self._lacks:
            values[columns] = np.maximum(wanted - amounts[edges], 0)
        values[self.above] = np.maximum(loads[self._soft] - self._limits, 0)
        values[self.below] = np.maximum(-loads[self._soft], 0)
        values[self.loads] = loads[self.even]
        values[self.squares] = values[self.loads] ** 2
        return values

    def rounded(self, values: Floats) -> Amounts:
        return np.rint(values[self.amounts]).astype(np.int64)

    def violated_secants(self, values: Floats, is_counted: Flags) -> Rows:
        """Of the squares that count. Between loads a and b: (a + b) × load - square ≤ ab."""
        which = self._lacking_secants[is_counted[self._lacking_secants]]
        loads, squares = self.loads[which], self.squares[which]
        steps = self.system.steps[self.even[which]] / self.system.request.scale
        places = np.floor(values[loads] / steps)
        low, high = places * steps, (places + 1) * steps
        least = (low + high) * values[loads] - low * high
        at = indices(values[squares] < least * (1 - 1e-12) - 1e-6)
        columns = np.column_stack([loads, squares])[at].ravel()
        factors = np.column_stack([low + high, -np.ones(len(low))])[at].ravel()
        return Rows((low * high)[at], np.arange(0, len(columns), 2), columns, factors)


def _envelopes(tops: Amounts, counts: Amounts) -> tuple[Amounts, Floats, Floats]:
    """Returns each segment's square, width and slope, for so many evenly spread secants of each.

    Loads are whole. The secant from a to a + 1 meets the one from b to b + 1 at (a + b + 1) / 2.
    """
    owners = np.arange(len(tops)).repeat(counts)
    ranks = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
    spacing = tops[owners] / counts[owners]
    before, own, after = (np.floor((ranks + shift) * spacing) for shift in (-1, 0, 1))
    starts = np.where(ranks > 0, (before + own + 1) / 2, 0)
    # The last goes on past the top, so that no rounding can cut that off.
    ends = np.where(ranks + 1 < counts[owners], (own + after + 1) / 2, 2.0 * tops[owners])
    return owners, ends - starts, 2 * own + 1


def _may_have_patterns(system: System) -> Flags:
    """For each constraint. The checker looks at the patterns of the same vertices."""
    request, constraints = system.request, system.rows.constraints
    side = LEFT if "even-left" in request.goals else RIGHT
    is_wanted = f"even-{SIDES[side]}" in request.goals and not system.is_optional.any()
    flags: Flags = system.is_lumpy & constraints.by_kind(Kind(side).__eq__) & is_wanted
    return flags
