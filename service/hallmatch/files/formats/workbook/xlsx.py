"""The details of an xlsx sheet. calamine gives errors as blanks, and knows nothing of styles.

Parsing a large sheet a second time would take several times as long as calamine does. So the XML is
searched for the few cells that matter, and only where the workbook can have any.
"""

import re
import zipfile
from functools import cache
from xml.etree.ElementTree import Element, fromstring

from hallmatch.files.formats.workbook.details import (
    LABEL_COLUMNS,
    LABEL_ROWS,
    PLAIN_FORMAT,
    UNSAVED,
    Details,
    Position,
    displayed,
)

_NAME = rb"(?:\w+:)?"
"""The prefix that any element may have."""
_CELL_START = rb"<%bc\b([^>]*+)(?<!/)>\s*+" % _NAME
_FORMULA = rb"<%bf\b[^>]*+(?:(?<=/)>|>[^<]*+</[^>]*+>)\s*+" % _NAME
_VALUE = rb"(?:<%bv\b[^>]*+>\s*+([^<]*+)|(<%bis\b))?" % (_NAME, _NAME)
_FORMULA_CELL = re.compile(_CELL_START + _FORMULA + _VALUE)
_ERROR_CELL = re.compile(rb"""t=["']e["'][^<>]*+(?<!/)>\s*+(?:%b)?%b""" % (_FORMULA, _VALUE))
_EMPTY_CELL = rb"""s=["'](%%b)["'][^<>]*+(?:(?<=/)>|>\s*+(?:<%bv ?/>\s*+)?</)""" % _NAME
_FORMATTED_CELL = (
    rb'<c (r="(?:%b)")(?: t="n")? s="(%b)"(?: t="n")?>(?:<f[^>]*>[^<]*</f>)?<v>([^<]+)'
)
_LABEL_PLACES = rb"[A-%c]\d+|[A-Z]+[1-%d]" % (ord("A") + LABEL_COLUMNS - 1, LABEL_ROWS)
_CELL_TAG = re.compile(rb"""<%bc\b(?:[^>]*?\sr=["']([A-Z]{1,3})(\d+)|\s)""" % _NAME)
_REFERENCE = re.compile(rb"""\sr=["']([A-Z]{0,3})(\d+)""")
_ROW_OR_CELL = re.compile(rb"(<%b(row|c))(?=[\s/>])([^>]*)" % _NAME)
_ASKS_FOR_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_WHITE = {("theme", "0"), ("indexed", "1"), ("indexed", "9"), ("indexed", "65")}


class _UnplacedError(Exception):
    """A cell does not state its position, which is optional."""


