"""One view of a list or an object of rows, whether it is JSON text or Python values.

For text, no Python object is made per row or cell, even if the input has errors.
"""

import copy
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from functools import cached_property
from itertools import chain
from typing import Any, Self, TypeAlias

import msgspec
import numpy as np
from msgspec import Raw

from hallmatch.core import scanner
from hallmatch.core.document import check_depth, decode_text, repeated_key, shallow
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.forms.entries import (
    CellRules,
    Cells,
    complaint,
    read_cells,
    read_numbers,
    read_values,
)
from hallmatch.core.forms.labels import Column, Place, number_labels, read_column, read_labels
from hallmatch.core.graph import NONE, Adjacency, Bytes, Flags, Ints, Label
from hallmatch.core.kernels.grouping import find_repeats, indices
from hallmatch.core.limits import Budget
from hallmatch.core.scanner import OPEN_LIST, OPEN_OBJECT, Spans, picked, scan_table

LIST, OBJECT, UNORDERED, PLAIN = OPEN_LIST, OPEN_OBJECT, 1, 0
"""Kinds of row. UNORDERED is a collection such as a set. PLAIN, or any other number, a scalar."""

Picks: TypeAlias = slice | Ints
ALL = slice(None)

_LABELS = msgspec.json.Decoder(list[Label])


