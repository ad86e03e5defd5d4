"""A line on a terminal that shows long work going on."""

import sys
import threading
import time
from typing import Self

from hallmatch.core.problem import Stopwatch

_QUIET_SECONDS, _TICK_SECONDS = 1.0, 0.25
_NEXT_STAGE = {"parse": "solving", "solve": "checking", "verify": "writing"}
_ERASE = "\r\x1b[K"


class Progress(Stopwatch):
    """Says nothing for short work, nor where standard error is no terminal."""

    def __init__(self) -> None:
        super().__init__()
        self._doing = "reading"
        self._is_done = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def lap(self, stage: str | None = None) -> None:
        super().lap(stage)
        self._doing = _NEXT_STAGE.get(stage or "", self._doing)

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_done.set()
        if self._ticker.is_alive():
            self._ticker.join()

    def _tick(self) -> None:
        started = time.monotonic()
        if self._is_done.wait(_QUIET_SECONDS):
            return
        while not self._is_done.is_set():
            # The cursor goes back to the start, so that any other message writes over this one.
            line = f"hallmatch: {self._doing}, {time.monotonic() - started:.0f} s\r"
            print(_ERASE + line, end="", file=sys.stderr, flush=True)
            self._is_done.wait(_TICK_SECONDS)
        print(_ERASE, end="", file=sys.stderr, flush=True)
