"""The whole POST, with the check on, against a plain service that gets the same bytes."""

import http.client
import json
import math
import statistics
import sys
import time
from contextlib import closing

import numpy as np

from benchmarks.measuring import Options, Report, ms, speedup
from benchmarks.service import Service

_TARGETS = {50: (0.55, 0), 1000: (0.55, 0), 20_000: (1.7, 1), 500_000: (6, 2)}
"""For each number of edges or cells: the least geometric mean, and the least single speed-up."""
_SECONDS_FOR_EACH_REPEAT = 0.2


def against_plain_service(options: Options) -> Report:
    report = Report(["Edges or cells", *JOBS, "Geometric mean"])
    random = np.random.default_rng(options.seed)
    with Service() as ours, Service([sys.executable, "-m", "benchmarks.plain_service"]) as plain:
        for size, (least_mean, least) in _TARGETS.items():
            cells, gains = [], []
            for job in JOBS.values():
                route, request = job(size, random)
                body = json.dumps(request).encode()
                own, theirs = _median_seconds([ours, plain], route, body, options.repeats)
                gains.append(theirs / own)
                cells.append(f"{speedup(gains[-1])} ({ms(own)} ms)")
            mean = statistics.geometric_mean(gains)
            report.add(f"{size:,}", *cells, speedup(mean))
            report.judge(f"Geometric mean at {size:,}", mean, at_least=least_mean)
            if least:
                report.judge(f"Worst at {size:,}", min(gains), at_least=least)
    return report


def _median_seconds(services: list[Service], route: str, body: bytes, repeats: int) -> list[float]:
    """For each service. They take turns, so that a noisy minute hits both."""
    with (
        closing(http.client.HTTPConnection("127.0.0.1", services[0].port)) as first,
        closing(http.client.HTTPConnection("127.0.0.1", services[1].port)) as second,
    ):
        ours, theirs = (json.loads(_post(c, route, body)[1]) for c in (first, second))
        pairs = "allocation" if "allocation" in ours else "matching"
        if (len(ours[pairs]), ours.get("total")) != (len(theirs[pairs]), theirs.get("total")):
            raise RuntimeError(f"The services disagree on {route}.")
        rounds, end = [], time.monotonic() + repeats * _SECONDS_FOR_EACH_REPEAT
        while len(rounds) < repeats or time.monotonic() < end:
            rounds.append([_post(connection, route, body)[0] for connection in (first, second)])
    return [statistics.median(seconds) for seconds in zip(*rounds, strict=True)]


def _post(connection: http.client.HTTPConnection, route: str, body: bytes) -> tuple[float, bytes]:
    started = time.perf_counter()
    connection.request("POST", f"/v1/{route}", body, {"Content-Type": "application/json"})
    reply = connection.getresponse()
    content = reply.read()
    if reply.status != 200:
        raise RuntimeError(content.decode())
    return time.perf_counter() - started, content


def _sparse_edges(size: int, random: np.random.Generator, degree: int = 5) -> list[list]:
    """Random, around a perfect matching, and shuffled."""
    count = size // degree
    rights = random.integers(count, size=(count, degree))
    rights[:, 0] = random.permutation(count)
    keys = random.permutation(np.unique(np.arange(count)[:, None] * count + rights))
    weights = random.integers(1, 10_000, len(keys))
    return [
        [f"worker-{key // count}", f"task-{key % count}", weight]
        for key, weight in zip(keys.tolist(), weights.tolist(), strict=True)
    ]


def _matrix(size: int, random: np.random.Generator) -> dict:
    count = math.isqrt(size)
    return {
        "left": [f"worker-{row}" for row in range(count)],
        "right": [f"task-{column}" for column in range(count)],
        "matrix": random.integers(1, 10_000, (count, count)).tolist(),
    }


def _solve(size, random):
    return "solve", {"edges": [edge[:2] for edge in _sparse_edges(size, random)]}


def _sparse_weighted(size, random):
    return "weighted-matching", {"edges": _sparse_edges(size, random), "objective": "min"}


def _dense_as_edges(size, random):
    dense = _matrix(size, random)
    edges = [
        [left, right, weight]
        for left, row in zip(dense["left"], dense["matrix"], strict=True)
        for right, weight in zip(dense["right"], row, strict=True)
    ]
    return "weighted-matching", {"edges": edges, "objective": "min"}


def _json_matrix(size, random):
    return "weighted-matching", {**_matrix(size, random), "objective": "min"}


def _allocation(size, random):
    edges = _sparse_edges(size, random, degree=10)
    return "allocation", {"edges": edges, "left_max": 3, "right_min": 2, "goals": ["min-weight"]}


JOBS = {
    "Solve": _solve,
    "Sparse weighted": _sparse_weighted,
    "Dense, as edges": _dense_as_edges,
    "JSON matrix": _json_matrix,
    "Allocation": _allocation,
}
