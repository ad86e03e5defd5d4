"""One run of HiGHS. This file imports nothing of Hallmatch, so that it starts fast as a script."""

import math
import os
import pickle
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Literal, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

LOOK_EVERY = 0.05
"""Seconds between two looks at whether a run is still wanted."""
PROGRESS = 0.9
"""A gap counts as shrinking when it falls below this share of what it was."""

Floats = NDArray[np.float64]
Indices = NDArray[np.integer]
Status = Literal["optimal", "infeasible", "stopped", "failed"]
_STATUSES: dict[highspy.HighsModelStatus, Status] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kTimeLimit: "stopped",
    highspy.HighsModelStatus.kSolutionLimit: "stopped",
    highspy.HighsModelStatus.kInterrupt: "stopped",
}


class Program(NamedTuple):
    """Minimize costs · x, with bounds on x and on each row of the matrix times x."""

    costs: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    starts: Indices
    rows: Indices
    values: Floats
    """Column c has values[i] in rows[i], for i from starts[c] up to starts[c + 1]."""
    maximize: bool = False
    is_integer: NDArray[np.bool_] | None = None
    """For each column. None for a linear program."""
    first_guess: tuple[NDArray[np.int32], Floats] | None = None
    """Some columns, and their values."""
    gap: float = 1e-6
    """An integer program is solved once its bound is this close to its best value."""
    patience: float = math.inf
    """An integer program stops after so many steps (nodes, rounds of cuts) without progress."""
    options: tuple[tuple[str, bool | int | float], ...] = ()

    @property
    def columns(self) -> Indices:
        """The column of each of `values`."""
        return np.arange(len(self.costs)).repeat(np.diff(self.starts))


def by_column(
    count: int, rows: Indices, columns: Indices, values: Floats
) -> tuple[Indices, Indices, Floats]:
    """Returns a program's starts, rows and values, from the entries of so many columns."""
    order = columns.argsort(kind="stable")
    starts = np.append(0, np.bincount(columns, minlength=count).cumsum())
    return starts, rows[order], values[order].astype(float)


class Solution(NamedTuple):
    status: Status
    values: Floats | None = None
    """The optimum, or for an integer program the best that was found."""
    duals: Floats | None = None
    """Of the rows, for a linear program."""
    pivots: int = 0


def run(program: Program, seconds: float, look: Callable[[], object]) -> Solution:
    highs = loaded(program)
    highs.setOptionValue("time_limit", max(seconds, 0.0))
    with ThreadPoolExecutor(1) as own_thread:
        return run_loaded(highs, own_thread, look, is_integer=program.is_integer is not None)


def run_loaded(
    highs: highspy.Highs, thread: ThreadPoolExecutor, look: Callable[[], object], is_integer: bool
) -> Solution:
    """`look` is called now and then, and may raise an error to end the run.

    HiGHS fixes its thread count for each calling thread, and ours may be a library user's. So it
    gets a thread of its own.
    """
    running = thread.submit(highs.run)
    try:
        while not wait([running], LOOK_EVERY).done:
            look()
    except BaseException:
        # HiGHS reads this as it goes. A callback would wait for Python's lock at each pivot.
        highs.setOptionValue("time_limit", 0.0)
        wait([running])
        highs.setOptionValue("time_limit", math.inf)
        raise
    running.result()
    status, info = _STATUSES.get(highs.getModelStatus(), "failed"), highs.getInfo()
    values = duals = None
    if is_integer and info.primal_solution_status == highspy.kSolutionStatusFeasible:
        values = np.array(highs.getSolution().col_value)
    elif not is_integer and status == "optimal":
        solution = highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
    return Solution(status, values, duals, max(info.simplex_iteration_count, 0))


def loaded(program: Program) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)  # A forked worker hangs if its parent used more.
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", program.gap)
    count, is_integer = len(program.costs), program.is_integer
    highs.passModel(
        count,
        len(program.row_lower),
        len(program.rows),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMaximize if program.maximize else highspy.ObjSense.kMinimize),
        0.0,
        *program[:5],
        program.starts.astype(np.int32),
        program.rows.astype(np.int32),
        program.values,
        np.zeros(count, np.int32) if is_integer is None else is_integer.astype(np.int32),
    )
    if program.first_guess is not None:
        columns, values = program.first_guess
        highs.setSolution(len(columns), columns, values)
    for name, value in program.options:
        highs.setOptionValue(name, value)
    if math.isfinite(program.patience):
        _stop_when_stalled(highs, program.patience)
    return highs


def _stop_when_stalled(highs: highspy.Highs, patience: float) -> None:
    last_gap, idle = math.inf, 0

    def watch(event: highspy.HighsCallbackEvent) -> None:
        nonlocal last_gap, idle
        gap = abs(event.data_out.mip_primal_bound - event.data_out.mip_dual_bound)
        idle += 1
        if gap < PROGRESS * last_gap:
            last_gap, idle = gap, 0
        elif idle > patience:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(watch)


def _serve_parent() -> None:
    def end_with_parent() -> None:
        if os.name == "posix" and os.getppid() != parent:  # Elsewhere the time limit ends it.
            os._exit(1)

    with os.fdopen(os.dup(1), "wb") as to_parent:
        os.dup2(2, 1)  # Whatever HiGHS prints must not get into the answer.
        fields, seconds, parent = pickle.load(sys.stdin.buffer)
        pickle.dump(tuple(run(Program(*fields), seconds, end_with_parent)), to_parent)


if __name__ == "__main__":
    _serve_parent()
