"""From the bytes of a workbook to its sheets, by way of a child process with capped resources."""

import atexit
import io
import os
import pickle
import queue
import signal
import subprocess
import sys
import zipfile
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Literal, TypeAlias

import numpy as np

from hallmatch.core.document import Text
from hallmatch.core.errors import TooLargeError, printable, quote
from hallmatch.core.limits import Budget, Limits
from hallmatch.files.errors import MalformedFileError, doubt
from hallmatch.files.formats.text import grid_of, most_spanned, stretched
from hallmatch.files.formats.workbooks.child import PASSWORD, Cells, Job, Special
from hallmatch.files.sheet import Area, Cell, CellError, Sheet, Shown

Kind: TypeAlias = Literal["xlsx", "xls", "ods"]
ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_BASE_MEMORY = 400 << 20
"""For Python, the libraries, and the blank cells that a sheet may span."""
_MEMORY_PER_BYTE = {"xlsx": 12, "ods": 20, "xls": 40}
_SMALL = 1 << 20
_MOST_MEMBERS = 10_000
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")

_idle: queue.Queue[subprocess.Popen[bytes]] = queue.Queue(1)
"""Starting a child takes ten times as long as reading a usual workbook, so one is kept."""


def read_workbook(
    part: str, data: Text, wanted: str | None, trims: bool, budget: Budget
) -> tuple[list[Sheet], Kind]:
    """The sheet that is wanted, or else the visible ones that hold a table. There is always one."""
    kind, size = _kind_and_size(part, data)
    if id(data) not in budget.workbooks:
        budget.workbooks.add(id(data))
        budget.spend_on_unpacking(f"/{part}", size)
    memory = _BASE_MEMORY + _MEMORY_PER_BYTE[kind] * size
    seconds = 10 + 2 * size / 1e6  # About five times what it takes.
    job = Job(kind, bytes(data), wanted, most_spanned(size, budget.limits), memory, seconds)
    names, contents = _read_in_child(part, job, size <= _SMALL, budget.limits)
    if not contents:
        missing = "no visible sheet" if wanted is None else f"no sheet {quote(wanted)}"
        listed = ", ".join(map(quote, names[:20]))
        detail = f"The workbook has {missing}. Set the option sheet to one of {listed}."
        raise doubt(f"/{part}", detail, "sheet", {name: name for name in names[:100]})
    sheets = [_sheet(part, cells, trims, size, budget) for cells in contents]
    filled = [sheet for sheet in sheets if sheet.height]
    return list(filter(_is_table, filled)) or filled or sheets[:1], kind


def _sheet(part: str, cells: Cells, trims: bool, size: int, budget: Budget) -> Sheet:
    """A merged cell is repeated over its range, unless it is alone in its row, as a title is."""
    values = [_cell(value, trims) for _, value in cells.values]
    grid = grid_of(part, values, list(np.array(cells.entries).reshape(-1, 3).T), size, budget)
    is_taken, counts = grid != 0, np.count_nonzero(grid, axis=1)
    areas = tuple(Area(*area) for area in cells.merged)
    ranges = [np.s_[a.top : a.bottom + 1, a.left : a.right + 1] for a in areas]
    if sum(grid[one].size for one in ranges) > 2 * grid.size:
        raise _unreadable(part, "its merged cells overlap")
    for area, one in zip(areas, ranges, strict=True):
        if grid[one].size and grid[area.top, area.left]:
            is_taken[one] = True
            if counts[area.top] > 1:
                grid[one] = grid[area.top, area.left]
    top, left = (is_taken.any(axis).argmax() if grid.size else 0 for axis in (1, 0))
    fills = {
        (row, column): colour
        for (row, column), colour in cells.fills.items()
        if top <= row < len(grid) and left <= column < grid.shape[1] and not is_taken[row, column]
    }
    struck = [cell for cell in cells.struck if cell[0] < len(grid) and cell[1] < grid.shape[1]]
    # One long text can stand in every cell at no cost to its sender.
    lengths = np.array([len(value) if isinstance(value, str) else 0 for value in values])
    budget.spend_on_unpacking(f"/{part}", max(int(lengths[grid].sum()) - size, 0))
    return Sheet(part, values, grid, cells.name, areas, fills, cells.hidden, struck)


