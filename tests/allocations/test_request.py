"""An allocation's request, its refusals and its sentences."""

import json
import math

import numpy as np
import pandas as pd
import pytest

import hallmatch
from hallmatch.allocations.route import ALLOCATION
from tests.support.api import ask, failed_conditions, refusal

STAFF = {"adjacency": {"ann": ["mon", "tue"], "bo": ["mon"], "cy": ["mon"]}}
COSTS = {"adjacency": {"ann": {"mon": 1, "tue": 3}, "bo": {"mon": 2}}}
ROTA = ALLOCATION.examples["A rota that falls short"]
UNLIMITED = dict.fromkeys(["left_max", "right_max", "pair_max"], "unlimited")
WEEK = {"week": {"members": ["mon", "tue"], "max_each": 1}}


@pytest.mark.parametrize(
    ("options", "summary"),
    [
        (
            {},
            "The best allocation has 2 pairs. "
            "1 of the 3 left vertices got nothing, with right_max at its default of 1.",
        ),
        (
            {"right_max": 1, "previous": [["ann", "tue"], ["bo", "mon"]]},
            "The best allocation has 2 pairs and no changes. "
            "1 of the 3 left vertices got nothing. By default, the goal keep came last.",
        ),
        (
            {"right_min": {"mon": 4}, "pair_max": 4, "left_max": 3, "goals": ["even-right"]},
            "Every minimum is met, with 2 pairs carrying 4 in all.",
        ),
        (
            {**COSTS, "goals": ["most", "min-largest"], "previous": [["bo", "mon"], ["di", "tue"]]},
            "The best allocation has 2 pairs, a total of 5, no weight above 3, "
            "and 1 added and 1 removed.",
        ),
        (
            {**COSTS, "goals": ["min-weight"]},
            "The best allocation has 2 pairs and a total of 5. "
            "By default, the goal most came first.",
        ),
        (
            {**COSTS, "goals": ["min-weight"], "left_min": 0},
            "The best allocation is empty, since no minimum asks for more: "
            'set left_min or right_min, or put "most" first among the goals.',
        ),
        (
            ROTA,
            "1 of the 5 places cannot be filled: mon am and mon pm need 4, "
            "but ann, bo and cy can each take only 1 of monday.",
        ),
        (
            {"right_min": {"wed": 1}},
            "The minimums are missed by 1 in all: wed needs 1, but has no possible partner.",
        ),
        (
            {"right_min": {"tue": 3, "wed": 1}, "left_max": 2},
            "3 of the 4 places cannot be filled, in 2 shortages. "
            "The largest: tue needs 3, but only ann can be paired with it.",
        ),
        (
            {"left_min": {"bo": 1, "cy": 1}},
            "1 of the 2 places cannot be filled: "
            "bo and cy need 2, but mon can take only 1 (right_max, by default).",
        ),
        (
            {"right_min": {"mon": 3, "tue": 1}},
            "1 of the 4 places cannot be filled: mon and tue need 4, but can get only 3, since "
            "ann can take only 1 (left_max, by default), "
            "and the only other pairs, with bo and cy, add just 2.",
        ),
        (
            {"right_min": {"mon": 7}, "left_max": 5, "pair_max": 2},
            "1 of the 7 places cannot be filled: mon needs 7, "
            "but only ann, bo and cy can be paired with it, at 2 a pair (pair_max).",
        ),
        (
            {"right_min": {"mon": 9}, "left_max": [1, 2, 5], "pair_max": "unlimited"},
            "1 of the 9 places cannot be filled: mon needs 9, "
            "but ann, bo and cy can take only 8 between them (left_max).",
        ),
        (
            {"right_min": {"tue": 1}, "pinned": [["ann", "mon"]]},
            "The minimums are missed by 1 in all: tue needs 1, but can get none, "
            "since ann can take only 1 (left_max, by default), "
            "and the pin of ann to mon uses up room.",
        ),
        (
            {"right_min": 1, "left_groups": {"all": {"members": ["ann", "bo", "cy"], "max": 1}}},
            "1 of the 2 places cannot be filled: "
            "mon and tue need 2, but the group all can take only 1 (max).",
        ),
        (
            {
                "right_min": {"mon": 3},
                "left_max": 2,
                "left_groups": {"trainees": {"members": ["bo", "cy"], "max_each": 1}},
            },
            "1 of the 3 places cannot be filled: mon needs 3, but can get only 2, "
            "since mon can get only 1 from trainees, "
            "and the only other pair, with ann, adds just 1.",
        ),
        (
            {"adjacency": None, "matrix": [[1, 1]], "right_min": 1, "left_min": 1},
            "The minimums are missed by 1 in all: "
            "right 0 and 1 need 2, but left 0 can take only 1 (left_max, by default).",
        ),
    ],
)
def test_the_summary_says_what_to_act_on(options, summary):
    assert ask("allocation", STAFF | options)["summary"].startswith(summary)


