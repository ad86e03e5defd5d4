"""The linear relaxation of a system, with columns for all that the goals count.

Besides each edge's amount there are columns for whether an optional vertex is open, for each
shortfall, for what each edge loses against `previous`, for each excess over a soft rule, and for an
even goal each load and its square. A square lies above the secants between neighboring loads. Where
those are too many, they are added as they are needed.
The program is in the caller's units, whatever the request's scale.
"""

from typing import Any

import numpy as np

from hallmatch.allocations.goals import Excesses, Losses, Squares, cost_of, stages
from hallmatch.allocations.solve.integer.system import System
from hallmatch.core.graph import NO_VERTICES, NONE, Amounts, Ints, Weights
from hallmatch.core.highs.engine import Floats, Program
from hallmatch.core.kernels.grouping import indices

_FIRST_SECANTS = 48
"""For each square. A count of shifts or hours seldom needs more."""


class Formulation:
    """Each of `amounts`, `opens`, `shortfalls`, `losses`, `loads` and `squares` lists columns."""

    def __init__(self, system: System, near: Amounts | None = None) -> None:
        """With `near`, `drops` has what an edge lacks to that amount, where it is no bound."""
        self.system, request, rows = system, system.request, system.rows
        self._columns: list[tuple[Any, ...]] = []
        self._rows: list[tuple[Any, ...]] = []
        self._entries: list[tuple[Any, ...]] = []
        self._column_count = self._row_count = 0
        scale, count = request.scale, request.edge_count

        self.amounts = self._add_columns(request.pinned, system.upper)
        """The first columns, so an edge's number is also its column's."""
        self.optional = indices(system.is_optional)
        self.opens = self._add_columns(0, np.ones(len(self.optional)))
        self.needy = indices((rows.minimums > 0) & ~system.is_optional)
        self.shortfalls = self._add_columns(0, rows.minimums[self.needy] / scale, unit=scale)
        self._add_bounds()

        previous, squared = np.zeros(count, np.int64), [NO_VERTICES]
        self._soft, self._limits = NO_VERTICES, np.zeros(0, np.int64)
        for stage in stages(request):
            cost = cost_of(stage, request, rows.constraints)
            if isinstance(cost, Losses):
                previous = cost.wanted
            elif isinstance(cost, Squares):
                squared.append(cost.numbers)
            elif isinstance(cost, Excesses):
                self._soft, self._limits = cost.numbers, cost.limits
        self._add_excesses()
        self.kept = indices(previous > 0)
        self._previous = previous[self.kept]
        self.losses = self._add_columns(0, self._previous)
        self._add_rows(self._previous, np.inf, (self.amounts[self.kept], 1), (self.losses, 1))

        near = np.zeros(count, np.int64) if near is None else near
        self._partly_used = indices((near > 0) & (near < system.upper))
        self._near = near[self._partly_used]
        self.drops = self._add_columns(0, self._near)
        self._add_rows(self._near, np.inf, (self.amounts[self._partly_used], 1), (self.drops, 1))

        self.even: Ints = np.unique(np.concatenate(squared))
        """The constraints whose loads are squared, one for each of `loads` and `squares`."""
        tops = system.tops[self.even] / scale
        self.loads = self._add_columns(0, tops, unit=scale)
        self.squares = self._add_columns(0, tops**2, unit=scale**2)
        self._add_load_rows(self.even, 0, np.zeros(len(tops)), (self.loads, -1))
        self.units: Amounts = np.concatenate([units for _, _, units in self._columns])
        self.priced: Ints = np.concatenate([priced for _, _, priced in self._rows])
        """For each row, the constraint whose load it holds, or NONE."""
        self.is_integer = np.zeros(self._column_count, np.bool_)
        self.is_integer[self.amounts] = self.is_integer[self.opens] = True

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
        links = (self.amounts[edges], 1), (opens[ends[edges]], -system.upper[edges])
        self._add_rows(-np.inf, np.zeros(len(edges)), *links)

    def _add_excesses(self) -> None:
        """For each soft constraint: a column in `above` its limit, and one in `below` 0."""
        system, soft, scale = self.system, self._soft, self.system.request.scale
        most_above = np.maximum(system.tops[soft] - self._limits, 0)
        self.above = self._add_columns(0, most_above / scale, unit=scale)
        self.below = self._add_columns(0, -system.bottoms[soft] / scale, unit=scale)
        lower = np.where(system.bottoms[soft] < 0, 0, -np.inf)
        self._add_load_rows(soft, lower, self._limits / scale, (self.above, -1), (self.below, 1))

    def _add_columns(self, lower: Any, upper: Any, unit: int = 1) -> Ints:
        count = len(upper)
        self._columns.append((np.broadcast_to(lower, count), upper, np.full(count, unit)))
        self._column_count += count
        return np.arange(self._column_count - count, self._column_count, dtype=np.int32)

    def _add_rows(
        self, lower: Any, upper: Any, *terms: tuple[Any, Any], priced: Any = NONE
    ) -> Ints:
        """Each of `terms` is a column and a coefficient for every row."""
        lower, upper, priced = np.broadcast_arrays(lower, upper, priced)
        rows = np.arange(self._row_count, self._row_count + len(lower), dtype=np.int32)
        self._rows.append((lower, upper, priced))
        self._entries += [np.broadcast_arrays(rows, *term) for term in terms]
        self._row_count += len(rows)
        return rows

    def _add_load_rows(
        self, constraints: Ints, lower: Any, upper: Any, *terms: tuple[Any, Any]
    ) -> None:
        """Rows that hold the loads of some constraints, and `terms` besides."""
        rows, row_of = self.system.rows, np.full(len(self.system.rows.constraints), NONE)
        row_of[constraints] = self._add_rows(lower, upper, *terms, priced=constraints)
        at = indices(row_of[rows.rows] != NONE)
        coefficients = rows.coefficients[at] / self.system.request.scale
        self._entries.append((row_of[rows.rows[at]], self.amounts[rows.edges[at]], coefficients))

    def program(self) -> Program:
        """Without costs or secants."""
        lower, upper, _ = (
            np.concatenate(part).astype(float) for part in zip(*self._columns, strict=True)
        )
        row_lower, row_upper, _ = (
            np.concatenate(part).astype(float) for part in zip(*self._rows, strict=True)
        )
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        order = columns.argsort(kind="stable")
        starts = np.append(0, np.bincount(columns, minlength=len(lower)).cumsum())
        return Program(
            0 * lower,
            lower,
            upper,
            row_lower,
            row_upper,
            starts,
            rows[order],
            values[order].astype(float),
        )

    def exact_columns(self, amounts: Amounts) -> Weights:
        """Every column's value for an allocation, as Python's integers that count `units`."""
        values, loads = np.zeros(len(self.units), object), self.system.loads(amounts)
        values[self.amounts], values[self.opens] = amounts, (loads[self.optional] > 0) * 1
        values[self.shortfalls] = self.system.shortfalls(loads)[self.needy]
        values[self.losses] = np.maximum(self._previous - amounts[self.kept], 0)
        values[self.drops] = np.maximum(self._near - amounts[self._partly_used], 0)
        values[self.above] = np.maximum(loads[self._soft] - self._limits, 0)
        values[self.below] = np.maximum(-loads[self._soft], 0)
        values[self.loads] = loads[self.even]
        values[self.squares] = values[self.loads] ** 2
        return values

    def first_secants(self) -> tuple[Any, ...]:
        counts = self.system.tops[self.even] // self.system.steps[self.even]
        listed = np.minimum(counts, _FIRST_SECANTS)
        which = np.arange(len(counts)).repeat(listed)
        places = np.arange(len(which)) - (listed.cumsum() - listed)[which]
        return self._secants(which, np.floor(places * (counts[which] / listed[which])))

    def violated_secants(self, values: Floats) -> tuple[Any, ...] | None:
        steps = self.system.steps[self.even] / self.system.request.scale
        loads, places = values[self.loads], np.floor(values[self.loads] / steps)
        wanted = (2 * places + 1) * steps * loads - places * (places + 1) * steps**2
        which = indices(values[self.squares] < wanted * (1 - 1e-12) - 1e-6)
        return self._secants(which, places[which]) if len(which) else None

    def _secants(self, which: Any, places: Floats) -> tuple[Any, ...]:
        """Through the loads a = place × step and b = a + step: (a + b) × load - square ≤ ab."""
        steps = self.system.steps[self.even[which]] / self.system.request.scale
        low, high = places * steps, (places + 1) * steps
        columns = np.column_stack([self.loads[which], self.squares[which]]).ravel()
        values = np.column_stack([low + high, np.full(len(low), -1.0)]).ravel()
        return low * high, np.arange(0, len(columns), 2), columns, values
