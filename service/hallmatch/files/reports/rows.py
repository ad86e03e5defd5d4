"""An answer as table rows: one for each pair, unmatched vertex and vertex in a shortage."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from hallmatch.core.result import Pairing
from hallmatch.paper.maximum_matching_result import DecompositionResult

Row = tuple[Any, ...]


class AnswerTable(NamedTuple):
    header: list[str]
    row_count: int
    rows: Callable[[], Iterator[Row]]
    """Makes them one at a time. The first two cells are labels, and None is a blank."""
    verified: bool
    remarks: list[str]
    """The summary, and any warnings."""


def table_of(result: Any) -> AnswerTable:
    assert isinstance(result, Pairing)
    numbers = result.pair_columns[2:]
    blank, pairs = (None,) * len(numbers), result.pairs()
    short_rows = sum(1 for _ in _shortage_rows(result))
    left_out = [_left_out(result, pairs, side) for side in (0, 1)]
    state = "unmatched" if pairs or not short_rows or numbers == ("amount",) else "undecided"

    def rows() -> Iterator[Row]:
        yield from ((*pair, "matched", None) for pair in pairs)
        yield from ((*row[:2], *blank, *row[2:]) for row in _shortage_rows(result))
        yield from ((label, None, *blank, state, None) for label in left_out[0])
        yield from ((None, label, *blank, state, None) for label in left_out[1])

    answer: Any = result
    remarks = [answer.summary, *(f"Warning: {caution.detail}" for caution in result.warnings)]
    header = [*result.pair_columns, "status", "note"]
    return AnswerTable(
        header,
        len(pairs) + short_rows + sum(map(len, left_out)),
        _with_parts(result, rows) if isinstance(result, DecompositionResult) else rows,
        answer.verified,
        remarks,
    )


def _left_out(result: Pairing, pairs: list[Row], side: int) -> list[Any]:
    """The vertices of a side that are in no pair and in no shortage."""
    listed = {row[side] for row in chain(pairs, _shortage_rows(result))}
    return [label for label in result.sides()[side] if label not in listed]


def _shortage_rows(result: Any) -> Iterator[tuple[Any, Any, str, str | None]]:
    """Rows for the vertices of a Hall certificate or of shortages. The first has the reason."""
    if certificate := getattr(result, "hall_certificate", None):
        for index, label in enumerate(certificate.left):
            yield label, None, "short", None if index else result.summary
        yield from ((None, label, "contested", None) for label in certificate.neighbors)
    for number, shortage in enumerate(getattr(result, "shortages", ()), 1):
        ends = chain(((v, None) for v in shortage.left), ((None, v) for v in shortage.right))
        for index, (left, right) in enumerate(ends):
            yield left, right, "short", f"Shortage {number}" + f": {shortage.detail}" * (not index)


def _with_parts(
    result: DecompositionResult, rows: Callable[[], Iterator[Row]]
) -> Callable[[], Iterator[Row]]:
    parts = {f"block {number}": block for number, block in enumerate(result.blocks, 1)}
    parts |= {"crowded": result.crowded, "spare": result.spare}
    of_left = {label: name for name, part in parts.items() for label in part.left}
    forced = set(result.forced_edges)
    return lambda: (
        (left, right, status, of_left.get(left, "spare") + ", forced" * ((left, right) in forced))
        for left, right, status, _ in rows()
    )
