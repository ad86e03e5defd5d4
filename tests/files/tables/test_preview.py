"""With echo, a reply or an error shows each table with its roles."""

import io

import pytest

import hallmatch
from tests.support.files import answer, as_csv, as_xlsx, refused

ROTA = "Spring\n\nName,Sat,Sun,max\nAnn,Gladly,x,2\nBo,,x,1\nmin,2,1\n"


def test_a_reply_has_every_filled_line_with_its_role_and_the_words_of_the_pairs():
    reply = answer(ROTA, "allocation", echo=True, values={"Gladly": 1, "x": 1})
    (table,) = reply["read_as"]["tables"]
    assert [(column["letter"], column["key"], column["role"]) for column in table["columns"]] == [
        ("A", "Name", "left"),
        ("B", "Sat", "edges"),
        ("C", "Sun", "edges"),
        ("D", "max", "left_max"),
    ]
    assert [(row["number"], row["role"], row["cells"]) for row in table["rows"]] == [
        (1, "ignore", ["Spring", "", "", ""]),
        (3, "heading", ["Name", "Sat", "Sun", "max"]),
        (4, "edges", ["Ann", "Gladly", "x", "2"]),
        (5, "edges", ["Bo", "", "x", "1"]),
        (6, "right_min", ["min", "2", "1", ""]),
    ]
    assert table["words"] == [["Ann", "Sat", "Gladly"], ["Ann", "Sun", "x"], ["Bo", "Sun", "x"]]
    assert table["is_whole"]


def test_without_echo_there_is_none():
    assert answer("Name,Sat\nAnn,x\n", layout="wide")["read_as"].get("tables") is None
    assert refused(ROTA, route="allocation").tables is None


def test_a_doubt_marks_its_lines():
    text = "Name,Sat,Sun,Most\nAnn,x,x,2\nBo,x,,3\nCy,,x,2\n"
    (table,) = refused(text, route="allocation", echo=True).tables
    assert [column.key for column in table.columns if column.doubted] == ["Most"]
    assert not any(row.doubted for row in table.rows)


@pytest.mark.parametrize(
    "options", [{"row_roles": {"99": "ignore"}}, {"values": {"Gladly": 1}, "left_min": 9}]
)
def test_an_error_before_or_after_the_roles_still_shows_the_cells(options):
    (table,) = refused(ROTA, route="allocation", echo=True, **options).tables
    assert table.rows[2].cells == ["Ann", "Gladly", "x", "2"]


def test_a_key_names_its_column_whatever_the_headings():
    text = "Name,C,Bar,Bar\nAnn,1,2,3\nBo,4,5,6\n"
    (table,) = refused(text, echo=True, layout="wide").tables
    for column in table.columns[1:]:
        options = {"column_roles": {column.key: "ignore"}, "repeated_labels": "number"}
        (again,) = answer(text, echo=True, layout="wide", **options)["read_as"]["tables"]
        assert [c["letter"] for c in again["columns"] if c["role"] == "ignore"] == [column.letter]


def test_the_table_of_a_side_comes_after_the_graphs_in_the_library_too():
    book = as_xlsx(
        [["Name", "Art", "Law"], ["Ann", 1, 2]], Clubs=[["Club", "max"], ["Art", 3], ["Law", 1]]
    )
    graph = hallmatch.read(io.BytesIO(book), right_options={"sheet": "Clubs"}, echo=True)
    tables = hallmatch.allocation(graph, goals=["min-weight"]).read_as.tables
    assert [(table.part, table.sheet) for table in tables] == [
        ("graph", "Data"),
        ("right", "Clubs"),
    ]
    assert [column.role for column in tables[1].columns] == ["right", "right_max"]


def test_a_large_table_shows_its_ends():
    rows = [["Name", *(f"c{n}" for n in range(120))]]
    rows += [[f"{n}" + "r" * 300, *["x"] * 120] for n in range(250)]
    (table,) = answer(as_csv(rows), echo=True)["read_as"]["tables"]
    assert (len(table["rows"]), len(table["columns"]), table["is_whole"]) == (200, 100, False)
    assert (table["rows"][0]["cells"][-1], table["rows"][-1]["number"]) == ("c119", 251)
    assert (len(table["rows"][1]["cells"][0]), table["words"]) == (201, [])


def test_a_key_names_its_row_whatever_its_text():
    text = "Name,Sat,Sun\nAnn,x,x\n2,x,\nBo,,x\nBo,x,\n"
    (table,) = refused(text, echo=True, layout="wide").tables
    assert [row.key for row in table.rows] == ["Name", "Ann", "3", "4", "5"]


@pytest.mark.parametrize(
    ("text", "values", "has_weights"),
    [
        ("Name,Sat,Sun\nAnn,1,0", {}, False),
        ("Name,Sat,Sun\nAnn,1,2", {}, True),
        ("Name,Sat,Sun\nAnn,Yes,Maybe", {"Maybe": 2}, True),
        ("Name,1st choice,2nd choice\nAnn,Art,Law", {}, True),
    ],
)
def test_a_preview_says_whether_the_pairs_have_weights(text, values, has_weights):
    (table,) = answer(text, echo=True, values=values)["read_as"]["tables"]
    assert table["has_weights"] is has_weights
