"""A report as `previous`, as `pinned` and as a plan to judge."""

import datetime
import io
import json
import re

import openpyxl
import pytest

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.limits import Budget, Limits
from hallmatch.files.formats.opening import File
from hallmatch.files.pairs import read_pairs
from tests.support.files import WEIGHTED, answer, as_csv, refused
from tests.support.reports import CLUBS, ROTA, converted, csv_rows, needs_office, reported
from tests.support.volunteers import club_workbook, fortnight_workbook

ODD = ["=1+1", "'q", " a ", "007", "田中", "محمد", "two\nlines", '"q"', "Planned", "↓", "?", "-"]
ODD += ["a\tb", "", "_x000D_", "x;=y", "long " * 60 + "label", "2 pairs in all", "Zoe\u0308", 5]
FREE = "Name,Thu,Fri\ndot,Yes,Maybe\neve,,Yes\n"
WORDS = {"values": {"Yes": 1, "Maybe": 2}, "goals": "most"}
JOBS = {
    "rota": (fortnight_workbook(), ROTA),
    "clubs": (club_workbook(), CLUBS),
    "odd labels": ({"edges": [[a, b] for a, b in zip(ODD, reversed(ODD), strict=True)]}, {}),
    "amounts": (
        "person,shift\na,Mon\nb,Mon\nb,Tue\n",
        {"left_max": 1500, "right_max": 2000, "pair_max": 1200},
    ),
    "costs": ("Who,a,b,c\nP,0,4,9\nQ,3,-1.25,9\nR,9,9,1e-9\n", WEIGHTED),
    "turned": (
        "Shift,dot,eve\nThu,,x\nFri,x,\n",
        {"layout": "wide", "column_roles": {"Shift": "right"}},
    ),
    "two names": ("A,B,Thu,Fri\nP,Q,x,\nP,,,x\n", {"column_roles": {"A:B": "left"}}),
    "no for yes": (
        "Busy,Thu,Fri\nP,No,Yes\nQ,Yes,\n",
        {"values": {"No": 1, "": 2, "Yes": None}, "goals": "most"},
    ),
    "changes": (FREE, WORDS | {"previous": [["dot", "Fri"]]}),
    "many words": (
        as_csv([["Who", "a"], *([f"p{n}", f"w{n}"] for n in range(60))]),
        {
            "layout": "wide",
            "goals": "most",
            "right_max": 60,
            "values": {f"w{n}": n + 1 for n in range(60)},
        },
    ),
}


def pairs_in(data, sides=(["dot", "eve"], ["Thu", "Fri"])):
    budget = Budget(Limits())
    rows = read_pairs("previous", File(data), budget).rows(*sides, budget)
    return sorted((str(left), str(right), *(amount or [1])) for left, right, *amount in rows)


def planned(result):
    rows = getattr(result, "allocation", None) or [(*row[:2], 1) for row in result.matching]
    return sorted((str(left), str(right), amount) for left, right, amount in rows)


def edited(change=lambda sheet: None, **cells):
    book = openpyxl.load_workbook(io.BytesIO(reported(FREE, "xlsx", **WORDS)[1]))
    for name, value in cells.items():
        book["Plan"][name] = value
    change(book["Plan"])
    book.save(file := io.BytesIO())
    return file.getvalue()


def verdict(data, report, **options):
    return answer(data, "verify", problem="allocation", supply_proof=True, answer=report, **options)


@pytest.mark.parametrize("table_format", ["csv", "tsv", "xlsx"])
@pytest.mark.parametrize("job", JOBS)
def test_the_very_pairs_come_back(job, table_format):
    result, report = reported(JOBS[job][0], table_format, **JOBS[job][1])
    assert pairs_in(report, result.sides()) == planned(result) != []


@pytest.mark.parametrize("table_format", ["csv", "xlsx"])
def test_a_rota_is_previous_pinned_and_verified(table_format):
    data = fortnight_workbook()
    result, report = reported(data, table_format, **ROTA)
    other = ROTA | {"goals": "keep"}
    assert answer(data, "allocation", previous=report, **other)["changes"]["added"] == []
    pinned, _ = reported(data, pinned=report, **ROTA | {"goals": "max-weight"})
    assert planned(pinned) == planned(result)
    assert verdict(data, report, **ROTA)["verified"]


