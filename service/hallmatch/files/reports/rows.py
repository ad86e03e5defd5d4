"""An answer as rows, one for each pair and each vertex without one, and those as CSV or text."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TypeAlias

from hallmatch.core.errors import TimeLimitError, printable
from hallmatch.core.limits import Deadline
from hallmatch.core.result import Label, Pairing
from hallmatch.files.spellings import escaped
from hallmatch.paper.result import DecompositionResult

Row: TypeAlias = tuple[Label, ...]
"""Left, right, any weight or amount, status and note. None is a blank."""

_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|\s$')


def answer_rows(result: Pairing) -> Iterator[Row]:
    """The headings, the pairs, any shortages, and then the vertices that are in none of those."""
    yield (*result.pair_columns, "status", "note")
    rows = _vertex_rows(result)
    yield from _with_parts(result, rows) if isinstance(result, DecompositionResult) else rows


def _vertex_rows(result: Pairing) -> Iterator[Row]:
    blanks = [None] * len(result.pair_columns[2:])
    pairs, short = result.pairs(), list(_shortage_rows(result))
    yield from ((*pair, "matched", None) for pair in pairs)
    yield from ((left, right, *blanks, *rest) for left, right, *rest in short)
    status = "undecided" if getattr(result, "hall_certificate", None) else "unmatched"
    for side, labels in enumerate(result.sides()):
        listed = {row[side] for row in chain(pairs, short)}
        for label in labels:
            if label not in listed:
                ends = (None, label) if side else (label, None)
                yield (*ends, *blanks, status, None)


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


def _with_parts(result: DecompositionResult, rows: Iterator[Row]) -> Iterator[Row]:
    parts = {f"block {number}": block for number, block in enumerate(result.blocks, 1)}
    parts |= {"crowded": result.crowded, "spare": result.spare}
    of_left = {label: name for name, part in parts.items() for label in part.left}
    forced = set(result.forced_edges)
    for left, right, status, _ in rows:
        part = of_left.get(left, "spare")
        yield left, right, status, f"{part}, forced" if (left, right) in forced else part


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
    """Lines as UTF-8, a thousand at a time, for as long as the deadline allows."""
    deadline = deadline or Deadline()
    while batch := "".join(islice(lines, 1000)):
        deadline.stop_if_abandoned()
        if deadline.remaining <= 0:
            detail = "The time limit ran out while the table was written. Ask for JSON."
            raise TimeLimitError(detail)
        yield batch.encode(errors="replace")


def as_text(result: Pairing) -> bytes:
    """An aligned table for a terminal, followed by the summary and the reasons for shortages."""
    summary = getattr(result, "summary", "")
    closing, cells = [summary], []
    for *values, status, note in answer_rows(result):
        if status == "short" and note:
            name, _, reason = note.partition(": ")
            is_shortage = name.startswith("Shortage")
            if is_shortage and reason not in summary:
                closing.append(note)
            note = name if is_shortage else None
        cells.append(["" if v is None else printable(str(v)) for v in (*values, status, note)])
    if not any(row[-1] for row in cells[1:]):
        cells = [row[:-1] for row in cells]
    widths = [max(map(display_width, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(map(_padded, row, widths)).rstrip() for row in cells]
    return "\n".join([*lines, "", *map(printable, closing), ""]).encode()


def _padded(text: str, width: int) -> str:
    return text + " " * (width - display_width(text))


def display_width(text: str) -> int:
    """In characters of a terminal."""
    if text.isascii():
        return len(text)
    shown = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in shown)
