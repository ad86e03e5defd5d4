"""Solving a program once and on time: a large integer one in a process that can be ended."""

import math
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

from hallmatch.core.highs import engine
from hallmatch.core.highs.engine import Program, Solution
from hallmatch.core.highs.scaled import MOST_ON_TRIAL, scaled
from hallmatch.core.limits import Deadline

_LARGEST_IN_PROCESS = 5000
"""Nonzeros. Above this, one step of the integer solver can take it seconds past its limit."""


def solve(program: Program, deadline: Deadline) -> Solution:
    """Returns the program's optimum, or whatever HiGHS has when time is up."""
    deadline.stop_if_abandoned()
    if deadline.remaining <= 0:
        return Solution("stopped")
    if len(program.rows) > MOST_ON_TRIAL:
        deadline.stop_if_on_trial()
    program, units = scaled(program)
    is_large = program.is_integer is not None and len(program.rows) > _LARGEST_IN_PROCESS
    if is_large and math.isfinite(deadline.remaining):
        return units.restored(_run_in_child(program, deadline))
    return units.restored(engine.run(program, deadline.remaining, deadline.stop_if_abandoned))


def _run_in_child(program: Program, deadline: Deadline) -> Solution:
    # It is told to stop earlier, to hand in what it has.
    job = pickle.dumps((tuple(program), 0.9 * deadline.remaining - 0.3, os.getpid()))
    with _stop_signals_blocked():
        child = subprocess.Popen(
            [sys.executable, "-P", engine.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )
    with child, ThreadPoolExecutor(1) as thread:
        try:
            talk = thread.submit(child.communicate, job)
            while not wait([talk], engine.LOOK_EVERY).done:
                deadline.stop_if_abandoned()
                if deadline.remaining <= 0:
                    return Solution("stopped")
        finally:
            child.kill()
    output, errors = talk.result()
    if child.returncode:
        said = errors.decode(errors="replace")
        raise RuntimeError(f"HiGHS's process ended with status {child.returncode}.\n{said}")
    return Solution(*pickle.loads(output))


@contextmanager
def _stop_signals_blocked() -> Iterator[None]:
    """A child inherits this. A service whose whole group is told to stop still needs its answer."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM, signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
