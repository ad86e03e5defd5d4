"""A compiled CSV tokenizer and number parser, which makes no Python object per cell."""

from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

from hallmatch.core.exact import EXACT_FLOATS
from hallmatch.core.graph import Bytes, Ints
from hallmatch.core.json.document import Text
from hallmatch.core.json.token_labels import distinct_tokens
from hallmatch.core.json.tokens import Spans
from hallmatch.core.kernels.compiled import checked_inline, checked_kernel
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import SPARE_CELLS, Limits
from hallmatch.files.errors import MalformedFileError
from hallmatch.files.sheet import (
    COMMA,
    COMMA_OR_GROUP,
    FLOAT,
    INTEGER,
    OTHER,
    POINT,
    POINT_OR_GROUP,
    Contents,
    Plain,
    Sheet,
    cell_name,
)

_QUOTE, _SPACE, _TAB, _CR, _LF, _MINUS, _PLUS, _POINT, _COMMA = b'" \t\r\n-+.,'
_ZERO, _NINE, _SMALL_E, _CAPITAL_E, _OPEN, _CLOSE = b"09eE[]"
_MAX_DIGITS, _MAX_LENGTH = 18, 40
_FLOATS = msgspec.json.Decoder(list[float])
_AT_ONCE = 1 << 16
_WHOLE, _UNCLOSED, _TOO_MANY = range(3)
_FIRST_FEW = 8


class _Cells(Contents):
    """A CSV's cells. Each is stored as a NUL separator and then its unquoted, trimmed bytes."""

    def __init__(self, text: Bytes, spans: Spans, usual_mark: str | None) -> None:
        self._text, self._spans, self.usual_mark = text, spans, usual_mark

    def distinct(self, cells: Ints) -> tuple[list[Any], Ints]:
        listing, numbers = distinct_tokens(self._text, self._spans, np.ascontiguousarray(cells))
        return listing[1:].decode().split(",\0") if len(cells) else [], numbers

    def plain(self, cells: Ints) -> Plain:
        kinds, integers = np.empty(len(cells), np.uint8), np.empty(len(cells), np.int64)
        floats = None
        for begin in range(0, len(cells), _AT_ONCE):
            part = slice(begin, begin + _AT_ONCE)
            picks = np.ascontiguousarray(cells[part])
            kinds[part], integers[part], listing = _read_numbers(self._text, self._spans, picks)
            if len(listing) > 1:
                floats = np.zeros(len(cells)) if floats is None else floats
                is_float = (kinds[part] != INTEGER) & (kinds[part] != OTHER)
                floats[part][is_float] = _FLOATS.decode(listing.data)
        if floats is not None:
            huge = indices(abs(floats) >= EXACT_FLOATS)  # May be meant as exact integers.
            kinds[huge], floats[huge] = OTHER, 0
        return Plain(kinds, integers, floats)


