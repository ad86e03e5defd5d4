"""The rules' fields: what is refused by name, and how shortages are told."""

import datetime

import numpy as np
import pandas as pd
import pytest

import hallmatch
from benchmarks.rota_instances import electives, rota
from hallmatch.allocations.route import ALLOCATION
from hallmatch.core.document import read_body
from hallmatch.core.errors import InvalidRequestError, MalformedJsonError
from hallmatch.core.fields import FlagOrLabels
from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.problem import Stopwatch
from hallmatch.files.upload import read_texts
from tests.support.api import ask, failed_conditions, refusal

STAFF = {"adjacency": {"ann": ["am", "pm"], "bo": ["am", "pm"]}, "left_max": 2, "right_min": 1}
CLASHING = {"am": [8, 13], "pm": [12, 17]}
BOTH = ["ann", "bo"]


def group(**terms):
    return {"left_groups": {"g": {"members": BOTH, **terms}}}


@pytest.mark.parametrize(
    ("fields", "place", "words"),
    [
        ({"right_times": {"am": [9, 8]}}, "/right_times/am/1", "not after its start"),
        ({"right_times": {"am": [9, 9]}}, "/right_times/am/1", "not after its start"),
        ({"right_times": {"am": [9]}}, "/right_times/am", "[start, end]"),
        ({"right_times": {"am": ["9:00", "10:00"]}}, "/right_times/am/0", "date-time"),
        ({"right_times": {"am": [1, "2027-03-01T09:00"]}}, "/right_times/am/1", "one kind"),
        (
            {"right_times": {"am": ["2027-03-01T09:00", "2027-03-01T10:00Z"]}},
            "/right_times/am/1",
            "without an offset",
        ),
        ({"right_times": {"am": [22, 6]}}, "/right_times/am/1", "[22, 30]"),
        ({"right_times": CLASHING, "rest": {"ann": 1}}, "/rest/ann", "not a right vertex"),
        ({"times": CLASHING}, "/times", '"left_times" or "right_times"'),
        ({"right_times": 3}, "/right_times", "an object"),
        ({"right_times": [[1, 2]]}, "/right_times", "length 1"),
        ({"rest": 11}, "/rest", "needs right_times"),
        ({"right_times": CLASHING, "rest": -1}, "/rest", "0 or more"),
        ({"right_times": CLASHING, "rest": {"AM": 1}}, "/rest/AM", 'mean "am"'),
        ({"right_times": {"am": [1, 2], "pm": None}, "rest": {"pm": 1}}, "/rest/pm", "no time"),
        ({"right_sizes": 8, "left_max": None}, "/left_max", "needs a maximum"),
        ({"right_sizes": 8, "left_max": {"ann": 8}}, "/left_max", '"bo" needs a maximum'),
        ({"right_sizes": {"am": 7.3333}}, "/right_sizes/am", "three decimals"),
        ({"right_sizes": 8, "right_min": 0.5}, "/right_min", "whole numbers"),
        ({"right_sizes": {"am": 0}, "left_optional": True}, "/right_sizes/am", "closed"),
        ({"right_optional": True}, "/right_max", "is optional"),
        ({"right_optional": ["noon"]}, "/right_optional/0", "not a right vertex"),
        ({"right_optional": "am"}, "/right_optional", "a list of labels"),
        ({"left_shares": {"ann": 1, "bo": 0}}, "/left_shares/bo", "above 0"),
        ({"left_shares": {"ann": 1}}, "/left_shares", 'lacks "bo"'),
        ({"left_history": {"ann": 1}}, "/left_history", 'lacks "bo"'),
        ({"forbidden": [["ann", "noon"]]}, "/forbidden/0/1", "not a right vertex"),
        ({"forbidden": [["ann", "am", 1]]}, "/forbidden/0", "[left, right]"),
        ({"forbidden": [["ann", "am"]], "pinned": [["ann", "am"]]}, "/pinned/0", "forbidden too"),
        (group(min=3, max=2), "/left_groups/g/min", "above its max"),
        (group(min_each={"am": 2}, max_each=1), "/left_groups/g/min_each", "above its max_each"),
        (group(max_each={"noon": 1}), "/left_groups/g/max_each/noon", "not a right vertex"),
        (group(max_each=1, by_size=True), "/left_groups/g/by_size", "needs left_sizes"),
        (group(together="yes"), "/left_groups/g/together", "true or false"),
        (group(mineach=1), "/left_groups/g/mineach", 'mean "min_each"'),
        (
            {"right_times": CLASHING, "pinned": [["ann", "am"], ["ann", "pm"]]},
            "/pinned",
            'pins ["ann", "am"] and ["ann", "pm"] cannot hold. "ann" has "am" and "pm", which over',
        ),
        (
            group(together=True) | {"right_max": {"am": 2}, "pinned": [["bo", "am"], ["bo", "pm"]]},
            "/pinned",
            'The pin ["bo", "pm"] cannot hold. By the rule together',
        ),
        (
            {"right_min": 3, "right_max": 3, "right_optional": True, "pinned": [["bo", "pm"]]},
            "/pinned",
            'The pin ["bo", "pm"] cannot hold. By the rule right_optional',
        ),
    ],
)
def test_a_mistake_is_refused_by_name(fields, place, words):
    error = refusal("allocation", STAFF | fields)
    assert (error.status, error.errors[0].pointer) == (422, place)
    assert words in error.detail


