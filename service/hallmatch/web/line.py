"""A few places, and a line of the requests that wait for one."""

import threading
from collections import deque
from collections.abc import Callable

LONGEST_LINE = 256
"""Each waiting request holds a thread, and a worker must keep some of its 1,024 for probes."""

Wait = Callable[[Callable[[float], bool]], bool]
"""Calls a blocking test with a time-out until it passes, or until its own patience ends."""


class Line:
    """First come, first served.

    Once a request has waited in vain, the line is overloaded until all places are free. It then
    stays just long enough to keep the places busy, as a longer one only delays refusals.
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
        """Whether a place was had. If so, `leave` must follow."""
        with self._lock:
            if self._free:
                self._free -= 1
                return True
            if len(self._waiting) >= (self.places if self.is_overloaded else LONGEST_LINE):
                return False
            self._waiting.append(called := threading.Event())
        try:
            wait(called.wait)
        except BaseException:
            if not self._withdraw(called):
                self.leave()
            raise
        if self._withdraw(called):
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

    def _withdraw(self, called: threading.Event) -> bool:
        """False if it is too late, as the place has been handed over."""
        with self._lock:
            if not called.is_set():
                self._waiting.remove(called)
            return not called.is_set()
