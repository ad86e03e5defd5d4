"""A tokenizer that locates the values in valid JSON text without decoding them."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from msgspec import Raw

from hallmatch.core.graph import Bytes, Grid, Ints
from hallmatch.core.kernels.compiled import inline, kernel, text_kernel

Spans: TypeAlias = Grid
"""One row for each token: where it begins and ends in the text."""

QUOTE, BACKSLASH, COMMA, COLON, SPACE = b'"\\,: '
OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT = b"[]{}"


class TextCounts(NamedTuple):
    depth: int
    items: int
    """Values directly inside the outermost container, not counting keys."""
    containers: int
    values: int


class TokenTable(NamedTuple):
    """The tokens of a list or object of rows. Of a container in a row, only its bracket is kept."""

    text: Bytes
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
    """The length of a list, decoded or not. 0 for a scalar."""
    if isinstance(value, Raw):
        return outline(value).items
    return len(value) if isinstance(value, list) else 0


def scan_table(piece: Raw, max_rows: int, max_cells: int) -> TokenTable:
    """Tokenize a list or an object of rows. Stops at the first row or cell beyond the limits."""
    text = np.frombuffer(piece, np.uint8)
    most = len(text) // 2  # Every value takes a character and a separator.
    return TokenTable(text, *_scan_table(text, min(max_rows, most), min(max_cells, most)))


def flatten_cells(table: TokenTable, max_cells: int) -> tuple[Spans, Ints]:
    """The cells with each list replaced by its items, and the cell that each of those is from."""
    return _flatten_cells(table.text, table.cells, min(max_cells, len(table.text) // 2))


def runs_of_items(piece: Raw, size: int) -> Iterator[tuple[memoryview, bool]]:
    """A list's text in chunks of about `size` bytes, each with whether it is one oversized item."""
    text, begin = np.frombuffer(piece, np.uint8), 1
    while begin < len(text):
        end, is_long = _end_of_run(text, begin, size)
        yield text.data[begin:end], is_long
        begin = end + 1


@text_kernel
def _scan_table(
    text: Bytes, max_rows: int, max_cells: int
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
            is_cell = depth == 2
            if depth == 1 and is_object and key_count == row_count:
                keys[key_count, 0], keys[key_count, 1] = position, end
                key_count += 1
            elif depth == 1:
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


@text_kernel
def _flatten_cells(text: Bytes, cells: Spans, max_cells: int) -> tuple[Spans, Ints]:
    items, sources = np.empty((max_cells + 1, 2), np.int32), np.empty(max_cells + 1, np.int32)
    count = 0
    for cell in range(len(cells)):
        begin, end = cells[cell, 0], cells[cell, 1]
        depth = int(text[begin] == OPEN_LIST)
        if depth == 0 and count <= max_cells:
            items[count, 0], items[count, 1], sources[count] = begin, end, cell
            count += 1
        while depth > 0 and count <= max_cells:
            begin, end = end, end + 1
            byte = text[begin]
            if byte == CLOSE_LIST or byte == CLOSE_OBJECT:
                depth -= 1
            elif byte > SPACE and byte != COMMA and byte != COLON:
                opens = byte == OPEN_LIST or byte == OPEN_OBJECT
                if not opens:
                    end = _end_of_token(text, begin)
                if depth == 1:
                    items[count, 0], items[count, 1], sources[count] = begin, end, cell
                    count += 1
                depth += opens
    return items[:count], sources[:count]


@kernel(checked=True)
def _end_of_run(text: Bytes, begin: int, size: int) -> tuple[int, bool]:
    depth, position, last_comma = 0, begin, 0
    while position < len(text) - 1 and not (last_comma and position - begin > size):
        byte = text[position]
        if byte == COMMA and depth == 0:
            if position - begin > size:
                break
            last_comma = position
        if byte == OPEN_LIST or byte == OPEN_OBJECT:
            depth += 1
        elif byte == CLOSE_LIST or byte == CLOSE_OBJECT:
            depth -= 1
        position = _end_of_token(text, position) if byte == QUOTE else position + 1
    if position - begin <= size:
        return position, False
    return (last_comma, False) if last_comma else (position, True)


@kernel(checked=True)
def _outline(text: Bytes) -> tuple[int, int, int, int]:
    depth = deepest = items = containers = values = position = 0
    while position < len(text):
        byte = text[position]
        end = position + 1
        if byte == CLOSE_LIST or byte == CLOSE_OBJECT:
            depth -= 1
        elif byte > SPACE and byte != COMMA and byte != COLON:
            values += 1
            items += depth == 1
            if byte == OPEN_LIST or byte == OPEN_OBJECT:
                containers += 1
                depth += 1
                deepest = max(deepest, depth)
            else:
                end = _end_of_token(text, position)
        position = end
    return deepest, items // 2 if text[0] == OPEN_OBJECT else items, containers, values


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
