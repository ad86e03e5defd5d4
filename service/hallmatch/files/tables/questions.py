"""The one way in which a reading that is not sure reaches the caller.

Inference leaves a `Question` about each such line. `ask` drops the answers that the problem
cannot use, and gathers the questions into at most two doubts, so that two answers settle all.
"""

import json
import math
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, Literal, NamedTuple

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.read_as import Candidate, Doubt
from hallmatch.core.request import Caution
from hallmatch.files.errors import DoubtError, doubt
from hallmatch.files.options import TableOptions
from hallmatch.files.tables.roles import SIDES, Roles, field_of, may_repeat
from hallmatch.files.tables.stated import column_keys, row_keys
from hallmatch.files.tables.table import Table

_FIRST_FEW = 6
"""The candidates that a person can be expected to look at."""
_MOST_CANDIDATES, _MOST_COMBINED, _MOST_TOLD = 24, 60, 6
ROUTE_FIELDS = "pair_max", "left_groups", "right_groups"
"""The fields of a route that an answer may set."""

Condition = Literal["weighted", "unweighted", "minimizing"]


@dataclass(frozen=True, slots=True)
class Alternative:
    """A possible answer: the roles and other options that it sets."""

    meaning: str
    odds: float = 1.0
    columns: Mapping[int, str] = field(default_factory=dict)
    rows: Mapping[int, str] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    value: str = ""
    """What the question's own `option` can say of it."""

    @property
    def roles(self) -> list[str]:
        return [*self.columns.values(), *self.rows.values()]


@dataclass(frozen=True, slots=True)
class Question:
    place: str
    finding: str
    """What stands out, as a sentence."""
    alternatives: Sequence[Alternative]
    assumption: str | None = None
    """The reading that is taken meanwhile. Without one the question is open, and stops the work."""
    option: str | None = None
    """A shorter option than the roles, which can answer it too."""
    only_if: Condition | None = None
    shortcut: Alternative | None = None
    """The likeliest answer to this question and the next together, which is offered first."""


class Purpose(NamedTuple):
    """What the problem at hand can make of a table."""

    fields: Container[str]
    conditions: Container[str] = ()
    given: Mapping[str, Any] = {}
    """The fields that the caller has set."""


def combined(questions: Sequence[Question], agreement: float = 1.0) -> Question:
    """One question about several lines. `agreement` favors answers that treat them alike."""
    if len(questions) == 1:
        return questions[0]
    best = [Alternative("")]
    for question in questions:
        pairs = (pair for pair in product(best, question.alternatives) if _go_together(*pair))
        best = sorted((_both(*pair, agreement) for pair in pairs), key=lambda a: -a.odds)
        best = [a for n, a in enumerate(best) if n < _MOST_COMBINED or len(set(a.roles)) == 1]
    findings = list(dict.fromkeys(question.finding for question in questions))
    more = f" So do {len(findings) - _MOST_TOLD} more lines." * (len(findings) > _MOST_TOLD)
    assumptions = [question.assumption for question in questions if question.assumption]
    options = {question.option for question in questions}
    return Question(
        questions[0].place,
        " ".join(findings[:_MOST_TOLD]) + more,
        best,
        _listed(assumptions) if len(assumptions) == len(questions) else None,
        "totals" if options == {"totals"} else None,
    )


def _listed(clauses: list[str]) -> str:
    return "; ".join(clauses[:_MOST_TOLD]) + "; …" * (len(clauses) > _MOST_TOLD)


def _both(one: Alternative, other: Alternative, agreement: float) -> Alternative:
    kinds = {"field" if field_of(role) else role for role in (*one.roles, *other.roles)}
    options = dict(one.options)
    for name, value in other.options.items():
        options[name] = {**options.get(name, {}), **value} if isinstance(value, dict) else value
    meaning = "; ".join(filter(None, [one.meaning, other.meaning]))
    return Alternative(
        meaning if len(meaning) < 500 else one.meaning.removesuffix("; …") + "; …",
        one.odds * other.odds * (agreement if one.roles and len(kinds) == 1 else 1),
        {**one.columns, **other.columns},
        {**one.rows, **other.rows},
        options,
        other.value if one.value == other.value or not one.roles else "",
    )


