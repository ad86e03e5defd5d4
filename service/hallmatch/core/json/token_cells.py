"""Weights and matrix cells, read from the JSON text."""

import msgspec
import numpy as np
from numpy.typing import NDArray

from hallmatch.core.errors import InvalidRequestError, Mistake
from hallmatch.core.exact import EXACT_FLOATS
from hallmatch.core.forms.cells import CellRules, Cells, complaint, read_cells, read_numbers
from hallmatch.core.forms.labels import Place
from hallmatch.core.graph import Bytes, Ints, Weights
from hallmatch.core.json.token_labels import distinct_values
from hallmatch.core.json.tokens import CLOSE_LIST, COMMA, OPEN_LIST, Spans
from hallmatch.core.kernels.compiled import inline, kernel
from hallmatch.core.kernels.grouping import indices

# The kinds of token, as bits. An INTEGER or a FRACTION has been read, and a HARD_NUMBER not yet.
_INTEGER, _LARGE_INTEGER, _FRACTION, _HARD_NUMBER = 1, 2, 4, 8
_NO_EDGE, _TRUE, _NO_NUMBER = 16, 32, 64

_MINUS, _POINT, _ZERO, _NINE, _N, _T, _F = b"-.09ntf"
_ROOM_FOR_A_DIGIT = 10**17
_POWERS_OF_TEN = np.array([float(10**places) for places in range(23)])
"""All that a float holds exactly."""
_FLOATS = msgspec.json.Decoder(list[float])
_FLOATS_AT_ONCE = 1 << 15


def read_cell_tokens(
    text: Bytes, spans: Spans, picks: Ints, rules: CellRules, place: Place, field: str
) -> Cells:
    """The cells spans[picks]. Plain numbers are read in bulk, and each other token once."""
    integers, floats, kinds, seen = _read_tokens(text, spans, picks)
    has_fractions = bool(seen & _FRACTION)
    if seen & _HARD_NUMBER:
        hard = indices(kinds == _HARD_NUMBER)
        floats[hard] = _read_hard_numbers(text, spans, picks[hard])
        # A float that came out whole may have been rounded to that, and stays hard.
        fractions = hard[floats[hard] != np.floor(floats[hard])]
        kinds[fractions] = _FRACTION
        has_fractions = has_fractions or len(fractions) > 0
    numbers: Weights = floats if has_fractions else integers

    odd_kinds = _NO_NUMBER | _HARD_NUMBER
    if rules.weighted:
        odd_kinds |= _TRUE
    if has_fractions:
        odd_kinds |= _LARGE_INTEGER
    cells = read_numbers(numbers, kinds & (_NO_EDGE | odd_kinds) == 0, rules)
    odd = indices(kinds & odd_kinds > 0) if seen & odd_kinds else picks[:0]
    if not len(odd):
        return cells

    values, which = distinct_values(text, spans, picks[odd], field)
    complaints = [None if rules.forbids(value) else complaint(value, rules) for value in values]
    if any(complaints):
        is_wrong = np.array([detail is not None for detail in complaints])
        InvalidRequestError.raise_for(
            Mistake(place(odd[n]), str(complaints[which[n]])) for n in indices(is_wrong[which])
        )
    read = read_cells(values, rules, place, beside_fractions=cells.values.dtype == np.float64)
    return cells.overwritten(odd, Cells(read.is_edge[which], read.values[which]))


def _read_hard_numbers(text: Bytes, spans: Spans, picks: Ints) -> NDArray[np.float64]:
    floats = np.empty(len(picks))
    for begin in range(0, len(picks), _FLOATS_AT_ONCE):
        part = slice(begin, begin + _FLOATS_AT_ONCE)
        listing = _join(text, spans, picks[part])
        try:
            floats[part] = _FLOATS.decode(listing.data)
        except msgspec.ValidationError:  # One is out of range, which Python reads as infinite.
            floats[part] = list(map(float, listing[1:-1].tobytes().split(b",")))
    return floats


@kernel(checked=True)
def _read_tokens(
    text: Bytes, spans: Spans, picks: Ints
) -> tuple[NDArray[np.int64], NDArray[np.float64], NDArray[np.uint8], int]:
    """Each token's value as an integer and as a float, its kind, and the OR of all kinds."""
    integers, floats = np.empty(len(picks), np.int64), np.empty(len(picks), np.float64)
    kinds = np.empty(len(picks), np.uint8)
    seen = 0
    for index, pick in enumerate(picks):
        begin, end = spans[pick, 0], spans[pick, 1]
        first = text[np.uint32(begin)]
        integer, number = 0, 0.0
        if first == _MINUS:
            kind, integer, number = _read_number(text, begin + 1, end)
            integer, number = -integer, 0.0 - number
        elif _ZERO <= first <= _NINE:
            kind, integer, number = _read_number(text, int(np.int64(begin)), end)
        elif first == _T:
            kind, integer, number = _TRUE, 1, 1.0
        elif first == _N or first == _F:
            kind = _NO_EDGE
        else:
            kind = _NO_NUMBER
        integers[index], floats[index], kinds[index] = integer, number, kind
        seen |= kind
    return integers, floats, kinds, seen


@inline(checked=True)
def _read_number(text: Bytes, begin: int, end: int) -> tuple[int, int, float]:
    """The kind of a number without a sign, and its value as an integer and as a float."""
    digits, point = 0, end - 1
    for position in range(begin, end):
        byte = text[np.uint32(position)]
        if _ZERO <= byte <= _NINE and digits < _ROOM_FOR_A_DIGIT:
            digits = 10 * digits + (byte - _ZERO)
        elif byte == _POINT:
            point = position
        else:  # An exponent, or too many digits.
            return _HARD_NUMBER, 0, 0.0
    places = end - 1 - point
    if places == 0:
        return _INTEGER if digits < EXACT_FLOATS else _LARGE_INTEGER, digits, float(digits)
    if places >= len(_POWERS_OF_TEN):
        return _HARD_NUMBER, 0, 0.0
    power = _POWERS_OF_TEN[places]
    if digits >= EXACT_FLOATS:
        number = _nearest_quotient(digits, power)
        return _HARD_NUMBER if number == np.floor(number) else _FRACTION, 0, number
    # Both floats are exact, so the quotient is the nearest float (Clinger, 1990). It is whole
    # only if the number is, as in 3.0.
    number = digits / power
    if number == np.floor(number):
        return _INTEGER, int(number), number
    return _FRACTION, 0, number


@inline
def _nearest_quotient(digits: int, power: float) -> float:
    """The float nearest to digits / power, or 0 if that lies too close to a tie to tell."""
    rounded = float(digits)
    quotient = rounded / power
    # Dekker's product (1971): quotient * power is exactly product + error.
    product = quotient * power
    high, power_high = _upper_half(quotient), _upper_half(power)
    low, power_low = quotient - high, power - power_high
    error = high * power_high - product + high * power_low + low * power_high + low * power_low
    remainder = rounded - product - error + (digits - int(rounded))
    correction = remainder / power
    least, most = quotient + correction * (1 - 1e-9), quotient + correction * (1 + 1e-9)
    return least if least == most else 0.0


@inline
def _upper_half(number: float) -> float:
    """A float rounded to 26 bits, so that products of halves are exact."""
    scaled = number * (2**27 + 1)
    return scaled - (scaled - number)


@kernel(checked=True)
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