@pytest.mark.parametrize(
    ("options", "place", "words"),
    [
        ({"left_max": 1.5}, "/left_max", "Scale all amounts"),
        ({"right_min": {"mon": 0.5}}, "/right_min/mon", "Scale all amounts"),
        ({"right_min": [1, -1]}, "/right_min/1", "from 0 to 2^40"),
        ({"left_max": True}, "/left_max", "not true"),
        ({"left_max": "2"}, "/left_max", 'or "unlimited", not "2"'),
        ({"left_min": "unlimited"}, "/left_min", "2^40, not"),
        ({"left_max": 2**63}, "/left_max", 'or "unlimited"'),
        ({"left_max": [1, 2]}, "/left_max", "has length 2"),
        ({"left_min": {"bo": 3}, "left_max": 2}, "/left_min/bo", '"bo" has a minimum of 3'),
        ({"right": ["mon", "tue"], "right_min": {"Mon": 1}}, "/right_min/Mon", 'mean "mon"'),
        ({"adjacency": None, "matrix": [[1]], "left_max": {"1": 2}}, "/left_max/1", "not in left"),
        ({"pair_max": [1]}, "/pair_max", "not a list"),
        (UNLIMITED, "/pair_max", 'Nothing bounds the edge ["ann", "mon"]'),
        ({"pinned": [["bo", "tue"]]}, "/pinned/0", "is not an edge"),
        ({"pinned": [["Bo", "mon"]]}, "/pinned/0/0", 'mean "bo"'),
        ({"pinned": ["bo", "mon"]}, "/pinned/0", "[left, right]"),
        ({"pinned": [["bo", "mon", 0.5]]}, "/pinned/0/2", "Scale"),
        ({"pinned": [["bo", "mon"]] * 2}, "/pinned/1", "repeated"),
        ({"pinned": [["bo", "mon", 2]]}, "/pinned", "pair_max is 1"),
        (
            {"pinned": [["bo", "mon"], ["cy", "mon"]]},
            "/pinned",
            '["bo", "mon"] and ["cy", "mon"] cannot hold. The load of right "mon" is 2',
        ),
        (
            {"pinned": [["ann", "mon"], ["ann", "tue"]], "left_max": 2, "right_groups": WEEK},
            "/pinned",
            '["ann", "tue"] cannot hold. The load of right group "week" with "ann" is 2',
        ),
        ({"left_groups": [["ann"]]}, "/left_groups", "an object"),
        ({"left_groups": {"g": ["ann"]}}, "/left_groups/g", "members"),
        ({"left_groups": {"g": {"members": ["ann"]}}}, "/left_groups/g", "limits nothing"),
        ({"left_groups": {"g": {"members": [], "maxeach": 1}}}, "/left_groups/g/maxeach", "mean"),
        ({"left_groups": WEEK}, "/left_groups/week/members/0", "not a left vertex"),
        (
            {"right_groups": {"b": {"members": ["mon"] * 2, "max": 1}}},
            "/right_groups/b/members/1",
            "twice",
        ),
        ({"goals": "most"}, "/goals", "a list"),
        ({"goals": ["min_weight"]}, "/goals/0", 'mean "min-weight"'),
        ({"goals": ["most", "most"]}, "/goals/1", "repeated"),
        ({"goals": ["most", "minimums"]}, "/goals/1", "always comes first"),
        ({"goals": ["most", "keep"]}, "/goals/1", "needs the field previous"),
        ({"previous": [["ann", "mon"], ["gone", 2**63]]}, "/previous/1/1", "64 bits"),
        ({"previous": [["ann", "mon", 2.5]], "pair_max": 3}, "/previous/0/2", "Scale"),
        ({"seed": 0.5}, "/seed", "whole number"),
        ({"capacity": 2}, "/capacity", "Use capacities as left_max"),
    ],
)
def test_bad_input_is_refused_at_its_place(options, place, words):
    error = refusal("allocation", STAFF | options)
    assert (error.status, error.errors[0].pointer) == (422, place)
    assert words in error.detail