def _cell(value: Cell, trims: bool) -> Cell:
    """Times are rounded to the second, since fractions of a day are inexact."""
    match value:
        case str():
            return (value.strip() if trims else value) or None
        case Special(text, number):
            return CellError(text) if number is None else Shown.of(number, text)
        case datetime() if value.year < datetime.max.year:
            return (value + timedelta(seconds=0.5)).replace(microsecond=0)
        case timedelta():
            value = timedelta(value.days, value.seconds + round(value.microseconds / 1e6))
            return value if value.days else (datetime.min + value).time()
    return value


def _is_table(sheet: Sheet) -> bool:
    """A sheet of notes has one column or one row. An answer without pairs has only headings."""
    rows, columns = (np.count_nonzero(sheet.grid.any(axis)) for axis in (1, 0))
    return bool(columns > 1 and (rows > 1 or sheet.value(0, 0) == "left"))


def _kind_and_size(part: str, data: Text) -> tuple[Kind, int]:
    """The format, and the size that it states unpacked. If that lies, the cap on memory holds."""
    if data.startswith(COMPOUND_FILE):
        if _ENCRYPTED in data:
            raise _unreadable(part, PASSWORD)
        return "xls", len(data)
    if data.count(b"PK\x01\x02") > _MOST_MEMBERS:
        raise TooLargeError.at(f"/{part}", f"The workbook has over {_MOST_MEMBERS:,} parts.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, RuntimeError, ValueError, OverflowError):
        raise _unreadable(part, "its zip archive is cut off or damaged") from None
    size = sum(member.file_size for member in archive.infolist())
    return "ods" if "mimetype" in archive.namelist() else "xlsx", size


def _read_in_child(
    part: str, job: Job, is_small: bool, limits: Limits
) -> tuple[list[str], list[Cells]]:
    child, reply = _child(), None
    assert child.stdin and child.stdout  # noqa: PT018
    try:
        pickle.dump(job, child.stdin)
        child.stdin.flush()
        reply = pickle.load(child.stdout)
    except (BrokenPipeError, EOFError, pickle.UnpicklingError):
        child.wait()
    finally:
        _dismiss(child, may_stay=is_small and isinstance(reply, tuple | ValueError))
    if isinstance(reply, tuple):
        return reply
    if isinstance(reply, MemoryError):
        raise stretched(part, limits)
    if isinstance(reply, ValueError):
        raise _unreadable(part, str(reply))
    if child.returncode == -getattr(signal, "SIGXCPU", 1):
        detail = "The workbook takes too long to read. Save its table as CSV."
        raise TooLargeError.at(f"/{part}", detail)
    if child.returncode < 0:
        raise _unreadable(part, f"its reader was ended by signal {-child.returncode}")
    # The child catches all that a file can cause, so the fault is ours.
    raise RuntimeError(f"The workbook reader failed with status {child.returncode}.")


def _child() -> subprocess.Popen[bytes]:
    """The idle one, or a new one. After a fork, the idle one is not ours, and counts as ended."""
    with suppress(queue.Empty):
        child = _idle.get_nowait()
        if child.poll() is None:
            return child
        _dismiss(child)
    return subprocess.Popen(
        [sys.executable, "-P", "-Wignore", "-c", f"from {__package__}.child import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,  # A Ctrl-C at the terminal is not for it.
        env=os.environ
        | {
            "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
            "MALLOC_ARENA_MAX": "1",  # A second would count towards the cap.
        },
    )


def _dismiss(child: subprocess.Popen[bytes], may_stay: bool = False) -> None:
    with suppress(queue.Full):
        if may_stay:
            _idle.put_nowait(child)
            return
    with suppress(BrokenPipeError), child:
        child.kill()


@atexit.register
def _dismiss_idle() -> None:
    with suppress(queue.Empty):
        _dismiss(_idle.get_nowait())


def _unreadable(part: str, why: str) -> MalformedFileError:
    detail = f"The workbook cannot be read: {printable(why).rstrip('.')}."
    return MalformedFileError.at(f"/{part}", detail)
