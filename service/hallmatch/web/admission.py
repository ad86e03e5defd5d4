"""A bound on the bodies that one worker holds at a time, and so on its memory."""

import threading
from types import TracebackType
from typing import Self

_SMALL_BODY = 64 << 10
"""Bodies up to this size never wait."""


class Admission:
    """Large bodies share `capacity` bytes. One at a time may go over, so that some can always end.

    Bytes are claimed as they arrive, so a slow client holds only what it has really sent.
    """

    def __init__(self, capacity: int) -> None:
        self.free = capacity
        self.overdrawn_by: Ticket | None = None
        self.changed = threading.Condition()


class Ticket:
    """One request's claim, given back when its `with` block ends."""

    def __init__(self, admission: Admission) -> None:
        self._admission = admission
        self._held = 0

    def grow_to(self, size: int) -> None:
        if size <= _SMALL_BODY:
            return
        admission, wanted = self._admission, size - self._held
        with admission.changed:
            admission.changed.wait_for(
                lambda: wanted <= admission.free or admission.overdrawn_by in (None, self)
            )
            if wanted > admission.free:
                admission.overdrawn_by = self
            admission.free -= wanted
            self._held = size

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self._held:
            with self._admission.changed:
                self._admission.free += self._held
                if self._admission.overdrawn_by is self:
                    self._admission.overdrawn_by = None
                self._admission.changed.notify_all()
