"""The allocation checker passes the best allocations, and nothing else."""

import copy
from fractions import Fraction
from random import Random

import pytest

from hallmatch.allocations.route import ALLOCATION
from tests.support.allocations import GOALS, books
from tests.support.api import ask, failed_conditions

ROTA = {
    **ALLOCATION.examples["A rota that falls short"],
    "previous": [["bo", "tue"], ["di", "tue"]],
}
DEPOTS = ALLOCATION.examples["Depots and shops"]
NO_PRICES = {"prices": {}}


def verdict(request, rows, proof):
    bare = [
        {k: v for k, v in entry.items() if k not in ("value", "worst_weight")} for entry in proof
    ]
    return failed_conditions("allocation", request, {"allocation": rows, "proof": bare})


@pytest.mark.parametrize("goal", ["minimums", *GOALS])
def test_the_prices_pass_exactly_the_best_allocations(goal):
    random, rejected = Random(goal), 0
    for first in [[], ["most"], ["even-right"], []] * 10:
        goals = [goal] if goal == "minimums" else list(dict.fromkeys([*first, goal]))
        (book,) = books(random, 1, goals=goals)
        book.goals = list(dict.fromkeys(book.goals))
        proof, best = ask("allocation", book.request)["proof"], book.best_plans()
        earlier = book.scores(best[0])[:-1]
        rivals = [plan for plan in book.plans() if book.scores(plan)[:-1] == earlier]
        for plan in random.sample(rivals, min(len(rivals), 12)):
            assert (verdict(book.request, book.rows(plan), proof) == set()) == (plan in best)
            rejected += plan not in best
    assert rejected >= 5


def test_damaged_prices_pass_only_if_they_still_keep_the_rule():
    random, rejected = Random(1), 0
    for book in books(random, 200):
        answer = ask("allocation", book.request)
        kind, *name = random.choice(
            [limit for limit, (edges, _) in book.limits.items() if edges or len(limit) == 2]
        )
        rows = random.choice(answer["proof"])["prices"][kind]
        old = sum(row[-1] for row in rows if row[:-1] == name)
        rows[:] = [row for row in rows if row[:-1] != name]
        rows.append([*name, old + random.choice([-2, -1, 0.5, 1, 2])])
        passes = failed_conditions("allocation", book.request, answer) == set()
        assert passes == book.keeps_the_rule(answer)
        rejected += not passes
    assert rejected > 60


@pytest.mark.parametrize("weights", [[0.1, 0.2, 0.35, 1e18], [1 + n * 7e-10 for n in range(5)]])
def test_a_wide_tolerance_passes_the_best_allocations_and_no_worse(weights):
    random = Random(2)
    for book in books(random, 25, weights=weights, goals=["most", "min-weight", "keep"]):
        if all(weight.denominator == 1 for weight in book.weights):
            continue
        proof = [{"goal": goal, "tolerance": 1e30, **NO_PRICES} for goal in book.goals]
        best, plans = book.best_plans(), list(book.plans())
        *first, (_, total), kept = book.scores(best[0])
        step = min(min(book.weights) / 10**6, max(book.weights) / 10**9)
        rivals = [plan for plan in plans if book.scores(plan)[:2] == first]
        for plan in [best[0], random.choice(plans), *random.sample(rivals, min(len(rivals), 4))]:
            scores = book.scores(plan)
            found, paid = verdict(book.request, book.rows(plan), proof), scores[2][1]
            is_good = scores[:2] == first and paid - total <= sum(plan) * step
            others = [(rival, *book.scores(rival)[2:]) for rival in rivals]
            is_good &= all(
                paid - cost <= step / 2 * sum(abs(a - b) for a, b in zip(plan, rival, strict=True))
                for rival, (_, cost), _ in others
            )
            if not is_good or scores[3] > kept:
                assert found == {"gap"}
            elif paid <= total + step / 1000 and all(
                lost >= scores[3] for _, (_, cost), lost in others if cost <= paid + step / 1000
            ):
                assert found == set()


def test_a_tolerance_cannot_close_the_way_to_an_exact_tie():
    """The slopes round the cycle are -t, +t, 0 and 2t, so the last edge closes without a reason."""
    t = 2.0**-40
    request = {
        "matrix": [[0.5, 0.5], [0.5, 0.5]],
        "left_min": 1,
        "right_min": 1,
        "goals": ["min-weight", "keep"],
        "previous": [[0, 1], [1, 0]],
    }
    prices = {"left": [[0, t], [1, 0]], "right": [[0, -0.5], [1, -0.5 + t]]}
    proof = [
        {"goal": "minimums", **NO_PRICES},
        {"goal": "min-weight", "tolerance": t, "prices": prices},
        {"goal": "keep", "prices": {"left": [[1, 1]], "right": [[1, -1]]}},
    ]
    assert verdict(request, [[0, 0], [1, 1]], proof) == {"gap"}


