"""The questions about the lines of a wide table that stand out."""

from dataclasses import replace

import numpy as np

from hallmatch.files.sheet import column_letters
from hallmatch.files.tables.inference.draft import WORD, YES_MARK, Profile
from hallmatch.files.tables.inference.grid import (
    AMONG_BITS,
    AMONG_MARKS,
    BREAKS_SERIES,
    NO_HEADING,
    NO_LABEL,
    TOTALS,
    Grid,
)
from hallmatch.files.tables.inference.lines import (
    Line,
    hinted_kind,
    likely_roles,
    meaning_of,
    question_about,
)
from hallmatch.files.tables.inference.margins import linked, with_bulk
from hallmatch.files.tables.inference.rows import find_numbers_above, totals_question
from hallmatch.files.tables.inference.series import beside_a_series
from hallmatch.files.tables.questions import Alternative, Question
from hallmatch.files.tables.roles import field_of

_MANY = 7
"""Among this many lines, or beside a bound, one that breaks their series is likely no vertex."""


def ask_about_suspects(grid: Grid) -> None:
    draft = grid.draft
    totals = [line for line, findings in grid.findings.items() if TOTALS in findings]
    subtotals = [line for line in totals if line.is_row]
    asked: dict[Line, Question] = {}
    _ask_about_block(grid)
    settled = set(totals if draft.options.totals == "ignore" else ())
    if len(subtotals) > 1 and not settled:
        asked[subtotals[0]] = totals_question(draft, subtotals, {})
        settled = set(subtotals)
    for line in grid.findings:
        if line not in settled:
            lines = _with_its_like(grid, line)
            asked[line], settled = _question(grid, lines), settled | set(lines)
    edges = [column for column in grid.columns if Line(False, column) not in grid.findings]
    above = find_numbers_above(draft, edges)
    _link_margins(grid, asked, above)
    for line, question in asked.items():
        if grid.findings[line] == [AMONG_BITS] and not hinted_kind(grid.label(line)):
            assumption = meaning_of(draft, [line], "edges")  # As weights, they are no surprise.
            draft.questions.append(replace(question, assumption=assumption, only_if="weighted"))
            draft.questions.append(replace(question, only_if="unweighted"))
        else:
            draft.questions.append(question)
    draft.questions += [*above, *_ask_about_amounts_as_labels(grid)]
    if draft.options.totals == "ignore":
        draft.set_rows([line.number for line in subtotals], "ignore")
        draft.set_columns([line.number for line in totals if not line.is_row], "ignore")


def _ask_about_block(grid: Grid) -> None:
    """Many columns beside a series are one question, which takes the place of their own."""
    draft, lines = grid.draft, grid.rest(False)[0]
    block = [lines[n] for n in beside_a_series(list(map(grid.label, lines)))]
    block = [line for line in block if line.number not in draft.columns]
    if not block or not draft.is_sampled_whole(rows=False):
        return
    odds = {"ignore": 1.0, "edges": 1.2}
    finding = f"is the first of {len(block)} whose headings break the series of the others"
    draft.questions.append(question_about(draft, block, finding, odds, "edges"))
    for line in block:
        grid.findings.pop(line, None)


def _could_be_a_margin(grid: Grid, line: Line) -> bool:
    numbers = grid.profile(line).numbers.values()
    return bool(numbers) and (grid.is_out(line) or all(number % 1 == 0 for number in numbers))


def _link_margins(grid: Grid, asked: dict[Line, Question], above: list[Question]) -> None:
    """Take the last column and the last row of numbers out of these, and ask of them together."""
    numeric = [line for line in asked if _could_be_a_margin(grid, line)]
    rows, columns = (
        [line for line in numeric if line.is_row == is_row] for is_row in (True, False)
    )
    if columns and (rows or above):
        row = asked.pop(rows[-1]) if rows else above.pop()
        pair = [asked.pop(columns[-1]), row]
        in_order = pair[::-1] if row.option == "totals" else pair
        grid.draft.questions.append(linked(in_order, grid.has_weights))


def _ask_about_amounts_as_labels(grid: Grid) -> list[Question]:
    """Beside a margin of amounts, numbers in no order may be the other margin, and no labels."""
    draft, side = grid.draft, grid.draft.row_side
    margins = [line for line in grid.findings if line.is_row and _could_be_a_margin(grid, line)]
    has_margin = margins or any(map(field_of, draft.rows.values()))
    if not has_margin or len(grid.label_columns) != 1:
        return []
    line = Line(False, column := grid.label_columns[0])
    profile = grid.profile(line)
    numbers = list(profile.numbers.values())
    if column in draft.stated_columns or not profile.is_whole or numbers == sorted(numbers):
        return []
    odds = likely_roles(side, draft.table.title(column), profile)
    edges = dict.fromkeys((c for c in draft.table.columns if c not in draft.columns), "edges")
    if len(edges) < len(grid.columns) or any(not other.is_row for other in grid.findings):
        return []
    question = question_about(draft, [line], "has numbers in no order", odds | {side: 1.5}, side)
    alternatives = [replace(a, columns={**edges, **a.columns}) for a in question.alternatives]
    return [with_bulk(replace(question, alternatives=alternatives), grid.has_weights)]


