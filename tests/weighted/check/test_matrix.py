from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import hallmatch
from hallmatch.core.limits import Deadline
from hallmatch.weighted import matrix as short_cut
from hallmatch.weighted.check.matrix import check_matrix
from hallmatch.weighted.model import Matrix, MatrixAnswer, load_matrix
from hallmatch.weighted.solve.corrections import ever_more_precise

MATRIX = Matrix(np.array([[4.0, 1, 3], [2, 1.5, 5]]), 1.0)


def proved_gap(matrix, answer):
    verdict = check_matrix(matrix, answer)
    return verdict.gap if verdict and verdict.is_proved else None


def gap(columns=(1, 0), p=(-0.5, 0), q=(0, -0.5, 0), offset=2, corrections=(), matrix=MATRIX):
    terms = np.array([[*p, *q], *corrections], float)
    return proved_gap(matrix, MatrixAnswer(np.array(columns, np.int32), terms, float(offset)))


def test_a_right_answer_is_vouched_for_with_or_without_a_correction():
    assert gap() < 1e-14
    assert gap(q=[0, -0.5, -1e-12], corrections=[[0, 0, 0, 0, 1e-12]]) == 0


@pytest.mark.parametrize(
    "changes",
    [
        {"columns": [1, 1]},
        {"columns": [1, 3]},
        {"columns": [-2, 0]},
        {"columns": [2, 1]},
        {"columns": [1]},
        {"columns": [1, -1]},
        {"q": [0, -0.5]},
        {"q": [0, -0.5, -1]},
        {"p": [-1, 0], "q": [0, 0, 0]},
        {"p": [np.nan, 0]},
        {"p": [-np.inf, 0]},
        {"p": [0.5, 1], "offset": 1},
        {"offset": np.inf},
        {"offset": np.nan},
        {"corrections": [[0, 0, 0, 0, -1e-3]]},
        {"corrections": [[0, -1e-3, 0, 0, 0]]},
        {"corrections": [[0, np.nan, 0, 0, 0]]},
        {"matrix": MATRIX._replace(threshold=3.0)},
    ],
)
def test_a_damaged_answer_is_not(changes):
    assert gap(**changes) is None


def passing_totals(costs):
    """The least total, and those of the matchings that pass with any of the solver's proofs."""
    matrix, rows = Matrix(costs, 1.0), range(len(costs))
    totals = {
        columns: sum(map(Fraction, costs[rows, columns].tolist()))
        for columns in permutations(range(costs.shape[1]), len(costs))
    }
    passed = []
    for answer in ever_more_precise(matrix, Deadline()):
        for columns, total in totals.items():
            bound = proved_gap(matrix, answer._replace(columns=np.array(columns, np.int32)))
            if bound is not None:
                passed.append((total, bound))
    assert passed
    return min(totals.values()), passed


@pytest.mark.parametrize("huge", [0, 1e9, 1e15, 2.0**60])
@pytest.mark.parametrize("digits", [0, 9])
def test_the_gap_is_a_true_bound_for_any_matching(huge, digits):
    random = np.random.default_rng(1)
    for _ in range(60):
        costs = (9 * random.random((3, 4))).round(digits) + huge * random.integers(2, size=(3, 1))
        least, passed = passing_totals(costs)
        for total, bound in passed:
            assert total - least <= bound <= 3e-6 * costs[costs > 0].min()


@pytest.mark.parametrize("shape", [(3, 4), (4, 4)])
def test_only_the_exact_optimum_passes_beside_a_tiny_weight(shape):
    random = np.random.default_rng(1)
    for _ in range(100):
        scales = random.choice([1, 1e-15, 1e-17, 1e-40, 1e-300, 5e-324], shape)
        costs = random.integers(-3, 4, shape) * scales
        costs[0, :2] = 5e-324, 1
        least, passed = passing_totals(costs)
        assert {total for total, _ in passed} == {least}


@pytest.mark.parametrize("huge", [2**53, 2**62, 2**63 - 9, 8 - 2**63])
def test_no_worse_matching_of_huge_integers_passes(huge):
    random = np.random.default_rng(1)
    for _ in range(60):
        costs = random.integers(9, size=(3, 4)) + huge * (random.random((3, 4)) < 0.7)
        least, passed = passing_totals(costs)
        assert {total for total, _ in passed} == {least}


def test_a_wrong_answer_is_replaced_by_the_general_solvers(monkeypatch):
    def swapped(*arguments):
        for answer in ever_more_precise(*arguments):
            yield answer._replace(columns=answer.columns[::-1].copy())

    monkeypatch.setattr(short_cut, "ever_more_precise", swapped)
    assert hallmatch.weighted_matching(np.array([[1, 5], [5, 1]]), objective="min").total == 2


@pytest.mark.parametrize("dtype", [*np.typecodes["AllInteger"], "?", "e", "f", "d", ">f8"])
@pytest.mark.parametrize("shape", [(9, 9), (300, 8), (5, 600)])
@pytest.mark.parametrize("order", "CF")
def test_a_loaded_matrix_has_each_weight_and_an_infinite_cost_elsewhere(dtype, shape, order):
    """The checker trusts this conversion, as it trusts the rest of reading."""
    random = np.random.default_rng(1)
    values = random.integers(2**40, size=shape)
    values = (values if np.dtype(dtype).kind != "f" else values / 2**30).astype(dtype, order=order)
    for is_edge, sign in (None, 1), (random.random(shape) < 0.8, 1), (values != values[0, 0], -1):
        matrix = load_matrix(values, is_edge, sign)
        expected = np.where(
            True if is_edge is None else is_edge, values.astype(object), sign * np.inf
        )
        assert (matrix.cells.T if matrix.is_turned else matrix.cells).tolist() == expected.tolist()


def test_what_a_float_would_round_is_not_loaded():
    values = np.array([[2**53 + 1, 1]])
    assert load_matrix(values, None, 1)
    assert load_matrix(values, values > 1, 1) is None
    assert load_matrix(values.astype(np.uint64) << np.uint64(10), None, 1) is None


def test_cells_that_are_not_aligned_are_read():
    costs = np.zeros(33, np.uint8)[1:].view(float).reshape(2, 2)
    costs[:] = [[2, 1], [1, 2]]
    assert hallmatch.linear_sum_assignment(costs)[1].tolist() == [1, 0]
