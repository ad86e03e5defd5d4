"""A tokenizer that locates the values in valid JSON text without decoding them."""

from typing import NamedTuple, TypeAlias

import numpy as np
from msgspec import Raw

from hallmatch.core.graph import Bytes, Grid, Ints
from hallmatch.core.kernels.compiled import inline, kernel, text_kernel

Spans: TypeAlias = Grid
"""One row for each token: where it begins and ends in the text."""

QUOTE, BACKSLASH, COMMA, COLON, SPACE = b'"\\,: '
OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT = b"[]{}"

RUN_BYTES = 1 << 17
"""About how much of a long list is decoded at a time."""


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
