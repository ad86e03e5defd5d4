"""Where an answer goes, and in which format."""

import argparse
import sys
from pathlib import Path

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.quoting import printable
from hallmatch.reports.rows import table_of
from hallmatch.reports.workbook import as_xlsx
from hallmatch.reports.writing import as_csv, as_text
from hallmatch.results.envelopes import warnings_of
from hallmatch.results.long_lists import encode
from hallmatch.results.parts import Pairing

_FORMATS = {".json": "json", ".csv": "csv", ".tsv": "tsv", ".xlsx": "xlsx", ".txt": "table"}


def add_output_flags(command: argparse.ArgumentParser, result: type) -> None:
    formats = _formats_of(result)
    command.add_argument(
        "-o", "--output", metavar="FILE", help=f"write a file that ends in {', '.join(formats)}"
    )
    command.add_argument(
        "--format", choices=list(formats.values()), help="the default is json; table is for people"
    )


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


def rendered(result: object, output_format: str) -> bytes:
    if output_format == "json":
        return encode(result) + b"\n"
    table = table_of(result)
    if output_format in ("csv", "tsv"):
        return as_csv(table, "," if output_format == "csv" else "\t")
    return as_xlsx(table) if output_format == "xlsx" else as_text(table)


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
