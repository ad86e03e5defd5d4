"""The labels in a table's cells."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.forms.labels import number_labels
from hallmatch.core.graph import NONE, Ints
from hallmatch.core.limits import Limits
from hallmatch.core.quoting import quote
from hallmatch.core.read_as import Candidate, Doubt
from hallmatch.files.errors import DoubtError, doubt
from hallmatch.files.options import LabelRule, RepeatRule
from hallmatch.files.sheet import CellError, Sheet, text_of
from hallmatch.files.tables.table import Table

_ERROR = re.compile(r"#N/A|#[A-Z][A-Z0-9_/]+[!?]|Err:\d{3}")
"""What a formula without a value leaves in a text file."""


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


def labels_in(sheet: Sheet, cells: Ints) -> TableLabels:
    return _as_labels(TableLabels(sheet, cells, *sheet.contents.distinct(cells)))


def _as_labels(found: TableLabels) -> TableLabels:
    if found.sheet.keeps_labels:
        return found
    if CellError in (types := set(map(type, found.labels))):
        number = list(map(type, found.labels)).index(CellError)
        detail = f"{found.shown(number)} is a formula without a value, where a label belongs."
        raise InvalidRequestError.at(found.place(number), detail)
    if types == {str}:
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
    if "#" in joined or "Err:" in joined or not all(labels):
        for number, label in enumerate(labels):
            if not label or _ERROR.fullmatch(label):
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


def column_labels(table: Table, column: int) -> TableLabels:
    return _as_labels(TableLabels(table.sheet, *table.distinct(column)))


def row_labels(table: Table, columns: list[int], limits: Limits) -> TableLabels:
    """The label of each row that has one. Those in several columns are joined with a space."""
    parts = [column_labels(table, column) for column in columns]
    found = parts[0] if len(parts) == 1 else _joined(table.sheet, parts)
    for part in parts if len(parts) > 1 else ():
        checked(part, "exact", limits)
    return checked(found, table.options.labels, limits)


def _joined(sheet: Sheet, parts: list[TableLabels]) -> TableLabels:
    """A column that is often blank spans the rows below each cell, as a date does its sessions."""
    cells = np.sort(np.concatenate([part.cells for part in parts]))
    rows, firsts = np.unique(sheet.rows[cells], return_index=True)
    texts = []
    for part in parts:
        at = rows.searchsorted(sheet.rows[part.cells])
        numbers = np.full(len(rows), NONE, np.int32)
        numbers[at] = part.numbers
        if part is not parts[-1] and 4 * len(at) <= 3 * len(rows):
            numbers = numbers[np.maximum.accumulate(np.arange(len(rows)) * (numbers != NONE))]
        texts.append(np.array([*map(text_of, part.labels), ""], object)[numbers].tolist())
    joined = number_labels([" ".join(filter(None, row)) for row in zip(*texts, strict=True)])
    return TableLabels(sheet, cells[firsts], *joined)


def heading_labels(table: Table, columns: list[int], limits: Limits) -> TableLabels:
    """The label of each of some columns that has a heading, block after block."""
    blocks = table.blocks()
    headed = [(block, c) for block in blocks for c in columns if c in block.headings]
    cells = np.array([block.heading_cells[column] for block, column in headed], np.int32)
    found = labels_in(table.sheet, cells)
    if max(map(len, table.runs)) > 1:
        titles = [block.title(column) for block, column in headed]
        found = TableLabels(table.sheet, cells, *number_labels(titles))
    return checked(found, table.options.labels, limits)


def headings_over(table: Table, headings: Ints, cells: Ints) -> Ints:
    """For each of `cells`, the position among `headings` of the one over it, or else NONE."""
    columns, width = table.sheet.columns, table.columns[-1] + 2
    own, wanted = (columns[at].clip(max=width - 1) for at in (headings, cells))
    if table.is_stacked:
        own, wanted = own + width * table.block_of(headings), wanted + width * table.block_of(cells)
    position = np.full(width * len(table.runs), NONE, np.int32)
    position[own] = np.arange(len(headings))
    return position.take(wanted)


def without_repeats_in_blocks(table: Table, found: TableLabels) -> TableLabels:
    """A row's label may come again in each block."""
    rule = table.options.repeated_labels
    if not table.is_stacked:
        return without_repeats(found, rule)
    labels, blocks = list[Any](), table.block_of(found.cells)
    for at in np.split(np.arange(len(blocks)), np.flatnonzero(np.diff(blocks)) + 1):
        own = number_labels([found.labels[number] for number in found.numbers[at].tolist()])
        part = without_repeats(TableLabels(found.sheet, found.cells[at], *own), rule)
        labels += map(part.labels.__getitem__, part.numbers.tolist())
    return TableLabels(found.sheet, found.cells, *number_labels(labels))


