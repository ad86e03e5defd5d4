"""What the readers of `edges`, `adjacency` and `matrix` all produce."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from hallmatch.model.arrays import Flags
from hallmatch.reading.cells import Cells
from hallmatch.reading.labels import Column

Form: TypeAlias = Literal["edges", "adjacency", "matrix"]

FIRST, SECOND, WEIGHT = range(3)


@dataclass(frozen=True, slots=True)
class Entries:
    """Pairs of labels as they were written, before the lists `left` and `right` are applied."""

    form: Form
    first: Column
    second: Column
    cells: Cells | None
    """None if every entry is an edge, and no weights are wanted."""
    place: Callable[[int, int], str]
    """The JSON Pointer of an entry's FIRST, SECOND or WEIGHT."""
    second_is_key: Flags | None = None
    """Where the second label was an object's key, and so had to be a string."""
