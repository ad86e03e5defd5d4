"""Long lists of labels, which go from numbers to JSON without becoming Python lists on the way.

Building and encoding a tuple for each pair takes longer than solving does. So in a result, a
LongList stands in for a list until the result is encoded, or is filled in for the library.
"""

from collections.abc import Iterator
from typing import Any, TypeVar

import msgspec
import numpy as np

from hallmatch.model.arrays import Ints
from hallmatch.model.compiled import checked_inline, checked_kernel
from hallmatch.model.graph import Label
from hallmatch.reading.tokens import CLOSE_LIST, COMMA, OPEN_LIST, Bytes, Spans, scan_table

Value = TypeVar("Value")

_LONG = 2000


class LongList:
    """Each column is (labels, numbers). One column gives labels, and two give pairs of them."""

    def __init__(self, *columns: tuple[list[Label], Ints]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0][1])

    def __iter__(self) -> Iterator[Any]:
        return iter(self[:])

    def __getitem__(self, rows: slice) -> list[Any]:
        return _listed(*((labels, numbers[rows]) for labels, numbers in self.columns))


def label_list(*columns: tuple[list[Label], Ints]) -> Any:
    """A list, or a LongList, which can be measured, sliced and iterated like one."""
    return LongList(*columns) if len(columns[0][1]) >= _LONG else _listed(*columns)


def _listed(*columns: tuple[list[Label], Ints]) -> list[Any]:
    named = [[labels[number] for number in numbers.tolist()] for labels, numbers in columns]
    return named[0] if len(named) == 1 else list(zip(*named, strict=True))


def filled_in(result: Value) -> Value:
    """The result with real lists in place of LongLists."""
    if not isinstance(result, msgspec.Struct):
        return result
    fields = msgspec.structs.asdict(result).items()
    lists = {name: v[:] if isinstance(v, LongList) else filled_in(v) for name, v in fields}
    return msgspec.structs.replace(result, **lists)


def encode(result: object) -> bytes:
    spellings: dict[int, tuple[Bytes, Spans]] = {}

    def spelled(labels: list[Label]) -> tuple[Bytes, Spans]:
        if id(labels) not in spellings:
            table = scan_table(msgspec.Raw(msgspec.json.encode([labels])), 1, len(labels))
            assert table is not None
            spellings[id(labels)] = table.text, table.cells
        return spellings[id(labels)]

    def write(rows: LongList) -> msgspec.Raw:
        (labels, numbers), (last_labels, last_numbers) = rows.columns[0], rows.columns[-1]
        is_pair = len(rows.columns) == 2
        text = _write(*spelled(labels), numbers, *spelled(last_labels), last_numbers, is_pair)
        return msgspec.Raw(text.data)

    return msgspec.json.encode(result, enc_hook=write)


@checked_kernel
def _write(
    text: Bytes, spans: Spans, picks: Ints, text2: Bytes, spans2: Spans, picks2: Ints, is_pair: bool
) -> Bytes:
    size = 1 + len(picks) * (4 if is_pair else 1)
    for row in range(len(picks)):
        size += spans[picks[row], 1] - spans[picks[row], 0]
        size += spans2[picks2[row], 1] - spans2[picks2[row], 0] if is_pair else 0
    written = np.full(size, COMMA, np.uint8)
    end = 0
    for row in range(len(picks)):
        if is_pair:
            written[end + 1] = OPEN_LIST
            end = _copy(text, spans, picks[row], written, end + 2)
            end = _copy(text2, spans2, picks2[row], written, end + 1)
            written[end] = CLOSE_LIST
            end += 1
        else:
            end = _copy(text, spans, picks[row], written, end + 1)
    written[0], written[-1] = OPEN_LIST, CLOSE_LIST
    return written


@checked_inline
def _copy(text: Bytes, spans: Spans, token: int, written: Bytes, end: int) -> int:
    for position in range(np.uint32(spans[token, 0]), np.uint32(spans[token, 1])):
        written[np.uint64(end)] = text[position]
        end += 1
    return end
