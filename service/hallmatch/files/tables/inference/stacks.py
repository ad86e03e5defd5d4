"""Wide tables that are stacked, each under headings of its own, as the weeks of a rota are."""

from typing import Any

import numpy as np

from hallmatch.files.sheet import key_of
from hallmatch.files.tables.inference.draft import Draft
from hallmatch.files.tables.inference.lines import Line
from hallmatch.files.tables.inference.series import are_a_series, longest_series
from hallmatch.files.tables.questions import Alternative, Question
from hallmatch.files.tables.table import MOST_BLOCKS, Table
from hallmatch.files.tables.weights import number_in

_MOST_CELLS, _MOST_VALUES = 200_000, 2000


def with_stacks(draft: Draft) -> Draft:
    """The draft with the lower rows of headings that it seems to have, and the question on them."""
    table, sheet = draft.table, draft.sheet
    is_wide = draft.options.layout in (None, "wide") and not draft.columns_of("weight", "choice")
    if not is_wide or table.is_stacked or len(table.headings) < 2 or len(sheet.rows) > _MOST_CELLS:
        return draft
    if not (found := _rows_like_headings(draft)):
        return draft
    filled, depth = np.unique(sheet.rows).tolist(), len(table.heading_rows)
    roles: dict[int, str] = {}
    for at in np.searchsorted(filled, found).tolist():
        roles |= dict.fromkeys(filled[at - depth + 1 : at + 1], "heading")
        if draft.inferred_titles and len(sheet.cells_of(filled[at - depth])) == 1:
            roles[filled[at - depth]] = "ignore"  # A title, as the first block has one.
    if not draft.rows.keys().isdisjoint(roles):
        return draft
    rows = draft.rows | roles
    whole = Table(sheet, draft.options, {n: role for n, role in rows.items() if role != "edges"})
    if len(whole.runs) != len(found) + 1 or _is_pasted(draft, whole):
        return draft
    stacked = Draft(whole, rows, draft.columns)
    stacked.inferred_titles, line = draft.inferred_titles, Line(True, min(found))
    name, top = line.name(draft), dict.fromkeys(table.heading_rows, "heading")
    below = dict.fromkeys(filled[filled.index(min(roles)) :], "ignore")
    meaning = f"{name} and each like it head the rows below them"
    alternatives = [
        Alternative(meaning, 9.0, rows=top | roles),
        Alternative(f"all from {name} on is left out", 1.0, rows=below),
        Alternative(f"{name} is a vertex like the others", 0.5, rows=dict.fromkeys(roles, "edges")),
    ]
    finding = f"{line.shown(draft)} is like the headings."
    stacked.questions.append(
        Question(sheet.place(line.cell(draft)), finding, alternatives, meaning)
    )
    return stacked


def _rows_like_headings(draft: Draft) -> list[int]:
    """Those with cells like the lowest row of headings, if they are few and none is the last."""
    table, sheet = draft.table, draft.sheet
    top, corner = draft.row_profile(table.heading_rows[-1]).values, table.columns[0]
    if (column := next((c for c in top if c != corner), None)) is None:
        return []
    is_number = number_in(top[column]) is not None
    if not is_number and not draft.profile(column).words and draft.is_sampled_whole(rows=True):
        return []
    cells, values, which = table.distinct(column)
    texts = [n for n, value in enumerate(values) if is_number == (number_in(value) is not None)]
    alike = [n for n in texts[:_MOST_VALUES] if _are_alike(top[column], values[n])]
    rows = sheet.rows[cells[np.isin(which, alike)]].tolist()
    if corner not in top:
        rows = [row for row in rows if sheet.columns[sheet.start_of(row)] != corner]
    found = []
    for row in rows[:_MOST_VALUES]:
        first = sheet.value(sheet.start_of(row))
        if corner in top and (number_in(first) is not None or not _are_alike(top[corner], first)):
            continue
        own = draft.row_profile(row)
        numbers = list(own.numbers.values())
        is_alike = all(c in top and _are_alike(top[c], value) for c, value in own.values.items())
        if is_alike and len(own.values) > 1 and (len(table.heading_rows) > 1 or _rise(numbers)):
            found.append(row)
    return found if len(found) < MOST_BLOCKS and sheet.rows[-1] not in found else []


def _rise(numbers: list[float]) -> bool:
    return numbers == sorted(set(numbers))


def _are_alike(heading: Any, value: Any) -> bool:
    keys = [key_of(heading), key_of(value)]
    return keys[0] == keys[1] or are_a_series(keys)


def _is_pasted(draft: Draft, whole: Table) -> bool:
    """Exports that were pasted together repeat their headings too, but are long or list others."""
    if any(block.keys != whole.keys for block in whole.blocks()):
        return False
    cells, _, which = whole.distinct(whole.columns[0])
    blocks = whole.block_of(cells)
    first = which[blocks == 0]
    is_again = len(set(first.tolist())) == len(first) and np.isin(which[blocks > 0], first).any()
    return not (is_again and longest_series(list(draft.table.keys.values())))
