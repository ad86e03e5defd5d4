"""The time limit. Kernels cannot read a clock, so they return after a slice of work."""

import math
import time
from collections.abc import Callable

from hallmatch.core.errors import TimeLimitError
from hallmatch.core.kernels.compiled import Delays

WORK_SLICE = 1 << 21
"""Edges that a kernel scans between deadline checks: some tens of milliseconds at most."""


def _now() -> float:
    return time.monotonic() - Delays.seconds


class Deadline:
    def __init__(
        self, seconds: float = math.inf, stop_if_abandoned: Callable[[], None] = lambda: None
    ) -> None:
        """`stop_if_abandoned` raises an error once nobody waits for the answer."""
        self.seconds = seconds
        self.stop_if_abandoned = stop_if_abandoned
        self._start = _now()

    @property
    def remaining(self) -> float:
        return self.seconds - self.spent

    @property
    def spent(self) -> float:
        return _now() - self._start

    def lowered_to(self, seconds: float | None, spent: float = 0) -> "Deadline":
        """The earlier of this one and a limit of `seconds`, of which some are already spent."""
        if seconds is None or seconds - spent >= self.remaining:
            return self
        lowered = Deadline(seconds, self.stop_if_abandoned)
        lowered._start -= spent
        return lowered

    def check(self) -> None:
        self.stop_if_abandoned()
        if self.remaining <= 0:
            raise self.exceeded()

    def exceeded(self) -> TimeLimitError:
        return TimeLimitError(
            f"Solving took longer than the time limit of {self.seconds:g} seconds "
            "(the request's time_limit, which a service caps at HALLMATCH_TIME_LIMIT)."
        )
