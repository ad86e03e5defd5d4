"""What the reader of every format produces."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from hallmatch.common.errors import pointer
from hallmatch.model.arrays import Flags, Pairs
from hallmatch.reading.graph.cells import Cells, Rules
from hallmatch.reading.graph.labels import Column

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
class Source:
    """A graph in a format other than JSON, standing in a request where a form would."""

    read: Callable[[Rules], Entries]


def matrix_entries(shape: tuple[int, int], positions: Pairs, cells: Cells | None) -> Entries:
    """The cells at some positions of a matrix."""

    def place(entry: int, _: int) -> str:
        return pointer("matrix", positions.left[entry], positions.right[entry])

    rows = Column(list(range(shape[0])), positions.left)
    columns = Column(list(range(shape[1])), positions.right)
    return Entries("matrix", rows, columns, cells, place)
