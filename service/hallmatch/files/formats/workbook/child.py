"""Opens a workbook in a process of its own. To start quickly, it does without NumPy.

A few kilobytes can ask a workbook library for gigabytes: a far cell, a repeated row, one long
string used everywhere. A native library that is refused memory ends its process, so the cap is
set on this one. It reads a pickled job, and writes a pickled list of sheets or a refusal.
"""

import io
import os
import pickle
import re
import struct
import sys
import zipfile
from array import array
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, compress, islice, repeat
from operator import is_
from threading import Thread
from typing import Any

from hallmatch.files.formats.workbook.details import Details, Position

ANSWER_SHEET = "Answer"
"""The sheet of a workbook that we wrote. The spaces around its labels belong to them."""
_SPARE_CELLS = 4_000_000
"""Blank cells that a sheet may span beyond one for each byte that it is written in."""
_WIDE = 64
"""Narrower rows are packed this many at a time."""
_NOT = bytes([1, 0]).ljust(256)


class StretchedError(Exception):
    pass


class _Codes(dict[Any, int]):
    """Numbers each value on first sight. Texts that differ only in surrounding space are one."""

    def __init__(self) -> None:
        self[""], self.trims = 0, True
        self.values_in_order: list[Any] = [""]

    def __missing__(self, value: Any) -> int:
        trimmed = value.strip() if self.trims and isinstance(value, str) else value
        if trimmed not in self:
            self[trimmed] = len(self.values_in_order)
            self.values_in_order.append(trimmed)
        self[value] = self[trimmed]
        return self[value]


class _Search(Thread):
    """A future, without the import of concurrent.futures, which takes several milliseconds."""

    def __init__(self, search: Callable[[str], Details], name: str) -> None:
        super().__init__(daemon=True)
        self._search, self._sheet = search, name
        self._outcome: Details | BaseException
        self.start()

    def run(self) -> None:
        try:
            self._outcome = self._search(self._sheet)
        except BaseException as error:
            self._outcome = error

    def result(self) -> Details:
        self.join()
        if isinstance(self._outcome, BaseException):
            raise self._outcome
        return self._outcome


def main() -> None:
    kind, data, wanted, size, most_cells, memory, seconds = pickle.load(sys.stdin.buffer)
    with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))  # SIGXCPU comes first.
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
    sys.stdout.buffer.flush()
    os._exit(0)  # The parent is waiting, and nothing needs to be tidied.


def _is_wanted(name: str, is_visible: bool, wanted: str | None) -> bool:
    return is_visible if wanted is None else name.strip().casefold() == wanted.strip().casefold()


def _sheet(
    name: str, rows: Iterator[list[Any]], width: int, corner: Position, details: Details
) -> Any:
    """A sheet as it is sent: numbers in bulk, and a code for each other cell."""
    is_number, numbers, codes, others = bytearray(), bytearray(), array("i"), _Codes()
    batches = iter(lambda: list(chain.from_iterable(islice(rows, _WIDE))), [])
    for values in rows if width >= _WIDE else batches:
        if name == ANSWER_SHEET and not is_number and values[:2] == ["left", "right"]:
            others.trims = False
        kinds = list(map(type, values))
        count = kinds.count(float)
        if float in kinds[: (labels := len(values) - count)]:
            flags = bytes(map(is_, kinds, repeat(float)))
            floats, rest = (
                list(compress(values, flags)),
                list(compress(values, flags.translate(_NOT))),
            )
        else:  # The usual row of a wide table, which takes half the time.
            flags, floats, rest = bytes(labels) + b"\1" * count, values[labels:], values[:labels]
        is_number += flags
        numbers += struct.pack(f"{count}d", *floats)
        codes.extend(map(others.__getitem__, rest))
    return {
        **{"name": name, "corner": corner, "details": details},
        **{"is_number": is_number, "numbers": numbers, "codes": codes},
        "shape": (len(is_number) // max(width, 1), width),
        "others": others.values_in_order,
    }


def _rows_of(sheet: Any) -> Iterator[list[Any]]:
    """One at a time is quicker, but then the blank rows above the first are made too."""
    if not sheet.height or sheet.start[0] > sheet.height:
        yield from sheet.to_python()
    else:
        yield from islice(sheet.iter_rows(), sheet.start[0], None)


def _read_zipped(kind: str, data: bytes, wanted: str | None, room: int) -> Any:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = zipfile.ZipFile(io.BytesIO(data))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if kind == "ods":  # Only one is imported, which saves milliseconds.
        from hallmatch.files.formats.workbook.ods import OdsDetails

        ods = OdsDetails(archive)
    else:
        from hallmatch.files.formats.workbook.xlsx import XlsxDetails

        xlsx = XlsxDetails(archive)
    sheets = []
    for about in book.sheets_metadata:
        is_visible = about.visible == SheetVisibleEnum.Visible
        if about.typ != SheetTypeEnum.WorkSheet or not _is_wanted(about.name, is_visible, wanted):
            continue
        if kind != "ods":  # Both unpack the sheet, and can do so at once.
            searching = _Search(xlsx.of, about.name)
        sheet = book.get_sheet_by_name(about.name)
        if (room := room - sheet.height * sheet.width) < 0:
            raise StretchedError
        if kind == "ods":
            details = ods.of(about.name, sheet.end or (-1, -1))
        else:
            details = searching.result()
            details.merges = sheet.merged_cell_ranges or []
        corner = sheet.start or (0, 0)
        sheets.append(_sheet(about.name, _rows_of(sheet), sheet.width, corner, details))
    return "sheets", (book.sheet_names, sheets)


def _read_xls(_kind: str, data: bytes, wanted: str | None, room: int) -> Any:
    from hallmatch.files.formats.workbook.xls import XlsBook

    book, sheets = XlsBook(data), []
    for sheet in book.sheets:
        if not _is_wanted(sheet.name, not sheet.visibility, wanted):
            continue
        if (room := room - sheet.nrows * sheet.ncols) < 0:
            raise StretchedError
        rows, details = book.read(sheet)
        sheets.append(_sheet(sheet.name, iter(rows), sheet.ncols, (0, 0), details))
    return "sheets", ([sheet.name for sheet in book.sheets], sheets)


if __name__ == "__main__":
    main()
