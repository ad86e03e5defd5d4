"""Explanations against brute force."""

import json
from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest

import hallmatch
from hallmatch.allocations import solving
from hallmatch.allocations.goals import GOALS
from hallmatch.core.errors import InvalidRequestError, TimeLimitError, VerificationError
from tests.support.api import ask, refusal
from tests.support.rules import ALL_GOALS, RULES, RuleBook, plan_of, random_request

WEEKEND = {
    "adjacency": {"dot": ["thu", "fri", "sat"], "eve": ["sat", "sun"], "flo": ["mon"]},
    "left_max": 3,
    "right_min": 1,
    "goals": ["even-left"],
}


def distance(one, other):
    return (one - other).total() + (other - one).total()


def stage_goals(answer):
    return [entry["goal"] for entry in answer["proof"]]


def assert_explained(book, plans, answer, explanation):
    ours, pair = plan_of(answer["allocation"]), (explanation["left"], explanation["right"])
    if not (rivals := [plan for plan in plans if bool(plan[pair]) != bool(ours[pair])]):
        assert explanation["verdict"] == "impossible"
        assert (explanation["rule"] in ("no_edge", "forbidden")) == (pair not in book.weights)
        return
    best = min((plans[plan], distance(plan, ours)) for plan in rivals)
    added, removed = (plan_of(explanation["changes"][name]) for name in ("added", "removed"))
    changed = Plan(ours + added - removed)
    assert changed in rivals
    assert (plans[changed], added.total() + removed.total()) == best
    stages = zip(stage_goals(answer), best[0], plans[Plan(ours)], strict=True)
    if (loss := next((stage for stage in stages if stage[1] != stage[2]), None)) is None:
        assert explanation["verdict"] == "as_good"
        return
    goal, (worst, value), (our_worst, our_value) = loss
    by = worst - our_worst if our_value and worst != our_worst else value - our_value
    assert (explanation["verdict"], explanation["goal"]) == ("worse", goal)
    assert explanation["by"] == pytest.approx(float(by), rel=1e-12)


class Plan(Counter):
    def __hash__(self):
        return hash(frozenset(self.items()))


@pytest.mark.parametrize(
    ("rules", "weights"),
    [
        (["forbidden", "priority", "fair groups"], (1, 2, 2, 3, -1)),
        ([], (0.1, 0.2, 0.3)),
        (RULES, (1, 2, 2, 0.1, -1)),
    ],
    ids=["flows", "fractions", "rules"],
)
def test_verdicts_and_the_fewest_changes_agree_with_brute_force(rules, weights):
    random, verdicts = Random(4), Counter()
    for round_ in range(45):
        request = random_request(random, rules, weights, chance=0.2)
        if round_ % 2:  # A draw leaves few plans that are as good.
            request["seed"] = None
        book = RuleBook(request)
        if not (plans := {Plan(plan): book.score(plan) for plan in book.plans()}):
            continue
        pairs = list(map(list, product(request["left"], request["right"])))
        answer, plain = ask("allocation", {**request, "explain": pairs}), ask("allocation", request)
        assert answer["allocation"] == plain["allocation"]
        assert [[e["left"], e["right"]] for e in answer["explanations"]] == pairs
        for explanation in answer["explanations"]:
            assert_explained(book, plans, answer, explanation)
            verdicts[explanation["verdict"]] += 1
    assert min(verdicts[name] for name in ("as_good", "worse", "impossible")) >= 10, verdicts


def first_loss(before, after):
    """The first goal on which one result is worse than another, and by how much."""
    for old, new in zip(before.proof, after.proof, strict=False):
        if old.worst_weight != new.worst_weight:
            return "worse", old.goal, pytest.approx(abs(new.worst_weight - old.worst_weight))
        if new.value != pytest.approx(old.value):
            return "worse", old.goal, pytest.approx(new.value - old.value)
    return "as_good", None, None


@pytest.mark.parametrize("divisor", [1, 10])
def test_on_a_large_graph_an_explanation_agrees_with_solving_again(divisor):
    """With this many edges, the search begins with only a few of them."""
    random, order = np.random.default_rng(2), Random(2)
    for first in ALL_GOALS:
        weights = random.integers(1, 5 if first == "rank-maximal" else 300, (150, 170)) / divisor
        later = "most" if GOALS[first].weights else order.choice(["min-weight", "max-weight"])
        rules = {
            "left_min": 1,
            "left_max": 3,
            "right_min": 1,
            "left_groups": {"team": {"members": list(range(40)), "max": 45, "max_each": 1}},
            "right_groups": {"day": {"members": list(range(50)), "max_each": 1}},
            "goals": [first, later],
            "previous": [(n, n) for n in range(9)] if first == "keep" else None,
        }
        taken = [row[:2] for row in hallmatch.allocation(weights, **rules).allocation]
        pairs = [order.choice(taken), (order.randrange(150), order.randrange(170))]
        answer = hallmatch.allocation(weights, explain=pairs, **rules)
        if first != "keep":  # The size is fixed, so the fewest changes keep the most.
            rules |= {"goals": [first, later, "keep"], "previous": taken}
        for pair, why in zip(pairs, answer.explanations, strict=True):
            demand = {"forbidden" if pair in taken else "pinned": [pair]}
            again = hallmatch.allocation(weights, **rules, **demand)
            assert (why.verdict, why.goal, why.by) == first_loss(answer, again)
            assert first == "keep" or len(why.changes.removed) == len(again.changes.removed)


