"""Weights and matrix cells, read from the JSON text."""

import msgspec
import numpy as np
from numpy.typing import NDArray

from hallmatch.kernels.compiled import checked_kernel
from hallmatch.model.arrays import Bytes, Ints
from hallmatch.reading.graph.cells import EXACT_FLOATS, Cells, Use
from hallmatch.reading.json.tokens import CLOSE_LIST, COMMA, OPEN_LIST, QUOTE, Spans

_INTEGER, _OTHER_NUMBER, _NULL, _BOOLEAN, _STRING = 1, 2, 4, 8, 16
_MINUS, _POINT, _ZERO, _NINE, _N, _T, _F = b"-.09ntf"
_MAX_DIGITS = 18
_FLOATS = msgspec.json.Decoder(list[float])
_FLOATS_AT_ONCE = 1 << 15


def read_cell_tokens(text: Bytes, spans: Spans, picks: Ints, use: Use) -> Cells | None:
    """The cells spans[picks], or None if they hold a fault or something that needs care."""
    integers, kinds, seen = _classify(text, spans, picks)
    if seen & _STRING or (seen & _BOOLEAN and use is not Use.NONZERO):
        return None
    if use is Use.IGNORE:
        return Cells(np.ones(len(picks), np.bool_), None)

    values: NDArray[np.int64] | NDArray[np.float64] = integers
    if seen & _OTHER_NUMBER:
        others = (kinds == _OTHER_NUMBER).nonzero()[0]
        floats = _read_floats(text, spans, picks[others])
        # A float that came out whole, zero or huge may have been rounded to that.
        if floats is None or not floats.all() or (floats == np.floor(floats)).all():
            return None
        values = integers.astype(np.float64)
        values[others] = floats
        if np.abs(values).max() >= EXACT_FLOATS:
            return None
    return Cells(values != 0, None) if use is Use.NONZERO else Cells(kinds != _NULL, values)


def _read_floats(text: Bytes, spans: Spans, picks: Ints) -> NDArray[np.float64] | None:
    floats = np.empty(len(picks))
    for begin in range(0, len(picks), _FLOATS_AT_ONCE):
        part = slice(begin, begin + _FLOATS_AT_ONCE)
        try:
            floats[part] = _FLOATS.decode(_join(text, spans, picks[part]).data)
        except msgspec.ValidationError:  # Out of range.
            return None
    return floats


@checked_kernel
def _classify(text: Bytes, spans: Spans, picks: Ints) -> tuple[NDArray[np.int64], Bytes, int]:
    """Each token's value if it is an integer or a boolean, its kind, and all kinds seen."""
    integers = np.zeros(len(picks), np.int64)
    kinds = np.empty(len(picks), np.uint8)
    seen = 0
    for index, pick in enumerate(picks):
        begin, end = spans[pick, 0], spans[pick, 1]
        first = text[begin]
        if first == QUOTE:
            kind = _STRING
        elif first == _N:
            kind = _NULL
        elif first == _T or first == _F:
            kind, integers[index] = _BOOLEAN, first == _T
        else:
            position = begin + 1 if first == _MINUS else begin
            stop = min(end, position + _MAX_DIGITS)
            value = 0
            while position < stop and _ZERO <= text[position] <= _NINE:
                value = 10 * value + (text[position] - _ZERO)
                position += 1
            if position < end and text[position] == _POINT:  # 3.0 is the integer 3.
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
