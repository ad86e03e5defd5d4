"""Rows and columns of numbers, such as Needed or Age, in a wide table of yes and no."""

from typing import Any

import numpy as np

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.file_errors import doubt
from hallmatch.reading.graph.cells import CellRules
from hallmatch.reading.graph.labels import Column
from hallmatch.reading.sheet import column_letters, key_of
from hallmatch.tables.table import Table
from hallmatch.tables.vocabulary import COUNTS, NO, UNLIMITED, YES, words_in
from hallmatch.tables.weights import Weighed

_NEUTRAL = (NO - {"no", "n", "false", "✗", "✘", "❌"}) | UNLIMITED
"""What a line of numbers may hold too."""
_FEWEST_BITS = 4
"""Fewer cells of 1 and 0 do not show that a table says yes and no."""


def check_counts(
    table: Table, left: int, sides: tuple[Column, Column], weighed: Weighed, rules: CellRules
) -> None:
    """Such a line must not become a vertex unasked."""
    is_yes, is_word, is_number = _kinds_of_cell(weighed, rules)
    is_count = is_number & (weighed.numbers != 0) & (weighed.numbers != 1)
    has_marks = bool(is_yes.any())
    if not is_number.any() or (not has_marks and is_count.sum() > _most_counts(sides)):
        return
    within = np.zeros((2, len(is_count)), np.bool_)
    found: list[tuple[bool, int, int, int]] = []
    for axis, side in enumerate(sides):
        numbers, counts, marks = (
            np.bincount(side.numbers[which], minlength=len(side.labels))
            for which in (is_number, is_count, is_word)
        )
        is_suspect = (numbers > 0) & (marks == 0)
        is_named = np.array([_names_counts(label) for label in side.labels], np.bool_)
        if not has_marks:  # Among 1 and 0, only a name or a line without either stands out.
            bits = weighed.numbers[is_number & ~is_count]
            are_bits = not rules.weighted and len(bits) >= _FEWEST_BITS and not bits.all()
            is_suspect &= is_named | (are_bits & (counts == numbers) & (counts > 1))
        within[axis] = is_suspect[side.numbers]
        found += [(is_named[n], numbers[n], axis, n) for n in np.flatnonzero(is_suspect).tolist()]
    is_explained, counted = within.any(axis=0), within[:, is_count]
    if counted.all(axis=0).any() and not counted.all(axis=1).any():
        found = [line for line in found if line[0]]  # Lines that share a number may be weights.
    if found and not (is_count & ~is_explained).any() and (has_marks or not is_explained.all()):
        *_, axis, line = max(found)
        cell = int(weighed.cells[np.argmax(sides[axis].numbers == line)])
        raise _doubt(table, left, cell, is_column=axis == 1)


def _most_counts(sides: tuple[Column, Column]) -> int:
    """A min and a max for each vertex. A table with more is one of weights."""
    return 2 * sum(len(side.labels) for side in sides)


def _names_counts(label: Any) -> bool:
    return isinstance(label, str) and not COUNTS.isdisjoint(words_in(label.lower()))


def _kinds_of_cell(weighed: Weighed, rules: CellRules) -> tuple[Any, Any, Any]:
    """Which cells say yes, which are words, and which are numbers."""
    given = {key_of(word): meaning for word, meaning in weighed.options.values.items()}
    refusals = {key_of(word) for word in rules.no_edge if isinstance(word, str)}
    yes = (YES if not rules.weighted else YES & given.keys()) - refusals
    yes -= {word for word, meaning in given.items() if not meaning}
    if not rules.weighted:
        yes |= {word for word, meaning in given.items() if meaning and not word.isdecimal()}
    keys = [key_of(v) if isinstance(v, str | bool) else None for v in weighed.others]
    is_yes, is_word = np.zeros((2, len(weighed.cells)), np.bool_)
    is_yes[weighed.odd] = np.array([key in yes for key in keys], np.bool_)[weighed.which]
    are_words = [key is not None and key not in _NEUTRAL for key in keys]
    is_word[weighed.odd] = np.array(are_words, np.bool_)[weighed.which]
    is_number = np.ones(len(weighed.cells), np.bool_)
    are_numbers = [type(v) in (int, float) and key_of(v) not in given for v in weighed.others]
    is_number[weighed.odd] = np.array(are_numbers, np.bool_)[weighed.which]
    return is_yes, is_word, is_number


def _doubt(table: Table, left: int, cell: int, is_column: bool) -> InvalidRequestError:
    sheet = table.sheet
    row, column = int(sheet.rows[cell]), int(sheet.columns[cell])
    if is_column:
        line, name, head = "column", column_letters(column), table.top_cell(column)
    else:
        cells = sheet.cells_of(row)
        line, name, head = "row", str(row + 1), int(cells[sheet.columns[cells] == left][0])
    detail = (
        f"The {line} of {table.shown(head)} holds numbers, where the others say yes or no. "
        f"If it gives an allocation's bounds, name it min or max. To leave it out, add {name} "
        f"to ignore_{line}s. If it is a vertex, set the option bounds to labels."
    )
    return doubt(sheet.place(head), detail, f"ignore_{line}s", {name: f"The {line} is left out"})
