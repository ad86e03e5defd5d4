"""Admission control for memory: a limit on the total size of the bodies in one worker.

What a request unpacks, declares or spells out in its reply counts as part of its body.
"""

import threading
import time
from functools import partial
from typing import Self

from hallmatch.web.errors import RequestTimeoutError
from hallmatch.web.line import LONGEST_LINE
from hallmatch.web.visit import Visit

_SMALL_BODY = 64 << 10
"""Bodies up to this size never wait."""
_FASTEST_BYTES_PER_SECOND = 60e6
"""An upper bound on a worker's throughput, to refuse at once a body whose wait would time out."""
_FULL = "The large bodies of other requests fill this worker's memory"


class Admission:
    """A memory budget of `capacity` bytes, which large bodies reserve as they are uploaded.

    One at a time may exceed it, to avoid deadlock. If others wait, uploads get `patience` seconds.
    """

    def __init__(self, capacity: int, patience: float) -> None:
        self.free = self.capacity = capacity
        self.bodies: dict[Ticket, int] = {}
        """The large bodies in progress, with their announced sizes."""
        self.is_overloaded = False
        """Set when a wait times out, and cleared when no large body is left."""
        self.patience = patience
        self.waiting = 0
        self.overdrawn_by: Ticket | None = None
        self.changed = threading.Condition()


class Ticket:
    """One request's reservation of memory, released when its `with` block ends."""

    def __init__(self, admission: Admission, visit: Visit) -> None:
        self._admission = admission
        self._visit = visit
        self._size = self._held = 0
        self._uploading_since = time.monotonic()

    @property
    def is_large(self) -> bool:
        return self._held > 0

    def announce(self, size: int) -> None:
        """Register a large body before its upload, or refuse it if the worker is overloaded."""
        admission, line = self._admission, self._visit.places.modest
        if size <= _SMALL_BODY or self in admission.bodies:
            return
        self._visit.cede_way()
        with admission.changed:
            is_busy = line.taken or admission.waiting  # Slow uploads alone are no overload.
            is_overloaded = is_busy and (admission.is_overloaded or line.is_overloaded)
            if is_overloaded and len(admission.bodies) >= 2 * line.places:
                raise self._visit.no_room()
            servable = self._visit.places.queue_timeout * _FASTEST_BYTES_PER_SECOND
            if admission.waiting and sum(admission.bodies.values()) > servable + admission.capacity:
                raise self._visit.no_room(_FULL)
            admission.bodies[self] = size

    def grow_by(self, size: int) -> None:
        """Reserve more after the upload."""
        self._uploading_since = time.monotonic()
        self.grow_to(self._size + size)

    def grow_to(self, size: int) -> None:
        self._size = size
        if size <= _SMALL_BODY:
            return
        self.announce(size)
        admission, wanted = self._admission, size - self._held
        with admission.changed:
            if admission.waiting and time.monotonic() - self._uploading_since > admission.patience:
                raise RequestTimeoutError(
                    "The upload is slow, and other requests are waiting for the memory it holds. "
                    "HALLMATCH_CLIENT_TIMEOUT raises this limit."
                )
            if not self._has_room(wanted):
                self._wait_for_room(wanted)
                self._uploading_since = time.monotonic()
            if wanted > admission.free:
                admission.overdrawn_by = self
            admission.free -= wanted
            self._held = size

    def _has_room(self, wanted: int) -> bool:
        return wanted <= self._admission.free or self._admission.overdrawn_by in (None, self)

    def _wait_for_room(self, wanted: int) -> None:
        admission = self._admission
        if admission.waiting >= LONGEST_LINE:
            raise self._visit.no_room(_FULL)
        admission.waiting += 1
        try:
            has_room = partial(self._has_room, wanted)
            if not self._visit.wait_for_memory(partial(admission.changed.wait_for, has_room)):
                admission.is_overloaded = True
                raise self._visit.no_room(_FULL)
        finally:
            admission.waiting -= 1

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        admission = self._admission
        if self in admission.bodies:
            with admission.changed:
                admission.bodies.pop(self)
                admission.is_overloaded &= bool(admission.bodies)
                admission.free += self._held
                if admission.overdrawn_by is self:
                    admission.overdrawn_by = None
                admission.changed.notify_all()
