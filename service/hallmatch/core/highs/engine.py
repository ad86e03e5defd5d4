"""One run of HiGHS. This file imports nothing of Hallmatch, so that it starts fast as a script."""

import os
import pickle
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

LOOK_EVERY = 0.05
"""Seconds between two looks at whether a run is still wanted."""

Floats = NDArray[np.float64]
_STATUSES = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kTimeLimit: "stopped",
    highspy.HighsModelStatus.kSolutionLimit: "stopped",
}


class Program(NamedTuple):
    """Minimize costs · x, with bounds on x and on each row of the matrix times x."""

    costs: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    starts: NDArray[Any]
    rows: NDArray[Any]
    values: Floats
    """Column c has values[i] in rows[i], for i from starts[c] up to starts[c + 1]."""
    maximize: bool = False
    is_integer: NDArray[np.bool_] | None = None
    """For each column. None for a linear program."""
    first_guess: tuple[NDArray[np.int32], Floats] | None = None
    """Some columns, and their values."""
    options: tuple[tuple[str, Any], ...] = ()


class Solution(NamedTuple):
    status: str
    """optimal, infeasible, stopped (by a limit) or failed."""
    values: Floats | None = None
    """The optimum, or for an integer program the best that was found."""
    duals: Floats | None = None
    """Of the rows, for a linear program."""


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
        # HiGHS reads this as it goes. Its callbacks would wait for Python's lock at each pivot.
        highs.setOptionValue("time_limit", 0.0)
        raise
    running.result()
    status = _STATUSES.get(highs.getModelStatus(), "failed")
    if is_integer:
        is_found = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return Solution(status, np.array(highs.getSolution().col_value) if is_found else None)
    if status == "optimal":
        solution = highs.getSolution()
        return Solution(status, np.array(solution.col_value), np.array(solution.row_dual))
    return Solution(status)


def loaded(program: Program) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)  # A forked worker hangs if its parent used more.
    highs.setOptionValue("mip_rel_gap", 0.0)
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
    if (guess := program.first_guess) is not None:
        highs.setSolution(len(guess[0]), *guess)
    for option in program.options:
        highs.setOptionValue(*option)
    return highs


def _serve_parent() -> None:
    def end_with_parent() -> None:
        os.read(0, 1)  # Nothing more is sent, so this returns when the parent has closed the pipe.
        os._exit(1)

    with os.fdopen(os.dup(1), "wb") as to_parent:
        os.dup2(2, 1)  # Whatever HiGHS prints must not get into the answer.
        fields, seconds = pickle.load(sys.stdin.buffer)
        threading.Thread(target=end_with_parent, daemon=True).start()
        pickle.dump(tuple(run(Program(*fields), seconds, lambda: None)), to_parent)


if __name__ == "__main__":
    _serve_parent()