def without_repeats(found: TableLabels, rule: RepeatRule | None) -> TableLabels:
    """Apply the option repeated_labels, where each label should head one row or column."""
    if len(found.labels) == len(found.cells) or rule == "merge":
        return found
    if rule != "number":
        raise _repeat_doubt(found)
    taken, counts, labels = set(found.labels), Counter[int](), []
    for number in found.numbers.tolist():
        label = first = found.labels[number]
        while counts[number] and label in taken:
            counts[number] += 1
            label = f"{text_of(first)} ({counts[number]})"
        counts[number] = counts[number] or 1
        taken.add(label)
        labels.append(label)
    return TableLabels(found.sheet, found.cells, labels, np.arange(len(labels), dtype=np.int32))


def _repeat_doubt(found: TableLabels) -> InvalidRequestError:
    sheet, is_repeat = found.sheet, np.ones(len(found.cells), np.bool_)
    is_repeat[np.unique(found.numbers, return_index=True)[1]] = False
    cell, label = int(found.cells[is_repeat.argmax()]), int(found.numbers[is_repeat.argmax()])
    detail = (
        f"{found.shown(label)} is repeated in {sheet.name(cell)}. Set the option repeated_labels "
        "to number if they are different vertices, or to merge if they are one."
    )
    readings = {"number": "They are different, and get numbers", "merge": "They are one vertex"}
    return doubt(sheet.place(cell), detail, "repeated_labels", readings)


def owners(table: Table, labelled: Ints, cells: Ints, may_fill: bool = False) -> Ints:
    """For each of `cells`, the position of its row among the cells `labelled`.

    With `may_fill` and repeated_labels=merge, a row without a label belongs to the one above.
    """
    sheet = table.sheet
    label_rows, rows = sheet.rows[labelled], sheet.rows[cells]
    if np.array_equal(label_rows, rows):
        return np.arange(len(cells), dtype=np.int32)
    if may_fill and table.options.repeated_labels == "merge":
        found = (label_rows.searchsorted(rows, "right") - 1).astype(np.int32)
    elif sheet.rows[-1] < 4 * len(rows):  # A look-up by row is then quicker than a search.
        by_row = np.full(int(sheet.rows[-1]) + 1, NONE, np.int32)
        by_row[label_rows] = np.arange(len(label_rows))
        found = by_row.take(rows)
    else:
        found = label_rows.searchsorted(rows).astype(np.int32)
        found[np.append(label_rows, NONE)[found] != rows] = NONE
    if (is_stray := found == NONE).any():
        raise _stray_doubt(
            table,
            cells[is_stray],
            may_fill and rows[is_stray][0] > label_rows.min(initial=2**31 - 1),
        )
    return found


def _stray_doubt(table: Table, cells: Ints, may_fill: bool) -> InvalidRequestError:
    rows = (np.unique(table.sheet.rows[cells])[:500] + 1).tolist()
    listed = ",".join(map(str, rows))
    detail = (
        f"The row of {table.shown(int(cells[0]))} has no label. Fill that in, or if the row holds "
        f"totals or notes, name {rows[0]} in ignore_rows."
    )
    ignored = {"ignore_rows": [*table.options.ignore_rows, *rows]}
    candidates = [Candidate(listed, "Such rows are left out", ignored)]
    if may_fill:
        above = Candidate("", "A blank repeats the label above it", {"repeated_labels": "merge"})
        candidates.insert(len(rows) == 1, above)
    return DoubtError.about(
        table.sheet.place(int(cells[0])), detail, Doubt("ignore_rows", candidates)
    )
