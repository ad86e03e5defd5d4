"""Admission control for CPU: one request's slots ("places"), queueing and disconnect checks.

A solve's length is unknown in advance, so a request changes class as it uses CPU time:

    quick   needs no place, and so never waits
    modest  holds a place in the first queue, which a large body takes before it is parsed
    long    also holds a place in the second queue, which has half as many

So long solves leave room for modest ones. Excess long solves keep their first place while they
wait for a second. This backpressure stops new work from starting only to be dropped.
"""

import math
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Self

from hallmatch.core.problem import Stopwatch
from hallmatch.settings import Settings
from hallmatch.web.client_socket import ClientSocket
from hallmatch.web.errors import ClientLeftError, OverloadedError
from hallmatch.web.line import WaitingLine

_QUICK, _MODEST = 0.01, 0.25
"""CPU seconds at which a request leaves each class, and so the work that a refusal wastes."""
_POLL_INTERVAL, _QUEUED_POLL_INTERVAL = 0.1, 0.5
"""Seconds between checks for a disconnect. Each check may cost a wait for the GIL."""


class Places:
    """The two concurrency limits that the requests of one worker share."""

    def __init__(self, settings: Settings) -> None:
        self.modest = WaitingLine(2 * settings.max_long_solves)
        self.long = WaitingLine(settings.max_long_solves)
        self.queue_timeout = settings.queue_timeout


class Visit:
    """A request's clock, which excludes queueing. Reading it may queue, pause or abort a solve."""

    def __init__(self, places: Places, client: ClientSocket | None) -> None:
        self.waited = 0.0
        self.places = places
        self._client = client
        self._lines_ahead = [(_QUICK, places.modest), (_MODEST, places.long)]
        self._next_poll = time.monotonic() + _POLL_INTERVAL
        self._cpu_at_start = time.thread_time()
        self._at_exit = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._at_exit.close()

    def heed(self) -> None:
        if self._lines_ahead:
            self._take_places(time.thread_time() - self._cpu_at_start)
        self._give_way()
        self._check_connected()

    def expect_work(self, *, is_long: bool) -> None:
        self._take_places(_MODEST if is_long else _QUICK)
        self._give_way()

    def wait_for_memory(self, is_free: Callable[[float], bool]) -> bool:
        return self._wait(is_free, self.places.queue_timeout - self.waited)

    def cede_way(self) -> None:
        if self._client:
            self._client.cede_way()

    def no_room(self, reason: str = "This worker is busy with other solves") -> OverloadedError:
        return OverloadedError(reason, math.ceil(self.places.queue_timeout))

    def _take_places(self, work: float) -> None:
        while self._lines_ahead and work >= self._lines_ahead[0][0]:
            _, line = self._lines_ahead[0]
            self.cede_way()
            # Allow at least half the time-out, even if an earlier queue has used it all.
            timeout = self.places.queue_timeout
            patience = max(timeout - self.waited, timeout / 2)
            if not line.enter(lambda is_granted: self._wait(is_granted, patience)):  # noqa: B023
                raise self.no_room()
            self._at_exit.callback(line.leave)
            del self._lines_ahead[0]

    def _wait(self, is_ready: Callable[[float], bool], patience: float) -> bool:
        self.cede_way()
        started = time.monotonic()
        try:
            while (left := started + patience - time.monotonic()) > 0:
                if is_ready(min(left, _QUEUED_POLL_INTERVAL)):
                    return True
                self._check_connected()
            return False
        finally:
            self.waited += time.monotonic() - started

    def _give_way(self) -> None:
        has_place = len(self._lines_ahead) < 2
        if self._client and has_place and self.places.modest.taken > 1:
            self._client.give_way()

    def _check_connected(self) -> None:
        if (now := time.monotonic()) >= self._next_poll:
            self._next_poll = now + _POLL_INTERVAL
            if self._client and self._client.has_left():
                raise ClientLeftError("The client closed the connection before its reply.")


class VisitStopwatch(Stopwatch):
    """A stopwatch that excludes a request's queueing from the time of each stage."""

    def __init__(self, visit: Visit) -> None:
        super().__init__()
        self._visit = visit
        self._waited = visit.waited

    def lap(self, stage: str | None = None) -> None:
        super().lap(stage)
        before, self._waited = self._waited, self._visit.waited
        if stage:
            self.seconds[stage] -= self._waited - before
