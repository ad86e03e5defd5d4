"""Priority for short requests: solver threads pause so that these can get the GIL.

A thread releases the GIL at each system call, and may get it back only when some solver's kernel
returns. Even a health probe makes dozens of such calls, which can add up to seconds. So all solves
pause together until the short requests are done.
"""

import time
from collections.abc import Callable

_LONGEST_PAUSE = 0.5
"""Seconds: long enough for the other solves to reach a point where they pause too."""
_SLEEP_SECONDS = 0.002
_POLL_INTERVAL = 0.02
"""Seconds between polls for a backlog. Each releases the GIL, and a switch cools the CPU caches."""


class RightOfWay:
    def __init__(self, has_backlog: Callable[[], bool] = lambda: False) -> None:
        self.holders: set[object] = set()
        """The connections that have short work to do, and are not waiting for their client."""
        self._has_backlog = has_backlog
        self._pause_ends = 0.0
        self._next_pause = 0.0
        self._next_poll = 0.0

    def give_way(self) -> None:
        """Pause while short work is pending, but at most half the time, so solves never starve."""
        now = time.monotonic()
        if now >= max(self._pause_ends, self._next_pause):
            if not self.holders and now < self._next_poll:
                return
            self._next_poll = now + _POLL_INTERVAL
            if not self._is_claimed():
                return
            self._pause_ends = now + _LONGEST_PAUSE
        started = self._pause_ends - _LONGEST_PAUSE
        while now < self._pause_ends:
            time.sleep(_SLEEP_SECONDS)
            now = time.monotonic()
            self._next_pause = now + (now - started)
            if not self._is_claimed():
                self._pause_ends = 0.0

    def _is_claimed(self) -> bool:
        return bool(self.holders) or self._has_backlog()
