"""An answer as a file, in either view: rows for programs, or a report for people."""

from dataclasses import asdict
from typing import Literal, get_args

from hallmatch.core.errors import InvalidRequestError, TooLargeError, quote
from hallmatch.core.limits import Deadline, Limits
from hallmatch.core.result import Pairing
from hallmatch.files.reports.pages import grid_rows, pages_of
from hallmatch.files.reports.report import Source, report_of
from hallmatch.files.reports.rows import delimited, table_of
from hallmatch.files.reports.workbook import MOST_ROWS, answer_workbook, report_workbook, too_large

View = Literal["rows", "report"]
VIEWS = get_args(View)
ABOUT_VIEW = "report makes a table answer one for people. The default has a row for each pair."
TABLE_FORMATS = "csv", "tsv", "xlsx"
CSV = "text/csv"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def is_report(view: str) -> bool:
    if view not in VIEWS:
        raise InvalidRequestError.at("/view", f"view is rows or report, not {quote(view)}.")
    return view == "report"


def table_file(
    result: Pairing, table_format: str, source: Source | None, deadline: Deadline | None = None
) -> bytes:
    """The file's bytes: with a source the report, and without one the rows."""
    delimiter = "\t" if table_format == "tsv" else ","
    if source is None:
        table = table_of(result)
        if table_format == "xlsx":
            return answer_workbook(table, deadline)
        return delimited(table.with_header(), delimiter, deadline)
    report = report_of(result, source)
    if table_format == "xlsx":
        return report_workbook(pages_of(result, report), report.title, deadline)
    width = len(next(grid_rows(report)))
    rows = ([cell.text for cell in row] + [""] * (width - len(row)) for row in grid_rows(report))
    return "\ufeff".encode() + delimited(rows, delimiter, deadline)


class _SheetLimits(Limits):
    def exceeded(self, name: str, what: str, place: str = "") -> TooLargeError:
        return too_large() if name == "max_vertices" else super().exceeded(name, what, place)


def within_a_sheet(limits: Limits) -> Limits:
    """Limits that refuse a graph before it is built, if no answer to it could fit in a sheet."""
    most = 2 * MOST_ROWS  # Each vertex is in a row, and a row has two at most.
    if limits.max_vertices <= most:
        return limits
    return _SheetLimits(**asdict(limits) | {"max_vertices": most})
