"""The checker's Lagrangian bounds never pass the true optimum, whatever the proof says."""

import copy
from itertools import product
from random import Random

import numpy as np
import pytest

from hallmatch.allocations import solving
from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.lagrangian import Cuts
from hallmatch.allocations.model import LEFT, Constraint, Cut, Kind
from hallmatch.allocations.route import ALLOCATION
from hallmatch.core.errors import VerificationError
from hallmatch.core.limits import Budget, Limits
from tests.support.api import ask, failed_conditions
from tests.support.rules import RuleBook, plan_of, random_request, rows_of

PENTAGON = {
    "adjacency": {"ann": list("abcde")},
    "left_max": 5,
    "right_groups": {
        pair: {"members": list(pair), "max": 1} for pair in ("ab", "bc", "cd", "de", "ea")
    },
}
TRIANGLES = {
    "adjacency": {"ann": list("abcxyz")},
    "left_max": 6,
    "right_groups": {
        pair: {"members": list(pair), "max": 1} for pair in ("ab", "bc", "ca", "xy", "yz", "zx")
    },
}
"""The relaxation gives 3 where 2 is the most, so its proof needs cases."""


def solvable(random, count, **options):
    while count:
        book = RuleBook(random_request(random, most_pairs=6, **options) | {"pinned": []})
        if len(plans := book.plans()) > 2:
            count -= 1
            yield book, plans


def forged(proof, random):
    """With some prices changed, and none of the claims that would give a plan away."""
    proof = copy.deepcopy(proof)
    for index, entry in enumerate(proof):
        for name in "value", "bound", "worst_weight":
            entry.pop(name, None)
        for leaf in (case for case in entry.get("cases", [entry]) if "prices" in case):
            for row in (
                row for kind, rows in leaf["prices"].items() if kind != "cuts" for row in rows
            ):
                row[-1] *= random.choice([1, 1, 1, 0, -1, 2, 1e18])
            if random.random() < 0.2:
                leaf["goal_prices"] = [random.choice([0, 1, 50, -1]) for _ in range(index)]
    return proof


def test_no_proof_passes_a_worse_allocation_as_optimal():
    """The forger starts from a true proof of the request with the worse allocation pinned."""
    random, tried = Random(1), 0
    for book, plans in solvable(random, 40):
        best = min(map(book.score, plans))
        worse = [plan for plan in plans if book.score(plan) != best]
        for plan in random.sample(worse, min(len(worse), 2)):
            proof = ask("allocation", book.request | {"pinned": rows_of(plan)})["proof"]
            for _ in range(3):
                claim = {"allocation": rows_of(plan), "proof": forged(proof, random)}
                assert failed_conditions("allocation", book.request, claim)
                tried += 1
    assert tried > 150


def test_a_bound_is_rounded_up_only_to_a_value_that_can_be_had():
    answer = ask("allocation", PENTAGON)
    assert (answer["proof"][1]["bound"], "cases" in answer["proof"][1]) == (-2, False)
    weighted = {"adjacency": {"ann": dict.fromkeys("abcde", 1.5)}, "goals": ["max-weight"]}
    assert ask("allocation", PENTAGON | weighted)["proof"][1]["bound"] == -3


def unproved(rows, first_entry, cases):
    proof = [first_entry, {"goal": "most", "prices": {}, "cases": cases}]
    answer = {"allocation": rows, "proof": proof, "optimal": False}
    verdict = ask("verify", {"problem": "allocation", "request": TRIANGLES, "answer": answer})
    assert verdict["verified"]
    return verdict["unproved"]


@pytest.mark.parametrize(
    ("damage", "condition"),
    [
        (lambda cases: [], "gap"),
        (lambda cases: cases[:-1], "cases"),
        (lambda cases: cases[1:], "cases"),
        (lambda cases: [*cases, cases[-1]], "cases"),
        (lambda cases: [cases[0] | {"at_most": 1}, *cases[1:]], "gap"),
        (lambda cases: [{"left": "ann"}, *cases[1:]], "cases"),
        (lambda cases: [{"at_most": 0}, *cases[1:]], "cases"),
        (lambda cases: [*cases[:-1], {"prices": {}}], "gap"),
        (lambda cases: [*cases[:-1], cases[-1] | {"goal_prices": [-1]}], "goal_prices"),
        (lambda cases: [*cases[:-1], cases[-1] | {"goal_prices": [0, 1]}], "goal_prices"),
    ],
)
def test_cases_must_cover_every_allocation(damage, condition):
    answer = ask("allocation", TRIANGLES)
    assert (answer["size"], answer["optimal"]) == (2, True)
    assert failed_conditions("allocation", TRIANGLES, answer) == set()
    answer["proof"][1]["cases"] = damage(answer["proof"][1]["cases"])
    if condition == "gap":  # Our own proof then decides, but these cases prove nothing.
        assert failed_conditions("allocation", TRIANGLES, answer) == set()
        cases = answer["proof"][1]["cases"]
        assert "optimal" in unproved(answer["allocation"], answer["proof"][0], cases)
    else:
        assert failed_conditions("allocation", TRIANGLES, answer) == {condition}


