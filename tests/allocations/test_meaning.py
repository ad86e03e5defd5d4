"""A request gets its one sensible meaning, or a refusal that says what to send."""

import datetime

import pytest

import hallmatch
from hallmatch.core.errors import InvalidRequestError
from tests.support.api import ask, refusal

STAFF = {"adjacency": {"ann": ["early", "night"], "bo": ["early", "night"]}, "left_max": 2}
COSTS = {"adjacency": {"ann": {"early": 9, "night": 1}, "bo": {"early": 1, "night": 9}}}
HOURS = STAFF | {"right_sizes": 8, "left_max": 16}
TIMES = {"early": [8, 13], "night": [12, 17]}


def week(**terms):
    return {"right_groups": {"week": {"members": ["early", "night"], **terms}}}


def mirrored(request):
    """The same request with its sides swapped."""

    def swapped(name):
        return name.replace("left", "#").replace("right", "left").replace("#", "right")

    turned = {swapped(name): value for name, value in request.items() if name != "adjacency"}
    turned["edges"] = [
        [right, left, *([row[right]] if isinstance(row, dict) else [])]
        for left, row in request["adjacency"].items()
        for right in row
    ]
    if request.get("goals"):
        turned["goals"] = list(map(swapped, request["goals"]))
    if "previous" in request:
        turned["previous"] = [[right, left, *more] for left, right, *more in request["previous"]]
    return turned


DOUBTFUL = [
    (COSTS, "/goals", '["most", "min-weight"]'),
    (COSTS | {"goals": []}, "/goals", "no goal"),
    (STAFF | {"left_history": 1}, "/left_history", '"even-left"'),
    (STAFF | {"left_shares": 1, "goals": ["even-right"]}, "/left_shares", '"even-left"'),
    (STAFF | {"left_max": {"anne": 0}}, "/left_max/anne", 'mean "ann"'),
    (STAFF | {"left_max": {"anne": 0, "ann": 1}}, "/left_max/anne", 'mean "ann"'),
    (
        STAFF | {"left_max": {f"temp {n}": 0 for n in range(50)} | {"anne": 0}},
        "/left_max/anne",
        'mean "ann"',
    ),
    (STAFF | {"left_min": {"Ann": 1, "ann": 1}}, "/left_min/Ann", 'mean "ann"'),
    (STAFF | {"right_min": {"nite": 1}}, "/right_min/nite", 'mean "night"'),
    (STAFF | {"right_max": {"ann": 1}}, "/right_max/ann", "mean left_max"),
    (STAFF | {"left_times": TIMES}, "/left_times/early", "mean right_times"),
    (HOURS | {"right_sizes": {"early": 1, "nigth": 2}}, "/right_sizes/nigth", "list the side"),
    (STAFF | {"right_times": {"early": [1, 2]}}, "/right_times", "leaves out night"),
    (HOURS | {"right_sizes": {"early": 2}}, "/right_sizes", "null"),
    (STAFF | {"left_max": {"ann": None}}, "/left_max/ann", '"unlimited"'),
    (STAFF | {"left_max": [1, None]}, "/left_max/1", '"unlimited"'),
    (HOURS | week(max_each=10), "/right_groups/week/max_each", "by_size"),
    (HOURS | week(max_each={"ann": 10}), "/right_groups/week/max_each", "by_size"),
    (HOURS | week(max_each=10) | {"pair_max": 9}, "/right_groups/week/max_each", "by_size"),
    (HOURS | week(min_each=8), "/right_groups/week/min_each", "by_size"),
    (HOURS | week(max=8, by_size=True), "/right_groups/week/by_size", "max_each"),
    (HOURS | {"left_min": 8, "right_min": 1}, "/goals", '"left-minimums"'),
    (HOURS | {"left_min": 8} | week(min_each=1), "/goals", '"left-minimums"'),
    (
        STAFF | {"right_times": {"early": ["2027-03-01T08:00", "2027-03-02"], "night": None}},
        "/right_times/early/1",
        "only a date",
    ),
    (STAFF | {"right_optional": True, "right_max": 2}, "/right_optional", "right_min"),
    (STAFF | {"previous": [["Ann", "early"], ["bo", "night"]]}, "/previous/0/0", 'mean "ann"'),
    (STAFF | {"previous": [["ann", "1/3"], ["bo", "2/3"]]}, "/previous", '["ann", "1/3"]'),
    (STAFF | {"previous": [["ann", "early", 9]], "pair_max": 2}, "/previous/0/2", "a weight"),
]


