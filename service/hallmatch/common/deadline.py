"""The time limit. Kernels cannot read a clock, so they return after a slice of work."""

import math
import time
from contextvars import ContextVar

from hallmatch.common.errors import TimeLimitError
from hallmatch.kernels.compiled import Delays

WORK_SLICE = 1 << 21
"""Edges that a kernel scans between deadline checks: some tens of milliseconds at most."""


class Clock:
    """The time source of deadlines. The service overrides it to schedule solves cooperatively.

    Its methods may then block in a queue, or raise an error that ends the request.
    """

    def now(self) -> float:
        return time.monotonic() - Delays.seconds

    def expect_work(self, *, is_long: bool) -> None:
        """Announce work that cannot be paused, or that runs outside the calling thread."""


CLOCK: ContextVar[Clock] = ContextVar("clock", default=Clock())  # noqa: B039  It has no state.
"""The clock of the current request, so that every deadline made for it runs on the same one."""


class Deadline:
    def __init__(self, seconds: float = math.inf) -> None:
        self.seconds = seconds
        self.clock = CLOCK.get()
        self._end = self.clock.now() + seconds

    @property
    def remaining(self) -> float:
        return self._end - self.clock.now()

    def lowered_to(self, seconds: float | None) -> "Deadline":
        return self if seconds is None or seconds >= self.remaining else Deadline(seconds)

    def check(self) -> None:
        if self.remaining <= 0:
            raise self.exceeded()

    def exceeded(self) -> TimeLimitError:
        return TimeLimitError(
            f"Solving took longer than the time limit of {self.seconds:g} seconds "
            "(the request's time_limit, which a service caps at HALLMATCH_TIME_LIMIT)."
        )
