"""The question about a row or a column, with every role that its cells allow."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from hallmatch.core.read_as import Candidate, Doubt
from hallmatch.files.errors import Question
from hallmatch.files.tables.lines import Line
from hallmatch.files.tables.roles import FACTS, Purpose, fact_of, other_side
from hallmatch.files.tables.stated import keys_of
from hallmatch.files.tables.table import Axis, Table, line_name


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
    """The roles without repeats, led by those that the line's label suggests."""
    return sorted(dict.fromkeys(roles), key=lambda role: role.rpartition("_")[2] != line.hint)


def questions_about(table: Table, oddities: Sequence[Oddity], purpose: Purpose) -> list[Question]:
    return [_question(table, run, purpose) for run in _runs(table, oddities)]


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
    roles = [role for role in roles if purpose.takes(role) and _is_free(table, axis, role)]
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


def _is_free(table: Table, axis: Axis, role: str) -> bool:
    return axis == "row" or _may_repeat(role) or role not in table.column_roles.values()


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
