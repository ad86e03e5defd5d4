"""The process that opens workbooks, and the cells that the reader of each format collects.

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
from datetime import timedelta
from functools import lru_cache
from importlib import import_module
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
    cells: int
    """The most that the sheets may span together."""
    memory: int
    seconds: float


class Special(NamedTuple):
    """A number with the text that its format displays, or without a number an error."""

    text: str
    number: float | None = None


UNSAVED = Special("#UNSAVED!")


class Cells:
    """Those of a sheet. It raises MemoryError before they span more than `room`."""

    def __init__(self, name: str, room: int) -> None:
        self.name, self.room = name, room
        self.height = self.width = 0
        self.values: dict[tuple[type, Hashable], int] = {(str, ""): 0}
        """The number of each distinct one. The type tells True from 1."""
        self.entries = array("i")
        """A row, a column and a value's number, for one cell after another."""
        self.merged: list[tuple[int, int, int, int]] = []
        self.fills: dict[tuple[int, int], str] = {}
        self.struck: list[tuple[int, int]] = []
        self.hidden: dict[str, list[range]] = {"row": [], "column": []}

    def put(self, row: int, column: int, value: Hashable) -> None:
        if value is None or value == "":
            return
        if row < 0 or column < 0:
            raise ValueError("it has a cell before A1")
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            if self.height * self.width > self.room:
                raise MemoryError
        number = self.values.setdefault((type(value), value), len(self.values))
        self.entries.extend((row, column, number))


class Tab(NamedTuple):
    """A sheet that has not been read yet. Each format's `tabs` lists those of a workbook."""

    name: str
    is_visible: bool
    read_into: Callable[[Cells], None]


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


def _read(tabs: list[Tab], job: Job) -> tuple[list[str], list[Cells]]:
    """The names of all sheets, and the cells of those that are wanted."""
    chosen = [tab for tab in tabs if tab.is_visible]
    if job.wanted is not None:
        key = job.wanted.strip().casefold()
        chosen = [tab for tab in tabs if tab.name.strip().casefold() == key]
    sheets, room = [], job.cells
    for tab in chosen:
        cells = Cells(tab.name, room)
        tab.read_into(cells)
        sheets.append(cells)
        room -= cells.height * cells.width
    return [tab.name for tab in tabs], sheets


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
