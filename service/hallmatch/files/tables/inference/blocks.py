"""What shares a sheet with the table: a legend, a second table, or the table of a side."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from hallmatch.files.sheet import column_letters, key_of
from hallmatch.files.tables.inference.draft import WORD, Draft
from hallmatch.files.tables.inference.lines import Line, meaning_of, question_about
from hallmatch.files.tables.inference.rows import follows_a_gap, row_lines
from hallmatch.files.tables.questions import Alternative

_ODDS = {"ignore": 3.0, "edges": 1.0}


def find_block_below(draft: Draft) -> None:
    """Below a gap, a row of new words over columns of values starts something else."""
    rows = list(draft.sample)
    gaps = [n for n in range(2, len(rows)) if follows_a_gap(draft, rows[n])]
    for start in gaps if 2 * len(gaps) < len(rows) else ():
        above, block = rows[:start], rows[start:]
        if any(row in draft.rows for row in block) or not _is_unlike(draft, above, block):
            continue
        whole = np.unique(draft.sheet.rows[draft.sheet.start_of(block[0]) :]).tolist()
        lines = row_lines([row for row in whole if row not in draft.rows])
        finding = "starts something after a gap that is unlike the table above"
        question = question_about(draft, lines, finding, _ODDS)
        sides = _sides_below(draft, above, block, question.alternatives[0])
        draft.questions.append(replace(question, alternatives=[*question.alternatives, *sides]))
        draft.set_rows([line.number for line in lines], "ignore")
        return


def _is_unlike(draft: Draft, above: list[int], block: list[int]) -> bool:
    widths = [len(draft.sample[row]) for row in above]
    if len(block) > 1 and 2 * max(len(draft.sample[row]) for row in block) <= min(widths):
        return True
    profiles = list(map(draft.profile, draft.sampled_columns))
    known = {None, *(profile.words.get(row) for profile in profiles[1:] for row in above)}
    for profile in profiles:
        upper = [profile.kinds[row] for row in above if row in profile.kinds]
        lower = [profile.kinds[row] for row in block[1:] if row in profile.kinds]
        has_new_word = any(profile.words.get(row) not in known for row in block[:3])
        if has_new_word and 2 * upper.count(WORD) < len(upper):
            return True
        if upper and lower and set(upper) == {WORD} and WORD not in lower:
            return True
    return False


def _known_labels(draft: Draft, rows: list[int], columns: list[int]) -> dict[str, set[str]]:
    """What could be each side's labels, whatever the layout turns out to be."""
    words = [{key_of(draft.sample[row].get(c, "")) for row in rows} for c in columns]
    right = {draft.table.key(column) for column in columns[1:]}
    for column, found in zip(columns[1:], words[1:], strict=True):
        right |= set() if draft.profile(column).holds_values else found
    return {"left": words[0] - {""}, "right": right - {""}}


def _sides_below(
    draft: Draft, above: list[int], block: list[int], left_out: Alternative
) -> list[Alternative]:
    """Rows that start with one side's labels are its table. A row of amounts may follow them."""
    found = []
    firsts = {row: key_of(next(iter(draft.sample[row].values()), "")) for row in block}
    for side, known in _known_labels(draft, above, draft.sampled_columns).items():
        start = next((n for n, row in enumerate(block) if firsts[row] in known), len(block))
        run = list(takewhile(lambda row: firsts[row] in known, block[start:]))  # noqa: B023
        if len(run) < 2:
            continue
        roles = {"1:": "ignore", f"{run[0] + 1}:{run[-1] + 1}": "edges"}
        roles |= {str(block[start - 1] + 1): "heading"} if start else {}
        meaning = f"rows {run[0] + 1} to {run[-1] + 1} are the table of the {side} side"
        table = Alternative(
            meaning, 3.5, rows=left_out.rows, options={f"{side}_options": {"row_roles": roles}}
        )
        found.append(table)
        grid = list(draft.table.headings)[1:]
        for row in block[start + len(run) :] if side == "left" and grid else ():
            if all(draft.profile(column).numbers.get(row) for column in grid):
                both = f"{meaning}; {meaning_of(draft, [Line(True, row)], 'right_min')}"
                rows, options = (
                    {**table.rows, row: "right_min"},
                    {**table.options, "pair_max": "unlimited"},
                )
                found.append(Alternative(both, 4.0 + row / 2**31, rows=rows, options=options))
    return found


def find_block_beside(draft: Draft) -> None:
    """After an empty column, several that are shorter or lack headings are something else."""
    table, columns = draft.table, draft.table.columns
    start = next((n for n in range(2, len(columns) - 1) if columns[n] > columns[n - 1] + 1), 0)
    block = columns[start:]
    if (
        not start
        or not table.headings
        or columns[1] > columns[0] + 1
        or draft.columns.keys() & block
    ):
        return
    filled = [row for row, cells in draft.sample.items() if not cells.keys().isdisjoint(block)]
    own = [
        row for row, cells in draft.sample.items() if not cells.keys().isdisjoint(columns[:start])
    ]
    has_words = any(not draft.profile(column).holds_values for column in block[:2])
    is_unheaded = any(column not in table.headings for column in block)
    is_repeat = not {table.key(c) for c in columns[1:start]}.isdisjoint(map(table.key, block))
    if not (is_unheaded or is_repeat or (has_words and filled != own)):
        return
    finding = "starts something after a gap that is unlike the table before it"
    question = question_about(draft, [Line(False, column) for column in block], finding, _ODDS)
    alternatives, labels = list(question.alternatives), set(draft.profile(block[0]).words.values())
    for side, known in _known_labels(draft, own, columns[:start][:40]).items():
        if 2 * len(labels & known) > len(labels):
            roles = {f"A:{column_letters(block[0] - 1)}": "ignore"}
            options = {
                f"{side}_options": {"column_roles": roles, "header_row": table.heading_rows[-1] + 1}
            }
            meaning = f"the table of the {side} side starts at {table.column_name(block[0])}"
            alternatives.append(Alternative(meaning, 3.5, alternatives[0].columns, options=options))
    draft.questions.append(replace(question, alternatives=alternatives))
    draft.set_columns(block, "ignore")
