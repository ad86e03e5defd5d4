"""What calamine does not tell: errors, formulas without a value, and how labels are displayed.

Each reader gives, by position, an error's text or a number's (text,), and any merged ranges.
"""

import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

Position = tuple[int, int]

_CELL = rb"<(?:\w+:)?c\s"
_ERROR = re.compile(
    _CELL + rb"""([^>]*\bt=["']e["'][^>]*)>(?:(?!</(?:\w+:)?c>).)*?(#[^<"]*)</(?:\w+:)?v>""", re.S
)
_UNSAVED = re.compile(
    _CELL + rb"([^>]*)><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)(?:<v ?/>|<v></v>)?</(?:\w+:)?c>"
)
_PLAIN_FORMAT = re.compile(r'((?:"[^"]*"|\\.)*)(0(?:\\?[- ]?0)*)(?:\.(0+))?')
"""Such as 000, 0.00, 000-0000 and "E"000: those that labels have."""


def _named(root: ElementTree.Element, name: str) -> list[ElementTree.Element]:
    return root.findall(f".//{{*}}{name}")


def _attribute(element: ElementTree.Element, name: str, default: str = "") -> str:
    return next((v for key, v in element.items() if key.rpartition("}")[2] == name), default)


def odd_in_xlsx(archive: zipfile.ZipFile, name: str) -> tuple[dict[Position, Any], list[Any]]:
    """calamine gives errors and unsaved formulas as blank, and does not apply number formats."""
    paths = {path.lower().replace("\\", "/"): path for path in archive.namelist()}

    def parsed(path: str) -> ElementTree.Element:
        return ElementTree.fromstring(archive.read(paths[path]))

    entry = next(s for s in _named(parsed("xl/workbook.xml"), "sheet") if s.get("name") == name)
    links = {
        link.get("Id"): link.get("Target", "") for link in parsed("xl/_rels/workbook.xml.rels")
    }
    target = links[_attribute(entry, "id")].lower().lstrip("/").removeprefix("xl/")
    xml = archive.read(paths[f"xl/{target}"])
    odd: dict[Position, Any] = {}
    # A search for one byte is by far the quickest, and sheets of numbers have neither of these.
    cells = xml.find(b"sheetData"), xml.rfind(b"sheetData")
    if xml.find(b"#", *cells) > 0 and (b't="e"' in xml or b"t='e'" in xml):
        for found in _ERROR.finditer(xml):
            odd[_position(found[1])] = found[2].decode()
    if xml.find(b"f", *cells) > 0 and b"f>" in xml:
        for found in _UNSAVED.finditer(xml):
            if b't="str"' not in found[1]:  # That is a formula whose value is "".
                odd[_position(found[1])] = "#UNSAVED!"
    if "xl/styles.xml" in paths:
        odd |= _formatted(xml, parsed("xl/styles.xml"))
    return odd, []


def _formatted(xml: bytes, styles: ElementTree.Element) -> Iterator[tuple[Position, Any]]:
    codes = {"2": "0.00"} | {
        found.get("numFmtId", ""): found.get("formatCode", "") for found in _named(styles, "numFmt")
    }
    used = [
        codes.get(xf.get("numFmtId", ""), "") for xfs in _named(styles, "cellXfs") for xf in xfs
    ]
    for is_decimal in False, True:
        picked = [
            b"%d" % number
            for number, code in enumerate(used)
            if _PLAIN_FORMAT.fullmatch(code) and code != "0" and ("." in code) == is_decimal
        ]
        # A million weights may have two decimals, so those are looked for only where labels are.
        where = rb"[A-D]\d+|[A-Z]+\d" if is_decimal else rb"[A-Z]+\d+"
        pattern = (
            rb'<c (r="(?:%b)")(?: t="n")? s="(%b)"(?: t="n")?>(?:<f[^>]*>[^<]*</f>)?<v>([^<]+)'
        )
        for found in re.finditer(pattern % (where, b"|".join(picked)), xml) if picked else ():
            yield _position(found[1]), (displayed(float(found[3]), used[int(found[2])]),)


def _position(attributes: bytes) -> Position:
    if not (found := re.search(rb"""\br=["']([A-Z]{1,3})(\d+)""", attributes)):
        raise ValueError("a formula has no value")
    column = 0
    for letter in found[1]:
        column = 26 * column + letter - ord("A") + 1
    return int(found[2]) - 1, column - 1


def displayed(number: float, code: str) -> str | None:
    """None unless the format is plain and hides no digit."""
    if not (found := _PLAIN_FORMAT.fullmatch(code)) or not 0 <= number < 1e15:
        return None
    if float(text := f"{number:.{len(found[3] or '')}f}") != number:
        return None
    whole, point, fraction = text.partition(".")
    slots = found[2].replace("\\", "")
    digits = list(whole.zfill(slots.count("0")))
    filled = [digits.pop() if slot == "0" else slot for slot in reversed(slots)]
    prefix = re.sub(r'"|\\(.)', r"\1", found[1])
    return "".join([prefix, *digits, *reversed(filled), point, fraction])


def odd_in_ods(archive: zipfile.ZipFile, name: str) -> tuple[dict[Position, Any], list[Any]]:
    """Likewise, and the merged ranges."""
    xml = archive.read("content.xml")
    odd: dict[Position, Any] = {}
    merges: list[Any] = []
    if not re.search(rb'value-type="error"|<text:p>0\d|columns-spanned|rows-spanned', xml):
        return odd, merges
    tables = _named(ElementTree.fromstring(xml), "table")
    row = 0
    for line in _named(next(t for t in tables if _attribute(t, "name") == name), "table-row"):
        column, height = 0, int(_attribute(line, "number-rows-repeated", "1"))
        for cell in line:
            width = int(_attribute(cell, "number-columns-repeated", "1"))
            text = "".join(t for part in cell.findall("{*}p") for t in part.itertext())
            kinds = [value for key, value in cell.items() if key.endswith("}value-type")]
            if "error" in kinds or ("float" in kinds and re.fullmatch(r"0\d+", text)):
                value = (text or "#VALUE!") if "error" in kinds else (text,)
                for step in range(height * width):
                    odd[row + step // width, column + step % width] = value
            spans = [int(_attribute(cell, f"number-{n}-spanned", "1")) for n in ("rows", "columns")]
            if spans != [1, 1]:
                merges.append(((row, column), (row + spans[0] - 1, column + spans[1] - 1)))
            column += width
        row += height
    return odd, merges
