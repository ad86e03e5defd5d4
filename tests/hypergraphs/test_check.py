import random
from collections import Counter

import pytest

import hallmatch
from hallmatch.core.errors import VerificationError
from hallmatch.hypergraphs.solve import matching
from tests.support.api import ask, failed_conditions
from tests.support.brute_force import packing_number
from tests.support.damage import REMOVED, conditions_broken_by
from tests.support.hypergraphs import is_balanced, random_hypergraphs

ROUTE = "hypergraph-matching"
CLASH = {"hyperedges": {"a": ["A", "gpu"], "b": ["B", "gpu", "disk"]}, "cover": ["A", "B"]}
NO_COVER = {
    "status": "no_cover",
    "matching": ["a"],
    "transversal": ["gpu"],
    "assignment": {
        "reachable": ["A", "B", "gpu", "disk"],
        "sigma": {"v0": None, "v1": "B", "vertices": [["gpu", "a"]]},
    },
}
TRIANGLE = {"hyperedges": [[1, 2], [2, 3], [3, 1], [1, 2, 3], [3, 4], [4, 1]]}
UNBALANCED = {
    "status": "not_balanced",
    "matching": [0],
    "odd_cycle": {"vertices": [1, 2, 3], "hyperedges": [0, 1, 2]},
    "fractional_transversal": [[1, 0.5], [2, 0.5], [3, 0.5], [4, 0.5]],
}


@pytest.mark.parametrize(
    ("changes", "condition"),
    [
        ({"matching": ["a", "b"]}, "matching_disjoint"),
        ({"matching": ["a", "a"]}, "repeated"),
        ({"matching": ["c"]}, "unknown_label"),
        ({"matching": []}, "transversal_size"),  # Valid, but not maximum.
        ({"transversal": ["A"]}, "transversal_meets_hyperedges"),
        ({"transversal": None}, "missing"),
        ({"status": "matched"}, "status"),
        ({"status": "maximum"}, "status"),
        ({"status": "not_balanced", "fractional_transversal": [["gpu", 1]]}, "status"),
        ({"assignment.reachable": ["B", "gpu"]}, "C1"),
        ({"assignment.sigma.v1": "disk"}, "C1"),
        ({"assignment.sigma.vertices": []}, "C2"),
        ({"assignment.sigma.v1": "A"}, "C3"),
    ],
)
def test_a_damaged_answer_fails_for_that_reason(changes, condition):
    assert conditions_broken_by(changes, ROUTE, CLASH, NO_COVER) == {condition}


@pytest.mark.parametrize(
    ("changes", "condition"),
    [
        ({"odd_cycle": {"vertices": [1, 2, 3, 4], "hyperedges": [0, 1, 4, 5]}}, "cycle_odd"),
        ({"odd_cycle": {"vertices": [1], "hyperedges": [0]}}, "cycle_odd"),
        ({"odd_cycle.hyperedges": [0, 1]}, "cycle_odd"),
        ({"odd_cycle.hyperedges": [0, 1, 3]}, "cycle_strong"),
        ({"odd_cycle.hyperedges": [1, 2, 0]}, "cycle_strong"),
        (
            {"fractional_transversal": [[1, 1], [2, 0.5], [3, 0.5], [4, 0.5 - 2**-54]]},
            "fractional_meets_hyperedges",
        ),
        ({"fractional_transversal": [[1, 9], [2, -1], [3, 9]]}, "fractional_sign"),
        ({"fractional_transversal": REMOVED}, "missing"),
        ({"status": "maximum"}, "missing"),
    ],
)
def test_a_damaged_witness_of_imbalance_fails_for_that_reason(changes, condition):
    assert conditions_broken_by(changes, ROUTE, TRIANGLE, UNBALANCED) == {condition}


