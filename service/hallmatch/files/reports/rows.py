"""An answer as rows, one for each pair and each vertex without one, and those as CSV or text."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple, TypeAlias

from hallmatch.core.errors import TimeLimitError, printable
from hallmatch.core.limits import Deadline
from hallmatch.core.result import Label, Pairing
from hallmatch.files.spellings import escaped
from hallmatch.paper.result import DecompositionResult

Row: TypeAlias = tuple[Label, ...]

_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|\s$')
_BATCH = 1000


class AnswerTable(NamedTuple):
    header: list[str]
    row_count: int
    rows: Callable[[], Iterator[Row]]
    """Makes them one at a time. The first two cells are labels, and None is a blank."""
    verified: bool
    remarks: list[str]
    """The summary, and any warnings."""

    def with_header(self) -> Iterator[Row]:
        return chain([tuple(self.header)], self.rows())


def table_of(result: Pairing) -> AnswerTable:
    blanks = [None] * len(result.pair_columns[2:])
    pairs, short = result.pairs(), list(_shortage_rows(result))
    left_out = [_left_out(result.sides()[side], chain(pairs, short), side) for side in (0, 1)]
    state = "undecided" if getattr(result, "hall_certificate", None) else "unmatched"

    def rows() -> Iterator[Row]:
        yield from ((*pair, "matched", None) for pair in pairs)
        yield from ((left, right, *blanks, *rest) for left, right, *rest in short)
        yield from ((label, None, *blanks, state, None) for label in left_out[0])
        yield from ((None, label, *blanks, state, None) for label in left_out[1])

    warnings = [f"Warning: {caution.detail}" for caution in result.warnings]
    return AnswerTable(
        [*result.pair_columns, "status", "note"],
        len(pairs) + len(short) + sum(map(len, left_out)),
        _with_parts(result, rows) if isinstance(result, DecompositionResult) else rows,
        getattr(result, "verified", False),
        [getattr(result, "summary", ""), *warnings],
    )


def _left_out(labels: list[Label], rows: Iterable[Row], side: int) -> list[Label]:
    listed = {row[side] for row in rows}
    return [label for label in labels if label not in listed]


def _shortage_rows(result: Pairing) -> Iterator[Row]:
    """Left, right, status and note for a Hall group or a shortage. Its first has the reason."""
    if certificate := getattr(result, "hall_certificate", None):
        for index, label in enumerate(certificate.left):
            yield label, None, "short", None if index else getattr(result, "summary", None)
        yield from ((None, label, "contested", None) for label in certificate.neighbors)
    for number, shortage in enumerate(getattr(result, "shortages", ()), 1):
        ends = chain(((v, None) for v in shortage.left), ((None, v) for v in shortage.right))
        for index, (left, right) in enumerate(ends):
            reason = "" if index else f": {shortage.detail}"
            yield left, right, "short", f"Shortage {number}{reason}"


def _with_parts(
    result: DecompositionResult, rows: Callable[[], Iterator[Row]]
) -> Callable[[], Iterator[Row]]:
    parts = {f"block {number}": block for number, block in enumerate(result.blocks, 1)}
    parts |= {"crowded": result.crowded, "spare": result.spare}
    of_left = {label: name for name, part in parts.items() for label in part.left}
    forced = set(result.forced_edges)

    def noted() -> Iterator[Row]:
        for left, right, status, _ in rows():
            part = of_left.get(left, "spare")
            yield left, right, status, f"{part}, forced" if (left, right) in forced else part

    return noted


def delimited(rows: Iterable[Sequence[object]], delimiter: str, deadline: Deadline | None) -> bytes:
    """CSV in UTF-8.

    csv.writer would leave a semicolon or a space at either end unquoted, where a spreadsheet would
    split or trim it.
    """

    def written(value: object) -> str:
        if not isinstance(value, str):
            return "" if value is None else repr(value)
        text = escaped(value)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    lines = (delimiter.join(map(written, row)) + "\r\n" for row in rows)
    return b"".join(in_batches(lines, deadline))


def in_batches(lines: Iterator[str], deadline: Deadline | None) -> Iterator[bytes]:
    """Lines as UTF-8, a few at a time, for as long as the deadline allows."""
    while batch := "".join(islice(lines, _BATCH)):
        if deadline:
            deadline.stop_if_abandoned()
        if deadline and deadline.remaining <= 0:
            detail = "The time limit ran out while the table was written. Ask for JSON."
            raise TimeLimitError(detail)
        yield batch.encode(errors="replace")


def as_text(table: AnswerTable) -> bytes:
    """An aligned table for a terminal, followed by the summary and the reasons for shortages."""
    summary = table.remarks[0]
    closing, cells = [summary], [table.header]
    for *values, status, note in table.rows():
        if status == "short" and note:
            name, _, reason = note.partition(": ")
            is_shortage = name.startswith("Shortage")
            if is_shortage and reason not in summary:
                closing.append(note)
            note = name if is_shortage else None
        cells.append([_shown(value) for value in (*values, status, note)])
    if not any(row[-1] for row in cells[1:]):
        cells = [row[:-1] for row in cells]
    widths = column_widths(cells)
    lines = [
        "  ".join(c + " " * (w - _width(c)) for c, w in zip(row, widths, strict=True)).rstrip()
        for row in cells
    ]
    return "\n".join([*lines, "", *map(printable, closing), ""]).encode()


def column_widths(rows: Iterable[Sequence[object]]) -> list[int]:
    """In characters of a terminal."""
    return [max(_width(_shown(value)) for value in column) for column in zip(*rows, strict=True)]


def _shown(value: object) -> str:
    return "" if value is None else printable(str(value))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    shown = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in shown)
