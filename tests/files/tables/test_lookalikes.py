"""Rows and columns that look like vertices, and are not."""

import pandas as pd
import pytest

import hallmatch
from tests.support.files import WEIGHTED, answer, edges_in, refused

ROTA = {("Ann", "Sat"), ("Ann", "Sun"), ("Bo", "Sat")}


@pytest.mark.parametrize(
    ("yes", "no", "options"),
    [("yes", "no", {}), ("x", "", {}), ("x", "", {"values": {"x": 1}}), ("✓", "", {}), (1, 0, {})],
)
@pytest.mark.parametrize(
    ("table", "cell", "option", "name"),
    [
        ("Name,Sat,Sun\nAnn,{0},{0}\nBo,{0},{1}\nNeeded,2,2", "A4", "ignore_rows", "4"),
        ("Name,Sat,Sun,Max shifts\nAnn,{0},{0},3\nBo,{0},{1},1", "D1", "ignore_columns", "D"),
        ("Name,Age,Sat,Sun\nAnn,34,{0},{0}\nBo,51,{0},{1}", "B1", "ignore_columns", "B"),
        ("Name,Sat,Sun,Mobile\nAnn,{0},{0},5501\nBo,{0},{1},5502", "D1", "ignore_columns", "D"),
    ],
)
def test_numbers_among_marks_are_asked_about(table, cell, option, name, yes, no, options):
    table, options = table.format(yes, no), {"route": "allocation", **options}
    detail = str(refused(table, **options))
    assert f"in {cell} holds numbers" in detail
    assert set(edges_in(table, **options, **{option: name})) == ROTA


def test_a_line_of_numbers_can_be_kept():
    assert len(edges_in("Name,Sat,Sun\nAnn,yes,no\nBo,2,1", bounds="labels")) == 3


def test_the_index_of_a_long_table_with_numeric_labels_is_left_out():
    table = ",worker,task,cost\n0,10,1,4.0\n1,10,2,1.0\n2,11,1,2.0\n"
    assert answer(table, **WEIGHTED)["total"] == 3


@pytest.mark.parametrize(
    "table",
    [
        "worker,mon,tue,All\nann,4,1,2.5\nbo,2,,2\nAll,3,1,2.33",
        "worker,mon,tue\nann,4,1\nbo,2,\nAll,3,1",
    ],
)
def test_margins_that_are_means_are_totals(table):
    assert "looks like totals" in str(refused(table, **WEIGHTED))
    assert answer(table, totals="ignore", **WEIGHTED)["total"] == 3


@pytest.mark.parametrize("heading", ["Unavailable", "Not available", "Busy"])
def test_marks_under_a_negative_heading_are_asked_about(heading):
    table = f"Name,Shift,{heading}\nAnn,Sat,yes\nAnn,Sun,no\n"
    assert "in C1, yes may mean" in str(refused(table))
    assert set(edges_in(table, values={"yes": None, "no": 1})) == {("Ann", "Sun")}


@pytest.mark.parametrize(
    "table",
    [
        "Timestamp,Name,Sat,Sun\n1/5/2026 10:00:00,Ann,yes,yes\n1/5/2026 11:00:00,Bo,yes,no",
        "No.,Name,Sat,Sun\n1,Ann,x,x\n2,Bo,x,",
    ],
)
def test_names_after_a_stamp_or_a_serial_number_are_the_labels(table):
    assert set(edges_in(table)) == ROTA


def test_labels_in_a_later_column_are_found():
    table = "ID,Name,Sat,Sun\n17,Ann,x,x\n4,Bo,x,"
    assert set(edges_in(table)) == ROTA
    assert 'assumed that "ID" is left out' in answer(table)["warnings"][0]["detail"]
    frame = pd.DataFrame({"cost": [4, 1], "worker": ["Ann", "Bo"], "shift": ["Sat", "Sun"]})
    assert hallmatch.maximum_matching(frame).matching == [("Ann", "Sat"), ("Bo", "Sun")]