class Rows(ABC):
    """The rows of a field, their cells, and the JSON Pointer of each."""

    field: str
    is_object: bool
    kinds: Bytes
    starts: Ints
    """Row r has the cells from starts[r] up to starts[r + 1]. In an object, keys are cells too."""

    def __len__(self) -> int:
        return len(self.kinds)

    @property
    def cell_count(self) -> int:
        return int(self.starts[-1])

    @property
    def widths(self) -> Ints:
        return self.starts[1:] - self.starts[:-1]

    @property
    def is_collection(self) -> Flags:
        """Which rows are lists or sets."""
        return np.asarray((self.kinds == LIST) | (self.kinds == UNORDERED))

    def common_width(self) -> int:
        """The length of the rows if all are lists of one length, or else NONE."""
        width = int(self.starts[1]) if len(self) else 0
        return NONE if np.count_nonzero((self.widths != width) | (self.kinds != LIST)) else width

    @cached_property
    def names(self) -> list[Label]:
        """The key of each row, or in a list its position."""
        if not self.is_object:
            return list(range(len(self)))
        keys = self._keys()
        if len(keys.labels) < len(self):
            row = np.argmax(keys.numbers != np.arange(len(self)))
            raise repeated_key(str(keys.labels[keys.numbers[row]])).nest(self.field)
        return keys.labels

    def lists_of(self, members: Column) -> Adjacency:
        """The rows as lists of numbers, given all their cells as labels."""
        return Adjacency(self.starts.view(np.uint32), members.numbers)

    def first_repeat(self, members: Column) -> int:
        """The first of those cells whose label came before in its row, or NONE."""
        repeats, _ = find_repeats(*self.lists_of(members), len(members.labels))
        return int(repeats[0]) if len(repeats) else NONE

    def value_cells(self) -> tuple[Ints, Ints]:
        """The cells that are values in objects, and the row of each. Its key is the cell before."""
        counts = np.where(self.kinds == OBJECT, self.widths // 2, 0)
        rows = np.arange(len(self), dtype=np.int32).repeat(counts)
        pairs_before = counts.cumsum(dtype=np.int32) - counts
        offsets = (self.starts[:-1] + 1 - 2 * pairs_before).repeat(counts)
        return offsets + np.arange(0, 2 * len(rows), 2, dtype=np.int32), rows

    def place(self, row: int) -> str:
        return pointer(self.field, self.names[row] if self.is_object else int(row))

    def place_of_cell(self, cell: int) -> str:
        row = int(self.starts.searchsorted(cell, "right")) - 1
        step = int(cell - self.starts[row])
        is_keyed = self.kinds[row] == OBJECT
        return self.place(row) + pointer(self.sample_cell(cell - step % 2) if is_keyed else step)

    def place_of(self, picks: Picks) -> Place:
        """The JSON Pointer of the nth of some cells."""
        cells = range(self.cell_count)[picks] if isinstance(picks, slice) else picks
        return lambda index: self.place_of_cell(int(cells[index]))

    def refuse(self, is_wrong: Flags, detail: str) -> None:
        """Raise for each row that is wrong."""
        InvalidRequestError.raise_for(Mistake(self.place(row), detail) for row in indices(is_wrong))

    def expect(self, is_right: Flags, shape: str) -> None:
        """Raise for each row that is not of the right shape, saying what it is instead."""
        InvalidRequestError.raise_for(
            Mistake(self.place(row), f"Expected {shape}, not {self._shown(row)}.")
            for row in indices(~is_right)
        )

    def _shown(self, row: int) -> str:
        begin, end = self.starts[row : row + 2].tolist()
        if self.kinds[row] == LIST:
            return f"a list of length {end - begin}"
        if self.kinds[row] in (OBJECT, UNORDERED):
            return "an object" if self.kinds[row] == OBJECT else "a set"
        return quote(self.sample_cell(begin))

    def holds_list(self, cell: int) -> bool:
        """A set counts as a list. A tuple does not, since it may be a label."""
        return isinstance(self.sample_cell(cell), list | set)

    @abstractmethod
    def flattened(self, max_cells: int) -> tuple[Self, Ints]:
        """These rows with each list in a cell replaced by its items, and the cell each is from."""

    @abstractmethod
    def labels(self, picks: Picks = ALL, place: Place | None = None) -> Column:
        """Some cells as labels. `place` locates them, if `place_of` would not."""

    @abstractmethod
    def cells(self, picks: Picks, rules: CellRules) -> Cells:
        """Some cells as weights."""

    @abstractmethod
    def sample_cell(self, cell: int) -> Any:
        """Enough of a cell to quote it."""

    @abstractmethod
    def _keys(self) -> Column: ...


def read_rows(value: object, field: str, shape: str, max_rows: int, max_cells: int) -> Rows:
    """The rows of a field, which should be of `shape`. Scanning text stops just past the limits."""
    found = shallow(value, f"/{field}")
    is_array = type(found) is np.ndarray and found.ndim == 2
    if not (is_array or isinstance(found, list | tuple | Mapping)):
        raise InvalidRequestError.at(pointer(field), f"{field} is {shape}, not {quote(found)}.")
    if isinstance(value, Raw):
        return _TextRows(value, field, max_rows, max_cells)
    return _ValueRows(found, field)


def read_lists(value: object, field: str, shape: str, budget: Budget) -> Rows:
    """The rows of a field that has a list or an object for each vertex, if they fit the budget."""
    rows = read_rows(value, field, shape, budget.vertices, 2 * budget.edges)
    budget.check(pointer(field), edges=(rows.cell_count + 1) // 2, vertices=len(rows))
    return rows


class _TextRows(Rows):
    def __init__(self, piece: Raw, field: str, max_rows: int, max_cells: int) -> None:
        self.field, self._place, self._text = field, f"/{field}", np.frombuffer(piece, np.uint8)
        self.is_object = bool(self._text[0] == OPEN_OBJECT)
        table = scan_table(self._text, max_rows, max_cells)
        self._key_spans, self._spans, self.starts, self.kinds, self._depth = table
        check_depth(table.depth, self._place)

    def flattened(self, max_cells: int) -> tuple[Self, Ints]:
        if self._depth <= 2:
            return self, np.arange(self.cell_count, dtype=np.int32)
        flat, table = copy.copy(self), scan_table(self._text, len(self), max_cells, flat=True)
        flat._spans, flat.starts = table.cells, table.starts
        sources = self._spans[:, 0].searchsorted(table.cells[:, 0], "right") - 1
        return flat, sources.astype(np.int32)

    def labels(self, picks: Picks = ALL, place: Place | None = None) -> Column:
        return self._column(picked(self._spans, picks), place or self.place_of(picks))

    def _keys(self) -> Column:
        return self._column(self._key_spans, lambda _: self._place)

    def _column(self, spans: Spans, place: Place) -> Column:
        listing, numbers = scanner.distinct_tokens(self._text, spans)
        try:
            labels = _LABELS.decode(listing)
        except msgspec.ValidationError:
            return read_column(decode_text(listing, self._place), numbers, place)
        has_minus_zero = b"-" in listing and (b"-0," in listing or b"-0]" in listing)
        if b"\\" in listing or has_minus_zero:
            return read_column(labels, numbers, place)  # "\u00e9" and "é" are one label.
        return Column(labels, numbers)

    def cells(self, picks: Picks, rules: CellRules) -> Cells:
        """Plain numbers are read in bulk. Each other token is decoded once, however often it is."""
        spans, place = picked(self._spans, picks), self.place_of(picks)
        integers, floats, kinds, seen = scanner.read_token_numbers(self._text, spans)
        has_fractions = bool(seen & scanner.FRACTION)
        odd_kinds = scanner.NO_NUMBER | scanner.HARD_NUMBER
        if rules.weighted:
            odd_kinds |= scanner.TRUE
        if has_fractions:
            odd_kinds |= scanner.LARGE_INTEGER
        is_plain = kinds & (scanner.NULL_OR_FALSE | odd_kinds) == 0
        cells = read_numbers(floats if has_fractions else integers, is_plain, rules)
        if not seen & odd_kinds or not (kinds & odd_kinds).any():
            return cells

        odd = indices(kinds & odd_kinds > 0)
        listing, which = scanner.distinct_tokens(self._text, picked(spans, odd))
        values = decode_text(listing, self._place)
        complaints = [None if rules.forbids(value) else complaint(value, rules) for value in values]
        is_wrong = np.array([detail is not None for detail in complaints])
        InvalidRequestError.raise_for(
            Mistake(place(odd[n]), str(complaints[which[n]])) for n in indices(is_wrong[which])
        )
        read = read_cells(values, rules, place, beside_fractions=cells.values.dtype == np.float64)
        return cells.overwritten(odd, Cells(read.is_edge[which], read.values[which]))

    def sample_cell(self, cell: int) -> Any:
        begin, end = self._spans[cell]
        return shallow(Raw(self._text.data[begin:end]), self._place)


class _ValueRows(Rows):
    def __init__(self, given: Any, field: str) -> None:
        self.field, self._given, self.is_object = field, given, isinstance(given, Mapping)
        rows: Any = list(given.values()) if self.is_object else given
        is_array = isinstance(rows, np.ndarray)
        if is_array or set(map(type, rows)) <= {list, tuple}:
            self.kinds = np.full(len(rows), LIST, np.uint8)
        else:
            self.kinds = np.fromiter(map(_kind, rows), np.uint8, len(rows))
            rows = list(map(_contents, rows, self.kinds.tolist()))
        self._cells = rows.ravel() if is_array else list(chain.from_iterable(rows))
        self.starts = np.zeros(len(rows) + 1, np.int32)
        np.cumsum(np.fromiter(map(len, rows), np.int32, len(rows)), out=self.starts[1:])

    def flattened(self, max_cells: int) -> tuple[Self, Ints]:
        each = np.arange(self.cell_count, dtype=np.int32)
        if set(map(type, self._cells)) <= {str, int}:
            return self, each
        lists = [cell if self.holds_list(n) else [cell] for n, cell in enumerate(self._cells)]
        flat, sources = copy.copy(self), each.repeat(list(map(len, lists)))
        flat._cells = list(chain.from_iterable(lists))
        flat.starts = sources.searchsorted(self.starts).astype(np.int32)
        return flat, sources

    def labels(self, picks: Picks = ALL, place: Place | None = None) -> Column:
        return number_labels(read_labels(self._picked(picks), place or self.place_of(picks)))

    def _keys(self) -> Column:
        keys = list(self._given)
        return number_labels(read_labels(keys, lambda row: pointer(self.field, keys[row])))

    def cells(self, picks: Picks, rules: CellRules) -> Cells:
        if isinstance(self._cells, np.ndarray):
            return read_values(self._cells[picks], rules, self.place_of(picks))
        return read_cells(self._picked(picks), rules, self.place_of(picks))

    def sample_cell(self, cell: int) -> Any:
        return self._cells[cell]

    def _picked(self, picks: Picks) -> list[Any]:
        if isinstance(picks, slice):
            return list(self._cells[picks])
        return list(map(self._cells.__getitem__, picks.tolist()))


def _kind(row: object) -> int:
    if isinstance(row, list | tuple) or (isinstance(row, np.ndarray) and row.ndim):
        return LIST
    if isinstance(row, Mapping):
        return OBJECT
    is_plain = isinstance(row, str | bytes | np.ndarray) or not isinstance(row, Collection)
    return PLAIN if is_plain else UNORDERED


def _contents(row: Any, kind: int) -> list[Any]:
    if kind == OBJECT:
        return list(chain.from_iterable(row.items()))
    return [row] if kind == PLAIN else list(row)
