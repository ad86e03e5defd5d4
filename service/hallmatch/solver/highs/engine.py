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

Solution = tuple[list[float], list[float]]


class Program(NamedTuple):
    """Most columns with each row at most 1 if `packing`, or else fewest with each at least 1."""

    starts: NDArray[Any]
    rows: NDArray[np.int32]
    """Column c has a 1 in each of rows[starts[c]:starts[c + 1]]."""
    row_count: int
    packing: bool
    integer: bool = False
    first_guess: NDArray[np.int32] | None = None
    cutoff: float | None = None
    """Only solutions better than this are wanted."""
    full_rows: NDArray[np.int32] | None = None
    """Rows of a packing that must be exactly 1."""


def run(program: Program, seconds: float, look: Callable[[], object]) -> Solution | None:
    """The columns' values and the rows' duals: optimal, or if integer the best found in time.

    `look` is called now and then, and may raise an error to end the run.
    """
    highs = _loaded(program)
    highs.setOptionValue("time_limit", max(seconds, 0.0))
    # HiGHS fixes its thread count for each calling thread, and ours may be a library user's.
    with ThreadPoolExecutor(1) as own_thread:
        running = own_thread.submit(highs.run)
        try:
            while not wait([running], LOOK_EVERY).done:
                look()
        except BaseException:
            # HiGHS reads this as it goes. Its callbacks would wait for Python's lock at each pivot.
            highs.setOptionValue("time_limit", 0.0)
            raise
        running.result()
    status, solution = highs.getModelStatus(), highs.getSolution()
    if program.integer:
        is_found = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    elif status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        is_found = status == highspy.HighsModelStatus.kOptimal
    else:
        raise RuntimeError(f"HiGHS ended a feasible, bounded program with {status}.")
    return (solution.col_value, solution.row_dual) if is_found else None


def _loaded(program: Program) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)  # A forked worker hangs if its parent used more.
    highs.setOptionValue("mip_rel_gap", 0.0)
    count, ones = len(program.starts) - 1, np.ones(program.row_count)
    least = ones * -np.inf if program.packing else ones.copy()
    if program.full_rows is not None:
        least[program.full_rows] = 1
    highs.passModel(
        count,
        program.row_count,
        len(program.rows),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMaximize if program.packing else highspy.ObjSense.kMinimize),
        0.0,
        np.ones(count),
        np.zeros(count),
        # In the relaxation, the duals of upper bounds would take part of the transversal.
        np.full(count, 1.0 if program.integer else np.inf),
        least,
        ones if program.packing else ones * np.inf,
        program.starts.astype(np.int32),
        program.rows,
        np.ones(len(program.rows)),
        np.full(count, program.integer, np.int32),
    )
    if (guess := program.first_guess) is not None:
        highs.setSolution(len(guess), guess, np.ones(len(guess)))
    if program.cutoff is not None:
        highs.setOptionValue("objective_bound", program.cutoff)
    return highs


def _serve_parent() -> None:
    def end_with_parent() -> None:
        os.read(0, 1)  # Nothing more is sent, so this returns when the parent has closed the pipe.
        os._exit(1)

    with os.fdopen(os.dup(1), "wb") as to_parent:
        os.dup2(2, 1)  # Whatever HiGHS prints must not get into the answer.
        fields, seconds = pickle.load(sys.stdin.buffer)
        threading.Thread(target=end_with_parent, daemon=True).start()
        pickle.dump(run(Program(*fields), seconds, lambda: None), to_parent)


if __name__ == "__main__":
    _serve_parent()
