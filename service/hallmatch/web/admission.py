"""A bound on the bodies that one worker holds at a time, and so on its memory."""

import threading
import time
from typing import Self

from hallmatch.web.errors import RequestTimeoutError

_SMALL_BODY = 64 << 10
"""Bodies up to this size never wait."""


class Admission:
    """Large bodies share `capacity` bytes. One at a time may go over, so that some can always end.

    Room is claimed as a body grows. While others wait for it, an upload gets `patience` seconds.
    """

    def __init__(self, capacity: int, patience: float) -> None:
        self.free = capacity
        self.patience = patience
        self.waiting = 0
        self.overdrawn_by: Ticket | None = None
        self.changed = threading.Condition()


class Ticket:
    """One request's claim, given back when its `with` block ends."""

    def __init__(self, admission: Admission) -> None:
        self._admission = admission
        self._held = 0
        self._uploading_since = time.monotonic()

    @property
    def is_large(self) -> bool:
        return self._held > 0

    def grow_to(self, size: int) -> None:
        if size <= _SMALL_BODY:
            return
        admission, wanted = self._admission, size - self._held
        with admission.changed:
            if admission.waiting and time.monotonic() - self._uploading_since > admission.patience:
                raise RequestTimeoutError(
                    "The upload is slow, and other requests are waiting for the memory it holds. "
                    "HALLMATCH_CLIENT_TIMEOUT raises this limit."
                )
            while wanted > admission.free and admission.overdrawn_by not in (None, self):
                admission.waiting += 1
                admission.changed.wait()
                admission.waiting -= 1
                self._uploading_since = time.monotonic()
            if wanted > admission.free:
                admission.overdrawn_by = self
            admission.free -= wanted
            self._held = size

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._held:
            with self._admission.changed:
                self._admission.free += self._held
                if self._admission.overdrawn_by is self:
                    self._admission.overdrawn_by = None
                self._admission.changed.notify_all()