@pytest.mark.parametrize("fields", [{"pair_min": 1}, {"goals": ["min-smallest"]}])
def test_a_name_is_never_told_to_become_its_opposite(fields):
    assert 'mean "max' not in (detail := refusal("allocation", STAFF | fields).detail)
    assert 'mean "pair_max' not in detail


@pytest.mark.parametrize(
    ("fields", "detail"),
    [
        (
            {
                "right_min": {"am": 2, "pm": 1},
                "right_times": CLASHING,
                "pinned": [["ann", "am"], ["bo", "am"]],
            },
            "pm needs 1, but has none, since ann and bo are busy or resting at that time "
            "(right_times), and the pins of ann to am and bo to am use up room.",
        ),
        (
            {"right_sizes": {"am": 2, "pm": 2.5}},
            "pm needs 1, but has none, since ann and bo can each take only 2 (left_max).",
        ),
        (
            {"right_sizes": {"am": 2, "pm": 9}, "left_max": [2, 8.5]},
            "pm needs 1, but has none, since ann and bo can each take only 2 to 8.5 (left_max).",
        ),
        (
            group(max=0) | {"right_min": {"am": 1}, "goals": ["right-minimums"]},
            "am needs 1, but has none, since the group g can take none (max).",
        ),
        (
            group(max_each=0) | {"right_min": {"am": 1}, "goals": ["right-minimums"]},
            "am needs 1, but has none, since am can get none from g.",
        ),
        (
            {
                "left_groups": {"aiders": {"members": ["ann"], "min_each": 1}},
                "forbidden": [["ann", "pm"]],
            },
            "pm needs 1 from aiders, but has none, since pairing ann with pm is forbidden.",
        ),
        (
            {"left_min": {"ann": 1}, "right_min": 3, "right_max": 3, "right_optional": True},
            "ann needs 1, but has none, since am and pm are closed (right_optional).",
        ),
        (
            group(together=True) | {"right_min": {"am": 1}},
            "am needs 1, but has none, since am can take only 1 (right_max, by default), "
            "and bo can go only where the whole group can go and has room (together).",
        ),
        (
            group(together=True) | {"right_min": {"am": 1}, "forbidden": [["bo", "am"]]},
            "am needs 1, but has none, since bo can go only where the whole group can go and has "
            "room (together), and pairing bo with am is forbidden.",
        ),
    ],
)
def test_a_shortage_says_which_rules_stand_in_the_way(fields, detail):
    answer = ask("allocation", STAFF | fields)
    assert [shortage["detail"] for shortage in answer["shortages"]] == [detail]
    assert detail in answer["summary"]
    assert failed_conditions("allocation", STAFF | fields, answer) == set()


def test_times_that_touch_do_not_overlap_whatever_their_offsets():
    times = {
        "am": ["2027-03-01T08:00+01:00", "2027-03-01T12:00+01:00"],
        "pm": ["2027-03-01T11:00Z", "2027-03-01T15:00Z"],
    }
    request = {"adjacency": {"ann": ["am", "pm"]}, "left_max": 2, "right_times": times}
    assert [ask("allocation", request | {"rest": rest})["size"] for rest in (0, 0.001)] == [2, 1]
    decimals = {"am": [0, 0.1], "pm": [0.3, 1]}
    assert ask("allocation", request | {"right_times": decimals, "rest": 0.2})["size"] == 2


