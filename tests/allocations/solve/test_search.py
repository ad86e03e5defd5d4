"""The search under rules, where the first goal cannot be proved or has no optimum within reach."""

import highspy
import pytest

from benchmarks.rota_instances import rota, ward
from benchmarks.rota_wards import least_wishes
from tests.support.api import ask, failed_conditions


def standing(answer, goal):
    entry = next(entry for entry in answer["proof"] if entry["goal"] == goal)
    return entry["value"], entry["bound"]


@pytest.mark.parametrize("with_shares", [False, True])
def test_loads_in_hours_are_even_and_the_wishes_still_get_their_turn(with_shares):
    request = ward(30, 2, seed=7, with_shares=with_shares)
    answer = ask("allocation", request, time_limit=3600)
    assert answer["unmet"] == 0
    value, bound = standing(answer, "even-left")
    assert value <= 1.002 * bound
    assert answer["total"] <= 1.05 * least_wishes(request, answer)
    if not with_shares:
        assert "did not finish" in answer["warnings"][0]["detail"]
        again = ask("allocation", request, time_limit=7200)
        assert again["allocation"] == answer["allocation"]


def test_a_week_under_small_contracts_has_a_tight_bound():
    """No mix of shifts but 4 × 7.5 or 3 × 10 makes 30 hours. SciPy found the value from counts."""
    request = ward(30, 1, seed=2) | {"goals": ["even-left"]}
    answer = ask("allocation", request)
    value, bound = standing(answer, "even-left")
    assert bound == 19799.25
    assert value <= 1.002 * bound
    assert failed_conditions("allocation", request, answer) == set()


def test_a_shift_of_no_hours_has_no_part_in_even_loads():
    request = {
        "adjacency": {name: ["day", "night", "call"] for name in ("ann", "bo")},
        "right_sizes": {"day": 8, "night": 12, "call": 0},
        "left_max": 20,
        "right_min": 1,
        "goals": ["even-left"],
    }
    answer = ask("allocation", request)
    assert (answer["unmet"], standing(answer, "even-left")) == (0, (208, 208))


def test_a_relaxation_that_takes_all_the_time_still_leaves_a_good_plan(monkeypatch):
    request = rota(80, 28, seed=1)
    best, now = ask("allocation", request), [0.0]
    monkeypatch.setattr("hallmatch.core.limits._now", lambda: now[0])
    monkeypatch.setattr(highspy.Highs, "run", lambda _: now.insert(0, 59.9))
    answer = ask("allocation", request, time_limit=60)
    assert (answer["unmet"], answer["optimal"]) == (0, False)
    assert standing(answer, "even-left")[0] <= 1.001 * standing(best, "even-left")[0]
    assert answer["total"] <= 1.2 * best["total"]


def test_a_stated_time_limit_is_used_while_a_gap_is_left(monkeypatch):
    """The clock moves by a second at each look, so that the test waits for nothing."""
    clock = iter(range(10**9))
    monkeypatch.setattr("hallmatch.core.limits._now", lambda: next(clock))
    request = ward(30, 2, seed=7)
    first = ask("allocation", request, time_limit=80_000)
    looks = next(clock)
    second = ask("allocation", request | {"time_limit": 2 * looks}, time_limit=80_000)
    assert next(clock) >= 3 * looks
    values = [[entry["value"] for entry in answer["proof"]] for answer in (first, second)]
    assert values[1] <= values[0]


@pytest.mark.parametrize("seed", [1, 3, 4])
def test_a_rota_under_contracts_in_hours_is_proved(seed):
    answer = ask("allocation", rota(30, 7, seed, in_hours=True))
    assert answer["optimal"]


def test_fair_nights_and_whole_weekends_meet_their_bounds_before_even_hours():
    request = ward(12, 1, seed=5)
    request["right_groups"] |= {
        "nights": {"members": [f"{day} night" for day in range(7)]},
        "weekend": {"members": ["5 early", "6 early"], "together": True, "penalty": 1},
    }
    request["goals"] = ["even-left:nights", "penalties", "even-left"]
    answer = ask("allocation", request)
    assert answer["verified"]
    assert all(entry["value"] == entry["bound"] for entry in answer["proof"][:3])
