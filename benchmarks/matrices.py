"""Dense cost matrices: the whole library call, with its check, against the peers' calls."""

import math
import multiprocessing
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial

import lap
import lapcpp
import numpy as np
import scipy.optimize

import hallmatch
from benchmarks.families import MATRICES
from benchmarks.measuring import Options, Report, ms, speedup
from benchmarks.peers import CAP_SECONDS
from hallmatch.problems.warm_up import warm_up

_PATIENCE = 0.25
"""Seconds after which a call is not repeated again."""


PEERS = {
    "SciPy": scipy.optimize.linear_sum_assignment,
    "lap": lambda costs: lap.lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1]),
    "lapcpp": lambda costs: lapcpp.lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1]),
}
SHAPES = {
    (20, 20): ["uniform"],
    (71, 71): ["uniform", "five values", "distances in the plane"],
    (300, 20): ["uniform", "distances in the plane"],
    (200, 200): ["uniform, float32", "distances on a line", "95% infinite"],
    (1000, 1000): list(MATRICES),
    (500, 5000): ["distances in the plane", "five values"],
    (5000, 500): ["uniform, float32", "distances in 128 dimensions"],
    (5000, 5000): ["uniform", "distances in the plane"],
}


def instances() -> Iterator[tuple[str, np.ndarray]]:
    for shape, kinds in SHAPES.items():
        for kind in kinds:
            yield kind, MATRICES[kind](np.random.default_rng(1), shape)


def fastest_call(call: Callable, costs: np.ndarray) -> tuple[float, object]:
    seconds = []
    while sum(seconds) < _PATIENCE and len(seconds) < 2000:
        started = time.perf_counter()
        result = call(costs)
        seconds.append(time.perf_counter() - started)
    return min(seconds), result


def matrices(_: Options) -> Report:
    report = Report(
        [
            "Matrix",
            "Shape",
            *PEERS,
            "Hallmatch",
            "Over SciPy",
            "Over the fastest",
            "`weighted_matching`",
        ]
    )
    over_scipy, over_fastest, small = [], [], 0.0
    warm_up()
    for kind, costs in instances():
        ours, pairs = fastest_call(hallmatch.linear_sum_assignment, costs)
        whole, _ = fastest_call(partial(hallmatch.weighted_matching, objective="min"), costs)
        total = costs[pairs].sum(dtype=float)
        peers = {name: _peer_seconds(peer, costs, total) for name, peer in PEERS.items()}
        gains = (
            (peers["SciPy"] or CAP_SECONDS) / ours,
            min(s or CAP_SECONDS for s in peers.values()) / ours,
        )
        if costs.size >= 5000:
            over_scipy.append(gains[0])
            over_fastest.append(gains[1])
        else:
            small = 1 / gains[0]
        cells = [ms(seconds) if seconds else f"> {CAP_SECONDS} s" for seconds in peers.values()]
        shape = "{:,} × {:,}".format(*costs.shape)
        report.add(kind, shape, *cells, ms(ours), *map(speedup, gains), ms(whole))
    mean = statistics.geometric_mean
    report.judge(
        "Speed-up over SciPy from 5,000 cells up, geometric mean", mean(over_scipy), at_least=2
    )
    report.judge("The same, at worst", min(over_scipy), at_least=1)
    report.judge("Speed-up over the fastest peer, geometric mean", mean(over_fastest), at_least=1)
    report.judge("Time on 20 × 20 ÷ SciPy's", small, at_most=4)
    return report


def _peer_seconds(peer: Callable, costs: np.ndarray, total: float) -> float | None:
    """In a process of its own, since it may take minutes. None if it was ended."""
    with multiprocessing.get_context("fork").Pool(1, _hold, (peer, costs)) as pool:
        try:
            seconds, found = pool.apply_async(_time_held).get(CAP_SECONDS + _PATIENCE)
        except multiprocessing.TimeoutError:
            return None
    if not math.isclose(found, total, rel_tol=1e-5):
        raise RuntimeError(f"A peer's total is {found}, and ours {total}.")
    return seconds


_held: list = []


def _hold(*job: object) -> None:
    _held[:] = job


def _time_held() -> tuple[float, float]:
    peer, costs = _held
    seconds, found = fastest_call(peer, costs)
    return seconds, costs[found].sum(dtype=float) if len(found) == 2 else found[0]
