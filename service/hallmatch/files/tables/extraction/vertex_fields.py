"""What rows and columns say about each vertex: bounds, sizes, groups and times."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.graph import NONE, Ints
from hallmatch.core.quoting import quote
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.extraction.labels import TableLabels, headings_over, labels_in, owners
from hallmatch.files.tables.extraction.times import intervals
from hallmatch.files.tables.roles import SIDES, Roles, field_of, may_repeat, other_side
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import MISSING, NO, UNLIMITED, YES
from hallmatch.files.tables.weights import weigh

VertexFields: TypeAlias = dict[str, dict[Any, Any]]
"""By role and then by label, such as {"left_max": {"Ann": 2}}. Starts and ends are `…_times`.
The values of `…_groups` and `…_members` are lists of the names of groups."""

_LARGEST = 2**40
_MOST_LINES = 1000


def extract_fields(table: Table, roles: Roles, labelled: Mapping[str, TableLabels]) -> VertexFields:
    found: VertexFields = {}
    times: dict[str, dict[Any, list[int]]] = {}
    for role, name, cells, labels in _lines(table, roles, labelled):
        kind = role.partition("_")[2]
        by_label = _agreed(table, cells, labels, _values(table, kind, name, cells))
        if kind in ("start", "end"):
            for label, (cell, _) in by_label.items():
                times.setdefault(role, {}).setdefault(label, []).append(cell)
        elif not may_repeat(role) and not by_label.keys().isdisjoint(found.get(role, ())):
            detail = f"More than one row or column has the role {role}: {quote(name)} is one."
            raise InvalidRequestError.at(f"/{table.sheet.part}", detail)
        else:
            values = {label: value for label, (_, value) in by_label.items()}
            found[role] = joined(role, found.get(role, {}), values)
    for side in SIDES:
        starts, ends = (times.get(f"{side}_{kind}", {}) for kind in ("start", "end"))
        if starts or ends:
            found[f"{side}_times"] = intervals(table, starts, ends)
    return found


def cell_of_field(
    table: Table, roles: Roles, labelled: Mapping[str, TableLabels], role: str, label: Any
) -> int:
    """The first cell that gives a vertex a field, which for times is a start or an end."""
    return next(
        int(cells[labels.index(label)])
        for own, _, cells, labels in _lines(table, roles, labelled)
        if role in (own, field_of(own)) and label in labels
    )


def joined(role: str, earlier: dict[Any, Any], later: dict[Any, Any]) -> dict[Any, Any]:
    """Two sources of one role. A vertex is in the groups of both, and else the later counts."""
    if role.endswith(("_groups", "_members")):
        return earlier | {label: earlier.get(label, []) + names for label, names in later.items()}
    return earlier | later


def _lines(
    table: Table, roles: Roles, labelled: Mapping[str, TableLabels]
) -> Iterator[tuple[str, str, Ints, list[Any]]]:
    """Each line that gives a field: its role, its name, its cells and the label of each."""
    sheet = table.sheet
    columns = [(column, role) for column, role in sorted(roles.columns.items()) if field_of(role)]
    rows = [(row, role) for row, role in sorted(roles.rows.items()) if field_of(role)]
    if len(columns) + len(rows) > _MOST_LINES:
        detail = f"At most {_MOST_LINES:,} rows and columns can give fields."
        raise InvalidRequestError.at(f"/{sheet.part}", detail)
    for column, role in columns:
        side = role.partition("_")[0]
        if side not in labelled or (roles.layout == "wide" and side != roles.row_side):
            raise _misplaced(table, table.top_cell(column), "column", role)
        found, cells = labelled[side], table.cells(column)
        numbers = found.numbers[owners(table, found.cells, cells, may_fill=side == "left")]
        yield role, table.title(column), cells, [found.labels[n] for n in numbers.tolist()]
    for row, role in rows:
        side = role.partition("_")[0]
        if roles.layout != "wide" or side == roles.row_side:
            raise _misplaced(table, sheet.start_of(row), "row", role)
        found, cells = labelled[side], sheet.cells_of(row)
        at = headings_over(table, found.cells, cells)
        cells, numbers = cells[at != NONE], found.numbers[at[at != NONE]]
        name = text_of(sheet.value(sheet.start_of(row)))
        yield role, name, cells, [found.labels[n] for n in numbers.tolist()]


def _misplaced(table: Table, cell: int, line: str, role: str) -> InvalidRequestError:
    side, _, kind = role.partition("_")
    detail = (
        f"The {line} of {table.shown(cell)} cannot give {role}, since it does not have a cell for "
        f"each {side} vertex. Give it the role {other_side(side)}_{kind}, or use the table {side}."
    )
    return InvalidRequestError.at(f"/{line}_roles", detail)


def _agreed(
    table: Table, cells: Ints, labels: list[Any], values: list[Any]
) -> dict[Any, tuple[int, Any]]:
    """Each label's first cell and its value, which any later cells of that label must repeat."""
    found: dict[Any, tuple[int, Any]] = {}
    for cell, label, value in zip(cells.tolist(), labels, values, strict=True):
        if value is not None and (first := found.setdefault(label, (cell, value)))[1] != value:
            detail = (
                f"{table.shown(first[0])} and {table.shown(cell)} disagree about {quote(label)}."
            )
            raise InvalidRequestError.at(table.sheet.place(cell), detail)
    return found


