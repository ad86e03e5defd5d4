from dataclasses import replace

import numpy as np
import pytest

from hallmatch.core.graph import Valued
from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.verdict import Progress
from hallmatch.weighted.check.matching import check_weighted_matching
from hallmatch.weighted.model import Potentials
from hallmatch.weighted.schema import WEIGHTED_MATCHING
from tests.support.api import ask, failed_conditions
from tests.support.damage import REMOVED, conditions_broken_by

ROUTE = "weighted-matching"
REQUEST = {"adjacency": {"a": {"x": 5, "y": 3}, "b": {"x": 4, "y": 1, "z": 0}}, "objective": "max"}
ANSWER = {
    "status": "optimal",
    "matching": [["a", "y", 3], ["b", "x", 4]],
    "total": 7,
    "unmatched": {"left": [], "right": ["z"]},
    "potentials": {"left": [["a", 2], ["b", 1]], "right": [["x", 2]], "offset": 1},
    "vertex_cover": {"left": ["a", "b"], "right": []},
    "tolerance": 0,
}
BARE = {"total": REMOVED, "unmatched": REMOVED}


@pytest.mark.parametrize(
    ("changes", "condition"),
    [
        # Valid matchings that are not optimal: a lighter one, and a smaller one.
        ({"matching": [["a", "x"], ["b", "y"]], **BARE}, "potential_tight"),
        (
            {
                "matching": [["a", "x"]],
                "potentials": {"left": [], "right": [], "offset": 5},
                **BARE,
            },
            "cover_size",
        ),
        (
            {"potentials.left": [["a", 2], ["b", 2]], "potentials.right": [["x", 1]]},
            "potential_bound",
        ),
        ({"potentials.left": [["b", -1]], "potentials.offset": 3}, "potential_sign"),
        ({"potentials.right": [["x", 2], ["z", 1]]}, "potential_unmatched"),
        ({"potentials.right": [["x", 2], ["x", 2]]}, "repeated"),
        ({"matching": [["a", "y", 3], ["b", "x", 5]]}, "matched_weights"),
        ({"total": 8}, "total"),
        ({"total": 10**400}, "total"),
        ({"tolerance": 1e-12}, "tolerance"),
        ({"potentials": REMOVED}, "missing"),
        ({"vertex_cover": None}, "missing"),
        ({"status": "hall_violation"}, "missing"),
        # These would pass if sums wrapped around at 64 bits, or were rounded to floats.
        (
            {
                "potentials.left": [["a", 2 + 2**63], ["b", 1 + 2**63]],
                "potentials.offset": 1 + 2**63,
            },
            "potential_tight",
        ),
        (
            {
                "potentials.left": [["a", 2**60 + 3], ["b", 2**60 + 1]],
                "potentials.offset": 1 - 2**60,
            },
            "potential_tight",
        ),
    ],
)
def test_a_damaged_answer_fails_for_that_reason(changes, condition):
    assert conditions_broken_by(changes, ROUTE, REQUEST, ANSWER) == {condition}


def test_the_answer_must_fit_the_question():
    assert "potential_sign" in failed_conditions(ROUTE, {**REQUEST, "objective": "min"}, ANSWER)
    assert failed_conditions(ROUTE, {**REQUEST, "size": "any"}, ANSWER) == {"offset"}
    with_loner = {**REQUEST, "left": ["a", "b", "c"], "size": "cover-left"}
    assert failed_conditions(ROUTE, with_loner, {**ANSWER, "unmatched": None}) == {
        "matching_covers_left"
    }
    certificate = {"hall_certificate": {"left": ["c"]}}
    assert failed_conditions(ROUTE, with_loner, certificate) == set()
    assert failed_conditions(ROUTE, {**with_loner, "size": "maximum"}, certificate) == {"status"}
    assert failed_conditions(ROUTE, with_loner, {**certificate, "total": 3}) == {"status"}


def test_integer_weights_may_have_fractional_potentials():
    changes = {"potentials.left": [["a", 2.5], ["b", 1.5]], "potentials.offset": 0.5}
    assert conditions_broken_by(changes, ROUTE, REQUEST, ANSWER) == set()


