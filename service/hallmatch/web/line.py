"""A concurrency limit: a fixed number of slots ("places") and a bounded queue for them."""

import threading
from collections import deque
from collections.abc import Callable

LONGEST_LINE = 256
"""Each waiting request holds a thread, and a worker must keep some of its 1,024 for probes."""

Wait = Callable[[Callable[[float], bool]], bool]
"""Repeats a blocking call, which takes a time-out, until it succeeds or the wait times out."""


class WaitingLine:
    """A semaphore with a first-in, first-out queue, which sheds load.

    After a wait has timed out, it counts as overloaded until all places are free. Meanwhile the
    queue holds only one request per place, as a longer queue would only delay refusals.
    """

    def __init__(self, places: int) -> None:
        self.is_overloaded = False
        self.places = self._free = places
        self._waiting: deque[threading.Event] = deque()
        self._lock = threading.Lock()

    @property
    def taken(self) -> int:
        return self.places - self._free

    def enter(self, wait: Wait) -> bool:
        """Take a place, waiting if need be. If this returns True, `leave` must follow."""
        with self._lock:
            if self._free:
                self._free -= 1
                return True
            if len(self._waiting) >= (self.places if self.is_overloaded else LONGEST_LINE):
                return False
            self._waiting.append(granted := threading.Event())
        try:
            wait(granted.wait)
        except BaseException:
            if not self._withdraw(granted):
                self.leave()
            raise
        if self._withdraw(granted):
            self.is_overloaded = True
            return False
        return True

    def leave(self) -> None:
        with self._lock:
            if self._waiting:
                self._waiting.popleft().set()
            else:
                self._free += 1
                self.is_overloaded &= self.taken > 0

    def _withdraw(self, granted: threading.Event) -> bool:
        """Leave the queue. Returns False if a place has already been granted."""
        with self._lock:
            if not granted.is_set():
                self._waiting.remove(granted)
            return not granted.is_set()