@pytest.mark.parametrize(
    "duration",
    [
        lambda minutes: datetime.timedelta(minutes=minutes),
        lambda minutes: np.timedelta64(minutes, "m"),
        lambda minutes: np.timedelta64(minutes * 60 * 10**9, "ns"),
        lambda minutes: pd.Series({"am": pd.Timedelta(minutes=minutes)}),
    ],
)
def test_rest_may_be_a_duration_beside_date_times(duration):
    def size(times, minutes):
        rules = {"left_max": 2, "right_times": times, "rest": duration(minutes)}
        return hallmatch.allocation({"ann": ["am", "pm"]}, **rules).size

    times = [["2027-03-01T08:00", "2027-03-01T12:00"], ["2027-03-01T12:20", "2027-03-01T15:00"]]
    assert [size(times, 20), size(times, 21)] == [2, 1]
    with pytest.raises(InvalidRequestError, match="0 or more"):
        size(times, -1)
    with pytest.raises(InvalidRequestError, match="times are numbers"):
        size([[0, 1], [2, 3]], 20)


def test_an_unknown_field_does_not_list_every_known_one():
    detail = refusal("allocation", STAFF | {"zzz": 1}).errors[0].detail
    assert '"zzz". All' in detail
    assert "pinned" not in detail


def test_nan_in_a_rule_is_not_called_a_weight():
    with pytest.raises(MalformedJsonError, match='"unlimited" for no maximum') as raised:
        read_body(b'{"edges": [[1, 2]], "left_max": NaN}')
    assert "weight" not in raised.value.detail


def test_sizes_add_up_exactly():
    request = {"adjacency": {"ann": ["am", "pm"]}, "right_sizes": [0.1, 0.2], "left_max": 0.3}
    assert ask("allocation", request)["loads"]["left"] == [["ann", 0.3]]


def test_what_a_flow_can_take_stays_with_the_flow_solver():
    request = group(min_each=1, max_each={"am": 1}) | {
        "matrix": [[1, 2], [2, 1]],
        "left": BOTH,
        "right": ["am", "pm"],
        "forbidden": [["ann", "am"]],
        "left_history": [3, 0],
        "goals": ["left-minimums", "even-left", "rank-maximal"],
    }
    answer = ask("allocation", request)
    assert answer["stats"]["algorithm"] not in ("lp", "mip")
    assert [entry.get("weight") for entry in answer["proof"]] == [None, None, None, 1, 2]
    assert answer["profile"] == [[2, 2]]


def test_the_library_takes_dates_and_arrays():
    start = datetime.datetime(2027, 3, 1, 8)
    times = [
        (start, start + datetime.timedelta(hours=8)),
        (np.datetime64("2027-03-01T20"), "2027-03-02T00:00"),
    ]
    options = {"right_times": times, "right_sizes": np.array([8, 3.5]), "left_max": 11.5}
    assert [hallmatch.allocation(np.ones((1, 2)), **options, rest=n).size for n in (4, 5)] == [2, 1]


class SoonOver(Deadline):
    """It has time left when it is first asked, and never again."""

    def __init__(self):
        super().__init__(60)
        self._left = iter([60])

    @property
    def remaining(self):
        return next(self._left, 0)


def answer_without_time(body):
    return ALLOCATION.answer(
        ALLOCATION.load(body, Budget(Limits())), SoonOver(), Stopwatch()
    ).to_dict()


@pytest.mark.parametrize(
    "request_", [rota(60, 21, 1), electives(1000, 1)], ids=["rota", "electives"]
)
def test_when_time_runs_out_the_best_so_far_is_the_answer(request_):
    answer = answer_without_time(request_)
    assert (answer["verified"], answer["optimal"]) == (True, False)
    assert answer["size"] > 2 * answer["unmet"]
    (warning,) = answer["warnings"]
    assert (warning["code"], "did not finish" in warning["detail"]) == ("not_proved_best", True)
    verdict = ask("verify", {"problem": "allocation", "request": request_, "answer": answer})
    assert (verdict["verified"], verdict["unproved"]) == (True, ["optimal"])
    assert failed_conditions("allocation", request_, answer | {"optimal": True}) == {"gap"}


