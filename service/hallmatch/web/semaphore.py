"""A weighted semaphore with a bounded queue, which sheds load."""

import math
import threading
from collections import Counter
from collections.abc import Callable

_LONGEST_QUEUE = 256
"""Each waiting request holds a thread, and a worker must keep some of its 1,024 for probes."""
_QUEUE_WHEN_OVERLOADED = 4


class Semaphore:
    """`capacity` units, which go to those who wait for them in their order of arrival.

    But whoever holds some already goes first, so that work which has begun is not thrown away.

    After a wait has timed out the queue is kept short, since a long one would only delay the
    refusals. That lasts until units come back that nobody is waiting for.

    The queue is also full once `most_awaited` units are waited for.

    With `allows_overdraft`, one holder at a time may go beyond the capacity. Holders that take
    their units bit by bit could otherwise all wait for each other.
    """

    def __init__(
        self, capacity: int, *, most_awaited: float = math.inf, allows_overdraft: bool = False
    ) -> None:
        self._free = capacity
        self._most_awaited = most_awaited
        self._held: Counter[object] = Counter()
        self._allows_overdraft = allows_overdraft
        self._overdrawn_by: object = None
        self._queue: dict[object, tuple[int, threading.Event]] = {}
        self._queue_limit = _LONGEST_QUEUE
        self._lock = threading.Lock()

    @property
    def has_queue(self) -> bool:
        return bool(self._queue)

    @property
    def is_queue_full(self) -> bool:
        with self._lock:
            awaited = sum(units for units, _ in self._queue.values())
            return len(self._queue) >= self._queue_limit or awaited >= self._most_awaited

    def held_by(self, holder: object) -> int:
        return self._held[holder]

    def try_acquire(self, holder: object, units: int) -> bool:
        with self._lock:
            return self._grant(holder, units)

    def acquire(self, holder: object, units: int, wait: Callable[[threading.Event], None]) -> bool:
        """Whether the units were granted. `wait` returns once its event is set, or gives up."""
        granted = threading.Event()
        with self._lock:
            if self._grant(holder, units):
                return True
            limit = _LONGEST_QUEUE if holder in self._held else self._queue_limit
            if len(self._queue) >= limit:
                return False
            self._queue[holder] = units, granted
        try:
            wait(granted)
        finally:
            with self._lock:
                self._queue.pop(holder, None)
        if not granted.is_set():
            self._queue_limit = _QUEUE_WHEN_OVERLOADED
        return granted.is_set()

    def release(self, holder: object) -> None:
        """Give back all that a holder has, and pass it on to the queue."""
        with self._lock:
            if holder not in self._held:
                return
            self._free += self._held.pop(holder)
            if self._overdrawn_by is holder:
                self._overdrawn_by = None
            if not self._queue:
                self._queue_limit = _LONGEST_QUEUE
            for waiter in sorted(self._queue, key=self.held_by, reverse=True):
                units, granted = self._queue[waiter]
                if self._grant(waiter, units):
                    del self._queue[waiter]
                    granted.set()

    def _grant(self, holder: object, units: int) -> bool:
        if units > self._free:
            if not self._allows_overdraft or self._overdrawn_by not in (None, holder):
                return False
            self._overdrawn_by = holder
        self._free -= units
        self._held[holder] += units
        return True
