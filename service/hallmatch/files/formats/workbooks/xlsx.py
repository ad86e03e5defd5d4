"""xlsx, through openpyxl.

Its streaming mode, which needs little memory, leaves out merged ranges and hidden lines, and gives
either formulas or their results. So ElementTree reads the sheet a second time for those.
"""

import io
import re
import zipfile
from collections.abc import Hashable, Iterator
from datetime import datetime, time, timedelta
from functools import partial
from typing import Any
from xml.etree import ElementTree

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.xml.constants import SHEET_MAIN_NS

from hallmatch.files.formats.workbooks.child import (
    LONGEST_SHIFT,
    NO_WORKBOOK,
    UNSAVED,
    Cells,
    Special,
    Tab,
    as_displayed,
)

_MAIN = f"{{{SHEET_MAIN_NS}}}"
_STRICT = re.compile(rb'="http://purl\.oclc\.org/ooxml/(\w+)')
_WHITE = {("theme", 0), ("indexed", 1), ("indexed", 9), ("indexed", 65)}
_DAY_ZERO = datetime(1899, 12, 31)
"""openpyxl's epoch is a day earlier, to allow for Excel's 29 February 1900."""


def tabs(data: bytes) -> Iterator[Tab]:
    reader = ExcelReader(_unpacked(data), read_only=True, data_only=True, keep_links=False)
    reader.read()
    book = ElementTree.fromstring(reader.archive.read(reader.parser.workbook_part_name))
    is_uncalculated = any(_is_set(element, "fullCalcOnLoad") for element in book)
    styles = [name for name in reader.archive.namelist() if name.endswith("styles.xml")]
    may_be_struck = any(b"strike" in reader.archive.read(name) for name in styles)

    def read(name: str, member: str, cells: Cells) -> None:
        _add_values(cells, reader.wb[name], reader.wb.epoch, may_be_struck)
        elements = ElementTree.iterparse(reader.archive.open(member))
        _add_the_rest(cells, (element for _, element in elements), is_uncalculated)

    for about, link in reader.parser.find_sheets():
        if "chartsheet" not in link.Type:
            yield Tab(about.name, about.state == "visible", partial(read, about.name, link.target))


def _unpacked(data: bytes) -> io.BytesIO:
    """The archive as openpyxl needs it: without backslashes or Strict Open XML's namespaces."""
    archive, file = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    types = "[Content_Types].xml"
    if types not in archive.namelist() or b"spreadsheetml" not in archive.read(types):
        raise ValueError(NO_WORKBOOK)
    with zipfile.ZipFile(file, "w") as copy:
        for name in archive.namelist():
            xml = _STRICT.sub(rb'="http://schemas.openxmlformats.org/\1/2006', archive.read(name))
            copy.writestr(name.replace("\\", "/"), xml)
    return file


def _add_values(cells: Cells, worksheet: Any, epoch: datetime, may_be_struck: bool) -> None:
    worksheet.reset_dimensions()  # Some programs state them wrongly.
    for row, line in enumerate(worksheet.iter_rows()):
        for column, cell in enumerate(line):
            if cell.value is not None or cell.data_type == "e":
                cells.put(row, column, _value(cell, epoch))
                if may_be_struck and cell.font.strike:
                    cells.struck.append((row, column))
            elif cell.fill is not None and (colour := _colour(cell.fill)):
                cells.fills[row, column] = colour


def _value(cell: Any, epoch: datetime) -> Hashable:
    value: Hashable = cell.value
    if cell.data_type == "e":
        return Special(str(value or "#VALUE!"))
    if isinstance(value, str):
        return unescape(value)
    if type(value) is int or type(value) is float:
        return as_displayed(value, cell.number_format, cell.row - 1, cell.column - 1)
    if isinstance(value, time):
        return datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, datetime) and timedelta() <= value - epoch < LONGEST_SHIFT:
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


def _add_the_rest(
    cells: Cells, elements: Iterator[ElementTree.Element], is_uncalculated: bool
) -> None:
    """Add merged ranges and hidden lines, and mark the formulas whose results were not saved.

    A library that writes a workbook saves 0 or a blank for them, and asks for a calculation.
    """
    row = -1
    placeholders = []
    for element in elements:
        if element.tag == f"{_MAIN}row":
            row = int(float(element.get("r", row + 2))) - 1
            if _is_set(element, "hidden"):
                cells.hidden["row"].append(range(row, row + 1))
            for column, cell in _formulas(element):
                saved, kind = cell.findtext(f"{_MAIN}v"), cell.get("t", "n")
                if (saved, kind) in (("0", "n"), ("0.0", "n"), ("", "str")):
                    placeholders.append((row, column))
                elif not saved and cell.find(f"{_MAIN}is") is None:
                    cells.put(row, column, UNSAVED)
            element.clear()
        elif element.tag == f"{_MAIN}col" and _is_set(element, "hidden"):
            first, last = (int(element.attrib[end]) for end in ("min", "max"))
            cells.hidden["column"].append(range(first - 1, last))
        elif element.tag == f"{_MAIN}mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            if left and top and right and bottom:
                cells.merged.append((top - 1, left - 1, bottom - 1, right - 1))
        elif element.tag == f"{_MAIN}sheetCalcPr":
            is_uncalculated |= _is_set(element, "fullCalcOnLoad")
    if is_uncalculated:
        for position in placeholders:
            cells.put(*position, UNSAVED)


def _formulas(row: ElementTree.Element) -> Iterator[tuple[int, ElementTree.Element]]:
    """The cells of a row that have one, with their columns. A cell need not state its position."""
    if row.find(f"*/{_MAIN}f") is None:
        return
    column = -1
    for cell in row:
        name = cell.get("r")
        column = coordinate_to_tuple(name)[1] - 1 if name else column + 1
        if cell.find(f"{_MAIN}f") is not None:
            yield column, cell


def _is_set(element: ElementTree.Element, flag: str) -> bool:
    return element.get(flag) in ("1", "true")