def _values(table: Table, kind: str, name: str, cells: Ints) -> list[Any]:
    """One for each cell, or None where it says nothing."""
    if kind in ("start", "end"):
        return [None if key_of(v) in MISSING else v for v in table.sheet.values(cells)]
    if kind == "groups":
        return _group_names(table, cells)
    if kind in ("members", "optional"):
        flags = _flags(table, cells)
        return flags if kind == "optional" else [[name] * flag for flag in flags]
    values = weigh(table.sheet, cells, TableOptions(decimal=table.options.decimal)).values()
    return [_amount(table, kind, *pair) for pair in zip(cells.tolist(), values, strict=True)]


def _amount(table: Table, kind: str, cell: int, value: Any) -> Any:
    """Whether it may have decimals depends on the request, so its field checks that."""
    if type(value) in (int, float) and 0 <= value <= _LARGEST:
        return int(value) if value % 1 == 0 else value
    if kind == "max" and key_of(value) in UNLIMITED:
        return "unlimited"
    if key_of(value) in NO - {"no", "n", "none", "false"}:
        return None
    other = ', or "unlimited"' * (kind == "max")
    detail = (
        f"{table.shown(cell)} must be a {kind.removesuffix('s')}: a number from 0 to 2^40{other}."
    )
    raise InvalidRequestError.at(table.sheet.place(cell), detail)


def _group_names(table: Table, cells: Ints) -> list[list[str] | None]:
    """Names that differ only in case are one, unless the option labels says exact."""
    first: dict[str, str] = {}
    lists = []
    found = labels_in(table.sheet, cells)
    for value in map(found.labels.__getitem__, found.numbers.tolist()):
        names = [name for name in map(text_of, text_of(value).split(",")) if name.strip("-–—")]
        if table.options.labels != "exact":
            names = [first.setdefault(key_of(name), name) for name in names]
        lists.append(names or None)
    return lists


def _flags(table: Table, cells: Ints) -> list[bool]:
    known = {key_of(word): bool(meaning) for word, meaning in table.options.values.items()}
    known |= dict.fromkeys([*YES, "1"], True) | dict.fromkeys([*NO, "0"], False)
    keys = list(map(key_of, table.sheet.values(cells)))
    for cell, key in zip(cells.tolist(), keys, strict=True):
        if key not in known:
            detail = (
                f"{table.shown(cell)} must be yes or no. The option values can say which it is."
            )
            raise InvalidRequestError.at(table.sheet.place(cell), detail)
    return [known[key] for key in keys]
