"""From the bytes of a workbook to the sheet that holds its table."""

import io
import math
import os
import pickle
import signal
import subprocess
import sys
import zipfile
from typing import Any

import numpy as np

from hallmatch.core.errors import TooLargeError
from hallmatch.core.json.document import Text
from hallmatch.core.limits import Budget, Limits
from hallmatch.core.quoting import printable, quote
from hallmatch.core.read_as import Format, ReadAs
from hallmatch.files.errors import DoubtError, MalformedFileError, doubt
from hallmatch.files.formats.workbook.grid import sheet_of
from hallmatch.files.sheet import Sheet

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_BASE_MEMORY = 320 << 20
"""For Python, the library, and the blank cells that a sheet may span."""
_MEMORY_PER_BYTE = {"xlsx": 12, "ods": 12, "xls": 40}
_BYTES_PER_CELL = 2
"""The least that a cell counts for: what it would take in a CSV."""
_LONG_BYTES = 8 << 20
_MOST_MEMBERS = 10_000
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


class SeveralSheetsError(DoubtError):
    sheets: dict[str, Sheet]
    """Those that hold data, so that their contents can put the candidates in order."""


def read_workbook(
    part: str, data: Text, wanted: str | None, budget: Budget
) -> tuple[Sheet, ReadAs]:
    kind: Format
    kind, size = ("xls", len(data)) if data.startswith(COMPOUND_FILE) else _unzipped(part, data)
    if kind == "xls" and _ENCRYPTED in data:
        raise _broken(part, "xlsx", "it has a password. Save it without one")
    if id(data) not in budget.workbooks:
        budget.workbooks.add(id(data))
        budget.spend_on_unpacking(f"/{part}", size)
    names, found = _open_in_child(part, kind, data, wanted, size, budget.limits)
    cells = sum(len(sheet["is_number"]) for sheet in found)  # An ods can repeat a cell at no cost.
    budget.spend_on_unpacking(f"/{part}", max(_BYTES_PER_CELL * cells - size, 0))
    sheets = {sheet["name"]: _sheet(part, kind, sheet) for sheet in found}
    # A sheet of notes has one column.
    tables = [name for name, sheet in sheets.items() if _is_table(sheet)]
    tables = (
        tables or [name for name, sheet in sheets.items() if len(sheet.rows)] or list(sheets)[:1]
    )
    if len(tables) == 1:
        return sheets[tables[0]], ReadAs(kind, sheet=tables[0])
    listed = ", ".join(map(quote, (tables or names)[:20]))
    if not tables:
        missing = "no visible sheet" if wanted is None else f"no sheet {quote(wanted)}"
        detail = f"The workbook has {missing}. Set the option sheet to one of {listed}."
        raise doubt(f"/{part}", detail, "sheet", dict.fromkeys(names[:100], ""))
    detail = f"Several sheets hold data: {listed}. Name one in the option sheet."
    starts = {name: f"From {sheets[name].name(0)}" for name in tables[:100]}
    found_doubt = doubt(f"/{part}", detail, "sheet", starts).doubt
    error = SeveralSheetsError.about(f"/{part}", detail, found_doubt)
    error.sheets = sheets
    raise error


def _is_table(sheet: Sheet) -> bool:
    return len(sheet.rows) > 2 and sheet.rows[0] < sheet.rows[-1] and bool(np.ptp(sheet.columns))


def _broken(part: str, kind: str, why: str) -> MalformedFileError:
    return MalformedFileError.at(
        f"/{part}", f"The {kind} workbook cannot be read: {printable(why)}."
    )


def _unzipped(part: str, data: Text) -> tuple[Format, int]:
    """The format, and the size that it states. If that is a lie, the cap on memory holds."""
    kind: Format = "ods" if b"opendocument.spreadsheet" in data[:200] else "xlsx"
    if data.count(b"PK\x01\x02") > _MOST_MEMBERS:
        raise TooLargeError.at(f"/{part}", f"The {kind} workbook has over {_MOST_MEMBERS:,} parts.")
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError):
        raise _broken(part, kind, "its zip archive is cut off or damaged") from None
    names = {member.filename.lower().replace("\\", "/") for member in members}
    if names.isdisjoint(["xl/workbook.xml", "content.xml"]):
        detail = (
            "The file is a zip archive, but no xlsx or ods workbook. Save it as one, or as CSV."
        )
        raise MalformedFileError.at(f"/{part}", detail)
    return "ods" if "content.xml" in names else "xlsx", sum(member.file_size for member in members)


def _open_in_child(
    part: str, kind: str, data: Text, wanted: str | None, size: int, limits: Limits
) -> tuple[list[str], list[dict[str, Any]]]:
    memory = _BASE_MEMORY + _MEMORY_PER_BYTE[kind] * size
    seconds = 5 + math.ceil(size / 1e6)  # Of CPU time: ten times what it takes.
    job = kind, bytes(data), wanted, size, limits.max_cells, memory, seconds
    command = [sys.executable, "-P", "-m", f"{__package__}.child"]
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        "MALLOC_ARENA_MAX": "1",  # A second would count towards the cap.
    }
    child = subprocess.run(command, input=pickle.dumps(job), capture_output=True, env=environment)
    outcome: Any
    if child.returncode == 0:
        verdict, outcome = pickle.loads(child.stdout)
    elif child.returncode == 1:  # It catches all that a file can cause, so the fault is ours.
        raise RuntimeError(f"The workbook reader did not start: {child.stderr.decode()[-2000:]}")
    else:
        is_slow = child.returncode == -getattr(signal, "SIGXCPU", 0)
        is_large = is_slow or b"memory" in child.stderr.lower()
        verdict, outcome = "large" if is_large else "broken", "it is damaged"
    if verdict == "large":
        what = f"The {kind} workbook stretches far beyond its size, or over more cells than {{}} "
        what += "edges need. Delete any cells far outside the table"
        raise limits.exceeded("max_edges", what, f"/{part}")
    if verdict == "broken":
        raise _broken(part, kind, outcome.rstrip(".") or "it is damaged")
    return outcome  # type: ignore[no-any-return]


def _sheet(part: str, kind: str, sent: dict[str, Any]) -> Sheet:
    if (sheet := sheet_of(part, sent)) is None:
        raise _broken(part, kind, "formulas have no saved values. Open the file and save it")
    return sheet
