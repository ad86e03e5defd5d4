"""Weights and matrix cells, read from the JSON text."""

import msgspec
import numpy as np
from numpy.typing import NDArray

from hallmatch.core.errors import InvalidRequestError, Mistake
from hallmatch.core.exact import EXACT_FLOATS
from hallmatch.core.forms.cells import CellRules, Cells, read_cells, read_numbers
from hallmatch.core.forms.labels import Place
from hallmatch.core.graph import Bytes, Ints, Weights
from hallmatch.core.json.token_labels import distinct_values
from hallmatch.core.json.tokens import CLOSE_LIST, COMMA, OPEN_LIST, OPEN_OBJECT, QUOTE, Spans
from hallmatch.core.kernels.compiled import checked_kernel
from hallmatch.core.kernels.grouping import indices

_INTEGER, _OTHER_NUMBER, _NO_EDGE, _TRUE, _NO_NUMBER = 1, 2, 4, 8, 16
_MINUS, _POINT, _ZERO, _NINE, _N, _T, _F = b"-.09ntf"
_MAX_DIGITS = 18
_FLOATS = msgspec.json.Decoder(list[float])
_FLOATS_AT_ONCE = 1 << 15


def read_cell_tokens(
    text: Bytes, spans: Spans, picks: Ints, rules: CellRules, place: Place, field: str
) -> Cells:
    """Parse the cells spans[picks]: plain numbers in bulk, and each other distinct token once."""
    integers, kinds, seen = _classify(text, spans, picks)
    numbers: Weights = integers
    odd_kinds = _NO_NUMBER | (_TRUE if rules.weighted else 0)
    if not seen & (odd_kinds | _OTHER_NUMBER):
        return read_numbers(numbers, kinds != _NO_EDGE, rules)

    is_odd = kinds & odd_kinds > 0
    if seen & _OTHER_NUMBER:
        is_other = kinds == _OTHER_NUMBER
        floats = _read_floats(text, spans, picks[is_other])
        # A float that came out whole may have been rounded to that.
        is_odd[is_other] = is_whole = floats == np.floor(floats)
        if not is_whole.all():
            numbers = integers.astype(np.float64)
            is_odd |= ~is_other & (abs(numbers) >= EXACT_FLOATS)
            numbers[is_other] = floats
    cells = read_numbers(numbers, (kinds != _NO_EDGE) & ~is_odd, rules)
    if not is_odd.any():
        return cells

    odd = indices(is_odd)
    values, which = distinct_values(text, spans, picks[odd], field)
    try:
        read = read_cells(values, rules, str, beside_fractions=cells.values.dtype == np.float64)
    except InvalidRequestError as error:
        # The error's pointers are indices of distinct values. Map them back to the cells.
        details = {int(mistake.pointer): mistake.detail for mistake in error.errors}
        wrong = np.flatnonzero(np.isin(which, list(details)))
        InvalidRequestError.raise_for(Mistake(place(odd[n]), details[which[n]]) for n in wrong)
        raise
    return cells.overwritten(odd, Cells(read.is_edge[which], read.values[which]))


def _read_floats(text: Bytes, spans: Spans, picks: Ints) -> NDArray[np.float64]:
    floats = np.empty(len(picks))
    for begin in range(0, len(picks), _FLOATS_AT_ONCE):
        part = slice(begin, begin + _FLOATS_AT_ONCE)
        listing = _join(text, spans, picks[part])
        try:
            floats[part] = _FLOATS.decode(listing.data)
        except msgspec.ValidationError:  # One is out of range, which Python reads as infinite.
            floats[part] = list(map(float, listing[1:-1].tobytes().split(b",")))
    return floats


@checked_kernel
def _classify(text: Bytes, spans: Spans, picks: Ints) -> tuple[NDArray[np.int64], Bytes, int]:
    """Each token's value (if an integer or true), its kind, and the bitwise OR of all kinds."""
    integers = np.zeros(len(picks), np.int64)
    kinds = np.empty(len(picks), np.uint8)
    seen = 0
    for index, pick in enumerate(picks):
        begin, end = spans[pick, 0], spans[pick, 1]
        first = text[begin]
        if first == QUOTE or first == OPEN_LIST or first == OPEN_OBJECT:
            kind = _NO_NUMBER
        elif first == _N or first == _F:
            kind = _NO_EDGE
        elif first == _T:
            kind, integers[index] = _TRUE, 1
        else:
            position = begin + 1 if first == _MINUS else begin
            stop = min(end, position + _MAX_DIGITS)
            value = 0
            while position < stop and _ZERO <= text[position] <= _NINE:
                value = 10 * value + (text[position] - _ZERO)
                position += 1
            if position < end and text[position] == _POINT and value < EXACT_FLOATS:  # 3.0 is 3.
                position += 1
                while position < end and text[position] == _ZERO:
                    position += 1
            kind = _INTEGER if position == end else _OTHER_NUMBER
            integers[index] = -value if first == _MINUS else value
        kinds[index] = kind
        seen |= kind
    return integers, kinds, seen


@checked_kernel
def _join(text: Bytes, spans: Spans, picks: Ints) -> Bytes:
    """One or more tokens as a JSON list."""
    size = 1
    for pick in picks:
        size += spans[pick, 1] - spans[pick, 0] + 1
    listing = np.full(size, COMMA, np.uint8)
    used = 1
    for pick in picks:
        for position in range(spans[pick, 0], spans[pick, 1]):
            listing[used] = text[position]
            used += 1
        used += 1
    listing[0], listing[-1] = OPEN_LIST, CLOSE_LIST
    return listing
