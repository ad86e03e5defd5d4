"""Allocation problems: generated from a fixed seed, or read from the folder of public data.

That folder holds the MIDL reviewer affinities of iesl/fair-matching as reviewers/*.npy, and
transport problems between MNIST images from twistedcubic/fast_ot as transport/NAME.txt.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from scipy.spatial.distance import cdist

from benchmarks import public_data


class Instance(NamedTuple):
    """The minimums of one side equal its maximums, so the size is fixed."""

    weights: Any
    """A dense or a sparse matrix."""
    options: dict[str, Any]

    def body(self) -> dict:
        """For a dense one."""
        options = {name: np.asarray(value).tolist() for name, value in self.options.items()}
        return {"matrix": self.weights.tolist(), **options}


def _sparse(columns: np.ndarray, weights: np.ndarray, column_count: int) -> Any:
    """Each row of `columns` is distinct."""
    rows, width = columns.shape
    starts = np.arange(rows + 1) * width
    matrix = scipy.sparse.csr_array(
        (weights.ravel(), columns.ravel(), starts), (rows, column_count)
    )
    matrix.sort_indices()
    return matrix


def _distinct_columns(random: np.random.Generator, rows: int, width: int, count: int) -> np.ndarray:
    columns = np.sort(random.integers(0, count - width + 1, (rows, width)), axis=1)
    return columns + np.arange(width)


def papers(scale: int = 1) -> Instance:
    random, count, reviewers = np.random.default_rng(1), 5000 * scale, 4000 * scale
    columns = _distinct_columns(random, count, 100, reviewers)
    scores = _sparse(columns, random.integers(1, 1001, columns.shape), reviewers)
    return Instance(scores, {"left_min": 3, "right_max": 6, "goals": ["max-weight"]})


def students() -> Instance:
    """The nth course is chosen in proportion to 1 / √n, and there are a fifth more seats."""
    random, appeal = np.random.default_rng(2), np.arange(1, 501) ** -0.5
    draws = (random.exponential(size=(5000, 500)) / appeal for _ in range(20))
    choices = np.concatenate([np.argsort(times, axis=1)[:, :8].copy() for times in draws])
    ranks = _sparse(choices, np.tile(np.arange(1, 9), len(choices)), 500)
    return Instance(ranks, {"left_min": 1, "right_max": 240, "goals": ["min-weight"]})


def depots() -> Instance:
    random = np.random.default_rng(3)
    offsets = random.random((20_000, 1, 2)) - random.random((50, 2))
    distances = np.rint(10_000 * np.linalg.norm(offsets, axis=2)).astype(np.int64)
    return Instance(distances, {"left_min": 1, "right_max": 420, "goals": ["min-weight"]})


def _transport(costs: np.ndarray, supplies: np.ndarray, demands: np.ndarray) -> Instance:
    bounds = {"left_max": supplies, "right_min": demands, "right_max": demands}
    return Instance(costs, {**bounds, "pair_max": "unlimited", "goals": ["min-weight"]})


def transport() -> Instance:
    random = np.random.default_rng(4)
    supplies = random.integers(1, 1001, 1000)
    return _transport(
        random.integers(1, 1001, (1000, 1000)), supplies, random.permutation(supplies)
    )


def random_sparse() -> Instance:
    random = np.random.default_rng(5)
    columns = _distinct_columns(random, 50_000, 20, 50_000)
    costs = _sparse(columns, random.integers(1, 1001, columns.shape), 50_000)
    return Instance(costs, {"left_min": 3, "right_max": 4, "goals": ["min-weight"]})


def band() -> Instance:
    columns = np.arange(30_000)[:, None] + np.arange(5)
    costs = _sparse(columns, np.random.default_rng(6).integers(1, 1000, columns.shape), 30_005)
    return Instance(costs, {"left_min": 2, "right_max": 2, "goals": ["min-weight"]})


def shared_appeal() -> Instance:
    random = np.random.default_rng(7)
    scores = random.random((800, 1)) * random.random(600) + 0.05 * random.random((800, 600))
    return Instance(scores, {"left_min": 3, "right_max": 5, "goals": ["max-weight"]})


def grades() -> Instance:
    random = np.random.default_rng(8)
    marks = np.minimum(random.poisson(3 * random.random(200), (5000, 200)), 7)
    return Instance(marks, {"left_min": 2, "right_max": 52, "goals": ["max-weight"]})


def _customers(costs: np.ndarray) -> Instance:
    count, depots = costs.shape
    bounds = {"left_min": 1, "right_max": -(-count // depots)}
    return Instance(np.rint(costs).astype(np.int64), {**bounds, "goals": ["min-weight"]})


def sorted_customers(count: int = 60_000) -> Instance:
    sizes = np.sort(np.random.default_rng(9).integers(1, 10**6, count))
    return _customers(np.outer(sizes, [3, 5, 8, 13, 21]))


def road(count: int = 60_000) -> Instance:
    random = np.random.default_rng(10)
    return _customers(10**7 * (np.sort(random.random((count, 1)), 0) - random.random(8)) ** 2)


def clusters() -> Instance:
    random = np.random.default_rng(11)
    points = random.random((6, 2))[random.integers(6, size=20_000)]
    points += random.normal(0, 0.05, points.shape)
    return _customers(10_000 * cdist(points, random.random((40, 2))))


def geometric_transport() -> Instance:
    random = np.random.default_rng(12)
    supplies, distances = random.integers(1, 1001, 1000), cdist(*random.random((2, 1000, 2)))
    costs = np.rint(10_000 * distances).astype(np.int64)
    return _transport(costs, supplies, random.permutation(supplies))


GENERATED: dict[str, Callable[[], Instance]] = {
    "5,000 papers need 3 of 4,000 reviewers": papers,
    "100,000 students rank 8 of 500 courses": students,
    "20,000 points to 50 depots": depots,
    "Transport, 1,000 × 1,000": transport,
    "Random, 50,000 a side": random_sparse,
    "30,000 jobs need 2 of 5 slots in a row": band,
    "800 papers, and 600 reviewers who agree": shared_appeal,
    "5,000 students grade 200 courses": grades,
    "60,000 customers by size, 5 depots": sorted_customers,
    "60,000 customers along a road, 8 depots": road,
    "20,000 clustered points to 40 depots": clusters,
    "Transport in the plane, 1,000 × 1,000": geometric_transport,
}


def one_to_one_sparse() -> Instance:
    """Each row may take the column of its own number, so all can be matched."""
    random, count = np.random.default_rng(13), 25_000
    steps = random.integers(1, count // 10, (count, 10))
    steps[:, 0] = np.arange(count)
    costs = _sparse(steps.cumsum(axis=1) % count, random.integers(1, 10**4, steps.shape), count)
    return Instance(costs, {"left_min": 1, "right_max": 1, "goals": ["min-weight"]})


def one_to_one_dense() -> Instance:
    distances = cdist(*np.random.default_rng(14).random((2, 1000, 2)))
    return Instance(distances, {"left_min": 1, "right_max": 1, "goals": ["min-weight"]})


ONE_TO_ONE: dict[str, Callable[[], Instance]] = {
    "One to one, 25,000 a side": one_to_one_sparse,
    "One to one in the plane, 1,000 × 1,000": one_to_one_dense,
}


def published(folder: Path) -> dict[str, tuple[Instance, float]]:
    """Each public instance with its best total."""
    answers, found = public_data.answers(folder), {}
    scores, needs, most, least = (
        np.load(folder / "reviewers" / f"{name}.npy")
        for name in ("scores", "covs", "loads", "loads-lb")
    )
    options = {"left_max": most, "right_min": needs, "goals": ["max-weight"]}
    for name, key, more in (
        ("MIDL reviewers", "most_affinity", {}),
        ("MIDL reviewers, least loads", "with_least_loads", {"left_min": least}),
    ):
        found[name] = Instance(scores, options | more), answers["reviewers"][key]
    for name, total in answers["transport"].items():
        text = (folder / "transport" / f"{name}.txt").read_text()
        rows, columns, *numbers = map(int, text.split())
        supplies, demands, costs = np.split(np.array(numbers), [rows, rows + columns])
        found[name] = _transport(costs.reshape(rows, columns), supplies, demands), total
    return found
