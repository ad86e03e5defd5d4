"""Couriers and orders as points: the whole POST, against SciPy's two calls in process."""

import json
import math
import statistics
import time

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from benchmarks.measuring import Options, Report, measure, ms, speedup
from benchmarks.service import Service

_COUNTS = 300, 1000, 3000
_TARGET_COUNT = 1000
_SEEDS = 5
"""Random instances differ severalfold in difficulty, so each figure is a mean over some."""


def points(options: Options) -> Report:
    report = Report(["Couriers", "Body (KB)", "SciPy, in process", "Hallmatch, HTTP", "Speed-up"])
    with Service() as service:
        for count in _COUNTS:
            seeds = range(_SEEDS if count <= _TARGET_COUNT else 1)
            runs = [_compare(service, count, seed, options.repeats) for seed in seeds]
            size, theirs, ours = map(statistics.geometric_mean, zip(*runs, strict=True))
            report.add(
                f"{count:,}", f"{size / 1e3:.0f}", ms(theirs), ms(ours), speedup(theirs / ours)
            )
            if count == _TARGET_COUNT:
                report.judge(f"Speed-up at {count:,}", theirs / ours, at_least=3)
    return report


def _compare(service: Service, count: int, seed: int, repeats: int) -> tuple[int, float, float]:
    """The size of the body, and the median seconds of SciPy and of the service."""
    couriers, orders = np.random.default_rng(seed).uniform(0, 100, (2, count, 2)).round(5)
    request = {"left_points": couriers.tolist(), "right_points": orders.tolist()}
    body = json.dumps(request | {"objective": "min"}).encode()
    ours = measure(service, "weighted-matching", body, repeats)
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        costs = cdist(couriers, orders)
        pairs = linear_sum_assignment(costs)
        seconds.append(time.perf_counter() - started)
    if not math.isclose(costs[pairs].sum(), ours.answer["total"]):
        raise RuntimeError(f"SciPy says {costs[pairs].sum()}, and we say {ours.answer['total']}.")
    return len(body), statistics.median(seconds), ours.whole
