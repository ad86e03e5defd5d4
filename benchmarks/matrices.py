"""Dense cost matrices: the whole library call, with its check, against the peers' calls."""

import math
import statistics
from collections.abc import Callable, Iterator
from functools import partial

import lap
import lapcpp
import numpy as np
import scipy.optimize

from benchmarks.families import MATRICES, WIDE_RANGING
from benchmarks.measuring import (
    Options,
    Report,
    fastest_call,
    fastest_call_apart,
    ms,
    peer_ms,
    speedup,
)
from hallmatch import linear_sum_assignment, weighted_matching
from hallmatch.core.kernels.compiled import compile_kernels

_PATIENCE = 0.1
"""Seconds after which a call is not repeated again."""
_CAP_SECONDS = 2

PEERS = {
    "SciPy": scipy.optimize.linear_sum_assignment,
    "lap": lambda costs: lap.lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1]),
    "lapcpp": lambda costs: lapcpp.lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1]),
}
SHAPES = {
    (20, 20): ["uniform"],
    (71, 71): [
        "uniform",
        "five values",
        "distances in the plane",
        "softmax",
        "narrow Gaussian kernel",
    ],
    (300, 20): ["uniform", "distances in the plane", "softmax"],
    (200, 200): ["uniform, float32", "distances on a line", "95% infinite"],
    (500, 500): list(WIDE_RANGING),
    (1000, 1000): list(MATRICES),
    (500, 5000): ["distances in the plane", "five values", "Gaussian kernel"],
    (5000, 500): ["uniform, float32", "distances in 128 dimensions"],
    (3000, 3000): ["uniform", "distances in the plane"],
}


def instances() -> Iterator[tuple[str, np.ndarray]]:
    for shape, kinds in SHAPES.items():
        for kind in kinds:
            yield kind, (MATRICES | WIDE_RANGING)[kind](np.random.default_rng(1), shape)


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
    over_scipy, over_fastest, wide_ranging = [], [], []
    compile_kernels()
    for kind, costs in instances():
        ours, pairs = fastest_call(partial(linear_sum_assignment, costs), _PATIENCE)
        whole, _ = fastest_call(partial(weighted_matching, costs, objective="min"), _PATIENCE)
        total = costs[pairs].sum(dtype=float)
        peers = {name: _peer_seconds(peer, costs, total) for name, peer in PEERS.items()}
        gains = [
            min(seconds, _CAP_SECONDS) / ours for seconds in (peers["SciPy"], min(peers.values()))
        ]
        if costs.size >= 5000:
            over_scipy.append(gains[0])
            over_fastest.append(gains[1])
            wide_ranging += gains[: kind in WIDE_RANGING]
        cells = [peer_ms(seconds, _CAP_SECONDS) for seconds in peers.values()]
        shape = "{:,} × {:,}".format(*costs.shape)
        report.add(kind, shape, *cells, ms(ours), *map(speedup, gains), ms(whole))
    mean = statistics.geometric_mean
    report.publish("Over SciPy from 5,000 cells up, geometric mean", mean(over_scipy), at_least=2)
    report.publish("The same for trackers' and classifiers' costs", mean(wide_ranging), at_least=2)
    report.publish("Over SciPy from 5,000 cells up, at worst", min(over_scipy), at_least=0.7)
    report.publish("Over the fastest peer, geometric mean", mean(over_fastest), at_least=1)
    return report


def _peer_seconds(peer: Callable, costs: np.ndarray, total: float) -> float:
    seconds, found = fastest_call_apart(partial(peer, costs), _PATIENCE, _CAP_SECONDS)
    if found is not None:
        theirs = costs[found].sum(dtype=float) if len(found) == 2 else found[0]
        if not math.isclose(theirs, total, rel_tol=1e-5):
            raise RuntimeError(f"A peer's total is {theirs}, and ours {total}.")
    return seconds
