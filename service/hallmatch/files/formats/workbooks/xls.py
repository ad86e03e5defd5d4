"""xls, through xlrd."""

import io
import struct
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import xlrd

from hallmatch.files.formats.workbooks.grid import (
    Book,
    Grid,
    Job,
    Tab,
    as_displayed,
    clock_time,
    error_cell,
)
from hallmatch.files.sheet import UNSAVED, Area, Cell, Position

# The kinds of record, as [MS-XLS] names them.
_FORMULA, _EOF, _BOUND_SHEET, _RECALC_ID = 0x06, 0x0A, 0x85, 0x1C1
_SOLID = 1
_WHITE = 255, 255, 255
_LONGEST_SHIFT = 7


def read(job: Job) -> Book:
    book = xlrd.open_workbook(
        file_contents=job.data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formulas = _unconfirmed_formulas(job.data)
    sheets: list[Tab] = []
    for sheet in book.sheets():
        if not job.wants(sheet.name, not sheet.visibility):
            continue
        grid = Grid(sheet.name, job, sheets)
        for top, below, left, beyond in sheet.merged_cells:
            grid.merged.append(Area(top, left, below - 1, beyond - 1))
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_BLANK and (colour := _colour(book, cell)):
                    grid.fills[row, column] = colour
                grid.put(row, column, _value(book, cell, row, column))
        own = formulas.get(sheet.number, [])
        if all(grid.get(*position) in (None, 0) for position in own):  # They are placeholders.
            for position in own:
                grid.put(*position, UNSAVED)
        sheets.append(grid.sheet())
    return Book(book.sheet_names(), sheets)


def _value(book: Any, cell: Any, row: int, column: int) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_TEXT:
            return str(cell.value)
        case xlrd.XL_CELL_NUMBER:
            number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            code = getattr(number_format, "format_str", None) or "General"
            return as_displayed(cell.value, code, row, column)
        case xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value))
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_DATE if cell.value < _LONGEST_SHIFT:
            return clock_time(timedelta(seconds=round(cell.value * 86_400)))
        case xlrd.XL_CELL_DATE:
            moment: Cell = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment
    return None


def _unconfirmed_formulas(data: bytes) -> dict[int, list[Position]]:
    """Where each worksheet has formulas, unless a spreadsheet has calculated them.

    xlrd does not tell formulas from constants. Excel and LibreOffice leave a RecalcId record.
    """
    streams = xlrd.compdoc.CompDoc(data, io.StringIO())
    stream = streams.get_named_stream("Workbook") or streams.get_named_stream("Book")
    starts: list[int] = []
    for kind, at in _records(stream, 0):
        if kind == _RECALC_ID:
            return {}
        if kind == _BOUND_SHEET and stream[at + 5] == 0:  # A worksheet, and not a chart.
            starts += struct.unpack_from("<I", stream, at)
    return {
        number: [
            struct.unpack_from("<HH", stream, at)
            for kind, at in _records(stream, start)
            if kind == _FORMULA
        ]
        for number, start in enumerate(starts)
    }


def _records(stream: bytes, at: int) -> Iterator[tuple[int, int]]:
    """The kind of each record up to the end of a substream, and where its data start."""
    kind = None
    while kind != _EOF and at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        yield kind, at + 4
        at += 4 + length


def _colour(book: Any, cell: Any) -> str | None:
    """A text for a fill that shows."""
    background = book.xf_list[cell.xf_index].background
    pattern, colour = background.fill_pattern, background.pattern_colour_index
    if not pattern or (pattern == _SOLID and book.colour_map.get(colour) == _WHITE):
        return None
    return f"{pattern} {colour}"
