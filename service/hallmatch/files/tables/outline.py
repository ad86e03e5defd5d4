"""Where a table starts: its titles, its ruled lines and its headings."""

import re
from itertools import pairwise

from hallmatch.core.read_as import Candidate
from hallmatch.files.errors import ask
from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.lines import Line, Viewer, is_mostly, is_rising, names_a_time, shape_of
from hallmatch.files.tables.questions import roles_option
from hallmatch.files.tables.roles import Purpose
from hallmatch.files.tables.stated import apply_to_columns, apply_to_rows, statements
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import (
    NAME,
    PAIRS_OF_SIDES,
    RANKED_CHOICE,
    TIMESTAMP,
    WEIGHTS,
    hint_in,
    names_a_thing,
)
from hallmatch.files.times import is_time

_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*|:?-+:|:-+|```\w*|\(\d+ rows?\)")
_TOP = 60
"""How many rows are looked at to find the headings."""
_MOST_HEADING_ROWS = 4


def outline(table: Table, purpose: Purpose) -> Viewer:
    """Apply the roles that the caller stated, and find the headings."""
    if not table.rows:
        raise table.refusal("The table is empty.")
    of_rows, of_columns = statements(table)
    apply_to_rows(table, of_rows)
    viewer = Viewer(table, purpose)
    _find_headings(viewer, [key_of(statement.key) for statement in of_columns])
    apply_to_columns(table, of_columns)
    return viewer


def _find_headings(viewer: Viewer, named_columns: list[str]) -> None:
    """Give the table its headings, and leave out titles and ruled lines.

    `named_columns` has the keys by which the caller named columns. Any other row above the
    headings keeps no role, and is asked about later.
    """
    table = viewer.table
    _leave_out_rules(table)
    rows = [row for row in table.rows if table.row_roles.get(row, "edges") in ("edges", "heading")]
    rows = _without_titles(table, rows[: 2 * _TOP])[:_TOP]
    stated = [row for row in rows if table.row_roles.get(row) == "heading"]
    if not rows or table.row_roles.get(rows[0]) == "edges":
        return
    if stated and not _is_a_lower_block(table, rows, stated[0]):
        run = rows[rows.index(stated[0]) :]
        count = next((n for n, row in enumerate(run) if row not in stated), len(run))
        table.take_headings(run[:count])
        return
    rows = _after_preamble(viewer, [row for row in rows if not stated or row < stated[0]])
    count = 1
    while count < min(_MOST_HEADING_ROWS, len(rows) - 1):
        if rows[count] in table.row_roles or not _continues(viewer, rows[count - 1 :]):
            break
        count += 1
    if count > 1:
        while count > 1 and not _spans(viewer, rows[0], rows[1]):
            rows, count = rows[1:], count - 1
        table.take_headings(rows[:count])
    elif stated or _is_heading(viewer, rows, named_columns):
        table.take_headings(rows[:1])


def _leave_out_rules(table: Table) -> None:
    for row in table.rows[:_TOP] + table.rows[-_TOP:]:
        if all(_RULE.fullmatch(text_of(table.cell(row, column))) for column in table.filled(row)):
            table.row_roles.setdefault(row, "ignore")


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


def _after_preamble(viewer: Viewer, rows: list[int]) -> list[int]:
    """Skip narrow rows that an empty row parts from a table with its own headings."""
    table, widest = viewer.table, 0
    for position, (row, below) in enumerate(pairwise(rows[:-1][:11]), 1):
        widest = max(widest, len(table.filled(row)))
        if widest > 2 and any(
            viewer.see(row, column).kind != "text" for column in table.filled(row)
        ):
            break
        is_apart = below > row + 1 and widest < len(table.filled(below))
        if is_apart and _stands_over(viewer, rows[position:]):
            if widest <= 2 and position <= 5:  # As in "Exported:, 5 May".
                for skipped in rows[:position]:
                    table.row_roles.setdefault(skipped, "ignore")
            return rows[position:]
    return rows


def _is_a_lower_block(table: Table, rows: list[int], heading: int) -> bool:
    """Whether a row that the caller calls a heading has a table of its own above it."""
    above = rows[: rows.index(heading)]
    return len(above) > 1 and len(table.filled(above[0])) >= len(table.filled(heading))


def _stands_over(viewer: Viewer, rows: list[int]) -> bool:
    """Whether the first row has words of its own, over values or over words that recur."""
    columns = [viewer.column(column, rows[1:]) for column in viewer.table.filled(rows[0])[-_TOP:]]
    below = {key for column in columns for key in column.distinct}
    has_no_label = viewer.table.cell(rows[0], viewer.table.columns[0]) is None
    verdicts = []
    for column in columns:
        cell = viewer.see(rows[0], column.index)
        if column.kind in ("mark", "number"):
            is_own = cell.key not in below or has_no_label or is_time(cell.key)
            verdicts.append(cell.kind == "text" and is_own)
        elif names_a_time(cell.key) and not column.holds_times:
            verdicts.append(True)
        elif column.kind == "text" and column.recurs:
            verdicts.append(cell.kind == "text" and cell.key not in below)
    return is_mostly(verdicts)


def _continues(viewer: Viewer, rows: list[int]) -> bool:
    """Whether the second row belongs to the headings that the first is one of."""
    table, (upper, row) = viewer.table, rows[:2]
    corner = table.columns[0]
    label = viewer.see(row, corner).key
    above = [viewer.see(upper, column).key for column in table.filled(upper)]
    has_repeats = len(set(above)) < len(above)
    if not label and has_repeats and viewer.see(upper, table.filled(upper)[-1]).kind == "text":
        return all(viewer.see(row, column).kind != "mark" for column in table.filled(row))
    is_no_vertex = label in ("", viewer.see(upper, corner).key) or NAME.fullmatch(label)
    has_gaps = len(above) < len(table.filled(row)) - (table.cell(upper, corner) is None)
    return bool(is_no_vertex or has_gaps or has_repeats) and _stands_over(viewer, rows[1:])


def _spans(viewer: Viewer, upper: int, row: int) -> bool:
    """Whether an upper row surely is a heading, and no margin or remark."""
    table = viewer.table
    corner, *columns = table.columns
    above, below = viewer.row(upper, columns, [corner]), viewer.row(row, columns, [corner])
    if above.kind == "number":
        is_series = len(above.numbers) > 2 and is_rising(above.numbers) and below.holds_times
        return is_series or (below.recurs and not above.is_full)
    return not above.label or not below.label or above.key == below.key or below.recurs


def _is_heading(viewer: Viewer, rows: list[int], named_columns: list[str]) -> bool:
    table, first = viewer.table, rows[0]
    keys = {key_of(table.cell(first, column)) for column in table.filled(first)}
    corner = key_of(table.cell(*table.first_cell("row", first)))
    if len(rows) == 1 or keys in map(set, PAIRS_OF_SIDES) or NAME.fullmatch(corner):
        return True
    if TIMESTAMP.fullmatch(corner):
        return True
    if all(names_a_thing(key) or key in WEIGHTS or hint_in(key) for key in keys):
        return True
    if any(len(key) > 2 and key in keys for key in named_columns):
        return True
    columns = [viewer.column(column, rows[1:]) for column in table.columns[:_TOP]]
    top = viewer.row(first, table.columns[:_TOP], [])
    verdict = _verdict_of_kinds(top, columns)
    if verdict is None:
        verdict = _verdict_of_labels(top, columns)
    if verdict is None:
        question = f"Does {table.name('row', first)} hold headings?"
        candidates = [
            Candidate("Yes, it names the columns", roles_option(table, "row", [first], "heading")),
            Candidate("No, it is like the rest", roles_option(table, "row", [first], "edges")),
        ]
        place = table.sheet.place(*table.first_cell("row", first))
        raise ask(place, question, "row_roles", candidates, lines=[str(first + 1)])
    return verdict


def _verdict_of_kinds(top: Line, columns: list[Line]) -> bool | None:
    """Whether the first row holds headings, as far as numbers, marks and blanks tell."""
    pairs = list(zip(top.cells, columns, strict=True))
    if top.cells[0].kind == "blank" and columns[0].is_full:
        return True
    over_values = [(cell, column) for cell, column in pairs if column.kind in ("mark", "number")]
    differ = [
        (cell.kind != column.kind or "available" in cell.key)
        and (cell.key not in column.distinct or top.cells[0].key in columns[0].distinct)
        for cell, column in over_values
        if cell.kind != "blank"
    ]
    if is_mostly(differ, 0.5):
        return True
    numbers = [cell.number for cell in top.cells[1:] if cell.number is not None]
    if len(numbers) > 1 and len(numbers) >= len(differ) - 1:
        are_ids = all(number % 1 == 0 for number in numbers) and len(set(numbers)) == len(numbers)
        below = {number for column in columns[1:] for number in column.numbers}
        is_series = len(numbers) > 2 and numbers == [numbers[0] + n for n in range(len(numbers))]
        is_named = names_a_thing(top.cells[0].key) or below <= {0, 1}
        if are_ids and top.cells[0].kind == "text" and max(numbers) > 1:
            if is_named or (is_series and below != set(numbers)):
                return True
            return None
        return None if are_ids and len(numbers) > 2 else False
    return False if differ and not any(differ) and not names_a_thing(top.keys[-1]) else None


def _verdict_of_labels(top: Line, columns: list[Line]) -> bool | None:
    """Whether the first row holds headings, as far as its words tell."""
    pairs = [
        (cell.key, column) for cell, column in zip(top.cells, columns, strict=True) if cell.key
    ]
    if len(top.numbers) > 1:
        return None
    if any(RANKED_CHOICE.search(key) for key in top.keys):
        return True
    below = {key for column in columns for key in column.distinct}
    if not below.isdisjoint(top.keys):
        return False
    shapes = [shape_of(key) in map(shape_of, column.distinct) for key, column in pairs]
    if all(shapes):
        return False
    is_series = len(top.keys) > 2 and len(set(map(shape_of, top.keys[-2:]))) == 1
    recurring = [column for _, column in pairs if column.keys and column.recurs]
    later = [key for column in columns[1:] for key in column.keys]
    is_a_pool = len(top.keys) > 2 and 2 * len(set(later)) <= len(later)
    if (is_series or is_a_pool or len(recurring) > 1) and not any(shapes):
        return True
    return None
