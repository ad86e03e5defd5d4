"""Rows and columns named min, max and group, and tables that hold nothing else."""

from typing import Any, NamedTuple

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.file_errors import doubt
from hallmatch.common.limits import Budget
from hallmatch.model.arrays import Ints
from hallmatch.reading.options import TableOptions
from hallmatch.reading.sheet import Sheet, key_of, text_of
from hallmatch.tables.headings import rows_from
from hallmatch.tables.labels import TableLabels, check_once, owners, row_labels
from hallmatch.tables.table import Table
from hallmatch.tables.vocabulary import (
    ASIDE,
    BOUNDS,
    NO,
    PEOPLE,
    THINGS,
    UNLIMITED,
    words_in,
)
from hallmatch.tables.weights import weigh

_LARGEST = 2**40


class SideTable(NamedTuple):
    labelled: TableLabels
    bounds: dict[str, dict[Any, Any]]
    """By min, max or group, and then by label."""


def read_bound(table: Table, kind: str, cells: Ints, labels: list[Any]) -> dict[Any, Any]:
    """labels[n] is the vertex that cells[n] is about."""
    sheet = table.sheet
    if kind == "group":
        names = map(text_of, sheet.values(cells))
        first: dict[str, str] = {}
        pairs = [(label, n) for label, n in zip(labels, names, strict=True) if n.strip("-–—")]
        if table.options.labels == "exact":
            return dict(pairs)
        return {label: first.setdefault(key_of(name), name) for label, name in pairs}
    found: dict[Any, Any] = {}
    values = weigh(sheet, cells, TableOptions(decimal=table.options.decimal)).values()
    for cell, label, value in zip(cells.tolist(), labels, values, strict=True):
        if kind == "max" and key_of(value) in UNLIMITED:
            found[label] = "unlimited"
        elif type(value) in (int, float) and 0 <= value <= _LARGEST and value % 1 == 0:
            found[label] = int(value)
        elif key_of(value) not in NO - {"no", "n", "none", "false"}:
            other = ', or "unlimited"' * (kind == "max")
            detail = f"{table.shown(cell)} is a {kind}: a whole number from 0 to 2^40{other}."
            raise InvalidRequestError.at(
                sheet.place(cell), detail.replace(" is a ", " must be a ", 1)
            )
    return found


def read_side(sheet: Sheet, options: TableOptions, budget: Budget) -> SideTable:
    """A table of a label, and any of the columns min, max and group."""
    rows = rows_from(sheet, 0)
    header = next((r for r in rows if set(map(key_of, r.values.values())) & set(BOUNDS)
                   and r.width > 1), None)  # fmt: skip
    if header is None and rows:
        header = next((row for row in rows if row.width > 1), None)
        if header is None and words_in(key_of(sheet.value(0))) <= THINGS | PEOPLE:
            header = rows[0]
    shared = {name: getattr(options, name) for name in ("labels", "totals", "notes", "decimal")}
    table = Table(sheet, TableOptions(header_row=header.number + 1 if header else 0, **shared))
    kinds = {c: table.key(c) for c in table.columns if table.key(c) in BOUNDS}
    ignored = set(map(key_of, options.ignore_columns))
    rest = [c for c in table.columns if c not in kinds and table.key(c) not in ignored]
    strays = [column for column in rest[1:] if not ASIDE.fullmatch(table.key(column))]
    if strays or not rest or len(set(kinds.values())) < len(kinds):
        cell = table.top_cell(strays[0]) if strays else 0
        detail = (
            f"The table {sheet.part} has a column of labels and at most one each of min, max and "
            f"group, but here is {table.shown(cell)}. Rename that column, or remove it."
        )
        raise InvalidRequestError.at(sheet.place(cell), detail)
    budget.check(f"/{sheet.part}", vertices=len(table.cells(rest[0])))
    found = row_labels(table, rest[0], budget.limits)
    check_once(found, "Each label has one row here.")
    bounds = {}
    for column, kind in kinds.items():
        cells = table.cells(column)
        labels = [found.labels[n] for n in owners(table, found.cells, cells, rest[0]).tolist()]
        bounds[kind] = read_bound(table, kind, cells, labels)
    return SideTable(found, bounds)


def no_bounds_here(table: Table, cell: int) -> InvalidRequestError:
    detail = (
        f"{table.shown(cell)} gives bounds, which only an allocation takes: here each vertex is "
        "matched at most once. Set the option bounds to ignore, or to labels if this is a vertex."
    )
    readings = {"ignore": "Such rows and columns are left out", "labels": "They are vertices"}
    return doubt(table.sheet.place(cell), detail, "bounds", readings)
