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


def test_a_zero_that_stays_an_edge_is_pointed_out():
    assert [codes("solve", form) for form in forms(0)] == [["zero_is_an_edge"]] * 2 + [[]]
    assert codes("weighted-matching", {**next(forms(0)), "objective": "min"}) == []
    assert "/edges/1/2" in ask("solve", next(forms(0)))["warnings"][0]["detail"]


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
