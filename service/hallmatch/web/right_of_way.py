"""Right of way for short work, in a worker that is crowded with solves.

A thread gives up Python's lock at each system call, and may get it back only when a compiled step
of some solve has ended. Accepting and answering even a probe takes dozens of such calls, and so
seconds. So the solves pause together, until the short work is done.
"""

import time
from collections.abc import Callable

_LONGEST_PAUSE = 0.5
"""Seconds: enough for the other solves to come to a halt too."""
_NAP = 0.002
_LOOK_EVERY = 0.02
"""A look for a backlog lets another solve take over, which then fills the CPU's caches anew."""


class RightOfWay:
    def __init__(self, has_backlog: Callable[[], bool] = lambda: False) -> None:
        self.holders: set[object] = set()
        """The connections that have short work to do, and are not waiting for their client."""
        self._has_backlog = has_backlog
        self._pause_ends = 0.0
        self._next_pause = 0.0
        self._next_look = 0.0

    def give_way(self) -> None:
        """Each pause is followed by as long without one, so short work cannot starve the solves."""
        now = time.monotonic()
        if now >= max(self._pause_ends, self._next_pause):
            if not self.holders and now < self._next_look:
                return
            self._next_look = now + _LOOK_EVERY
            if not self._is_claimed():
                return
            self._pause_ends = now + _LONGEST_PAUSE
        started = self._pause_ends - _LONGEST_PAUSE
        while now < self._pause_ends:
            time.sleep(_NAP)
            now = time.monotonic()
            self._next_pause = now + (now - started)
            if not self._is_claimed():
                self._pause_ends = 0.0

    def _is_claimed(self) -> bool:
        return bool(self.holders) or self._has_backlog()
