"""Pairs that are ruled out, and warnings about input that may be misread."""

import json
import sys

import pytest

from tests.support.api import ask, refusal

ROUTES = {
    "solve": {},
    "maximum-matching": {},
    "decomposition": {},
    "weighted-matching": {"objective": "min"},
}


def forms(cell):
    """Ann can take Monday, and her Tuesday is `cell`."""
    yield {"edges": [["ann", "mon", 5], ["ann", "tue", cell]]}
    yield {"adjacency": {"ann": {"mon": 5, "tue": cell}}}
    yield {"matrix": [[5, cell]]}


def codes(route, body):
    return [warning["code"] for warning in ask(route, body)["warnings"]]


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    ("cell", "no_edge"),
    [
        (None, []),
        (False, []),
        (0, [0]),
        (0.0, [0]),
        (999999, [1, 999999.0]),
        (0.5, [0.5]),
        (1e18, [10**18]),
        (sys.maxsize, [sys.maxsize]),
        (sys.float_info.max, [sys.float_info.max]),
        ("x", ["x", None]),
    ],
)
def test_a_forbidden_pair_is_no_edge_in_any_form(route, cell, no_edge):
    for form in forms(cell):
        answer = ask(route, {**form, **ROUTES[route], "no_edge": no_edge})
        assert (answer["stats"]["edges"], answer["stats"]["right"]) == (1, 2)
        assert answer["warnings"] == []
        assert json.dumps(answer.get("total", 5)) == "5"


@pytest.mark.parametrize(("cell", "listed"), [(2**53 + 1, 2.0**53), (2**63, sys.maxsize), (1, "1")])
def test_only_the_very_value_is_forbidden(cell, listed):
    for form in forms(cell):
        body = {**form, "objective": "max", "no_edge": [listed]}
        assert ask("weighted-matching", body)["total"] == max(cell, 5)


def test_true_is_an_edge_where_weights_do_not_count():
    for form in forms(True):
        assert ask("solve", form)["stats"]["edges"] == 2


def test_the_game_has_no_move_along_a_forbidden_pair():
    body = {"adjacency": {"ann": {"mon": 1, "tue": None}}, "play": ["ann"]}
    assert ask("game", body)["legal_moves"] == ["mon"]


def test_a_pair_cannot_be_both_given_and_forbidden():
    error = refusal("solve", {"edges": [["a", "x"], ["a", "x", None]]})
    assert error.errors[0].pointer == "/edges/1/2"


ONES_AND_ZEROS = {
    "/edges/1/2": {"edges": [["ann", "mon", 1], ["bo", "tue", 0]]},
    "/edges/0/2": {"edges": [["bo", "tue", 0.0], ["ann", "mon"]]},
    "/edges/1/weight": {
        "edges": [["ann", "mon", True], {"left": "bo", "right": "tue", "weight": 0}]
    },
    "/adjacency/bo/tue": {"adjacency": {"ann": {"mon": 1, "tue": None}, "bo": {"tue": 0}}},
}


@pytest.mark.parametrize("route", ["solve", "maximum-matching", "decomposition", "allocation"])
@pytest.mark.parametrize(("place", "graph"), ONES_AND_ZEROS.items())
def test_a_zero_among_ones_is_refused_until_no_edge_says_what_it_means(route, place, graph):
    for unsaid in ({}, {"no_edge": None}):
        error = refusal(route, graph | unsaid)
        assert (error.status, error.errors[0].pointer) == (422, place)
        assert '"no_edge": [0]' in error.detail
    for no_edge, edges in [([0], 1), ([], 2)]:
        answer = ask(route, graph | {"no_edge": no_edge})
        assert (answer["stats"]["edges"], answer["warnings"]) == (edges, [])


def test_a_value_that_is_no_weight_does_not_say_what_zero_means():
    edges = [["ann", "mon", 1], ["bo", "tue", 0]]
    assert refusal("solve", {"edges": edges, "no_edge": [-1]}).status == 422
    assert ask("solve", {"edges": [*edges, ["bo", "mon", -1]], "no_edge": [-1]})["verified"]


def test_a_zero_among_other_numbers_is_a_cost():
    answers = [ask("solve", form) for form in forms(0)]
    assert [(a["stats"]["edges"], a["warnings"]) for a in answers] == [(2, []), (2, []), (1, [])]
    weighted = ask("weighted-matching", {**ONES_AND_ZEROS["/edges/1/2"], "objective": "min"})
    assert len(weighted["matching"]) == 2


def test_a_saved_proof_is_checked_although_its_request_is_now_refused():
    graph = ONES_AND_ZEROS["/edges/1/2"]
    claim = {"problem": "solve", "request": graph, "answer": ask("solve", graph | {"no_edge": []})}
    assert ask("verify", claim)["verified"]
    assert refusal("verify", claim | {"supply_proof": True}).status == 422
    items = [{"problem": "verify", "request": claim}, {"problem": "solve", "request": graph}]
    assert [item["status"] for item in ask("batch", {"requests": items})["results"]] == [200, 422]


@pytest.mark.parametrize(
    ("route", "request_"),
    [
        *((route, {"edges": [["Ann", 1, 2], ["ann", 2, 2]], **ROUTES[route]}) for route in ROUTES),
        ("weighted-matching", {"left": ["Ann", "ann"], "matrix": [[1], [2]], "objective": "min"}),
        ("allocation", {"edges": [["Ann", 1], ["ann", 2]]}),
        ("game", {"edges": [["Ann", 1], ["ann", 2]]}),
        ("hypergraph-matching", {"hyperedges": [["Ann"], ["ann"]]}),
        ("hypergraph-game", {"hyperedges": [["Ann", 1], ["ann", 1]], "cover": [1]}),
    ],
)
def test_strict_refuses_a_request_that_would_get_a_warning(route, request_):
    strict = request_ | {"strict": True}
    assert codes(route, request_) == ["similar_labels"]
    assert "similar_labels" in refusal(route, strict).detail
    items = [{"problem": route, "request": body} for body in (strict, request_)]
    assert [item["status"] for item in ask("batch", {"requests": items})["results"]] == [422, 200]


@pytest.mark.parametrize("twin", ["zoë", " Zoë", "Zoë\u00a0", "Zoe\u0308"])
def test_labels_that_look_alike_are_pointed_out(twin):
    assert codes("game", {"edges": [["Zoë", 1], [twin, 2]]}) == ["similar_labels"]
    assert codes("solve", {"edges": [[1, "Zoë"], [2, twin]]}) == ["similar_labels"]
    assert codes("hypergraph-matching", {"hyperedges": [["Zoë"], [twin]]}) == ["similar_labels"]
    assert codes("solve", {"edges": [["Zoë", twin], ["Zoe", "Z oë"]]}) == []


@pytest.mark.parametrize(("count", "expected"), [(10_000, ["similar_labels"]), (10_001, [])])
def test_labels_are_compared_up_to_ten_thousand(count, expected):
    left = ["A", "a", *map(str, range(count - 2))]
    assert codes("maximum-matching", {"left": left, "edges": []}) == expected
