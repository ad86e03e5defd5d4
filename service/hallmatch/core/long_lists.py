"""Lazy lists of labels, encoded to JSON straight from arrays of vertex numbers.

Building and encoding a tuple for each pair takes longer than solving does. So in a result, a
LongList stands in for a list until the result is encoded, or is filled in for the library.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeVar

import msgspec
import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import Bytes, Ints, Label
from hallmatch.core.kernels.compiled import checked_inline, checked_kernel

Value = TypeVar("Value")

_LONG = 2000
_OPEN_LIST, _CLOSE_LIST, _COMMA, _NEWLINE = b"[],\n"
_ENCODER = msgspec.json.Encoder()


class LongList:
    """A lazy list of labels (one column) or of pairs (two). Each column is (labels, numbers)."""

    def __init__(self, *columns: tuple[list[Label], Ints]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0][1])

    def __iter__(self) -> Iterator[Any]:
        return iter(self[:])

    def __getitem__(self, rows: slice) -> list[Any]:
        return _listed(*((labels, numbers[rows]) for labels, numbers in self.columns))


_UNFINISHED = LongList, msgspec.Struct, msgspec.UnsetType


def label_list(*columns: tuple[list[Label], Ints]) -> Any:
    """A list, or a LongList, which can be measured, sliced and iterated like one."""
    return LongList(*columns) if len(columns[0][1]) >= _LONG else _listed(*columns)


def _listed(*columns: tuple[list[Label], Ints]) -> list[Any]:
    named = [_picked(labels, numbers) for labels, numbers in columns]
    return named[0] if len(named) == 1 else list(zip(*named, strict=True))


def _picked(labels: list[Label], numbers: Ints) -> list[Any]:
    if len(numbers) < max(_LONG, len(labels) // 2):
        return [labels[number] for number in numbers.tolist()]
    picked: list[Any] = np.fromiter(labels, object, len(labels)).take(numbers).tolist()
    return picked


def filled_in(result: Value) -> Value:
    """The result with real lists in place of LongLists, and None for what was left out."""
    if not isinstance(result, msgspec.Struct):
        return result
    lists = {
        name: None if v is msgspec.UNSET else v[:] if type(v) is LongList else filled_in(v)
        for name, v in msgspec.structs.asdict(result).items()
        if isinstance(v, _UNFINISHED)
    }
    return msgspec.structs.replace(result, **lists) if lists else result


class _Encoded(NamedTuple):
    """Encoded labels: text[starts[n]:starts[n + 1]] is label n as JSON, and then a newline."""

    text: Bytes
    starts: NDArray[np.intp]


def encode(result: object) -> bytes:
    spellings: dict[int, _Encoded] = {}

    def spelled(labels: list[Label]) -> _Encoded:
        if id(labels) not in spellings:
            text = np.frombuffer(_ENCODER.encode_lines(labels), np.uint8)
            starts = np.append(0, np.flatnonzero(text == _NEWLINE) + 1)
            spellings[id(labels)] = _Encoded(text, starts)
        return spellings[id(labels)]

    def write(rows: LongList) -> msgspec.Raw:
        (labels, numbers), (last_labels, last_numbers) = rows.columns[0], rows.columns[-1]
        is_pair = len(rows.columns) == 2
        text = _write(spelled(labels), numbers, spelled(last_labels), last_numbers, is_pair)
        return msgspec.Raw(text.data)

    if isinstance(result, msgspec.Struct) and hasattr(result, "origin"):
        result = msgspec.structs.replace(result, origin=None)
    return msgspec.json.encode(result, enc_hook=write)


@checked_kernel
def _write(one: _Encoded, picks: Ints, other: _Encoded, picks2: Ints, is_pair: bool) -> Bytes:
    size = 1 + (2 * len(picks) if is_pair else 0)
    for row in range(len(picks)):
        size += one.starts[picks[row] + 1] - one.starts[picks[row]]
        size += other.starts[picks2[row] + 1] - other.starts[picks2[row]] if is_pair else 0
    written = np.full(size, _COMMA, np.uint8)
    end = 0
    for row in range(len(picks)):
        if is_pair:
            written[end + 1] = _OPEN_LIST
            end = _copy(one, picks[row], written, end + 2)
            end = _copy(other, picks2[row], written, end + 1)
            written[end] = _CLOSE_LIST
            end += 1
        else:
            end = _copy(one, picks[row], written, end + 1)
    written[0], written[-1] = _OPEN_LIST, _CLOSE_LIST
    return written


@checked_inline
def _copy(labels: _Encoded, label: int, written: Bytes, end: int) -> int:
    for position in range(np.uint32(labels.starts[label]), np.uint32(labels.starts[label + 1] - 1)):
        written[np.uint64(end)] = labels.text[position]
        end += 1
    return end
