"""The layout `long`: a row for each edge."""

import numpy as np

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.file_errors import doubt
from hallmatch.common.limits import Budget
from hallmatch.common.quoting import quote
from hallmatch.model.read_as import Columns
from hallmatch.reading.graph.labels import Column
from hallmatch.reading.sheet import key_of, text_of
from hallmatch.tables.labels import TableLabels, owners, row_labels
from hallmatch.tables.layout import holds_values, named_sides, sampled
from hallmatch.tables.pairs import TablePairs
from hallmatch.tables.table import Table
from hallmatch.tables.vocabulary import ASIDE, BOUNDS, NEGATIVE, WEIGHTS, words_in
from hallmatch.tables.weights import weigh


def read_long(table: Table, left: int, budget: Budget) -> TablePairs:
    """A row without a right label names a left vertex that has no edges."""
    sheet, options = table.sheet, table.options
    right = _right_column(table, left)
    rest = [column for column in table.columns if column not in (left, right)]
    table.check_headed(rest)
    weight = _weight_column(table, rest)
    table.ignore([column for column in rest if column != weight])
    if weight is not None and NEGATIVE.fullmatch(table.key(weight)):
        _check_negative(table, weight)

    budget.check(f"/{sheet.part}", edges=len(table.cells(right)) - 1)  # One may be of totals.
    lefts = row_labels(table, left, budget.limits)
    skipped = len(table.skipped_rows)
    rights = row_labels(table, right, budget.limits)
    if len(table.skipped_rows) > skipped:  # Subtotals, which had left labels too.
        lefts = row_labels(table, left, budget.limits)
    _check_repeated_headings(table, (left, lefts), (right, rights))
    cells = table.cells(right if weight is None else weight)
    budget.spend(f"/{sheet.part}", edges=len(cells))
    owners(table, lefts.cells, rights.cells, left)
    first = Column(lefts.labels, lefts.numbers[owners(table, lefts.cells, cells, left)])
    second = Column(rights.labels, rights.numbers[owners(table, rights.cells, cells, right)])
    return TablePairs(
        sheet,
        first,
        second,
        cells,
        Columns(*(None if c is None else table.title(c) for c in (left, right, weight))),  # type: ignore[arg-type]
        weighed=None if weight is None else weigh(sheet, cells, options),
        has_blanks=len(cells) < len(rights.cells),
    )


def _right_column(table: Table, left: int) -> int:
    options = table.options
    if options.right_column is not None:
        if (right := table.find(options.right_column, "right_column")) == left:
            raise InvalidRequestError.at("/right_column", "This is the left column too.")
        return right
    if (sides := named_sides(table)) and left in sides:
        return sides[0] + sides[1] - left
    weight = options.weight_column
    taken = left, None if weight is None else table.find(weight, "weight_column")
    if not (free := [column for column in table.columns if column not in taken]):
        detail = "A long table needs a column for each side, and this one has no second."
        raise InvalidRequestError.at(f"/{table.sheet.part}", detail)
    texts = [column for column in free[:20] if not holds_values(table, column)]
    if len(texts) == 1 and table.key(free[0]) in WEIGHTS:
        return texts[0]
    could_be_later = free[0] < left or (len(free) > 2 and free[:2] == texts[:2])
    if len(free) > 1 and (could_be_later or ASIDE.fullmatch(table.key(free[0]))):
        cell = table.top_cell(free[0])
        detail = (
            f"The right labels could be under {table.shown(cell)} or in a later column. "
            "Name theirs in the option right_column."
        )
        raise doubt(table.sheet.place(cell), detail, "right_column", table.candidates(free))
    return free[0]


def _weight_column(table: Table, rest: list[int]) -> int | None:
    options = table.options
    if options.weight_column is not None:
        if (weight := table.find(options.weight_column, "weight_column")) not in rest:
            raise InvalidRequestError.at("/weight_column", "This column holds labels already.")
        return weight
    for column in rest:
        if table.key(column) in BOUNDS:
            cell = table.top_cell(column)
            detail = (
                f"{table.shown(cell)} cannot give bounds in a long table. Send them in a table of "
                "their own, as left or right, and name this column in ignore_columns."
            )
            raise doubt(
                table.sheet.place(cell), detail, "ignore_columns", table.candidates([column])
            )
    rest = [c for c in rest if not ASIDE.fullmatch(table.key(c)) and table.key(c) != "id"]
    named = [c for c in rest if table.key(c) == "weight"]
    named = named or [c for c in rest if words_in(table.key(c)) & WEIGHTS]
    numeric = [c for c in rest[:20] if sampled(table, c) and holds_values(table, c)]
    if len(named) == 1 and (table.key(named[0]) == "weight" or set(numeric) <= set(named)):
        return named[0]
    if options.right_column is not None and not named:  # Picking columns leaves other text out.
        rest = numeric
    if len(rest) > 1:
        cell = table.top_cell(rest[0])
        titles = " or ".join(quote(table.title(column)) for column in rest[:10])
        detail = (
            f"The weights could be under {titles}, from {table.sheet.name(cell)} on. Name theirs "
            "in the option weight_column, or name the columns in ignore_columns."
        )
        raise doubt(table.sheet.place(cell), detail, "weight_column", table.candidates(rest))
    return rest[0] if rest and len(table.cells(rest[0])) else None


def _check_negative(table: Table, column: int) -> None:
    """Under a heading such as Unavailable, no mark has its usual meaning."""
    given = set(map(key_of, table.options.values))
    marks, _ = table.sheet.contents.distinct(table.cells(column))
    if unsaid := [text_of(mark)[:200] for mark in marks if key_of(mark) not in given]:
        cell = table.top_cell(column)
        detail = (
            f"Under {table.shown(cell)}, yes may mean that there is no edge. Say with the option "
            'values what each mark means, as in {"yes": null, "no": 1}. A blank is no edge.'
        )
        readings = dict.fromkeys(unsaid[:50], "null for no edge, or 1 for an edge")
        raise doubt(table.sheet.place(cell), detail, "values", readings)


def _check_repeated_headings(table: Table, *sides: tuple[int, TableLabels]) -> None:
    """As in exports that were pasted together."""
    rows = []
    for column, found in sides:
        if column not in table.headings or text_of(table.headings[column]) not in found.labels:
            return
        is_heading = found.numbers == found.labels.index(text_of(table.headings[column]))
        rows.append(table.sheet.rows[found.cells[is_heading]])
    if len(both := np.intersect1d(*rows)):
        cell, listed = table.sheet.start_of(both[0]), ",".join(map(str, both[:100] + 1))
        detail = (
            f"The headings come again at {table.sheet.name(cell)}. Set ignore_rows to {listed}."
        )
        raise doubt(table.sheet.place(cell), detail, "ignore_rows", {listed: "They are left out"})
