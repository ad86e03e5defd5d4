"""Before the cache exists."""

import json
import os
import pty
import subprocess
import sys

import pytest
from llvmlite import binding

from hallmatch.core.kernels import cpu_level
from hallmatch.routes import EXAMPLES
from tests.support.api import ask
from tests.support.project import ROOT


@pytest.fixture
def fresh(tmp_path):
    return {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}


def test_kernels_give_the_same_replies_uncompiled(fresh):
    items = [
        {"problem": route, "request": body}
        for route in EXAMPLES
        if route != "batch"
        for body in EXAMPLES[route].values()
    ]
    for path in sorted((ROOT / "tests" / "cases").glob("*.json")):
        case = json.loads(path.read_text())
        for check in case["checks"]:
            items.append({"problem": check["problem"], "request": case["graph"] | check["options"]})
    script = (
        "import json; from tests.support.api import ask; print(json.dumps(ask('batch', input())))"
    )
    body, settings = json.dumps({"requests": items}), fresh | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output(
        [sys.executable, "-c", script], input=body, env=settings, cwd=ROOT, text=True
    )
    assert json.loads(printed) == ask("batch", body)


def test_a_small_call_uses_a_kernel_that_is_cached(fresh):
    script = """
import numpy, sys
from hallmatch.core.kernels.grouping import group_by
group_by(*numpy.zeros((2, int(sys.argv[1])), numpy.int32), 1)
"""
    settings = fresh | {"NUMBA_DEBUG_CACHE": "1"}
    for size, logged in ("100000", "data saved"), ("1", "data loaded"):
        assert logged in subprocess.check_output(
            [sys.executable, "-c", script, size], env=settings, text=True
        )


def test_small_problems_compile_nothing(fresh, tmp_path):
    script = """
import hallmatch
assert hallmatch.solve({"ann": ["mon"]}).verified
assert hallmatch.linear_sum_assignment([[2, 1], [1, 2.5]])[1].tolist() == [1, 0]
assert hallmatch.allocation({"ann": ["mon", "tue"]}, left_max=2).size == 2
"""
    subprocess.run([sys.executable, "-c", script], env=fresh, check=True)
    assert not list(tmp_path.glob("*/*.nb?"))


def test_compiling_says_so_on_a_terminal_and_stops_the_clock(fresh, tmp_path):
    script = """
import numpy, time
from hallmatch.core.limits import Deadline
from hallmatch.core.kernels.grouping import find_repeats, group_by
deadline, started = Deadline(100), time.monotonic()
lists = group_by(*numpy.zeros((2, 100_000), numpy.int32), 1)
assert 100 - deadline.remaining < (time.monotonic() - started) / 2
find_repeats(numpy.zeros(1, numpy.uint32), lists[1][:0], 1)  # Small, but part of a large job.
"""
    ours, terminal = pty.openpty()
    subprocess.run([sys.executable, "-c", script], env=fresh, stderr=terminal, check=True)
    assert os.read(ours, 1000).startswith(b"hallmatch: compiling")
    os.close(ours)
    os.close(terminal)
    assert len(list(tmp_path.glob("*/*.nbi"))) == 2


@pytest.mark.skipif(len(cpu_level.LEVELS) == 1, reason="only x86-64 has levels")
@pytest.mark.parametrize(
    ("missing", "level"), [("", "x86-64-v4"), ("avx512dq", "x86-64-v3"), ("fma", "generic")]
)
def test_a_cpu_gets_the_best_level_of_which_it_lacks_nothing(missing, level):
    features = {name: name != missing for name in binding.get_host_cpu_features()}
    assert cpu_level.best_level(features) == level


def test_with_numbas_jit_disabled_everything_runs_uncompiled(fresh, tmp_path):
    script = """
import hallmatch, numpy
from hallmatch.warm_up import warm_up
warm_up()
count = 30_000  # More than is otherwise left uncompiled.
assert hallmatch.maximum_matching([(n, n // 2) for n in range(count)]).size == count // 2
assert hallmatch.linear_sum_assignment(1 - numpy.eye(9))[1].tolist() == list(range(9))
"""
    subprocess.run(
        [sys.executable, "-c", script], env=fresh | {"NUMBA_DISABLE_JIT": "1"}, check=True
    )
    assert not list(tmp_path.glob("*/*.nb?"))
