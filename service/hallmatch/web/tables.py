"""Replies as CSV or xlsx tables, chosen by the Accept header."""

from werkzeug.datastructures import MIMEAccept
from werkzeug.http import parse_accept_header

from hallmatch.common.deadline import Deadline
from hallmatch.reports.rows import table_of
from hallmatch.reports.workbook import as_xlsx
from hallmatch.reports.writing import CSV, XLSX, as_csv
from hallmatch.results.parts import Pairing

TABLE_HEADERS = {
    "Hallmatch-Status": "With a table: the answer's status, or maximum where it has none.",
    "Hallmatch-Verified": "With a table: the checker's verdict, true.",
    "Hallmatch-Warnings": "With a table: the codes of any warnings, with commas between them.",
}
_JSON = "application/json"
_LEAST_SECONDS = 1
"""A search may use all of its time, and its best answer is still to be written."""


def wanted_table(accept: str) -> str | None:
    """The table media type that Accept prefers, or None for JSON, which wins ties and fallbacks."""
    if "csv" not in accept.lower() and "sheet" not in accept.lower():
        return None
    listed = parse_accept_header(accept, MIMEAccept)
    bare = MIMEAccept([(kind.partition(";")[0], quality) for kind, quality in listed])
    best = bare.best_match([_JSON, CSV, XLSX])
    return None if best == _JSON else best


def table_reply(
    result: Pairing, media_type: str, seconds: float
) -> tuple[bytes, list[tuple[str, str]]]:
    """The body and headers. `seconds` is what solving has left of the time limit."""
    deadline = Deadline(max(seconds, _LEAST_SECONDS))
    table, is_csv = table_of(result), media_type == CSV
    codes = ",".join(dict.fromkeys(caution.code for caution in result.warnings))
    values = table.status, str(table.verified).lower(), codes
    return (as_csv if is_csv else as_xlsx)(table, deadline=deadline), [
        ("Content-Type", f"{CSV}; charset=utf-8" if is_csv else XLSX),
        ("Content-Disposition", f'attachment; filename="answer.{"csv" if is_csv else "xlsx"}"'),
        *((name, value) for name, value in zip(TABLE_HEADERS, values, strict=True) if value),
    ]