@pytest.mark.parametrize("mark", ["x", "X", "maybe ", "✓", 1, True, "x (dropped)"])
@pytest.mark.parametrize("cleared", [None, "No", "-", 0])
def test_a_pair_is_moved_by_hand(mark, cleared):
    assert pairs_in(edited(C3=cleared, D3=mark)) == [("dot", "Fri", 1), ("eve", "Fri", 1)]


def test_an_edited_report_is_judged():
    faults = verdict(FREE, edited(D3="x", C4="x"), **WORDS)["faults"]
    assert {fault["condition"] for fault in faults} == {"allocation_edges", "maximum"}


def test_rows_and_columns_may_be_added_and_moved():
    def change(sheet):
        sheet.unmerge_cells("A6:B6")
        sheet.move_range("A2:E2", rows=8)
        sheet.insert_rows(1, 2)
        sheet["A1"], sheet["C1"] = "Second draft", "March"
        sheet.move_range("A5:E5", rows=-3)
        sheet.insert_cols(1)
        sheet.move_range("E1:E12", cols=-4)

    added = {"A5": "flo", "E1": datetime.date(2027, 3, 6), "E5": "x"}
    assert pairs_in(edited(change, **added)) == [
        ("dot", "Thu", 1),
        ("eve", "Fri", 1),
        ("flo", "2027-03-06", 1),
    ]


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"C3": "sick"}, '"sick" in C3 is not what the report\'s key allows'),
        ({"C3": "sick", "A6": None}, '"sick" in C3'),
        ({"C3": 2}, '"2" in C3'),
        ({"A3": None}, "C3 has no name in its row"),
        ({"E3": "x"}, "E3 has no heading above it"),
        ({"A2": None}, 'The report has lost "Planned"'),
        ({"B1": None}, 'The report has lost "Planned"'),
        ({"B2": 2}, 'The report has lost "Planned"'),
    ],
)
def test_an_unclear_edit_is_refused(cells, said):
    with pytest.raises(InvalidRequestError, match=said):
        pairs_in(edited(**cells))


@pytest.mark.parametrize("table_format", ["csv", "xlsx"])
def test_a_report_is_no_graph(table_format):
    assert "This is a report" in refused(reported(FREE, table_format, **WORDS)[1]).detail


def test_an_amount_is_a_whole_number():
    rows = csv_rows(reported(JOBS["amounts"][0], **JOBS["amounts"][1])[1])
    rows[2][2] = "2.5"
    with pytest.raises(InvalidRequestError, match="Type a whole number"):
        pairs_in(as_csv(rows))


def respelled(request, old, new):
    """The changes from a request's own CSV report, after a spreadsheet has rewritten some cells."""
    report = reported(request)[1].decode()
    report = re.sub(old, new, report).encode()
    return answer(json.dumps(request), "allocation", previous=report)["changes"]


@pytest.mark.parametrize("spelling", [r"\3/\2/\1", r"\2/\3/\1", r"\3.\2.27", r"\3-Mar-\1"])
def test_dates_that_a_spreadsheet_respelled_still_match(spelling):
    request = {"edges": [[f"p{day}", f"2027-03-{day:02}"] for day in range(1, 8)]}
    assert respelled(request, r"(2027)-(\d\d)-(\d\d)", spelling) == {"added": [], "removed": []}


def test_so_do_numbers_and_clock_times():
    request = {"edges": [["007", "08:00"], ["1.10", "2027-03-01 09:30"]]}
    spellings = {"007": "7", "1.10": "1.1", "08:00": "8:00:00 AM", "09:30": "9:30"}
    changes = respelled(request, "|".join(spellings), lambda found: spellings[found[0]])
    assert changes == {"added": [], "removed": []}


def test_respelled_dates_that_match_either_way_are_refused_by_name():
    request = {"edges": [["a", "2027-01-02"], ["b", "2027-02-01"]]}
    with pytest.raises(InvalidRequestError, match='"01/02/2027"'):
        respelled(request, r"(2027)-(\d\d)-(\d\d)", r"\3/\2/\1")


@needs_office
@pytest.mark.parametrize("ending", ["xlsx", "ods", "xls", "csv"])
def test_libreoffice_may_save_it_again(ending, tmp_path):
    result, report = reported(fortnight_workbook(), "xlsx", **ROTA)
    assert pairs_in(converted(report, ending, tmp_path), result.sides()) == planned(result)
