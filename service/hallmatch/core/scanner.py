"""The compiled reader of valid JSON text, which makes no Python object for each value.

`scan_table` locates the tokens of a list of rows. `distinct_tokens` numbers those that are labels,
and `read_token_numbers` reads those that are weights.
"""

import secrets
from typing import Any, NamedTuple, TypeAlias

import msgspec
import numpy as np
from msgspec import Raw
from numpy.typing import NDArray

from hallmatch.core.graph import EXACT_FLOATS, NONE, Bytes, Grid, Ints, Label
from hallmatch.core.kernels.compiled import inline, kernel, text_kernel
from hallmatch.core.kernels.grouping import indices, prefetch

Spans: TypeAlias = Grid
"""One row for each token: where it begins and ends in the text."""

QUOTE, BACKSLASH, COMMA, COLON, SPACE = b'"\\,: '
OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT = b"[]{}"

RUN_BYTES = 1 << 17
"""About how much of a long list is decoded at a time."""

# The kinds of token, as bits. A HARD_NUMBER may have been rounded, and must be read from its text.
INTEGER, LARGE_INTEGER, FRACTION, HARD_NUMBER = 1, 2, 4, 8
NULL_OR_FALSE, TRUE, NO_NUMBER = 16, 32, 64

_SEED = secrets.randbits(63) | 1
"""Against hash flooding."""
_CACHED_SLOTS = 1 << 14
"""A table up to this size stays in the processor's cache, and needs no prefetching."""
_MINUS, _POINT, _ZERO, _NINE, _N, _T, _F = b"-.09ntf"
_ROOM_FOR_A_DIGIT = 10**17
_POWERS_OF_TEN = np.array([float(10**places) for places in range(23)])
"""All that a float holds exactly."""
_FLOATS = msgspec.json.Decoder(list[float])
_FLOATS_AT_ONCE = 1 << 15


class TextCounts(NamedTuple):
    depth: int
    items: int
    """Values directly inside the outermost list."""
    containers: int
    values: int
    cuts: Ints
    """The places of some commas between those items, each at least RUN_BYTES after the last."""


class TokenTable(NamedTuple):
    """The tokens of a list or object of rows. Of a container in a row, only its bracket is kept."""

    keys: Spans
    """The key of each row, if the table is an object."""
    cells: Spans
    """Keys and values alike. A row that is a plain value is its own only cell."""
    starts: Ints
    """Row r is cells[starts[r]:starts[r + 1]]."""
    openings: Bytes
    """The first character of each row."""
    depth: int


def outline(piece: Raw) -> TextCounts:
    return TextCounts(*_outline(np.frombuffer(piece, np.uint8)))


def count_items(value: object) -> int:
    """The length of a list, decoded or not. 0 for anything else."""
    if isinstance(value, Raw):
        return outline(value).items
    return len(value) if isinstance(value, list) else 0


def scan_table(text: Bytes, max_rows: int, max_cells: int, flat: bool = False) -> TokenTable:
    """Tokenize a list or an object of rows. Stops at the first row or cell beyond the limits.

    With `flat`, a list in a row is replaced by its items.
    """
    most = len(text) // 2  # Every value takes a character and a separator.
    return TokenTable(*_scan_table(text, min(max_rows, most), min(max_cells, most), flat))


def picked(spans: Spans, picks: slice | Ints) -> Spans:
    """spans[picks], contiguous. NumPy moves one 64-bit item far faster than a row of two."""
    as_items = spans.reshape(-1).view(np.int64)
    items = np.ascontiguousarray(as_items[picks]) if type(picks) is slice else as_items.take(picks)
    return items.view(np.int32).reshape(-1, 2)


