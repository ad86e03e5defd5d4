"""What the reader of every format produces."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from hallmatch.common.errors import pointer
from hallmatch.model.arrays import Flags, Pairs, Weights
from hallmatch.model.graph import Label
from hallmatch.reading.graph.cells import Cells, Rules
from hallmatch.reading.graph.labels import Column, Place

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
    """A whole matrix of weights whose edges have not been listed. Its own solver needs no list."""

    rows: list[Label]
    columns: list[Label]
    values: Weights
    """2-D. Cells that are not finite have not been looked at: `listed` settles or refuses them."""
    is_edge: Flags | None
    """2-D, or None if it would be true everywhere."""
    listed: Callable[[], Entries]


@dataclass(frozen=True, slots=True)
class Source:
    """A graph in a format other than JSON, standing in a request where a form would."""

    read: Callable[[Rules], Entries | Dense]


def dense_cells(rows: list[Label], columns: list[Label], cells: Cells, place: Place) -> Dense:
    """From every cell of a matrix, row by row. `place` takes a cell's number."""
    shape = len(rows), len(columns)

    def listed() -> Entries:
        lefts, rights = every_position(shape)
        first, second = Column(rows, lefts), Column(columns, rights)
        return Entries("matrix", first, second, cells, lambda cell, _part: place(cell))

    is_edge = None if cells.is_edge.all() else cells.is_edge.reshape(shape)
    return Dense(rows, columns, cells.values.reshape(shape), is_edge, listed)


def every_position(shape: tuple[int, int]) -> Pairs:
    """Row by row."""
    rows, columns = np.empty((2, *shape), np.int32)
    rows.T[:], columns[:] = (np.arange(length, dtype=np.int32) for length in shape)
    return Pairs(rows.ravel(), columns.ravel())


def matrix_entries(shape: tuple[int, int], positions: Pairs, cells: Cells | None) -> Entries:
    """The cells at some positions of a matrix."""

    def place(entry: int, _: int) -> str:
        return pointer("matrix", positions.left[entry], positions.right[entry])

    rows = Column(list(range(shape[0])), positions.left)
    columns = Column(list(range(shape[1])), positions.right)
    return Entries("matrix", rows, columns, cells, place)
