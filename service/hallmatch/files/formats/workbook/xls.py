"""The values and details of an xls sheet, from xlrd: calamine would give an error as a blank."""

import io
import struct
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import xlrd

from hallmatch.files.formats.workbook.details import Details, Position, displayed

# The kinds of record, as [MS-XLS] names them.
_FORMULA, _EOF, _BOUND_SHEET, _RECALC_ID = 0x06, 0x0A, 0x85, 0x1C1
_BLANK_RESULT = b"\x03", b"\xff\xff"
"""How the eight bytes of a formula's result start and end, if it is the empty string."""
_SOLID = 1
_WHITE = 255, 255, 255


class XlsBook:
    def __init__(self, data: bytes) -> None:
        log = io.StringIO()
        self._book = book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=log
        )
        self.sheets: list[Any] = book.sheets()
        self._codes = [
            getattr(book.format_map.get(style.format_key), "format_str", "") or ""
            for style in book.xf_list
        ]
        self._fills = [self._fill(style.background) for style in book.xf_list]
        streams = xlrd.compdoc.CompDoc(data, log)
        self._results = _unconfirmed_results(
            streams.get_named_stream("Workbook") or streams.get_named_stream("Book")
        )

    def read(self, sheet: Any) -> tuple[list[list[Any]], Details]:
        rows: list[list[Any]] = [[""] * sheet.ncols for _ in range(sheet.nrows)]
        details = Details()
        details.merges = [((a, c), (b - 1, d - 1)) for a, b, c, d in sheet.merged_cells]
        for number, row in enumerate(rows):
            for column, cell in enumerate(sheet.row(number)):
                value = cell.value
                if cell.ctype == xlrd.XL_CELL_NUMBER:
                    code = self._codes[cell.xf_index]
                    if code != "General" and (text := displayed(value, code)):
                        details.shown[number, column] = text
                elif cell.ctype == xlrd.XL_CELL_ERROR:
                    details.errors[number, column] = xlrd.error_text_from_code.get(value, "#VALUE!")
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                elif cell.ctype == xlrd.XL_CELL_DATE:
                    moment = xlrd.xldate_as_datetime(value, self._book.datemode)
                    value = moment.time() if value < 1 else moment
                elif cell.ctype == xlrd.XL_CELL_BLANK and self._fills[cell.xf_index]:
                    details.coloured.extend((number, column, self._fills[cell.xf_index]))
                row[column] = value
        results = self._results[sheet.number]
        placeholders = [at for at, result in results.items() if _is_zero_or_blank(result)]
        details.add_placeholders(placeholders, len(results))
        return rows, details

    def _fill(self, background: Any) -> int:
        """A number for a style's fill, or 0 if none shows."""
        pattern, colour = background.fill_pattern, background.pattern_colour_index
        is_white = pattern == _SOLID and self._book.colour_map.get(colour) == _WHITE
        return 0 if is_white or not pattern else int(pattern << 8 | colour)


def _unconfirmed_results(stream: bytes) -> dict[int, dict[Position, bytes]]:
    """The saved result of each formula, by worksheet, unless a spreadsheet has calculated them.

    xlrd does not tell formulas from constants. Excel and LibreOffice leave a RecalcId record.
    """
    results: dict[int, dict[Position, bytes]] = defaultdict(dict)
    starts: list[int] = []
    for kind, at in _records(stream, 0):
        if kind == _RECALC_ID:
            return results
        if kind == _BOUND_SHEET and stream[at + 5] == 0:  # A worksheet, and not a chart.
            starts += struct.unpack_from("<I", stream, at)
    for number, start in enumerate(starts):
        for kind, at in _records(stream, start):
            if kind == _FORMULA:
                row, column, result = struct.unpack_from("<HH2x8s", stream, at)
                results[number][row, column] = result
    return results


def _records(stream: bytes, at: int) -> Iterator[tuple[int, int]]:
    """The kind of each record up to the end of a substream, and where its data start."""
    kind = None
    while kind != _EOF and at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        yield kind, at + 4
        at += 4 + length


def _is_zero_or_blank(result: bytes) -> bool:
    return not any(result) or (result[:1], result[-2:]) == _BLANK_RESULT
