"""Entries (a list of pairs) and Dense (a matrix): what the reader of every format returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from hallmatch.core.errors import pointer
from hallmatch.core.forms.cells import CellRules, Cells, read_values
from hallmatch.core.forms.labels import Column, Place
from hallmatch.core.graph import Flags, Label, Pairs, Weights

Form: TypeAlias = Literal["edges", "adjacency", "matrix"]

FIRST, SECOND, WEIGHT = range(3)


@dataclass(frozen=True, slots=True)
class Entries:
    """Pairs of labels as they were written, before the lists `left` and `right` are applied."""

    form: Form
    first: Column
    second: Column
    cells: Cells | None
    """None if every entry is an edge without a weight."""
    place: Callable[[int, int], str]
    """The JSON Pointer of an entry's FIRST, SECOND or WEIGHT."""
    second_is_key: Flags | None = None
    """Where the second label was an object's key, and so had to be a string."""


@dataclass(frozen=True, slots=True)
class Dense:
    """A dense matrix of cells. The short cuts solve it in place, without listing its edges."""

    rows: list[Label]
    columns: list[Label]
    values: Weights
    """2-D."""
    is_edge: Flags | None
    """2-D, or None if it would be true everywhere."""
    place: Place
    """The JSON Pointer of a cell, given its row-major index."""
    pending: CellRules | None = None
    """Rules still to be applied. A caller's array may hold NaN or infinities, and looking for
    them would take about as long as solving."""

    def entries(self) -> Entries:
        lefts, rights = every_position((len(self.rows), len(self.columns)))
        is_edge = np.ones(len(lefts), np.bool_) if self.is_edge is None else self.is_edge.ravel()
        if self.pending is None:
            cells = Cells(is_edge, self.values.ravel())
        else:
            cells = read_values(np.where(is_edge, self.values.ravel(), 0), self.pending, self.place)
            cells = cells._replace(is_edge=cells.is_edge & is_edge)
        first, second = Column(self.rows, lefts), Column(self.columns, rights)
        return Entries("matrix", first, second, cells, lambda cell, _part: self.place(cell))


def dense_cells(rows: list[Label], columns: list[Label], cells: Cells, place: Place) -> Dense:
    """Build a Dense from all cells of a matrix, in row-major order."""
    shape = len(rows), len(columns)
    is_edge = None if cells.is_edge.all() else cells.is_edge.reshape(shape)
    return Dense(rows, columns, cells.values.reshape(shape), is_edge, place)


def every_position(shape: tuple[int, int]) -> Pairs:
    """The (row, column) of every cell, in row-major order."""
    rows, columns = np.empty((2, *shape), np.int32)
    rows.T[:], columns[:] = (np.arange(length, dtype=np.int32) for length in shape)
    return Pairs(rows.ravel(), columns.ravel())


def matrix_entries(shape: tuple[int, int], positions: Pairs, cells: Cells | None) -> Entries:
    """The Entries of a sparse matrix, given as positions and their cells."""

    def place(entry: int, _: int) -> str:
        return pointer("matrix", positions.left[entry], positions.right[entry])

    rows = Column(list(range(shape[0])), positions.left)
    columns = Column(list(range(shape[1])), positions.right)
    return Entries("matrix", rows, columns, cells, place)
