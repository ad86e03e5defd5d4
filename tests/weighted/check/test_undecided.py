from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from hallmatch.core.limits import Deadline
from hallmatch.weighted.check.undecided import Undecided
from hallmatch.weighted.solve.jonker_volgenant import by_shortest_paths

BLURRED = {
    "tiny": lambda random, shape: (
        random.integers(-3, 4, shape) * random.choice([1, 1e-15, 1e-17, 1e-200, 5e-324], shape)
    ),
    "fillers": lambda random, shape: np.where(
        random.random(shape) < 0.7, random.choice([1e18, 1e300]), random.normal(size=shape)
    ),
    "last bits": lambda random, shape: np.where(
        np.eye(*shape) + random.random(shape) > 0.3,
        1 + random.integers(-40, 40, shape) * 2.0 ** -random.integers(44, 54),
        np.inf,
    ),
    "integers": lambda random, shape: (
        random.integers(9, size=shape)
        + random.choice([2**53, 2**63 - 9, 8 - 2**63]) * random.integers(2, size=shape)
    ),
    "float32": lambda random, shape: np.exp(-80 * random.random(shape, np.float32).round(1)),
}


def total(costs, columns):
    paid = costs[range(len(costs)), columns].tolist()
    return np.inf if np.inf in paid else sum(map(Fraction, paid))


def narrowed(weights, sign, damage=lambda columns, prices: (columns, prices)):
    """The columns that the rounds end with, or None if the checker refuses one."""
    rest, costs = Undecided(weights, sign), sign * np.array(weights, float, order="C")
    while len(costs):
        columns, _, prices = by_shortest_paths(costs, 1.0, Deadline())
        if not rest.narrow(*damage(columns, prices)):
            return None
        costs = rest.costs
    return rest.column_of


@pytest.mark.parametrize("kind", BLURRED)
@pytest.mark.parametrize("shape", [(3, 5), (4, 4)])
@pytest.mark.parametrize(("order", "sign"), [("C", 1), ("F", -1)])
def test_the_rounds_end_at_an_exact_optimum_or_refuse_a_faulty_solver(kind, shape, order, sign):
    random, refusals = np.random.default_rng(1), 0

    def at_times_wrongly(columns, prices):
        if random.random() < 0.3:
            columns = random.permutation(len(prices))[: len(columns)]
        return columns, prices * random.choice([1, 1, 1, 0, 1 + 2**-47], len(prices))

    for _ in range(40):
        costs = BLURRED[kind](random, shape)
        weights = np.asarray(sign * costs, order=order)
        best = min(total(costs, columns) for columns in permutations(range(shape[1]), shape[0]))
        assert total(costs, narrowed(weights, float(sign))) == best
        for _ in range(5):
            columns = narrowed(weights, float(sign), at_times_wrongly)
            refusals += columns is None
            assert columns is None or total(costs, columns) == best
    assert 0 < refusals < 200


def test_only_the_pairs_on_a_cycle_of_nearly_tight_cells_are_left():
    costs = np.ones((60, 60)) - np.diag(np.full(60, 2.0))
    costs[[7, 7, 55, 55], [7, 55, 7, 55]] = 2e-30, 1e-30, 1e-30, 2e-30
    costs[3, 4] = -1  # Tight, but on no cycle.
    rest = Undecided(costs, 1.0)
    assert rest.narrow(np.arange(60), np.zeros(60))
    assert rest.costs.tolist() == [[2e-30, 1e-30], [1e-30, 2e-30]]


@pytest.mark.parametrize(
    ("columns", "prices"),
    [
        ([0, 1], [0, 0, 0]),
        ([1, 1], [0, 0.5, 0]),
        ([1, 3], [0, 0.5, 0]),
        ([1, -3], [0, 0.5, 0]),
        ([1], [0, 0.5, 0]),
        ([1, 0], [0, 0.5]),
        ([1, 0], [0, 0, 0]),
        ([1, 0], [-0.5, 0, 0]),
        ([1, 0], [9, 9.5, 9]),
        ([1, 0], [0, np.nan, 0]),
        ([1, 0], [0, np.inf, 0]),
    ],
)
def test_nothing_is_decided_by_a_damaged_answer(columns, prices):
    costs = np.array([[4.0, 1, 3], [2, 1.5, 5]])
    assert Undecided(costs, 1.0).narrow(np.array([1, 0]), np.array([0, 0.5, 0]))
    assert not Undecided(costs, 1.0).narrow(np.array(columns), np.array(prices, float))
