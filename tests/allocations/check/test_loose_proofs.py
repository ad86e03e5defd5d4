"""With fractions, no rounding error and no crowd of other units gets a worse answer verified."""

import json
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from tests.support.allocations import GOALS, books
from tests.support.api import ask, failed_conditions

CLAIMS = sorted(Path(__file__).with_name("claims").glob("*.json"))
BILLION = 10**9


def with_loose_proof(request, rows, **stated):
    goals = ["minimums", *request["goals"]]
    proof = [{"goal": goal, "tolerance": 1e30, "prices": {}} for goal in goals]
    return failed_conditions("allocation", request, {"allocation": rows, "proof": proof, **stated})


@pytest.mark.parametrize("path", CLAIMS, ids=lambda path: path.stem)
def test_a_false_claim_fails(path):
    assert "gap" in failed_conditions(**json.loads(path.read_text())["body"])


def test_after_a_tie_by_rounding_the_later_goals_still_decide():
    request = json.loads(CLAIMS[0].read_text())["body"]["request"]
    rows = [["ann", "wed"], ["bo", "mon"], ["cy", "tue"]]
    for goals in request["goals"], ["min-weight", "max-weight", "even-left", "keep"]:
        assert with_loose_proof({**request, "goals": goals}, [*rows, ["di", "thu"]]) == set()
        assert with_loose_proof({**request, "goals": goals}, [*rows, ["ed", "thu"]]) == {"gap"}


def test_only_the_best_as_written_passes():
    random, rounded = Random(8), 0
    for _ in range(60):
        goals = ["most", random.choice(GOALS[1:3]), *random.sample(GOALS[3:], 2)]
        (book,) = books(random, 1, weights=[0.1, 0.2, 0.3, 0.4], goals=goals, density=1)
        exact = book.best_plans()
        book.weights = [Fraction(str(float(weight))) for weight in book.weights]
        best = book.best_plans()
        tied = [p for p in book.plans() if book.scores(p)[:3] == book.scores(best[0])[:3]]
        for plan in {exact[0], best[0], *random.sample(tied, min(len(tied), 3))}:
            passes = with_loose_proof(book.request, book.rows(plan)) == set()
            assert passes == (plan in best)
            rounded += passes and plan not in exact
    assert rounded


@pytest.mark.parametrize("other", [2500.5, 2500.5 + 1e-9])
def test_a_billion_units_earn_nothing_for_another_even_if_they_move(other):
    request = {
        "matrix": [[2500.5, None], [other, None], [None, 100.25], [None, 100.26]],
        "left_max": "unlimited",
        "right_min": [BILLION, 1],
        "pair_max": "unlimited",
        "goals": ["min-weight"],
    }
    for depot in 0, 1:
        is_cheapest = request["matrix"][depot][0] == 2500.5
        found = with_loose_proof(request, [[depot, 0, BILLION], [2, 1, 1]])
        assert found == (set() if is_cheapest else {"gap"})
        assert with_loose_proof(request, [[depot, 0, BILLION], [3, 1, 1]]) == {"gap"}


def test_a_stated_total_or_value_is_the_real_sum():
    request = json.loads(CLAIMS[1].read_text())["body"]["request"]
    answer = ask("allocation", request)
    assert failed_conditions("allocation", request, answer) == set()
    answer["total"] += 0.01
    answer["proof"][1]["value"] -= 0.01
    assert failed_conditions("allocation", request, answer) == {"total", "value"}


def test_the_other_pairs_of_a_matching_earn_nothing_for_one():
    edges = [[n, n, 100.5] for n in range(1000)] + [[0, "dear", 100.55], [0, "never", 1e12]]
    request = {"edges": edges, "objective": "min"}
    answer = ask("weighted-matching", request)
    assert failed_conditions("weighted-matching", request, {**answer, "total": 100500.05}) == {
        "total"
    }
    claim = {name: answer[name] for name in ("potentials", "vertex_cover")} | {"tolerance": 1}
    for first, expected in ([0, 0], set()), ([0, "dear"], {"gap"}):
        claim["matching"] = [first, *([n, n] for n in range(1, 1000))]
        assert failed_conditions("weighted-matching", request, claim) == expected
