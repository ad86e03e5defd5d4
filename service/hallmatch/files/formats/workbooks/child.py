"""The process that opens workbooks, and the grid that the reader of each format fills.

A few kilobytes can ask a workbook library for gigabytes or for hours, so both are capped here.
So that it starts quickly, it imports nothing of the rest of Hallmatch.
"""

import math
import pickle
import re
import sys
from array import array
from collections.abc import Callable, Hashable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from importlib import import_module
from itertools import chain, product
from time import process_time
from typing import NamedTuple

PASSWORD = "it has a password. Save it without one"
NO_WORKBOOK = "it is a zip archive, but no xlsx or ods. Save it as one of those"
LONGEST_SHIFT = timedelta(days=7)
"""A date so soon after a workbook's day 0 is a time, such as 24:00."""
_LABEL_ROWS, _LABEL_COLUMNS = 9, 4
_PLAIN_FORMAT = re.compile(r'((?:"[^"]*"|\\.)*)(0(?:\\?[- ]?0)*)(?:\.(0+))?')
"""Such as 000, 0.00, 000-0000 and "E"000: the number formats that labels have."""
_plain_format = lru_cache(_PLAIN_FORMAT.fullmatch)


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
    seconds: float


class Special(NamedTuple):
    """A number with the text that its format displays, or without a number an error."""

    text: str
    number: float | None = None


UNSAVED = Special("#UNSAVED!")


class Contents(NamedTuple):
    """A sheet that has been read. The cells of all its rows are `values[n] for n in numbers`."""

    name: str
    values: list[Hashable]
    lengths: list[int]
    numbers: "array[int]"
    merged: list[tuple[int, int, int, int]]
    fills: dict[tuple[int, int], str]


class Tab(NamedTuple):
    """A sheet that has not been read yet. Each format's `tabs` lists those of a workbook."""

    name: str
    is_visible: bool
    read_into: Callable[["Grid"], None]


def serve() -> None:
    """Reply to each pickled Job with what `_read` returns, or with the error that it raises."""
    for unneeded in "numpy", "PIL":  # openpyxl would import them, which doubles the time.
        sys.modules[unneeded] = None  # type: ignore[assignment]
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    while sys.stdin.buffer.peek():  # type: ignore[union-attr]
        _cap(RLIMIT_AS=-1, RLIMIT_CORE=0)
        job: Job = pickle.load(sys.stdin.buffer)
        tabs = import_module(f"{__package__}.{job.kind}").tabs
        _cap(RLIMIT_AS=job.memory, RLIMIT_CPU=math.ceil(process_time() + job.seconds))
        try:
            reply = pickle.dumps(_read(list(tabs(job.data)), job))
        except MemoryError:
            reply = pickle.dumps(MemoryError())
        except Exception as error:
            cause = error.__cause__ or error  # openpyxl wraps it in a message that says little.
            reply = pickle.dumps(ValueError(str(cause)[:200] or "it is damaged"))
        replies.write(reply)
        replies.flush()


def _cap(**limits: int) -> None:
    for name, value in limits.items():
        with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
            import resource

            limit = getattr(resource, name)
            resource.setrlimit(limit, (value, resource.getrlimit(limit)[1]))


def _read(tabs: list[Tab], job: Job) -> tuple[list[str], list[Contents]]:
    """The names of all sheets, and the contents of those that are wanted."""
    chosen = [tab for tab in tabs if tab.is_visible]
    if job.wanted is not None:
        key = job.wanted.strip().casefold()
        chosen = [tab for tab in tabs if tab.name.strip().casefold() == key]
    sheets, room = [], job.cells
    for tab in chosen:
        grid = Grid(job.trims, room)
        tab.read_into(grid)
        sheets.append(grid.contents(tab.name))
        room -= len(grid.rows) * grid.width
    return [tab.name for tab in tabs], sheets


class Grid:
    """A sheet that is being read. It raises MemoryError before it spans more than `room` cells."""

    def __init__(self, trims: bool, room: int) -> None:
        self.trims, self.room = trims, room
        self.rows: list[list[Hashable]] = []
        self.width = 0
        self.merged: list[tuple[int, int, int, int]] = []
        self.fills: dict[tuple[int, int], str] = {}

    def get(self, row: int, column: int) -> Hashable:
        is_inside = row < len(self.rows) and column < len(self.rows[row])
        return self.rows[row][column] if is_inside else None

    def is_nothing(self, row: int, column: int) -> bool:
        """Whether a cell is 0 or blank, as a library leaves a formula that it cannot calculate."""
        value = self.get(row, column)
        return value.number == 0 if isinstance(value, Special) else value in (None, 0)

    def put(self, row: int, column: int, value: Hashable) -> None:
        if type(value) is str and self.trims:
            value = value.strip()
        elif isinstance(value, datetime | timedelta):
            value = _to_the_second(value)
        if value is None or value == "":
            return
        self.width = max(self.width, column + 1)
        if max(len(self.rows), row + 1) * self.width > self.room:
            raise MemoryError
        while len(self.rows) <= row:
            self.rows.append([])
        cells = self.rows[row]
        cells.extend([None] * (column + 1 - len(cells)))
        cells[column] = value

    def contents(self, name: str) -> Contents:
        """A merged cell is repeated over its range, unless it is alone in its row, like a title."""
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
        top = next((number for number, count in enumerate(counts) if count), 0)
        left = next((n for n in range(self.width) if self._has_value_in(n)), 0)
        fills = {
            (row, column): colour
            for (row, column), colour in self.fills.items()
            if top <= row < len(self.rows) and left <= column < self.width
            if self.get(row, column) is None
        }
        known: dict[tuple[type, Hashable], int] = {(type(None), None): 0}  # True equals 1.
        cells = chain.from_iterable(self.rows)
        numbers = array("i", (known.setdefault((type(cell), cell), len(known)) for cell in cells))
        values, lengths = [value for _, value in known], list(map(len, self.rows))
        return Contents(name, values, lengths, numbers, self.merged, fills)

    def _has_value_in(self, column: int) -> bool:
        return any(self.get(row, column) is not None for row in range(len(self.rows)))


def _to_the_second(value: datetime | timedelta) -> Hashable:
    """Fractions of a day are inexact. A duration of under 24 hours becomes a time of day."""
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).replace(microsecond=0)
    value = timedelta(seconds=round(value.total_seconds()))
    return value if value.days else (datetime.min + value).time()


def may_be_label(row: int, column: int) -> bool:
    """A million weights may have two decimals, so 1.10 counts as a label only where labels are."""
    return row < _LABEL_ROWS or column < _LABEL_COLUMNS


def as_displayed(number: float, code: str, row: int, column: int) -> Hashable:
    """A number with its text, if its format is plain and hides no digit."""
    found = None if code == "0" else _plain_format(code)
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
    return Special("".join([prefix, *digits, *reversed(filled), point, fraction]), number)
