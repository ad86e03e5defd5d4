"""Where a table starts: its titles, its ruled lines and its headings."""

import re
from collections import Counter
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from hallmatch.core.read_as import Candidate
from hallmatch.files.errors import ask, doubt
from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.lines import Viewer, is_mostly, names_a_time, shape_of
from hallmatch.files.tables.questions import roles_option
from hallmatch.files.tables.roles import Purpose
from hallmatch.files.tables.stated import apply_to_columns, apply_to_rows, statements
from hallmatch.files.tables.table import Axis, Table
from hallmatch.files.tables.vocabulary import (
    NAME,
    RANKED_CHOICE,
    TIMESTAMP,
    WEIGHTS,
    hint_in,
    names_a_thing,
)

_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*|:?-+:|:-+|```\w*|\(\d+ rows?\)")
_TOP = 60
"""How many rows and columns are looked at to find the headings."""


def outline(table: Table, purpose: Purpose) -> Viewer:
    """Apply the roles that the caller stated, leave out titles and rules, and find the headings.

    Any other row above the headings keeps no role, and is asked about later.
    """
    _settle_struck(table)
    if not table.rows:
        raise table.refusal("The table is empty.")
    of_rows, of_columns = statements(table)
    apply_to_rows(table, of_rows)
    _settle_hidden(table, "row")
    for row in table.rows[:_TOP] + table.rows[-_TOP:]:
        if all(_RULE.fullmatch(text_of(table.cell(row, column))) for column in table.filled(row)):
            table.row_roles.setdefault(row, "ignore")
    viewer = Viewer(table, purpose)
    table.take_headings(_heading_rows(viewer, {key_of(stated.key) for stated in of_columns}))
    apply_to_columns(table, of_columns)
    _settle_hidden(table, "column")
    return viewer


def _settle_struck(table: Table) -> None:
    sheet, rule = table.sheet, table.options.struck
    if sheet.struck and rule is None:
        question = f"{sheet.shown(*sheet.struck[0])} is struck through. Do such cells count?"
        meanings = {"ignore": "No, they are as good as blank", "use": "Yes, like the others"}
        raise doubt(sheet.place(*sheet.struck[0]), question, "struck", meanings)
    if sheet.struck and rule == "ignore":
        table.sheet = replace(sheet, grid=sheet.grid.copy())
        table.sheet.grid[tuple(np.array(sheet.struck).T)] = 0


def _settle_hidden(table: Table, axis: Axis) -> None:
    """A line may be hidden because it no longer applies, or only to see the others better."""
    rule, roles = table.options.hidden, table.roles(axis)
    if rule == "use" or not table.sheet.hidden.get(axis):
        return
    is_hidden = np.zeros(max(table.sheet.grid.shape), np.bool_)
    for lines in table.sheet.hidden[axis]:
        is_hidden[lines.start : lines.stop] = True
    filled = table.rows if axis == "row" else table.columns
    hidden = [line for line in filled if is_hidden[line] and line not in roles]
    if hidden and rule is None:
        question = f"The sheet hides {table.name(axis, hidden[0])}. Do hidden lines count?"
        meanings = {"use": "Yes, like the others", "ignore": "No, only what is shown"}
        place = table.sheet.place(*table.first_cell(axis, hidden[0]))
        raise doubt(place, question, "hidden", meanings)
    roles.update(dict.fromkeys(hidden, "ignore"))


def _heading_rows(viewer: Viewer, named: set[str]) -> list[int]:
    """The rows of headings at the top. `named` has the keys by which the caller named columns."""
    table, roles = viewer.table, viewer.table.row_roles
    free = (row for row in table.rows if roles.get(row, "edges") in ("edges", "heading"))
    rows = _without_titles(table, list(islice(free, 2 * _TOP)))[:_TOP]
    if not rows or roles.get(rows[0]) == "edges":
        return []
    start = next((n for n, row in enumerate(rows) if roles.get(row) == "heading"), None)
    if start is not None:
        if start < 2 or len(table.filled(rows[0])) < len(table.filled(rows[start])):
            ends = (n for n in range(start, len(rows)) if roles.get(rows[n]) != "heading")
            end = next(ends, len(rows))
            while (
                end < len(rows) - 1
                and table.options.header_row is None
                and _is_lower_heading(viewer, rows[end - 1 :])
            ):
                end += 1
            return rows[start:end]
        rows = rows[:start]  # The stated headings are those of a lower block.
    rows = _without_preamble(viewer, rows)
    first = last = 0
    while last < min(3, len(rows) - 2) and _continues(viewer, rows[last], rows[last + 1 :]):
        last += 1
    while first < last and not _spans(viewer, rows[first], rows[first + 1]):
        first += 1
    if last or start or len(rows) == 1 or _is_heading(viewer, rows, named):
        return rows[first : last + 1]
    return []


def _without_titles(table: Table, rows: list[int]) -> list[int]:
    """A title is a lone cell above a wider table, unless it spans the headings below it."""
    width = max((len(table.filled(row)) for row in rows), default=0)
    for position, (row, below) in enumerate(pairwise(rows)):
        filled = table.filled(row)
        is_lone = len(filled) == 1 < width
        is_indented = filled[0] > table.columns[0] and below == row + 1
        is_heading = is_indented and (width == 2 or table.filled(below)[0] == filled[0])
        if not is_lone or is_heading or row in table.row_roles:
            return rows[position:]
        table.row_roles[row] = "ignore"
    return rows[-1:]


def _without_preamble(viewer: Viewer, rows: list[int]) -> list[int]:
    """Skip narrow rows that an empty row parts from a wider table with its own headings."""
    table = viewer.table
    for start in range(1, min(len(rows) - 1, 11)):
        widest = max(len(table.filled(row)) for row in rows[:start])
        if rows[start] == rows[start - 1] + 1 or widest >= len(table.filled(rows[start])):
            continue
        above = [viewer.row(row, table.filled(row)[:_TOP], []) for row in rows[:start]]
        are_notes = all(line.kind == "text" or len(line.cells) < 3 for line in above)
        if are_notes and _stands_over(viewer, rows[start:]):
            if widest <= 2 and start <= 5:  # They are titles, as in "Exported:, 5 May".
                table.row_roles = dict.fromkeys(rows[:start], "ignore") | table.row_roles
            return rows[start:]
    return rows


def _continues(viewer: Viewer, upper: int, rows: list[int]) -> bool:
    """Whether the first of `rows` holds headings, as well as or in place of the row above it."""
    table = viewer.table
    if rows[0] in table.row_roles:
        return False
    columns = table.columns[:_TOP]
    above, own = (viewer.row(row, columns[1:], columns[:1]) for row in (upper, rows[0]))
    has_repeats = len(above.distinct) < len(above.keys)
    if not own.label and has_repeats and above.kind == "text":
        return all(cell.kind != "mark" for cell in own.cells)
    is_no_vertex = own.key in ("", above.key) or bool(NAME.fullmatch(own.key))
    is_incomplete = has_repeats or len(above.keys) < len(own.keys)
    return (is_no_vertex or is_incomplete) and own.kind == "text" and _stands_over(viewer, rows)


def _is_lower_heading(viewer: Viewer, rows: list[int]) -> bool:
    """Whether the second row goes on with the first, of which the caller said that it is one."""
    return _continues(viewer, rows[0], rows[1:]) and _spans(viewer, rows[0], rows[1])


def _spans(viewer: Viewer, upper: int, row: int) -> bool:
    """Whether an upper row surely is a part of the headings, and no margin or remark."""
    columns = viewer.table.columns
    above, below = (viewer.row(own, columns[1:], columns[:1]) for own in (upper, row))
    if above.kind == "number":
        return (above.counts_up and below.holds_times) or (below.recurs and not above.is_full)
    are_times = is_mostly([names_a_time(key) for key in above.keys[:_TOP] + below.keys[:_TOP]], 0.5)
    return above.recurs or below.recurs or are_times or above.key == below.key


def _votes(viewer: Viewer, rows: list[int]) -> tuple[list[bool], list[bool]]:
    """Whether the first row's cells are unlike those below: over values, and over words.

    A cell that could as well be a heading as not has no vote.
    """
    filled = viewer.table.filled(rows[0])[:_TOP]
    top = viewer.row(rows[0], filled, []).cells
    rest = [row for row in rows[1:] if viewer.row(row, filled, []).cells != top]
    columns = [viewer.column(column, rest) for column in filled]
    counts = Counter(key for column in columns for key in column.keys)
    of_values, of_words = [], []
    for cell, column in zip(top, columns, strict=True):
        is_new = cell.key not in counts
        if column.holds_values and cell.kind != "blank":
            is_other = cell.kind != column.kind or cell.key in WEIGHTS
            of_values.append(is_other and (is_new or names_a_time(cell.key)))
        elif column.kind != "text":
            continue
        elif not is_new or shape_of(cell.key) in map(shape_of, column.distinct):
            of_words.append(False)
        elif is_mostly([counts[key] > 1 for key in column.keys], 0.75):
            of_words.append(True)
    return of_values, of_words


def _stands_over(viewer: Viewer, rows: list[int]) -> bool:
    of_values, of_words = _votes(viewer, rows)
    return is_mostly(of_values + of_words)


def _is_heading(viewer: Viewer, rows: list[int], named: set[str]) -> bool:
    """Whether the first row holds headings. It is asked about unless the signs agree."""
    table, columns = viewer.table, viewer.table.columns[:_TOP]
    top, after = viewer.row(rows[0], columns, []), viewer.row(rows[0], columns[1:], [])
    corner = top.cells[0]
    of_values, of_words = _votes(viewer, rows)
    if _has_words_of_headings(top.keys, named) or is_mostly(of_values, 0.5):
        return True
    if corner.kind == "blank" and viewer.column(columns[0], rows[1:]).is_full:
        return True
    are_distinct = 1 < len(set(after.numbers)) == len(after.numbers)
    if are_distinct and after.holds_integers and not after.holds_bits:
        # These may be values, or ids such as the numbers of rooms.
        below = {number for row in rows[1:] for number in viewer.row(row, columns[1:], []).numbers}
        is_series = len(after.keys) > 2 and after.counts_up and below != set(after.numbers)
        if corner.kind == "text" and (is_series or names_a_thing(corner.key) or below <= {0, 1}):
            return True
    elif not any(of_values) and not all(of_values + of_words):
        return False
    elif all(of_words) and (len(of_words) > 1 or _ends_in_a_series(after.keys)):
        return True
    question = f"Does {table.name('row', rows[0])} hold headings?"
    meanings = {
        "heading": "Yes, it names the columns",
        "edges": "No, it is like the rest",
        "ignore": "No, and it is not needed",
    }
    candidates = [Candidate(meanings[r], roles_option(table, "row", rows[:1], r)) for r in meanings]
    place = table.sheet.place(*table.first_cell("row", rows[0]))
    raise ask(place, question, "row_roles", candidates, lines=[str(rows[0] + 1)])


def _has_words_of_headings(keys: list[str], named: set[str]) -> bool:
    is_led = any(NAME.fullmatch(key) or TIMESTAMP.fullmatch(key) for key in keys[:1])
    other = [key for key in keys if not (names_a_thing(key) or key in WEIGHTS or hint_in(key))]
    is_named = any(len(key) > 2 and key in named for key in keys)
    return is_led or is_named or all(map(RANKED_CHOICE.search, other))


def _ends_in_a_series(keys: list[str]) -> bool:
    is_numbered = len(keys) > 1 and shape_of(keys[-2]) == shape_of(keys[-1])
    return is_numbered or any(map(RANKED_CHOICE.search, keys))
