"""The details of an ods sheet. calamine gives errors as blanks, and knows nothing of styles.

Each sheet is searched, and only the rows that can hold a detail are taken apart. Like calamine,
this expects the usual prefixes of the namespaces.
"""

import html
import re
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from hallmatch.files.formats.workbook.details import (
    LABEL_COLUMNS,
    LABEL_ROWS,
    UNSAVED,
    Details,
    Position,
)

_TABLE = re.compile(rb"<table:table\s[^>]*+>")
_COLUMN = re.compile(rb"<table:table-column(?![-s])[^>]*+>")
_ROW = re.compile(rb"<table:table-row(?![-s])[^>]*+>")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b[^>]*+>")
_EMPTY_CELL = re.compile(rb"<table:table-cell\b([^>]*+)(?:(?<=/)>|>\s*+</)")
_STYLE = re.compile(rb"<style:style\s[^>]*+>")
_ATTRIBUTE = re.compile(rb"""([\w:-]++)\s*=\s*(?:"([^"]*+)"|'([^']*+)')""")
_FILL = re.compile(rb"""<style:table-cell-properties\s[^>]*?background-color=["']([^"']*)""")
_COMMENT = re.compile(rb"<office:annotation\b.*</office:annotation>", re.S)
_PARAGRAPH = re.compile(rb"<text:p\b[^>]*+(?:(?<=/)>|>(.*?)</text:p>)", re.S)

_SIGNS = (b"table:formula", b"-spanned", b"error")
_UNLIKE_ITS_VALUE = re.compile(rb"""office:value=["']([^"']*+)[^>]*+>\s*+(?!<text:p>\1<)""")
"""A number that is displayed otherwise than it is stored."""
_NO_NUMBER = re.compile(rb"""float["'][^>]*+>\s*+(?!<text:p>-?(?!0\d)[\d.,]++<)""")
"""A number that is displayed as 007 or E008, say."""
_ERROR = re.compile(r"#[^\s#]\S*|[^\W\d]+: ?\d{3}")
"""The shape of an error in any language: #DIV/0!, #NV, Err:502 or Fehler:502."""
_LABEL = re.compile(r"([^\d]*?)(\d(?:[- ]?\d)*)(?:[.,](\d+))?")
_NO_FILL = (b"transparent", b"#ffffff")
_MOST_ANCESTORS = 20

Attributes = dict[bytes, bytes]


class _Row(NamedTuple):
    rows: range
    """It may be repeated."""
    fill: int
    is_whole: bool
    """Whether any cell may hold a detail, and not only those where labels are."""
    start: int
    end: int


class OdsDetails:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._xml = xml = archive.read("content.xml")
        self._sheets: dict[str, tuple[int, int]] = {}
        for tag, start, end in _elements(_TABLE, xml, 0, len(xml)):
            name = html.unescape(_attributes(tag).get(b"table:name", b"").decode())
            self._sheets.setdefault(name, (start, end))
        named = archive.read("styles.xml") if "styles.xml" in archive.namelist() else b""
        self._fills = _fills(named + xml[: xml.find(b"<office:body")])

    def of(self, name: str, last: Position) -> Details:
        """`last` is where the values end. Colours are often repeated to the edge of the sheet."""
        xml, details = self._xml, Details()
        column_fills = self._column_fills(name, last[1])
        for rows, row_fill, is_whole, start, end in self._rows(name, any(column_fills)):
            column = 0
            for tag, inside, after in _elements(_CELL, xml, start, end):
                if column >= LABEL_COLUMNS and not is_whole:
                    break
                cell = _attributes(tag)
                repeats = int(cell.get(b"table:number-columns-repeated", 1))
                columns = range(column, column := column + repeats)
                text = _text(xml[inside:after])
                _add_cell(details, cell, text, rows, columns)
                if self._fills and not text:
                    own = self._fills.get(style := cell.get(b"table:style-name", b""), 0)
                    for at in product(_up_to(rows, last[0]), _up_to(columns, last[1])):
                        if fill := own if style else row_fill or column_fills[at[1]]:
                            details.coloured.extend((*at, fill))
        return details

    def _rows(self, name: str, has_column_fills: bool) -> Iterator[_Row]:
        """The rows that may hold a detail."""
        xml, span, row = self._xml, self._sheets[name], 0
        signs = [sign for sign in _SIGNS if xml.find(sign, *span) >= 0]
        has_formats = bool(_UNLIKE_ITS_VALUE.search(xml, *span))
        for tag, start, end in _elements(_ROW, xml, *span):
            stated = _attributes(tag) if b"-repeated" in tag or b"-cell-style" in tag else {}
            rows = range(row, row := row + int(stated.get(b"table:number-rows-repeated", 1)))
            fill = self._fills.get(stated.get(b"table:default-cell-style-name", b""), 0)
            is_formatted = has_formats and _UNLIKE_ITS_VALUE.search(xml, start, end)
            is_whole = bool(
                (signs and any(xml.find(sign, start, end) >= 0 for sign in signs))
                or (
                    is_formatted and (rows.start < LABEL_ROWS or _NO_NUMBER.search(xml, start, end))
                )
                or (self._fills and self._may_be_coloured(start, end, has_column_fills or fill > 0))
            )
            if is_whole or is_formatted:
                yield _Row(rows, fill, is_whole, start, end)

    def _may_be_coloured(self, start: int, end: int, inherits_fill: bool) -> bool:
        """Whether a row has a cell without content, and a fill that it might have."""
        return any(
            inherits_fill or _attributes(found[1]).get(b"table:style-name") in self._fills
            for found in _EMPTY_CELL.finditer(self._xml, start, end)
        )

    def _column_fills(self, name: str, last: int) -> list[int]:
        """The fill of each column up to the last, which its cells have unless they name a style."""
        start, end = self._sheets[name]
        first_row = _ROW.search(self._xml, start, end)
        fills: list[int] = []
        for tag, _, _ in _elements(
            _COLUMN, self._xml, start, first_row.start() if first_row else end
        ):
            column = _attributes(tag)
            fill = self._fills.get(column.get(b"table:default-cell-style-name", b""), 0)
            repeats = int(column.get(b"table:number-columns-repeated", 1))
            fills += [fill] * min(repeats, last + 1 - len(fills))
        return fills + [0] * (last + 1 - len(fills))


