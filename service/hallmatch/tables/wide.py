"""The layout `wide`: a row for each left vertex, and a column for each right one."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.file_errors import doubt
from hallmatch.common.limits import Budget
from hallmatch.model.arrays import Ints
from hallmatch.model.read_as import Columns
from hallmatch.reading.graph.labels import Column
from hallmatch.reading.sheet import key_of
from hallmatch.tables import labels as labelling
from hallmatch.tables.bounds import no_bounds_here, read_bound
from hallmatch.tables.counts import check_counts
from hallmatch.tables.labels import TableLabels, check_once, checked, labels_in, owners
from hallmatch.tables.layout import holds_values
from hallmatch.tables.pairs import TablePairs
from hallmatch.tables.table import Table
from hallmatch.tables.vocabulary import BOUNDS, UNLIMITED
from hallmatch.tables.weights import number_in, weigh

_ONCE = (
    "A wide table has each label once. Rename or remove one of them (ignore_rows, "
    "ignore_columns), or if each row is an edge, set layout to long."
)


def read_wide(table: Table, left: int, budget: Budget, takes_bounds: bool) -> TablePairs:
    sheet, limits = table.sheet, budget.limits
    if len(table.columns) < 2:
        detail = (
            "The table has only one column. If its cells are divided by something other than a "
            "comma, a semicolon, a tab or |, give that as the option delimiter."
        )
        raise doubt(f"/{sheet.part}", detail, "delimiter", {"space": "Spaces divide the cells"})
    if table.header_row is None:
        return _read_bare(table, left, budget)
    budget.check(f"/{sheet.part}", vertices=len(table.columns) - len(BOUNDS) - 2)
    table.check_headed(column for column in table.columns if column != left)
    table.ignore(sheet.columns[labelling.totals_among(table, _headings(table, left))].tolist())
    in_rows = _bound_lines(table, labelling.row_labels(table, left, limits), left, takes_bounds)
    in_columns = _bound_lines(table, _headings(table, left), left, takes_bounds)
    by_column = {kind: table.cells_in_row(sheet.rows[cell]) for kind, cell in in_rows.items()}
    table.take_rows(sheet.rows[list(in_rows.values())].tolist())
    by_row = {kind: table.cells(sheet.columns[cell]) for kind, cell in in_columns.items()}
    table.take_columns(sheet.columns[list(in_columns.values())].tolist())

    lefts = checked(labels_in(sheet, table.cells(left)), table.options.labels, limits)
    rights = checked(_headings(table, left), table.options.labels, limits)
    check_once(lefts, _ONCE)
    check_once(rights, _ONCE)
    budget.check(f"/{sheet.part}", edges=len(lefts.labels) * len(rights.labels))
    cells = table.cells()
    cells = cells[sheet.columns[cells] != left]
    right_columns = sheet.columns[rights.cells]
    rows = owners(table, lefts.cells, cells, left)
    number_of = np.zeros(table.columns[-1] + 1, np.int32)
    number_of[right_columns] = np.arange(len(right_columns))
    columns = number_of.take(sheet.columns[cells])

    bounds: dict[str, dict[Any, Any]] = {}
    if table.options.bounds != "ignore":
        for kind, at in by_row.items():
            labels = [lefts.labels[n] for n in owners(table, lefts.cells, at, left).tolist()]
            bounds[f"left_{kind}"] = read_bound(table, kind, at, labels)
        for kind, at in by_column.items():
            at = at[np.isin(sheet.columns[at], right_columns)]
            labels = [rights.labels[n] for n in right_columns.searchsorted(sheet.columns[at])]
            bounds[f"right_{kind}"] = read_bound(table, kind, at, labels)
    pairing = _pairing(
        table, left, Column(lefts.labels, rows), Column(rights.labels, columns), cells
    )
    pairing.bounds.update(bounds)
    pairing = _without_sums(table, pairing, lefts, rights, budget)
    if table.options.bounds == "labels" or pairing.weighed is None:
        return pairing
    check = partial(check_counts, table, left, (pairing.left, pairing.right))
    return replace(pairing, weighed=replace(pairing.weighed, check=check))


def _pairing(
    table: Table, left: int | None, rows: Column, columns: Column, cells: Ints
) -> TablePairs:
    return TablePairs(
        table.sheet,
        rows,
        columns,
        cells,
        Columns(None if left is None else table.title(left)),
        weighed=weigh(table.sheet, cells, table.options),
        is_wide=True,
        has_blanks=len(cells) < len(rows.labels) * len(columns.labels),
    )


def _headings(table: Table, left: int) -> TableLabels:
    cells = [table.heading_cells[c] for c in table.columns if c != left and c in table.headings]
    return labels_in(table.sheet, np.array(cells, np.int32))


def _read_bare(table: Table, left: int, budget: Budget) -> TablePairs:
    """Without headings, columns are numbered from 0. So are rows, unless a column names them."""
    sheet = table.sheet
    has_labels = table.options.left_column is not None or not holds_values(table, left)
    if has_labels:
        lefts = labelling.row_labels(table, left, budget.limits)
        check_once(lefts, _ONCE)
        table.take_columns([left])
        rows = Column(lefts.labels, owners(table, lefts.cells, table.cells(), left))
    else:
        used, numbers = np.unique(sheet.rows[table.cells()], return_inverse=True)
        rows = Column(list(range(len(used))), numbers.astype(np.int32))
    budget.spend(f"/{sheet.part}", edges=len(rows.labels) * len(table.columns))
    cells = table.cells()
    numbers = np.searchsorted(table.columns, sheet.columns[cells])
    columns = Column(list(range(len(table.columns))), numbers.astype(np.int32))
    return _pairing(table, left if has_labels else None, rows, columns, cells)


def _bound_lines(table: Table, found: TableLabels, left: int, takes_bounds: bool) -> dict[str, int]:
    """The cells among `found` that head bounds, by their kind."""
    rule = table.options.bounds
    named = [
        number
        for number, label in enumerate(found.labels if rule != "labels" else ())
        if isinstance(label, str) and label.lower() in BOUNDS
    ]
    lines: dict[str, int] = {}
    for number in named:
        label, cell = found.labels[number], found.cell_of(number)
        if label in ("Max", "Min") and rule is None:
            is_last = number >= len(found.labels) - len(named)
            if _is_a_name(table, cell, left, is_last, len(named) > 1, takes_bounds):
                continue
        if label.lower() in lines or np.count_nonzero(found.numbers == number) > 1:
            detail = f"There is more than one {label.lower()} here: {table.shown(cell)} is one."
            raise InvalidRequestError.at(table.sheet.place(cell), detail)
        if not takes_bounds and rule != "ignore":
            raise no_bounds_here(table, cell)
        lines[label.lower()] = cell
    return lines


def _is_a_name(
    table: Table, cell: int, left: int, is_last: bool, has_company: bool, takes_bounds: bool
) -> bool:
    """Max and Min are people too. Their cells tell, unless the whole table is numbers."""
    sheet, row, column = table.sheet, table.sheet.rows[cell], table.sheet.columns[cell]
    is_column = row == table.header_row
    own = table.cells(column) if is_column else table.cells_in_row(row)
    outside = {left} | {c for c in table.columns if table.key(c) in BOUNDS}
    own = own if is_column else own[~np.isin(sheet.columns[own], list(outside))]
    values = [value for value in sheet.values(own) if key_of(value) not in UNLIMITED]
    numbers = list(map(number_in, values))
    if not len(own) or any(number is None or number % 1 or number < 0 for number in numbers):
        return True
    rows = (r.values for r in table.sample if key_of(r.values.get(left, "")) not in BOUNDS)
    others = {number_in(value) for r in rows for c, value in r.items() if c not in outside}
    if others <= {None} or (others <= {0, 1, None} and not set(numbers) <= {0, 1}):
        return False
    if not takes_bounds or not is_last:
        return not (has_company and is_last)
    if has_company:
        return False
    detail = (
        f"{table.shown(cell)} could give bounds, or be a vertex of that name. "
        "Set the option bounds to read or to labels."
    )
    raise doubt(sheet.place(cell), detail, "bounds", {"read": "Bounds", "labels": "A vertex"})


def _without_sums(
    table: Table, pairing: TablePairs, lefts: TableLabels, rights: TableLabels, budget: Budget
) -> TablePairs:
    """A last row or column that adds up the others is totals, whatever its label."""
    drops: list[Callable[[int], None]] = [
        lambda cell: table.skip_rows([int(table.sheet.rows[cell])]),
        lambda cell: table.ignore([int(table.sheet.columns[cell])]),
    ]
    has_margins = _has_margins(lefts.labels, rights.labels)
    for axis, found in enumerate((lefts, rights) if table.options.totals != "keep" else ()):
        sides = [pairing.left, pairing.right]
        lines = pairing, sides[axis], sides[1 - axis]
        if not (has_margins or _ends_in_sums(*lines) or _ends_in_means(*lines)):
            continue
        if table.options.totals is None:
            raise labelling.totals_doubt(table, int(found.cells[-1]))
        drops[axis](int(found.cells[-1]))
        kept, bounds = sides[axis].numbers < len(found.labels) - 1, pairing.bounds
        sides = [Column(side.labels, side.numbers[kept]) for side in sides]
        sides[axis] = Column(found.labels[:-1], sides[axis].numbers)
        left = int(table.sheet.columns[lefts.cells[0]])
        pairing = _pairing(table, left, sides[0], sides[1], pairing.cells[kept])
        pairing.bounds.update(bounds)
    size = len(pairing.left.labels) * len(pairing.right.labels)
    budget.spend(f"/{table.sheet.part}", edges=size)
    return pairing


def _has_margins(*sides: list[Any]) -> bool:
    """As pandas labels them, whatever they work out."""
    return all(len(labels) > 1 and labels[-1] == "All" for labels in sides)


def _ends_in_means(pairing: TablePairs, lines: Column, across: Column) -> bool:
    """Chance often does that, so the label has to suggest it too."""
    assert pairing.weighed is not None
    if len(lines.labels) < 3 or key_of(lines.labels[-1]) not in ("all", "overall"):
        return False
    numbers, is_last = pairing.weighed.numbers, lines.numbers == len(lines.labels) - 1
    is_added = ~is_last
    is_added[pairing.weighed.odd] = False
    size, at = len(across.labels), across.numbers[is_added]
    means = np.bincount(at, numbers[is_added], size) / np.bincount(at, minlength=size).clip(1)
    last = numbers[is_last]  # Rounded, perhaps to one decimal.
    return bool(last.any() and np.allclose(means[across.numbers[is_last]], last, atol=0.05))


def _ends_in_sums(pairing: TablePairs, lines: Column, across: Column) -> bool:
    """Only where chance is unlikely to do that: with a few numbers added up, and sums above 1."""
    assert pairing.weighed is not None
    numbers, is_last = pairing.weighed.numbers, lines.numbers == len(lines.labels) - 1
    if min(len(lines.labels) - 1, len(across.labels)) < 2 or not is_last.any():
        return False
    total = numbers.sum(dtype=np.float64)  # One sum rules out nearly every table.
    if abs(total - 2 * numbers[is_last].sum(dtype=np.float64)) > 1e-6 * max(abs(total), 1):
        return False
    last = np.bincount(across.numbers[is_last], numbers[is_last], len(across.labels))
    sums = np.bincount(across.numbers, numbers, len(across.labels))
    if not np.allclose(sums, 2 * last, rtol=1e-9, atol=0):
        return False
    added = np.count_nonzero(numbers[~is_last])
    return bool(added >= max(3, 1.5 * np.count_nonzero(last)) and last.max() > 1)
