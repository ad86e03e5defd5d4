"""The questions about rows and columns, each with every role that its cells allow."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from hallmatch.core.read_as import Candidate, Doubt
from hallmatch.files.errors import DoubtError, Question
from hallmatch.files.sheet import key_of
from hallmatch.files.tables.cells import number_in
from hallmatch.files.tables.lines import Line, Viewer
from hallmatch.files.tables.roles import FACTS, SIDES, Purpose, fact_of, other_side
from hallmatch.files.tables.stated import keys_of
from hallmatch.files.tables.table import Axis, Table, line_name
from hallmatch.files.tables.vocabulary import NO, YES


class Oddity(NamedTuple):
    """A line that needs a question."""

    line: Line
    reason: str
    """What follows "It", as in "holds numbers, where the others hold marks"."""
    roles: list[str]
    """Likeliest first."""


def fact_roles(line: Line, side: str) -> list[str]:
    """The roles about a side's vertices that most of a line's cells fit."""
    holds = set()
    if line.kind == "number" or "unlimited" in line.distinct:
        holds |= {"number", "maximum"}
    if line.kind == "mark" or (line.keys and len(line.distinct) <= 2 and line.kind == "text"):
        holds.add("flag")
    if line.kind == "number" and set(line.numbers) <= {0, 1}:
        holds.add("flag")
    if line.holds_times or line.kind == "number":
        holds.add("span")
    if line.kind == "text" or line.holds_integers:
        holds.add("names")
    usual = ["max", "min"] if line.axis == "column" else ["min", "max"]
    names = dict.fromkeys([*usual, "members", *FACTS])
    return [f"{side}_{name}" for name in names if FACTS[name].holds in holds]


def likeliest_first(line: Line, roles: Sequence[str]) -> list[str]:
    """The roles, led by those that the line's label suggests."""
    return sorted(roles, key=lambda role: role.rpartition("_")[2] != line.hint)


def settle(viewer: Viewer, oddities: list[Oddity], purpose: Purpose) -> None:
    """Ask about the odd lines, and about whatever stands above the headings."""
    table = viewer.table
    top = table.heading_rows[0] if table.heading_rows else 0
    for row in [row for row in table.rows if row < top and row not in table.row_roles]:
        line = viewer.row(row, table.columns[1:], table.columns[:1])
        facts = fact_roles(line, other_side(table.row_side)) if table.layout == "wide" else []
        roles = [*facts, "heading", "ignore"] if line.numbers else ["ignore", "heading", *facts]
        oddities.append(Oddity(line, "stands above the headings", likeliest_first(line, roles)))
    if oddities:
        questions = [_question(table, run, purpose) for run in _runs(table, oddities)]
        raise DoubtError.asking(_with_second_table(table, questions, purpose))
    table.is_settled = True


def _runs(table: Table, oddities: Sequence[Oddity]) -> list[list[Oddity]]:
    """Like neighbors share a question, and so do rows that have one label in several blocks."""
    order = {line: position for position, line in enumerate(table.columns)}
    runs: list[list[Oddity]] = []
    by_label: dict[tuple[str, str], list[Oddity]] = {}
    for oddity in sorted(oddities, key=lambda oddity: (oddity.line.axis, oddity.line.index)):
        line, last = oddity.line, runs[-1][-1] if runs else None
        same_label = by_label.get((line.key, oddity.reason)) if line.axis == "row" else None
        if same_label and line.key:
            same_label.append(oddity)
        elif last and _are_alike(last, oddity) and _is_next(last.line, line, order):
            runs[-1].append(oddity)
        else:
            runs.append([oddity])
            if line.axis == "row":
                by_label[line.key, oddity.reason] = runs[-1]
    parts: list[list[Oddity]] = []
    for run in runs:
        is_one_label = run[0].line.axis == "row" and len({odd.line.key for odd in run}) == 1
        is_a_run = len(run) >= (3 if run[0].roles[0] in ("ignore", "heading") else 5)
        parts += [run] if is_one_label or is_a_run else [[odd] for odd in run]
    return parts


