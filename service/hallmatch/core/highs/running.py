"""Where and when HiGHS runs, so that a service can keep to its limits."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.deadline import Deadline
from hallmatch.core.highs import engine
from hallmatch.core.highs.child import run_in_child
from hallmatch.core.highs.engine import Floats, Program, Solution

_LARGEST_IN_PROCESS = 5000
"""Nonzeros. Above this, one step of the integer solver can take it seconds past its limit."""


def solve(program: Program, deadline: Deadline) -> Solution:
    """It returns when time is up, with whatever it has."""
    if deadline.remaining <= 0:
        return Solution("stopped")
    is_large = program.is_integer is not None and len(program.rows) > _LARGEST_IN_PROCESS
    if is_large and math.isfinite(deadline.remaining):
        return run_in_child(program, deadline)
    return engine.run(program, deadline.remaining, deadline.stop_if_abandoned)


class WarmProgram:
    """A linear program that is changed and solved repeatedly, each time from its last basis."""

    def __init__(self, program: Program, deadline: Deadline) -> None:
        self._highs: Any = engine.loaded(program)
        self.deadline, self._thread = deadline, ThreadPoolExecutor(1)
        self.lower, self.upper = program.lower.copy(), program.upper.copy()
        self.row_count = len(program.row_lower)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.shutdown()

    def solve(self) -> Solution:
        """Raises TimeLimitError when time is up, after which nothing else may be called.

        An infeasible program's duals are a ray that shows it, if HiGHS has one.
        """
        self.deadline.check()
        found = engine.run_loaded(self._highs, self._thread, self.deadline.check, False)
        if found.status != "infeasible":
            return found
        _, has_ray, ray = self._thread.submit(self._highs.getDualRay).result()
        return found._replace(duals=np.array(ray) if has_ray else None)

    def set_option(self, name: str, value: Any) -> None:
        self._highs.setOptionValue(name, value)

    def set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper)).astype(np.int32)
        self.lower, self.upper = lower.copy(), upper.copy()
        if len(changed):
            self._highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed])

    def add_rows(
        self, upper: Floats, starts: NDArray[Any], columns: NDArray[Any], values: Floats
    ) -> int:
        """Rows that have no lower bound. Returns the number of the first."""
        indices = starts.astype(np.int32), columns.astype(np.int32)
        self._highs.addRows(
            len(upper), np.full(len(upper), -np.inf), upper, len(values), *indices, values
        )
        self.row_count += len(upper)
        return self.row_count - len(upper)

    def set_row_upper(self, row: int, upper: float) -> None:
        self._highs.changeRowBounds(row, -np.inf, upper)

    def program(self) -> Program:
        """As it stands."""
        self._highs.ensureColwise()
        lp = self._highs.getLp()
        vectors = lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_
        matrix = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
        columns: Any = map(np.array, (*vectors, *matrix))
        return Program(*columns)
