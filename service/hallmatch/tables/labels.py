"""The labels in a table's cells."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.file_errors import doubt
from hallmatch.common.limits import Limits
from hallmatch.common.quoting import quote
from hallmatch.kernels.grouping import indices
from hallmatch.model.arrays import NONE, Ints
from hallmatch.reading.graph.labels import Column, number_labels
from hallmatch.reading.options import LabelRule
from hallmatch.reading.sheet import Sheet, key_of, text_of
from hallmatch.tables.table import Table
from hallmatch.tables.vocabulary import TOTAL, TOTAL_STEMS

_ERRORS = frozenset(
    ["#REF!", "#N/A", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#UNSAVED!"]
)
"""What a formula leaves where it has no value. The last is ours, for a value that was not saved."""


@dataclass(frozen=True, slots=True)
class TableLabels:
    """cells[n] holds labels[numbers[n]]."""

    sheet: Sheet
    cells: Ints
    labels: list[Any]
    numbers: Ints

    def cell_of(self, label: int) -> int:
        return int(self.cells[np.argmax(self.numbers == label)])

    def shown(self, label: int) -> str:
        return f"{quote(self.labels[label])} in {self.sheet.name(self.cell_of(label))}"

    def place(self, label: int) -> str:
        return self.sheet.place(self.cell_of(label))

    def renamed(self, rename: Callable[[Any], Any]) -> "TableLabels":
        """Labels that get the same name become one."""
        merged = number_labels(list(map(rename, self.labels)))
        return TableLabels(self.sheet, self.cells, merged.labels, merged.numbers[self.numbers])

    @property
    def column(self) -> Column:
        return Column(self.labels, self.numbers)


def labels_in(sheet: Sheet, cells: Ints) -> TableLabels:
    found = TableLabels(sheet, cells, *sheet.contents.distinct(cells))
    if sheet.keeps_labels:
        return found
    if set(map(type, found.labels)) == {str}:
        joined = "".join(found.labels)
        if joined.isascii() and joined.isprintable():  # Every format has trimmed its spaces.
            return found
    return found.renamed(text_of)


def checked(found: TableLabels, rule: LabelRule | None, limits: Limits) -> TableLabels:
    """Refuse what cannot be a label, and apply the rule for those that differ only in case."""
    if found.sheet.keeps_labels or not found.labels:
        return found
    labels, joined = found.labels, "\0".join(found.labels)
    if max(map(len, labels)) > limits.max_label_length:
        where = found.place(labels.index(max(labels, key=len)))
        raise limits.exceeded("max_label_length", "A label has more than {} characters", where)
    if "#" in joined or not all(labels):
        for number, label in enumerate(labels):
            if not label or label in _ERRORS:
                why = "is a formula without a value" if label else "is invisible"
                detail = f"{found.shown(number)} {why}, where a label belongs."
                raise InvalidRequestError.at(found.place(number), detail)
    folded = joined.casefold()
    if rule == "exact" or folded == joined or len(set(folded.split("\0"))) == len(labels):
        return found
    first: dict[str, int] = {}
    twins = [first.setdefault(label.casefold(), number) for number, label in enumerate(labels)]
    if rule == "merge":
        return found.renamed(lambda label: labels[first[label.casefold()]])
    for number, twin in enumerate(twins):
        if twin != number:
            raise case_doubt(found.shown(twin), found.shown(number), found.place(number))
    return found


def case_doubt(one: str, other: str, place: str) -> InvalidRequestError:
    detail = (
        f"{one} and {other} differ only in case. Set the option labels to merge if they are one, "
        "or to exact if they are two."
    )
    return doubt(place, detail, "labels", {"merge": "They are one", "exact": "They are two"})


def check_once(found: TableLabels, advice: str) -> None:
    if len(found.labels) < len(found.cells):
        repeat = int(np.argmax(found.numbers != np.arange(len(found.cells))))
        cell, sheet = int(found.cells[repeat]), found.sheet
        detail = f"{found.shown(found.numbers[repeat])} is repeated in {sheet.name(cell)}. {advice}"
        if (row := int(sheet.rows[cell])) == sheet.rows[found.cell_of(found.numbers[repeat])]:
            raise InvalidRequestError.at(sheet.place(cell), detail)
        raise doubt(sheet.place(cell), detail, "ignore_rows", {str(row + 1): "It is left out"})


def totals_among(table: Table, found: TableLabels) -> Ints:
    """The cells whose label says that they head totals, if those are to be ignored."""
    numbers: list[int] = []
    if table.options.totals != "keep":
        folded = "\0".join(map(str, found.labels) if table.sheet.keeps_labels else found.labels)
        folded = folded.lower()
        if any(stem in folded for stem in TOTAL_STEMS):
            numbers = [n for n, v in enumerate(found.labels) if TOTAL.fullmatch(key_of(v)[:80])]
    if not numbers:
        return found.cells[:0]
    if table.options.totals is None:
        raise totals_doubt(table, found.cell_of(numbers[0]))
    return found.cells[indices(np.isin(found.numbers, numbers))]


def totals_doubt(table: Table, cell: int) -> InvalidRequestError:
    line = "column" if table.sheet.rows[cell] == table.header_row else "row"
    detail = (
        f"The {line} of {table.shown(cell)} looks like totals. Set the option totals to ignore "
        "to leave such rows and columns out, or to keep if this is a vertex."
    )
    readings = {"ignore": f"The {line} is left out", "keep": "It is a vertex"}
    return doubt(table.sheet.place(cell), detail, "totals", readings)


def row_labels(table: Table, column: int, limits: Limits) -> TableLabels:
    """The labels of a column, once the rows of totals are gone."""
    found = labels_in(table.sheet, table.cells(column))
    if len(totals := totals_among(table, found)):
        table.skip_rows(table.sheet.rows[totals].tolist())
        found = labels_in(table.sheet, table.cells(column))
    return checked(found, table.options.labels, limits)


def owners(table: Table, labelled: Ints, cells: Ints, column: int) -> Ints:
    """For each of `cells`, the position of its row among the cells `labelled`, of `column`."""
    sheet = table.sheet
    label_rows, rows = sheet.rows[labelled], sheet.rows[cells]
    if np.array_equal(label_rows, rows):
        return np.arange(len(cells), dtype=np.int32)
    if sheet.rows[-1] < 4 * len(rows):  # A look-up by row is then quicker than a search.
        by_row = np.full(int(sheet.rows[-1]) + 1, NONE, np.int32)
        by_row[label_rows] = np.arange(len(label_rows))
        found = by_row.take(rows)
    else:
        found = label_rows.searchsorted(rows).astype(np.int32)
        found[np.append(label_rows, NONE)[found] != rows] = NONE
    if (is_stray := found == NONE).any():
        cell = int(cells[is_stray.argmax()])
        row = int(sheet.rows[cell]) + 1
        detail = (
            f"The row of {table.shown(cell)} has no label under {quote(table.title(column))}. "
            f"Fill that in, or if the row holds totals or notes, name {row} in ignore_rows."
        )
        raise doubt(sheet.place(cell), detail, "ignore_rows", {str(row): "The row is left out"})
    return found
