"""Dense cost matrices: the whole library call, with its check, against the peers' calls."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.families import MATRICES

_PATIENCE = 0.3
"""Seconds after which a call is not repeated again."""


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
