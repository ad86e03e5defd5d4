"""ods, through odfdo. A row or a cell may stand for a million like it, so they are read as runs."""

import io
import re
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache, partial
from itertools import product

import odfdo
from odfdo import Element
from odfdo.style_base import StyleBase

from hallmatch.files.formats.workbooks.grid import (
    Book,
    Grid,
    Job,
    Tab,
    clock_time,
    error_cell,
    may_be_label,
)
from hallmatch.files.sheet import UNSAVED, Area, Cell, Shown

_ROWS = "descendant::table:table-row[count(ancestor::table:table) = 1]"
_CELLS = "table:table-cell|table:covered-table-cell"
_ERROR = re.compile(r"#[^\s#]\S*|[^\W\d]+: ?\d{3}")
"""The shape of an error in any language: #DIV/0!, #NV, Err:502 or Fehler:502."""
_LABEL = re.compile(r"([^\d]*?)(\d(?:[- ]?\d)*)(?:[.,](\d+))?")
_MOST_ANCESTORS = 20


def read(job: Job) -> Book:
    document = odfdo.Document(io.BytesIO(job.data))
    colour_of = cache(partial(_colour, document))
    tables = [t for t in document.body.get_elements("table:table") if isinstance(t, odfdo.Table)]
    sheets: list[Tab] = []
    for table in tables:
        if job.wants(table.name or "", _is_visible(document, table)):
            grid = Grid(table.name or "", job, sheets)
            _add_cells(grid, table, colour_of)
            sheets.append(grid.sheet())
    return Book([table.name or "" for table in tables], sheets)


def _runs(parent: Element, query: str, lines: str) -> Iterator[tuple[range, Element]]:
    """Each element that the query finds, with the rows or columns that it stands for."""
    start = 0
    for element in parent.get_elements(query):
        count = element.get_attribute_integer(f"table:number-{lines}-repeated") or 1
        yield range(start, start + count), element
        start += count


def _add_cells(grid: Grid, table: Element, colour_of: Callable[[str], str | None]) -> None:
    blanks = []
    for rows, row in _runs(table, _ROWS, "rows"):
        for columns, cell in _runs(row, _CELLS, "columns"):
            value = _value(cell, rows.start, columns.start)
            if value is None or value == "":
                style = cell.get_attribute_string("table:style-name") or _default_style(row)
                blanks.append((rows, columns, style))
                continue
            for number in reversed(rows):  # The grid refuses a far corner at once.
                for column in reversed(columns):
                    grid.put(number, column, value)
            height = cell.get_attribute_integer("table:number-rows-spanned") or 1
            width = cell.get_attribute_integer("table:number-columns-spanned") or 1
            if height > 1 or width > 1:
                left = columns.start
                grid.merged += [Area(top, left, top + height - 1, left + width - 1) for top in rows]

    column_styles: dict[int, str] = {}
    for columns, element in _runs(table, "descendant::table:table-column", "columns"):
        column_styles |= dict.fromkeys(_before(grid.width, columns), _default_style(element))
    for rows, columns, style in blanks:
        for position in product(_before(len(grid.rows), rows), _before(grid.width, columns)):
            if colour := colour_of(style or column_styles.get(position[1], "")):
                grid.fills[position] = colour


def _before(end: int, lines: range) -> range:
    return range(lines.start, min(lines.stop, end))


def _default_style(line: Element) -> str:
    return line.get_attribute_string("table:default-cell-style-name") or ""


def _value(cell: Element, row: int, column: int) -> Cell:
    attributes = cell.attributes
    paragraphs = [child.inner_text for child in cell.children if child.tag == "text:p"]
    text = "\n".join(paragraphs)
    kind = attributes.get("office:value-type")
    is_formula = "table:formula" in attributes
    if "error" in (kind, attributes.get("calcext:value-type")):
        return error_cell(text)
    value = cell.value if isinstance(cell, odfdo.Cell) else None
    if not value and (is_formula or value == 0) and _ERROR.fullmatch(text):
        return error_cell(text)  # Some programs store an error as 0, and only display it.
    if is_formula and not value:
        # A result is always displayed, even as an empty paragraph, and otherwise it has a type.
        is_blank_result = "office:string-value" in attributes
        if (text and not kind) or not (paragraphs or is_blank_result):
            return UNSAVED
    if isinstance(value, timedelta):
        return clock_time(value)
    if isinstance(value, date) and not isinstance(value, datetime):
        return datetime.combine(value, time())
    if isinstance(value, Decimal) or type(value) is int:
        number = float(value) if isinstance(value, Decimal) else value
        return _as_displayed(number, text, row, column) if kind == "float" else number
    return text if value is None else value


def _as_displayed(number: float, text: str, row: int, column: int) -> Cell:
    """A number as Shown, if it is displayed as a label would be, and no digit is hidden."""
    label = _LABEL.fullmatch(text)
    if not label:
        return number
    prefix, whole, fraction = label.groups("")
    digits = re.sub(r"\D", "", whole)
    is_dressed = bool(prefix) or whole != (digits.lstrip("0") or "0")
    has_trailing_zero = fraction.endswith("0") and may_be_label(row, column)
    if float(f"{digits}.{fraction}") == number and (is_dressed or has_trailing_zero):
        return Shown.of(number, text)
    return number


def _style(document: odfdo.Document, family: str, name: str | None) -> StyleBase | None:
    """The part styles.xml is optional, though Document.get_style needs it."""
    if not name:
        return None
    style = document.content.get_style(family, name)
    if style is None and "styles.xml" in document.parts:
        inherited = document.styles.get_style(family, name)
        return inherited if isinstance(inherited, StyleBase) else None
    return style


def _is_visible(document: odfdo.Document, table: odfdo.Table) -> bool:
    style = _style(document, "table", table.style)
    properties = style.get_properties() if style is not None else None
    return str((properties or {}).get("table:display")).lower() != "false"


def _colour(document: odfdo.Document, name: str) -> str | None:
    """The background of a cell style, its own or inherited, if it shows."""
    for _ in range(_MOST_ANCESTORS):
        style = _style(document, "table-cell", name)
        if style is None:
            break
        colour = (style.get_properties("table-cell") or {}).get("fo:background-color")
        if isinstance(colour, str):
            return None if colour.lower() in ("transparent", "#ffffff") else colour.lower()
        name = style.get_attribute_string("style:parent-style-name") or ""
    return None
