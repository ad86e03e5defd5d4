"""First use with an empty cache, and the image's kernels against those for this very CPU."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

from benchmarks.measuring import Options, Report, ms
from hallmatch.core.kernels import cpu_level

_GRAPH = json.dumps({"matrix": [[4, 1, 3], [2, 0, 5.5], [3, 2, 2]], "objective": "min"})
_ROTA = {"ann": ["mon", "tue"], "bo": ["mon"]}
_FIRST_USES = {
    "`import scipy.optimize`": ["-c", "import scipy.optimize"],
    "`hallmatch --version`": ["-m", "hallmatch", "--version"],
    "`hallmatch weighted-matching`": ["-m", "hallmatch", "weighted-matching", "-"],
    "`hallmatch.solve`": ["-c", f"import hallmatch; hallmatch.solve({_ROTA})"],
    "`hallmatch.allocation`": [
        "-c",
        f"import hallmatch; hallmatch.allocation({_ROTA}, left_max=2)",
    ],
}
_TIME_MATRICES = """
import hallmatch, json, numpy
from benchmarks import families, matrices
kinds = "uniform", "distances in the plane", "distances in 128 dimensions"
costs = [families.MATRICES[kind](numpy.random.default_rng(1), (1000, 1000)) for kind in kinds]
hallmatch.linear_sum_assignment(costs[0])
print(json.dumps([matrices.fastest_call(hallmatch.linear_sum_assignment, c)[0] for c in costs]))
"""


def first_use(options: Options) -> Report:
    runs = [[_run(call)[0] for call in _FIRST_USES.values()] for _ in range(options.repeats)]
    yardstick, *others = seconds = list(map(statistics.median, zip(*runs, strict=True)))
    report = Report(["Process", "ms", "Ratio"])
    for name, spent in zip(_FIRST_USES, seconds, strict=True):
        report.add(name, ms(spent), f"{spent / yardstick:.2f}")
    report.judge("`--version` ÷ importing SciPy", others[0] / yardstick, at_most=0.3)
    report.judge("The slowest small problem ÷ that", max(others[1:]) / yardstick, at_most=4)
    return report


def cpu_levels(_: Options) -> Report:
    """Needs a CPU that has every level."""
    report = Report(["Kernels for", "Uniform", "Plane", "128 dimensions", "Time ÷ this CPU's"])
    native = None
    for level in "", *cpu_level.LEVELS:
        seconds = json.loads(_run(["-c", _TIME_MATRICES], **{cpu_level.VARIABLE: level})[1])
        native = native or seconds
        ratio = statistics.geometric_mean(s / n for s, n in zip(seconds, native, strict=True))
        report.add(level or "this CPU", *map(ms, seconds), f"{ratio:.2f}")
    return report


def _run(arguments: list[str], **variables: str) -> tuple[float, str]:
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache, **variables}
        command, started = [sys.executable, *arguments], time.perf_counter()
        output = subprocess.check_output(command, input=_GRAPH, env=environment, text=True)
        return time.perf_counter() - started, output
