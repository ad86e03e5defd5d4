"""The filled cells of a table, row by row. Blanks take no room, however far the table reaches."""

import datetime
import unicodedata
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.exact import EXACT_FLOATS
from hallmatch.core.graph import Bytes, Ints
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.quoting import quote
from hallmatch.core.request import Caution

INTEGER, FLOAT, POINT, COMMA, POINT_OR_GROUP, COMMA_OR_GROUP, OTHER = range(7)
"""Kinds of cell. 1.5 is a POINT, and 1,200 a COMMA_OR_GROUP. A FLOAT has no mark to go by."""

_INVISIBLE = "\0\u200b\u200e\u200f\u2060\ufeff"


class Plain(NamedTuple):
    """The cells that can be read in bulk. Each array has 0 where the other has the value."""

    kinds: Bytes
    integers: NDArray[np.int64]
    floats: NDArray[np.float64] | None


class Contents(ABC):
    usual_mark: str | None = None
    """The decimal mark that the format itself suggests."""

    @abstractmethod
    def distinct(self, cells: Ints) -> tuple[list[Any], Ints]:
        """The values of some cells in order of first appearance, and which of them each has."""

    @abstractmethod
    def plain(self, cells: Ints) -> Plain: ...


class Shown(float):
    """A number with the text that its format displays, such as 007."""

    text: str


class CellError(str):
    """A workbook's error of any kind, such as #N/A, or a formula that was never calculated."""

    __slots__ = ()


class Area(NamedTuple):
    """A range of cells. Rows and columns count from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


class Coloured(NamedTuple):
    """Cells that have a fill and no value, row by row. Equal `colours` are the same fill."""

    rows: Ints
    columns: Ints
    colours: Ints


class Values(Contents):
    """Python's own values, in a flat array of objects."""

    def __init__(self, values: NDArray[Any]) -> None:
        self._values = values

    def distinct(self, cells: Ints) -> tuple[list[Any], Ints]:
        values = self._values[cells].tolist()
        keys = values
        if {bool, Shown, CellError} & set(map(type, values)):  # True == 1, and 007 == 7.
            keys = [(type(v), v.text if type(v) is Shown else v) for v in values]
        found = dict(zip(keys, values, strict=True))
        numbers = dict(zip(found, range(len(found)), strict=True))
        return list(found.values()), np.fromiter(map(numbers.get, keys), np.int32, len(keys))

    def plain(self, cells: Ints) -> Plain:
        values = self._values[cells]
        kind_of = {float: FLOAT, int: FLOAT}.get
        kinds = np.frombuffer(bytearray(map(kind_of, map(type, values), repeat(OTHER))), np.uint8)
        values[kinds == OTHER] = 0
        with np.errstate(invalid="ignore"):
            try:
                floats = values.astype(np.float64)
            except OverflowError:
                floats = np.full(len(cells), np.inf)
            is_odd = ~(abs(floats) < EXACT_FLOATS)
        kinds[is_odd], floats[is_odd] = OTHER, 0
        return Plain(kinds, np.zeros(len(cells), np.int64), floats)


@dataclass(frozen=True, slots=True)
class Sheet:
    """Cell n is at rows[n] and columns[n], which count from 0."""

    part: str
    """The part of the request that held it: graph, left, right and so on."""
    rows: Ints
    columns: Ints
    contents: Contents
    keeps_labels: bool = False
    """Whether labels are the values themselves, as in a DataFrame, and not their text."""
    merged: tuple[Area, ...] = ()
    """A workbook's merged ranges. Each cell of one has its value, unless it is alone in its row."""
    coloured: Coloured | None = None
    """Only those within the rectangle of filled cells, and under no merged value."""
    cautions: tuple[Caution, ...] = ()
    """What its format left in doubt."""

    def values(self, cells: Ints) -> list[Any]:
        found, which = self.contents.distinct(cells)
        return [found[number] for number in which.tolist()]

    def value(self, cell: int) -> Any:
        return self.values(np.array([cell], np.int32))[0]

    def start_of(self, row: int) -> int:
        """The first cell in or after a row."""
        return int(self.rows.searchsorted(np.int32(min(row, 2**31 - 1))))

    def cells_of(self, row: int) -> Ints:
        return np.arange(self.start_of(row), self.start_of(row + 1), dtype=np.int32)

    def name(self, cell: int) -> str:
        return cell_name(int(self.rows[cell]), int(self.columns[cell]))

    def shown(self, cell: int) -> str:
        return f"{quote(text_of(self.value(cell)))} in {self.name(cell)}"

    def place(self, cell: int) -> str:
        return f"/{self.part}/{self.name(cell)}"


def sheet_of_grid(part: str, grid: NDArray[Any]) -> Sheet:
    """From a 2-D array of objects, in which a blank is "". Its labels are kept as they are."""
    values = grid.ravel()
    filled = indices(values != "")
    rows, columns = np.divmod(filled, np.int32(max(grid.shape[1], 1)))
    return Sheet(part, rows, columns, Values(values[filled]), keeps_labels=True)


def column_letters(column: int) -> str:
    letters, column = "", column + 1
    while column:
        column, digit = divmod(column - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return letters


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def text_of(value: Any) -> str:
    """As a label: trimmed and in NFC, a whole number without a point, a date as in ISO 8601."""
    if isinstance(value, str):
        if value.isascii() and value.isprintable():
            return value.strip()
        text = value.strip().strip(_INVISIBLE).strip().replace("\r\n", "\n").replace("\xa0", " ")
        return unicodedata.normalize("NFC", text)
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
    return str(value)


def key_of(value: Any) -> str:
    """For comparing words and headings."""
    return " ".join(text_of(value).replace("\ufe0f", "").casefold().split())
