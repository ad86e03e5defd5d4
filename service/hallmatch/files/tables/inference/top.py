"""The top of a table: its titles, and the rows that hold headings."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.quoting import quote
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, cell_name, key_of, text_of
from hallmatch.files.tables.inference.first_row import (
    Row,
    has_headings,
    is_plainly_headings,
    rows_from,
    tops_values,
    usual_headings,
)
from hallmatch.files.tables.questions import Alternative, Question
from hallmatch.files.tables.weights import is_value, number_in

_MOST_DETAILS = 12
"""Lines such as `Exported,Monday` above a table. More of them are a table themselves."""
_MOST_LEVELS = 4


def find_top(
    sheet: Sheet, options: TableOptions, stated: Mapping[int, str]
) -> tuple[dict[int, str], Question | None]:
    """The roles of the rows above the edges, and the question if the headings cannot be told."""
    if headings := [row for row, role in stated.items() if role == "heading"]:
        above = np.unique(sheet.rows[: sheet.start_of(min(headings))]).tolist()
        lone = [a + 1 for a, b in pairwise(sorted(headings)) if b == a + 2]  # More are a block.
        return dict.fromkeys(above + [n for n in lone if len(sheet.cells_of(n))], "ignore"), None
    sample = rows_from(sheet, 0)
    rows = [r for r in sample if not r.is_rule and stated.get(r.number, "edges") == "edges"]
    if not rows:
        raise InvalidRequestError.at(f"/{sheet.part}", "The table has no cells.")
    start, count = _start_and_headings(sheet, rows, options, stated)
    roles = {row.number: "ignore" for row in sample if row.number < rows[start].number}
    if count is None:
        return roles, _headings_or_data(sheet, rows[start])
    return roles | {row.number: "heading" for row in rows[start : start + count]}, None


def _start_and_headings(
    sheet: Sheet, rows: list[Row], options: TableOptions, stated: Mapping[int, str]
) -> tuple[int, int | None]:
    """Which of the rows starts the table, and how many rows of headings it has."""
    names = {key_of(name) for name in options.named_columns}
    for index, row in enumerate(rows if names and options.header_row is None else ()):
        if row.width > 1 and names <= set(map(key_of, sheet.values(sheet.cells_of(row.number)))):
            return index, 1
    first_stated = next((n for n, row in enumerate(rows) if row.number in stated), len(rows))
    start = min(_count_titles(rows, options), first_stated)
    if options.header_row == 0 or start == first_stated:
        return start, 0
    last = start
    while last + 2 < len(rows) and last + 1 < first_stated and last - start < _MOST_LEVELS:
        if not _continues_headings(rows[last], rows[last + 1 :], options):
            break
        last += 1
    if last == start and not (found := has_headings(rows[start:], options)):
        return start, None if found is None else 0
    if _tells_apart(rows[last]):  # Then a lone cell or numbers above it are no part of the labels.
        while start < last and not _adds_to_labels(rows[start], rows[last]):
            start += 1
    while (
        start and _spans(rows[start - 1], rows[start]) and not _tells_apart(*rows[start : last + 1])
    ):
        start -= 1
    return start, last - start + 1


def _continues_headings(upper: Row, rows: list[Row], options: TableOptions) -> bool:
    """Whether the first of `rows` holds headings too, as am and pm do under the days."""
    row, first_column = rows[0], min(min(r.values) for r in rows)
    own = {column: value for column, value in row.values.items() if column != first_column}
    over = [upper.values.get(column) for column in own]
    has_spans = None in over or len(set(over)) < len(over)
    label = row.values.get(first_column)
    has_no_label = label is None or label == upper.values.get(first_column)
    if len(own) < 2 or row.number > upper.number + 2:
        return False
    if new := [value for value in own.values() if not is_value(value, options)]:
        others = [other.values for other in rows[1:20] if other.values != row.values]
        known = {key_of(values[column]) for values in others for column in own.keys() & values}
        new = [value for value in new if key_of(value) not in known]
    if 2 * len(new) > len(own):
        is_over_values = tops_values([row._replace(values=own), *rows[1:20]], options)
        is_under_numbers = all(number_in(value) is not None for value in over if value is not None)
        is_varied = len(set(map(key_of, new))) > 1
        return is_varied and (has_no_label or (is_over_values and (has_spans or is_under_numbers)))
    numbers = [number_in(value) for value in own.values()]
    if None in numbers or not (has_no_label or first_column not in upper.values):
        return False
    steps = [b - a for a, b in pairwise(numbers)]  # type: ignore[operator]
    return has_spans and 2 * steps.count(1) >= len(steps)  # The days of a month, or periods.


def _tells_apart(*rows: Row) -> bool:
    """Whether these rows give each column a heading of its own."""
    spread: list[Any] = [None] * len(rows)
    headings = set()
    for column in (columns := sorted(rows[-1].values)):
        spread = [row.values.get(column, old) for row, old in zip(rows, spread, strict=True)]
        headings.add(tuple(spread))
    return len(headings) == len(columns)


def _adds_to_labels(upper: Row, lowest: Row) -> bool:
    over = [value for column, value in upper.values.items() if column > min(lowest.values)]
    are_numbers = all(number_in(value) is not None for value in over)
    is_a_detail = any(text_of(value).endswith(":") for value in upper.values.values())
    return len(set(over)) > 1 and not are_numbers and not is_a_detail


def _spans(upper: Row, row: Row) -> bool:
    return upper.number + 1 == row.number and max(upper.values) > min(row.values)


def _headings_or_data(sheet: Sheet, row: Row) -> Question:
    shown = ", ".join(quote(text_of(value)) for value in list(row.values.values())[:4])
    cell, number = cell_name(row.number, min(row.values)), row.number + 1
    return Question(
        f"/{sheet.part}/{cell}",
        f"The row that starts at {cell} ({shown}) could be headings or data, in any layout.",
        [
            Alternative("it holds headings", options={"header_row": number}, value=str(number)),
            Alternative("it is data: there are no headings", options={"header_row": 0}, value="0"),
        ],
        option="header_row",
    )


def _count_titles(rows: list[Row], options: TableOptions) -> int:
    """Titles are lone cells, or pairs such as `Exported:,Monday` above a gap or a wider table."""
    widest, first_column = max(r.width for r in rows), min(min(r.values) for r in rows[-3:])
    count = 0
    for index, (row, below) in enumerate(pairwise(rows)):
        first, has_gap = text_of(next(iter(row.values.values()))), below.number > row.number + 1
        if widest == 1 or row.width > 2 or is_plainly_headings(row):
            break
        if index - count > _MOST_DETAILS:
            break
        if row.width == 1:
            heads_the_one_column = widest == 2 and min(row.values) > first_column and not has_gap
            is_data = options.header_row == 0 and not has_gap
            if (heads_the_one_column or is_data) and below.width > 1:
                break
            if count == index and not is_data:
                count += 1
                continue
        is_remark = first.endswith(":") or first.startswith("# ")
        if is_remark and count == index and (widest > 2 or not usual_headings([row])):
            count += 1
        elif has_gap and _starts_a_table(rows[index + 1 :], first_column, options):
            return index + 1
    return count


def _starts_a_table(rows: list[Row], first_column: int, options: TableOptions) -> bool:
    """All above it is then left out, so two cells alone have to be more than likely."""
    if rows[0].width <= 2 and first_column in rows[0].values:
        return is_plainly_headings(rows[0])
    is_headed = first_column not in rows[0].values or usual_headings(rows) > 0
    return rows[0].width > 1 and (is_headed or tops_values(rows, options))