def _are_alike(one: Oddity, other: Oddity) -> bool:
    def traits(oddity: Oddity) -> tuple[object, ...]:
        line = oddity.line
        is_sparse = line.kind == "number" and (not line.is_full or 0 in line.numbers)
        return line.axis, oddity.reason, oddity.roles[0], line.kind, is_sparse

    return traits(one) == traits(other)


def _is_next(one: Line, other: Line, column_order: dict[int, int]) -> bool:
    if one.axis == "row":
        return other.index - one.index <= 2
    return column_order[other.index] - column_order[one.index] == 1


def _question(table: Table, run: list[Oddity], purpose: Purpose) -> Question:
    first, reason, roles = run[0]
    axis, lines = first.axis, [oddity.line.index for oddity in run]
    roles = [role for role in dict.fromkeys(roles) if purpose.takes(role)]
    if axis == "column":
        roles = [role for role in roles if _may_repeat(role) or not table.columns_of(role)]
    name = table.name(axis, first.index)
    if len(run) == 1 or (axis == "row" and first.key and first.key == run[-1].line.key):
        shared, single = roles, []
        question = f"What does {name} hold?"
        if len(run) > 1:
            question = f"What do {name} and the other rows with that label hold?"
    else:
        shared = [role for role in roles if _may_repeat(role)]
        single = roles
        question = f"What do {name} to {table.name(axis, lines[-1])} hold?"
    candidates = [
        Candidate(_meaning(table, axis, role), roles_option(table, axis, lines, role))
        for role in shared
    ]
    for role in single:  # If they differ, each is asked about in turn.
        meaning = f"They differ, and {axis} {line_name(axis, lines[0])} holds this"
        options = roles_option(table, axis, lines[:1], role)
        candidates.append(Candidate(f"{meaning}: {_meaning(table, axis, role)}", options))
    names = [line_name(axis, line) for line in lines]
    subject = "It" if len(run) == 1 else "Each"
    asked = Doubt(f"{axis}_roles", question, candidates, names, f"{subject} {reason}.")
    return Question(table.sheet.place(*table.first_cell(axis, first.index)), asked)


def _may_repeat(role: str) -> bool:
    """Whether several lines of one block can have a role."""
    fact = fact_of(role)
    return fact.suffix == "groups" or fact.holds in ("span", "list") if fact else role != "weight"


def roles_option(table: Table, axis: Axis, lines: list[int], role: str) -> dict[str, Any]:
    """The option that gives some lines a role, with what the caller had set in it."""
    option = f"{axis}_roles"
    stated = dict.fromkeys(keys_of(table, axis, lines), role)
    return {option: {**table.options.given.get(option, {}), **stated}}


def _meaning(table: Table, axis: Axis, role: str) -> str:
    noun = table.options.noun
    side, fact = role.partition("_")[0], fact_of(role)
    if role.endswith("_members"):
        return f"Whether each {noun(side)} is in this group"
    if role.endswith("_groups"):
        return f"The groups of each {noun(side)}: no {noun(other_side(side))} gets two of a group"
    if role.endswith("_optional"):
        return f"Whether each {noun(side)} is optional"
    if fact:
        return f"{fact.noun.capitalize()} of each {noun(side)}"
    if role == "edges" and table.sheet.part == "graph" and table.layout == "long":
        return "A pair, like the others"
    if role == "edges":
        side = table.row_side if axis == "row" else other_side(table.row_side)
        return f"One more {noun(side)}, like the others"
    meanings = {
        "left": f"The name of each {noun('left')}, or part of it",
        "right": f"The name of each {noun('right')}, or part of it",
        "heading": "Headings, for the rows below",
        "weight": "What each pair weighs, or whether it is possible",
        "choice": f"What each {noun(table.row_side)} chooses",
        "ignore": "Nothing that is needed",
    }
    return meanings[role]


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


def _with_second_table(table: Table, questions: list[Question], purpose: Purpose) -> list[Question]:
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
            whole = _second_table(table, axis, second, asked[line_name(axis, start)], purpose)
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


def _second_table(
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