def by_definition(request, assignment):
    holds = {index: set(members) for index, members in enumerate(request["hyperedges"])}
    holds |= {"e0": {"v0", "v1"}} | {("f", u): {"v1", u} for u in request["cover"]}
    moves, reached = assignment["sigma"], {"v0", "v1", *assignment["reachable"]}
    sigma = dict(moves["vertices"])
    sigma |= {"v0": "e0"} if moves["v0"] else {}
    sigma |= {} if moves["v1"] is None else {"v1": ("f", moves["v1"])}
    winning, losing = reached & sigma.keys(), reached - sigma.keys()
    for v in reached:
        if v in sigma and not (v in holds[sigma[v]] and holds[sigma[v]] - {v} <= losing):
            yield "C1"
        if v not in sigma and not all(
            members & winning for members in holds.values() if v in members
        ):
            yield "C2"
        if sum(u != v and v in holds[sigma[u]] for u in sigma) > 1:
            yield "C3"


def test_altered_assignments_are_judged_as_the_definition_judges_them():
    chance, verdicts = random.Random(1), Counter()
    for request in random_hypergraphs(1200, 3, with_cover=True):
        answer = ask(ROUTE, request)
        if not answer["assignment"] or not request["hyperedges"]:
            continue
        reachable, sigma = answer["assignment"]["reachable"], answer["assignment"]["sigma"]
        vertex = chance.choice(reachable)
        if chance.random() < 0.3:
            reachable.remove(vertex)
        if chance.random() < 0.4:
            sigma["vertices"] = [move for move in sigma["vertices"] if move[0] != vertex]
            sigma["vertices"] += [
                [vertex, chance.randrange(len(request["hyperedges"]))]
            ] * chance.randrange(2)
        if chance.random() < 0.2:
            sigma["v1"] = chance.choice([None, *request["cover"]])
        expected = set(by_definition(request, answer["assignment"]))
        assert failed_conditions(ROUTE, request, answer) == expected
        verdicts[bool(expected)] += 1
    assert min(verdicts[True], verdicts[False]) > 200


def verdict_on(request, answer, **limits):
    return ask("verify", {"problem": ROUTE, "request": request, "answer": answer}, **limits)


def test_not_balanced_without_a_cycle_is_put_to_the_test():
    for request in random_hypergraphs(150, 3, with_cover=False):
        vertices = {vertex for members in request["hyperedges"] for vertex in members}
        bound = [[vertex, 1] for vertex in vertices]
        claim = {"status": "not_balanced", "matching": [], "fractional_transversal": bound}
        verdict = verdict_on(request, claim)
        assert verdict["unproved"] == []
        assert not (verdict["verified"] and is_balanced(request["hyperedges"]))
        if ask(ROUTE, request)["status"] == "not_balanced":
            assert verdict["verified"]


def test_an_imbalance_that_time_does_not_settle_is_listed_as_unproved(monkeypatch):
    monkeypatch.setattr(matching, "find_odd_cycle", lambda *_: None)
    request = {"hyperedges": [[1, 2], [2, 3], [3, 1]]}
    claim = {**UNBALANCED, "odd_cycle": None, "fractional_transversal": [[1, 1], [2, 1]]}
    verdict = verdict_on(request, claim)
    assert (verdict["verified"], verdict["unproved"]) == (True, ["not_balanced"])


def test_cover_possible_is_stated_only_on_proof():
    for request in random_hypergraphs(150, 4, with_cover=True):
        answer = ask(ROUTE, request)
        exists = packing_number(request["hyperedges"]) == len(request["cover"])
        assert answer["cover_possible"] in ([True] if exists else [False, None])
        wrong = {**answer, "cover_possible": not answer["cover_possible"]}
        if answer["cover_possible"] is None:
            assert not verdict_on(request, {**answer, "cover_possible": False})["verified"]
        assert [f["condition"] for f in verdict_on(request, wrong)["faults"]] == ["cover_possible"]


def test_a_solver_that_writes_to_its_hypergraph_does_not_change_the_checkers(monkeypatch):
    settle = matching.settle

    def with_a_clash(hypergraph, *arguments):
        hypergraph.members.targets[-1] = hypergraph.members.targets[0]
        return settle(hypergraph, *arguments)

    monkeypatch.setattr(matching, "settle", with_a_clash)
    with pytest.raises(VerificationError):
        hallmatch.hypergraph_matching([["A", "gpu"], ["B", "disk"]])
