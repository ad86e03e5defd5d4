"""Finding the values in JSON text without decoding them. The syntax has been checked already."""

from typing import NamedTuple, TypeAlias

import numpy as np
from msgspec import Raw

from hallmatch.kernels.compiled import checked_inline, checked_kernel
from hallmatch.model.arrays import Bytes, Grid, Ints

Spans: TypeAlias = Grid
"""One row for each token: where it begins and ends in the text."""

QUOTE, BACKSLASH, COMMA, COLON, SPACE = b'"\\,: '
OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT = b"[]{}"


class Outline(NamedTuple):
    depth: int
    items: int
    """Values directly inside the outermost container, not counting keys."""
    containers: int
    values: int


class Table(NamedTuple):
    """A list or an object of rows, where each row is a list or an object of plain values."""

    text: Bytes
    keys: Spans
    """The key of each row, if the table is an object."""
    cells: Spans
    """Keys and values alike."""
    starts: Ints
    """Row r is cells[starts[r]:starts[r + 1]]."""
    object_rows: int

    @property
    def row_count(self) -> int:
        return len(self.starts) - 1

    @property
    def is_object(self) -> bool:
        return bool(self.text[0] == OPEN_OBJECT)

    @property
    def common_width(self) -> int:
        """The length of every row, or 0 if they differ."""
        return _common_width(self.starts)


def outline(piece: Raw) -> Outline:
    return Outline(*_outline(np.frombuffer(piece, np.uint8)))


def count_items(value: object) -> int:
    """The length of a list, decoded or not. 0 for what holds no values."""
    if isinstance(value, Raw):
        return outline(value).items
    return len(value) if isinstance(value, list) else 0


def scan_table(piece: Raw, max_rows: int, max_cells: int) -> Table | None:
    """None if the piece has another shape. Stops once it has one row or cell too many."""
    text = np.frombuffer(piece, np.uint8)
    most = len(text) // 2  # Every value takes a character and a separator.
    scanned = _scan_table(text, min(max_rows, most), min(max_cells, most))
    return Table(text, *scanned[1:]) if scanned[0] else None


@checked_kernel
def _scan_table(text: Bytes, max_rows: int, max_cells: int) -> tuple[bool, Spans, Spans, Ints, int]:
    is_object = text[0] == OPEN_OBJECT
    keys = np.empty((max_rows + 1 if is_object else 0, 2), np.int32)
    cells = np.empty((max_cells + 1, 2), np.int32)
    starts = np.empty(max_rows + 2, np.int32)
    key_count = cell_count = row_count = object_rows = 0
    is_table = is_object or text[0] == OPEN_LIST
    in_row = False
    position = 1
    while is_table and position < len(text) and cell_count <= max_cells and row_count <= max_rows:
        byte = text[position]
        end = position + 1
        if byte <= SPACE or byte == COMMA or byte == COLON:
            pass
        elif byte == CLOSE_LIST or byte == CLOSE_OBJECT:
            in_row = False
        elif byte == OPEN_LIST or byte == OPEN_OBJECT:
            is_table = not in_row
            in_row = True
            starts[row_count] = cell_count
            row_count += 1
            object_rows += byte == OPEN_OBJECT
        elif in_row:
            end = _end_of_token(text, position)
            cells[cell_count, 0], cells[cell_count, 1] = position, end
            cell_count += 1
        elif is_object and key_count == row_count:
            end = _end_of_token(text, position)
            keys[key_count, 0], keys[key_count, 1] = position, end
            key_count += 1
        else:
            is_table = False
        position = end
    starts[row_count] = cell_count
    return is_table, keys[:key_count], cells[:cell_count], starts[: row_count + 1], object_rows


@checked_kernel
def _common_width(starts: Ints) -> int:
    width = starts[1] if len(starts) > 1 else 0
    for row in range(len(starts)):
        if starts[row] != row * width:
            return 0
    return width


@checked_kernel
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


@checked_inline
def _end_of_token(text: Bytes, begin: int) -> int:
    """Indices are made unsigned, which more than halves the time that these loops take."""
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
