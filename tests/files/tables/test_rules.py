"""Roles that give an allocation's rules, and tables that share a sheet."""

import datetime

import pytest

from tests.support.files import answer, as_xlsx, refused

ALLOCATE = {"route": "allocation", "echo": True}
TIMES = {"Day": "right_start", "From": "right_start", "To": "right_end"}


def pairs(reply):
    return {(left, right) for left, right, _ in reply["allocation"]}


@pytest.mark.parametrize(("end", "size"), [("06:00", 3), ("07:00", 2), ("7 am", 2)])
def test_a_clock_time_before_its_start_is_on_the_next_day(end, size):
    table = (
        "Name,Night,Early,Noon\nAnn,x,x,x\nDay,2026-01-05,2026-01-06,2026-01-06\n"
        f"From,22:00,06:00,12:00\nTo,{end},12:00,14:00"
    )
    assert answer(table, **ALLOCATE, row_roles=TIMES, left_max=3)["size"] == size


def test_times_of_a_workbook_and_of_a_side():
    shifts = [
        ["Shift", "From", "To"],
        ["a", datetime.datetime(2026, 1, 5, 22), datetime.time(6)],
        ["b", datetime.datetime(2026, 1, 6, 14), datetime.datetime(2026, 1, 6, 18)],
    ]
    roles = {"column_roles": {"From": "right_start", "To": "right_end"}}
    options = {**ALLOCATE, "right": as_xlsx(shifts), "right_options": roles, "left_max": 2}
    assert answer("Name,a,b\nAnn,x,x", **options, rest=8)["size"] == 2
    assert answer("Name,a,b\nAnn,x,x", **options, rest=9)["size"] == 1


def test_a_time_that_could_mean_two_things_is_asked_about():
    table = "Name,a,b\nAnn,x,x\nDay,05/01/2026,05/01/2026\nFrom,8:00,9:00\nTo,9:00,10:00"
    assert refused(table, **ALLOCATE, row_roles=TIMES).doubt.option == "date_order"


def test_a_group_gets_its_terms_from_the_option():
    table = "Name,First aider,Sat,Sun\nAnn,no,x,x\nBo,yes,x,\nCy,yes,,x"
    options = {**ALLOCATE, "column_roles": {"First aider": "left_members"}}
    found = answer(table, **options, left_groups={"First aider": {"min_each": 1}})
    assert pairs(found) == {("Bo", "Sat"), ("Cy", "Sun")}
    assert refused(table, **options).doubt.option == "left_groups"


def test_sizes_and_bounds_may_have_decimals():
    table = "Name,a,b,c,Hours\nAnn,x,x,x,7.5\nLength,4,3.5,4.5"
    roles = {"column_roles": {"Hours": "left_max"}, "row_roles": {"Length": "right_sizes"}}
    assert pairs(answer(table, **ALLOCATE, **roles)) == {("Ann", "a"), ("Ann", "b")}


def test_optional_vertices_shares_and_history():
    table = (
        "Name,Share,Before,a,b\nAnn,1,5,x,x\nBo,1,0,x,x\nMay close,,,no,yes\nmin,,,1,3\nmax,,,1,3"
    )
    roles = {"Share": "left_shares", "Before": "left_history"}
    found = answer(
        table, **ALLOCATE, column_roles=roles, row_roles={"4": "right_optional"}, goals="even-left"
    )
    assert (pairs(found), found["unmet"]) == ({("Bo", "a")}, 0)


def test_labels_in_the_rules_are_spelled_as_the_tables_are():
    found = answer(
        "Name,1,2,3\n7,x,x,x",
        **ALLOCATE,
        left_max=3,
        forbidden=[[7, " 3"]],
        right_times={"1 ": [0, 2], "2\xa0": [2, 4], "3": None},
        right_groups={"g": {"members": [1, 2], "max_each": {" 7": 1}}},
    )
    assert found["size"] == 1
    assert ("7", "3") not in pairs(found)


def test_the_echo_gives_bounds_in_the_unit_of_the_sizes():
    bounds = {"left_min": 7.5, "left_max": 40, "right_max": "unlimited"}
    graph = answer("Name,Mon,Tue\nAnn,x,x", **ALLOCATE, **bounds, right_sizes=8)["read_as"]["graph"]
    assert (graph["left_min"], graph["left_max"]) == ([7.5], [40])
    assert (graph["right_min"], graph["right_max"]) == ([0, 0], ["unlimited"] * 2)


@pytest.mark.parametrize("roles", [{}, {"2": "right_priority"}])
def test_priorities_that_may_be_ranks_are_asked_about(roles):
    table = "Name,ICU,Clinic,Audit\nPriority (1 = top),1,2,3\nAnn,x,x,x\nBo,x,,"
    options = {**ALLOCATE, "row_roles": roles, "goals": "right-priority", "left_max": {"Bo": 0}}
    ranks, points, *_ = (one.options for one in refused(table, **options).doubt.candidates)
    assert pairs(answer(table, **options | ranks)) == {("Ann", "ICU")}
    assert pairs(answer(table, **options | points)) == {("Ann", "Audit")}


def test_a_stated_priority_has_the_highest_first_unless_its_table_says_otherwise():
    options = {**ALLOCATE, "goals": "right-priority", "right": b"Shift,Urgency\nICU,1\nAudit,9"}
    roles = {"column_roles": {"B": "right_priority"}}
    for own, served in (roles, "Audit"), (roles | {"most_urgent": "lowest"}, "ICU"):
        reply = answer("Name,ICU,Audit\nAnn,x,x", **options, right_options=own)
        assert pairs(reply) == {("Ann", served)}


def test_the_maximum_of_what_is_optional_is_asked_about():
    table = "Name,Gate\nMay close,yes\nNeeded,2\nAnn,x\nBo,x\nCy,x"
    options = {**ALLOCATE, "row_roles": {"2": "right_optional", "3": "right_min"}}
    candidates = refused(table, **options).doubt.candidates
    assert [answer(table, **options, **one.options)["size"] for one in candidates] == [2, 3]
