"""Where an answer goes, and in which format."""

import argparse
import sys
from pathlib import Path
from typing import Any

from hallmatch.core.batch import warnings_of
from hallmatch.core.errors import InvalidRequestError, printable
from hallmatch.core.result import Pairing, encode
from hallmatch.files.reports.report import Source
from hallmatch.files.reports.rows import as_text
from hallmatch.files.reports.views import ABOUT_VIEW, TABLE_FORMATS, VIEWS, table_file

_FORMATS = {".json": "json", ".csv": "csv", ".tsv": "tsv", ".xlsx": "xlsx", ".txt": "table"}


def add_output_flags(command: argparse.ArgumentParser, result: type) -> None:
    formats = _formats_of(result)
    command.add_argument(
        "-o", "--output", metavar="FILE", help=f"write a file that ends in {', '.join(formats)}"
    )
    command.add_argument(
        "--format", choices=list(formats.values()), help="the default is json; table is for people"
    )
    if issubclass(result, Pairing):
        command.add_argument("--view", choices=VIEWS, help=ABOUT_VIEW)


def _formats_of(result: type) -> dict[str, str]:
    return _FORMATS if issubclass(result, Pairing) else {".json": "json"}


def chosen_format(arguments: argparse.Namespace, result: type, inputs: list[str]) -> str:
    """Faults are found before the work, not after it."""
    if arguments.output in (None, "-"):
        if arguments.format == "xlsx" and sys.stdout.isatty():
            raise InvalidRequestError("A workbook cannot be shown here. Use --output answer.xlsx.")
        return arguments.format or "json"
    path, formats = Path(arguments.output), _formats_of(result)
    if not (found := arguments.format or formats.get(path.suffix.lower())):
        raise InvalidRequestError(f"--output takes a name that ends in {', '.join(formats)}.")
    if not path.parent.is_dir():
        raise InvalidRequestError(f"{path.parent}: No such directory.")
    if path.exists() and any(Path(name).exists() and path.samefile(name) for name in inputs):
        raise InvalidRequestError(f"{path} is the input too. Give --output another name.")
    return found


def report_source(arguments: argparse.Namespace, output_format: str) -> Source | None:
    if getattr(arguments, "view", None) != "report":
        return None
    if output_format not in TABLE_FORMATS:
        detail = "A report is a workbook or CSV. Add --output report.xlsx, or --format csv."
        raise InvalidRequestError(detail)
    return Source()


def rendered(result: Any, output_format: str, source: Source | None) -> bytes:
    if output_format == "json":
        return encode(result) + b"\n"
    if output_format in TABLE_FORMATS:
        return table_file(result, output_format, source)
    return as_text(result)


def deliver(result: object, content: bytes, output: str | None) -> None:
    if (read_as := getattr(result, "read_as", None)) and read_as.summary and sys.stderr.isatty():
        print(f"hallmatch: {printable(read_as.summary)}", file=sys.stderr)
    for caution in warnings_of(result):
        print(f"hallmatch: warning: {printable(caution.detail)}", file=sys.stderr)
    if output in (None, "-"):
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
        return
    try:
        Path(output or "").write_bytes(content)
    except OSError as error:
        raise InvalidRequestError(f"{output}: {error.strerror}.") from None
    # Nobody should have to open the file to learn of a shortage.
    is_short = getattr(result, "status", None) in ("short", "hall_violation")
    if (summary := getattr(result, "summary", None)) and (is_short or sys.stderr.isatty()):
        print(f"hallmatch: {printable(summary)}", file=sys.stderr)