@pytest.mark.parametrize(
    ("table", "header_row"),
    [
        ("kuka,mikä,paljonko\nAnn,Bar,3\nBo,Ovi,1", 1),  # A word over numbers.
        ("kuka,toive 1,toive 2\nAnn,Bar,Ovi\nBo,Ovi,Sali", 1),  # A series of its own.
        ("kuka,1,2,3\nAnn,5,1,7\nBo,2,8,4", 1),
        ("kuka,mikä\nAnn,Bar\nAnn,Ovi\nBo,Bar\nBo,Ovi", 1),  # Labels that never come again.
        ("Ann,Bar\nAnn,Ovi\nBo,Bar", 0),  # A label that does.
        ("Ann,Bar,3\nBo,Ovi,1", 0),  # A weight like those below.
        ("k1,t7\nk2,t9", 0),  # Labels of one shape.
    ],
)
def test_headings_are_told_from_data_without_any_usual_word(table, header_row):
    assert answer(table)["read_as"]["header_row"] == header_row


@pytest.mark.parametrize("name", ["dee", "id", "DEIRDRE"])
@pytest.mark.parametrize(
    "table",
    [
        "Name,Sat,Sun\nAnn,3,4\nBo,2,6\nCy,5,1\n{},4,3",
        "Day,Ann,Bo,Cy,{}\nSat,3,2,5,4\nSun,4,6,1,3",
        "Name,Sat,Sun\nAnn,1,0\nBo,1,1\nCy,0,1\n{},1,1",
    ],
)
def test_a_name_over_ordinary_cells_may_be_typed_in_any_case(table, name):
    assert answer(table.format(name))["warnings"] == []


def test_a_label_in_another_case_over_unusual_numbers_is_asked_about():
    (warning,) = answer("Name,Sat,Sun\nAnn,3,4\nBo,2,6\nCy,5,2\ntarve,2,1")["warnings"]
    assert '"tarve" in A5' in warning["detail"]


@pytest.mark.parametrize(
    ("table", "options", "is_offered"),
    [
        ("Name,Sat,Sun\nAnn,1,2\nBo,2,4\nAnn,3,2", {"layout": "wide"}, True),
        ("Name,Sat,Sun\nAnn,1,2\nBo,2,4\nAnn,1,3", WEIGHTED, False),
        ("Name,Sat,Sun,Mon\nAnn,x,x,\nBo,x,,x\nAnn,,x,x", {}, False),
        ("Name,Sat,Sun,Mon\nAnn,1,2,3\nBo,4,5,6\nAnn,7,8,1", WEIGHTED, False),
    ],
)
def test_repeated_labels_lead_to_a_long_table_only_if_it_can_be_read(table, options, is_offered):
    offered = [candidate.options for candidate in refused(table, **options).doubt.candidates]
    assert ({"layout": "long"} in offered) == is_offered
    assert not is_offered or len(edges_in(table, layout="long")) == 3


@pytest.mark.parametrize(
    ("table", "finding"),
    [
        ("Nimi,Aa,Bb,Cc,Ea\nAnn,3,4,2,yes\nBo,2,6,4,no\nCy,5,1,3,yes", "E1 says yes or no"),
        ("Nimi,Aa,Bb\nAnn,3,4\nTotal A,3,4\nBo,2,6\nTotal B,2,6", "A3 looks like totals"),
        ("Nimi,Aa,Bb,Koko\nAnn,3,4,9\nBo,2,6,1\nKoko,4,1,7", "the same label as the last line"),
        ("Nimi,Aa,Bb\nAnn,3,4\nBo,2,6\n\nLiite", "A5 could be a note"),
    ],
)
def test_other_lines_that_stand_out_are_named(table, finding):
    assert finding in refused(table, strict=True).detail


def test_a_date_that_is_written_once_spans_its_sessions():
    table = "Date,Part,Ann,Bo\n5.1.,am,x,\n,pm,,x\n6.1.,am,x,\n,pm,x,"
    meant = {("5.1. am", "Ann"), ("5.1. pm", "Bo"), ("6.1. am", "Ann"), ("6.1. pm", "Ann")}
    assert set(edges_in(table)) == meant