@pytest.mark.parametrize(
    ("p", "offset", "tolerance", "conditions"),
    [
        (0.5 + 1e-10, 0, 4e-10, set()),
        (0.5 + 1e-10, 0, None, set()),
        (0.5 + 1e-10, 0, 1e-11, {"potential_tight"}),
        (0.5, 0, 1e-9, {"tolerance"}),
        (1e300, -1e300, None, {"potential_bound"}),
    ],
)
def test_fractions_get_a_small_tolerance_and_no_more(p, offset, tolerance, conditions):
    answer = {
        "matching": [["a", "x"]],
        "potentials": {"left": [["a", p]], "right": [], "offset": offset},
        "vertex_cover": {"left": ["a"], "right": []},
        "tolerance": tolerance,
    }
    assert (
        failed_conditions(ROUTE, {"edges": [["a", "x", 0.5]], "objective": "max"}, answer)
        == conditions
    )


def test_one_huge_weight_does_not_widen_an_unstated_tolerance():
    request = {"matrix": [[-1.5, -9.5, 1e10]], "objective": "min", "size": "any"}
    answer = {"matching": [[0, 0]], "potentials": {"left": [[0, -1.5]], "right": [], "offset": 0}}
    assert failed_conditions(ROUTE, request, answer) == {"potential_bound"}


FRACTIONS = {"matrix": [[0.5, 0.5 + 1e-11], [0.5, 0.5]], "objective": "max"}
NEARLY_BEST = {
    "matching": [[0, 0], [1, 1]],
    "potentials": {"left": [], "right": [], "offset": 0.5},
    "vertex_cover": {"left": [0, 1], "right": []},
}


@pytest.mark.parametrize(
    ("changes", "conditions"),
    [
        ({"gap": 1.1e-11}, set()),
        ({"gap": 0}, {"gap"}),
        ({"total": 1 + 2e-16}, set()),
        ({"total": 1.000001}, {"total"}),
        ({"corrections": [NEARLY_BEST["potentials"]] * 65}, {"corrections"}),
    ],
)
def test_what_an_answer_says_of_itself_must_be_true(changes, conditions):
    assert conditions_broken_by(changes, ROUTE, FRACTIONS, NEARLY_BEST) == conditions


def test_a_huge_weight_does_not_excuse_a_false_total():
    request = {"matrix": [[0.5, 1e15]], "objective": "min", "size": "cover-left"}
    answer = {
        "matching": [[0, 0]],
        "potentials": {"left": [], "right": [], "offset": 0.5},
        "vertex_cover": {"left": [0], "right": []},
        "tolerance": 1e6,
    }
    assert conditions_broken_by({"total": 0.6}, ROUTE, request, answer) == {"total"}


def test_a_proof_that_is_tight_only_in_floats_passes_at_tolerance_zero():
    request = {"matrix": [[0.1 + 0.2]], "objective": "max", "size": "any"}
    potentials = {"left": [[0, 0.1]], "right": [[0, 0.2]], "offset": 0}
    answer = {"matching": [[0, 0]], "potentials": potentials, "tolerance": 0}
    assert failed_conditions(ROUTE, request, answer) == set()


def test_the_time_limit_holds_while_many_corrections_are_added_up():
    request = WEIGHTED_MATCHING.load(FRACTIONS, Budget(Limits()))
    answer = WEIGHTED_MATCHING.solve(request, Deadline())
    nothing = Valued(np.empty(0, np.int32), np.empty(0))
    answer = replace(answer, corrections=[Potentials(nothing, nothing, 0)] * 64)
    findings = check_weighted_matching(request, answer)
    assert sum(isinstance(finding, Progress) for finding in findings) >= 64


@pytest.mark.parametrize("supply_proof", [False, True])
@pytest.mark.parametrize(("weight", "is_verified"), [(100.50005, True), (100.55, False)])
def test_many_good_pairs_do_not_hide_a_bad_one(supply_proof, weight, is_verified):
    edges = [[n, n, 100.5] for n in range(1000)] + [[0, "dear", weight], [0, "never", 1e12]]
    request = {"edges": edges, "objective": "min"}
    ours = ask(ROUTE, request)
    answer = {name: ours[name] for name in ("potentials", "vertex_cover")}
    answer |= {"tolerance": 1, "matching": [[0, "dear"], *([n, n] for n in range(1, 1000))]}
    body = {"problem": ROUTE, "request": request, "answer": answer, "supply_proof": supply_proof}
    assert ask("verify", body)["verified"] == is_verified
