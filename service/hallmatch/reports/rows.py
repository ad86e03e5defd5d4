"""An answer as table rows: one for each pair, unmatched vertex and vertex in a shortage."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from hallmatch.problems.maximum_matching.result import DecompositionResult
from hallmatch.results.parts import Pairing


class AnswerTable(NamedTuple):
    header: list[str]
    rows: list[tuple[Any, ...]]
    """The first two cells are labels. None is a blank."""
    status: str
    verified: bool
    remarks: list[str]
    """The summary, and any warnings."""


def table_of(result: Any) -> AnswerTable:
    assert isinstance(result, Pairing)
    numbers = result.pair_columns[2:]
    blank, pairs = (None,) * len(numbers), result.pairs()
    short_rows = list(_shortage_rows(result))
    rows = [(*pair, "matched", None) for pair in pairs]
    rows += [(left, right, *blank, status, note) for left, right, status, note in short_rows]
    for side, labels in enumerate(result.sides()):
        listed = {row[side] for row in rows}
        ends = [(v, None) if side == 0 else (None, v) for v in labels if v not in listed]
        status = "unmatched" if pairs or not short_rows or numbers == ("amount",) else "undecided"
        rows += [(*end, *blank, status, None) for end in ends]
    if isinstance(result, DecompositionResult):
        rows = _with_parts(result, rows)
    answer: Any = result
    remarks = [answer.summary, *(f"Warning: {caution.detail}" for caution in result.warnings)]
    header = [*result.pair_columns, "status", "note"]
    return AnswerTable(header, rows, getattr(result, "status", "maximum"), answer.verified, remarks)


def _shortage_rows(result: Any) -> Iterator[tuple[Any, Any, str, str | None]]:
    """Rows for the vertices of a Hall certificate or of shortages. The first has the reason."""
    if certificate := getattr(result, "hall_certificate", None):
        for index, label in enumerate(certificate.left):
            yield label, None, "short", None if index else result.summary
        yield from ((None, label, "contested", None) for label in certificate.neighbors)
    for number, shortage in enumerate(getattr(result, "shortages", ()), 1):
        ends = [*((v, None) for v in shortage.left), *((None, v) for v in shortage.right)]
        for index, (left, right) in enumerate(ends):
            yield left, right, "short", f"Shortage {number}" + f": {shortage.detail}" * (not index)


def _with_parts(result: DecompositionResult, rows: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    parts = {f"block {number}": block for number, block in enumerate(result.blocks, 1)}
    parts |= {"crowded": result.crowded, "spare": result.spare}
    of_left = {label: name for name, part in parts.items() for label in part.left}
    forced = set(result.forced_edges)
    return [
        (left, right, status, of_left.get(left, "spare") + ", forced" * ((left, right) in forced))
        for left, right, status, _ in rows
    ]
