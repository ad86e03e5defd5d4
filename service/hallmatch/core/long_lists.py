"""Lists of labels that stay arrays of vertex numbers, and a result's JSON, written from those.

Making a tuple for each pair takes longer than solving does. So a result holds LazyLists, and
turns one into a list only when its attribute is read.
"""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any, TypeAlias, cast

import msgspec
import numpy as np

from hallmatch.core.graph import Bytes, Ints, Label, Weights
from hallmatch.core.json.tokens import Spans, join_tokens, picked

ListColumn: TypeAlias = tuple[list[Label], Ints] | Weights
"""Some labels and the position of each row's label among them, or each row's number."""

_LONG = 400
"""Below this many rows, plain Python is faster than NumPy's calls."""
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


def encode(result: object) -> bytes:
    """The JSON of a result."""
    if isinstance(result, msgspec.Struct) and "origin" in result.__struct_fields__:
        result = msgspec.structs.replace(result, origin=None)
    return msgspec.json.encode(result, enc_hook=partial(_write, {}))


def _write(sides: dict[int, tuple[Bytes, Spans]], rows: LazyList) -> msgspec.Raw | list[object]:
    """The JSON of a long list. `sides` keeps each side's spelled labels for the other lists."""
    if len(rows) < _LONG:
        return rows[:]
    texts, columns, size = [], [], 0
    for column in rows.columns:
        if isinstance(column, tuple):
            labels, positions = column
            if id(labels) not in sides:
                sides[id(labels)] = _spell(labels)
            text, spans = sides[id(labels)]
            spans = picked(spans, positions)
        else:
            text, spans = _spell(column.tolist())
        if size + len(text) >= 2**31:  # Spans have 32 bits.
            return rows[:]
        texts.append(text)
        columns.append((spans + size).view(np.int64))
        size += len(text)
    spans = np.hstack(columns).view(np.int32).reshape(-1, 2)
    return msgspec.Raw(join_tokens(np.concatenate(texts), spans, len(columns)).data)


def _spell(values: list[Any]) -> tuple[Bytes, Spans]:
    """Some values as lines of JSON, and where each is."""
    text = np.frombuffer(_ENCODER.encode_lines(values), np.uint8)
    spans = np.zeros((len(values), 2), np.int32)
    spans[:, 1] = np.flatnonzero(text == ord("\n"))
    spans[1:, 0] = spans[:-1, 1] + 1
    return text, spans
