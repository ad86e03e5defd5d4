"""The time limit. Kernels cannot read a clock, so they return after a slice of work."""

import math
import time

from hallmatch.common.errors import TimeLimitError

WORK_SLICE = 1 << 21
"""Edges that a kernel scans between two looks at the clock: some tens of milliseconds at most."""


class Deadline:
    def __init__(self, seconds: float = math.inf) -> None:
        self.seconds = seconds
        self._end = time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return self._end - time.monotonic()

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
