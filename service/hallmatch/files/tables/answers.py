"""A table of pairs, such as an earlier answer, for `previous` and `pinned`."""

import csv
import io
import re
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import ReadAs
from hallmatch.files.errors import DoubtError
from hallmatch.files.formats.opening import File, open_sheet
from hallmatch.files.formats.workbook.child import ANSWER_SHEET
from hallmatch.files.formulas import unescaped
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, sheet_of_grid, text_of
from hallmatch.files.tables.inference.labels import named_sides
from hallmatch.files.tables.inference.whole import start_draft
from hallmatch.files.tables.questions import Purpose, ask
from hallmatch.files.tables.report_marks import GRID_SHEET
from hallmatch.files.tables.report_reading import report_pairs
from hallmatch.files.tables.weights import weigh

_OWN_HEADINGS = re.compile(rb"(?:\xef\xbb\xbf)?left([,\t])right\1(?:\w+\1)?status\1note\r\n")


def read_pairs(
    part: str, file: File, budget: Budget, header_row: int | None = None
) -> list[list[Any]]:
    """The labels of a table that we wrote come back exactly, with any spaces and accents."""
    if own := _OWN_HEADINGS.match(file.data):
        with suppress(UnicodeDecodeError, csv.Error):  # It has been edited, then.
            return _pairs(
                _own_csv(part, bytes(file.data), own[1].decode(), budget), True, True, budget
            )
    sheet, read_as, reported = open_plan(part, file, budget)
    if reported is not None:
        return reported
    is_own = read_as.sheet == ANSWER_SHEET
    return _pairs(sheet, is_own, not is_own, budget, header_row)


def open_plan(
    part: str, file: File, budget: Budget
) -> tuple[Sheet, ReadAs, list[list[Any]] | None]:
    """Its sheet, and if that is a report's grid, its pairs. A report's lists are not read."""
    try:
        sheet, read_as = open_sheet(part, file, TableOptions(), budget)
    except DoubtError as error:
        names = [c.value for c in error.doubt.candidates if error.doubt.option == "sheet"]
        if not names:
            raise
        options = TableOptions(sheet=GRID_SHEET if GRID_SHEET in names else names[0])
        sheet, read_as = open_sheet(part, file, options, budget)
        if (reported := report_pairs(sheet, False, budget)) is None:
            raise
        return sheet, read_as, reported
    return sheet, read_as, report_pairs(sheet, read_as.format == "csv", budget)


def _pairs(
    sheet: Sheet, is_exact: bool, is_escaped: bool, budget: Budget, header_row: int | None = None
) -> list[list[Any]]:
    """Rows that lack a side, such as those of shortages, are no pairs."""
    draft = start_draft(sheet, TableOptions(header_row=header_row))
    table = draft.table
    ask(table, draft.questions, Purpose(()))
    if sides := named_sides(draft):
        rest = [column for column in table.columns if table.key(column) == "amount"]
    elif len(table.columns) in (2, 3):
        sides, rest = (table.columns[0], table.columns[1]), table.columns[2:]
    else:
        detail = f"The table {sheet.part} has the columns left, right and perhaps amount."
        raise InvalidRequestError.at(f"/{sheet.part}", detail)
    budget.check(f"/{sheet.part}", edges=len(table.cells(sides[0])))

    def by_row(column: int, values: Any) -> dict[int, Any]:
        return dict(zip(sheet.rows[table.cells(column)].tolist(), values, strict=True))

    label = partial(_label, is_exact=is_exact, is_escaped=is_escaped)
    lefts, rights = (by_row(c, map(label, sheet.values(table.cells(c)))) for c in sides)
    amounts = {}
    for column in rest[:1]:
        amounts = by_row(column, weigh(sheet, table.cells(column), table.options).values())
    return [
        [left, rights[row], amounts.get(row, 1)] for row, left in lefts.items() if row in rights
    ]


def _label(value: Any, is_exact: bool, is_escaped: bool) -> str:
    text = value if is_exact and isinstance(value, str) else text_of(value)
    return unescaped(text) if is_escaped else text


def _own_csv(part: str, data: bytes, delimiter: str, budget: Budget) -> Sheet:
    """Spaces count where we would have written them: inside quotes."""
    budget.check(f"/{part}", edges=data.count(b"\n") // 3)
    text = data.decode("utf-8-sig")
    quoted = {
        found[1:-1].replace('""', '"') for found in re.findall(r'"[^"]*+(?:""[^"]*+)*+"', text)
    }
    lines = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    rows = [[v if v in quoted else v.strip() for v in [*row, "", ""][:3]] for row in lines if row]
    return sheet_of_grid(part, np.array(rows, object))
