"""The pairs of a wide table and of a long one."""

import numpy as np

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.forms.labels import Column
from hallmatch.core.graph import NONE, Ints
from hallmatch.core.limits import Budget
from hallmatch.files.errors import doubt
from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.extraction.labels import (
    TableLabels,
    heading_labels,
    headings_over,
    owners,
    row_labels,
    without_repeats,
    without_repeats_in_blocks,
)
from hallmatch.files.tables.extraction.pairs import TablePairs
from hallmatch.files.tables.roles import SIDES, Roles, other_side
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import NEGATIVE
from hallmatch.files.tables.weights import weigh


def extract_wide(table: Table, roles: Roles, budget: Budget) -> TablePairs:
    """Rows without a column of labels are numbered from 0, and so are columns without headings."""
    sheet, options, place = table.sheet, table.options, f"/{table.sheet.part}"
    grid = roles.columns_of("edges")
    budget.check(place, vertices=len(table.runs) * len(grid))
    budget.check(place, edges=(len(table.runs) - 1) * table.columns[-1])
    cells = table.cells_in(grid)
    if label_columns := roles.columns_of(roles.row_side):
        rows = without_repeats_in_blocks(table, row_labels(table, label_columns, budget.limits))
    else:
        every = table.cells()
        rows = _numbered(table, every[np.unique(sheet.rows[every], return_index=True)[1]])
    if table.headings:
        columns = without_repeats(
            heading_labels(table, grid, budget.limits), options.repeated_labels
        )
    else:
        columns = _numbered(table, np.array(list(map(table.top_cell, grid)), np.int32))
    size = len(rows.labels if table.is_stacked else rows.cells) * len(columns.cells)
    budget.spend(place, edges=size)

    at = owners(table, rows.cells, cells, may_fill=True), headings_over(table, columns.cells, cells)
    if at[1].min(initial=0) == NONE:
        cell = int(cells[at[1].argmin()])
        detail = f"{table.shown(cell)} has no heading above it. Add one, or give it another role."
        raise InvalidRequestError.at(sheet.place(cell), detail)
    is_matrix = len(rows.labels) == len(rows.cells) and len(columns.labels) == len(columns.cells)
    is_matrix &= options.repeated_labels != "merge" and not table.is_stacked
    numbers = at if is_matrix else (rows.numbers[at[0]], columns.numbers[at[1]])
    ends = [Column(rows.labels, numbers[0]), Column(columns.labels, numbers[1])]
    step = 1 if roles.row_side == "left" else -1
    blanks = None
    if _has_meaning(options.values.get("")):
        is_blank = np.ones((len(rows.labels), len(columns.labels)), np.bool_)
        if table.is_stacked:  # Whoever is not in a block has no blanks there.
            is_blank[:] = False
            row_blocks, column_blocks = table.block_of(rows.cells), table.block_of(columns.cells)
            for n in range(len(table.runs)):
                is_blank[
                    np.ix_(rows.numbers[row_blocks == n], columns.numbers[column_blocks == n])
                ] = 1
        is_blank[numbers] = False
        lefts, rights = np.nonzero(is_blank)[::step]
        blanks = lefts.astype(np.int32), rights.astype(np.int32)
    return TablePairs(
        sheet,
        ends[::step][0],
        ends[::step][1],
        cells,
        {roles.row_side: rows, other_side(roles.row_side): columns},
        weighed=weigh(sheet, cells, options),
        is_wide=True,
        has_blanks=len(cells) < size,
        is_matrix=is_matrix and step == 1,
        blanks=blanks,
    )


def _has_meaning(meaning: object) -> bool:
    return meaning is not None and meaning is not False


def _numbered(table: Table, cells: Ints) -> TableLabels:
    numbers = np.arange(len(cells), dtype=np.int32)
    return TableLabels(table.sheet, cells, numbers.tolist(), numbers)


def extract_long(table: Table, roles: Roles, budget: Budget) -> TablePairs:
    """A row without a right label names a left vertex that has no edges."""
    sheet, weights = table.sheet, roles.columns_of("weight")
    if weights and NEGATIVE.fullmatch(table.key(weights[0])):
        _check_negative(table, weights[0])
    budget.check(f"/{sheet.part}", edges=len(table.distinct(roles.columns_of("right")[0])[0]))
    lefts, rights = (row_labels(table, roles.columns_of(side), budget.limits) for side in SIDES)
    cells = table.cells(weights[0]) if weights else rights.cells
    left_of_pair = lefts.numbers[owners(table, lefts.cells, rights.cells, may_fill=True)]
    pairs = owners(table, rights.cells, cells)
    blanks = None
    if weights and _has_meaning(table.options.values.get("")):
        unweighed = np.setdiff1d(np.arange(len(rights.cells)), pairs)
        blanks = left_of_pair[unweighed], rights.numbers[unweighed]
    budget.spend(f"/{sheet.part}", edges=len(rights.cells if blanks else cells))
    return TablePairs(
        sheet,
        Column(lefts.labels, left_of_pair[pairs]),
        Column(rights.labels, rights.numbers[pairs]),
        cells,
        {"left": lefts, "right": rights},
        weighed=weigh(sheet, cells, table.options) if weights else None,
        has_blanks=len(cells) < len(rights.cells),
        blanks=blanks,
    )


def _check_negative(table: Table, column: int) -> None:
    """Under a heading such as Unavailable, no mark has its usual meaning."""
    given = set(map(key_of, table.options.values))
    _, marks, _ = table.distinct(column)
    if unsaid := [text_of(mark)[:200] for mark in marks if key_of(mark) not in given]:
        cell = table.top_cell(column)
        detail = (
            f"Under {table.shown(cell)}, yes may mean that there is no edge. Say with the option "
            'values what each mark means, as in {"yes": null, "no": 1}. The key "" is a blank.'
        )
        readings = dict.fromkeys(unsaid[:50], "null for no edge, or 1 for an edge")
        raise doubt(table.sheet.place(cell), detail, "values", readings)
