"""One view of a list or an object of rows, whether it is JSON text or Python values.

For text, no Python object is made per row or cell, even if the input has errors.
"""

import copy
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from itertools import chain
from typing import Any, Self, TypeAlias

import numpy as np
from msgspec import Raw

from hallmatch.core.errors import pointer
from hallmatch.core.forms.entries import CellRules, Cells, read_cells
from hallmatch.core.forms.labels import Column, Place, number_labels, read_labels
from hallmatch.core.graph import NONE, Bytes, Ints
from hallmatch.core.json.document import check_depth, shallow
from hallmatch.core.json.token_values import number_tokens, read_cell_tokens
from hallmatch.core.json.tokens import OPEN_LIST, OPEN_OBJECT, flatten_cells, scan_table
from hallmatch.core.kernels.compiled import kernel

LIST, OBJECT, UNORDERED, PLAIN = OPEN_LIST, OPEN_OBJECT, 1, 0
"""Kinds of row. UNORDERED is a collection such as a set. PLAIN, or any other number, a scalar."""

Picks: TypeAlias = slice | Ints

_FIRST_CELLS = np.arange(2048, dtype=np.int32)
"""np.arange always gives up the GIL, which in a busy worker costs more than a small solve."""


class Rows(ABC):
    is_object: bool
    kinds: Bytes
    starts: Ints
    """Row r has the cells from starts[r] up to starts[r + 1]. In an object, keys are cells too."""

    def __len__(self) -> int:
        return len(self.kinds)

    @property
    def cell_count(self) -> int:
        return int(self.starts[-1])

    def common_width(self, kind: int) -> int:
        """The length of every row if all are of this kind, or else NONE."""
        return _common_width(self.starts, self.kinds, kind)

    def flattened(self, max_cells: int) -> tuple[Self, Ints]:
        """These rows with each list in a cell replaced by its items, and the cell each is from.

        Scanning text stops just beyond the limit.
        """
        flat = copy.copy(self)
        sources = flat._flatten_cells(max_cells)
        flat.starts = sources.searchsorted(self.starts).astype(np.int32)
        return flat, sources

    def holds_list(self, cell: int) -> bool:
        """A set counts as a list. A tuple does not, since it may be a label."""
        return isinstance(self.sample_cell(cell), list | set)

    @abstractmethod
    def _flatten_cells(self, max_cells: int) -> Ints: ...

    @abstractmethod
    def keys(self) -> Column:
        """The key of each row, if the rows are the values of an object."""

    @abstractmethod
    def labels(self, picks: Picks, place: Place) -> Column: ...

    @abstractmethod
    def cells(self, picks: Picks, rules: CellRules, place: Place) -> Cells: ...

    @abstractmethod
    def sample(self, row: int) -> object:
        """Enough of a row to quote it."""

    @abstractmethod
    def sample_cell(self, cell: int) -> Any: ...


def read_rows(value: object, field: str, max_rows: int, max_cells: int) -> Rows | None:
    """The rows of a field, or None for a scalar. Scanning text stops just beyond the limits."""
    place = pointer(field)
    if isinstance(value, list | Mapping):
        return _ValueRows(value, field)
    if isinstance(value, Raw) and isinstance(shallow(value, place), list | Mapping):
        return _TextRows(value, place, max_rows, max_cells)
    return None


class _TextRows(Rows):
    def __init__(self, piece: Raw, place: str, max_rows: int, max_cells: int) -> None:
        self._table = table = scan_table(piece, max_rows, max_cells)
        check_depth(table.depth, place)
        self._place = place
        self.is_object = bool(table.text[0] == OPEN_OBJECT)
        self.kinds, self.starts = table.openings, table.starts

    def keys(self) -> Column:
        each = np.arange(len(self), dtype=np.int32)
        return number_tokens(self._table.text, self._table.keys, each, str, self._place)

    def labels(self, picks: Picks, place: Place) -> Column:
        table = self._table
        return number_tokens(table.text, table.cells, self._listed(picks), place, self._place)

    def cells(self, picks: Picks, rules: CellRules, place: Place) -> Cells:
        text, spans = self._table.text, self._table.cells
        return read_cell_tokens(text, spans, self._listed(picks), rules, place, self._place)

    def sample(self, row: int) -> object:
        if self.kinds[row] in (LIST, OBJECT):
            return [] if self.kinds[row] == LIST else {}
        return self.sample_cell(int(self.starts[row]))

    def sample_cell(self, cell: int) -> Any:
        begin, end = self._table.cells[cell]
        return shallow(Raw(self._table.text.data[begin:end]), self._place)

    def _flatten_cells(self, max_cells: int) -> Ints:
        if self._table.depth <= 2:
            return self._listed(slice(None))
        cells, sources = flatten_cells(self._table, max_cells)
        self._table = self._table._replace(cells=cells)
        return sources

    def _listed(self, picks: Picks) -> Ints:
        if not isinstance(picks, slice):
            return picks
        if self.cell_count <= len(_FIRST_CELLS):
            return _FIRST_CELLS[: self.cell_count][picks].copy()
        return np.arange(*picks.indices(self.cell_count), dtype=np.int32)


class _ValueRows(Rows):
    def __init__(self, rows: list[Any] | Mapping[Any, Any], field: str) -> None:
        self.is_object = isinstance(rows, Mapping)
        self._field, self._keys = field, list(rows) if self.is_object else []
        self._rows = list(rows.values()) if isinstance(rows, Mapping) else rows
        if set(map(type, self._rows)) <= {list, tuple}:
            self.kinds, contents = np.full(len(rows), LIST, np.uint8), self._rows
        else:
            self.kinds = np.fromiter(map(_kind, self._rows), np.uint8, len(rows))
            contents = list(map(_contents, self._rows, self.kinds.tolist()))
        self._cells = list(chain.from_iterable(contents))
        self.starts = np.zeros(len(rows) + 1, np.int32)
        np.cumsum(np.fromiter(map(len, contents), np.int32, len(rows)), out=self.starts[1:])

    def keys(self) -> Column:
        keys = self._keys
        return number_labels(read_labels(keys, lambda row: pointer(self._field, keys[row])))

    def labels(self, picks: Picks, place: Place) -> Column:
        return number_labels(read_labels(self._picked(picks), place))

    def cells(self, picks: Picks, rules: CellRules, place: Place) -> Cells:
        return read_cells(self._picked(picks), rules, place)

    def sample(self, row: int) -> object:
        return self._rows[row]

    def sample_cell(self, cell: int) -> Any:
        return self._cells[cell]

    def _flatten_cells(self, max_cells: int) -> Ints:
        each = np.arange(self.cell_count, dtype=np.int32)
        if set(map(type, self._cells)) <= {str, int}:
            return each
        lists = [cell if self.holds_list(n) else [cell] for n, cell in enumerate(self._cells)]
        self._cells = list(chain.from_iterable(lists))
        return each.repeat(list(map(len, lists)))

    def _picked(self, picks: Picks) -> list[Any]:
        if isinstance(picks, slice):
            return self._cells[picks]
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


@kernel(checked=True)
def _common_width(starts: Ints, kinds: Bytes, kind: int) -> int:
    width = starts[1] if len(kinds) else 0
    for row in range(len(kinds)):
        if starts[row + 1] != (row + 1) * width or kinds[row] != kind:
            return NONE
    return width