def _add_cell(
    details: Details, cell: Attributes, text: str | None, rows: range, columns: range
) -> None:
    if error := _error(cell, text):
        details.errors |= dict.fromkeys(product(rows, columns), error)
    elif text and cell.get(b"office:value-type") == b"float" and (label := _LABEL.fullmatch(text)):
        prefix, whole, fraction = label.groups("")
        digits = re.sub(r"\D", "", whole)
        is_exact = float(f"{digits}.{fraction}") == float(cell.get(b"office:value", b"nan"))
        is_dressed = prefix or whole != (digits.lstrip("0") or "0")
        may_be_label = rows.start < LABEL_ROWS or columns.start < LABEL_COLUMNS
        if is_exact and (is_dressed or (fraction.endswith("0") and may_be_label)):
            details.shown |= dict.fromkeys(product(rows, columns), text)
    height = int(cell.get(b"table:number-rows-spanned", 1))
    width = int(cell.get(b"table:number-columns-spanned", 1))
    if height > 1 or width > 1:
        details.merges += [
            ((row, columns.start), (row + height - 1, columns.start + width - 1)) for row in rows
        ]


def _error(cell: Attributes, text: str | None) -> str | None:
    """The error that a cell holds, if it holds one."""
    kind = cell.get(b"office:value-type")
    if b"error" in (kind, cell.get(b"calcext:value-type")):
        return text or "#VALUE!"
    stored = (
        cell.get(b"office:value")
        or cell.get(b"office:string-value")
        or cell.get(b"office:boolean-value")
        or cell.get(b"office:date-value")
        or cell.get(b"office:time-value")
    )
    if stored not in (None, b"0", b"0.0"):
        return None
    is_formula = b"table:formula" in cell
    if text and (is_formula or stored) and _ERROR.fullmatch(text):
        return text  # Older programs store an error as 0, and only display it.
    # A result is always displayed, even as an empty paragraph, and otherwise it has a type.
    is_blank_result = kind == b"string" and b"office:string-value" in cell
    is_unsaved = not is_blank_result if text is None else bool(text) and not kind
    return UNSAVED if is_formula and is_unsaved else None


def _elements(
    tag: re.Pattern[bytes], xml: bytes, start: int, end: int
) -> Iterator[tuple[bytes, int, int]]:
    """Each opening tag of one kind, and the span from it to the next."""
    found = tag.search(xml, start, end)
    while found:
        following = tag.search(xml, found.end(), end)
        yield found[0], found.end(), following.start() if following else end
        found = following


def _attributes(tag: bytes) -> Attributes:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(tag)}


def _text(content: bytes) -> str | None:
    """What a cell displays, or None if it has no paragraph."""
    if not (paragraphs := _PARAGRAPH.findall(_COMMENT.sub(b"", content))):
        return None
    return html.unescape(re.sub(rb"<[^>]*>", b"", b"".join(paragraphs)).decode()).strip()


def _up_to(lines: range, last: int) -> range:
    return range(lines.start, min(lines.stop, last + 1))


def _fills(styles: bytes) -> dict[bytes, int]:
    """A number above 0 for the colour of each cell style that has a visible one."""
    colours, parents = {}, {}
    for tag, start, end in _elements(_STYLE, styles, 0, len(styles)):
        style = _attributes(tag)
        if style.get(b"style:family") == b"table-cell":
            name = style.get(b"style:name", b"")
            parents[name] = style.get(b"style:parent-style-name", b"")
            if found := _FILL.search(styles, start, end):
                colours[name] = found[1].lower()
    for _ in range(_MOST_ANCESTORS):
        colours = {
            n: colours[parent] for n, parent in parents.items() if parent in colours
        } | colours
    numbers = {colour: number for number, colour in enumerate(colours.values(), 1)}
    return {name: numbers[colour] for name, colour in colours.items() if colour not in _NO_FILL}
