"""Between roles and the options that name their rows and columns."""

import re
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.quoting import quote
from hallmatch.core.read_as import Candidate, Doubt
from hallmatch.files.errors import DoubtError
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, column_letters, key_of, text_of
from hallmatch.files.tables.roles import ROLES, SIDES, Roles, other_side
from hallmatch.files.tables.table import Table

_ROW_RANGE = re.compile(r"([1-9][0-9]{0,8})(?:(:)([1-9][0-9]{0,8})?)?")
_COLUMN_RANGE = re.compile(r"([A-Z]{1,4}):([A-Z]{1,4})?")
_LETTERS = re.compile(r"[A-Z]{1,4}")
_END = 2**31 - 2
_LABEL_CELLS = 3
"""A row is found by the text of one of its first few cells."""
_MOST_LISTED = 100
_SMALL_SHEET = 50_000


def stated_rows(sheet: Sheet, options: TableOptions) -> dict[int, str]:
    """The roles that the options give to rows that hold anything. A narrower range comes first."""
    ranges = [(row - 1, row - 1, "ignore") for row in options.ignore_rows]
    if options.header_row:
        if not len(sheet.cells_of(options.header_row - 1)):
            raise InvalidRequestError.at("/header_row", f"Row {options.header_row} is empty.")
        ranges.append((options.header_row - 1, options.header_row - 1, "heading"))
    if not options.row_roles:
        return {row: role for row, _, role in ranges if len(sheet.cells_of(row))}
    names = [name for name in options.row_roles if not _ROW_RANGE.fullmatch(text_of(name))]
    by_name = _rows_by_name(sheet, names)
    for name, role in options.row_roles.items():
        place = pointer("row_roles", name)
        if role in ("weight", "choice"):
            raise InvalidRequestError.at(place, f"Only a column can have the role {role}.")
        role = "heading" if role in SIDES else role
        if found := _ROW_RANGE.fullmatch(text_of(name)):
            first = int(found[1]) - 1
            last = int(found[3]) - 1 if found[3] else _END if found[2] else first
            if last < first or (not found[2] and not len(sheet.cells_of(first))):
                raise InvalidRequestError.at(place, f"There is nothing in row {text_of(name)}.")
            ranges.append((first, last, role))
        elif rows := by_name.get(key_of(name)):
            ranges += [(row, row, role) for row in rows]
        else:
            detail = f'No row starts with {quote(name)}. Give its number, or a range such as "2:3".'
            raise InvalidRequestError.at(place, detail)
    filled = sheet.rows[_first_cells(sheet)]
    painted = np.full(len(filled), -1, np.int8)
    for first, last, role in sorted(ranges, key=lambda span: span[0] - span[1]):
        begin, end = filled.searchsorted(np.array([first, last + 1], np.int32))
        painted[begin:end] = ROLES.index(role)
    at = indices(painted >= 0)
    return dict(zip(filled[at].tolist(), map(ROLES.__getitem__, painted[at].tolist()), strict=True))


def _first_cells(sheet: Sheet) -> Any:
    return indices(np.diff(sheet.rows, prepend=-1) != 0)


def _rows_by_name(sheet: Sheet, names: Iterable[Any]) -> dict[str, list[int]]:
    if not (wanted := set(map(key_of, names))):
        return {}
    firsts = _first_cells(sheet)
    found: dict[str, list[int]] = {}
    for step in range(_LABEL_CELLS):
        starts = firsts[firsts + step < len(sheet.rows)]
        cells = starts[sheet.rows[starts + step] == sheet.rows[starts]] + np.int32(step)
        values, which = sheet.contents.distinct(cells)
        for number, key in enumerate(map(key_of, values)):
            if key in wanted:
                found.setdefault(key, []).extend(sheet.rows[cells[which == number]].tolist())
        if not (wanted := wanted - found.keys()):
            break
    return found


def stated_columns(table: Table, label_role: str = "left") -> dict[int, str]:
    """The roles that the options give to columns. A narrower range comes first."""
    options, roles = table.options, dict[int, str]()
    spans, singles = [], []
    for name, role in options.column_roles.items():
        role = label_role if role == "heading" else role
        if found := _COLUMN_RANGE.fullmatch(text_of(name)):
            spans.append((_position(found[1]), _position(found[2]) if found[2] else _END, role))
            if spans[-1][1] < spans[-1][0]:
                detail = f"The range {name} ends before it starts."
                raise InvalidRequestError.at(pointer("column_roles", name), detail)
        else:
            singles.append((find_column(table, name, "column_roles"), role))
    for first, last, role in sorted(spans, key=lambda span: span[0] - span[1]):
        begin, end = np.searchsorted(table.columns, [first, last + 1])
        roles.update(dict.fromkeys(table.columns[begin:end], role))
    ignored = [find_column(table, name, "ignore_columns") for name in options.ignore_columns]
    roles |= dict.fromkeys(ignored, "ignore")
    picked: dict[int, str] = {}
    for role in "left", "right", "weight":
        if (name := getattr(options, option := f"{role}_column")) is not None:
            if (column := find_column(table, name, option)) in picked or column in ignored:
                taken = f"the {picked[column]} column" if column in picked else "ignored"
                raise InvalidRequestError.at(f"/{option}", f"This column is {taken} already.")
            picked[column] = role
    return roles | picked | dict(singles)


