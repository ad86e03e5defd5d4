"""Programs in units that suit HiGHS, whose tolerances are absolute: about 10⁻⁷.

A column, a row or the costs get another unit only if they are large. It is a power of two, so that
nothing is rounded. Callers see their own units throughout.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, Self

import numpy as np

from hallmatch.core.highs import engine
from hallmatch.core.highs.engine import Floats, Indices, Program, Solution
from hallmatch.core.limits import Deadline

MOST_ON_TRIAL = 100
"""Nonzeros. HiGHS solves such a program in milliseconds, so it needs no slot of a service."""
_LARGE, _COMFORTABLE = 2.0**20, 2.0**10
_ROUNDING = 2.0**-50
"""Of the sizes of a sum's terms: what rounding can have done to them, and to the sum."""


class Units(NamedTuple):
    """What 1 in HiGHS's program is in the caller's."""

    columns: Floats
    rows: Floats
    cost: float

    def restored(self, solution: Solution) -> Solution:
        values, duals = solution.values, solution.duals
        return solution._replace(
            values=None if values is None else values * self.columns,
            duals=None if duals is None else duals * self.cost / self.rows,
        )


def scaled(program: Program) -> tuple[Program, Units]:
    """Returns the same program in other units, and those units. Integer columns keep theirs."""
    reach, columns = _reach(program), program.columns
    of_columns = _units_for(reach)
    if program.is_integer is not None:
        of_columns[program.is_integer] = 1
    of_rows = _row_units(len(program.row_lower), program.rows, program.values * reach[columns])
    of_cost = _cost_unit(program.costs * of_columns)
    guess = program.first_guess
    return program._replace(
        costs=program.costs * of_columns / of_cost,
        lower=program.lower / of_columns,
        upper=program.upper / of_columns,
        row_lower=program.row_lower / of_rows,
        row_upper=program.row_upper / of_rows,
        values=program.values * of_columns[columns] / of_rows[program.rows],
        first_guess=guess and (guess[0], guess[1] / of_columns[guess[0]]),
        gap=program.gap / of_cost,
    ), Units(of_columns, of_rows, of_cost)


def _reach(program: Program) -> Floats:
    """The size of each column's values, taken as 1 if it has no bound."""
    return np.nan_to_num(np.maximum(abs(program.lower), abs(program.upper)), posinf=1.0).clip(1)


def _units_for(sizes: Floats) -> Floats:
    return np.where(sizes > _LARGE, np.ldexp(1.0, np.frexp(sizes / _COMFORTABLE)[1]), 1.0)


def _row_units(count: int, rows: Indices, terms: Floats) -> Floats:
    largest = np.zeros(count)
    np.maximum.at(largest, rows, abs(terms))
    return _units_for(largest)


def _cost_unit(costs: Floats) -> float:
    return float(_units_for(abs(costs)).max(initial=1.0))


class Rows(NamedTuple):
    """Row r has values[i] in columns[i], for i from starts[r] on. It is at most upper[r]."""

    upper: Floats
    starts: Indices
    columns: Indices
    values: Floats

    @classmethod
    def single(cls, upper: float, columns: Indices, values: Floats) -> Self:
        return cls(np.array([upper]), np.zeros(1, np.int32), columns, values)


