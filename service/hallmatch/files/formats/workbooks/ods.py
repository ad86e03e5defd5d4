"""ods, through odfdo. A row or a cell may stand for a million like it, so they are read as runs."""

import io
import re
import zipfile
from collections.abc import Callable, Hashable, Iterator
from datetime import date, datetime, time
from decimal import Decimal
from functools import cache, partial
from itertools import product

import odfdo
from odfdo import Element

from hallmatch.files.formats.workbooks.child import (
    NO_WORKBOOK,
    PASSWORD,
    UNSAVED,
    Cells,
    Special,
    Tab,
    may_be_label,
)

_ROWS = "descendant::table:table-row[count(ancestor::table:table) = 1]"
_CELLS = "table:table-cell|table:covered-table-cell"
_ERROR = re.compile(r"#[^\s#]\S*|[^\W\d]+: ?\d{3}")
"""The shape of an error in any language: #DIV/0!, #NV, Err:502 or Fehler:502."""
_LABEL = re.compile(r"([^\d]*?)(\d(?:[- ]?\d)*)(?:[.,](\d+))?")


def tabs(data: bytes) -> Iterator[Tab]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if b"spreadsheet" not in archive.read("mimetype"):
        raise ValueError(NO_WORKBOOK)
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise ValueError(PASSWORD)
    document = odfdo.Document(io.BytesIO(data))
    parts = [document.styles] if "styles.xml" in document.parts else []
    styles = {
        style.get_attribute_string("style:name"): style
        for part in [*parts, document.content]
        for style in part.get_elements("//style:style")
    }

    @cache
    def styled(name: str | None, attribute: str) -> str:
        """A property of a style, its own or inherited. Empty if it has none."""
        if name is None or name not in styles:
            return ""
        own = styles[name].xpath(f"*/@{attribute}")
        parent = styles[name].get_attribute_string("style:parent-style-name")
        return str(own[0]).lower() if own else styled(parent, attribute)

    def is_struck(style: str | None) -> bool:
        return styled(style, "style:text-line-through-style") not in ("", "none")

    def read(table: Element, cells: Cells) -> None:
        for position, style in _add_values(cells, table, is_struck):
            colour = styled(style, "fo:background-color")
            if colour not in ("", "transparent", "#ffffff"):
                cells.fills[position] = colour

    for table in document.body.get_elements("table:table"):
        is_hidden = styled(table.attributes.get("table:style-name"), "table:display") == "false"
        yield Tab(table.attributes.get("table:name", ""), not is_hidden, partial(read, table))


def _runs(parent: Element, query: str, lines: str) -> Iterator[tuple[range, Element]]:
    """Each element that the query finds, with the rows or columns that it stands for."""
    start = 0
    for element in parent.get_elements(query):
        count = element.get_attribute_integer(f"table:number-{lines}-repeated") or 1
        yield range(start, start + count), element
        start += count


def _add_values(
    cells: Cells, table: Element, is_struck: Callable[[str | None], bool]
) -> Iterator[tuple[tuple[int, int], str | None]]:
    """Adds the values, and then yields each blank cell among them with the name of its style."""
    blanks = []
    for rows, row in _runs(table, _ROWS, "rows"):
        if _is_hidden(row):
            cells.hidden["row"].append(rows)
        for columns, cell in _runs(row, _CELLS, "columns"):
            value = _value(cell, rows.start, columns.start)
            style = cell.get_attribute_string("table:style-name") or _default_style(row)
            if value is None or value == "":
                blanks.append((rows, columns, style))
                continue
            for number in reversed(rows):  # A far corner is refused at once.
                for column in reversed(columns):
                    cells.put(number, column, value)
            if is_struck(style):
                cells.struck += product(rows, columns)
            height = cell.get_attribute_integer("table:number-rows-spanned") or 1
            width = cell.get_attribute_integer("table:number-columns-spanned") or 1
            if height > 1 or width > 1:
                left = columns.start
                cells.merged += [(top, left, top + height - 1, left + width - 1) for top in rows]

    column_styles: dict[int, str | None] = {}
    for columns, element in _runs(table, "descendant::table:table-column", "columns"):
        if _is_hidden(element):
            cells.hidden["column"].append(columns)
        column_styles |= dict.fromkeys(_before(cells.width, columns), _default_style(element))
    for rows, columns, style in blanks:
        for position in product(_before(cells.height, rows), _before(cells.width, columns)):
            yield position, style or column_styles.get(position[1])


def _before(end: int, lines: range) -> range:
    return range(lines.start, min(lines.stop, end))


def _is_hidden(line: Element) -> bool:
    return line.get_attribute_string("table:visibility") in ("collapse", "filter")


def _default_style(line: Element) -> str | None:
    return line.get_attribute_string("table:default-cell-style-name")


def _value(cell: Element, row: int, column: int) -> Hashable:
    attributes = cell.attributes
    paragraphs = [child.inner_text for child in cell.children if child.tag == "text:p"]
    text = "\n".join(paragraphs)
    kind = attributes.get("office:value-type")
    is_formula = "table:formula" in attributes
    if "error" in (kind, attributes.get("calcext:value-type")):
        return Special(text or "#VALUE!")
    value = cell.value if isinstance(cell, odfdo.Cell) else None
    if not value and (is_formula or value == 0) and _ERROR.fullmatch(text):
        return Special(text)  # Some programs store an error as 0, and only display it.
    if is_formula and not value:
        # A result is always displayed, even as an empty paragraph, and otherwise it has a type.
        is_blank_result = "office:string-value" in attributes
        if (text and not kind) or not (paragraphs or is_blank_result):
            return UNSAVED
    if isinstance(value, date) and not isinstance(value, datetime):
        return datetime.combine(value, time())
    if isinstance(value, Decimal) or type(value) is int:
        number = float(value) if isinstance(value, Decimal) else value
        return _as_displayed(number, text, row, column) if kind == "float" else number
    return text if value is None else value


def _as_displayed(number: float, text: str, row: int, column: int) -> Hashable:
    """A number with its text, if it is displayed as a label would be, and no digit is hidden."""
    label = _LABEL.fullmatch(text)
    if not label:
        return number
    prefix, whole, fraction = label.groups("")
    digits = re.sub(r"\D", "", whole)
    is_dressed = bool(prefix) or whole != (digits.lstrip("0") or "0")
    has_trailing_zero = fraction.endswith("0") and may_be_label(row, column)
    if float(f"{digits}.{fraction}") == number and (is_dressed or has_trailing_zero):
        return Special(text, number)
    return number
