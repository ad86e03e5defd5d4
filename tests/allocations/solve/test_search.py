"""The search under rules, where the first goal cannot be proved or has no optimum within reach."""

from collections import Counter, defaultdict

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from benchmarks.plain_model import PlainModel
from benchmarks.rota_instances import rota, ward
from tests.support.api import ask


def standing(answer, goal):
    entry = next(entry for entry in answer["proof"] if entry["goal"] == goal)
    return entry["value"], entry["bound"]


def least_wishes_for_the_same_counts(request, answer):
    """A lower bound, from SciPy's relaxation of a model that shares nothing with the solver."""
    model, sizes = PlainModel(request | {"goals": ["min-weight"]}), request["right_sizes"]
    counts = Counter((person, sizes[shift]) for person, shift, _ in answer["allocation"])
    classes = defaultdict(dict)
    for edge, (person, shift, _) in enumerate(request["edges"]):
        classes[person, sizes[shift]][edge] = 1
    rows = model.rows + [(edges, counts[key], counts[key]) for key, edges in classes.items()]
    rows.append((model.goals[0], 0, answer["unmet"]))
    sums = [*(terms for terms, _, _ in rows), model.goals[1]]
    matrix = np.zeros((len(sums), len(model.upper)))
    for row, terms in zip(matrix, sums, strict=True):
        row[list(terms)] = list(terms.values())
    within = LinearConstraint(matrix[:-1], [row[1] for row in rows], [row[2] for row in rows])
    return milp(matrix[-1], constraints=within, bounds=(0, model.upper)).fun


@pytest.mark.parametrize("with_shares", [False, True])
def test_loads_in_hours_are_even_and_the_wishes_still_get_their_turn(with_shares):
    request = ward(30, 2, seed=7, with_shares=with_shares)
    answer = ask("allocation", request, time_limit=3600)
    assert answer["unmet"] == 0
    value, bound = standing(answer, "even-left")
    assert value <= 1.002 * bound
    assert answer["total"] <= 1.05 * least_wishes_for_the_same_counts(request, answer)
    if not with_shares:
        assert "did not finish" in answer["warnings"][0]["detail"]
        again = ask("allocation", request, time_limit=7200)
        assert again["allocation"] == answer["allocation"]


def test_a_stated_time_limit_is_used_while_a_gap_is_left(monkeypatch):
    """The clock moves by a second at each look, so that the test waits for nothing."""
    clock = iter(range(10**9))
    monkeypatch.setattr("hallmatch.core.deadline._now", lambda: next(clock))
    request = ward(30, 1, seed=7)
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
