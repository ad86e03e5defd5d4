"""With supply_proof, whatever else an answer states must be true."""

import pytest

from tests.support.api import ask
from tests.support.graphs import random_graphs

GRAPH = {"edges": [["a", "x", 2], ["a", "y", 3], ["b", "x", 3], ["b", "y", 5], ["c", "z", 4]]}
GRAPH["right"] = ["x", "y", "z", "spare"]
PLAN = [["a", "y"], ["b", "x"], ["c", "z"]]
NOBODY = {"left": [], "right": []}


def faults(problem, request, answer):
    body = {"problem": problem, "request": request, "answer": answer, "supply_proof": True}
    return {fault["condition"] for fault in ask("verify", body)["faults"]}


@pytest.mark.parametrize(
    ("problem", "stated", "conditions"),
    [
        ("solve", {"status": "matched"}, set()),
        ("solve", {"status": "hall_violation"}, {"status"}),
        ("solve", {"hall_certificate": {"left": ["a", "b"]}}, {"hall_deficiency"}),
        ("maximum-matching", {"size": 3, "unmatched": {"left": [], "right": ["spare"]}}, set()),
        ("maximum-matching", {"size": 4}, {"size"}),
        ("maximum-matching", {"unmatched": NOBODY}, {"unmatched"}),
        ("maximum-matching", {"unmatched": {"left": ["q"], "right": []}}, {"unknown_label"}),
        ("decomposition", {"size": 2}, {"size"}),
        ("decomposition", {"forced_edges": [["c", "z"]], "crowded": NOBODY}, set()),
        ("decomposition", {"forced_edges": PLAN}, {"forced_edges"}),
        ("decomposition", {"impossible_edges": [["a", "x"]]}, {"impossible_edges"}),
        ("decomposition", {"spare": NOBODY}, {"partition"}),
        ("weighted-matching", {"status": "optimal", "total": 10, "gap": 0}, set()),
        ("weighted-matching", {"status": "hall_violation"}, {"status"}),
        ("weighted-matching", {"total": 9}, {"total"}),
        ("weighted-matching", {"unmatched": NOBODY}, {"unmatched"}),
        ("weighted-matching", {"gap": -1}, {"gap"}),
    ],
)
def test_a_statement_about_a_good_plan_is_checked(problem, stated, conditions):
    request = {**GRAPH, "objective": "min"} if problem == "weighted-matching" else GRAPH
    assert faults(problem, request, {"matching": PLAN, **stated}) == conditions


def test_true_parts_of_a_decomposition_pass_with_another_maximum_matching():
    for request in random_graphs(60, 8, seed=2):
        parts = ask("decomposition", request)
        other = ask("maximum-matching", {**request, "left": request["left"][::-1]})["matching"]
        stated = {name: parts[name] for name in ("size", "crowded", "spare", "forced_edges")}
        assert faults("decomposition", request, {"matching": other, **stated}) == set()
        assert faults("decomposition", request, parts) == set()


@pytest.mark.parametrize(
    ("cover", "stated", "conditions"),
    [
        (None, {"status": "maximum"}, set()),
        (None, {"status": "matched"}, {"status"}),
        (None, {"status": "not_balanced"}, {"status"}),
        (None, {"cover_possible": False}, {"cover_possible"}),
        (["A", "B"], {"status": "no_cover", "cover_possible": False}, set()),
        (["A", "B"], {"status": "matched"}, {"status"}),
        (["A", "B"], {"cover_possible": True}, {"cover_possible"}),
    ],
)
def test_a_statement_about_hyperedges_is_checked(cover, stated, conditions):
    request = {"hyperedges": [["A", "room"], ["B", "room"]], "cover": cover}
    assert faults("hypergraph-matching", request, {"matching": [1], **stated}) == conditions


def test_our_own_not_balanced_passes():
    request = {"hyperedges": [[1, 2], [2, 3], [3, 1]]}
    assert faults("hypergraph-matching", request, ask("hypergraph-matching", request)) == set()


@pytest.mark.parametrize(
    ("problem", "body", "words"),
    [
        ("maximum-matching", {"matrix": [[1], [1], [1]]}, "leaves out 2 left"),
        ("decomposition", {"matrix": [[1], [1], [1]]}, "leaves out 2 left"),
        ("weighted-matching", {"matrix": [[1], [2], [3]], "objective": "min"}, "out 2 left"),
        (
            "weighted-matching",
            {"edges": [[0, 0, 1]], "objective": "min", "size": "any"},
            "out 1 left",
        ),
        ("hypergraph-matching", {"hyperedges": [[1, 0], [2, 0]], "cover": [1, 2]}, "out 1 cover"),
    ],
)
def test_a_summary_says_how_many_got_nothing(problem, body, words):
    assert words in ask(problem, body)["summary"]
