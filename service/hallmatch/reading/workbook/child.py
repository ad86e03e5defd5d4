"""Opens a workbook in a process of its own. Run as a script, so it imports nothing of Hallmatch.

A few kilobytes can ask a workbook library for gigabytes: a far cell, a repeated row, one long
string used everywhere. A native library that is refused memory ends its process, so the cap is
set on this one. It reads a pickled job, and writes a pickled list of sheets or a refusal.
"""

import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

Position = tuple[int, int]

_SPARE_CELLS = 4_000_000
"""Blank cells that a sheet may span beyond one for each byte that it is written in."""
_CELL = rb"<(?:\w+:)?c\s"
_ERROR = re.compile(
    _CELL + rb"""([^>]*\bt=["']e["'][^>]*)>(?:(?!</(?:\w+:)?c>).)*?(#[^<"]*)</(?:\w+:)?v>""", re.S
)
_UNSAVED = re.compile(
    _CELL + rb"([^>]*)><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)(?:<v ?/>|<v></v>)?</(?:\w+:)?c>"
)
_PLAIN_FORMAT = re.compile(r'((?:"[^"]*"|\\.)*)(0(?:\\?[- ]?0)*)(?:\.(0+))?')
"""Such as 000, 0.00, 000-0000 and "E"000: those that labels have."""


class StretchedError(Exception):
    pass


def main() -> None:
    kind, data, wanted, size, most_cells, memory, seconds = pickle.load(sys.stdin.buffer)
    with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    try:
        read = _read_xls if kind == "xls" else _read_zipped
        reply = pickle.dumps(read(kind, data, wanted, min(most_cells, size + _SPARE_CELLS)))
    except BaseException as error:  # A panic in Rust is no Exception.
        is_large = isinstance(error, MemoryError | StretchedError) or re.search(
            "limit exceeded|exceeds limit|capacity overflow|PyObject pointer is null", str(error)
        )
        reply = pickle.dumps(("large" if is_large else "broken", str(error)[:200]))
    sys.stdout.buffer.write(reply)


def _is_wanted(name: str, is_visible: bool, wanted: str | None) -> bool:
    return is_visible if wanted is None else name.strip().casefold() == wanted.strip().casefold()


def _sheet(name: str, rows: list[list[Any]], corner: Position, merges: Any, odd: Any) -> Any:
    """`odd` has, by position, the text of errors and the (text,) that numbers are displayed as."""
    for row in rows:
        if str in set(map(type, row)):
            row[:] = [value.strip() if type(value) is str else value for value in row]
    return {"name": name, "rows": rows, "corner": corner, "merges": merges, "odd": odd}


def _read_zipped(kind: str, data: bytes, wanted: str | None, room: int) -> Any:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive, book = (
        zipfile.ZipFile(io.BytesIO(data)),
        CalamineWorkbook.from_filelike(io.BytesIO(data)),
    )
    sheets = []
    for about in book.sheets_metadata:
        is_visible = about.visible == SheetVisibleEnum.Visible
        if about.typ != SheetTypeEnum.WorkSheet or not _is_wanted(about.name, is_visible, wanted):
            continue
        sheet = book.get_sheet_by_name(about.name)
        if (room := room - sheet.height * sheet.width) < 0:
            raise StretchedError
        rows, corner, merges = sheet.to_python(), sheet.start or (0, 0), sheet.merged_cell_ranges
        del sheet
        if kind == "ods":
            odd, merges = _odd_in_ods(archive, about.name)
        else:
            odd = dict(_odd_in_xlsx(archive, about.name))
        sheets.append(_sheet(about.name, rows, corner, merges or [], odd))
    return "sheets", (book.sheet_names, sheets)


def _read_xls(_kind: str, data: bytes, wanted: str | None, room: int) -> Any:
    """With xlrd, since calamine gives a cell with an error as blank."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = [getattr(book.format_map.get(xf.format_key), "format_str", "") for xf in book.xf_list]
    sheets = []
    for sheet in book.sheets():
        if not _is_wanted(sheet.name, not sheet.visibility, wanted):
            continue
        if (room := room - sheet.nrows * sheet.ncols) < 0:
            raise StretchedError
        rows: list[list[Any]] = [[""] * sheet.ncols for _ in range(sheet.nrows)]
        odd = {}
        for number, row in enumerate(rows):
            for column, cell in enumerate(sheet.row(number)):
                value = cell.value
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    value = xlrd.error_text_from_code.get(value, "#VALUE!")
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                elif cell.ctype == xlrd.XL_CELL_DATE:
                    moment = xlrd.xldate_as_datetime(value, book.datemode)
                    value = moment.time() if value < 1 else moment
                elif (
                    cell.ctype == xlrd.XL_CELL_NUMBER
                    and (code := codes[cell.xf_index]) != "General"
                ):
                    odd[number, column] = (_displayed(value, code or ""),)
                row[column] = value
        merges = [((a, c), (b - 1, d - 1)) for a, b, c, d in sheet.merged_cells]
        sheets.append(_sheet(sheet.name, rows, (0, 0), merges, odd))
    return "sheets", (book.sheet_names(), sheets)


def _named(root: ElementTree.Element, name: str) -> list[ElementTree.Element]:
    return root.findall(f".//{{*}}{name}")


def _attribute(element: ElementTree.Element, name: str, default: str = "") -> str:
    return next((v for key, v in element.items() if key.rpartition("}")[2] == name), default)


def _odd_in_xlsx(archive: zipfile.ZipFile, name: str) -> Iterator[tuple[Position, Any]]:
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
    if b't="e"' in xml or b"t='e'" in xml:
        for found in _ERROR.finditer(xml):
            yield _position(found[1]), found[2].decode()
    if b"</f>" in xml or b":f>" in xml:
        for found in _UNSAVED.finditer(xml):
            if b't="str"' not in found[1]:  # That is a formula whose value is "".
                yield _position(found[1]), "#UNSAVED!"
    if "xl/styles.xml" in paths:
        yield from _formatted(xml, parsed("xl/styles.xml"))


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
            yield _position(found[1]), (_displayed(float(found[3]), used[int(found[2])]),)


def _position(attributes: bytes) -> Position:
    if not (found := re.search(rb"""\br=["']([A-Z]{1,3})(\d+)""", attributes)):
        raise ValueError("a formula has no value")
    column = 0
    for letter in found[1]:
        column = 26 * column + letter - ord("A") + 1
    return int(found[2]) - 1, column - 1


def _displayed(number: float, code: str) -> str | None:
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


def _odd_in_ods(archive: zipfile.ZipFile, name: str) -> tuple[dict[Position, Any], list[Any]]:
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


if __name__ == "__main__":
    main()