def test_prices_that_cancel_in_floats_hide_nothing():
    request = {
        "matrix": [[1.5, 0.25], [0.25, 1.5]],
        "left_min": 1,
        "right_min": 1,
        "goals": ["min-weight"],
    }
    prices = {"left": [[0, 2.0**60], [1, 2.0**60]], "right": [[0, -(2.0**60)], [1, -(2.0**60)]]}
    proof = [
        {"goal": "minimums", **NO_PRICES},
        {"goal": "min-weight", "tolerance": 0, "prices": prices},
    ]
    assert verdict(request, [[0, 0], [1, 1]], proof) == {"price_edge"}


def test_an_unavoidable_huge_weight_gets_corrections_that_the_proof_needs():
    matrix = [[1e18, 1e18, 1e18], [0.1, 0.7, 0.4], [0.3, 0.2, 0.9], [0.5, 0.6, 0.1]]
    request = {"matrix": matrix, "right_min": 2, "left_max": [3, 2, 1, 1], "goals": ["min-weight"]}
    answer = ask("allocation", request)
    small = sum(Fraction(matrix[left][right]) for left, right, _ in answer["allocation"] if left)
    assert float(small) == pytest.approx(0.8)
    assert failed_conditions("allocation", request, answer) == set()
    del answer["proof"][1]["corrections"]
    assert failed_conditions("allocation", request, answer)


def put(answer, path, value):
    changed = place = copy.deepcopy(answer)
    for step in path[:-1]:
        place = place[step]
    place[path[-1]] = value(place[path[-1]]) if callable(value) else value
    return changed


@pytest.mark.parametrize(
    ("request_", "path", "value", "condition"),
    [
        (ROTA, ["allocation", 0], ["bo", "mon pm", 1], "allocation_edges"),
        (ROTA, ["allocation", 0, 0], "Ann", "unknown_label"),
        (ROTA, ["allocation"], lambda rows: rows + rows[:1], "repeated"),
        (ROTA, ["allocation", 0, 2], 2, "pair_max"),
        (ROTA, ["allocation", 0, 2], 0.5, "amounts"),
        (ROTA, ["allocation", 0, 2], -1, "amounts"),
        (ROTA, ["allocation"], [["ann", "mon am", 1], ["ann", "mon pm", 1]], "maximum"),
        ({**ROTA, "pinned": [["cy", "tue"]]}, ["allocation"], [], "pinned"),
        (ROTA, ["size"], 5, "size"),
        (ROTA, ["unmet"], 0, "unmet"),
        (ROTA, ["status"], "complete", "status"),
        (ROTA, ["total"], 4, "total"),
        (ROTA, ["loads", "right", 0, 1], 3, "loads"),
        (ROTA, ["changes", "removed"], [], "changes"),
        (ROTA, ["changes", "added", 0, 2], 2, "changes"),
        (ROTA, ["proof"], lambda proof: proof[:1], "goals"),
        (ROTA, ["proof", 1, "goal"], "most", "goals"),
        (ROTA, ["proof", 1, "value"], 4, "value"),
        (ROTA, ["proof", 1, "tolerance"], 0.5, "tolerance"),
        (ROTA, ["proof", 0, "prices", "right"], lambda rows: rows + rows[:1], "repeated"),
        (ROTA, ["proof", 0, "prices", "right_groups"], [["sunday", None, 1]], "unknown_label"),
        (ROTA, ["shortages"], [], "shortage"),
        (ROTA, ["shortages", 0, "needs"], 5, "shortage"),
        (ROTA, ["shortages", 0, "available"], 2, "shortage"),
        (ROTA, ["shortages", 0, "right"], ["mon am"], "shortage"),
        (ROTA, ["shortages", 0, "right"], ["mon am", "mon pm", "mon pm"], "repeated"),
        (ROTA, ["shortages", 0, "held_by", "right_groups"], [], "shortage"),
        (ROTA, ["shortages", 0, "held_by", "right_groups"], [["monday", None]], "shortage"),
        ({"edges": [], "left_min": {"a": 1, "b": 1}}, ["shortages"], lambda s: s[:1], "shortage"),
        (
            {"edges": [], "left_min": {"a": 1, "b": 1}},
            ["shortages"],
            lambda s: s[:1] * 2,
            "repeated",
        ),
        (DEPOTS, ["total"], lambda total: total + 1, "total"),
        (DEPOTS, ["proof", 1, "prices", "right", 0, 1], lambda price: price - 1, "price_edge"),
        (DEPOTS, ["proof", 1, "prices"], {}, "price_edge"),
    ],
)
def test_each_damage_is_named(request_, path, value, condition):
    answer = ask("allocation", request_)
    assert failed_conditions("allocation", request_, answer) == set()
    assert failed_conditions("allocation", request_, put(answer, path, value)) == {condition}


@pytest.mark.parametrize("part", ["allocation", "proof"])
def test_the_allocation_and_the_proof_are_enough_and_needed(part):
    answer = {name: ask("allocation", ROTA)[name] for name in ("allocation", "proof")}
    assert failed_conditions("allocation", ROTA, answer) == set()
    del answer[part]
    assert failed_conditions("allocation", ROTA, answer) == {"missing"}
