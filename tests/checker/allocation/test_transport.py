"""The checker of allocations on a matrix proves no answer that is wrong."""

import math
from itertools import product

import numpy as np
import pytest

from hallmatch.checker.allocation.transport import check_transport
from hallmatch.common.deadline import Deadline
from hallmatch.model.arrays import Ranges
from hallmatch.model.matrix import Matrix
from hallmatch.model.transport import Transport, TransportAnswer
from hallmatch.solver.allocation.transport import solve_transport


def request_of(weights, low, high, pair_max=2, sign=1.0):
    matrix = Matrix(np.asarray(weights), sign, None)
    loads = Ranges(np.array(low), np.array(high))
    return Transport(matrix, loads, pair_max, sum(high))


def answer_of(plan, prices, tolerance=0):
    cells = np.flatnonzero(plan).astype(np.int32)
    return TransportAnswer(cells, np.ravel(plan)[cells], np.array(prices), tolerance)


@pytest.mark.parametrize("scale", [1, 0.1])
def test_of_all_plans_it_proves_the_best_and_no_other(scale):
    random = np.random.default_rng(1)
    plans = np.array(list(product(range(4), repeat=4))).reshape(-1, 2, 2)
    loads = np.concatenate([plans.sum(2), plans.sum(1)], 1)
    for _ in range(40):
        weights, sign = random.integers(-4, 9, (2, 2)), random.choice([1.0, -1.0])
        low = random.integers(1, 3, 4)
        high = low + random.integers(0, 3, 4)
        request = request_of(scale * weights, low, high, sign=sign)
        fits = ((low <= loads) & (loads <= high)).all(1) & (plans.max((1, 2)) <= 2)
        found = solve_transport(request, Deadline(math.inf))
        assert (found is not None) == fits.any()
        if found is None:
            continue
        costs = np.where(fits, sign * (plans * weights).sum((1, 2)), np.inf)
        for plan, cost in zip(plans, costs, strict=True):
            verdict = check_transport(request, answer_of(plan, found.prices, found.tolerance))
            assert (verdict is not None) == (cost == costs.min())


def test_no_prices_prove_a_worse_plan():
    request = request_of([[1, 2], [2, 4]], [1] * 4, [1] * 4)
    for prices in product([-4, -3, -2, -1, 0, 1, 2.0**60, -(2.0**60), np.nan], repeat=4):
        assert check_transport(request, answer_of([[1, 0], [0, 1]], prices)) is None


def test_a_tolerance_beyond_the_promise_proves_nothing():
    request = request_of([[1, 2], [2, 3.001]], [1] * 4, [1] * 4)
    for plan in [[1, 0], [0, 1]], [[0, 1], [1, 0]]:
        assert check_transport(request, answer_of(plan, [0, -1, -1, -2], 0.01)) is None
    assert check_transport(request, answer_of(plan, [0, -1, -1, -2], 1e-12))


def test_a_damaged_answer_or_a_cell_that_is_no_edge_is_not_proved():
    request = request_of([[1.0, np.inf], [2, 1]], [1] * 4, [1] * 4)
    good = answer_of([[1, 0], [0, 1]], [-1, -1, 0, 0])
    assert check_transport(request, good).edge_count == 3
    for cells in [0, 0], [3, 0], [0, 4], [-1, 3], [0], [1, 2]:
        assert check_transport(request, good._replace(cells=np.int32(cells))) is None
    assert check_transport(request, good._replace(prices=good.prices[:3])) is None
    assert check_transport(request._replace(pair_max=0), good) is None
    for bad in np.nan, -np.inf:
        assert check_transport(request_of([[1, bad], [2, 1]], [1] * 4, [1] * 4), good) is None