@text_kernel
def _scan_table(
    text: Bytes, max_rows: int, max_cells: int, flat: bool
) -> tuple[Spans, Spans, Ints, Bytes, int]:
    is_object = text[0] == OPEN_OBJECT
    keys = np.empty((max_rows + 2 if is_object else 0, 2), np.int32)
    cells = np.empty((max_cells + 1, 2), np.int32)
    starts, openings = np.empty(max_rows + 2, np.int32), np.empty(max_rows + 1, np.uint8)
    key_count = cell_count = row_count = 0
    position = depth = deepest = 1
    while position < len(text) and cell_count <= max_cells and row_count <= max_rows:
        byte = text[np.uint32(position)]
        end = position + 1
        if byte <= SPACE or byte == COMMA or byte == COLON:
            pass
        elif byte == CLOSE_LIST or byte == CLOSE_OBJECT:
            depth -= 1
        else:
            opens = byte == OPEN_LIST or byte == OPEN_OBJECT
            if not opens:
                end = _end_of_token(text, position)
            if depth == 2:
                is_cell = not (flat and byte == OPEN_LIST)
            elif depth > 2:
                is_cell = flat and depth == 3
            elif is_object and key_count == row_count:
                keys[key_count, 0], keys[key_count, 1] = position, end
                key_count += 1
                is_cell = False
            else:
                starts[row_count], openings[row_count] = cell_count, byte
                row_count += 1
                is_cell = not opens
            if is_cell:
                cells[np.uint32(cell_count), 0], cells[np.uint32(cell_count), 1] = position, end
                cell_count += 1
            depth += opens
            deepest = max(deepest, depth)
        position = end
    starts[row_count] = cell_count
    starts, openings = starts[: row_count + 1], openings[:row_count]
    return keys[:key_count], cells[:cell_count], starts, openings, deepest


