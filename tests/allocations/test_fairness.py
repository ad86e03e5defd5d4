"""Even groups, priorities and penalties: what is refused, and what an answer says of them."""

import re

import pytest

import hallmatch
from hallmatch.core.errors import HallmatchError
from tests.support.api import ask, failed_conditions, refusal
from tests.support.reports import reported, sheets_in

STAFF = {"ann": ["sat", "sun"], "bo": ["sat"]}
WEEKEND = {"members": ["sat", "sun"], "together": True, "penalty": 2.5}
SPLIT = {
    "adjacency": STAFF,
    "left_max": {"ann": 1, "bo": 1},
    "right_min": 1,
    "right_groups": {"weekend": WEEKEND},
    "goals": ["penalties"],
}


def groups(**terms):
    return {"right_groups": {"g": {"members": ["sat", "sun"], **terms}}}


@pytest.mark.parametrize(
    ("fields", "place", "words"),
    [
        (groups(max=1, penalty=1), "/right_groups/g/penalty", 'needs the goal "penalties"'),
        (groups(min=1, penalty=1) | {"goals": ["penalties"]}, "/right_groups/g/penalty", "none"),
        (groups(max=1, penalty=0) | {"goals": ["penalties"]}, "/right_groups/g/penalty", "above 0"),
        (groups(max=1) | {"goals": ["penalties"]}, "/goals/0", "a group that has a penalty"),
        (groups(), "/right_groups/g", '"even-left:g"'),
        (groups() | {"goals": ["even-right:g"]}, "/goals/0", 'did you mean "even-left:g"'),
        ({"goals": ["even-left:nights"]}, "/goals/0", '"nights" in right_groups'),
        (groups(members=[]) | {"goals": ["even-left:g"]}, "/right_groups/g/members", "no members"),
        (groups() | {"goals": ["even-left:g"], "left_history": 1}, "/left_history", "no effect"),
        ({"goals": ["most:g"]}, "/goals/0", "is not a goal"),
        ({"right_priority": {"sat": 2}}, "/right_priority", 'the goal "right-priority"'),
        ({"goals": ["left-priority"]}, "/goals/0", "needs the field left_priority"),
        ({"goals": ["left-priority"], "left_priority": 0}, "/left_priority", "no effect"),
        ({"goals": ["left-priority"], "left_priority": ["x", 1]}, "/left_priority/0", "priority"),
        ({"goals": ["lottery"]}, "/goals/0", "needs the field seed"),
        ({"goals": ["lottery", "most"], "seed": 1}, "/goals/0", "always comes last"),
    ],
)
def test_what_has_no_effect_is_refused(fields, place, words):
    message = str(refusal("allocation", {"adjacency": STAFF, **fields}))
    assert message.startswith(f"{place}: ")
    assert words in message


@pytest.mark.parametrize("supply_proof", [False, True])
def test_what_is_stated_as_broken_is_checked(supply_proof):
    answer = ask("allocation", SPLIT)
    rows = [{"group": "weekend", "partner": name, "by": 1, "penalty": 2.5} for name in STAFF]
    assert answer["broken"] == [row | {"side": "right", "rule": "together"} for row in rows]

    def conditions(broken):
        claim = {"request": SPLIT, "answer": answer | {"broken": broken}}
        verdict = ask("verify", {"problem": "allocation", "supply_proof": supply_proof, **claim})
        return {fault["condition"] for fault in verdict["faults"]}

    assert conditions(answer["broken"]) == conditions(rows[::-1]) == set()
    for wrong in [], rows[:1], rows * 2, [rows[0], rows[1] | {"penalty": 1}]:
        assert conditions(wrong) == {"broken"}


def test_the_library_takes_groups_that_are_named_by_numbers():
    rota = hallmatch.allocation(
        {("ann", 1): ["sat", "sun"], ("bo", 2): ["sat"]},
        right_min=1,
        right_groups={7: WEEKEND},
        left_priority={("bo", 2): 1},
        goals=["penalties", "even-left:7", "left-priority"],
        seed="spring",
    )
    assert {(row.group, row.partner) for row in rota.broken} == {(7, ("ann", 1)), (7, ("bo", 2))}
    assert set(rota.lottery.left) == {("ann", 1), ("bo", 2)}


def test_a_table_gives_groups_and_priorities_and_its_report_lists_what_was_bent():
    table = b"Name,fri,sat,sun\nAnn,x,x,x\nNights,yes,yes,no\nWeekend,no,yes,yes\nUrgency,3,2,0\n"
    roles = {"Nights": "right_members", "Weekend": "right_members", "Urgency": "right_priority"}
    result, report = reported(
        table,
        "xlsx",
        row_roles=roles,
        left_max=2,
        right_groups={"Weekend": {"together": True, "penalty": 2}},
        goals=["right-priority", "penalties", "even-left:nights"],
    )
    assert [entry.value for entry in result.proof] == [0, -5, 2, 4]
    bent = ["Bent", "Weekend is split for Ann, by 1, at a penalty of 2."]
    assert bent in sheets_in(report)["Summary"]


def test_beside_an_even_goal_the_other_kinds_of_shift_are_asked_about():
    table = b"Name,a,b,c,d\nAnn,x,x,x,x\nKind,day,day,night,night\n"
    options = {"row_roles": {"Kind": "right_groups"}, "left_max": 4, "goals": ["even-left:night"]}
    with pytest.raises(HallmatchError, match='marked "day"'):
        reported(table, **options)
    result, _ = reported(table, right_groups={"day": {"max_each": "unlimited"}}, **options)
    assert result.size == 4


@pytest.mark.parametrize("rules", [{}, {"right_sizes": 1}])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"pinned": [["ann", "sat"]]}, "the pin of ann to sat"),
        ({"forbidden": [["ann", "sun"], ["bo", "sun"]]}, "pairing ann with sun is forbidden"),
        ({"left_max": {"ann": 0, "bo": 1}}, "ann can take none|ann has no room .* maximum of 0"),
    ],
)
def test_a_shortage_names_the_pin_or_the_removal_that_caused_it(rules, change, words):
    request = {"adjacency": STAFF, "left_max": 1, "right_min": 1, **rules}
    assert not ask("allocation", request)["shortages"]
    answer = ask("allocation", request | change)
    assert re.search(words, answer["shortages"][0]["detail"])
    assert failed_conditions("allocation", request | change, answer) == set()


def test_a_shortage_does_not_blame_a_removal_that_changes_nothing():
    request = {"edges": [["ann", "sat"], ["ann", "sun"], ["ann", "mon"]], "right_min": 1}
    answer = ask("allocation", request | {"forbidden": [["ann", "mon"]], "right_min": [1, 1, 0]})
    assert "forbidden" not in answer["shortages"][0]["detail"]


def test_a_value_that_is_rounded_to_a_whole_float_verifies():
    request = {"adjacency": STAFF, "right_priority": [1e9, 1e-9], "goals": ["right-priority"]}
    assert failed_conditions("allocation", request, ask("allocation", request)) == set()
