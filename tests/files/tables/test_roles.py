"""Setting roles, what is assumed without them, and the tables of the sides."""

import pytest

from tests.support.files import WEIGHTED, answer, as_xlsx, edges_in, refused
from tests.support.owner import reading_doubts

ALLOCATE = {"route": "allocation", "echo": True}
CHOICES = [["Name", "1st choice", "2nd choice"], ["Ann", "Art", "Law"], ["Bo", "Art", "Law"]]
RANKS = {**ALLOCATE, "goals": "most,min-weight"}


def first_doubt(table, **options):
    return refused(table, **{**ALLOCATE, **options}, strict=True).doubt


@pytest.mark.parametrize(
    ("table", "option", "roles"),
    [
        (
            "Name,Fahrer,Kasse,Bar\nAnn,ja,x,\nBo,nein,x,x\nCy,nein,,x",
            "column_roles",
            {"Fahrer": "ignore"},
        ),
        (
            "Name,Driver,Sat,Sun\nAnn,yes,yes,no\nBo,no,yes,yes",
            "column_roles",
            {"Driver": "ignore"},
        ),
        (
            "Nimi,A,B,C\nAnn,1,2,3\nBo,2,1,3\nCy,3,2,1\nPaikat,2,1,2",
            "row_roles",
            {"5": "right_max"},
        ),
        (
            "Nimi,Ikä,Yö,Aamu,Ilta\nAnn,14,1,2,3\nBo,15,2,1,3\nCy,14,3,2,1",
            "column_roles",
            {"Ikä": "ignore"},
        ),
        (
            "Nom,A,B,C\nAnn,3,5,1\nBo,2,4,4\nCy,1,1,2\nMoyenne,2,3.33,2.33",
            "row_roles",
            {"5": "ignore"},
        ),
        (
            "Name,A,B\nKitchen\nAnn,x,\nBo,,x\n\nBar\nCy,x,x\nDi,x,",
            "row_roles",
            {"2": "ignore", "6": "ignore"},
        ),
        ("Name,A,B\nAnn,1,2\nBo,2,1\n\nShipped,A,B\nAnn,0,0", "row_roles", {"5:6": "ignore"}),
        (
            "Name,A,B,,Key,\nAnn,1,2,,1,best\nBo,2,1,,2,ok\nCy,1,2",
            "column_roles",
            {"Key": "ignore", "F": "ignore"},
        ),
        ("Course,Ann,Bo\nRoom,A1,B2\nArt,1,2\nLaw,2,1", "row_roles", {"2": "ignore"}),
        ("Name,Team,1st choice\nAnn,Red,Art", "column_roles", {"Team": "ignore"}),
        (
            "worker,shift,note on it,cost\nAnn,Mon,late,1\nAnn,Tue,,2",
            "column_roles",
            {"note on it": "ignore"},
        ),
    ],
)
def test_a_line_that_is_no_vertex_never_passes_in_silence(table, option, roles):
    assert {option: roles} in [candidate.options for candidate in first_doubt(table).candidates[:6]]
    assert reading_doubts(answer(table, **ALLOCATE, **{option: roles})) == []


@pytest.mark.parametrize(
    "table",
    [
        "Worker,Cut,Sew,Pack\nAnn,9,2,7\nBo,6,4,3\nCy,5,8,1\nMax Weber,7,6,9",
        "From,NYC,Boston,Denver,Miami\nAsh,4,8,9,2\nElm,7,3,5,6",
        "Details,,Values\nworker,shift,cost\nAnn,Mon,4\nAnn,Tue,1\nBo,Mon,2",
        ",a,b,c\na,0,4,7\nb,4,0,2\nc,7,2,0",
        "Leerling,Keuze A,Keuze B\nAnn,Art,Law\nBo,Law,Gym\nCy,Gym,Art",
        "Name,Mo,Di,Mo,Di\n,1,2,8,9\nAnn,4,3,5,2\nBo,3,5,2,4",
    ],
)
def test_a_plain_table_passes_without_a_word(table):
    assert answer(table, **WEIGHTED)["warnings"] == []


def test_an_answer_settles_only_what_was_asked_and_keeps_earlier_ones():
    table = "Name,Team,Sat,Sun,Most\nAnn,Red,x,x,2\nBo,Blue,x,,1"
    doubt = first_doubt(table, column_roles={"Most": "left_max"})
    assert doubt.candidates[0].options == {"column_roles": {"Team": "ignore", "Most": "left_max"}}


def test_the_options_of_a_reading_serve_a_longer_file():
    week = "Rota\n\nName,Most,Sat,Sun\nAnn,2,x,x\nBo,1,x,\nNeeded,,2,1"
    roles = {"column_roles": {"Most": "left_max"}, "row_roles": {"Needed": "right_min"}}
    options = answer(week, **ALLOCATE, **roles)["read_as"]["options"]
    longer = week.replace("Needed", "Cy,1,,x\nNeeded")
    graph = answer(longer, **ALLOCATE, **options, strict=True)["read_as"]["graph"]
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
    assert reading_doubts(answer(gaps, values={"○": 1}))[0]["candidates"][0]["value"] == "×"


def test_repeated_labels():
    table = "Slot,Ann,Bo,Cy\nam,x,\nam,,x\n,x,"
    assert set(edges_in(table, repeated_labels="merge")) == {("am", "Ann"), ("am", "Bo")}
    numbered = edges_in(table, repeated_labels="number", ignore_rows="4")
    assert set(numbered) == {("am", "Ann"), ("am (2)", "Bo")}


def test_a_bound_in_a_long_table_must_agree():
    table = "worker,shift,most\nAnn,Mon,2\nAnn,Tue,3"
    error = refused(table, **ALLOCATE, column_roles={"most": "left_max"})
    assert error.detail == '"2" in C2 and "3" in C3 disagree about "Ann".'


def test_a_side_on_another_sheet():
    book = as_xlsx(
        CHOICES, Courses=[["Raum", "Kurs", "Stühle"], ["R1", "Art", 2], ["R2", "Law", 1]]
    )
    sheets = {"sheet": "Data", "right_options": {"sheet": "Courses"}}
    assert sheets in [candidate.options for candidate in refused(book, **RANKS).doubt.candidates]
    doubt = refused(book, **RANKS, right_options={"sheet": "Courses"}).doubt
    settled = [answer(book, **RANKS, **one.options) for one in doubt.candidates[:2]]
    assert [2, 1] in [reply["read_as"]["graph"]["right_max"] for reply in settled]
    assert answer(book, **RANKS, **settled[0]["read_as"]["options"])["warnings"] == []


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"column_roles": {"Sat": "lef_max"}}, 'Did you mean "left_max"'),
        ({"column_roles": {"Mon": "ignore"}}, 'columns are "Name", "Sat", "Sun"'),
        ({"column_roles": {"Sat": "right_max"}}, "cannot give right_max"),
        ({"column_roles": {"Sat": "weight", "Sun": "edges"}}, "is for the layout"),
        ({"column_roles": {"B:C": "left_max"}}, "More than one"),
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
