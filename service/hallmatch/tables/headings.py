"""Where a table starts below its titles, and whether its first row names its columns."""

import re
from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.file_errors import doubt
from hallmatch.common.quoting import quote
from hallmatch.reading.options import TableOptions
from hallmatch.reading.sheet import Sheet, cell_name, key_of, text_of
from hallmatch.tables.vocabulary import (
    ALSO_LABELS,
    BOUNDS,
    PEOPLE,
    RANKED_CHOICE,
    THINGS,
    WEIGHTS,
    words_in,
)
from hallmatch.tables.weights import is_value, number_in

_SAMPLE_ROWS, _SAMPLE_COLUMNS = 100, 24
"""Enough to tell what a table is. Every cell is still checked when it is read."""
_RULE = re.compile(r"[-=+:|]{3,}|```\w*")
_UNLIKELY = 0.02
_MOST_DETAILS = 12
"""Lines such as `Exported,Monday` above a table. More of them are a table themselves."""
_USUAL = THINGS | PEOPLE | WEIGHTS


class Row(NamedTuple):
    number: int
    values: dict[int, Any]
    """By column. Of a very wide row, the first few."""
    width: int

    @property
    def is_rule(self) -> bool:
        """A line that is only drawn, as in Markdown and the output of SQL shells."""
        return all(isinstance(v, str) and _RULE.fullmatch(v) for v in self.values.values())


def rows_from(sheet: Sheet, cell: int) -> list[Row]:
    """A sample of the rows that have cells, from that of `cell` on."""
    found: list[tuple[int, int, int]] = []
    while cell < len(sheet.rows) and len(found) < _SAMPLE_ROWS:
        number = int(sheet.rows[cell])
        found.append((number, cell, end := sheet.start_of(number + 1)))
        cell = end
    spans = [range(begin, min(end, begin + _SAMPLE_COLUMNS)) for _, begin, end in found]
    cells = np.array([cell for span in spans for cell in span], np.int32)
    pairs = zip(sheet.columns[cells].tolist(), sheet.values(cells), strict=True)
    return [
        Row(number, dict(next(pairs) for _ in span), end - begin)
        for (number, begin, end), span in zip(found, spans, strict=True)
    ]


def find_start(sheet: Sheet, options: TableOptions) -> tuple[int, bool]:
    """The table's first row, and whether that holds headings."""
    if options.header_row:
        if not len(sheet.cells_of(options.header_row - 1)):
            raise InvalidRequestError.at("/header_row", f"Row {options.header_row} is empty.")
        return options.header_row - 1, True
    rows = rows_from(sheet, 0)
    rows = [r for r in rows if not r.is_rule and r.number + 1 not in options.ignore_rows]
    if not rows:
        raise InvalidRequestError.at(f"/{sheet.part}", "The table has no cells.")
    names = {key_of(name) for name in options.named_columns}
    if names and options.header_row is None:
        for row in rows:
            if row.width > 1 and names <= set(
                map(key_of, sheet.values(sheet.cells_of(row.number)))
            ):
                return row.number, True
    rows = rows[_count_titles(rows, options) :]
    return rows[0].number, options.header_row is None and _has_headings(sheet, rows, options)


def _count_titles(rows: list[Row], options: TableOptions) -> int:
    """Titles are lone cells, or pairs such as `Exported:,Monday` above a gap or a wider table."""
    widest, first_column = max(r.width for r in rows), min(min(r.values) for r in rows[-3:])
    count = 0
    for index, (row, below) in enumerate(pairwise(rows)):
        first, has_gap = text_of(next(iter(row.values.values()))), below.number > row.number + 1
        if widest == 1 or row.width > 2 or _is_plainly_headings(row):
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
        if is_remark and count == index and (widest > 2 or not _names_things([row])):
            count += 1
        elif has_gap and _starts_a_table(rows[index + 1 :], first_column, options):
            return index + 1
    return count


def _is_plainly_headings(row: Row) -> bool:
    keys = [key_of(value) for value in row.values.values()]
    are_usual = all(words_in(key) & _USUAL and not key.endswith(":") for key in keys)
    return row.width > 1 and are_usual


def _starts_a_table(rows: list[Row], first_column: int, options: TableOptions) -> bool:
    """All above it is then left out, so two cells alone have to be more than likely."""
    if rows[0].width <= 2 and first_column in rows[0].values:
        return _is_plainly_headings(rows[0])
    is_headed = first_column not in rows[0].values or _names_things(rows)
    return rows[0].width > 1 and (is_headed or _tops_values(rows, options))


def _below(rows: list[Row], column: int) -> list[Any]:
    return [row.values[column] for row in rows[1:] if column in row.values]


