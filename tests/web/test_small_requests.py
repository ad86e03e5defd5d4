"""Each time that a request hands over Python's lock, a busy worker switches threads twice."""

import json
import sys
import threading
import time

import numpy as np
import pytest

from tests.support.api import ask


@pytest.mark.skipif(np.__version__ < "2", reason="NumPy 1 releases the lock even for tiny arrays")
@pytest.mark.parametrize("right_count", [7, 3])
def test_a_small_solve_keeps_pythons_lock(right_count):
    body = json.dumps({"edges": [[f"a{n}", f"b{m}"] for n in range(7) for m in range(right_count)]})
    ask("solve", body)
    turns, is_over, interval = [], threading.Event(), sys.getswitchinterval()

    def take_turns():
        while not is_over.is_set():
            turns.append(None)
            time.sleep(1e-5)

    sys.setswitchinterval(60)  # So the other thread runs only if this one lets it.
    (other := threading.Thread(target=take_turns)).start()
    try:
        before = len(turns)
        for _ in range(500):
            ask("solve", body)
        assert len(turns) == before
    finally:
        is_over.set()
        other.join()
        sys.setswitchinterval(interval)