def _go_together(one: Alternative, other: Alternative) -> bool:
    return all(may_repeat(role) and role != "weight" for role in {*one.roles} & {*other.roles})


def check_roles(table: Table, roles: Roles, reserved: list[int], purpose: Purpose) -> None:
    """Refuse a role whose field the problem lacks. `reserved` has cells such as "min"."""
    unusable = {field_of(role) for role in {*roles.columns.values(), *roles.rows.values()}}
    if not (unusable := {name for name in unusable if name and name not in purpose.fields}):
        return
    sheet = table.sheet
    why = "which only an allocation takes: here each vertex is matched at most once"
    if sheet.part != "graph":
        detail = (
            f"The table {sheet.part} gives bounds, {why}. "
            "To use just its labels, set the option bounds to ignore."
        )
        raise InvalidRequestError.at(f"/{sheet.part}", detail)
    if not reserved:
        raise InvalidRequestError.at("/graph", f"The table's roles give {min(unusable)}, {why}.")
    detail = (
        f"{table.shown(max(reserved))} gives bounds, {why}. Set the option bounds to ignore, or to "
        "labels if this is a vertex."
    )
    readings = {"ignore": "Such rows and columns are left out", "labels": "They are vertices"}
    raise doubt(sheet.place(max(reserved)), detail, "bounds", readings)


def ask(table: Table, questions: Sequence[Question], purpose: Purpose) -> list[Caution]:
    """Raise the first doubt that is open, or else give a warning for each assumed one."""
    relevant = filter(None, (usable(question, purpose) for question in questions))
    cautions = []
    for question in _gathered(list(relevant), table.options):
        found = _doubt(table, question, purpose)
        likeliest = _in_order(question)[:2]
        choices = "; or ".join(_advice(table, question, one) for one in likeliest)
        assumption = f" It was assumed that {question.assumption}." * bool(question.assumption)
        within = f"In {table.sheet.part}_options, set" if table.sheet.part in SIDES else "Set"
        detail = f"{question.finding}{assumption} {within} {choices}."
        if not question.assumption or table.options.strict:
            raise DoubtError.about(question.place, detail, found)
        cautions.append(Caution("assumed_reading", detail, found))
    return cautions


def likeliest_answer(
    table: Table, questions: Sequence[Question], purpose: Purpose
) -> Candidate | None:
    """One answer to all the questions about roles, unless another is just as likely."""
    relevant = filter(None, (usable(question, purpose) for question in questions))
    lines = [question for question in relevant if all(a.roles for a in question.alternatives)]
    if not lines:
        return None
    question = combined(lines)
    odds = [alternative.odds for alternative in question.alternatives]
    is_tied = len(odds) > 1 and math.isclose(*odds[:2])
    return None if is_tied else _doubt(table, question, purpose).candidates[0]


def assumed_values(questions: Sequence[Question], purpose: Purpose) -> dict[str, Any]:
    """What cells were assumed to mean, as the option `values` would say it."""
    return {
        word: meaning
        for question in questions
        for alternative in question.alternatives
        if alternative.meaning == question.assumption and usable(question, purpose)
        for word, meaning in alternative.options.get("values", {}).items()
    }


def usable(question: Question, purpose: Purpose) -> Question | None:
    """The question without answers that the problem cannot take. None if nothing is left to ask."""
    if question.only_if and question.only_if not in purpose.conditions:
        return None
    markers = purpose.given.get("no_edge")
    is_about_zeros = question.option == "no_edge" and question.alternatives[0].value == "0"
    if is_about_zeros and isinstance(markers, list) and 0 in markers:
        return None
    kept = [
        replace(alternative, options=_usable_options(alternative.options, purpose))
        for alternative in question.alternatives
        if all(name in purpose.fields for name in filter(None, map(field_of, alternative.roles)))
    ]
    if [set(alternative.roles) for alternative in kept] == [{"edges"}]:
        return None
    return replace(question, alternatives=sorted(kept, key=lambda a: -a.odds))


def _usable_options(options: Mapping[str, Any], purpose: Purpose) -> dict[str, Any]:
    kept = {n: v for n, v in options.items() if n not in ROUTE_FIELDS or n in purpose.fields}
    if purpose.given.get("pair_max", 1) != 1:
        kept.pop("pair_max", None)
    return kept


