"""Seeded families of graphs, for benchmarks and tests. Labels and edge order are shuffled."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import special
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

Ends = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Instance:
    """Distinct edges, between vertices that are numbered in order of first appearance."""

    left: np.ndarray
    right: np.ndarray
    weights: np.ndarray | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return int(self.left.max()) + 1, int(self.right.max()) + 1

    def edges(self, strings: bool = False) -> list[list]:
        random = np.random.default_rng(0)
        columns = []
        for ends, count, noun in zip(
            (self.left, self.right), self.shape, ("job", "machine"), strict=True
        ):
            labels = random.permutation(count)[ends].tolist()
            columns.append([f"{noun}-{label:06}" for label in labels] if strings else labels)
        if self.weights is not None:
            columns.append(self.weights.tolist())
        return [list(edge) for edge in zip(*columns, strict=True)]

    def body(self, strings: bool = False, **options: object) -> bytes:
        return json.dumps({"edges": self.edges(strings), **options}).encode()


def shuffled(ends: Ends, random: Generator, weights: np.ndarray | None = None) -> Instance:
    _, distinct = np.unique(ends[0].astype(np.int64) << 32 | ends[1], return_index=True)
    order = random.permutation(distinct)
    left, right = (_by_first_appearance(side[order]) for side in ends)
    return Instance(left, right, None if weights is None else weights[order])


def _by_first_appearance(ends: np.ndarray) -> np.ndarray:
    _, first, inverse = np.unique(ends, return_index=True, return_inverse=True)
    return first.argsort().argsort()[inverse].astype(np.int32)


def _joined(*parts: Ends) -> Ends:
    lefts, rights = zip(*parts, strict=True)
    return np.concatenate(lefts), np.concatenate(rights)


def _random(n: int, right_count: int, degree: int, random: Generator) -> Ends:
    return np.arange(n).repeat(degree), random.integers(right_count, size=n * degree)


def planted(n: int, degree: int, random: Generator) -> Ends:
    return _joined((np.arange(n), np.arange(n)), _random(n, n, degree - 1, random))


def _band(n: int, offsets: range) -> Ends:
    left = np.arange(n).repeat(len(offsets))
    right = left + np.tile(offsets, n)
    inside = (right >= 0) & (right < n)
    return left[inside], right[inside]


def _grid(n: int) -> Ends:
    side = math.isqrt(2 * n) // 2 * 2
    cells = np.arange(side * side).reshape(side, side)
    one, other = _joined(
        (cells[:, :-1].ravel(), cells[:, 1:].ravel()), (cells[:-1].ravel(), cells[1:].ravel())
    )
    is_black = (one // side + one % side) % 2 == 0
    return np.where(is_black, one, other), np.where(is_black, other, one)


def _hubs(n: int, random: Generator) -> Ends:
    """Ten vertices of each side have about three quarters of the edges."""
    anyone, hub = _random(n, 10, 2, random)
    return _joined(
        planted(n, 1, random), _random(n // 4, n, 1, random), (anyone, hub), (hub, anyone)
    )


def _cycle_with_chords(n: int, random: Generator) -> Ends:
    each = np.arange(n)
    return _joined(
        (each, each), (each, (each + 1) % n), tuple(random.integers(n, size=(2, n // 10)))
    )


def _ladder(n: int) -> Ends:
    """Two pairs a level, each joined to both of the next, below one left vertex too many."""
    each = np.arange(n // 2 * 2)
    upper, below = each[:-2], each[:-2] // 2 * 2 + 2
    extra = np.array([n, n]), np.array([0, 1])
    return _joined((each, each), (upper, below), (upper, below + 1), extra)


UNWEIGHTED: dict[str, Callable[[int, Generator], Ends]] = {
    "planted, degree 3": lambda n, random: planted(n, 3, random),
    "planted, degree 10": lambda n, random: planted(n // 2, 10, random),
    "20% spare": lambda n, random: _random(n, n * 6 // 5, 5, random),
    "deficient": lambda n, random: _random(n, n, 3, random),
    "grid": lambda n, _: _grid(n),
    "triangle": lambda n, _: np.tril_indices(math.isqrt(10 * n)),
    "hubs": _hubs,
    "band": lambda n, _: _band(n, range(-2, 3)),
    "path": lambda n, _: _band(n, range(2)),
    "cycle with chords": _cycle_with_chords,
    "ladder": lambda n, _: _ladder(n),
}
"""At n = 200,000, each has that many vertices a side or about a million edges."""


def unweighted(name: str, n: int = 200_000, seed: int = 1) -> Instance:
    random = np.random.default_rng(seed)
    return shuffled(UNWEIGHTED[name](n, random), random)


def _sparse_random(n: int, random: Generator) -> Instance:
    ends = planted(n * n // 10, 10, random)
    return shuffled(ends, random, random.integers(1, 10**6, size=len(ends[0])))


def _dense(costs: np.ndarray, random: Generator) -> Instance:
    return shuffled(tuple(np.indices(costs.shape).reshape(2, -1)), random, costs.ravel())


WEIGHTED: dict[str, Callable[[int, Generator], Instance]] = {
    "sparse random": _sparse_random,
    "dense random": lambda n, random: _dense(random.integers(1, 10**6, size=(n, n)), random),
    "all totals tied": lambda n, random: _dense(
        np.add.outer(*random.integers(1000, size=(2, n))), random
    ),
    "multiplication table": lambda n, random: _dense(np.outer(*[np.arange(1, n + 1)] * 2), random),
}
"""Each has about n² edges."""


def weighted(name: str, n: int = 1000, seed: int = 1) -> Instance:
    return WEIGHTED[name](n, np.random.default_rng(seed))


def _weighted(ends: Ends, random: Generator, draw: Callable[[int], np.ndarray]) -> Instance:
    return shuffled(ends, random, draw(len(ends[0])))


def _cheap_hubs(n: int, random: Generator) -> Instance:
    """A diagonal of weight 2. Three random edges a row, a full row and a full column weigh 1."""
    each, zeros = np.arange(n), np.zeros(n, int)
    ends = _joined((each, each), _random(n, n, 3, random), (zeros, each), (each, zeros))
    return shuffled(ends, random, 1 + (ends[0] == ends[1]))


def _popular_columns(n: int, random: Generator) -> Instance:
    """A planted matching and five Zipf-distributed columns a row. A tenth weigh 10⁹."""
    popular = np.arange(n).repeat(5), random.zipf(1.3, 5 * n) % n
    ends = _joined((np.arange(n), random.permutation(n)), popular)
    count = len(ends[0])
    weights = np.where(random.random(count) < 0.1, 10**9, random.integers(1, 1000, count))
    return shuffled(ends, random, weights)


def _nearest(n: int, dimensions: int, random: Generator) -> Instance:
    """Points, and the same points a little moved. Each keeps its own and its ten nearest."""
    before = random.random((n, dimensions))
    after = before + random.normal(0, n ** (-1 / dimensions), before.shape)
    nearest = np.arange(n).repeat(10), KDTree(after).query(before, 10)[1].ravel()
    ends = _joined(planted(n, 1, random), nearest)
    return shuffled(ends, random, np.linalg.norm(before[ends[0]] - after[ends[1]], axis=1))


SPARSE: dict[str, Callable[[int, Generator], Instance]] = {
    "random, degree 10": lambda n, r: _weighted(
        planted(n, 10, r), r, lambda m: r.integers(10**6, size=m)
    ),
    "random, degree 3, fractions": lambda n, r: _weighted(planted(n, 3, r), r, r.random),
    "two weights, with hubs": _cheap_hubs,
    "popular columns, a tenth 10⁹": lambda n, random: _popular_columns(n // 2, random),
    "two diagonals, fractions": lambda n, r: _weighted(_band(2 * n, range(-1, 1)), r, r.random),
    "band of five, fractions": lambda n, r: _weighted(_band(n, range(-2, 3)), r, r.random),
    "grid": lambda n, r: _weighted(_grid(n), r, lambda m: r.integers(1000, size=m)),
    "nearest in the plane": lambda n, random: _nearest(n, 2, random),
    "nearest in 8 dimensions": lambda n, random: _nearest(n // 2, 8, random),
}
"""At n = 100,000, each has a perfect matching and 0.25 to 1 million edges."""


def _whole(ends: Ends, random: Generator) -> Instance:
    return _weighted(ends, random, lambda count: random.integers(1, 1000, count))


SMALLER_SPARSE: dict[str, Callable[[int, Generator], Instance]] = {
    "random, degree 3": lambda n, random: _whole(planted(n, 3, random), random),
    "random, degree 10": lambda n, random: _whole(planted(n, 10, random), random),
    "two diagonals": lambda n, random: _whole(_band(n, range(-1, 1)), random),
    "band of five": lambda n, random: _whole(_band(n, range(-2, 3)), random),
    "grid": lambda n, random: _whole(_grid(n), random),
    "two weights, with hubs": _cheap_hubs,
    "popular columns, a tenth 10⁹": _popular_columns,
}
"""With whole weights, and n rows."""


def intervals(count: int, seed: int = 1) -> list[list[int]]:
    """Runs of 2 to 8 consecutive time slots: a balanced hypergraph."""
    random = np.random.default_rng(seed)
    begins, lengths = random.integers(count // 2, size=count), random.integers(2, 9, size=count)
    return [
        list(range(begin, begin + length))
        for begin, length in zip(begins.tolist(), lengths.tolist(), strict=True)
    ]


def overbooked_plan(jobs: int = 200, seed: int = 1) -> dict:
    """Each job has 15 ways to take a run of hours in a room. The hours are too few for all."""
    random = np.random.default_rng(seed)
    rooms, hours, hyperedges = max(jobs // 20, 1), 60, []
    for job in range(jobs):
        length = int(random.integers(2, 8))
        for _ in range(15):
            room, begin = random.integers(rooms), random.integers(hours - length + 1)
            hyperedges.append([f"job {job}", *(f"{room}/{begin + h}" for h in range(length))])
    return {"hyperedges": hyperedges, "cover": [f"job {job}" for job in range(jobs)]}


def distances(dimensions: int) -> Callable:
    return lambda random, shape: cdist(*(random.normal(size=(n, dimensions)) for n in shape))


def mostly_forbidden(cost: float) -> Callable:
    def draw(random, shape):
        is_allowed = (random.random(shape) < 0.05) | np.eye(*shape, dtype=bool)
        return random.permutation(np.where(is_allowed, random.random(shape), cost))

    return draw


MATRICES = {
    "uniform": lambda random, shape: random.random(shape),
    "uniform, float32": lambda random, shape: random.random(shape, np.float32),
    "integers below 10⁶": lambda random, shape: random.integers(10**6, size=shape),
    "five values": lambda random, shape: random.integers(5, size=shape),
    "distances on a line": distances(1),
    "distances in the plane": distances(2),
    "distances in 128 dimensions": distances(128),
    "95% infinite": mostly_forbidden(np.inf),
    "95% of 10⁹": mostly_forbidden(1e9),
}


def _squared_distances(random: Generator, shape: tuple[int, int]) -> np.ndarray:
    return cdist(*(random.random((n, 2)) for n in shape), "sqeuclidean")


def gaussian_kernel(width: float) -> Callable:
    return lambda random, shape: -np.exp(-_squared_distances(random, shape) / width)


def softmax(deviation: float) -> Callable:
    return lambda random, shape: -special.softmax(random.normal(0, deviation, shape), axis=1)


def gated(filler: float) -> Callable:
    """Each point has about three others within the gate, so some must take the filler."""

    def draw(random, shape):
        squares = _squared_distances(random, shape)
        return np.where(squares < 1 / max(shape), np.sqrt(squares), filler)

    return draw


def _likelihoods(random: Generator, shape: tuple[int, int]) -> np.ndarray:
    """Of each measurement under each track's own normal distribution, in four dimensions."""
    deviations = random.uniform(0.03, 0.2, (shape[0], 1))
    squares = cdist(*(random.random((n, 4)) for n in shape), "sqeuclidean")
    return -np.exp(-squares / (2 * deviations**2)) / deviations**4


WIDE_RANGING = {
    "Gaussian kernel": gaussian_kernel(0.02),
    "narrow Gaussian kernel": gaussian_kernel(0.0018),
    "softmax": softmax(10),
    "1 − softmax": lambda random, shape: 1 + softmax(10)(random, shape),
    "softmax, float32": lambda random, shape: softmax(30)(random, shape).astype(np.float32),
    "likelihoods": _likelihoods,
    "gated at 10⁵": gated(1e5),
    "gated at 10¹⁸": gated(1e18),
    "log-normal": lambda random, shape: random.lognormal(0, 10, shape),
    "200 orders of magnitude": lambda random, shape: -(10 ** random.uniform(-100, 100, shape)),
}
"""Costs as trackers and classifiers make them. A similarity is negated."""
