import csv
import io
import json

import openpyxl
import pandas
import pytest

import hallmatch
from tests.support.api import ask
from tests.support.files import answer, as_xlsx, refused

RESIDENTS = "Name,1st choice,2nd choice\nAnn,City,Mercy\nBo,City,\nCy,Mercy,City\nDee,,City\n"
HOSPITALS = b"Hospital,Max,Rank 1,Rank 2,Rank 3\nCity,1,Bo,Ann,Dee\nMercy,2,Cy,Ann,\nHope,3,Ann,,\n"
MEANT = {
    "left_preferences": {
        "Ann": ["City", "Mercy"],
        "Bo": ["City"],
        "Cy": ["Mercy", "City"],
        "Dee": [[], "City"],
    },
    "right_preferences": {"City": ["Bo", "Ann", "Dee"], "Mercy": ["Cy", "Ann"], "Hope": ["Ann"]},
    "right_max": {"City": 1, "Mercy": 2, "Hope": 3},
}
STABLE = {"route": "stable-matching"}


def assert_as_meant(reply, **change):
    reply.pop("read_as", None)
    assert reply == ask("stable-matching", MEANT | change)


def first_answer(error):
    return error.doubts[0].candidates[0].options


def rows_of(text):
    return [[cell or None for cell in row] for row in csv.reader(io.StringIO(text))]


def form(**parts):
    files = {"graph": RESIDENTS.encode(), "right": HOSPITALS} | parts
    return {
        name: (io.BytesIO(part), name) if isinstance(part, bytes) else part
        for name, part in files.items()
    }


def test_two_tables_of_choices_give_the_answer_of_their_json():
    reply = answer(RESIDENTS, right=HOSPITALS, echo=True, **STABLE)
    assert ["Dee", "City", 2] in reply["read_as"]["graph"]["edges"]
    assert_as_meant(answer(RESIDENTS, right=HOSPITALS, **reply["read_as"]["options"], **STABLE))
    assert_as_meant(reply)


@pytest.mark.parametrize(
    "right",
    [
        b"Hospital,Max,Best,Next,Last\nCity,1,Bo,Ann,Dee\nMercy,2,Cy,Ann,\nHope,3,Ann,,\n",
        b"Hospital,Choices,Max\nCity,Bo; Ann; Dee,1\nMercy,Cy; Ann,2\nHope,Ann,3\n",
        b"Hospital;Rank 3;Rank 1;Rank 2;Max\nCity;Dee;Bo;Ann;1\nMercy;;Cy;Ann;2\nHope;;Ann;;3\n",
    ],
)
def test_other_shapes_of_the_right_table(right):
    assert_as_meant(answer(RESIDENTS, right=right, **STABLE))


def test_a_column_with_another_heading_is_asked_about():
    right = HOSPITALS.replace(b"Max", b"Places")
    error = refused(RESIDENTS, right=right, **STABLE)
    assert_as_meant(answer(RESIDENTS, right=right, **first_answer(error), **STABLE))


def test_labels_that_are_numbers():
    left = "Pupil,Choice 1,Choice 2\n1,1,2\n2,1,2\n3,2,1\n"
    right = b"School,Max,Rank 1,Rank 2,Rank 3\n1,1,2,1,3\n2,2,3,2,1\n"
    reply = answer(left, right=right, layout="choices", **STABLE)
    assert reply["matching"] == [["1", "2"], ["2", "1"], ["3", "2"]]


def test_a_first_name_is_no_first_choice():
    left = "Name,1st choice,2nd choice\nAnn,Jo Lee,Max Roy\nBo,Jo Lee,Max Roy\n"
    right = b"First,Last,Rank 1,Rank 2\nJo,Lee,Bo,Ann\nMax,Roy,Ann,Bo\n"
    assert refused(left, right=right, **STABLE).doubts[0].lines == ["B"]
    roles = {"A": "right", "B": "right"}
    reply = answer(left, right=right, right_options={"column_roles": roles}, **STABLE)
    assert reply["matching"] == [["Ann", "Max Roy"], ["Bo", "Jo Lee"]]


def test_two_sheets_of_one_workbook():
    book = as_xlsx(rows_of(RESIDENTS), Hospitals=rows_of(HOSPITALS.decode()))
    assert_as_meant(answer(book, sheet="Data", right_options={"sheet": "Hospitals"}, **STABLE))


