"""What the readers of the three formats share: their job, and the grid that they fill."""

import re
from datetime import datetime, time, timedelta
from functools import cache
from itertools import product
from typing import NamedTuple

from hallmatch.files.sheet import Area, Cell, CellError, Position, Shown

_LABEL_ROWS, _LABEL_COLUMNS = 9, 4
_PLAIN_FORMAT = re.compile(r'((?:"[^"]*"|\\.)*)(0(?:\\?[- ]?0)*)(?:\.(0+))?')
"""Such as 000, 0.00, 000-0000 and "E"000: the number formats that labels have."""


class Job(NamedTuple):
    kind: str
    data: bytes
    wanted: str | None
    """The name of one sheet, or None for all that are visible."""
    trims: bool
    """Whether the spaces around a text are dropped."""
    cells: int
    """The most that the sheets may span together."""
    memory: int
    seconds: int

    def wants(self, name: str, is_visible: bool) -> bool:
        if self.wanted is None:
            return is_visible
        return name.strip().casefold() == self.wanted.strip().casefold()


class Tab(NamedTuple):
    """A sheet whose rows are not yet equally long."""

    rows: list[list[Cell]]
    name: str
    merged: tuple[Area, ...]
    fills: dict[Position, str]


class Book(NamedTuple):
    names: list[str]
    sheets: list[Tab]
    """Those that were wanted. Their rows end at their last values."""


class Grid:
    """A sheet that is being read. It raises MemoryError before it spans too many cells."""

    def __init__(self, name: str, job: Job, earlier: list[Tab]) -> None:
        self.name = name
        self.rows: list[list[Cell]] = []
        self.width = 0
        self.merged: list[Area] = []
        self.fills: dict[Position, str] = {}
        self._trims = job.trims
        self._room = job.cells - sum(len(row) + 1 for sheet in earlier for row in sheet.rows)

    def get(self, row: int, column: int) -> Cell:
        is_inside = row < len(self.rows) and column < len(self.rows[row])
        return self.rows[row][column] if is_inside else None

    def put(self, row: int, column: int, value: Cell) -> None:
        if type(value) is str and self._trims:
            value = value.strip()
        if value is None or value == "":
            return
        self.width = max(self.width, column + 1)
        if max(len(self.rows), row + 1) * self.width > self._room:
            raise MemoryError
        while len(self.rows) <= row:
            self.rows.append([])
        cells = self.rows[row]
        cells.extend([None] * (column + 1 - len(cells)))
        cells[column] = value

    def sheet(self) -> Tab:
        self._spread_merged()
        top = next((number for number, row in enumerate(self.rows) if row), 0)
        left = min((_first_filled(row) for row in self.rows if row), default=0)
        fills = {
            (row, column): colour
            for (row, column), colour in self.fills.items()
            if top <= row < len(self.rows) and left <= column < self.width
            if self.get(row, column) is None
        }
        return Tab(self.rows, self.name, tuple(self.merged), fills)

    def _spread_merged(self) -> None:
        """Repeat a merged cell over its range, unless it is alone in its row, as a title is."""
        counts = [len(row) - row.count(None) for row in self.rows]
        for top, left, bottom, right in self.merged:
            value = self.get(top, left)
            if value is None:
                continue
            rows = range(top, min(bottom + 1, len(self.rows)))
            for position in product(rows, range(left, min(right + 1, self.width))):
                self.fills.pop(position, None)
                if counts[top] > 1:
                    self.put(*position, value)


def _first_filled(row: list[Cell]) -> int:
    return next(column for column, cell in enumerate(row) if cell is not None)


def error_cell(text: object) -> CellError:
    return CellError(text or "#VALUE!")


def may_be_label(row: int, column: int) -> bool:
    """A million weights may have two decimals, so 1.10 counts as a label only where labels are."""
    return row < _LABEL_ROWS or column < _LABEL_COLUMNS


def as_displayed(number: float, code: str, row: int, column: int) -> Cell:
    """A number as Shown, if its format is plain and hides no digit. Otherwise just the number."""
    found = _plain_format(code)
    if not found or not 0 <= number < 1e15 or (found[3] and not may_be_label(row, column)):
        return number
    text = f"{number:.{len(found[3] or '')}f}"
    if float(text) != number:
        return number
    whole, point, fraction = text.partition(".")
    slots = found[2].replace("\\", "")
    digits = list(whole.zfill(slots.count("0")))
    filled = [digits.pop() if slot == "0" else slot for slot in reversed(slots)]
    prefix = re.sub(r'"|\\(.)', r"\1", found[1])
    return Shown.of(number, "".join([prefix, *digits, *reversed(filled), point, fraction]))


@cache
def _plain_format(code: str) -> re.Match[str] | None:
    return None if code == "0" else _PLAIN_FORMAT.fullmatch(code)


def clock_time(since_midnight: timedelta) -> time | timedelta:
    """A time of day, or from 24:00 on a duration."""
    if timedelta() <= since_midnight < timedelta(days=1):
        return (datetime.min + since_midnight).time()
    return since_midnight