@pytest.mark.parametrize(
    ("fields", "pair", "detail"),
    [
        (
            {},
            ["dot", "sat"],
            "dot can take sat from eve, but then the loads would be less even: "
            "dot would have 3 and eve would have 1.",
        ),
        ({"goals": []}, ["flo", "sat"], "flo cannot have sat, since that pair is not an edge."),
        (
            {},
            ["flo", "mon"],
            "flo can do without mon, but then the minimums would be missed by 1 more: "
            "mon would have 0.",
        ),
        (
            {"pinned": [["eve", "sat"]]},
            ["eve", "sat"],
            "eve cannot do without sat, since that pair is pinned.",
        ),
        (
            {
                "pinned": [["dot", "fri"]],
                "right_times": dict.fromkeys(["thu", "sun", "mon"])
                | {"fri": [0, 9], "sat": [8, 12]},
            },
            ["dot", "sat"],
            'dot cannot have sat beside the pins. This would follow: "dot" has "fri" and "sat", '
            "which overlap or leave too little rest (right_times).",
        ),
    ],
)
def test_the_sentence(fields, pair, detail):
    answer = ask("allocation", {**WEEKEND, **fields, "explain": [pair]})
    assert answer["explanations"][0]["detail"] == detail


@pytest.mark.parametrize("rules", [{}, {"right_sizes": [1, 1]}])
def test_a_large_amount_is_moved_whole(rules):
    request = {"matrix": [[1, 2], [4, 3]], "left_max": [10**6 + 5, 2 * 10**6], **rules}
    request |= {"right_min": 10**6, "pair_max": "unlimited", "goals": ["min-weight"]}
    (explanation,) = ask("allocation", {**request, "explain": [[0, 0]]})["explanations"]
    assert explanation["by"] == 3 * 10**6 - (10**6 - 5)
    assert explanation["changes"] == {
        "added": [[0, 1, 10**6 - 5], [1, 0, 10**6]],
        "removed": [[0, 0, 10**6], [1, 1, 10**6 - 5]],
    }


@pytest.mark.parametrize("rules", [{}, {"right_times": [[day, day + 1] for day in range(5)]}])
def test_when_time_runs_out_the_answer_stays_and_no_verdict_is_guessed(monkeypatch, rules):
    def too_slow(*_, **__):
        raise TimeLimitError("")
        yield

    monkeypatch.setattr(solving, "alternatives_as_flows", too_slow)
    monkeypatch.setattr(solving, "alternatives_as_programs", too_slow)
    answer = ask("allocation", {**WEEKEND, **rules, "explain": [["dot", "sat"], ["flo", "sat"]]})
    assert (answer["verified"], answer["size"]) == (True, 5)
    assert [each["verdict"] for each in answer["explanations"]] == [None, "impossible"]
    assert [warning["code"] for warning in answer["warnings"]] == ["not_explained"]


def test_an_allocation_that_does_not_meet_the_demand_is_withheld(monkeypatch):
    search = solving.alternatives_as_flows

    def for_the_opposite(answer, demands, deadline):
        return search(answer, [d._replace(is_wanted=not d.is_wanted) for d in demands], deadline)

    monkeypatch.setattr(solving, "alternatives_as_flows", for_the_opposite)
    for pair in ["dot", "sat"], ["eve", "sat"]:
        assert isinstance(refusal("allocation", {**WEEKEND, "explain": [pair]}), VerificationError)


@pytest.mark.parametrize(
    ("rows", "place"),
    [([["dot", "sat"]] * 21, "/explain"), ([["Dot", "sat"]], "/explain/0/0"), ([1], "/explain/0")],
)
def test_mistakes_are_placed(rows, place):
    error = refusal("allocation", {**WEEKEND, "explain": rows})
    assert (type(error), error.errors[0].pointer) == (InvalidRequestError, place)


def test_the_library_the_batch_and_the_verifier_take_it():
    request = {**WEEKEND, "explain": [["dot", "sat"]]}
    answer = ask("allocation", request)
    options = {name: value for name, value in request.items() if name != "adjacency"}
    result = hallmatch.allocation(WEEKEND["adjacency"], **options)
    assert json.loads(json.dumps(result.to_dict()))["explanations"] == answer["explanations"]
    batch = ask("batch", {"requests": [{"problem": "allocation", "request": request}]})
    assert batch["results"][0]["body"] == answer
    assert hallmatch.verify("allocation", request, answer)