def test_several_names_in_a_cell_are_a_tie():
    right = HOSPITALS.replace(b"Bo,Ann,Dee", b"Bo;Ann,Dee,")
    options = first_answer(refused(RESIDENTS, right=right, **STABLE))
    error = refused(RESIDENTS, right=right, **options, **STABLE)
    assert (error.errors[0].pointer, "seed" in error.detail) == ("/right/C2", True)
    lists = MEANT["right_preferences"] | {"City": [["Bo", "Ann"], "Dee"]}
    reply = answer(RESIDENTS, right=right, seed="007", **options, **STABLE)
    assert_as_meant(reply, right_preferences=lists, seed="007")


@pytest.mark.parametrize(
    ("right", "places"),
    [
        (b"Hospital,Max\nCity,1\nMercy,2\nHope,3\n", MEANT["right_max"]),
        (b"Hospital\nCity\nMercy\nHope\n", {"Hope": 1}),
    ],
)
def test_a_right_table_without_choices_leaves_them_to_the_draw(right, places):
    reply = answer(RESIDENTS, right=right, seed=1, **STABLE)
    assert_as_meant(reply, right_preferences=None, right_max=places, seed=1)


def test_json_beside_a_table():
    lists = {name: MEANT[name] for name in ("right_preferences", "right_max")}
    assert_as_meant(answer(RESIDENTS, **lists, **STABLE))
    lists = json.dumps({name: MEANT[name] for name in ("left_preferences", "right_preferences")})
    assert_as_meant(answer(lists, right=b"Hospital,Max\nCity,1\nMercy,2\nHope,3\n", **STABLE))


@pytest.mark.parametrize(
    ("left", "options", "place", "words"),
    [
        (RESIDENTS + "Eve,Citty,\n", {}, "/graph/B6", '"Citty"'),
        (RESIDENTS, {"right": HOSPITALS.replace(b"Dee", b"Di")}, "/right/E2", '"Di"'),
        (RESIDENTS, {"right": HOSPITALS.replace(b"2,Cy", b"1.5,Cy")}, "/right/B3", "whole"),
        (RESIDENTS, {"right_preferences": {}}, "/right_preferences", "twice"),
        (RESIDENTS, {"right_preferences": HOSPITALS}, "/right_preferences", "the part right"),
        (",City,Mercy,Hope\nAnn,1,2,3\nBo,3,1,2\n", {}, "/graph", "best first"),
        (json.dumps(MEANT), {}, "/right", "a table too"),
    ],
)
def test_a_mistake_names_its_cell(left, options, place, words):
    error = refused(left, labels="exact", **{"right": HOSPITALS} | options, **STABLE)
    assert error.errors[0].pointer == place
    assert words in error.detail


def test_the_answer_as_a_table_and_a_report_can_be_verified(client):
    table = client.post("/v1/stable-matching/table", data=form()).data
    assert ["Dee", None, "unmatched", None] in rows_of(table.decode("utf-8-sig"))
    report = client.post("/v1/stable-matching/table?view=report", data=form()).data
    for saved in table, report:
        claim = form(answer=saved, problem="stable-matching", supply_proof="true")
        assert client.post("/v1/verify", data=claim).json["verified"]
    edited = form(answer=b"Ann,City\nCy,Mercy\n", problem="stable-matching", supply_proof="true")
    (fault,) = client.post("/v1/verify", data=edited).json["faults"]
    assert fault["detail"].startswith('"Bo" and "City" block')


def test_the_library_reads_files_and_frames_and_writes_a_report(tmp_path):
    (tmp_path / "left.csv").write_text(RESIDENTS)
    (tmp_path / "right.csv").write_bytes(HOSPITALS)
    expected = hallmatch.stable_matching(**MEANT)
    tables = hallmatch.read(tmp_path / "left.csv", right=tmp_path / "right.csv")
    assert hallmatch.stable_matching(tables).matching == expected.matching
    with pytest.raises(hallmatch.InvalidRequestError, match="stable matching"):
        hallmatch.allocation(tables)
    frame = pandas.read_csv(tmp_path / "left.csv")
    result = hallmatch.stable_matching(**MEANT | {"left_preferences": frame})
    assert result.matching == expected.matching

    hallmatch.write(expected, tmp_path / "report.xlsx", view="report")
    sheets = openpyxl.load_workbook(tmp_path / "report.xlsx")
    rows = [row[:2] for sheet in sheets for row in sheet.values]
    assert {("1st choice", "2 of 3"), ("2nd choice", "1 of 3"), ("Not planned", "Dee")} <= {*rows}
    assert "rather have each other" in dict(rows)["Checked"]