@kernel(checked=True)
def _outline(text: Bytes) -> tuple[int, int, int, int, Ints]:
    cuts = np.empty(len(text) // RUN_BYTES, np.int32)
    depth = deepest = items = containers = values = position = cut_count = last_cut = 0
    while position < len(text):
        byte = text[position]
        end = position + 1
        if byte == CLOSE_LIST or byte == CLOSE_OBJECT:
            depth -= 1
        elif byte == COMMA:
            if depth == 1 and position - last_cut >= RUN_BYTES:
                cuts[cut_count] = last_cut = position
                cut_count += 1
        elif byte > SPACE and byte != COLON:
            values += 1
            items += depth == 1
            if byte == OPEN_LIST or byte == OPEN_OBJECT:
                containers += 1
                depth += 1
                deepest = max(deepest, depth)
            else:
                end = _end_of_token(text, position)
        position = end
    return deepest, items if text[0] == OPEN_LIST else 0, containers, values, cuts[:cut_count]


@inline(checked=True)
def _end_of_token(text: Bytes, begin: int) -> int:
    """The index just after a token. Unsigned indices more than halve the time of these loops."""
    if text[begin] == QUOTE:
        position = begin + 1
        while True:
            byte = text[np.uint32(position)]
            position += 1
            if byte == QUOTE:
                return position
            if byte == BACKSLASH:
                position += 1
    # In valid JSON, a number or a word ends at white space, a comma or a closing bracket.
    for position in range(np.uint32(begin + 1), len(text)):
        byte = text[position]
        if byte <= SPACE or byte == COMMA or byte == CLOSE_LIST or byte == CLOSE_OBJECT:
            return position
    return len(text)


@kernel
def join_tokens(text: Bytes, spans: Spans, width: int) -> Bytes:
    """One or more tokens as a JSON list. With a `width` above 1, as a list of rows that long."""
    is_nested = width > 1
    size = 1 + 2 * (len(spans) // width) if is_nested else 1
    for token in range(len(spans)):
        size += spans[token, 1] - spans[token, 0] + 1
    listing, used = np.empty(size, np.uint8), 1
    for first in range(0, len(spans), width):
        if is_nested:
            listing[used] = OPEN_LIST
            used += 1
        for token in range(first, first + width):
            for position in range(np.uint32(spans[token, 0]), np.uint32(spans[token, 1])):
                listing[np.uint64(used)] = text[position]
                used += 1
            listing[used] = COMMA
            used += 1
        if is_nested:
            listing[used - 1], listing[used] = CLOSE_LIST, COMMA
            used += 1
    listing[0], listing[-1] = OPEN_LIST, CLOSE_LIST
    return listing


def distinct_tokens(text: Bytes, spans: Spans, seed: int = _SEED) -> tuple[bytes, Ints]:
    """The distinct tokens as a JSON list, in order of first appearance, and which one each is.

    `seed` is that of the hash function. The result does not depend on it.
    """
    listing, numbers = _distinct_tokens(text, spans, seed)
    return listing.tobytes(), numbers


def find_among_keys(labels: list[Label], keys: list[Label]) -> Ints:
    """The position of each of some labels of a JSON text among an object's keys, or NONE.

    For long lists this is several times faster than a dict, whose strings are all over the memory.
    """
    both = [*keys, *map(str, labels)]
    text = np.frombuffer(msgspec.json.encode(both), np.uint8)
    numbers = distinct_tokens(text, scan_table(text, len(both), len(both)).cells)[1][len(keys) :]
    numbers[numbers >= len(keys)] = NONE
    return numbers


@text_kernel
def _distinct_tokens(text: Bytes, spans: Spans, seed: int) -> tuple[Bytes, Ints]:
    numbers = np.empty(len(spans), np.int32)
    listing = np.empty(len(text) + len(spans) + 2, np.uint8)
    listing[0] = OPEN_LIST
    used = 1
    # An open-addressing table. A row is (hash, number, place in listing, length), or zeros.
    slots = np.zeros((64 if len(spans) < 4096 else 4096, 4), np.int32)
    count = 0
    for index in range(len(spans)):  # `numbers` holds the hashes at first.
        numbers[index] = _hash(text, spans[index, 0], spans[index, 1] - spans[index, 0], seed)
    for index in range(len(spans)):
        if len(slots) > _CACHED_SLOTS:
            last, mask = len(spans) - 1, len(slots) - 1
            prefetch(slots, numbers[min(index + 16, last)] & mask)
            prefetch(listing, slots[numbers[min(index + 8, last)] & mask, 2])
        begin, length, digest = spans[index, 0], spans[index, 1] - spans[index, 0], numbers[index]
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
    return listing[:used], numbers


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


class TokenNumbers(NamedTuple):
    """Each token's value as an integer and as a float, and its kind."""

    integers: NDArray[np.int64]
    floats: NDArray[np.float64]
    kinds: NDArray[np.uint8]
    seen: int
    """The bits of all kinds that occur."""


def read_token_numbers(text: Bytes, spans: Spans) -> TokenNumbers:
    """Plain numbers are read by a kernel, and those with an exponent or many digits by msgspec."""
    integers, floats, kinds, seen = _read_tokens(text, spans)
    if not seen & HARD_NUMBER:
        return TokenNumbers(integers, floats, kinds, seen)
    hard = indices(kinds == HARD_NUMBER)
    for begin in range(0, len(hard), _FLOATS_AT_ONCE):
        part = hard[begin : begin + _FLOATS_AT_ONCE]
        listing = join_tokens(text, picked(spans, part), 1)
        try:
            floats[part] = _FLOATS.decode(listing.data)
        except msgspec.ValidationError:  # One is out of range, which Python reads as infinite.
            floats[part] = list(map(float, listing[1:-1].tobytes().split(b",")))
    # A float that came out whole may have been rounded to that, and stays hard.
    fractions = hard[floats[hard] != np.floor(floats[hard])]
    kinds[fractions] = FRACTION
    return TokenNumbers(integers, floats, kinds, seen | FRACTION if len(fractions) else seen)


@kernel(checked=True)
def _read_tokens(
    text: Bytes, spans: Spans
) -> tuple[NDArray[np.int64], NDArray[np.float64], NDArray[np.uint8], int]:
    integers, floats = np.empty(len(spans), np.int64), np.empty(len(spans), np.float64)
    kinds = np.empty(len(spans), np.uint8)
    seen = 0
    for index in range(len(spans)):
        begin, end = spans[index, 0], spans[index, 1]
        first = text[np.uint32(begin)]
        integer, number = 0, 0.0
        if first == _MINUS:
            kind, integer, number = _read_number(text, begin + 1, end)
            integer, number = -integer, 0.0 - number
        elif _ZERO <= first <= _NINE:
            kind, integer, number = _read_number(text, int(np.int64(begin)), end)
        elif first == _T:
            kind, integer, number = TRUE, 1, 1.0
        elif first == _N or first == _F:
            kind = NULL_OR_FALSE
        else:
            kind = NO_NUMBER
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
            return HARD_NUMBER, 0, 0.0
    places = end - 1 - point
    if places == 0:
        return INTEGER if digits < EXACT_FLOATS else LARGE_INTEGER, digits, float(digits)
    if places >= len(_POWERS_OF_TEN):
        return HARD_NUMBER, 0, 0.0
    power = _POWERS_OF_TEN[places]
    if digits >= EXACT_FLOATS:
        number = _nearest_quotient(digits, power)
        return HARD_NUMBER if number == np.floor(number) else FRACTION, 0, number
    # Both floats are exact, so the quotient is the nearest float (Clinger, 1990). It is whole
    # only if the number is, as in 3.0.
    number = digits / power
    if number == np.floor(number):
        return INTEGER, int(number), number
    return FRACTION, 0, number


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