@pytest.mark.parametrize(
    "fields",
    [
        {"right_times": [[n, n + 500] for n in range(1000)]},
        {"right_groups": {str(n): {"members": list(range(1000)), "max": 1} for n in range(101)}},
        {"left_groups": {str(n): {"members": [], "min_each": 1} for n in range(101)}},
        {"goals": ["rank-maximal"]},
    ],
)
def test_rules_that_would_expand_too_far_are_refused(fields):
    error = refusal(
        "allocation",
        {"matrix": [list(range(1, 1001))], "goals": ["most"], **fields},
        max_edges=400_000,
    )
    assert (error.status, "terms" in error.detail) == (413, True)


@pytest.mark.parametrize(
    ("text", "value"),
    [("true", True), ("False", False), ("art", ["art"]), ("1, art", [1, "art"]), ("[2]", [2])],
)
def test_optional_vertices_may_be_given_as_text(text, value):
    fields = {"right_optional": FlagOrLabels()}
    assert read_texts([("right_optional", text)], fields, Limits()) == {"right_optional": value}


@pytest.mark.parametrize(("people", "wards", "days"), [(200, 6, 91), (600, 6, 28)])
def test_a_large_rota_in_which_all_can_take_every_shift_is_within_the_limits(people, wards, days):
    times = [[hour, hour + 8] for _ in range(wards) for hour in range(0, 24 * days, 8)]
    weeks = {
        week: {"members": [n for n, (hour, _) in enumerate(times) if hour // 168 == week]}
        for week in range(days // 7)
    }
    dates = {
        f"day {day}": {"members": [n for n, (hour, _) in enumerate(times) if hour // 24 == day]}
        for day in range(days)
    }
    body = {
        "matrix": [[1] * len(times)] * people,
        "left_max": days,
        "right_min": 2,
        "right_times": times,
        "rest": 11,
        "right_groups": {week: group | {"max_each": 5} for week, group in weeks.items()}
        | {day: group | {"max_each": 1} for day, group in dates.items()},
    }
    assert ALLOCATION.load(body, Budget(Limits())).edge_count == people * len(times)


def test_a_hundred_posts_at_one_time_are_one_clique():
    request = {"matrix": [[1] * 100] * 100, "left_max": 2, "right_times": [[9, 12]] * 100}
    answer = ask("allocation", request)
    assert (answer["size"], answer["optimal"]) == (100, True)


@pytest.mark.parametrize(
    "prices", [{"a": 1}, {"b": 1}, {"c": 1}, {"b": 0.5, "c": 0.5}, {"a": 0.25, "b": 0.75}]
)
def test_a_proof_may_price_the_start_of_any_vertex(prices):
    """Only a lasts over the start of a, but all three last over that of b and c."""
    times = {"a": [0, 9], "b": [1, 9], "c": [1, 5]}
    request = {"adjacency": {"ann": list(times)}, "left_max": 3, "right_times": times}
    rows = [[vertex, "ann", price] for vertex, price in prices.items()]
    proof = [{"goal": "minimums", "prices": {}}, {"goal": "most", "prices": {"right_times": rows}}]
    claim = {"allocation": [["ann", "a"]], "proof": proof}
    verdict = ask(
        "verify",
        {"problem": "allocation", "request": request, "answer": claim | {"optimal": False}},
    )
    assert (verdict["verified"], verdict["unproved"]) == (True, [])
    rows.append(rows[0])
    assert failed_conditions("allocation", request, claim) == {"repeated"}


def test_every_goal_with_a_gap_is_in_the_warning():
    answer = answer_without_time(rota(20, 14, 1))
    open_goals = [entry["goal"] for entry in answer["proof"] if entry["bound"] < entry["value"]]
    assert len(open_goals) > 1
    assert all(f"for {goal} the value" in answer["warnings"][0]["detail"] for goal in open_goals)


def test_a_shortage_names_the_limit_that_no_room_elsewhere_would_lift():
    request = {
        "adjacency": {"col": ["sat", "sun"], "dot": ["sat"]},
        "right_min": {"sat": 2, "sun": 1},
        "right_times": {"sat": [0, 1], "sun": [2, 3]},
        "left_groups": {"aiders": {"members": ["col", "dot"], "max_each": 1}},
    }
    [shortage] = ask("allocation", request)["shortages"]
    assert shortage["detail"].endswith("since sat can get only 1 from aiders.")
