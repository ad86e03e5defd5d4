"""Setting roles, what is assumed without them, and the tables of the sides."""

import pandas as pd
import pytest

import hallmatch
from tests.support.files import WEIGHTED, answer, edges_in, refused

ALLOCATE = {"route": "allocation", "echo": True}
CHOICES = [["Name", "1st choice", "2nd choice"], ["Ann", "Art", "Law"], ["Bo", "Art", "Law"]]
RANKS = {**ALLOCATE, "goals": "most,min-weight"}


def test_the_options_of_a_reading_serve_a_longer_file():
    week = "Rota\n\nName,Most,Sat,Sun\nAnn,2,x,x\nBo,1,x,\nNeeded,,2,1"
    roles = {"column_roles": {"Most": "left_max"}, "row_roles": {"Needed": "right_min"}}
    options = answer(week, **ALLOCATE, **roles)["read_as"]["options"]
    longer = week.replace("Needed", "Cy,1,,x\nNeeded")
    graph = answer(longer, **ALLOCATE, **options)["read_as"]["graph"]
    assert (graph["left_max"], graph["right_min"]) == ([2, 1, 1], [2, 1])


def test_the_rows_of_a_wide_table_can_be_the_right_side():
    roles = {"Shift": "right", "Needed": "right_min", "C:": "edges"}
    found = answer("Shift,Needed,Ann,Bo\nSat,2,x,x\nSun,0,x,", **ALLOCATE, column_roles=roles)
    assert sorted(found["allocation"]) == [["Ann", "Sat", 1], ["Bo", "Sat", 1]]
    again = answer(
        "Shift,Needed,Ann,Bo\nSat,2,x,x\nSun,0,x,", **ALLOCATE, **found["read_as"]["options"]
    )
    assert again["allocation"] == found["allocation"]


def test_a_blank_can_have_a_meaning():
    assert edges_in("Name,A,B\nAnn,1,\nBo,,2.5", values={"": 9}, **WEIGHTED) == {
        **{("Ann", "A"): 1, ("Ann", "B"): 9, ("Bo", "A"): 9, ("Bo", "B"): 2.5}
    }
    long = "person,shift,busy\nAnn,Sat,x\nAnn,Sun,"
    assert list(edges_in(long, values={"x": None, "": 1})) == [("Ann", "Sun")]


def test_a_word_with_a_meaning_does_not_make_a_cross_a_yes_in_silence():
    full, gaps = "Name,Mon,Tue\nAnn,○,×\nBo,×,○", "Name,Mon,Tue\nAnn,○,×\nBo,,○"
    assert [c.value for c in refused(full, values={"○": 1}).doubt.candidates] == ["×"]
    assert [c.value for c in refused(gaps, values={"○": 1}).doubt.candidates] == ["×"]


def test_repeated_labels():
    table = "Slot,Ann,Bo,Cy\nam,x,\nam,,x\n,x,"
    assert set(edges_in(table, repeated_labels="merge")) == {("am", "Ann"), ("am", "Bo")}
    numbered = edges_in(table, repeated_labels="number", ignore_rows="4")
    assert set(numbered) == {("am", "Ann"), ("am (2)", "Bo")}


def test_a_bound_in_a_long_table_must_agree():
    table = "worker,shift,most\nAnn,Mon,2\nAnn,Tue,3"
    error = refused(table, **ALLOCATE, column_roles={"most": "left_max"})
    assert error.detail == '"2" in C2 and "3" in C3 disagree about "Ann".'


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"column_roles": {"Sat": "lef_max"}}, 'Did you mean "left_max"'),
        ({"column_roles": {"Mon": "ignore"}}, 'columns are "Name", "Sat", "Sun"'),
        ({"column_roles": {"Sat": "right_max"}}, "cannot give right_max"),
        ({"column_roles": {"Sat": "weight", "Sun": "edges"}}, "is for the layout"),
        ({"column_roles": {"B:C": "left_max"}}, "no column for any"),
        ({"column_roles": {"Sat": "right", "Sun": "weight", "Name": "weight"}}, "column"),
        ({"row_roles": {"Cy": "ignore"}}, 'No row starts with "Cy"'),
        ({"row_roles": {"9": "ignore"}}, "nothing in row 9"),
        ({"right_options": {"sheet": "Rooms"}}, "needs the file right"),
        ({"column_roles": {"Sat": "left_max"}, "route": "solve"}, "only an allocation"),
    ],
)
def test_roles_that_cannot_hold_are_refused(options, words):
    assert words in refused("Name,Sat,Sun\nAnn,1,2\nBo,2,1", **ALLOCATE | options).detail


@pytest.mark.parametrize(
    ("table", "options", "place"),
    [
        ("Name,Sat,Sun,max\nAnn,x,x,1\nBo,x,,1.5", {}, "/graph/D3"),
        ("Name,Sat,Sun\nAnn,x,x\nmin,1,0.5", {}, "/graph/C3"),
        ("Name,Sat,Sun\nAnn,x,x", {"right": b"shift,max\nSat,1.5\nSun,1"}, "/right/B2"),
        ("Name,Sat,Sun,max\nAnn,x,x,1\nBo,x,,2", {"left_max": {"Bo": 1.5}}, "/left_max/Bo"),
    ],
)
def test_a_field_that_is_refused_is_named_where_it_was_written(table, options, place):
    error = refused(table, route="allocation", **options)
    assert error.errors[0].pointer == place
    assert "whole numbers" in error.detail
    assert "_max" in place or error.detail.startswith(place[-2:])


def test_naming_all_three_columns_leaves_out_the_rest():
    table = "day,who,cost,hours,note\nMon,Ann,4,8,late\nTue,Ann,1,6,"
    named = {"left_column": "who", "right_column": "A", "weight_column": "hours"}
    assert edges_in(table, **WEIGHTED, **named) == {("Ann", "Mon"): 8, ("Ann", "Tue"): 6}


def test_the_table_of_a_side_must_agree_with_the_graphs():
    error = refused("Name,Sat,Sun,max\nAnn,x,x,2", **ALLOCATE, left=b"Name,max\nAnn,1")
    assert error.detail == '"2" in D2 and "1" in B2 of the table left disagree about "Ann".'


def test_naming_all_three_columns_of_a_frame_leaves_out_the_rest():
    frame = pd.DataFrame(
        {"a": ["Ann", "Bo"], "b": ["Mon", "Tue"], "c": [4, 1], "d": [8, 9], "e": "late"}
    )
    named = {"left_column": "a", "right_column": "b", "weight_column": "d"}
    assert hallmatch.weighted_matching(frame, objective="min", **named).total == 17