@pytest.mark.parametrize("field", ["capacity", "right_capacities", "left_max", "quota", "pinned"])
@pytest.mark.parametrize("route", ["solve", "maximum-matching", "weighted-matching"])
def test_a_capacity_sent_to_another_route_is_told_about_this_one(route, field):
    assert "/v1/allocation" in refusal(route, STAFF | {field: 2}).detail


def test_keys_name_integer_labels_and_add_vertices():
    answer = ask("allocation", {"edges": [[1, 7], [2, 7], [2, 7]], "right_min": {"7": 2, "8": 1}})
    assert answer["loads"] == {"left": [[1, 1], [2, 1]], "right": [[7, 2], [8, 0]]}
    assert (answer["unmet"], answer["stats"]["right"], answer["stats"]["edges"]) == (1, 2, 2)


def test_a_group_alone_can_bound_an_edge():
    assert ask("allocation", STAFF | UNLIMITED | {"right_groups": WEEK})["size"] == 3


def test_a_zero_in_a_matrix_is_an_edge_only_if_a_goal_uses_weights():
    assert ask("allocation", {"matrix": [[0]]})["size"] == 0
    assert ask("allocation", {"matrix": [[0]], "goals": ["most", "min-weight"]})["size"] == 1


@pytest.mark.parametrize("matrix", [[[0, 5], [4, 3]], [[0.5, 5], [4, 2.5]]])
def test_the_weights_of_a_previous_matching_are_not_amounts(matrix):
    matching = ask("weighted-matching", {"matrix": matrix, "objective": "min"})["matching"]
    body = {"matrix": matrix, "previous": matching, "goals": ["most", "keep", "max-weight"]}
    assert ask("allocation", body)["changes"] == {"added": [], "removed": []}


def test_batch_and_a_reply_without_its_proof():
    item = {"problem": "allocation", "request": ROTA | {"proof": False}}
    (result,) = ask("batch", {"requests": [item]})["results"]
    assert (result["body"]["unmet"], result["body"]["verified"]) == (1, True)
    assert "proof" not in result["body"]


@pytest.mark.parametrize("goal", ["most", "even-left", "min-weight", "max-smallest", "keep"])
@pytest.mark.parametrize("graph", [{"edges": []}, {"matrix": [[None]]}, {"adjacency": {"a": []}}])
def test_a_graph_without_edges(graph, goal):
    body = graph | {"goals": [goal], "previous": [], "left_min": 1, "seed": 1}
    answer = ask("allocation", body)
    assert (answer["size"], answer["unmet"]) == (0, answer["stats"]["left"])
    assert failed_conditions("allocation", body, answer) == set()


def test_the_library_takes_what_python_users_have():
    costs = np.array([[4, 6, math.inf], [7, 3, 5]])
    options = {
        "left": ["north", "south"],
        "left_max": pd.Series({"south": 45, "north": 30.0}),
        "right_min": np.array([20, 25, 30]),
        "right_groups": {"far": {"members": range(1, 3), "max": np.int32(55)}},
        "pair_max": math.inf,
    }
    first = hallmatch.allocation(costs, **options, goals="min-weight", seed=np.int64(3))
    assert first.total == 335
    again = hallmatch.allocation(costs, **options, goals=("keep", "min-weight"), previous=first)
    assert (again.allocation, again.changes.added) == (first.allocation, [])
    assert json.loads(json.dumps(first.to_dict()))["loads"]["left"][0] == ["north", 30]
    assert hallmatch.verify("allocation", ROTA, ask("allocation", ROTA)).verified


@pytest.mark.parametrize("rules", [{}, {"right_times": [[n, n + 1] for n in range(6)]}])
@pytest.mark.parametrize("goals", [["keep"], []])
def test_keep_adds_no_pair_that_nothing_asks_for(rules, goals):
    request = {"matrix": [[1] * 6] * 6, "left_max": 3, "right_min": 1, "right_max": 3, **rules}
    previous = [[n, 5 - n] for n in range(5)]
    answer = ask("allocation", request | {"goals": goals, "previous": previous})
    assert (answer["size"], answer["changes"]["removed"], answer["optimal"]) == (6, [], True)
