"""An answer as a file, in either view: rows for programs, or a report for people."""

from dataclasses import asdict
from itertools import islice
from typing import Literal, get_args

from hallmatch.core.errors import InvalidRequestError, TooLargeError, quote
from hallmatch.core.limits import Deadline, Limits
from hallmatch.core.result import Pairing
from hallmatch.files.reports.pages import grid_rows, pages_of
from hallmatch.files.reports.report import Source, report_of
from hallmatch.files.reports.rows import answer_rows, delimited, display_width
from hallmatch.files.reports.workbook import MOST_ROWS, Entry, Page, too_large, workbook_of
from hallmatch.files.spellings import ANSWER_SHEET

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
    if source is None and table_format == "xlsx":
        return workbook_of(_answer_pages(result), "", deadline)
    if source is None:
        return delimited(answer_rows(result), delimiter, deadline)
    report = report_of(result, source)
    if table_format == "xlsx":
        return workbook_of(pages_of(result, report), report.title, deadline)
    rows = ([cell.text for cell in row] for row in grid_rows(report))
    return "\ufeff".encode() + delimited(rows, delimiter, deadline)


def _answer_pages(result: Pairing) -> list[Page]:
    """The rows, in which a label that is a number is text too, and a sheet of remarks."""
    if max(map(len, result.sides())) >= MOST_ROWS:
        raise too_large()
    rows = [
        (*(label if label is None else str(label) for label in row[:2]), *row[2:])
        for row in islice(answer_rows(result), MOST_ROWS + 1)
    ]
    columns = zip(*rows[:1000], strict=True)
    widths = [min(max(display_width(str(v)) for v in column), 40) + 3 for column in columns]
    rows[0] = tuple(Entry(str(heading), "title") for heading in rows[0])
    remarks = [getattr(result, "summary", ""), *(f"Warning: {w.detail}" for w in result.warnings)]
    remarks.append(f"Verified: {getattr(result, 'verified', False)}")
    return [Page(ANSWER_SHEET, rows, widths), Page("About", [[text] for text in remarks], [90])]


class _SheetLimits(Limits):
    def exceeded(self, name: str, what: str, place: str = "") -> TooLargeError:
        return too_large() if name == "max_vertices" else super().exceeded(name, what, place)


def within_a_sheet(limits: Limits) -> Limits:
    """Limits that refuse a graph before it is built, if no answer to it could fit in a sheet."""
    most = 2 * MOST_ROWS  # Each vertex is in a row, and a row has two at most.
    if limits.max_vertices <= most:
        return limits
    return _SheetLimits(**asdict(limits) | {"max_vertices": most})
