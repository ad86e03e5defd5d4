"""The cells of a table, whatever format it came in, and their names and texts."""

import datetime
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, count
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.graph import Grid, Ints

Cell: TypeAlias = Hashable
"""None if it is blank. Text has only str. A workbook also has int, float, bool, datetime, time,
timedelta, Shown and CellError. A DataFrame may hold any value that can be a label."""
Position: TypeAlias = tuple[int, int]
"""A row and a column, from 0."""

_INVISIBLE = "\0\u200b\u200e\u200f\u2060\ufeff"


class Shown(float):
    """A number with the text that its format displays, such as 007."""

    text: str

    @classmethod
    def of(cls, number: float, text: str) -> Self:
        shown = cls(number)
        shown.text = text
        return shown


class CellError(str):
    """A workbook's error of any kind, such as #N/A, or a formula that was never calculated."""

    __slots__ = ()


UNSAVED = CellError("#UNSAVED!")
"""Our own error, for a formula that was never calculated."""


class Area(NamedTuple):
    """A range of cells. Rows and columns count from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, eq=False)
class Sheet:
    """A cell is cells[grid[row, column]], so what it says is worked out once for all like it."""

    part: str
    """The part of the request that held it: graph, left, right and so on."""
    cells: list[Cell]
    """The first is None, and stands for every blank. The others need not be distinct."""
    grid: Grid
    """From A1 to the last row and column that hold anything."""
    name: str | None = None
    """In its workbook."""
    merged: tuple[Area, ...] = ()
    """Each cell of a merged range has its value, unless that is alone in its row, as a title is."""
    fills: Mapping[Position, str] = field(default_factory=dict)
    """The colours of blank cells among the filled ones. Equal texts are the same colour."""
    hidden: Mapping[str, list[range]] = field(default_factory=dict)
    """Under "row" and "column", the lines that its workbook does not show."""
    struck: Sequence[Position] = ()
    """The cells that are struck through."""
    keeps_labels: bool = False
    """Whether labels are the values themselves, as in a DataFrame, and not their text."""
    usual_mark: str | None = None
    """The decimal mark that the format suggests: "point" where commas separate the cells."""
    has_index: bool = False
    """Whether its first column is a DataFrame's index."""

    @classmethod
    def of(cls, part: str, rows: Sequence[Sequence[Cell]], **details: Any) -> Self:
        """From equally long rows."""
        flat = [None, *chain.from_iterable(rows)]
        # 1, 1.0, True and a number that is shown as 001 are equal, but are different cells.
        kinds = (cell.text if type(cell) is Shown else type(cell) for cell in flat)
        numbering: dict[tuple[Cell, object], int] = defaultdict(count().__next__)
        numbers = np.fromiter(map(numbering.__getitem__, zip(flat, kinds, strict=True)), np.int32)
        grid = numbers[1:].reshape(len(rows), len(rows[0]) if rows else 0)
        return cls(part, [cell for cell, _ in numbering], grid, **details)

    @cached_property
    def rows(self) -> list[list[Cell]]:
        """For code that goes cell by cell, which is too slow for a graph."""
        return [[self.cells[number] for number in row] for row in self.grid.tolist()]

    @property
    def height(self) -> int:
        return len(self.grid)

    @property
    def width(self) -> int:
        return int(self.grid.shape[1])

    def value(self, row: int, column: int) -> Cell:
        """None beyond the table, too."""
        is_inside = 0 <= row < self.height and 0 <= column < self.width
        return self.cells[self.grid.item(row, column)] if is_inside else None

    def column(self, column: int) -> list[Cell]:
        return self.values(self.crossing(range(self.height), [column]).ravel())

    def crossing(self, rows: Sequence[int] | Ints, columns: Sequence[int] | Ints) -> Grid:
        """The cells in some rows and columns, each as one number. Such arrays are called `at`."""
        return np.add.outer(np.asarray(rows, np.int64) * self.width, np.asarray(columns, np.int64))

    def position(self, at: int) -> Position:
        return divmod(int(at), self.width)

    def values(self, at: Ints) -> list[Cell]:
        return list(map(self.cells.__getitem__, self.grid.take(at).tolist()))

    def shown(self, row: int, column: int) -> str:
        """For a message, as in: "Ann" in A2."""
        return f"{quote(text_of(self.value(row, column)))} in {cell_name(row, column)}"

    def place(self, row: int, column: int) -> str:
        """For an error's pointer, as in /graph/A2."""
        return f"/{self.part}/{cell_name(row, column)}"

    def refusal(self, cell: Position, what: str, advice: str | None = None) -> InvalidRequestError:
        """The error for a cell, of which `what` says what is wrong."""
        return InvalidRequestError.at(self.place(*cell), f"{self.shown(*cell)} {what}.", advice)


def first_seen(keys: Ints) -> tuple[Ints, Ints]:
    """Where each distinct key first occurs, in that order, and which of those each key is.

    The keys are small, so this needs no sorting of them, as numpy.unique would.
    """
    first = np.full(keys.max(initial=0) + 1, len(keys))
    np.minimum.at(first, keys, np.arange(len(keys)))
    firsts = np.sort(first[first < len(keys)])
    numbers = np.empty(len(first), np.int32)
    numbers[keys[firsts]] = np.arange(len(firsts))
    return firsts, numbers[keys]


def column_letters(column: int) -> str:
    letters, column = "", column + 1
    while column:
        column, digit = divmod(column - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return letters


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def text_of(value: Cell) -> str:
    """As a label: trimmed and in NFC, a whole number without a point, a date as in ISO 8601."""
    if isinstance(value, str):
        if value.isascii() and value.isprintable():
            return value.strip()
        text = value.strip().strip(_INVISIBLE).strip().replace("\r\n", "\n").replace("\xa0", " ")
        return unicodedata.normalize("NFC", text)
    if value is None:
        return ""
    if isinstance(value, Shown):
        return value.text
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):  # Spreadsheets show 15 digits, which hides 0.1 + 0.2's error.
        return str(int(value)) if value.is_integer() and abs(value) < 1e21 else f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, datetime.datetime | datetime.time) and not value.tzinfo:
        return str(value).removesuffix(":00")
    if isinstance(value, datetime.timedelta) and value >= datetime.timedelta():
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    return str(value)


def key_of(value: Cell) -> str:
    """For comparing words and headings."""
    return " ".join(text_of(value).replace("\ufe0f", "").casefold().split())
