import random
from collections import Counter

import pytest

from tests.support.api import ask, failed_conditions
from tests.support.damage import REMOVED, conditions_broken_by
from tests.support.graphs import random_graphs

EASY = {"adjacency": {"a": ["x", "y"], "b": ["x"]}, "right": ["x", "y", "z"]}
MATCHED = {
    "status": "matched",
    "matching": [["a", "y"], ["b", "x"]],
    "assignment": {
        "reachable": {"left": ["a", "b"], "right": ["x", "y", "z"]},
        "sigma": {"v0": "v1", "v1": None, "left": [["a", "y"], ["b", "x"]], "right": []},
    },
}
TIGHT = {"adjacency": {"a": ["x"], "b": ["x"], "c": ["y"]}}
BLOCKED = {
    "status": "hall_violation",
    "hall_certificate": {"left": ["a", "b"], "neighbors": ["x"]},
    "assignment": {
        "reachable": {"left": ["a", "b"], "right": ["x"]},
        "sigma": {"v0": None, "v1": "a", "left": [], "right": [["x", "b"]]},
    },
}


@pytest.mark.parametrize(
    ("changes", "condition"),
    [
        ({"matching": [["a", "z"], ["b", "x"]]}, "matching_edges"),
        ({"matching": [["a", "x"], ["b", "x"]]}, "matching_disjoint"),
        ({"matching": [["a", "x"], ["a", "y"]]}, "matching_disjoint"),
        ({"matching": [["a", "y"]]}, "matching_covers_left"),
        ({"matching": [["y", "a"], ["x", "b"]]}, "unknown_label"),
        ({"status": "hall_violation"}, "status"),
        ({"matching": REMOVED, "assignment": REMOVED}, "missing"),
        ({"assignment.sigma.left": [["a", "z"], ["b", "x"]]}, "C1"),
        ({"assignment.reachable.right": ["x"]}, "C1"),
        ({"assignment.reachable.left": ["a"]}, "C2"),
        ({"assignment.sigma.left": [["a", "x"], ["b", "x"]]}, "C3"),
        ({"assignment.sigma.left": [["a", "y"], ["a", "x"], ["b", "x"]]}, "repeated"),
        ({"assignment.reachable.left": ["a", "b", "a"]}, "repeated"),
        ({"assignment.sigma.v0": None, "status": REMOVED}, "C2"),
    ],
)
def test_a_damaged_matching_fails_for_that_reason(changes, condition):
    assert conditions_broken_by(changes, "solve", EASY, MATCHED) == {condition}


@pytest.mark.parametrize(
    ("changes", "condition"),
    [
        ({"hall_certificate.left": ["a"]}, "hall_deficiency"),
        ({"hall_certificate": {"left": []}}, "hall_deficiency"),
        ({"hall_certificate.left": ["a", "a"]}, "repeated"),
        ({"hall_certificate.neighbors": []}, "hall_neighbors"),
        ({"hall_certificate.neighbors": ["x", "y"]}, "hall_neighbors"),
        ({"assignment.sigma.v1": "c"}, "C1"),
        ({"assignment.sigma.v0": "v1", "status": REMOVED}, "C1"),
        ({"assignment.sigma.right": []}, "C2"),
        ({"assignment.reachable.right": []}, "C2"),
        ({"assignment.sigma.right": [["x", "a"]]}, "C3"),
    ],
)
def test_a_damaged_certificate_fails_for_that_reason(changes, condition):
    assert conditions_broken_by(changes, "solve", TIGHT, BLOCKED) == {condition}


def test_one_proof_is_enough_and_a_hall_set_need_not_be_minimal():
    assert failed_conditions("solve", EASY, {"matching": [["b", "x"], ["a", "y"]]}) == set()
    assert (
        failed_conditions("solve", TIGHT, {"hall_certificate": {"left": ["c", "b", "a"]}}) == set()
    )


def test_a_null_part_counts_as_left_out():
    assert failed_conditions("solve", EASY, {**MATCHED, "assignment": None, "stats": None}) == set()


def by_definition(request, assignment):
    moves = assignment["sigma"]
    reached = {"v0", "v1"} | {(s, x) for s in ("left", "right") for x in assignment["reachable"][s]}
    sigma = {"v0": moves["v0"], "v1": None if moves["v1"] is None else ("left", moves["v1"])}
    sigma |= {("left", u): ("right", v) for u, v in moves["left"]}
    sigma |= {("right", v): ("left", u) for v, u in moves["right"]}
    edges = [("v0", "v1"), *(("v1", ("left", u)) for u in request["left"])]
    edges += [(("left", u), ("right", v)) for u, v in request["edges"]]
    for v in reached:
        around = {b for a, b in edges if a == v} | {a for a, b in edges if b == v}
        if (u := sigma.get(v)) and not (u in around & reached and not sigma.get(u)):
            yield "C1"
        if not u and not all(w in reached and sigma.get(w) for w in around):
            yield "C2"
        if list(sigma.values()).count(v) > 1:
            yield "C3"


def test_altered_assignments_are_judged_as_the_definition_judges_them():
    chance, verdicts = random.Random(1), Counter()
    for request in random_graphs(3000, 4, seed=1):
        if not request["left"] or not request["right"]:
            continue
        assignment = ask("solve", request)["assignment"]
        side, other = chance.sample(["left", "right"], 2)
        vertex, sigma = chance.choice(request[side]), assignment["sigma"]
        match chance.randrange(4):
            case 0:
                assignment["reachable"][side] = list({vertex} ^ set(assignment["reachable"][side]))
            case 1:
                sigma[side] = [move for move in sigma[side] if move[0] != vertex]
            case 2:
                sigma[side] = list(
                    {**dict(sigma[side]), vertex: chance.choice(request[other])}.items()
                )
            case 3:
                sigma.update(
                    v0=chance.choice([None, "v1"]), v1=chance.choice([None, *request["left"]])
                )
        expected = set(by_definition(request, assignment))
        assert failed_conditions("solve", request, {"assignment": assignment}) == expected
        verdicts[bool(expected)] += 1
    assert min(verdicts[True], verdicts[False]) > 300
