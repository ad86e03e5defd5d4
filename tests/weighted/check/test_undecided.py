from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from hallmatch.core.limits import Deadline
from hallmatch.weighted import matrix_pairs
from hallmatch.weighted.check.matrix import check_matrix
from hallmatch.weighted.check.undecided import undecided_columns
from hallmatch.weighted.model import Matrix
from hallmatch.weighted.solve.corrections import ever_more_precise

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


@pytest.mark.parametrize("kind", BLURRED)
@pytest.mark.parametrize("shape", [(3, 5), (4, 4)])
@pytest.mark.parametrize("maximize", [False, True])
def test_the_pairs_keep_the_promise_or_a_faulty_solver_is_refused(
    monkeypatch, kind, shape, maximize
):
    random, refusals = np.random.default_rng(1), 0

    def at_times_wrongly(matrix, deadline):
        for answer in ever_more_precise(matrix, deadline):
            if random.random() < 0.5:
                answer.columns[:] = random.permutation(matrix.cells.shape[1])[: len(matrix.cells)]
            yield answer._replace(terms=answer.terms * random.choice([1, 1, 0, 1 + 2**-47]))

    for _ in range(40):
        costs = BLURRED[kind](random, shape)
        weights = np.asfortranarray(-costs) if maximize else costs
        best = min(total(costs, columns) for columns in permutations(range(shape[1]), shape[0]))
        sizes = abs(costs[np.isfinite(costs) & (costs != 0)]).tolist()
        step = min(Fraction(min(sizes)) / 10**6, Fraction(max(sizes)) / 10**9)
        worst = best + (0 if kind == "integers" else len(costs) * step)
        assert total(costs, matrix_pairs.proved_pairs(weights, maximize)[1]) <= worst
        with monkeypatch.context() as patch:
            patch.setattr(matrix_pairs, "ever_more_precise", at_times_wrongly)
            for _ in range(5):
                pairs = matrix_pairs.proved_pairs(weights, maximize)
                refusals += pairs is None
                assert pairs is None or total(costs, pairs[1]) <= worst
    assert 0 < refusals < 200


def test_only_the_pairs_on_a_cycle_of_nearly_tight_cells_are_left():
    costs = np.ones((60, 60)) - np.eye(60) / 2
    costs[np.ix_([3, 50], [3, 50])] = [[1e-30, 2e-30], [3e-30, 1e-30]]
    costs[7, 8] = 0.5
    matrix = Matrix(costs, 1.0)
    answer = next(ever_more_precise(matrix, Deadline()))
    is_undecided = undecided_columns(matrix, answer, check_matrix(matrix, answer).gap)
    assert np.flatnonzero(is_undecided).tolist() == [3, 50]