class WarmProgram:
    """A linear program that is changed and solved repeatedly, each time from its last basis."""

    def __init__(self, program: Program, deadline: Deadline) -> None:
        if len(program.rows) > MOST_ON_TRIAL:
            deadline.stop_if_on_trial()
        self.deadline, self._thread = deadline, ThreadPoolExecutor(1)
        seen, self._units = scaled(program)
        self._highs, self._reach = engine.loaded(seen), _reach(program)
        self._highs.setOptionValue("presolve", "off")  # It saves no time, and loses the rays.
        size = len(program.costs) + len(program.row_lower)
        most_pivots = min(100 * size + 10_000, 2**31 - 1)  # Beyond that it is cycling, and fails.
        self._highs.setOptionValue("simplex_iteration_limit", most_pivots)
        self.costs, self.lower, self.upper = program.costs, program.lower, program.upper
        self._row_lower, self._row_upper = program.row_lower, program.row_upper.copy()
        self._rows, self._columns, self._values = program.rows, program.columns, program.values

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.shutdown()

    @property
    def row_count(self) -> int:
        return len(self._row_upper)

    @property
    def nonzeros(self) -> int:
        return len(self._values)

    def solve(self) -> Solution:
        """Raises TimeLimitError when time is up.

        An infeasible program's duals are a ray that shows it, if HiGHS has one.
        """
        self.deadline.check()
        found = engine.run_loaded(self._highs, self._thread, self.deadline.check, False)
        self._highs.setOptionValue("simplex_strategy", 0)  # Primal, if only the costs change.
        if found.status == "failed":  # The old basis may be to blame.
            self._highs.clearSolver()
            found = engine.run_loaded(self._highs, self._thread, self.deadline.check, False)
        if found.status == "infeasible":
            find_ray = self._highs.getDualRay  # type: ignore[attr-defined]
            _, has_ray, ray = self._thread.submit(find_ray).result()
            found = found._replace(duals=np.array(ray) if has_ray else None)
        return self._units.restored(found)

    def dual_bound(self, costs: Floats, duals: Floats) -> tuple[float, Floats]:
        """Returns a lower bound on costs · x from any duals, and the reduced costs.

        It holds whatever HiGHS's tolerances let pass (Neumaier and Shcherbina's safe bound).
        """
        sides = np.where(duals > 0, self._row_lower, self._row_upper)
        duals, sides = (np.where(np.isfinite(sides), part, 0) for part in (duals, sides))
        terms = self._values * duals[self._rows]
        reduced = costs - np.bincount(self._columns, terms, len(costs))
        errors = _ROUNDING * (abs(costs) + np.bincount(self._columns, abs(terms), len(costs)))
        least = np.minimum((reduced - errors) * self.lower, (reduced - errors) * self.upper)
        parts = np.append(duals * sides, least)
        return float(parts.sum() - _ROUNDING * abs(parts).sum()), reduced

    def set_costs(self, costs: Floats) -> None:
        self.costs, seen = costs, costs * self._units.columns
        self._units = self._units._replace(cost=_cost_unit(seen))
        everyone = np.arange(len(costs), dtype=np.int32)
        self._highs.changeColsCost(len(costs), everyone, seen / self._units.cost)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper)).astype(np.int32)
        self.lower, self.upper, units = lower.copy(), upper.copy(), self._units.columns[changed]
        if len(changed):
            ends = lower[changed] / units, upper[changed] / units
            self._highs.changeColsBounds(len(changed), changed, *ends)

    def add_rows(self, added: Rows, is_exact: bool = False) -> int:
        """Returns the number of the first. Exact ones have their upper bound as the lower too."""
        upper, starts, columns, values = added
        first, count = self.row_count, len(upper)
        lower = upper if is_exact else np.full(count, -np.inf)
        rows = np.arange(count).repeat(np.diff(starts, append=len(values)))
        units = _row_units(count, rows, values * self._reach[columns])
        seen = values * self._units.columns[columns] / units[rows]
        indices = starts.astype(np.int32), columns.astype(np.int32)
        self._highs.addRows(count, lower / units, upper / units, len(values), *indices, seen)
        self._units = self._units._replace(rows=np.append(self._units.rows, units))
        self._row_lower = np.append(self._row_lower, lower)
        self._row_upper = np.append(self._row_upper, upper)
        self._rows = np.append(self._rows, first + rows)
        self._columns = np.append(self._columns, columns)
        self._values = np.append(self._values, values)
        return first

    def set_row_upper(self, row: int, upper: float) -> None:
        self._row_upper[row] = upper
        self._highs.changeRowBounds(row, -np.inf, upper / self._units.rows[row])

    def program(self) -> Program:
        """As it stands."""
        bounds = self.lower, self.upper, self._row_lower, self._row_upper.copy()
        matrix = engine.by_column(len(self.costs), self._rows, self._columns, self._values)
        return Program(self.costs, *bounds, *matrix)
