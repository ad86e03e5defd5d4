"""A claim decides neither the problem that it is checked against, nor how long that takes."""

import pytest

from hallmatch.allocations.route import ALLOCATION
from hallmatch.core.errors import TimeLimitError
from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.problem import Stopwatch
from hallmatch.routes import ROUTES
from tests.support.api import ask, failed_conditions

BIG = 2**53
MINIMUMS = {"goal": "minimums", "prices": {}}
OVERLAP = {"right_times": {"x": [0, 2], "y": [1, 3]}}
ON_BOTH_CHECKERS = pytest.mark.parametrize("rules", [{}, OVERLAP], ids=["network", "rules"])


def verdict(request, answer, **options):
    return ask("verify", {"problem": "allocation", "request": request, "answer": answer, **options})


@ON_BOTH_CHECKERS
def test_a_rank_that_is_written_as_a_float_counts_no_other_weight(rules):
    request = {"edges": [["a", "x", BIG], ["a", "y", BIG + 1]], "goals": ["rank-maximal"], **rules}
    first = {"goal": "rank-maximal", "weight": float(BIG), "prices": {"left": [["a", 1]]}}
    proof = [MINIMUMS, first, first | {"weight": BIG + 1}]
    assert failed_conditions("allocation", request, {"allocation": [["a", "y"]], "proof": proof})
    answer = ask("allocation", request)
    answer["proof"][1]["weight"] = float(BIG)
    assert failed_conditions("allocation", request, answer) == set()


@ON_BOTH_CHECKERS
@pytest.mark.parametrize("goal", ["min-weight", "min-largest", "rank-maximal"])
@pytest.mark.parametrize(
    "forged",
    [
        {},
        {"worst_weight": float(BIG)},
        {"weight": BIG + 1},
        {"tolerance": 1},
        {"value": float(BIG), "bound": float(BIG)},
        {"goal": "max-weight"},
        {"goal_prices": [1e300]},
        {"cases": [{"left": "a", "right": "x", "at_most": 10**30}, *[{"prices": {}}] * 2]},
    ],
    ids=str,
)
def test_nothing_in_an_entry_makes_the_second_best_pass(rules, goal, forged):
    request = {"edges": [["a", "x", BIG], ["a", "y", BIG + 1]], "left_min": 1, "goals": [goal]}
    request |= rules
    proof = ask("allocation", request | {"pinned": [["a", "y"]]})["proof"]
    claim = {"allocation": [["a", "y"]], "proof": [proof[0], proof[1] | forged, *proof[2:]]}
    assert not verdict(request, claim)["verified"]


def test_goals_cannot_be_reordered_or_left_out():
    request = {"edges": [["a", "x", 1]], "goals": ["most", "min-weight"]}
    most, cheapest = ({"goal": goal, "prices": {}} for goal in request["goals"])
    for proof in [MINIMUMS, cheapest, most], [MINIMUMS, cheapest], []:
        claim = {"allocation": [], "proof": proof}
        assert failed_conditions("allocation", request, claim) == {"goals"}


@pytest.mark.parametrize(
    ("entry", "stated", "condition"),
    [({"bound": 7}, {}, "bound"), ({}, {"gap": -1}, "bound"), ({"value": 7}, {}, "value")],
)
def test_a_loose_proof_excuses_no_false_statement(entry, stated, condition):
    request = {"edges": [["a", f"x{n}", n + 0.5] for n in range(30)], "goals": ["rank-maximal"]}
    answer = ask("allocation", request)
    for each in answer["proof"]:
        each["tolerance"] = 1e30
    assert failed_conditions("allocation", request, answer) == set()
    answer["proof"][-1] |= entry
    assert condition in failed_conditions("allocation", request, answer | stated)


@ON_BOTH_CHECKERS
def test_an_added_goal_without_an_entry_is_unproved(rules):
    request = {"edges": [["a", "x", 2], ["a", "y", 1]], "goals": ["min-weight"], **rules}
    request["previous"] = [["a", "x"]]
    answer = ask("allocation", request)
    assert [entry["goal"] for entry in answer["proof"]] == [
        "minimums",
        "most",
        "min-weight",
        "keep",
    ]
    assert verdict(request, answer)["unproved"] == []

    saved = {"allocation": [], "proof": [MINIMUMS, {"goal": "min-weight", "prices": {}}]}
    judged = verdict(request, saved)
    assert (judged["verified"], judged["unproved"]) == (True, ["most", "keep"])
    assert not verdict(request, saved, supply_proof=True)["verified"]
    assert not verdict(request, saved | {"allocation": [["a", "x"]]})["verified"]


class Countdown(Deadline):
    """Runs out when it has been asked a number of times."""

    def __init__(self, checks):
        super().__init__()
        self.checks = checks

    def check(self):
        self.checks -= 1
        if self.checks < 0:
            raise TimeLimitError("")


SPLIT = {"left": "a", "right": "x", "at_most": 0}
CUT = {"side": "left", "vertex": "a", "bound": "max", "divisor": 1, "full": [], "price": 0}
LEAF = {"prices": {}}


@pytest.mark.parametrize(
    "cases",
    [[SPLIT] * 50, [SPLIT, LEAF] * 50, [{"prices": {"cuts": [CUT] * 20}}, LEAF]],
    ids=["splits", "leaves", "cuts"],
)
def test_the_time_limit_stops_a_long_proof_before_its_end_is_checked(cases):
    request = {"adjacency": {"a": ["x", "y"]}, **OVERLAP}
    proof = [MINIMUMS, {"goal": "most", "prices": {}, "cases": cases}]
    answer = {"allocation": [["a", "x"]], "proof": proof}
    assert failed_conditions("allocation", request, answer) == {"cases"}
    body = {"problem": ALLOCATION.name, "request": request, "answer": answer}
    claim = ROUTES["verify"].load(body, Budget(Limits()))
    with pytest.raises(TimeLimitError):
        ROUTES["verify"].answer(claim, Countdown(15), Stopwatch())
