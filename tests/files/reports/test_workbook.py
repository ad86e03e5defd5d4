"""The rows that are streamed into a workbook, as other libraries read them."""

import io

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from hallmatch.core.errors import TooLargeError
from hallmatch.files.reports.rows import AnswerTable
from hallmatch.files.reports.workbook import as_xlsx

HEADER = ["left", "right", "weight"]


def table(rows, count=None):
    return AnswerTable(HEADER, count or len(rows), lambda: iter(rows), True, ["Hello"])


def test_text_and_numbers_come_back_as_they_were():
    labels = [" a ", "<r>&amp;</r>", "a\r\nb", "\x01\t", "_x0041_", "_x005F_x0041_", "田😀", "=1"]
    rows = [(label, "007", 0.1 + 0.2) for label in labels]
    book = CalamineWorkbook.from_filelike(io.BytesIO(as_xlsx(table([*rows, (7, None, 2**53 + 1)]))))
    expected = [HEADER, *map(list, rows), ["7", "", str(2**53 + 1)]]
    assert book.get_sheet_by_name("Answer").to_python() == expected


@pytest.mark.parametrize("count", [0, 1, 2500])
def test_the_sheet_states_its_extent_and_styles(count):
    file = io.BytesIO(as_xlsx(table([("a", "b", 1)] * count)))
    rows = list(openpyxl.load_workbook(file, read_only=True)["Answer"].rows)
    assert (len(rows), rows[0][0].font.b) == (count + 1, True)
    assert [cell.number_format for row in rows[1:] for cell in row] == ["@", "@", "General"] * count


@pytest.mark.parametrize("too_much", [table([], 2**20), table([("a" * 2**15, "b", 1)])])
def test_what_a_sheet_cannot_hold_is_refused(too_much):
    with pytest.raises(TooLargeError, match="Ask for CSV"):
        as_xlsx(too_much)
