"""From the bytes of a workbook to its sheets, by way of a child process with capped resources."""

import io
import math
import os
import pickle
import signal
import subprocess
import sys
import zipfile
import zlib
from typing import Literal, TypeAlias

from hallmatch.core.errors import TooLargeError, printable, quote
from hallmatch.core.json.document import Text
from hallmatch.core.limits import Budget, Limits
from hallmatch.files.errors import MalformedFileError, doubt
from hallmatch.files.formats.rectangle import most_spanned, rectangle, stretched
from hallmatch.files.formats.workbooks.grid import Book, Job
from hallmatch.files.sheet import Sheet

Kind: TypeAlias = Literal["xlsx", "xls", "ods"]
ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_BASE_MEMORY = 400 << 20
"""For Python, the library, and the blank cells that a sheet may span."""
_MEMORY_PER_BYTE = {"xlsx": 12, "ods": 20, "xls": 40}
_MOST_MEMBERS = 10_000
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_PASSWORD = "it has a password. Save it without one"


def read_workbook(
    part: str, data: Text, wanted: str | None, trims: bool, budget: Budget
) -> tuple[list[Sheet], Kind]:
    """The sheet that is wanted, or else the visible ones that hold a table. There is always one."""
    kind, size = _kind_and_size(part, data)
    if id(data) not in budget.workbooks:
        budget.workbooks.add(id(data))
        budget.spend_on_unpacking(f"/{part}", size)
    job = Job(
        kind,
        bytes(data),
        wanted,
        trims,
        cells=most_spanned(size, budget.limits),
        memory=_BASE_MEMORY + _MEMORY_PER_BYTE[kind] * size,
        seconds=10 + math.ceil(2 * size / 1e6),  # About five times what it takes.
    )
    book = _run_child(part, job, budget.limits)
    if not book.sheets:
        missing = "no visible sheet" if wanted is None else f"no sheet {quote(wanted)}"
        listed = ", ".join(map(quote, book.names[:20]))
        detail = f"The workbook has {missing}. Set the option sheet to one of {listed}."
        raise doubt(f"/{part}", detail, "sheet", {name: name for name in book.names[:100]})
    # One long text can stand in every cell at no cost to its sender.
    rows = (row for sheet in book.sheets for row in sheet.rows)
    length = sum(len(cell) for row in rows for cell in row if isinstance(cell, str))
    budget.spend_on_unpacking(f"/{part}", max(length - size, 0))
    sheets = [
        Sheet.of(part, rectangle(part, rows, size, budget), name=name, merged=merged, fills=fills)
        for rows, name, merged, fills in book.sheets
    ]
    filled = [sheet for sheet in sheets if sheet.rows]
    return list(filter(_is_table, filled)) or filled or sheets[:1], kind


def _is_table(sheet: Sheet) -> bool:
    """A sheet of notes has one column or one row. An answer without pairs has only headings."""
    rows = [row for row in sheet.rows if row.count(None) < len(row)]
    has_two_columns = any(cell is not None for row in rows for cell in row[:-1])
    return has_two_columns and (len(rows) > 1 or rows[0][:2] == ["left", "right"])


def _kind_and_size(part: str, data: Text) -> tuple[Kind, int]:
    """The format, and the size that it states unpacked. If that lies, the cap on memory holds."""
    if data.startswith(COMPOUND_FILE):
        if _ENCRYPTED in data:
            raise _unreadable(part, "xlsx", _PASSWORD)
        return "xls", len(data)
    kind: Kind = "ods" if b"opendocument.spreadsheet" in data[:200] else "xlsx"
    if data.count(b"PK\x01\x02") > _MOST_MEMBERS:
        raise TooLargeError.at(f"/{part}", f"The {kind} workbook has over {_MOST_MEMBERS:,} parts.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if b"spreadsheet" in _start_of(archive, "mimetype"):
            kind = "ods"
            if b"encryption-data" in _start_of(archive, "META-INF/manifest.xml"):
                raise _unreadable(part, kind, _PASSWORD)
        elif b"spreadsheetml" not in _start_of(archive, "[Content_Types].xml"):
            detail = "The file is a zip archive, but no xlsx or ods workbook. Save it as one."
            raise MalformedFileError.at(f"/{part}", detail)
    except MalformedFileError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, OverflowError, EOFError):
        raise _unreadable(part, kind, "its zip archive is cut off or damaged") from None
    return kind, sum(member.file_size for member in archive.infolist())


def _start_of(archive: zipfile.ZipFile, name: str) -> bytes:
    if name not in archive.namelist():
        return b""
    # Workbooks use no other methods, and zipfile unpacks those without a bound.
    if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(name) as member:
        return member.read(1 << 20)


def _run_child(part: str, job: Job, limits: Limits) -> Book:
    command = [sys.executable, "-P", "-m", f"{__package__}.child"]
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        "MALLOC_ARENA_MAX": "1",  # A second would count towards the cap.
    }
    child = subprocess.run(command, input=pickle.dumps(job), capture_output=True, env=environment)
    if child.returncode == -getattr(signal, "SIGXCPU", 1):
        detail = f"The {job.kind} workbook takes too long to read. Save its table as CSV."
        raise TooLargeError.at(f"/{part}", detail)
    if child.returncode > 0:  # It catches all that a file can cause, so the fault is ours.
        errors = child.stderr.decode(errors="replace")[-2000:]
        raise RuntimeError(f"The workbook reader failed: {errors}")
    if child.returncode < 0:
        raise _unreadable(part, job.kind, f"its reader was ended by signal {-child.returncode}")
    outcome: Book | str | None = pickle.loads(child.stdout)
    if outcome is None:
        raise stretched(part, limits)
    if isinstance(outcome, str):
        raise _unreadable(part, job.kind, _PASSWORD if "is encrypted" in outcome else outcome)
    return outcome


def _unreadable(part: str, kind: str, why: str) -> MalformedFileError:
    detail = f"The {kind} workbook cannot be read: {printable(why).rstrip('.')}."
    return MalformedFileError.at(f"/{part}", detail)