def stated_row_side(options: TableOptions, columns: Mapping[int, str]) -> str:
    """A wide table's rows are the left side, unless the roles say the opposite."""
    roles = set(columns.values())
    is_wide = options.layout == "wide" or "edges" in roles
    is_turned = is_wide and "right" in options.column_roles.values() and "left" not in roles
    return "right" if is_turned or "left" in options.row_roles.values() else "left"


def _position(letters: str) -> int:
    return sum(26**power * (ord(c) - ord("A") + 1) for power, c in enumerate(letters[::-1])) - 1


def find_column(table: Table, name: Any, option: str) -> int:
    """The column with this heading, in any case if need be, or else with this letter."""
    text, key = text_of(name), key_of(name)
    found = [column for column, other in table.keys.items() if other == key]
    found = [column for column in found if table.title(column) == text] or found
    if len(found) > 1:
        one, other = (table.sheet.name(table.heading_cells[column]) for column in found[:2])
        detail = f"Both {one} and {other} say {quote(text)}. Give {option} a column's letter."
        raise InvalidRequestError.at(f"/{option}", detail)
    if found:
        return found[0]
    if _LETTERS.fullmatch(text) and _position(text) in table.columns:
        return _position(text)
    titles = {table.title(column)[:200]: column for column in table.columns[:_MOST_LISTED]}
    detail = (
        f"{option} names {quote(text)}, but the table's columns are "
        f"{', '.join(map(quote, list(titles)[:20]))}{', …' * (len(titles) > 20)}."
    )
    candidates = [
        Candidate(
            title, f"Column {column_letters(at)}", {option: _renamed(table, option, name, title)}
        )
        for title, at in titles.items()
    ]
    raise DoubtError.about(f"/{option}", detail, Doubt(option, candidates))


def _renamed(table: Table, option: str, name: Any, title: str) -> Any:
    """The option's value, with another column in place of one that does not exist."""
    value = getattr(table.options, option)
    if isinstance(value, Mapping):
        return {title if key == name else key: role for key, role in value.items()}
    return [title if v == name else v for v in value] if option == "ignore_columns" else title


def column_keys(table: Table, roles: Mapping[int, str]) -> dict[str, str]:
    """Some roles as the option column_roles: by heading where that is safe, and runs as ranges."""
    keys = list(table.keys.values())
    named: dict[str, str] = {}
    for role, run in _runs(table.columns, roles):
        if len(run) > 8 or (role == "edges" and len(run) > 3):
            named[f"{column_letters(run[0])}:{column_letters(run[-1])}"] = role
            continue
        for column in run:
            title, letters = table.title(column), column_letters(column)
            if keys.count(table.key(column)) == 1 and not _COLUMN_RANGE.fullmatch(title):
                named[title] = role
            else:
                named[f"{letters}:{letters}" if letters.lower() in keys else letters] = role
    return named


def row_keys(roles: Mapping[int, str]) -> dict[str, str]:
    """Some roles as the option row_roles, by number."""
    named = {}
    for _, group in groupby(enumerate(sorted(roles)), lambda p: (p[1] - p[0], roles[p[1]])):
        first, *rest = (row for _, row in group)
        named[f"{first + 1}:{rest[-1] + 1}" if rest else str(first + 1)] = roles[first]
    return named


def _runs(lines: list[int], roles: Mapping[int, str]) -> list[tuple[str, list[int]]]:
    return [(role, list(run)) for role, run in groupby(lines, roles.get) if role]


def pinned_roles(table: Table, roles: Roles) -> dict[str, Any]:
    """The two options that leave no role to infer, also in a later file with more vertices."""
    sheet, grid = table.sheet, roles.columns_of("edges")
    columns = column_keys(table, {c: r for c, r in roles.columns.items() if r != "edges"})
    if grid:
        columns[f"{column_letters(grid[0])}:"] = "edges"
    first = next((int(sheet.rows[cell]) for cell in _starts(sheet) if table.holds_edges(cell)), 0)
    heading = other_side(roles.row_side) if roles.row_side == "right" else "heading"
    listed = {row: heading if role == "heading" else role for row, role in roles.rows.items()}
    named = {}
    if len(sheet.rows) < _SMALL_SHEET:  # Rows below the edges will move, so they go by their text.
        texts = {row: text_of(sheet.value(sheet.start_of(row))) for row in listed if row > first}
        found = _rows_by_name(sheet, texts.values())
        for row, text in texts.items():
            if found.get(key_of(text)) == [row] and any(map(str.isalpha, text[:200])):
                named[text] = listed.pop(row)
    rows = row_keys(listed) | {f"{first + 1}:": "edges"} | named
    return {"column_roles": columns, "row_roles": rows}


def _starts(sheet: Sheet) -> Iterable[int]:
    cell = 0
    while cell < len(sheet.rows):
        yield cell
        cell = sheet.start_of(int(sheet.rows[cell]) + 1)
