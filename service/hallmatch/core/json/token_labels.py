"""Interning labels in one compiled pass over the JSON text. Only distinct ones are decoded."""

import secrets
from typing import Any

import msgspec
import numpy as np

from hallmatch.core.forms.labels import Column, Place, read_column
from hallmatch.core.graph import NONE, Bytes, Grid, Ints, Label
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
from hallmatch.core.kernels.compiled import inline, text_kernel
from hallmatch.core.kernels.prefetch import prefetch

_SEED = secrets.randbits(63) | 1
"""A random hash seed, against hash flooding. The numbering does not depend on it."""

_CACHED_SLOTS = 1 << 14
"""A table up to this size stays in the processor's cache, and needs no prefetching."""
_LABELS = msgspec.json.Decoder(list[Label])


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


def distinct_tokens(text: Bytes, spans: Spans, picks: Ints) -> tuple[bytes, Ints]:
    """For any text, not only JSON: the distinct tokens joined by commas, and each one's index."""
    numbers, listing = _number_tokens(text, spans, picks, _SEED)
    return listing[1:-1].tobytes(), numbers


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
