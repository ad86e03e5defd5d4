"""xls, through xlrd."""

import io
from datetime import timedelta
from typing import Any

import xlrd

from hallmatch.files.formats.workbooks.grid import (
    Book,
    Grid,
    Job,
    as_displayed,
    clock_time,
    error_cell,
)
from hallmatch.files.sheet import UNSAVED, Area, Cell, Sheet

_SOLID = 1
_WHITE = 255, 255, 255
_LONGEST_SHIFT = 7


def read(job: Job) -> Book:
    book = xlrd.open_workbook(
        file_contents=job.data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets: list[Sheet] = []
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
        sheets.append(grid.sheet())
    return Book(book.sheet_names(), sheets)


def _value(book: Any, cell: Any, row: int, column: int) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_TEXT if not cell.value and not book.user_name:
            # xlwt names no author, and saves an empty text for a formula and for nothing else.
            return UNSAVED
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


def _colour(book: Any, cell: Any) -> str | None:
    """A text for a fill that shows."""
    background = book.xf_list[cell.xf_index].background
    pattern, colour = background.fill_pattern, background.pattern_colour_index
    if not pattern or (pattern == _SOLID and book.colour_map.get(colour) == _WHITE):
        return None
    return f"{pattern} {colour}"
