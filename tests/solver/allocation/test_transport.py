"""Allocations on a whole matrix, against the general solver and its checker."""

import sys

import msgspec
import numpy as np
import pytest

import hallmatch
from hallmatch.problems.allocation import schema, transport
from hallmatch.solver.flows import matrix_simplex, sinkhorn
from tests.support.api import ask, failed_conditions, refusal


@pytest.fixture
def short_cuts(monkeypatch):
    """The result of each that was taken to its end."""
    results, describe = [], transport.describe_transport

    def noting(*arguments):
        results.append(describe(*arguments))
        return results[-1]

    monkeypatch.setattr(transport, "describe_transport", noting)
    return results


def in_general(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(schema, "as_transport", lambda *_: None)
        return ask("allocation", request)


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
def test_it_agrees_with_the_general_solver_and_passes_verify(short_cuts, largest, count):
    random = np.random.default_rng(largest)
    for _ in range(count):
        shape = tuple(random.integers(1 + largest // 3, largest, 2))
        for values in values_of(random, shape):
            request = random_request(random, shape, values)
            ours, general = ask("allocation", request), in_general(request)
            assert ours["total"] == pytest.approx(general["total"], rel=1e-12)
            assert ours.keys() == general.keys()
            assert (ours["status"], ours["unmet"]) == (general["status"], general["unmet"])
            assert ours["stats"]["edges"] == general["stats"]["edges"]
            assert failed_conditions("allocation", request, ours) == set()
    assert len(short_cuts) > 3 * count


def test_the_only_optimum_is_told_in_the_same_words(short_cuts):
    request = {
        "matrix": [[4, 6, 9.5], [7, None, 5]],
        "left": ["north", "south"],
        "right": ["a", "A", "c"],
        "left_max": {"north": 500, "south": 450},
        "right_min": [200, 250, 300],
        "pair_max": "unlimited",
        "goals": ["min-weight"],
        "proof": False,
    }
    ours, general = ask("allocation", request), in_general(request)
    for answer in ours, general:
        del answer["gap"], answer["stats"]["algorithm"]
    assert (ours, len(short_cuts)) == (general, 1)
    assert ours["warnings"]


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


def test_the_callers_array_may_have_any_layout_and_stays_as_it_was(short_cuts):
    matrix = np.random.default_rng(1).integers(0, 100, (60, 50))
    options = {"left_max": 2, "right_min": 2, "goals": "min-weight"}
    expected = hallmatch.allocation(matrix.copy(), **options)
    fortran, strided = np.asfortranarray(matrix), matrix.repeat(2, 1)[:, ::2]
    for array in matrix, fortran, strided, matrix.astype(np.uint8), matrix.astype(np.float32):
        before = array.copy()
        found = hallmatch.allocation(array, **options)
        assert msgspec.json.encode(found) == msgspec.json.encode(expected)
        assert np.array_equal(array, before)
    assert len(short_cuts) == 6


def test_any_guess_leads_to_the_optimum(short_cuts, monkeypatch):
    random = np.random.default_rng(2)

    def wild(costs, _loads, dearest):
        return np.append(random.integers(-10 * dearest, 10 * dearest, sum(costs.shape)), 0)

    monkeypatch.setattr(matrix_simplex, "guessed_potentials", wild)
    for _ in range(60):
        request = random_request(random, (7, 9), random.integers(-20, 50, (7, 9)))
        expected, before = in_general(request), len(short_cuts)
        assert ask("allocation", request)["total"] == expected["total"]
        assert len(short_cuts) - before == (expected["status"] == "complete")


def test_the_guess_finds_what_all_rows_like_about_a_column():
    random = np.random.default_rng(3)
    appeal = random.integers(0, 300, 60)
    costs, ones = random.integers(0, 1000, (60, 60)) + appeal, np.ones(120, np.int64)
    guess = sinkhorn.guessed_potentials(costs, sinkhorn.Ranges(ones, ones), 1300)
    assert np.corrcoef(guess[60:-1], appeal)[0, 1] > 0.8


def test_alike_rows_need_few_rounds(monkeypatch):
    rounds, steepest = [], matrix_simplex._steepest
    monkeypatch.setattr(matrix_simplex, "_steepest", lambda *a: rounds.append(1) or steepest(*a))
    assert hallmatch.allocation(np.ones((300, 300)), left_min=1, goals="min-weight").total == 300
    assert len(rounds) < 5


def test_the_time_limit_holds():
    matrix = np.random.default_rng(4).integers(0, 10**6, (300, 300)).tolist()
    request = {"matrix": matrix, "left_min": 1, "goals": ["min-weight"], "time_limit": 1e-6}
    assert refusal("allocation", request).code == "time_limit_exceeded"
