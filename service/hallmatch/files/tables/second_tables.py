"""A second table on the graph's sheet, beyond an empty row or column."""

from itertools import pairwise

from hallmatch.core.read_as import Candidate, Doubt
from hallmatch.files.errors import Question
from hallmatch.files.sheet import key_of
from hallmatch.files.tables.cells import number_in
from hallmatch.files.tables.questions import roles_option
from hallmatch.files.tables.roles import SIDES, Purpose
from hallmatch.files.tables.table import Axis, Table, line_name
from hallmatch.files.tables.vocabulary import NO, YES

_MOST_COMPARED = 200


def check_one_grid(table: Table, grid: list[int]) -> None:
    """Refuse grids side by side that have the same rows and headings, under other names."""
    labels = table.columns_of(table.row_side)
    starts = [n for before, n in pairwise(table.columns) if n > before + 1]
    if not labels or not starts or not table.headings or starts[0] in table.column_roles:
        return
    label, start = labels[0], starts[0]
    first = [table.own_heading(column) for column in grid if column < start]
    second = [table.own_heading(column) for column in table.columns if column > start]
    rows = table.body[:_MOST_COMPARED]
    has_same_rows = all(table.cell(row, label) == table.cell(row, start) for row in rows)
    is_renamed = table.own_heading(start) != table.own_heading(label)
    if first and second[: len(first)] == first and has_same_rows and is_renamed:
        left, right = table.options.nouns
        raise table.refusal(
            f"There are several grids side by side: {table.name('column', start)} starts the "
            f"second. Make them one table, with a row for each {left} and a column for each "
            f"{right}, or with a row for each pair. Or delete all but one.",
            f'To read only the first, send column_roles={{"{line_name("column", start)}:": '
            '"ignore"}.',
        )


def with_second_table(table: Table, questions: list[Question], purpose: Purpose) -> list[Question]:
    """Where the odd lines beyond a gap repeat the first table's labels, they get one question."""
    if table.sheet.part != "graph":
        return questions
    axes: tuple[Axis, ...] = "column", "row"
    for axis in axes:
        lines = table.columns if axis == "column" else table.rows
        asked = {q.doubt.lines[0]: q for q in questions if q.doubt.option == f"{axis}_roles"}
        top = table.heading_rows[-1] if axis == "row" and table.heading_rows else -1
        starts = [n for before, n in pairwise(lines) if n > before + 1 and before > top]
        start = next((n for n in starts if line_name(axis, n) in asked), None)
        if start is None:
            continue
        first, second = [n for n in lines if top <= n < start], [n for n in lines if n >= start]
        if len(second) > 1 and len(_words(table, axis, first) & _words(table, axis, second)) > 1:
            whole = _question(table, axis, second, asked[line_name(axis, start)], purpose)
            inside = [asked.get(name) for name in whole.doubt.lines]
            return [whole, *(question for question in questions if question not in inside)]
    return questions


def _words(table: Table, axis: Axis, lines: list[int]) -> set[str]:
    across = (table.rows if axis == "column" else table.columns)[:_MOST_COMPARED]
    cells = {
        table.cell(other, line) if axis == "column" else table.cell(line, other)
        for line in lines[:_MOST_COMPARED]
        for other in across
    }
    return {key_of(cell) for cell in cells if number_in(cell) is None} - YES - NO


def _question(
    table: Table, axis: Axis, lines: list[int], first: Question, purpose: Purpose
) -> Question:
    """`first` is the question about the first line alone, whose answers stay on offer."""
    option, noun = f"{axis}_roles", table.options.noun
    rest = roles_option(table, axis, list(range(lines[0], lines[-1] + 1)), "ignore")
    own = {option: {f"{line_name(axis, 0)}:{line_name(axis, lines[0] - 1)}": "ignore"}}
    free = [side for side in reversed(SIDES) if table.options.of_side(side) is None]
    uses = [[side] for side in free] + ([free] if len(free) > 1 else [])
    tables = [
        Candidate(
            "A second table, about " + " and ".join(f"each {noun(side)}" for side in sides),
            rest | {f"{side}_options": own for side in sides},
        )
        for sides in (uses if purpose.takes("left_max") else [])
    ]
    tables.append(Candidate("Nothing that is needed", rest))
    alone = [
        Candidate(f"The first: {c.meaning[:1].lower()}{c.meaning[1:]}", c.options)
        for c in first.doubt.candidates
    ]
    may_continue = axis == "row" and _words(table, axis, lines[:1]).isdisjoint(
        map(table.own_heading, table.columns[1:])
    )
    question = f"What do {table.name(axis, lines[0])} and the {axis}s after it hold?"
    reason = f"They lie beyond an empty {axis}, and repeat labels of the table."
    candidates = alone + tables if may_continue else tables + alone
    names = [line_name(axis, line) for line in lines[:_MOST_COMPARED]]
    return Question(first.place, Doubt(option, question, candidates, names, reason))
