"""xls, through xlrd."""

import io
import struct
from collections import defaultdict
from collections.abc import Hashable, Iterator
from datetime import timedelta
from functools import partial
from typing import Any

import xlrd

from hallmatch.files.formats.workbooks.child import (
    LONGEST_SHIFT,
    PASSWORD,
    UNSAVED,
    Cells,
    Special,
    Tab,
    as_displayed,
)

# The kinds of record, as [MS-XLS] names them.
_FORMULA, _FILE_PASS, _BOUND_SHEET, _RECALC_ID = 0x06, 0x2F, 0x85, 0x1C1
_SOLID, _WHITE = 1, (255, 255, 255)


def tabs(data: bytes) -> Iterator[Tab]:
    formulas = _unconfirmed_formulas(data)
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for sheet in book.sheets():
        yield Tab(sheet.name, not sheet.visibility, partial(_read, sheet, formulas[sheet.number]))


def _read(sheet: Any, formulas: list[tuple[int, int]], cells: Cells) -> None:
    for top, below, left, beyond in sheet.merged_cells:
        cells.merged.append((top, left, below - 1, beyond - 1))
    for axis, lines in ("row", sheet.rowinfo_map), ("column", sheet.colinfo_map):
        cells.hidden[axis] += [range(n, n + 1) for n, line in lines.items() if line.hidden]
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            cells.put(row, column, _value(sheet.book, cell, row, column))
            style = sheet.book.xf_list[cell.xf_index]
            if cell.value and sheet.book.font_list[style.font_index].struck_out:
                cells.struck.append((row, column))
            if cell.ctype == xlrd.XL_CELL_BLANK:
                fill = style.background
                colour = sheet.book.colour_map.get(fill.pattern_colour_index)
                if fill.fill_pattern and (fill.fill_pattern, colour) != (_SOLID, _WHITE):
                    cells.fills[row, column] = f"{fill.fill_pattern} {colour}"
    if all(sheet.cell_value(*position) in ("", 0) for position in formulas):  # Placeholders.
        for position in formulas:
            cells.put(*position, UNSAVED)


def _value(book: Any, cell: Any, row: int, column: int) -> Hashable:
    match cell.ctype:
        case xlrd.XL_CELL_TEXT:
            return str(cell.value)
        case xlrd.XL_CELL_NUMBER:
            number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return as_displayed(cell.value, getattr(number_format, "format_str", ""), row, column)
        case xlrd.XL_CELL_ERROR:
            return Special(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_DATE if cell.value < LONGEST_SHIFT.days:
            return timedelta(days=cell.value)
        case xlrd.XL_CELL_DATE:
            moment: Hashable = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment
    return None


def _unconfirmed_formulas(data: bytes) -> dict[int, list[tuple[int, int]]]:
    """Where each worksheet has formulas, unless a spreadsheet has calculated them.

    xlrd does not tell formulas from constants. Excel and LibreOffice leave a RecalcId record.
    """
    streams = xlrd.compdoc.CompDoc(data, io.StringIO())
    stream = streams.get_named_stream("Workbook") or streams.get_named_stream("Book") or b""
    formulas: dict[int, list[tuple[int, int]]] = defaultdict(list)
    sheet_at: dict[int, int] = {}
    sheet = at = 0
    while at + 4 <= len(stream):
        sheet = sheet_at.get(at, sheet)
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind == _FILE_PASS:
            raise ValueError(PASSWORD)
        if kind == _RECALC_ID:
            break
        if kind == _BOUND_SHEET and stream[at + 9] == 0:  # A worksheet, and not a chart.
            sheet_at[struct.unpack_from("<I", stream, at + 4)[0]] = len(sheet_at)
        elif kind == _FORMULA:
            formulas[sheet].append(struct.unpack_from("<HH", stream, at + 4))
        at += 4 + length
    return formulas
