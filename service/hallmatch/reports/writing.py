"""Writing a table as CSV, xlsx or text. Labels are escaped against formula injection."""

import io
import re
import unicodedata
from typing import Any

from hallmatch.common.errors import TooLargeError
from hallmatch.common.quoting import printable
from hallmatch.reports.rows import AnswerTable

CSV = "text/csv"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_FORMULA = re.compile(r"(?!-?[0-9]+(\.[0-9]+)?\Z)(\s*[-=+@＝＋－＠]|[\t\r\n])")  # noqa: RUF001
_INNER_FORMULA = re.compile(r"(?<=[;\t\r\n])(?=[ \"]*[=+@]|[ \"]*-[^\s\d])")
"""A spreadsheet that splits at semicolons or tabs can start a formula inside a quoted cell."""
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|\s$')
_SHEET_ROWS, _CELL_LENGTH = 1_048_576, 32_767
_WIDEST = 40


def as_csv(table: AnswerTable, delimiter: str = ",") -> bytes:
    def written(value: Any) -> str:
        if not isinstance(value, str):
            return "" if value is None else repr(value)
        text = "'" * bool(_FORMULA.match(value)) + _INNER_FORMULA.sub("'", value)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    lines = (delimiter.join(map(written, row)) + "\r\n" for row in (table.header, *table.rows))
    return "".join(lines).encode(errors="replace")


def as_xlsx(table: AnswerTable) -> bytes:
    # Only here, since it takes a while to import.
    import xlsxwriter

    longest = max((len(v) for row in table.rows for v in row if isinstance(v, str)), default=0)
    if len(table.rows) >= _SHEET_ROWS or longest > _CELL_LENGTH:
        raise TooLargeError.at("", "This answer is more than a sheet can hold. Ask for CSV.")
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, text = book.add_worksheet("Answer"), book.add_format({"num_format": "@"})
        sheet.write_row(0, 0, table.header, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
        for column, width in enumerate(_widths(table)):
            sheet.set_column(column, column, min(width, _WIDEST) + 2)
        for number, row in enumerate(table.rows, 1):
            for column, value in enumerate(row):
                if value is None:
                    continue
                if column < 2 or isinstance(value, str) or float(value) != value:
                    _write_text(sheet, number, column, str(value), text)
                else:
                    sheet.write_number(number, column, value)
        about = book.add_worksheet("About")
        for number, remark in enumerate([*table.remarks, f"Verified: {table.verified}"]):
            about.write_string(number, 0, remark)
    return file.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for markup.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def as_text(table: AnswerTable) -> bytes:
    """An aligned table for a terminal, followed by the summary and the reasons for shortages."""
    reasons = [
        row[-1] for row in table.rows if row[-2] == "short" and (row[-1] or "").endswith(".")
    ]
    rows = [
        (*row[:-1], row[-1].partition(":")[0] if row[-1].startswith("Shortage") else None)
        if row[-2] == "short" and row[-1]
        else row
        for row in table.rows
    ]
    kept = len(table.header) - (not any(row[-1] for row in rows))
    cells = [[_shown(value) for value in row[:kept]] for row in (table.header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    lines = [
        "  ".join(c + " " * (w - _width(c)) for c, w in zip(row, widths, strict=True)).rstrip()
        for row in cells
    ]
    summary = table.remarks[0]
    closing = [summary, *(text for text in reasons if text.partition(": ")[2] not in summary)]
    return "\n".join([*lines, "", *map(printable, closing), ""]).encode()


def _shown(value: Any) -> str:
    return "" if value is None else printable(str(value))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    shown = (char for char in text if not unicodedata.combining(char))
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in shown)


def _widths(table: AnswerTable) -> list[int]:
    columns = zip(table.header, *table.rows[:1000], strict=True)
    return [max(_width(_shown(value)) for value in column) for column in columns]