def scan(part: str, text: Text, delimiter: str, limits: Limits) -> Sheet:
    """Split UTF-8 text without NULs into a Sheet. As delimiters, repeated spaces count as one."""
    source = np.frombuffer(memoryview(text).toreadonly(), np.uint8)
    most = min(limits.max_cells, len(text) // 2 + 1)
    spare = min(limits.max_edges + SPARE_CELLS, most)
    cleaned, spans, rows, columns, outcome = _scan(source, ord(delimiter), most, spare)
    if outcome == _UNCLOSED:
        cell = cell_name(int(rows[-1]), int(columns[-1]))
        detail = f"The CSV is broken: the quote that opens {cell} is not closed where a cell ends."
        raise MalformedFileError.at(f"/{part}/{cell}", detail)
    if outcome == _TOO_MANY:
        raise limits.too_many_cells(f"/{part}")
    cleaned.flags.writeable = False
    # Where the decimal mark is a comma, the delimiter is not.
    return Sheet(part, rows, columns, _Cells(cleaned, spans, "point" if delimiter == "," else None))


@checked_kernel
def _scan(
    text: Bytes, delimiter: int, most: int, spare: int
) -> tuple[Bytes, Spans, Ints, Ints, int]:
    """Tokenize. Stops at an unclosed quote, whose cell is then the last, or at the cell limit.

    Only `spare` cells may follow the first _FIRST_FEW of their rows: these are a matrix's edges.
    """
    size = len(text)
    cleaned, spans = np.empty(size + 2, np.uint8), np.empty((most + 1, 2), np.int32)
    rows, columns = np.empty(most + 1, np.int32), np.empty(most + 1, np.int32)
    position = used = count = row = column = row_start = 0
    while position < size and count <= most and spare >= 0:
        position = _after_spaces(text, position, delimiter)
        begin = used
        cleaned[used] = 0
        used += 1
        closing = _closing_quote(text, position, delimiter)
        if closing == size:
            rows[count], columns[count] = row, column
            return cleaned, spans, rows[: count + 1], columns[: count + 1], _UNCLOSED
        if closing > position:
            position += 1
            while position < closing:
                byte = int(text[position])
                if byte > _SPACE or used > begin + 1:
                    cleaned[used] = byte
                    used += 1
                position += 2 if byte == _QUOTE else 1
            position += 1
            if delimiter != _SPACE:
                position = _after_spaces(text, position, delimiter)
        else:
            while position < size:
                byte = int(text[np.uint32(position)])
                if _ends_cell(byte, delimiter):
                    break
                cleaned[np.uint32(used)] = byte
                used += 1
                position += 1
        while used > begin + 1 and cleaned[used - 1] <= _SPACE:
            used -= 1
        if used == begin + 1:
            used = begin
        else:
            spans[count, 0], spans[count, 1] = begin, used
            rows[count], columns[count] = row, column
            count += 1
            spare -= count - row_start > _FIRST_FEW
        column += 1
        if position < size and text[position] != delimiter:
            row, column, row_start = row + 1, 0, count
            if text[position] == _CR and position + 1 < size and text[position + 1] == _LF:
                position += 1
        position += 1
    outcome = _TOO_MANY if count > most or spare < 0 else _WHOLE
    return cleaned[:used], spans[:count], rows[:count], columns[:count], outcome


@checked_inline
def _ends_cell(byte: int, delimiter: int) -> bool:
    return (byte == delimiter) | (byte == _LF) | (byte == _CR)


@checked_inline
def _after_spaces(text: Bytes, position: int, delimiter: int) -> int:
    while position < len(text) and (
        text[position] == _SPACE or (text[position] == _TAB and delimiter != _TAB)
    ):
        position += 1
    return position


@checked_inline
def _closing_quote(text: Bytes, opening: int, delimiter: int) -> int:
    """The closing quote's index; len(text) if missing; `opening` if unquoted, like "Big" Joe."""
    if opening == len(text) or text[opening] != _QUOTE:
        return opening
    position, is_one_cell = opening + 1, True
    while position < len(text):
        if text[position] != _QUOTE:
            is_one_cell = is_one_cell and not _ends_cell(int(text[position]), delimiter)
            position += 1
        elif position + 1 < len(text) and text[position + 1] == _QUOTE:
            position += 2
        else:
            after = position + 1
            if delimiter != _SPACE:
                after = _after_spaces(text, after, delimiter)
            if after == len(text) or _ends_cell(int(text[after]), delimiter):
                return position
            return opening if is_one_cell else len(text)
    return len(text)


@checked_kernel
def _read_numbers(text: Bytes, spans: Spans, picks: Ints) -> tuple[Bytes, NDArray[np.int64], Bytes]:
    """Each cell's kind, its value if it is an INTEGER, and the other numbers as a JSON list."""
    kinds, integers = np.empty(len(picks), np.uint8), np.zeros(len(picks), np.int64)
    listing = np.empty(len(picks) * (_MAX_LENGTH + 1) + 1, np.uint8)
    listing[0] = _OPEN
    used = 1
    for index in range(len(picks)):
        begin, end = int(spans[picks[index], 0]) + 1, int(spans[picks[index], 1])
        first = begin + 1 if text[begin] == _MINUS else begin
        mark = _after_digits(text, first, end)
        if first < mark == end and end - first <= _MAX_DIGITS:
            value = 0
            for position in range(first, end):
                value = 10 * value + int(text[position]) - _ZERO
            kinds[index], integers[index] = INTEGER, value if first == begin else -value
            continue
        kind = _kind_of_float(text, first, mark, end) if end - begin <= _MAX_LENGTH else OTHER
        kinds[index] = kind
        if kind != OTHER:
            for position in range(begin, end):
                listing[used] = _POINT if text[position] == _COMMA else text[position]
                used += 1
            listing[used] = _COMMA
            used += 1
    listing[used - 1] = _CLOSE
    return kinds, integers, listing[:used]


@checked_inline
def _after_digits(text: Bytes, position: int, end: int) -> int:
    while position < end and _ZERO <= text[np.uint32(position)] <= _NINE:
        position += 1
    return position


@checked_inline
def _kind_of_float(text: Bytes, first: int, mark: int, end: int) -> int:
    """Classify a number. OTHER unless it is JSON (or has a decimal comma) and cannot overflow."""
    if not first < mark < end or (text[first] == _ZERO and mark > first + 1):
        return OTHER
    kind, position = FLOAT, mark
    if text[mark] == _POINT or text[mark] == _COMMA:
        position = _after_digits(text, mark + 1, end)
        if position == mark + 1:
            return OTHER
        if position == end == mark + 4 and mark - first <= 3 and text[first] != _ZERO:
            return POINT_OR_GROUP if text[mark] == _POINT else COMMA_OR_GROUP
        kind = POINT if text[mark] == _POINT else COMMA
    if position == end:
        return kind
    if position + 1 == end or (text[position] != _SMALL_E and text[position] != _CAPITAL_E):
        return OTHER
    position += 2 if text[position + 1] == _MINUS or text[position + 1] == _PLUS else 1
    return kind if 0 < end - position <= 2 and _after_digits(text, position, end) == end else OTHER
