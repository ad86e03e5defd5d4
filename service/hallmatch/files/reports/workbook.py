"""An answer's table as an xlsx workbook, in which a label stays text.

XlsxWriter keeps a sheet in memory or in temporary files, and cannot be stopped while it saves one.
So it writes the workbook with one sample cell, in whose place the rows are streamed into the zip.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from hallmatch.core.deadline import Deadline
from hallmatch.core.errors import TooLargeError
from hallmatch.core.limits import Limits
from hallmatch.files.formats.workbook.child import ANSWER_SHEET
from hallmatch.files.reports.rows import AnswerTable
from hallmatch.files.reports.writing import in_batches, widths_of
from hallmatch.files.sheet import cell_name, column_letters

MOST_ROWS, _LONGEST_CELL = 1_048_575, 32_767
_MOST_BYTES = 2 * 10**9
"""A larger sheet would need Zip64, which not every spreadsheet reads."""
AS_TEXT = 't="inlineStr"><is><t xml:space="preserve"'
_WIDEST = 40
_SHEET = "xl/worksheets/sheet1.xml"
_SAMPLE_ROW = re.compile(r'<row r="2"[^>]*><c r="A2" s="(\d+)"/></row>')
_ESCAPED = re.compile(r"[&<>\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


def too_large() -> TooLargeError:
    return TooLargeError.at("", "This answer is more than a sheet can hold. Ask for CSV.")


class _SheetLimits(Limits):
    def exceeded(self, name: str, what: str, place: str = "") -> TooLargeError:
        return too_large() if name == "max_vertices" else super().exceeded(name, what, place)


def within_a_sheet(limits: Limits) -> Limits:
    """Limits that refuse a graph before it is built, if no answer to it could fit in a sheet."""
    if limits.max_vertices <= (most := 2 * MOST_ROWS):  # Each vertex is in a row, of two at most.
        return limits
    return _SheetLimits(**asdict(limits) | {"max_vertices": most})


def as_xlsx(table: AnswerTable, deadline: Deadline | None = None) -> bytes:
    if table.row_count > MOST_ROWS:
        raise too_large()
    outline, parts = _outline(table), {}
    if table.row_count:
        before, text_style, after = _SAMPLE_ROW.split(outline.read(_SHEET).decode())
        extent = f'<dimension ref="A1:{cell_name(table.row_count, len(table.header) - 1)}"'
        before = re.sub('<dimension ref="[^"]*"', extent, before)
        parts[_SHEET] = before, _xml_rows(table, text_style), after
    return streamed(outline, parts, deadline)


def streamed(
    outline: zipfile.ZipFile,
    sheets: Mapping[str, tuple[str, Iterator[str], str]],
    deadline: Deadline | None,
) -> bytes:
    """The outline with other XML for some sheets: what is before the rows, the rows, the rest."""
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name in outline.namelist():
            if name not in sheets:
                book.writestr(name, outline.read(name))
                continue
            before, lines, after = sheets[name]
            with book.open(name, "w") as sheet:
                size = sheet.write(before.encode())
                for rows in in_batches(lines, deadline):
                    if (size := size + len(rows)) > _MOST_BYTES:
                        raise too_large()
                    sheet.write(rows)
                sheet.write(after.encode())
    return file.getvalue()


def _outline(table: AnswerTable) -> zipfile.ZipFile:
    """The workbook without its rows, but for a blank in A2 that has the style of text."""
    import xlsxwriter  # Only here, since it takes a while to import.

    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet, text = book.add_worksheet(ANSWER_SHEET), book.add_format({"num_format": "@"})
        sheet.write_row(0, 0, table.header, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
        for column, width in enumerate(widths_of(table)):
            sheet.set_column(column, column, min(width, _WIDEST) + 2)
        if table.row_count:
            sheet.write_blank(1, 0, None, text)
        about = book.add_worksheet("About")
        for number, remark in enumerate([*table.remarks, f"Verified: {table.verified}"]):
            about.write_string(number, 0, remark)
    return zipfile.ZipFile(file)


def _xml_rows(table: AnswerTable, text_style: str) -> Iterator[str]:
    letters = list(map(column_letters, range(len(table.header))))
    as_text = f's="{text_style}" {AS_TEXT}'
    for number, row in enumerate(table.rows(), 2):
        cells = [
            f'<c r="{letters[column]}{number}" {as_text}>{xml_text(value)}</t></is></c>'
            if column < 2 or isinstance(value, str) or float(value) != value
            else f'<c r="{letters[column]}{number}"><v>{repr(value).removesuffix(".0")}</v></c>'
            for column, value in enumerate(row)
            if value is not None
        ]
        yield f'<row r="{number}">{"".join(cells)}</row>'


def xml_text(value: Any) -> str:
    """What XML cannot hold is written as _x000D_, and so is an underscore that looks like that."""
    if len(text := str(value)) > _LONGEST_CELL:
        raise too_large()
    return _ESCAPED.sub(lambda found: _ENTITIES.get(found[0], f"_x{ord(found[0]):04X}_"), text)