def _gathered(questions: list[Question], options: TableOptions) -> list[Question]:
    """Questions about roles become one, or two if one would have too many answers.

    Once the caller has set roles, one answer has been used, so the rest are not divided again.
    The same holds where the question about repeated labels joins them.
    """
    is_last = bool(options.column_roles or options.row_roles)
    questions.sort(key=lambda question: bool(question.assumption))
    lines, others = list[Question](), list[Question]()
    for question in questions:
        joins = question.option == "repeated_labels"
        is_last |= joins
        (lines if joins or all(a.roles for a in question.alternatives) else others).append(question)
    sizes = [math.log(len(question.alternatives)) for question in lines]
    half = len(lines)
    if sum(sizes) > math.log(_FIRST_FEW) and not is_last:
        half = min(range(1, half + 1), key=lambda n: abs(sum(sizes[:n]) - sum(sizes[n:])))
    bundles = [combined(part) for part in (lines[:half], lines[half:]) if part]
    odds = [alternative.odds for bundle in bundles[:1] for alternative in bundle.alternatives]
    if len(bundles) == 2 and 2 * max(odds) > sum(odds):  # Its sixth candidate will not be missed.
        both = combined(bundles)
        finding = bundles[0].finding if both.assumption else both.finding
        bundles[0] = replace(bundles[0], finding=finding, shortcut=_in_order(both)[0])
    return sorted([*others, *bundles], key=lambda question: bool(question.assumption))


def _doubt(table: Table, question: Question, purpose: Purpose) -> Doubt:
    listed = _in_order(question)
    option = question.option or ("column_roles" if listed[0].columns else "row_roles")
    leaving_out = next((a.value for a in listed if set(a.roles) == {"ignore"}), "")
    candidates: list[Candidate] = []
    for alternative in listed:
        options = _options(table, alternative, purpose)
        if all(options != other.options for other in candidates):
            value = alternative.value if question.option else as_text(options.get(option, ""))
            if not value and any(map(field_of, alternative.roles)):
                value = (
                    leaving_out  # All that a shorter option can do is to keep it from the edges.
                )
            meaning = alternative.meaning[:1].upper() + alternative.meaning[1:]
            if "pair_max" in options:
                meaning += ", and a pair may carry any amount"
            candidates.append(Candidate(value, meaning, options))
    return Doubt(option, candidates)


def _in_order(question: Question) -> list[Alternative]:
    """The likeliest first. To keep every line, and to leave all out, are among the first few."""
    start = [question.shortcut] if question.shortcut else []
    whole = [a for a in question.alternatives if _has_whole_times(a)]
    plain = [a for a in whole if set(a.roles) in ({"edges"}, {"ignore"})][:2]
    first = [a for a in whole if a not in plain][: _FIRST_FEW - len(plain) - len(start)] + plain
    rest = [a for a in whole if a not in first]
    return (start + [a for a in whole if a in first] + rest)[:_MOST_CANDIDATES]


def _has_whole_times(alternative: Alternative) -> bool:
    kinds = [role.partition("_")[2] for role in alternative.roles]
    return ("start" in kinds) == ("end" in kinds)


def _options(table: Table, alternative: Alternative, purpose: Purpose) -> dict[str, Any]:
    """Each takes the place of the caller's option, so an object keeps what the caller put in it."""
    added = {
        "column_roles": column_keys(table, alternative.columns),
        "row_roles": row_keys(alternative.rows),
        **alternative.options,
    }
    given = {**purpose.given, **table.options.given}
    return {
        name: {**value, **given[name]} if isinstance(given.get(name), Mapping) else value
        for name, value in added.items()
        if value != {}
    }


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def _advice(table: Table, question: Question, one: Alternative) -> str:
    """An answer as its shortest option, without what the caller has set already."""
    options = {
        "column_roles": column_keys(table, one.columns),
        "row_roles": row_keys(one.rows),
        **one.options,
    }
    if question.option and one.value:
        options = {question.option: one.value}
    said = (f"{name} to {as_text(value)[:300]}" for name, value in options.items() if value != {})
    return f"{' and '.join(said)} if {one.meaning}"
