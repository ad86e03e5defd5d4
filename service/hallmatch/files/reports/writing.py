"""Writing a table as CSV, xlsx or text. Labels are escaped against formula injection."""

import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from hallmatch.core.deadline import Deadline
from hallmatch.core.errors import TimeLimitError
from hallmatch.core.quoting import printable
from hallmatch.files.formulas import escaped
from hallmatch.files.reports.rows import AnswerTable

CSV = "text/csv"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|\s$')
_BATCH = 1000


def as_csv(table: AnswerTable, delimiter: str = ",", deadline: Deadline | None = None) -> bytes:
    return delimited(chain([table.header], table.rows()), delimiter, deadline)


def delimited(rows: Iterable[Sequence[Any]], delimiter: str, deadline: Deadline | None) -> bytes:
    def written(value: Any) -> str:
        if not isinstance(value, str):
            return "" if value is None else repr(value)
        text = escaped(value)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    lines = (delimiter.join(map(written, row)) + "\r\n" for row in rows)
    (file := io.BytesIO()).writelines(in_batches(lines, deadline))
    return file.getvalue()


def in_batches(lines: Iterator[str], deadline: Deadline | None) -> Iterator[bytes]:
    """Lines as UTF-8, a few at a time. A look at the deadline also notices a departed client."""
    while batch := "".join(islice(lines, _BATCH)):
        if deadline and deadline.remaining <= 0:
            raise TimeLimitError(
                "The time limit ran out while the table was written. Ask for JSON."
            )
        yield batch.encode(errors="replace")


def as_text(table: AnswerTable) -> bytes:
    """An aligned table for a terminal, followed by the summary and the reasons for shortages."""
    reasons = [
        row[-1] for row in table.rows() if row[-2] == "short" and (row[-1] or "").endswith(".")
    ]
    rows = [
        (*row[:-1], row[-1].partition(":")[0] if row[-1].startswith("Shortage") else None)
        if row[-2] == "short" and row[-1]
        else row
        for row in table.rows()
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


def widths_of(table: AnswerTable) -> list[int]:
    """The width of each column in characters, judged by the first rows."""
    columns = zip(table.header, *islice(table.rows(), 1000), strict=True)
    return [max(_width(_shown(value)) for value in column) for column in columns]
