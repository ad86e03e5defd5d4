"""Every rule against brute force: the best allocation, proved, and no worse one passes as such."""

import json
from pathlib import Path
from random import Random

import pytest

from hallmatch.core.errors import InvalidRequestError
from tests.support.api import ask, failed_conditions
from tests.support.rules import RULES, RuleBook, plan_of, random_request, rows_of

CASES = sorted(Path(__file__).with_name("rules").glob("*.json"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_case_has_its_best_values(path):
    case = json.loads(path.read_text())
    answer = ask("allocation", case["request"])
    assert [entry["value"] for entry in answer["proof"]] == case["values"]
    assert [entry["bound"] for entry in answer["proof"]] == case["values"]
    assert (answer["verified"], answer["optimal"]) == (True, True)
    assert failed_conditions("allocation", case["request"], answer) == set()


def bare(proof):
    """Without the claims that would give a plan away before its prices are looked at."""
    claims = "value", "bound", "worst_weight"
    return [{name: v for name, v in entry.items() if name not in claims} for entry in proof]


def assert_best_and_proved(request, random):
    book = RuleBook(request)
    if not (plans := book.plans()):
        with pytest.raises(InvalidRequestError, match=r"The pins? \["):
            ask("allocation", request)
        return
    answer, best = ask("allocation", request), min(map(book.score, plans))
    assert plan_of(answer["allocation"]) in plans
    assert book.score(plan_of(answer["allocation"])) == best
    assert [entry["value"] for entry in answer["proof"]] == [float(value) for _, value in best]
    assert answer["optimal"]
    broken = list(book.broken(plan_of(answer["allocation"])))
    assert len(answer.get("broken", [])) == len(broken)
    for row in broken:
        assert row | {"by": float(row["by"]), "penalty": float(row["penalty"])} in answer["broken"]
    assert failed_conditions("allocation", request, answer) == set()

    for plan in random.sample(plans, min(len(plans), 3)):
        claim = {"allocation": rows_of(plan), "proof": bare(answer["proof"]), "optimal": True}
        assert (failed_conditions("allocation", request, claim) == set()) == (
            book.score(plan) == best
        )
    broken = [plan for plan in book.every_plan() if plan not in plans]
    for plan in random.sample(broken, min(len(broken), 3)):
        claim = {"allocation": rows_of(plan), "proof": bare(answer["proof"]), "optimal": False}
        conditions = failed_conditions("allocation", request, claim)
        assert conditions & {"pinned", "maximum", "times", "together", "optional"}


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_alone(rule):
    random = Random(rule)
    for _ in range(15):
        assert_best_and_proved(random_request(random, [rule], chance=0.7), random)


@pytest.mark.parametrize("seed", range(3))
def test_all_rules_mixed(seed):
    random = Random(seed)
    for _ in range(40):
        assert_best_and_proved(random_request(random), random)
