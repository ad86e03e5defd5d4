"""The real service, whose /v1/solve takes as long as it is told to, on a machine of any speed."""

import os
import sys
import time
from contextlib import contextmanager
from uuid import uuid4

from benchmarks.service import Service
from hallmatch.routes import PROBLEMS
from hallmatch.settings import read_settings
from hallmatch.web.server import serve
from tests.support.project import ROOT
from tests.support.raw_http import eventually, logged, send

LONG = 0.05
"""CPU seconds that are too many for a solve without a slot."""
DAWDLING = '{"message": "A solve has done its work, and dawdles."}'


def slow_service(**settings):
    return Service([sys.executable, "-m", __name__], cwd=ROOT, **settings)


def taking(cpu, pause=0, **options):
    """A request that works for `cpu` seconds, and then dawdles for `pause` of its time limit."""
    return {"edges": [[f"take {cpu} {pause}", "x"]], **options}


@contextmanager
def long_solve(service):
    """Holds a slot, and gives it back by leaving."""
    name = uuid4().hex
    before = service.log().count(DAWDLING)
    with send(service, "solve", taking(LONG, 60), name):
        eventually(lambda: service.log().count(DAWDLING) > before)
        yield
    assert logged(service, name)["code"] == "client_left"


def _slowed(solve):
    def slow_solve(request, deadline):
        word, *seconds = str(request.graph.left[0]).split()
        if word == "take":
            cpu, pause = map(float, seconds)
            end = time.thread_time() + cpu
            while time.thread_time() < end:
                deadline.check()
            left = deadline.remaining
            if pause:
                os.write(2, f"{DAWDLING}\n".encode())
            while left - deadline.remaining < pause:
                time.sleep(0.01)
                deadline.check()
        return solve(request, deadline)

    return slow_solve


if __name__ == "__main__":
    vars(PROBLEMS["solve"])["solve"] = _slowed(PROBLEMS["solve"].solve)
    serve(read_settings(os.environ))
