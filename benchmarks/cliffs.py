"""A seeded search for inputs on which we are far slower than a peer.

Each input combines a shape, a kind of cost, a number of distinct values and an order. The search
tries random combinations, and then varies one trait at a time of the worst that it has found.
"""

import math
import statistics
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.optimize
from numpy.random import Generator
from scipy.sparse import csr_array

import hallmatch
from benchmarks import allocation, sparse
from benchmarks.allocation_instances import Instance
from benchmarks.measuring import Options, Report, fastest_call, fastest_call_apart, speedup
from hallmatch import linear_sum_assignment  # Now, so that the warm-up compiles its kernels.
from hallmatch.core.kernels.compiled import compile_kernels
from hallmatch.warm_up import warm_up

_PATIENCE = 0.05
"""Seconds after which a call is not repeated again."""
_HOPELESS = 4
"""A peer is stopped once it has taken this many times as long as we have."""
_TRIES = 12
"""Inputs for each problem, for each of --repeats. The last third vary the worst one."""

# Each takes a row's and a column's point in the unit square, as complex numbers, and uniform noise.
COSTS: dict[str, Callable[..., np.ndarray]] = {
    "independent": lambda _x, _y, noise: noise,
    "rank one": lambda x, y, _: x.real * y.real,
    "rank one with noise": lambda x, y, noise: x.real * y.real + noise / 20,
    "rank two": lambda x, y, _: x.real * y.real + x.imag * y.imag,
    "shared appeal": lambda _, y, noise: y.real + noise / 10,
    "along a road": lambda x, y, _: abs(x.real - y.real),
    "squares along a road": lambda x, y, _: (x.real - y.real) ** 2,
    "in the plane": lambda x, y, _: abs(x - y),
    "crowded in a corner": lambda x, y, _: abs(x * abs(x) ** 2 / 2 - y) ** 2,
    "heavy-tailed sizes": lambda x, y, _: y.real / (1.001 - x.real),
    "heavy-tailed noise": lambda _x, _y, noise: 1 / (1.0001 - noise),
    "similarities": lambda x, y, _: 1 - np.exp(-(abs(x - y) ** 2) / 0.02),
}
_VALUES = [3, 12, 100, 10**4, 10**6]


