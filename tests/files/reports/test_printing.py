"""A report on paper. Where LibreOffice is installed, it prints one."""

import io
import re
import shutil
import subprocess

import openpyxl
import pytest

from tests.support.files import as_csv
from tests.support.reports import ROTA, converted, csv_rows, needs_office, reported
from tests.support.volunteers import DAYS, VOLUNTEERS, fortnight, fortnight_workbook

FORMULAS = ["=1+1", "+SUM(A1)", "-x", "@A1"]


def book_of(data, **options):
    return openpyxl.load_workbook(io.BytesIO(reported(data, "xlsx", **options)[1]))


def test_headings_are_frozen_and_repeat_and_pages_break_between_dates():
    plan, *others = book_of(fortnight_workbook(), **ROTA)
    assert plan.freeze_panes == "C4"
    assert (plan.print_title_rows, plan.print_title_cols) == ("$1:$3", "$A:$B")
    assert [plan.cell(2, each.id + 1).value for each in plan.col_breaks.brk] == ["Morning"] * len(
        plan.col_breaks
    )
    assert len(plan.col_breaks) in (1, 2)
    assert (plan.page_setup.paperSize, plan.page_setup.scale >= 80) == (9, True)
    assert {(sheet.freeze_panes, sheet.print_title_rows) for sheet in others} == {("A2", "$1:$1")}


def test_a_row_is_as_high_as_its_text():
    plan = book_of({"edges": [["a", "x"], ["one\ntwo\nthree", "x"], ["田" * 60, "x"]]})["Plan"]
    assert [plan.row_dimensions[row].height // 13 for row in (4, 5)] == [3, 5]


def test_text_is_never_a_formula():
    table = as_csv([["=A1 R&G"], [], ["=B1", *FORMULAS], *([n, *["=C1"] * 4] for n in FORMULAS)])
    options = {"values": {"=C1": 1}, "header_row": 3}
    book = book_of(table, **options)
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {"=A1 R&G", "=B1", "=C1", *FORMULAS} <= {cell.value for cell in cells}
    texts = [text for row in csv_rows(reported(table, **options)[1]) for text in row]
    assert [text for text in texts if text.startswith(tuple("=+-@"))] == []


@needs_office
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_each_printed_page_of_the_grid_has_its_headings_and_no_pair_is_lost(tmp_path):
    pdf = converted(reported(fortnight_workbook(), "xlsx", **ROTA)[1], "pdf", tmp_path)
    text = subprocess.check_output(["pdftotext", "-layout", "-", "-"], input=pdf).decode()
    pages = [page for page in text.split("\f") if "↓" in page]
    for page in pages:
        assert all(name in page for name in ["Food bank rota, March", *fortnight().most])
    assert re.findall(r"2027-\d\d-\d\d", "".join(pages)) == list(map(str, DAYS))
    assert len(re.findall(r'(?<!")Yes', "".join(pages))) == 76


@needs_office
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_a_fortnight_for_eighteen_people_takes_one_page_for_each_sheet(tmp_path):
    shifts = [f"{day} {kind}" for day in DAYS for kind in ("Early", "Late", "Night")]
    rows = [["Name", *shifts], *([name, *["x"] * len(shifts)] for name in VOLUNTEERS[:18])]
    options = {"left_max": 5, "right_min": 2, "right_max": 2, "goals": "even-left"}
    pdf = converted(reported(as_csv(rows), "xlsx", **options)[1], "pdf", tmp_path)
    text = subprocess.check_output(["pdftotext", "-", "-"], input=pdf).decode()
    assert text.count("\f") == 4
