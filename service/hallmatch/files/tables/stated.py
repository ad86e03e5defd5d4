"""From the options that name rows and columns to roles, and back."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from itertools import compress, groupby
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.graph import Label
from hallmatch.files.sheet import column_letters, key_of, text_of
from hallmatch.files.tables.roles import SIDES, other_side
from hallmatch.files.tables.table import Axis, Table, line_name

ABOUT_ROLES = (
    *("column_roles", "row_roles", "header_row", "ignore_rows", "ignore_columns"),
    *("left_column", "right_column", "weight_column"),
)
"""The options that give roles."""

_ROW_RANGE = re.compile(r"([1-9][0-9]{0,8})(:([1-9][0-9]{0,8})?)?")
_COLUMN_RANGE = re.compile(r"([A-Z]{1,4}):([A-Z]{1,4})?")
_LETTERS = re.compile(r"[A-Z]{1,4}")
_END = 2**31
_LABEL_CELLS = 3
"""A row is found by the text of one of its first few cells."""
_LONGEST_NAMED_RUN = 8
_TOP_ROWS, _LONGEST_KEY = 30, 200


class Statement(NamedTuple):
    """A role that the caller gave to the lines that `key` names."""

    key: Label
    role: str
    place: str


def statements(table: Table) -> tuple[list[Statement], list[Statement]]:
    """What the options say of rows, and of columns. No other code knows the short spellings."""
    options = table.options
    rows = [Statement(f"{n}:{n}", "ignore", "/ignore_rows") for n in options.ignore_rows]
    if options.header_row == 0:
        first = next((row for row in table.rows if len(table.filled(row)) > 1), table.rows[0])
        rows.insert(0, Statement(f"{first + 1}:{first + 1}", "edges", "/header_row"))
    elif options.header_row:
        rows.append(Statement(options.header_row, "heading", "/header_row"))
        if options.header_row > 1:
            rows.insert(0, Statement(f"1:{options.header_row - 1}", "ignore", "/header_row"))
    rows += [Statement(k, role, pointer("row_roles", k)) for k, role in options.row_roles.items()]

    named = {"left": options.left_column, "right": options.right_column}
    named["weight"] = options.weight_column
    columns = [Statement(key, "ignore", "/ignore_columns") for key in options.ignore_columns]
    if None not in named.values():  # All that is needed has been named.
        columns.append(Statement("A:", "ignore", "/column_roles"))
    columns += [Statement(k, role, f"/{role}_column") for role, k in named.items() if k is not None]
    for key, role in options.column_roles.items():
        columns.append(Statement(key, role, pointer("column_roles", key)))
    return rows, columns


def apply_to_rows(table: Table, stated: list[Statement]) -> None:
    """A row of a side's labels is a heading, and puts the other side down the table."""
    by_text = _rows_by_text(table, [s.key for s in stated if not _ROW_RANGE.fullmatch(str(s.key))])
    spans = []
    for key, role, place in stated:
        if role in ("weight", "choice"):
            raise InvalidRequestError.at(place, f"Only a column can have the role {role}.")
        if role in SIDES:
            table.row_side = other_side(role)
        own = "heading" if role in SIDES else role
        numbers = _ROW_RANGE.fullmatch(str(key))
        if numbers and numbers[2]:
            spans.append((int(numbers[1]) - 1, int(numbers[3] or _END) - 1, own))
        elif numbers:
            row = int(numbers[1]) - 1
            if row >= table.sheet.height or not table.filled(row):
                raise InvalidRequestError.at(place, f"There is nothing in row {key}.")
            spans.append((row, row, own))
        elif key_of(key) in by_text:
            spans += [(row, row, own) for row in by_text[key_of(key)]]
        else:
            advice = 'Give its number, or a range such as "2:3".'
            raise InvalidRequestError.at(place, f"No row starts with {quote(key)}.", advice)
        if spans[-1][1] < spans[-1][0]:
            raise InvalidRequestError.at(place, f"The range {key} ends before it starts.")
    table.row_roles.update(_painted(table.rows, spans))


def apply_to_columns(table: Table, stated: list[Statement]) -> None:
    spans = []
    shorthands: dict[int, str] = {}
    for key, role, place in stated:
        own = table.row_side if role == "heading" else role
        letters = _COLUMN_RANGE.fullmatch(text_of(key))
        if letters:
            first, last = _position(letters[1]), _position(letters[2]) if letters[2] else _END
            if last < first:
                raise InvalidRequestError.at(place, f"The range {key} ends before it starts.")
        else:
            first = last = _find_column(table, key, place)
        if not place.startswith("/column_roles") and shorthands.setdefault(first, role) != role:
            detail = f"This column has the role {shorthands[first]} already."
            raise InvalidRequestError.at(place, detail)
        spans.append((first, last, own))
    table.column_roles.update(_painted(table.columns, spans))


def _painted(lines: list[int], spans: list[tuple[int, int, str]]) -> dict[int, str]:
    """The role of each line that a span covers: that of the narrowest, and of those the last."""
    roles = np.zeros(len(lines), object)
    for first, last, role in sorted(spans, key=lambda span: span[0] - span[1]):
        roles[bisect_left(lines, first) : bisect_left(lines, last + 1)] = role
    return dict(compress(zip(lines, roles, strict=True), roles)) if spans else {}


