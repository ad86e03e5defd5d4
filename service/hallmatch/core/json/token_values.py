"""Labels and weights, read from the JSON text. Only distinct labels become Python objects."""

import secrets
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

from hallmatch.core.errors import InvalidRequestError, Mistake
from hallmatch.core.exact import EXACT_FLOATS
from hallmatch.core.forms.entries import CellRules, Cells, complaint, read_cells, read_numbers
from hallmatch.core.forms.labels import Column, Place, read_column
from hallmatch.core.graph import NONE, Bytes, Grid, Ints, Label, Weights
from hallmatch.core.json.document import decode_text
from hallmatch.core.json.tokens import (
    CLOSE_LIST,
    CLOSE_OBJECT,
    COMMA,
    OPEN_LIST,
    OPEN_OBJECT,
    Spans,
    scan_table,
)
from hallmatch.core.kernels.compiled import inline, kernel, text_kernel
from hallmatch.core.kernels.grouping import indices, prefetch

_SEED = secrets.randbits(63) | 1
"""A random hash seed, against hash flooding. The numbering does not depend on it."""

_CACHED_SLOTS = 1 << 14
"""A table up to this size stays in the processor's cache, and needs no prefetching."""
_LABELS = msgspec.json.Decoder(list[Label])

# The kinds of token, as bits. An INTEGER or a FRACTION has been read, and a HARD_NUMBER not yet.
_INTEGER, _LARGE_INTEGER, _FRACTION, _HARD_NUMBER = 1, 2, 4, 8
_NO_EDGE, _TRUE, _NO_NUMBER = 16, 32, 64

_MINUS, _POINT, _ZERO, _NINE, _N, _T, _F = b"-.09ntf"
_ROOM_FOR_A_DIGIT = 10**17
_POWERS_OF_TEN = np.array([float(10**places) for places in range(23)])
"""All that a float holds exactly."""
_FLOATS = msgspec.json.Decoder(list[float])
_FLOATS_AT_ONCE = 1 << 15


def number_tokens(text: Bytes, spans: Spans, picks: Ints, place: Place, field: str) -> Column:
    """Number the labels spans[picks], of the field at the pointer `field`."""
    numbers, listing = _number_tokens(text, spans, picks, _SEED)
    distinct = listing.tobytes()
    try:
        labels = _LABELS.decode(distinct)
    except msgspec.ValidationError:
        return read_column(decode_text(distinct, field), numbers, place)
    has_minus_zero = b"-" in distinct and (b"-0," in distinct or b"-0]" in distinct)
    if b"\\" in distinct or has_minus_zero:
        return read_column(labels, numbers, place)  # "\u00e9" and "é" are one label.
    return Column(labels, numbers)


def distinct_values(text: Bytes, spans: Spans, picks: Ints, field: str) -> tuple[list[Any], Ints]:
    """The values of the distinct tokens among spans[picks], and which of them each token is."""
    numbers, listing = _number_tokens(text, spans, picks, _SEED)
    return decode_text(listing.tobytes(), field), numbers


def find_among_keys(labels: list[Label], keys: list[Label]) -> Ints:
    """The position of each of some labels of a JSON text among an object's keys, or NONE.

    For long lists this is several times faster than a dict, whose strings are all over the memory.
    """
    both = [*keys, *map(str, labels)]
    table = scan_table(msgspec.Raw(msgspec.json.encode(both)), len(both), len(both))
    each = np.arange(len(both), dtype=np.int32)
    numbers = _number_tokens(table.text, table.cells, each, _SEED)[0][len(keys) :]
    numbers[numbers >= len(keys)] = NONE
    return numbers


@text_kernel
def _number_tokens(text: Bytes, spans: Spans, picks: Ints, seed: int) -> tuple[Ints, Bytes]:
    """Each token's number, in order of first appearance, and the distinct ones as a JSON list."""
    numbers = np.empty(len(picks), np.int32)
    listing = np.empty(len(text) + len(picks) + 2, np.uint8)
    listing[0] = OPEN_LIST
    used = 1
    # An open-addressing table. A row is (hash, number, place in listing, length), or zeros.
    slots = np.zeros((64 if len(picks) < 4096 else 4096, 4), np.int32)
    count = 0
    for index, pick in enumerate(picks):  # `numbers` holds the hashes at first.
        numbers[index] = _hash(text, spans[pick, 0], spans[pick, 1] - spans[pick, 0], seed)
    for index, pick in enumerate(picks):
        if len(slots) > _CACHED_SLOTS:
            last, mask = len(picks) - 1, len(slots) - 1
            prefetch(slots, numbers[min(index + 16, last)] & mask)
            prefetch(listing, slots[numbers[min(index + 8, last)] & mask, 2])
        begin, length, digest = spans[pick, 0], spans[pick, 1] - spans[pick, 0], numbers[index]
        slot = digest & (len(slots) - 1)
        while slots[slot, 3] and not (
            slots[slot, 0] == digest
            and slots[slot, 3] == length
            and _same_bytes(text, begin, listing, slots[slot, 2], length)
        ):
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot, 3]:
            numbers[index] = slots[slot, 1]
            continue
        slots[slot, 0], slots[slot, 1], slots[slot, 2], slots[slot, 3] = digest, count, used, length
        numbers[index] = count
        count += 1
        for offset in range(length):
            listing[used + offset] = text[begin + offset]
        if text[begin] == OPEN_LIST or text[begin] == OPEN_OBJECT:
            listing[used + 1] = CLOSE_LIST if text[begin] == OPEN_LIST else CLOSE_OBJECT
            length = 2
        listing[used + length] = COMMA
        used += length + 1
        if 2 * count > len(slots):
            larger = np.zeros((2 * len(slots), 4), np.int32)
            _move_slots(slots, larger)
            slots = larger
    used = max(used, 2)
    listing[used - 1] = CLOSE_LIST
    return numbers, listing[:used]


@inline(checked=True)
def _move_slots(slots: Grid, larger: Grid) -> None:
    for old in range(len(slots)):
        if slots[old, 3]:
            slot = slots[old, 0] & (len(larger) - 1)
            while larger[slot, 3]:
                slot = (slot + 1) & (len(larger) - 1)
            for field in range(4):
                larger[slot, field] = slots[old, field]


@inline(checked=True)
def _hash(text: Bytes, begin: int, length: int, seed: int) -> int:
    state = seed + length
    for offset in range(0, length, 8):
        state = (state ^ _word(text, begin + offset, length - offset)) * seed
        state = (state ^ (state >> 32 & 0xFFFFFFFF)) * 0x2545F4914F6CDD1D
    return state >> 33 & 0x7FFFFFFF


@inline(checked=True)
def _same_bytes(text: Bytes, begin: int, other: Bytes, other_begin: int, length: int) -> bool:
    difference = 0
    for offset in range(0, length, 8):
        rest = length - offset
        difference |= _word(text, begin + offset, rest) ^ _word(other, other_begin + offset, rest)
    return difference == 0


@inline(checked=True)
def _word(text: Bytes, begin: int, length: int) -> Any:
    """The first eight of `length` bytes, as one integer."""
    word: Any = 0
    if 0 <= begin < len(text) - 8:  # The compiler turns this loop into a single load.
        for offset in range(8):
            word |= np.int64(text[begin + offset]) << 8 * offset
        return word if length >= 8 else word & (1 << 8 * length) - 1
    for offset in range(min(length, 8)):
        word |= np.int64(text[begin + offset]) << 8 * offset
    return word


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
