"""HiGHS in a process of its own, which can be ended on time, and which only its parent ends."""

import pickle
import signal
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress

from hallmatch.core.deadline import Deadline
from hallmatch.core.highs import engine


def run_in_child(program: engine.Program, deadline: Deadline) -> engine.Solution:
    # It is told to stop earlier, to hand in what it has.
    job = pickle.dumps((tuple(program), 0.9 * deadline.remaining - 0.3))
    with _stop_signals_blocked():
        child = subprocess.Popen(
            [sys.executable, "-P", engine.__file__],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # Ours is a log of JSON lines.
        )
    with child, ThreadPoolExecutor(1) as helper:
        try:
            output = helper.submit(_exchange, child, job)
            while not wait([output], engine.LOOK_EVERY).done:
                if deadline.remaining <= 0:
                    return engine.Solution("stopped")
            if status := child.wait():
                raise RuntimeError(f"The process of HiGHS ended with status {status}.")
        finally:
            child.kill()
    return engine.Solution(*pickle.loads(output.result()))


def _exchange(child: subprocess.Popen[bytes], job: bytes) -> bytes:
    """The child's input stays open. Its end tells the child that we have died."""
    assert child.stdin and child.stdout  # noqa: PT018
    unsent = memoryview(job)
    with suppress(BrokenPipeError):
        while unsent:
            unsent = unsent[child.stdin.write(unsent) :]
    return child.stdout.read()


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
