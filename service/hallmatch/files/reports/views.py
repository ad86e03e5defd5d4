"""An answer as a file, in either view: rows for programs, or a report for people."""

from typing import Any, Literal, get_args

from hallmatch.core.deadline import Deadline
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.quoting import quote
from hallmatch.files.reports.printing import as_workbook
from hallmatch.files.reports.report import report_of
from hallmatch.files.reports.rows import table_of
from hallmatch.files.reports.sheets import grid_rows, sheets_of
from hallmatch.files.reports.source import Source
from hallmatch.files.reports.workbook import as_xlsx
from hallmatch.files.reports.writing import as_csv, delimited

View = Literal["rows", "report"]
VIEWS = get_args(View)
ABOUT_VIEW = "report makes a table answer one for people. The default has a row for each pair."
TABLE_FORMATS = "csv", "tsv", "xlsx"


def is_report(view: str) -> bool:
    if view not in VIEWS:
        raise InvalidRequestError.at("/view", f"view is rows or report, not {quote(view)}.")
    return view == "report"


def table_file(
    result: Any, table_format: str, source: Source | None, deadline: Deadline | None = None
) -> bytes:
    """With a source, the report."""
    delimiter = "\t" if table_format == "tsv" else ","
    if source is None:
        table = table_of(result)
        is_workbook = table_format == "xlsx"
        return as_xlsx(table, deadline) if is_workbook else as_csv(table, delimiter, deadline)
    report = report_of(result, source)
    if table_format == "xlsx":
        return as_workbook(sheets_of(result, report), report.title, deadline)
    width = len(next(grid_rows(report)))
    rows = ([cell.text for cell in row] + [""] * (width - len(row)) for row in grid_rows(report))
    return "\ufeff".encode() + delimited(rows, delimiter, deadline)
