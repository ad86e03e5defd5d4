"""Whether the first row of a table holds headings or data.

It is judged as any other line is: by how its cells differ from those of its neighbors, and by
whether they form a series. Usual words add one sign each.
"""

import re
from collections import Counter
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, key_of, text_of
from hallmatch.files.tables.inference.series import counts_up, stem
from hallmatch.files.tables.vocabulary import (
    ALSO_LABELS,
    PEOPLE,
    RANKED_CHOICE,
    RESERVED,
    THINGS,
    WEIGHTS,
    words_in,
)
from hallmatch.files.tables.weights import is_value, number_in

_SAMPLE_ROWS, _SAMPLE_COLUMNS = 100, 24
"""Enough to tell what a table is. Every cell is still checked when it is read."""
_RULE = re.compile(r"[-=+:|]{3,}|```\w*")
_UNLIKELY = 0.02
_PLAIN = 2
"""What a plain sign counts for. A weak one counts for 1."""
_USUAL = THINGS | PEOPLE | WEIGHTS
_USUAL_LATER = (THINGS | WEIGHTS) - ALSO_LABELS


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
        Row(number, dict(islice(pairs, len(span))), end - begin)
        for (number, begin, end), span in zip(found, spans, strict=True)
    ]


def is_plainly_headings(row: Row) -> bool:
    keys = [key_of(value) for value in row.values.values()]
    are_usual = all(words_in(key) & _USUAL and not key.endswith(":") for key in keys)
    return row.width > 1 and are_usual


def cells_below(rows: list[Row], column: int) -> list[Any]:
    return [row.values[column] for row in rows[1:] if column in row.values]


def usual_headings(rows: list[Row]) -> int:
    """How many cells of the first row are usual headings, in words that no cell below uses."""
    rows, count = [rows[0], *(row for row in rows if row.values != rows[0].values)], 0
    for index, (column, value) in enumerate(rows[0].values.items()):
        key = key_of(value)
        usual = THINGS | PEOPLE if index == 0 else _USUAL_LATER
        words = {word for word in words_in(key) & usual if len(word) > 1}
        if RANKED_CHOICE.fullmatch(key) or (index and key in RESERVED):
            count += 1
        elif words and not any(map(str.isdigit, key)) and (index == 0 or words == words_in(key)):
            below = set(map(key_of, cells_below(rows, column)))
            count += words.isdisjoint(words_in(" ".join(below)))
    return count


def tops_values(rows: list[Row], options: TableOptions) -> bool:
    """Whether a word stands over a column of weights, or of yes and no."""
    for column, value in rows[0].values.items():
        below = [] if is_value(value, options) else cells_below(rows, column)
        if 2 * sum(is_value(other, options) for other in below) > len(below):
            return True
    return False


def has_headings(rows: list[Row], options: TableOptions) -> bool | None:
    """Whether the signs of headings outweigh those of data. None if neither do."""
    top, first_column = rows[0].values, min(min(row.values) for row in rows)
    rows = [rows[0], *(row for row in rows if row.values != top)]
    labels = [c for c, value in top.items() if c == first_column or not is_value(value, options)]
    is_narrow = len(top) <= 3 and options.layout != "wide"
    is_an_edge = is_narrow and _ends_in_a_weight(rows, labels, options)
    is_plain_edge = is_an_edge and _ends_like_the_rest(rows)
    is_over_values = not is_plain_edge and tops_values(rows, options)
    if first_column not in top or (is_over_values and len(top) > 2):
        return True  # No row of data has a blank for its label, or a word among its weights.
    numbers, recurs = list(map(number_in, top.values())), _recurs(rows, labels)
    is_counted = len(top) > 2 and numbers[0] is None and counts_up(numbers[1:])
    is_series = _is_a_new_series(rows, labels) or (is_counted and len(top) > 3)
    of_headings = [
        _PLAIN * is_over_values,
        _PLAIN * is_series,
        not (recurs or is_plain_edge) and len(labels) > 1 and _stands_out(rows, labels),
        usual_headings(rows),
    ]
    of_data = [
        recurs * (not is_counted),
        _PLAIN * is_plain_edge or is_an_edge / 2,
        _has_shapes(rows, labels),
        is_narrow and None not in numbers,
    ]
    balance = sum(of_headings) - sum(of_data)
    return balance > 0 if balance else None


def _recurs(rows: list[Row], labels: list[int]) -> int:
    """It is a plain sign if the first label comes again, and a weak one if a later label does."""
    first, *rest = (key_of(rows[0].values[column]) for column in labels)
    later = {v for row in rows[1:] for column, v in row.values.items() if column != labels[0]}
    if first in map(key_of, cells_below(rows, labels[0])):
        return _PLAIN
    return not set(rest).isdisjoint(map(key_of, later))


def _ends_in_a_weight(rows: list[Row], labels: list[int], options: TableOptions) -> bool:
    """Such as Ann,Mon,4: a value after a label, which stands over more labels."""
    if len(rows[0].values) != 3 or labels != list(rows[0].values)[:2]:
        return False
    return not any(is_value(value, options) for value in cells_below(rows, labels[1])[:3])


def _ends_like_the_rest(rows: list[Row]) -> bool:
    """In a number, or in a mark that comes again. "Available" may be a mark or a heading."""
    column, last = [*rows[0].values.items()][-1]
    return number_in(last) is not None or key_of(last) in map(key_of, cells_below(rows, column))


def _shape(value: Any) -> str:
    return re.sub(r"\d+", "0", text_of(value))


def _has_shapes(rows: list[Row], labels: list[int]) -> bool:
    """Whether each label differs from one below it only in its digits, as u1 does from u2."""
    shapes = (_shape(rows[0].values[c]) in map(_shape, cells_below(rows, c)) for c in labels)
    return len(labels) > 1 and all(shapes)


def _is_a_new_series(rows: list[Row], labels: list[int]) -> bool:
    """Whether the first row has such cells as P1 and P2, and the rows below have nothing alike."""
    stems = Counter(stem(text_of(rows[0].values[column])) for column in labels[1:])
    below = {stem(text_of(value)) for column in labels[1:] for value in cells_below(rows, column)}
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