def _rows_by_text(table: Table, texts: Iterable[Label]) -> dict[str, list[int]]:
    """The rows that start with each text, or else have it in their second or third cell."""
    wanted = set(map(key_of, texts))
    if not wanted:
        return {}
    sheet, found = table.sheet, dict[str, list[int]]()
    keys = {number: key_of(cell) for number, cell in enumerate(sheet.cells) if cell is not None}
    is_wanted = np.isin(sheet.grid, [number for number, key in keys.items() if key in wanted])
    steps = (sheet.grid > 0).cumsum(axis=1, dtype=np.int32) * is_wanted
    for step in range(1, _LABEL_CELLS + 1):
        missing = wanted - found.keys()
        for row, column in np.argwhere(steps == step).tolist():
            key = keys[sheet.grid.item(row, column)]
            if key in missing:
                found.setdefault(key, []).append(row)
    return found


def _position(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _find_column(table: Table, name: Label, place: str) -> int:
    """The column with this heading, in any case if need be, or else with this letter."""
    text, key = text_of(name), key_of(name)
    headings = {column: table.heading(column) for column in table.headings}
    found = (
        [column for column, heading in headings.items() if heading == text]
        or [column for column, heading in headings.items() if key_of(heading) == key]
        or [c for c in headings if table.own_heading(c) == key and not _LETTERS.fullmatch(text)]
    )
    if len(found) > 1:
        detail = f"Both {' and '.join(map(column_letters, found[:2]))} are headed {quote(text)}."
        raise InvalidRequestError.at(place, detail, "Name the column by its letter.")
    if found:
        return found[0]
    if _LETTERS.fullmatch(text) and _position(text) in table.columns:
        return _position(text)
    titles = [quote(table.heading(c) or column_letters(c)) for c in table.columns[:20]]
    more = ", …" if len(table.columns) > len(titles) else ""
    detail = f"There is no column {quote(text)}. The columns are {', '.join(titles)}{more}."
    raise InvalidRequestError.at(place, detail)


def keys_of(table: Table, axis: Axis, lines: list[int]) -> list[str]:
    """What names some lines in an option, by position. Neighbors become one range."""
    keys = []
    for _, group in groupby(enumerate(lines), key=lambda pair: pair[1] - pair[0]):
        names = [line_name(axis, line) for _, line in group]
        is_range = len(names) > 1 or (axis == "column" and _could_be_heading(table, names[0]))
        keys.append(f"{names[0]}:{names[-1]}" if is_range else names[0])
    return keys


def _could_be_heading(table: Table, letters: str) -> bool:
    at = table.sheet.crossing(table.heading_rows or table.rows[:_TOP_ROWS], table.columns)
    return letters.lower() in map(key_of, table.sheet.values(at.ravel()))


def column_keys(table: Table, columns: Iterable[int]) -> dict[int, str]:
    """What names each column in column_roles: its heading where that is safe, or its letter."""
    counts = Counter(key_of(table.heading(column)) for column in table.headings)
    keys = {}
    for column in columns:
        heading = table.heading(column)
        is_safe = heading and counts[key_of(heading)] == 1 and not _COLUMN_RANGE.fullmatch(heading)
        keys[column] = heading if is_safe else keys_of(table, "column", [column])[0]
    return keys


def row_keys(table: Table, rows: Iterable[int]) -> dict[int, str]:
    """What names each row in row_roles: its first text where that is safe, or its number."""
    texts = {row: text_of(table.cell(*table.first_cell("row", row))) for row in rows}
    found, keys = _rows_by_text(table, texts.values()), {}
    for row, text in texts.items():
        is_safe = found.get(key_of(text)) == [row] and any(map(str.isalpha, text))
        keys[row] = text if is_safe and len(text) < _LONGEST_KEY else line_name("row", row)
    return keys


def role_options(table: Table) -> dict[str, Any]:
    """The two options that leave no role to infer, also in a later file with more vertices."""
    return {"column_roles": _pinned_columns(table), "row_roles": _pinned_rows(table)}


def _pinned_columns(table: Table) -> dict[str, str]:
    named = {}
    for role, group in groupby(table.columns, key=table.column_roles.__getitem__):
        run = list(group)
        if role == "edges":
            continue
        if len(run) > _LONGEST_NAMED_RUN:
            named[f"{column_letters(run[0])}:{column_letters(run[-1])}"] = role
        else:
            named.update(dict.fromkeys(column_keys(table, run).values(), role))
    for column in table.columns_of("edges")[:1]:
        named[f"{column_letters(column)}:"] = "edges"
    return named


def _pinned_rows(table: Table) -> dict[str, str]:
    """Rows below the first edges will move, so they go by their text where that is theirs alone."""
    first = int(table.edge_rows.min(initial=table.sheet.height))
    roles = dict(sorted(item for item in table.row_roles.items() if item[1] != "edges"))
    if table.row_side == "right" or (table.sheet.part in SIDES and table.columns_of("edges")):
        roles.update(dict.fromkeys(table.rows_of("heading"), other_side(table.row_side)))
    keys = row_keys(table, [row for row in roles if row > first])
    by_text = {key: roles.pop(row) for row, key in keys.items() if not key.isdecimal()}
    by_number = {
        key: role
        for role, rows in groupby(roles, key=roles.__getitem__)
        for key in keys_of(table, "row", list(rows))
    }
    return {**by_number, f"{first + 1}:": "edges", **by_text}
