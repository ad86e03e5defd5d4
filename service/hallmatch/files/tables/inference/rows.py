"""Rows that are no part of the edges in any layout: notes, totals, repeated headings."""

import re
from itertools import pairwise

import numpy as np

from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.inference.draft import NUMBER, Draft
from hallmatch.files.tables.inference.first_row import Row
from hallmatch.files.tables.inference.lines import Line, likely_roles, question_about
from hallmatch.files.tables.inference.series import counts_up
from hallmatch.files.tables.questions import Question
from hallmatch.files.tables.vocabulary import TOTAL, TOTAL_STEMS

_NOTE = re.compile(r"[*#(].*|.*:.*|\S+(\s+\S+){3,}|.*\.", re.DOTALL)
_PLAINLY_A_NOTE = re.compile(r"[*#] .*|.*: .*|\S+(\s+\S+){4,}", re.DOTALL)
_ROW_COUNT = re.compile(r"\(\d+ rows?( affected)?\)")
_MOST_TOTALS = 1000


def row_lines(rows: list[int]) -> list[Line]:
    return [Line(True, row) for row in rows]


def find_asides(draft: Draft) -> None:
    """Ruled lines, notes below the table, and headings that come again."""
    if draft.sheet.keeps_labels:
        return
    ruled = [n for n, cells in draft.sample.items() if cells and Row(n, cells, 1).is_rule]
    draft.set_rows(ruled, "ignore")
    if len(draft.table.columns) > 1:
        _find_notes(draft)
        _find_repeated_headings(draft)


def _find_notes(draft: Draft) -> None:
    """Lone cells below the table: a footnote must not become a vertex without edges."""
    rows, rule = list(draft.sample), draft.options.notes
    first = len(rows)
    while first > 1 and len(draft.sample[rows[first - 1]]) == 1:
        first -= 1
    is_spaced = all(below > above + 1 for above, below in pairwise(rows[:first])) and first > 1
    is_apart, notes, apart = False, [], []
    for row in rows[first:]:
        cell = draft.sheet.start_of(row)
        text = text_of(draft.sheet.value(cell))[:200]
        is_apart |= bool(row > draft.sheet.rows[cell - 1] + 1)
        if row in draft.rows:
            continue
        if _ROW_COUNT.fullmatch(text) and rule != "keep":
            draft.set_rows([row], "ignore")
        elif (_NOTE if is_apart else _PLAINLY_A_NOTE).fullmatch(text):
            notes.append(row)
        elif is_apart and (rule or not is_spaced):
            apart.append(row)
    if rule is None and (notes or apart):
        finding = "could be a note below the table, or a vertex without edges"
        odds, values = {"ignore": 2.0, "edges": 1.0}, {"ignore": "ignore", "edges": "keep"}
        lines, assumed = row_lines(sorted(notes + apart)), None if notes else "edges"
        draft.questions.append(
            question_about(draft, lines, finding, odds, assumed, "notes", values)
        )
    draft.set_rows(notes + apart, "ignore" if rule == "ignore" or (notes and not rule) else "edges")


def follows_a_gap(draft: Draft, row: int) -> bool:
    return bool(draft.sheet.rows[draft.sheet.start_of(row) - 1] < row - 1)


def _find_repeated_headings(draft: Draft) -> None:
    """As in exports that were pasted together."""
    table, sheet = draft.table, draft.sheet
    if len(table.heading_rows) != 1 or len(table.headings) < 2:
        return
    rows = []
    for column, heading in list(table.headings.items())[:2]:
        if draft.profile(column).holds_values and not draft.is_sampled_whole(True):
            return  # Words among the numbers of a large table are refused by their cell.
        cells, values, which = table.distinct(column)
        if heading not in values:
            return
        rows.append(sheet.rows[cells[which == values.index(heading)]])
    both = [row for row in np.intersect1d(*rows).tolist() if row not in draft.rows]
    if both and not all(draft.kind_of(value)[0] == NUMBER for value in table.headings.values()):
        listed = {"ignore": ",".join(str(row + 1) for row in both[:_MOST_TOTALS])}
        finding, odds = "repeats the headings", {"ignore": 1.0}
        question = question_about(
            draft, row_lines(both), finding, odds, None, "ignore_rows", listed
        )
        draft.questions.append(question)
        draft.set_rows(both, "ignore")


def rows_labelled_total(draft: Draft, column: int) -> list[int]:
    """The rows without a role whose cell in this column says that they hold totals."""
    cells, values, which = draft.table.distinct(column)
    texts = values if set(map(type, values)) == {str} else map(str, values)
    folded = "\0".join(texts).lower()
    if not any(stem in folded for stem in TOTAL_STEMS):
        return []
    numbers = [n for n, value in enumerate(values) if TOTAL.fullmatch(key_of(value)[:80])]
    rows = draft.sheet.rows[cells[np.isin(which, numbers)]].tolist()
    return [row for row in rows if row not in draft.rows]


def totals_question(draft: Draft, lines: list[Line], odds: dict[str, float]) -> Question:
    """`odds` has the other roles that it could have: a margin called Total is often a bound."""
    odds, values = odds | {"ignore": 4.0, "edges": 0.5}, {"ignore": "ignore", "edges": "keep"}
    return question_about(draft, lines, "looks like totals", odds, None, "totals", values)


def find_total_rows(draft: Draft, columns: list[int]) -> None:
    """For the layouts whose rows cannot hold anything about the right side."""
    if draft.options.totals == "keep":
        return
    found = {row: column for column in columns for row in rows_labelled_total(draft, column)}
    if found and draft.options.totals is None:
        first, *rest = sorted(found)
        cells = draft.sheet.cells_of(first)
        head = int(cells[draft.sheet.columns[cells] == found[first]][0])
        draft.questions.append(
            totals_question(draft, [Line(True, first, head), *row_lines(rest)], {})
        )
    draft.set_rows(found, "ignore")


def find_numbers_above(draft: Draft, grid: list[int]) -> list[Question]:
    """Rows above the headings are titles, unless they have a number over each column of edges."""
    questions = []
    for row in draft.inferred_titles[-3:]:
        cells = draft.row_profile(row)
        own = draft.profile_of({c: value for c, value in cells.values.items() if c in grid})
        is_counter = len(own.numbers) > 2 and counts_up(list(own.numbers.values()))
        if len(own.numbers) > max(1, len(grid) / 2) and not is_counter:
            label = text_of(next(iter(cells.values.values())))
            odds = likely_roles(draft.column_side, label, own) | {"heading": 0.5}
            finding = "has numbers above the headings"
            questions.append(question_about(draft, [Line(True, row)], finding, odds, "ignore"))
    return questions
