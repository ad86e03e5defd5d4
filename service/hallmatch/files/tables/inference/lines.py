"""What one row or column seems to hold, and the question about one that is unlike the rest."""

import datetime
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from hallmatch.files.sheet import text_of
from hallmatch.files.tables import vocabulary as usual
from hallmatch.files.tables.inference.draft import NO_MARK, NUMBER, YES_MARK, Draft, Profile
from hallmatch.files.tables.questions import Alternative, Question
from hallmatch.files.tables.roles import ABOUT_A_VERTEX, SIDES
from hallmatch.files.tables.vocabulary import HINTS, words_in

_CLOCK = re.compile(r"(?:\d{4}-\d\d-\d\d[ T])?\d\d?:\d\d(?::\d\d)?")
_ADDRESS_OR_STAMP = re.compile(r"\S@\S+\.\w|\d[ t]\d\d?:\d\d:\d\d")
_MEANINGS = {
    "ignore": "is left out",
    "heading": "holds headings",
    "weight": "holds the weights",
    "choice": "holds choices",
    "left": "is part of the left labels",
    "right": "is part of the right labels",
}
_LARGEST_BOUND = 2**40
_HINTED = 8
"""How much likelier a usual word in its heading makes a role."""


class Line(NamedTuple):
    is_row: bool
    number: int
    head: int | None = None
    """The cell that names it, if that is not its first."""

    def name(self, draft: Draft) -> str:
        return (draft.table.row_name if self.is_row else draft.table.column_name)(self.number)

    def cell(self, draft: Draft) -> int:
        """The cell that heads it."""
        if self.head is not None:
            return self.head
        return (draft.sheet.start_of if self.is_row else draft.table.top_cell)(self.number)

    def shown(self, draft: Draft) -> str:
        return f"The {'row' if self.is_row else 'column'} of {draft.table.shown(self.cell(draft))}"


def hinted_kind(heading: str) -> str | None:
    """The kind of role that a heading's words suggest. "Max Weber" is a person."""
    words = words_in(heading.casefold())
    if re.fullmatch(r"M(?:ax|in)(?: [A-Z][a-z]*\.?)?", heading) and len(words - _UNITS) > 1:
        return None
    return next((kind for kind, hints in HINTS.items() if words & hints), None)


_UNITS = frozenset(["shifts", "hours", "load", "size", "capacity", "students", "staff", "people"])


def likely_roles(side: str, heading: str, profile: Profile) -> dict[str, float]:
    """The roles that a line about the vertices of one side could have, with their odds."""
    odds = {"ignore": 1.0}
    numbers, filled = list(profile.numbers.values()), len(profile.kinds)
    if numbers and len(numbers) == filled:
        if any(numbers) and all(0 <= number <= _LARGEST_BOUND for number in numbers):
            is_whole = all(number % 1 == 0 for number in numbers)
            most, least = (2.0, 0.6) if side == "left" else (1.4, 1.6)
            scale = 1 if is_whole else 0.01
            odds |= {"max": most * scale, "min": least * scale, "sizes": 0.2}
            odds |= {"shares": 0.02, "history": 0.02}
        if any(numbers) and set(numbers) <= {0, 1}:
            odds["members"] = 0.3
    elif filled and profile.count(YES_MARK, NO_MARK) == filled:
        odds |= {"members": 1.1 if profile.count(YES_MARK) else 0.7, "optional": 0.05}
    elif holds_times(profile):
        odds |= {"start": 0.9, "end": 0.8}
    elif len(set(profile.words.values())) < filled - profile.count(NUMBER):
        odds["groups"] = 0.25
    if (kind := hinted_kind(heading)) in odds:
        odds[kind] *= _HINTED * (3 if kind == "sizes" else 1)
    return {kind if kind == "ignore" else f"{side}_{kind}": value for kind, value in odds.items()}


def holds_times(profile: Profile) -> bool:
    return bool(profile.kinds) and all(
        isinstance(value, datetime.time) or _CLOCK.fullmatch(text_of(value))
        for value in profile.values.values()
    )