def _with_its_like(grid: Grid, line: Line) -> list[Line]:
    """Titles of sections are one question, and so are a stacked table's rows with one label."""
    draft, found = grid.draft, []
    if line.is_row and len(draft.sample.get(line.number, ())) == 1:
        lone = [n for n, cells in draft.sample.items() if len(cells) == 1]
        found = [n for n in lone if Line(True, n) in grid.findings]
        if 1 < len(found) == len(lone):  # Then so are those beyond the sample.
            rows, counts = np.unique(draft.sheet.rows[draft.table.cells()], return_counts=True)
            found = [n for n in rows[counts == 1].tolist() if n not in draft.rows]
    for column in grid.label_columns[: line.is_row and draft.table.is_stacked and not found]:
        cells, _, which = draft.table.distinct(column)
        rows = draft.sheet.rows[cells]
        found = rows[np.isin(which, which[rows == line.number])].tolist()
    return [line, *(Line(True, row) for row in found if row != line.number)]


def _question(grid: Grid, lines: list[Line]) -> Question:
    line = lines[0]
    draft, findings, profile = grid.draft, grid.findings[line], grid.profile(line)
    side, label = draft.column_side if line.is_row else draft.row_side, grid.label(line)
    odds = likely_roles(side, label, profile)
    partners = len(grid.rest(line.is_row)[0])
    is_bulk = grid.has_weights and max(profile.numbers.values(), default=0) > partners
    if TOTALS in findings:
        halved = {role: value / 2 for role, value in odds.items()}
        return with_bulk(totals_question(draft, lines, halved), is_bulk)
    if NO_LABEL not in findings and NO_HEADING not in findings:
        has_support = partners >= _MANY or _is_beside_a_bound(grid, line)
        is_odd = has_support and any(BREAKS_SERIES in finding for finding in findings)
        odds["edges"] = 0.3 if grid.is_out(line) or is_odd else 1.2
    if line == Line(True, grid.rows[0]) and draft.options.header_row != 0:
        odds["heading"] = 2.0 if profile.words else 0.4
    if not profile.values or _counts_the_marks(grid, line, profile):
        odds["ignore"] *= 4
    option, values = None, {}
    if findings[0] in (AMONG_MARKS, NO_LABEL, NO_HEADING):
        option = "ignore_rows" if line.is_row else "ignore_columns"
        values["ignore"] = (
            ",".join(str(one.number + 1) for one in lines)
            if line.is_row
            else column_letters(line.number)
        )
    finding, assumed = (
        ", and ".join(dict.fromkeys(findings)),
        None if grid.is_out(line) else "edges",
    )
    question = question_about(draft, lines, finding, odds, assumed, option, values)
    alternatives = [*question.alternatives, *_as_labels(grid, line)]
    return with_bulk(replace(question, alternatives=alternatives), is_bulk)


def _is_beside_a_bound(grid: Grid, line: Line) -> bool:
    roles = grid.draft.rows if line.is_row else grid.draft.columns
    beside = (Line(line.is_row, line.number + step) for step in (-1, 1))
    return any(
        field_of(roles.get(other.number, "")) or (other in grid.findings and grid.is_out(other))
        for other in beside
    )


def _as_labels(grid: Grid, line: Line) -> list[Alternative]:
    """A first column of distinct whole numbers may be ids, above all after a bare index."""
    draft, column = grid.draft, line.number
    if line != Line(False, grid.columns[0]) or not draft.profile(column).is_whole:
        return []
    are_named = any(c in draft.table.headings or draft.profile(c).words for c in grid.label_columns)
    roles = dict.fromkeys(grid.label_columns, "ignore") | {column: draft.row_side}
    ids = Alternative(f"{line.name(draft)} holds the labels", 0.1 if are_named else 3.0, roles)
    return [ids] if draft.tells_apart(column) else []


def _counts_the_marks(grid: Grid, line: Line, profile: Profile) -> bool:
    across, cells = grid.rest(not line.is_row)
    counts = cells.count(YES_MARK, WORD) + (cells.numbers == 1).sum(axis=1)
    return np.array_equal([profile.numbers.get(one.number, 0) for one in across], counts)
