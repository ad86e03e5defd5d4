"""Load shedding: a worker has one limit on running solves, and one on the bytes of requests.

A request waits for either, and gets a 503 once it has waited for the queue time-out. Small ones
are not starved by long solves: their bytes are not counted, and if they find no free slot they
get a brief trial without one, which is enough for most.
"""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from flask import Response, g, request

from hallmatch.core.errors import HallmatchError
from hallmatch.core.limits import Deadline
from hallmatch.core.problem import Stopwatch
from hallmatch.settings import Settings
from hallmatch.web.client_socket import ClientSocket
from hallmatch.web.errors import ClientLeftError, OverloadedError, RequestTimeoutError
from hallmatch.web.semaphore import Semaphore

Work = Callable[[Deadline, Stopwatch], Response]

_SMALL_BYTES = 64 << 10
_FASTEST_BYTES_PER_SECOND = 60e6
"""About the most that a worker answers. A body behind more than that allows would wait in vain."""
_TRIAL_CPU_SECONDS = 0.01
_TRIAL_SECONDS = 1.0
"""Ends a trial that uses no CPU time of its own, as it waits for another thread or process."""
_POLL_SECONDS, _QUEUED_POLL_SECONDS = 0.1, 0.5
"""Between checks that the client is still there. Each may cost a wait for the GIL."""
_NO_SLOT = "This worker is busy with other solves"
_NO_MEMORY = "The large bodies of other requests fill this worker's memory"


class Capacity:
    """What the requests of one worker share."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.slots = Semaphore(settings.max_long_solves)
        self.memory = Semaphore(
            settings.limits.max_body_bytes,
            most_awaited=settings.queue_timeout * _FASTEST_BYTES_PER_SECOND,
            allows_overdraft=True,
        )


class _TrialOverError(HallmatchError):
    ends_batch = True


def _end_trial() -> None:
    raise _TrialOverError("The request needs a slot.")


class Visit:
    """One request's share of the capacity, which it gives back when its `with` block ends."""

    def __init__(self, capacity: Capacity) -> None:
        self.limits = capacity.settings.limits
        self._settings = capacity.settings
        self._slots = capacity.slots
        self._memory = capacity.memory
        self._client: ClientSocket | None = request.environ.get("gunicorn.socket")
        self._size = 0
        self._declared_size = 0
        self._waited = 0.0
        self._started = time.monotonic()
        self._next_poll = self._started + _POLL_SECONDS
        self._stopwatch = Stopwatch()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._slots.release(self)
        self._memory.release(self)
        g.waited = self._waited

    def expect_upload(self, size: int) -> None:
        """Refuse a large body before it is sent, if it could not even join a queue."""
        self._declared_size = size
        if size > _SMALL_BYTES and self._slots.is_queue_full:
            raise self._overloaded(_NO_SLOT)
        if size > _SMALL_BYTES and self._memory.is_queue_full:
            raise self._overloaded(_NO_MEMORY)

    def reserve_upload(self, size: int) -> None:
        """Reserve memory for a piece of the body. A slow upload may not keep others waiting."""
        uploading = time.monotonic() - self._started - self._waited
        is_in_the_way = self._memory.held_by(self) and self._memory.has_queue
        if is_in_the_way and uploading > 2 * self._settings.client_timeout:
            raise RequestTimeoutError(
                "The upload is slow, and other requests are waiting for the memory it holds. "
                "HALLMATCH_CLIENT_TIMEOUT raises this limit."
            )
        self.reserve(size)

    def end_upload(self) -> None:
        """A large body waits for its slot before it is parsed, so that a refusal wastes no work."""
        if self._size > _SMALL_BYTES:
            self._wait_for_slot()
        self._stopwatch.lap()

    def reserve(self, size: int) -> None:
        """Count more bytes towards this request's size, and wait until there is room for them."""
        self._size += size
        if self._size <= _SMALL_BYTES:
            return
        missing = self._size - self._memory.held_by(self)
        if missing <= 0 or self._memory.try_acquire(self, missing):
            return
        # Wait for the whole body. Piece by piece, memory would fill with halves of bodies.
        missing += max(self._declared_size - self._size, 0)
        if not self._memory.acquire(self, missing, self._wait):
            raise self._overloaded(_NO_MEMORY)

    def run(self, work: Work) -> Response:
        """The reply that `work` makes for a loaded request, with the time of each stage."""
        self._stopwatch.lap("parse")
        reply = self._run_in_turn(work)
        stages = self._stopwatch.seconds.items()
        timings = [f"{stage};dur={1000 * seconds:.3f}" for stage, seconds in stages]
        reply.headers["Server-Timing"] = ", ".join(timings)
        return reply

    def _run_in_turn(self, work: Work) -> Response:
        if self._size <= _SMALL_BYTES and not self._slots.try_acquire(self, 1):
            with suppress(_TrialOverError):
                return work(self._trial_deadline(), self._stopwatch)
        self._wait_for_slot()
        self._stopwatch.lap()
        return work(Deadline(self.limits.time_limit, self._stop_if_client_left), self._stopwatch)

    def _trial_deadline(self) -> Deadline:
        cpu_end = time.thread_time() + _TRIAL_CPU_SECONDS
        end = time.monotonic() + _TRIAL_SECONDS

        def stop_if_over() -> None:
            if time.thread_time() > cpu_end or time.monotonic() > end:
                _end_trial()

        return Deadline(self.limits.time_limit, stop_if_over, _end_trial)

    def _wait_for_slot(self) -> None:
        if not self._slots.held_by(self) and not self._slots.acquire(self, 1, self._wait):
            raise self._overloaded(_NO_SLOT)

    def _wait(self, granted: threading.Event) -> None:
        """Wait for the event, but for no longer than what is left of the queue time-out."""
        while not granted.is_set() and self._waited < self._settings.queue_timeout:
            self._stop_if_client_left()
            before = time.monotonic()
            granted.wait(min(self._settings.queue_timeout - self._waited, _QUEUED_POLL_SECONDS))
            self._waited += time.monotonic() - before

    def _stop_if_client_left(self) -> None:
        now = time.monotonic()
        if now < self._next_poll:
            return
        self._next_poll = now + _POLL_SECONDS
        if isinstance(self._client, ClientSocket) and self._client.has_left():
            raise ClientLeftError("The client closed the connection before its reply.")

    def _overloaded(self, reason: str) -> OverloadedError:
        return OverloadedError(reason, math.ceil(self._settings.queue_timeout))
