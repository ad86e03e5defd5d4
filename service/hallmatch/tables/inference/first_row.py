"""Whether the first row of a table holds headings or data."""

import re
from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hallmatch.reading.options import TableOptions
from hallmatch.reading.sheet import Sheet, key_of, text_of
from hallmatch.tables.inference.series import stem
from hallmatch.tables.vocabulary import (
    ALSO_LABELS,
    PEOPLE,
    RANKED_CHOICE,
    RESERVED,
    THINGS,
    WEIGHTS,
    words_in,
)
from hallmatch.tables.weights import is_value, number_in

_SAMPLE_ROWS, _SAMPLE_COLUMNS = 100, 24
"""Enough to tell what a table is. Every cell is still checked when it is read."""
_RULE = re.compile(r"[-=+:|]{3,}|```\w*")
_UNLIKELY = 0.02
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


def is_plainly_headings(row: Row) -> bool:
    keys = [key_of(value) for value in row.values.values()]
    are_usual = all(words_in(key) & _USUAL and not key.endswith(":") for key in keys)
    return row.width > 1 and are_usual


def cells_below(rows: list[Row], column: int) -> list[Any]:
    return [row.values[column] for row in rows[1:] if column in row.values]


def names_things(rows: list[Row]) -> bool:
    """Whether the first row has a usual heading, in words that the rows below do not use."""
    rows = [rows[0], *(row for row in rows if row.values != rows[0].values)]
    for index, (column, value) in enumerate(rows[0].values.items()):
        key = key_of(value)
        usual = THINGS | PEOPLE if index == 0 else (THINGS | WEIGHTS) - ALSO_LABELS
        words = {word for word in words_in(key) & usual if len(word) > 1}
        if RANKED_CHOICE.fullmatch(key) or (index and key in RESERVED):
            return True
        if words and not any(char.isdigit() for char in key):
            is_used = any(words & words_in(key_of(other)) for other in cells_below(rows, column))
            if not is_used and (index == 0 or words == words_in(key)):
                return True
    return False


def tops_values(rows: list[Row], options: TableOptions) -> bool:
    """Whether a word stands over a column of weights, or of yes and no."""
    for column, value in rows[0].values.items():
        below = [] if is_value(value, options) else cells_below(rows, column)
        if 2 * sum(is_value(other, options) for other in below) > len(below):
            return True
    return False


def _is_an_edge(rows: list[Row], options: TableOptions) -> bool:
    """Such as Ann,Mon,4: a weight after a label, which stands over more labels."""
    _, (column, second), (_, third) = rows[0].values.items()
    are_labels = not any(
        is_value(value, options) for value in [second, *cells_below(rows, column)[:3]]
    )
    return are_labels and is_value(third, options)


def _heads_two_sides(rows: list[Row]) -> bool:
    """Such as Name,Shift,Unavailable, whose last heading could pass for a cell."""
    *sides, (_, last) = rows[0].values.items()
    top = Row(rows[0].number, dict(sides), len(sides))
    is_headed = is_plainly_headings(top) and names_things([top, *rows[1:]])
    return is_headed and number_in(last) is None


def _shape(value: Any) -> str:
    return re.sub(r"\d+", "0", text_of(value))


def has_headings(rows: list[Row], options: TableOptions) -> bool | None:
    """Whether the first row holds headings. None if it could as well be data."""
    top, first_column = rows[0].values, min(min(row.values) for row in rows)
    if first_column not in top or (is_plainly_headings(rows[0]) and names_things(rows)):
        return True
    if len(top) == 3 and _heads_two_sides(rows):
        return True
    if len(top) == 3 and options.layout != "wide" and _is_an_edge(rows, options):
        return False
    others = (row for row in rows if row.values != top)
    is_repeated = any(row.values.get(first_column) == top[first_column] for row in others)
    if not is_repeated and names_things(rows):
        return True
    labelled = [c for c, value in top.items() if c == first_column or not is_value(value, options)]
    choices = {key_of(v) for row in rows[1:] for c, v in row.values.items() if c != first_column}
    recurs = key_of(top[first_column]) in map(key_of, cells_below(rows, first_column)) or any(
        key_of(top[column]) in choices for column in labelled[1:]
    )
    if tops_values(rows, options) and not (recurs and len(top) == 2):
        return True
    if not recurs and _is_a_new_series(rows, labelled[1:]):
        return True
    numbers = [number_in(value) for value in top.values()]
    counts_up = len(top) > 2 and all(a is not None and b == a + 1 for a, b in pairwise(numbers[1:]))
    if None not in numbers:
        if len(top) <= 3 and options.layout != "wide":
            return False
    elif not counts_up:
        if recurs:
            return False
        alike = [_shape(top[c]) in map(_shape, cells_below(rows, c)) for c in labelled]
        if all(alike) and len(labelled) > 1:
            return False
        if len(labelled) > 1 and _stands_out(rows, labelled):
            return True
    elif len(top) > 3 and numbers[0] is None and not recurs:
        return True
    return None


def _is_a_new_series(rows: list[Row], columns: list[int]) -> bool:
    """Whether the first row has such cells as P1 and P2, and the rows below have nothing alike."""
    stems = Counter(stem(text_of(rows[0].values[column])) for column in columns)
    below = {stem(text_of(value)) for column in columns for value in cells_below(rows, column)}
    return any(found and count > 1 and found not in below for found, count in stems.items())


def _stands_out(rows: list[Row], columns: list[int]) -> bool:
    """Whether a row of data would seldom be as unlike the others as the first row is."""
    chance = 1.0
    for column in columns:
        top, below = text_of(rows[0].values[column]), list(map(text_of, cells_below(rows, column)))
        for trait in (lambda text: "0" in _shape(text)), (lambda text: text[:1].islower()):
            if len(below) > 1 and all(trait(text) != trait(top) for text in below):
                chance /= 4 * len(below)
        # Good and Turing: new labels turn up about as often as labels that were seen once.
        seen_once = sum(count == 1 for count in Counter(below).values())
        chance *= (seen_once + 1) / (len(below) + 1)
    pooled = Counter(text_of(value) for c in columns[1:] for value in cells_below(rows, c))
    novelty = (list(pooled.values()).count(1) + 1) / (pooled.total() + 1)
    return min(chance, novelty ** len(columns[1:])) < _UNLIKELY