def test_an_answer_that_is_not_called_optimal_must_still_prove_its_bounds():
    answer = ask("allocation", TRIANGLES) | {"optimal": False, "gap": 1}
    del answer["proof"][1]["cases"]
    assert failed_conditions("allocation", TRIANGLES, answer) == {"bound"}
    answer["proof"][1]["bound"] = -3
    assert failed_conditions("allocation", TRIANGLES, answer) == set()


def test_every_cut_holds_for_every_whole_allocation():
    random, tight = Random(2), 0
    for _ in range(150):
        sizes, (least, most) = (
            random.choices(range(1, 13), k=3),
            sorted(random.sample(range(30), 2)),
        )
        fields = {"matrix": [[1] * 3], "right_sizes": sizes, "left_min": least, "left_max": most}
        request = ALLOCATION.load(fields | {"pair_max": 2, "right_max": 2}, Budget(Limits()))
        cuts = Cuts(Constraints(request), np.full(3, 2), np.array([1000 * most]))
        full, of_minimum = np.flatnonzero(random.choices([0, 1], k=3)), random.random() < 0.5
        cut = Cut(Constraint(Kind(LEFT), 0), of_minimum, 500 * random.randint(1, 24), full)
        ((_, edges, coefficients, maximum),) = cuts.inequalities([cut])
        for amounts in map(np.array, product(range(3), repeat=3)):
            if (load := amounts @ sizes) <= most:
                room = maximum + 1000 * max(least - load, 0) * of_minimum
                assert coefficients @ amounts[edges] <= room
                tight += coefficients @ amounts[edges] == room
    assert tight > 150


def raised_maximums(rows):
    return rows._replace(maximums=rows.maximums + rows.coefficients.max(initial=1))


def lost_terms(rows):
    kept = np.arange(len(rows.rows)) % 4 > 0
    return rows._replace(
        rows=rows.rows[kept], edges=rows.edges[kept], coefficients=rows.coefficients[kept]
    )


def lost_rules(rows):
    kept = rows.constraints.by_kind(lambda kind: not kind.rule)[rows.rows]
    return rows._replace(
        rows=rows.rows[kept], edges=rows.edges[kept], coefficients=rows.coefficients[kept]
    )


def lowered_maximums(rows):
    return rows._replace(maximums=np.maximum(rows.maximums // 2, rows.minimums))


@pytest.mark.parametrize("corrupt", [raised_maximums, lost_terms, lost_rules, lowered_maximums])
def test_a_fault_in_the_solvers_rows_gives_no_wrong_answer_that_passes(corrupt, monkeypatch):
    all_rows, caught = solving.all_rows, 0
    monkeypatch.setattr(solving, "all_rows", lambda request: corrupt(all_rows(request)))
    for book, plans in solvable(Random(3), 30, rules=["times", "groups", "sizes"], chance=0.6):
        try:
            answer = ask("allocation", book.request)
        except VerificationError:
            caught += 1
            continue
        plan = plan_of(answer["allocation"])
        assert plan in plans
        is_best = book.score(plan) == min(map(book.score, plans))
        assert is_best or not answer["optimal"]
        caught += not is_best
    assert caught >= 3


def test_the_bound_on_even_hours_knows_which_loads_the_shifts_can_make():
    """Shifts of 7, 8 and 12 hours split into 12 and 15 at best, and not into 13 and 14."""
    request = {"matrix": [[1] * 3] * 2, "right_sizes": [7, 8, 12], "right_min": 1, "left_max": 20}
    request["goals"] = ["even-left"]
    rows = [[0, 0], [0, 1], [1, 2]]
    prices = {"right": [[shift, -27 * hours] for shift, hours in enumerate([7, 8, 12])]}
    even = {"goal": "even-left", "prices": prices, "goal_prices": [400]}
    proof = [{"goal": "minimums", "prices": {}}, even]
    claim = {"allocation": rows, "proof": proof, "optimal": False}
    verdict = ask("verify", {"problem": "allocation", "request": request, "answer": claim})
    assert (verdict["verified"], verdict["gap"], verdict["unproved"]) == (True, 0, [])
    worse = claim | {"allocation": [[0, 0], [1, 1], [1, 2]], "optimal": True}
    assert failed_conditions("allocation", request, worse) == {"gap"}