def _names_things(rows: list[Row]) -> bool:
    """Whether the first row has a usual heading, in words that the rows below do not use."""
    rows = [rows[0], *(row for row in rows if row.values != rows[0].values)]
    for index, (column, value) in enumerate(rows[0].values.items()):
        key = key_of(value)
        usual = THINGS | PEOPLE if index == 0 else (THINGS | WEIGHTS) - ALSO_LABELS
        words = {word for word in words_in(key) & usual if len(word) > 1}
        if RANKED_CHOICE.fullmatch(key) or (index and key in BOUNDS):
            return True
        if words and not any(char.isdigit() for char in key):
            is_used = any(words & words_in(key_of(other)) for other in _below(rows, column))
            if not is_used and (index == 0 or words == words_in(key)):
                return True
    return False


def _tops_values(rows: list[Row], options: TableOptions) -> bool:
    """Whether a word stands over a column of weights, or of yes and no."""
    for column, value in rows[0].values.items():
        below = [] if is_value(value, options) else _below(rows, column)
        if 2 * sum(is_value(other, options) for other in below) > len(below):
            return True
    return False


def _is_an_edge(rows: list[Row], options: TableOptions) -> bool:
    """Such as Ann,Mon,4: a weight after a label, which stands over more labels."""
    _, (column, second), (_, third) = rows[0].values.items()
    are_labels = not any(is_value(value, options) for value in [second, *_below(rows, column)[:3]])
    return are_labels and is_value(third, options)


def _heads_two_sides(rows: list[Row]) -> bool:
    """Such as Name,Shift,Unavailable, whose last heading could pass for a cell."""
    *sides, (_, last) = rows[0].values.items()
    top = Row(rows[0].number, dict(sides), len(sides))
    is_headed = _is_plainly_headings(top) and _names_things([top, *rows[1:]])
    return is_headed and number_in(last) is None


def _shape(value: Any) -> str:
    return re.sub(r"\d+", "0", text_of(value))


def _has_headings(sheet: Sheet, rows: list[Row], options: TableOptions) -> bool:
    top, first_column = rows[0].values, min(min(row.values) for row in rows)
    if first_column not in top or (_is_plainly_headings(rows[0]) and _names_things(rows)):
        return True
    if len(top) == 3 and _heads_two_sides(rows):
        return True
    if len(top) == 3 and options.layout != "wide" and _is_an_edge(rows, options):
        return False
    others = (row for row in rows if row.values != top)
    is_repeated = any(row.values.get(first_column) == top[first_column] for row in others)
    if not is_repeated and _names_things(rows):
        return True
    labelled = [c for c, value in top.items() if c == first_column or not is_value(value, options)]
    choices = {key_of(v) for row in rows[1:] for c, v in row.values.items() if c != first_column}
    recurs = key_of(top[first_column]) in map(key_of, _below(rows, first_column)) or any(
        key_of(top[column]) in choices for column in labelled[1:]
    )
    if _tops_values(rows, options) and not (recurs and len(top) == 2):
        return True
    numbers = [number_in(value) for value in top.values()]
    counts_up = len(top) > 2 and all(a is not None and b == a + 1 for a, b in pairwise(numbers[1:]))
    if None not in numbers:
        if len(top) <= 3 and options.layout != "wide":
            return False
    elif not counts_up:
        if recurs:
            return False
        alike = [_shape(top[c]) in map(_shape, _below(rows, c)) for c in labelled]
        if all(alike) and len(labelled) > 1:
            return False
        if len(labelled) > 1 and _stands_out(rows, labelled):
            return True
    elif len(top) > 3 and numbers[0] is None and not recurs:
        return True
    number, shown = rows[0].number, ", ".join(quote(text_of(v)) for v in list(top.values())[:4])
    cell = cell_name(number, first_column)
    detail = (
        f"The row that starts at {cell} ({shown}) could be headings or data, in any layout. "
        f"Set the option header_row to {number + 1} if it is headings, or to 0 if there are none."
    )
    readings = {str(number + 1): "It holds headings", "0": "It is data: there are no headings"}
    raise doubt(f"/{sheet.part}/{cell}", detail, "header_row", readings)


def _stands_out(rows: list[Row], columns: list[int]) -> bool:
    """Whether a row of data would seldom be as unlike the others as the first row is."""
    chance = 1.0
    for column in columns:
        top, below = text_of(rows[0].values[column]), list(map(text_of, _below(rows, column)))
        for trait in (lambda text: "0" in _shape(text)), (lambda text: text[:1].islower()):
            if len(below) > 1 and all(trait(text) != trait(top) for text in below):
                chance /= 4 * len(below)
        # Good and Turing: new labels turn up about as often as labels that were seen once.
        seen_once = sum(count == 1 for count in Counter(below).values())
        chance *= (seen_once + 1) / (len(below) + 1)
    return chance < _UNLIKELY
