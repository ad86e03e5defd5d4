"""Allocations on a whole matrix, against SciPy's linear programming."""

import sys

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import eye, kron, vstack

import hallmatch
from tests.support.api import ask, failed_conditions, refusal


def best_total(request):
    """None if the minimums cannot be met."""
    weights = np.array(request["matrix"], float)
    (height, width), sign = weights.shape, 1 if request["goals"] == ["min-weight"] else -1

    def bound(name, count=()):
        return np.broadcast_to(10**6 if request[name] == "unlimited" else request[name], count)

    loads = LinearConstraint(
        vstack([kron(eye(height), np.ones((1, width))), kron(np.ones((1, height)), eye(width))]),
        np.append(bound("left_min", height), bound("right_min", width)),
        np.append(bound("left_max", height), bound("right_max", width)),
    )
    tops = bound("pair_max") * ~np.isnan(weights).ravel()
    found = milp(sign * np.nan_to_num(weights).ravel(), constraints=loads, bounds=(0, tops))
    return sign * found.fun if found.success else None


def random_request(random, shape, values):
    """About two in three can meet their minimums."""
    is_edge = random.random(shape) < random.choice([0.5, 1])
    request = {
        "matrix": np.where(is_edge, values, None).tolist(),
        "pair_max": [1, 3, "unlimited"][random.integers(3)],
        "goals": [str(random.choice(["min-weight", "max-weight"]))],
    }
    plan = is_edge * (random.random(shape) < 3 / max(shape))
    for side, loads in ("left", plan.sum(1)), ("right", plan.sum(0)):
        least = loads + (random.random(len(loads)) < 0.2 / len(loads))
        most = least + random.integers(0, random.integers(1, 4), len(loads))
        request[f"{side}_min"] = (least * (random.random() < 0.7)).tolist()
        request[f"{side}_max"] = most.tolist()
    if random.random() < 0.1:
        request["left_max"] = "unlimited"
    return request


def values_of(random, shape):
    rows, columns = random.random((shape[0], 1)), random.random(shape[1])
    yield random.integers(-5, 30, shape)
    yield random.integers(0, 2, shape)
    yield random.random(shape) - 0.3
    yield (1000 * rows * columns).astype(int) + 10**9
    yield abs(rows - columns) + 0.01
    yield np.where(random.random(shape) < 0.3, 1e6, rows + columns)


@pytest.mark.parametrize(("largest", "count"), [(6, 40), (90, 6)])
def test_it_agrees_with_linear_programming_and_passes_verify(largest, count):
    random = np.random.default_rng(largest)
    for _ in range(count):
        shape = tuple(random.integers(1 + largest // 3, largest, 2))
        for values in values_of(random, shape):
            request = random_request(random, shape, values)
            ours, expected = ask("allocation", request), best_total(request)
            assert ours["status"] == ("short" if expected is None else "complete")
            assert expected is None or ours["total"] == pytest.approx(expected, rel=1e-12, abs=1e-6)
            assert failed_conditions("allocation", request, ours) == set()


@pytest.mark.parametrize("huge", [2**53 + 1, 2**57 + 1, sys.maxsize, 1e18, 1e300])
def test_a_forced_huge_cost_hides_no_small_one(huge):
    matrix = [[huge, huge, huge], [3, 1, 2], [1, 1, 3]]
    answer = ask("allocation", {"matrix": matrix, "left_min": 1, "goals": ["min-weight"]})
    assert answer["allocation"] == [[0, 2, 1], [1, 1, 1], [2, 0, 1]]
    assert answer["total"] == int(huge) + 2


def test_a_cell_that_is_no_number_is_still_refused_at_its_place():
    for bad in np.nan, -np.inf:
        with pytest.raises(hallmatch.InvalidRequestError) as caught:
            hallmatch.allocation(np.array([[1, 2], [bad, 3]]), left_min=1, goals="min-weight")
        assert caught.value.errors[0].pointer == "/matrix/1/0"


def test_the_callers_array_may_have_any_layout_and_stays_as_it_was():
    matrix = np.random.default_rng(1).integers(0, 100, (60, 50))
    options = {"left_max": 2, "right_min": 2, "goals": "min-weight"}
    expected = hallmatch.allocation(matrix.copy(), **options)
    fortran, strided = np.asfortranarray(matrix), matrix.repeat(2, 1)[:, ::2]
    for array in matrix, fortran, strided, matrix.astype(np.uint8), matrix.astype(np.float32):
        before = array.copy()
        found = hallmatch.allocation(array, **options)
        assert found.to_dict() == expected.to_dict()
        assert np.array_equal(array, before)


def test_the_time_limit_holds():
    matrix = np.random.default_rng(4).integers(0, 10**6, (300, 300)).tolist()
    request = {"matrix": matrix, "left_min": 1, "goals": ["min-weight"], "time_limit": 1e-6}
    assert refusal("allocation", request).code == "time_limit_exceeded"