class XlsxDetails:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._paths = {path.lower().replace("\\", "/"): path for path in archive.namelist()}
        book = self._read("workbook.xml")
        self._is_uncalculated = bool(_ASKS_FOR_CALCULATION.search(book))
        links = {
            link.get("Id"): link.get("Target", "").lower().lstrip("/").removeprefix("xl/")
            for link in fromstring(self._read("_rels/workbook.xml.rels"))
        }
        self._targets = {
            sheet.get("name"): links.get(link, "")
            for sheet in fromstring(book).iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        styles = fromstring(self._read("styles.xml") if "xl/styles.xml" in self._paths else "<a/>")
        self._formats, self._fills = _number_formats(styles), _fills(styles)

    def of(self, name: str) -> Details:
        xml = self._read(self._targets[name])
        try:
            return self._search(xml)
        except _UnplacedError:
            return self._search(_with_references(xml))

    def _read(self, path: str) -> bytes:
        return self._archive.read(self._paths[f"xl/{path}"])

    def _search(self, xml: bytes) -> Details:
        details = Details()
        cells = xml.find(b"sheetData") + len(b"sheetData"), xml.rfind(b"sheetData")
        # A search for one byte is by far the quickest, and a sheet of numbers has no f and no e.
        if xml.find(b"f", *cells) > 0 and b"f>" in xml:
            is_asked = self._is_uncalculated or bool(_ASKS_FOR_CALCULATION.search(xml, cells[1]))
            _add_formulas(details, xml, is_uncalculated=is_asked)
        if xml.find(b"e", *cells) > 0 and (b'"e"' in xml or b"'e'" in xml):
            for found in _ERROR_CELL.finditer(xml, *cells):
                if at := _cell_around(xml, found):
                    details.errors[at] = (found[1] or b"#VALUE!").decode()
        if self._fills:
            for found in re.compile(_EMPTY_CELL % b"|".join(self._fills)).finditer(xml, *cells):
                if at := _cell_around(xml, found):
                    details.coloured.extend((*at, self._fills[found[1]]))
        for where, has_decimals in (rb"[A-Z]+\d+", False), (_LABEL_PLACES, True):
            styles = [s for s, code in self._formats.items() if ("." in code) == has_decimals]
            for found in (
                re.finditer(_FORMATTED_CELL % (where, b"|".join(styles)), xml) if styles else ()
            ):
                if text := displayed(float(found[3]), self._formats[found[2]]):
                    details.shown[_position(b" " + found[1])] = text
        return details


def _add_formulas(details: Details, xml: bytes, is_uncalculated: bool) -> None:
    placeholders, formulas = [], 0
    for found in _FORMULA_CELL.finditer(xml):
        attributes, value, inline_text = found.groups()
        if value or inline_text or (value is not None and b"str" in attributes):
            formulas += 1
            if is_uncalculated and value in (b"", b"0", b"0.0"):
                placeholders.append(_position(attributes))
        else:
            details.errors[_position(attributes)] = UNSAVED
    details.add_placeholders(placeholders, formulas)


def _number_formats(styles: Element) -> dict[bytes, str]:
    """The plain number formats, by the number of each cell style that has one."""
    codes = {"2": "0.00"} | {
        found.get("numFmtId", ""): found.get("formatCode", "")
        for found in styles.iterfind("{*}numFmts/*")
    }
    used = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {
        b"%d" % number: code
        for number, code in enumerate(used)
        if PLAIN_FORMAT.fullmatch(code) and code != "0"
    }


def _fills(styles: Element) -> dict[bytes, int]:
    """The number of the fill, by the number of each cell style that has a visible one."""
    visible = {str(n): n for n, fill in enumerate(styles.iterfind("{*}fills/*")) if _shows(fill)}
    used = (style.get("fillId", "") for style in styles.iterfind("{*}cellXfs/*"))
    return {b"%d" % number: visible[fill] for number, fill in enumerate(used) if fill in visible}


def _shows(fill: Element) -> bool:
    if (pattern := fill.find("{*}patternFill")) is None:
        return len(fill) > 0  # A gradient.
    kind, colour = pattern.get("patternType", "none"), pattern.find("{*}fgColor")
    if kind != "solid" or colour is None:
        return kind != "none"
    is_white = colour.get("rgb", "")[-6:].upper() == "FFFFFF" or _WHITE & set(colour.items())
    return not is_white or colour.get("tint", "").startswith("-")  # That darkens it to grey.


def _cell_around(xml: bytes, attribute: re.Match[bytes]) -> Position | None:
    """The position of the cell that has an attribute, or None if it belongs to something else."""
    if not (tag := _CELL_TAG.match(xml, xml.rfind(b"<", 0, attribute.start()))):
        return None
    if not tag[1]:
        raise _UnplacedError("a cell has no position")
    return int(tag[2]) - 1, _column(tag[1])


def _position(attributes: bytes) -> Position:
    if not (found := _REFERENCE.search(attributes)):
        raise _UnplacedError("a cell has no position")
    return int(found[2]) - 1, _column(found[1])


@cache
def _column(letters: bytes) -> int:
    return sum(26**power * (letter - 64) for power, letter in enumerate(reversed(letters))) - 1


def _letters(column: int) -> bytes:
    return b"" if column < 0 else _letters(column // 26 - 1) + b"%c" % (65 + column % 26)


def _with_references(xml: bytes) -> bytes:
    """A sheet in which each cell states its position. One that did not follows the last."""
    row = column = -1

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        stated = _REFERENCE.search(tag[3])
        if tag[2] == b"row":
            row, column = int(stated[2]) - 1 if stated else row + 1, -1
            return tag[0]
        column = _column(stated[1]) if stated else column + 1
        return tag[0] if stated else b'%b r="%b%d"%b' % (tag[1], _letters(column), row + 1, tag[3])

    return _ROW_OR_CELL.sub(placed, xml)
