"""Lists of labels that stay arrays of vertex numbers, and a result's JSON, written from those.

Making a tuple for each pair takes longer than solving does. So a result holds LazyLists, and
turns one into a list only when its attribute is read.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias, cast

import msgspec
import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import Bytes, Ints, Label, Weights
from hallmatch.core.kernels.compiled import kernel

ListColumn: TypeAlias = tuple[list[Label], Ints] | Weights
"""Some labels and the position of each row's label among them, or each row's number."""

Positions: TypeAlias = NDArray[np.intp]

_LONG = 400
"""Below this many rows, plain Python is faster than NumPy's calls."""
_OPEN_LIST, _CLOSE_LIST, _COMMA, _NEWLINE = b"[],\n"
_ENCODER = msgspec.json.Encoder()


class LazyList:
    """A list of labels (one column) or of tuples (several), which is made when it is needed."""

    def __init__(self, *columns: ListColumn) -> None:
        self.columns = columns
        first = columns[0]
        self._length = len(first[1] if isinstance(first, tuple) else first)

    @cached_property
    def items(self) -> list[Any]:
        items: list[Any] = self[:]
        return items

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, rows: slice | int) -> Any:
        if not isinstance(rows, slice):
            return self.items[rows]
        columns = [_values(column, rows) for column in self.columns]
        return columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))

    def __iter__(self) -> Iterator[Any]:
        return iter(self.items)

    def __eq__(self, other: object) -> bool:
        return self.items == (other.items if isinstance(other, LazyList) else other)

    def __repr__(self) -> str:
        return repr(self.items)


def label_list(*columns: ListColumn) -> list[Any]:
    """A LazyList, for a field of a result that is declared as a list."""
    return cast(list[Any], LazyList(*columns))


def _values(column: ListColumn, rows: slice) -> Any:
    if not isinstance(column, tuple):
        return column[rows].tolist()
    labels, positions = column[0], column[1][rows]
    if len(positions) < _LONG or len(positions) < len(labels) // 2:
        return [labels[position] for position in positions.tolist()]
    return np.fromiter(labels, object, len(labels)).take(positions).tolist()


class _Spellings(NamedTuple):
    """Values as JSON: text[starts[n]:starts[n + 1]] is the nth value, and then a newline."""

    text: Bytes
    starts: Positions


def encode(result: object) -> bytes:
    """The JSON of a result."""
    if isinstance(result, msgspec.Struct) and "origin" in result.__struct_fields__:
        result = msgspec.structs.replace(result, origin=None)
    return msgspec.json.encode(result, enc_hook=_ListWriter().write)


class _ListWriter:
    """Writes the LazyLists of one result. It spells each side's labels once for all of them."""

    def __init__(self) -> None:
        self._sides: dict[int, _Spellings] = {}

    def write(self, rows: LazyList) -> msgspec.Raw | list[object]:
        if len(rows) < _LONG:
            return rows.items
        columns = [self._spelled(column) for column in rows.columns]
        is_nested = len(columns) > 1

        # Each value is followed by one character, in place of its newline. A tuple has two more.
        lengths = np.full(len(rows), 2 if is_nested else 0, np.intp)
        for spellings, positions in columns:
            _add_lengths(spellings.starts, positions, lengths)
        ends = lengths.cumsum()
        text = np.full(ends[-1] + 1, _COMMA, np.uint8)
        cursors = ends - lengths + 1
        if is_nested:
            text[cursors], text[ends - 1] = _OPEN_LIST, _CLOSE_LIST
            cursors += 1
        for spellings, positions in columns:
            _write_column(spellings, positions, cursors, text)
        text[0], text[-1] = _OPEN_LIST, _CLOSE_LIST
        return msgspec.Raw(text.data)

    def _spelled(self, column: ListColumn) -> tuple[_Spellings, Ints]:
        if not isinstance(column, tuple):
            return _spell(column.tolist()), np.arange(len(column), dtype=np.int32)
        labels, positions = column
        if id(labels) not in self._sides:
            self._sides[id(labels)] = _spell(labels)
        return self._sides[id(labels)], np.ascontiguousarray(positions, np.int32)


def _spell(values: list[Any]) -> _Spellings:
    text = np.frombuffer(_ENCODER.encode_lines(values), np.uint8)
    return _Spellings(text, _line_starts(text, len(values)))


@kernel
def _line_starts(text: Bytes, line_count: int) -> Positions:
    starts = np.zeros(line_count + 1, np.intp)
    line = 1
    for position in range(len(text)):
        starts[np.uint64(line)] = position + 1  # Written again until the line ends: no branch.
        line += text[position] == _NEWLINE
    return starts


@kernel(checked=True)
def _add_lengths(starts: Positions, positions: Ints, lengths: Positions) -> None:
    for row, position in enumerate(positions):
        lengths[row] += starts[np.uint32(position) + 1] - starts[np.uint32(position)]


@kernel
def _write_column(
    spellings: _Spellings, positions: Ints, cursors: Positions, text: NDArray[np.uint8]
) -> None:
    """Write each row's value at its cursor, and move the cursor past the comma after it."""
    for row, position in enumerate(positions):
        begin, cursor = spellings.starts[position], cursors[row]
        length = spellings.starts[position + 1] - begin
        for offset in range(length - 1):
            text[np.uint64(cursor + offset)] = spellings.text[np.uint64(begin + offset)]
        cursors[row] = cursor + length