def meaning_of(draft: Draft, lines: Sequence[Line], role: str) -> str:
    name = lines[0].name(draft)
    if len(lines) > 1 and lines[0].is_row and _are_scattered(draft, lines):
        name += " and each like it"
    elif len(lines) > 1:
        name = (
            f"each {'row' if lines[0].is_row else 'column'} from {name} to {lines[-1].name(draft)}"
        )
    side, _, kind = role.partition("_")
    if kind:
        return f"{name} gives, for each {side} vertex, {ABOUT_A_VERTEX[kind]}"
    return f"{name} {_MEANINGS.get(role, 'is a vertex like the others')}"


def _are_scattered(draft: Draft, rows: Sequence[Line]) -> bool:
    numbers = {line.number for line in rows}
    first, last = min(numbers), max(numbers)
    return any(first < row < last for row in draft.sample.keys() - numbers)


def alternative(
    draft: Draft, lines: Sequence[Line], role: str, odds: float, **more: Any
) -> Alternative:
    roles = {line.number: role for line in lines}
    if role in SIDES:  # To name some of a side's labels is to name them all.
        roles = dict.fromkeys(draft.columns_of(role), role) | roles
    if role.endswith("_members") and not lines[0].is_row:  # A group needs terms to have any effect.
        group = {draft.table.title(lines[0].number): {"min_each": 1}}
        more["options"] = {role.replace("_members", "_groups"): group}
    rows, columns = (roles, {}) if lines[0].is_row else ({}, roles)
    meaning = meaning_of(draft, lines, role) + ", of whom one is always needed" * (
        "options" in more and role.endswith("_members")
    )
    return Alternative(meaning, odds, columns, rows, **more)


def question_about(
    draft: Draft,
    lines: Sequence[Line],
    finding: str,
    odds: Mapping[str, float],
    assumed: str | None = None,
    option: str | None = None,
    values: Mapping[str, str] = {},
) -> Question:
    """`finding` continues a sentence about the first line. `values` has `option`'s, by role."""
    return Question(
        draft.sheet.place(lines[0].cell(draft)),
        f"{lines[0].shown(draft)} {finding}.",
        [
            alternative(draft, lines, role, value, value=values.get(role, ""))
            for role, value in odds.items()
        ],
        assumed and meaning_of(draft, lines, assumed),
        option,
    )


def set_aside(draft: Draft, column: int, side: str, finding: str, **more: float) -> None:
    """Leave a column out, and say so. `more` has the odds of further roles."""
    title, profile = draft.table.title(column), draft.profile(column)
    odds = likely_roles(side, title, profile) | more
    if len(profile.numbers) > 2 and holds_ids(draft, column):
        odds["ignore"] *= 4
    if len(odds) == 1:
        odds[side] = 0.1
    draft.questions.append(question_about(draft, [Line(False, column)], finding, odds, "ignore"))
    draft.set_columns([column], "ignore")


def holds_ids(draft: Draft, column: int) -> bool:
    profile = draft.profile(column)
    return profile.is_whole and min(profile.numbers.values()) > 99 and draft.tells_apart(column)


def is_address_or_stamp(profile: Profile) -> bool:
    """Whether a column holds what forms add: e-mail addresses, or times to the second."""
    found = sum(bool(_ADDRESS_OR_STAMP.search(word[:200])) for word in profile.words.values())
    return 2 * found > len(profile.values)


def names_a_thing(draft: Draft, column: int) -> bool:
    words = words_in(draft.table.key(column))
    return bool(words) and words <= usual.THINGS | usual.PEOPLE


def names_a_weight(draft: Draft, column: int) -> bool:
    return not usual.WEIGHTS.isdisjoint(words_in(draft.table.key(column)))


def is_aside(draft: Draft, column: int) -> bool:
    is_named = usual.ASIDE.fullmatch(draft.table.key(column))
    return bool(is_named) or is_address_or_stamp(draft.profile(column))
