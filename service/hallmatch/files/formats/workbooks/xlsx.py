"""xlsx, through openpyxl.

Its streaming mode, which needs little memory, leaves out merged ranges, and gives either formulas
or their results. So ElementTree reads the sheet a second time for those.
"""

import io
from datetime import datetime, timedelta
from typing import IO, Any
from xml.etree import ElementTree

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.xml.constants import SHEET_MAIN_NS

from hallmatch.files.formats.workbooks.grid import (
    Book,
    Grid,
    Job,
    Tab,
    as_displayed,
    clock_time,
    error_cell,
)
from hallmatch.files.sheet import UNSAVED, Area, Cell

_MAIN = f"{{{SHEET_MAIN_NS}}}"
_WHITE = {("theme", 0), ("indexed", 1), ("indexed", 9), ("indexed", 65)}
_LONGEST_SHIFT = timedelta(days=7)
_DAY_ZERO = datetime(1899, 12, 31)
"""openpyxl's epoch is a day earlier, to allow for Excel's 29 February 1900."""


def read(job: Job) -> Book:
    reader = ExcelReader(io.BytesIO(job.data), read_only=True, data_only=True, keep_links=False)
    reader.read()
    book = ElementTree.fromstring(reader.archive.read(reader.parser.workbook_part_name))
    if not book.tag.startswith(_MAIN):
        raise ValueError("it is in Strict Open XML. Save it as an ordinary Excel workbook")
    is_uncalculated = any(map(_asks_for_calculation, book))
    sheets: list[Tab] = []
    for about, link in reader.parser.find_sheets():
        if "chartsheet" in link.Type or not job.wants(about.name, about.state == "visible"):
            continue
        grid = Grid(about.name, job, sheets)
        _add_values(grid, reader.wb[about.name], reader.wb.epoch)
        _add_formulas_and_merges(grid, reader.archive.open(link.target), is_uncalculated)
        sheets.append(grid.sheet())
    return Book([sheet.title for sheet in reader.wb.worksheets], sheets)


def _add_values(grid: Grid, worksheet: Any, epoch: datetime) -> None:
    worksheet.reset_dimensions()  # Some programs state them wrongly.
    for row, cells in enumerate(worksheet.iter_rows()):
        for column, cell in enumerate(cells):
            if cell.data_type == "e":
                grid.put(row, column, error_cell(cell.value))
            elif cell.value is not None:
                grid.put(row, column, _value(cell, epoch))
            elif cell.fill is not None and (colour := _colour(cell.fill)):
                grid.fills[row, column] = colour


def _value(cell: Any, epoch: datetime) -> Cell:
    value: Cell = cell.value
    if isinstance(value, str):
        return unescape(value)
    if type(value) is int or type(value) is float:
        return as_displayed(value, cell.number_format, cell.row - 1, cell.column - 1)
    if isinstance(value, timedelta):
        return clock_time(value)
    if isinstance(value, datetime) and timedelta() <= value - epoch < _LONGEST_SHIFT:
        # 24:00 is stored as the number 1, which is also a day in 1900.
        return value - max(epoch, _DAY_ZERO)
    return value


def _colour(fill: Any) -> str | None:
    """A text for a fill that shows."""
    if fill.tagname == "gradientFill":
        return "gradient"
    if fill.patternType is None:
        return None
    colour = fill.fgColor
    is_white = (colour.type, colour.value) in _WHITE or str(colour.value).upper()[2:] == "FFFFFF"
    if fill.patternType == "solid" and is_white and colour.tint >= 0:
        return None
    return f"{fill.patternType} {colour.value} {colour.tint}"


def _add_formulas_and_merges(grid: Grid, xml: IO[bytes], is_uncalculated: bool) -> None:
    """Mark the formulas whose results were not saved.

    A library that writes a workbook saves 0 or a blank for them, and asks for a calculation.
    """
    row = -1
    placeholders = []
    for _, element in ElementTree.iterparse(xml):
        if element.tag == f"{_MAIN}row":
            row = int(float(element.get("r", row + 2))) - 1
            for column, cell in _formulas(element):
                if not _has_result(cell):
                    grid.put(row, column, UNSAVED)
                elif grid.get(row, column) in (None, 0) and cell.get("t") != "b":
                    placeholders.append((row, column))
            element.clear()
        elif element.tag == f"{_MAIN}mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            if left and top and right and bottom:
                grid.merged.append(Area(top - 1, left - 1, bottom - 1, right - 1))
        elif element.tag == f"{_MAIN}sheetCalcPr":
            is_uncalculated |= _asks_for_calculation(element)
    if is_uncalculated:
        for position in placeholders:
            grid.put(*position, UNSAVED)


def _formulas(row: ElementTree.Element) -> list[tuple[int, ElementTree.Element]]:
    """The cells of a row that have one, with their columns. A cell need not state its position."""
    if row.find(f"*/{_MAIN}f") is None:
        return []
    found = []
    column = -1
    for cell in row:
        name = cell.get("r")
        column = coordinate_to_tuple(name)[1] - 1 if name else column + 1
        if cell.find(f"{_MAIN}f") is not None:
            found.append((column, cell))
    return found


def _has_result(cell: ElementTree.Element) -> bool:
    saved = cell.findtext(f"{_MAIN}v")
    is_empty_text = saved is not None and cell.get("t") == "str"
    return bool(saved) or is_empty_text or cell.find(f"{_MAIN}is") is not None


def _asks_for_calculation(element: ElementTree.Element) -> bool:
    return element.get("fullCalcOnLoad") in ("1", "true")
