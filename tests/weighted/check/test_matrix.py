from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from hallmatch.core.limits import Deadline
from hallmatch.weighted.check.matrix import check_matrix
from hallmatch.weighted.model import Matrix, MatrixAnswer, Term
from hallmatch.weighted.solve.corrections import exactly, refined
from hallmatch.weighted.solve.jonker_volgenant import solve_matrix

MATRIX = Matrix(np.array([[4.0, 1, 3], [2, 1.5, 5]]), 1.0, None)


def verdict(rows=(0, 1), columns=(1, 0), p=(-0.5, 0), q=(0, -0.5, 0), offset=2, correction=None):
    potentials = Term(np.array(p, float), np.array(q, float), float(offset))
    more = [np.hstack(correction, dtype=float)[None]] if correction else []
    return check_matrix(MATRIX, MatrixAnswer(np.array(rows), np.array(columns), potentials, *more))


def test_a_right_answer_is_vouched_for_with_or_without_a_correction():
    assert verdict().gap < 1e-14
    assert verdict(q=[0, -0.5, -1e-12], correction=([0, 0], [0, 0, 1e-12], 0)).gap == 0


@pytest.mark.parametrize(
    "changes",
    [
        {"columns": [1, 1]},
        {"columns": [1, 3]},
        {"columns": [-2, 0]},
        {"columns": [2, 1]},
        {"rows": [0], "columns": [1]},
        {"q": [0, -0.5]},
        {"q": [0, -0.5, -1]},
        {"p": [-1, 0], "q": [0, 0, 0]},
        {"p": [np.nan, 0]},
        {"p": [0.5, 1], "offset": 1},
        {"offset": np.inf},
        {"correction": ([0, 0], [0, 0, -1e-3], 0)},
        {"correction": ([0, 0], [0, 0, 0], 1e-3)},
        {"correction": ([0, 0], [0, 0, 0], np.nan)},
    ],
)
def test_a_damaged_answer_is_not(changes):
    assert verdict(**changes) is None


@pytest.mark.parametrize("huge", [0, 1e9, 1e15, 2.0**60])
@pytest.mark.parametrize("digits", [0, 9])
@pytest.mark.parametrize("is_refined", [False, True])
def test_the_gap_is_a_true_bound_for_any_matching(huge, digits, is_refined):
    random, passed = np.random.default_rng(1), 0
    for _ in range(60):
        costs = (9 * random.random((3, 4))).round(digits) + huge * random.integers(2, size=(3, 1))
        matrix = Matrix(costs, 1.0, None)
        answer = solve_matrix(matrix, Deadline())
        answer = refined(matrix, answer, Deadline()) if is_refined else answer
        totals = {
            columns: sum(map(Fraction, costs[range(3), columns]))
            for columns in permutations(range(4), 3)
        }
        for columns, total in totals.items():
            if verdict := check_matrix(matrix, answer._replace(columns=np.array(columns))):
                assert total - min(totals.values()) <= verdict.gap <= 3e-6 * costs[costs > 0].min()
                passed += 1
    assert passed >= (60 if huge == 0 or is_refined else 3)


@pytest.mark.parametrize("shape", [(3, 4), (4, 4)])
def test_only_the_exact_optimum_passes_beside_a_tiny_weight(shape):
    random = np.random.default_rng(1)
    for _ in range(100):
        scales = random.choice([1, 1e-15, 1e-17, 1e-40, 1e-300, 5e-324], shape)
        costs = random.integers(-3, 4, shape) * scales
        costs[0, :2], rows = (5e-324, 1), range(shape[0])
        matrix = Matrix(costs, 1.0, None)
        answer = exactly(matrix, solve_matrix(matrix, Deadline()), costs.size, Deadline())
        totals = {c: sum(map(Fraction, costs[rows, c])) for c in permutations(range(4), len(rows))}
        passed = [c for c in totals if check_matrix(matrix, answer._replace(columns=np.array(c)))]
        assert {totals[columns] for columns in passed} == {min(totals.values())}


@pytest.mark.parametrize("huge", [2**53, 2**62, 2**63 - 9, 8 - 2**63])
def test_no_worse_matching_of_huge_integers_passes(huge):
    random = np.random.default_rng(1)
    for _ in range(60):
        costs = random.integers(9, size=(3, 4)) + huge * (random.random((3, 4)) < 0.7)
        matrix = Matrix(costs, 1.0, None)
        answer = refined(matrix, solve_matrix(matrix, Deadline()), Deadline())
        totals = {c: sum(costs[range(3), c].tolist()) for c in permutations(range(4), 3)}
        passed = [c for c in totals if check_matrix(matrix, answer._replace(columns=np.array(c)))]
        assert {totals[columns] for columns in passed} == {min(totals.values())}