class Traits(NamedTuple):
    shape: tuple[int, int, int]
    """Rows, columns, and edges in a row. A sparse row's edges are a band, or else at random."""
    costs: str
    values: int
    is_sorted: bool
    variant: str

    def __str__(self) -> str:
        height, width, degree = self.shape
        edges = f", {degree} edges a row" * (degree < width)
        order = "sorted" if self.is_sorted else "shuffled"
        facts = self.costs, f"{self.values:,} values", order, self.variant
        return f"{height:,} × {width:,}{edges}, {', '.join(facts)}"

    def weights(self, random: Generator) -> Any:
        """Whole and positive, in a dense or a sparse matrix."""
        height, width, degree = self.shape
        x, y = (np.sort(random.random((count, 2)) @ [1, 1j]) for count in (height, width))
        diagonal = np.arange(height)[:, None] * width // height
        if degree == width or "band" in self.variant:
            columns = np.clip(diagonal - degree // 2, 0, width - degree) + np.arange(degree)
        else:
            steps = random.integers(1, width // degree + 1, (height, degree))
            columns = (diagonal + steps.cumsum(axis=1) - steps[:, :1]) % width
        costs = COSTS[self.costs](x[:, None], y[columns], random.random(columns.shape))
        whole = 1 + np.rint((self.values - 1) * costs / costs.max()).astype(np.int64)
        matrix = csr_array((whole.ravel(), columns.ravel(), np.arange(height + 1) * degree))
        if not self.is_sorted:
            matrix = matrix[random.permutation(height)][:, random.permutation(width)]
        return matrix.toarray() if degree == width else matrix.sorted_indices()


Race = tuple[Callable[[], float], list[Callable[[], float]]]
"""Our call and the peers'. Each returns the best total."""


def _matrix_race(traits: Traits, random: Generator) -> Race:
    costs = traits.weights(random) / (traits.values if traits.variant == "fractions" else 1)
    if traits.variant == "exponential":
        costs = -np.exp(-100 * costs / traits.values)
    return (
        lambda: costs[linear_sum_assignment(costs)].sum(),
        [lambda: costs[scipy.optimize.linear_sum_assignment(costs)].sum()],
    )


def _sparse_race(traits: Traits, random: Generator) -> Race:
    edges = (matrix := traits.weights(random)).tocoo()
    return (
        lambda: hallmatch.weighted_matching(matrix, objective="min").total,
        [partial(sparse.ortools_total, edges, edges.data)],
    )


def _allocation_race(traits: Traits, random: Generator) -> Race:
    (height, width, degree), weights = traits.shape, traits.weights(random)
    options: dict[str, Any] = {"goals": ["min-weight"]}
    picks = 3 if "three each" in traits.variant else 1
    amounts = random.integers(1, 100 if "amounts" in traits.variant else 2, height)
    options["left_min"] = picks * amounts
    if "amounts" in traits.variant:
        options["pair_max"] = "unlimited"
    if degree == width:
        loads = np.full(width, picks * amounts.sum() / width)
    else:  # Those of a random plan, so that there is one.
        plan = random.permuted(weights.indices.reshape(height, degree), axis=1)[:, :picks]
        loads = np.bincount(plan.ravel(), amounts.repeat(picks), width)
    options["right_max"] = np.ceil(loads * (1.1 if "room" in traits.variant else 1)).astype(int)
    return (
        lambda: hallmatch.allocation(weights, **options).total,
        allocation.flow_totals(Instance(weights, options)),
    )


def _one_to_one_race(traits: Traits, random: Generator) -> Race:
    weights = traits.weights(random) / (traits.values if "fractions" in traits.variant else 1)
    objective = "max" if "scores" in traits.variant else "min"
    options: dict[str, Any] = {"goals": ["most", f"{objective}-weight"]}
    if "minimums" in traits.variant:
        options = {"goals": [f"{objective}-weight"], "left_min": 1}
    return (
        lambda: hallmatch.allocation(weights, **options).total,
        [lambda: hallmatch.weighted_matching(weights, objective=objective, size="maximum").total],
    )


class Space(NamedTuple):
    race: Callable[[Traits, Generator], Race]
    shapes: list[tuple[int, int, int]]
    variants: list[str]

    def draw(self, random: Generator) -> Traits:
        choices: list[list] = [self.shapes, list(COSTS), _VALUES, [True, False], self.variants]
        return Traits(*(each[random.integers(len(each))] for each in choices))


SPACES = {
    "Matrices, against SciPy": Space(
        _matrix_race,
        [(h, w, w) for h, w in [(150, 150), (400, 400), (300, 330), (100, 1000), (1000, 100)]],
        ["whole", "fractions", "exponential"],
    ),
    "Sparse weighted, against OR-Tools": Space(
        _sparse_race,
        [(25_000, 25_000, 3), (12_000, 12_000, 10), (2000, 2000, 60)],
        ["band", "scattered"],
    ),
    "Allocations, against OR-Tools and LEMON": Space(
        _allocation_race,
        [
            (20_000, 6, 6),
            (3000, 40, 40),
            (350, 350, 350),
            (30, 4000, 4000),
            (15_000, 300, 8),
            (20_000, 20_000, 6),
        ],
        [
            "one each, band",
            "one each with room",
            "three each",
            "three each with room, band",
            "amounts, band",
            "amounts with room",
        ],
    ),
    "One-to-one allocations, against our weighted matching": Space(
        _one_to_one_race,
        [(25_000, 25_000, 3), (12_000, 10_000, 10), (2000, 2000, 60), (400, 400, 400)],
        ["most, band", "most, scores, fractions", "minimums, scores", "minimums, fractions, band"],
    ),
}


def speed_ratio(ours: Callable[[], float], peers: list[Callable[[], float]]) -> float:
    """The fastest peer's time over ours, but at most _HOPELESS."""
    seconds, total = fastest_call(ours, _PATIENCE)
    best = _HOPELESS * seconds
    for peer in peers:
        theirs, found = fastest_call_apart(peer, _PATIENCE, best + _PATIENCE)
        if found is not None and not math.isclose(found, total, rel_tol=1e-9):
            raise RuntimeError(f"A peer's total is {found}, and ours {total}.")
        best = min(best, theirs)
    return best / seconds


def search(space: Space, tries: int, seed: int) -> Iterator[tuple[float, Traits]]:
    random, ratios = np.random.default_rng(seed), {}
    while len(ratios) < tries:
        traits = space.draw(random)
        if 3 * len(ratios) >= 2 * tries and random.random() < 0.95:
            trait = random.choice(Traits._fields)
            traits = min(ratios, key=ratios.get)._replace(**{trait: getattr(traits, trait)})
        if traits not in ratios:
            ratios[traits] = speed_ratio(*space.race(traits, np.random.default_rng(seed)))
            print(f"   {ratios[traits]:5.2f}  {traits}", file=sys.stderr, flush=True)
            yield ratios[traits], traits


def cliffs(options: Options) -> Report:
    report = Report(["Problem", "Inputs", "Median", "Worst", "The worst input"])
    warm_up()
    compile_kernels()  # Also those that only the library uses.
    for name, space in SPACES.items():
        found = list(search(space, _TRIES * options.repeats, options.seed))
        (worst, traits), median = min(found), statistics.median(ratio for ratio, _ in found)
        report.add(name, str(len(found)), speedup(median), speedup(worst), str(traits))
    return report