@pytest.mark.parametrize(("request_", "place", "words"), DOUBTFUL)
def test_what_has_two_meanings_or_no_effect_is_refused(request_, place, words):
    error = refusal("allocation", request_)
    assert (error.status, error.errors[0].pointer) == (422, place)
    assert words in error.detail
    assert refusal("allocation", mirrored(request_)).status == 422

    claim = {"problem": "allocation", "request": request_, "answer": {"allocation": []}}
    assert refusal("verify", claim | {"supply_proof": True}).status == 422
    assert [fault["condition"] for fault in ask("verify", claim)["faults"]] == ["missing"]


@pytest.mark.parametrize(
    "request_",
    [
        COSTS | {"goals": ["most"]},
        {"adjacency": {"ann": {"early": 1, "night": True}}},
        {"adjacency": {"ann": ["tue"]}, "right_min": {"tue": 1, "thu": 1}},
        STAFF | {"left_max": {"zed": 0}},
        STAFF | {"left_max": {"anne": 0}, "left": ["ann", "anne", "bo"]},
        {"adjacency": {"ann": ["shift 1"]}, "right_min": {"shift 10": 0}},
        STAFF | {"right_times": {"early": [1, 2], "night": None}},
        HOURS | {"right_sizes": {"early": 2, "night": None}},
        HOURS | week(max_each=1),
        HOURS | week(max_each=2),
        HOURS | week(max_each=10, by_size=True),
        HOURS | week(max_each=10, by_size=False),
        HOURS | {"left_min": 8, "right_min": 1, "goals": ["left-minimums"]},
        STAFF | {"previous": [["ann", "early"], ["gone", "night"]]},
    ],
)
def test_what_has_one_meaning_is_answered_without_a_warning(request_):
    for each in request_, mirrored(request_):
        assert ask("allocation", each)["warnings"] == []


@pytest.mark.parametrize(
    ("fields", "goals"),
    [
        *(
            ({"goals": [goal]}, ["most", goal])
            for goal in ("min-weight", "even-left", "even-right", "min-largest", "max-smallest")
        ),
        ({"goals": ["left-minimums", "min-weight"]}, ["most", "left-minimums", "min-weight"]),
        ({"goals": ["max-weight", "even-left"]}, ["max-weight", "even-left"]),
        ({"goals": ["min-weight", "most"]}, ["min-weight", "most"]),
        ({"goals": ["min-weight"], "right_min": 0}, ["min-weight"]),
        ({"goals": ["min-weight"], **week(min_each=1)}, ["min-weight"]),
        ({"goals": ["min-weight"], "previous": []}, ["most", "min-weight", "keep"]),
        ({"goals": ["keep", "min-weight"], "previous": []}, ["keep", "min-weight"]),
    ],
)
def test_the_goals_that_a_request_implies_are_added_and_proved(fields, goals):
    answer = ask("allocation", COSTS | fields)
    assert [entry["goal"] for entry in answer["proof"]] == ["minimums", *goals]


@pytest.mark.parametrize("weight", [5, 0, -2, 0.5])
def test_with_a_pair_max_of_one_each_earlier_row_is_one_pair(weight):
    previous = [["ann", "night", weight], ["bo", "early", 1]]
    answer = ask("allocation", STAFF | {"previous": previous})
    assert answer["changes"] == {"added": [], "removed": []}


def test_the_library_refuses_a_date_as_a_time():
    days = [datetime.date(2027, 3, 1), datetime.date(2027, 3, 2)]
    with pytest.raises(InvalidRequestError, match="only a date"):
        hallmatch.allocation({"ann": ["trip"]}, right_times={"trip": days})
