"""From what tables say of vertices to the fields of a request, with the questions that remain."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.graph import Label
from hallmatch.core.read_as import Candidate, Doubt
from hallmatch.core.request import Caution
from hallmatch.files.errors import DoubtError, Question, ask
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.facts import Detail, Facts, Said
from hallmatch.files.tables.labels import Labels
from hallmatch.files.tables.roles import DESCRIBING, FIELD_FACTS, SIDES, other_side
from hallmatch.files.tables.vocabulary import LATITUDES, MISSING, NO, YES, hint_in

Fields = dict[str, Any]

_NUMBER_IN_BRACKETS = re.compile(r"[(\[][^\d()\[\]]*(\d{1,6})[^\d()\[\]]*[)\]]")


def add_facts(
    fields: Fields, facts: Facts, labels: Mapping[str, list[Label]], options: TableOptions
) -> list[Caution]:
    """Put what the tables say of vertices into `fields`, under what that has already."""
    cautions, questions = [], []
    for name, said in facts.fields.items():
        side, _, suffix = name.partition("_")
        values = {label: own.value for label, own in said.items() if own.value is not None}
        if suffix == "times":
            values = {label: [shift.start, shift.end] for label, shift in values.items()}
        given, blanks = fields.get(name), [label for label in labels[side] if label not in values]
        if FIELD_FACTS[suffix].holds == "flag" and isinstance(given, list | None):
            fields[name] = list(dict.fromkeys([*filter(values.get, values), *(given or ())]))
        elif isinstance(given, Mapping | None):
            blanks = [label for label in blanks if label not in (given or {})]
            if name in options.blanks:
                values |= dict.fromkeys(blanks, options.blanks[name])
            elif blanks and suffix != "min":
                questions.append(about_blank(name, blanks[0], said, options))
            fields[name] = values | dict(given or {})
        elif type(given) in (int, float, str) and blanks:
            fields[name] = values | dict.fromkeys(blanks, given)
        else:
            detail = (
                f"The option {name} takes the place of all that the table gives. "
                "To change only some, give an object by label."
            )
            cautions.append(Caution("bounds_replaced", detail))
    for side in SIDES:
        questions += _add_groups(fields, side, facts, options)
        questions += _about_maximum(fields, side, facts, options)
    questions += _about_pair_max(fields, facts, labels, options)
    if questions:
        raise DoubtError.asking(questions)
    return cautions


def _question(
    said: Said, question: str, option: str, answers: Mapping[str, Any], reason: str | None = None
) -> Question:
    """`answers` has the option's value for each meaning."""
    candidates = [Candidate(meaning, {option: value}) for meaning, value in answers.items()]
    return Question(said.place, Doubt(option, question, candidates, [], reason, said.sheet.part))


def about_blank(
    name: str, label: Label, said: dict[Label, Said], options: TableOptions
) -> Question:
    fact = FIELD_FACTS[name.partition("_")[2]]
    numbers = sorted({own.value for own in said.values() if isinstance(own.value, int | float)})
    meanings: dict[str, Any] = {"No limit": "unlimited"} if fact.holds == "maximum" else {}
    meanings |= {"None": 0} | {str(n): n for n in [1, *numbers[:6], *numbers[-1:]] if n}
    if fact.holds == "span":
        meanings = {"It has no time, and clashes with nothing": None}
    answers = {meaning: {**options.blanks, name: value} for meaning, value in meanings.items()}
    question = f"What is {'the time' if fact.holds == 'span' else fact.noun} of {quote(label)}?"
    reason = "The table leaves it blank. The answer holds for all such blanks."
    return _question(
        said.get(label) or next(iter(said.values())), question, "blanks", answers, reason
    )


def _about_maximum(
    fields: Fields, side: str, facts: Facts, options: TableOptions
) -> Iterator[Question]:
    """An optional vertex has no default maximum."""
    name, least = f"{side}_max", fields.get(f"{side}_min")
    for line in facts.of(f"{side}_optional")[:1]:
        if fields[line.role] and fields.get(name) is None and least is not None:
            answers = {"No more than it needs": least, "No limit": "unlimited"}
            question = f"What is the most for each {options.noun(side)}?"
            yield _question(next(iter(line.said.values())), question, name, answers)


def _about_pair_max(
    fields: Fields, facts: Facts, labels: Mapping[str, list[Label]], options: TableOptions
) -> Iterator[Question]:
    """Bounds on both sides that exceed the number of partners may be supplies and demands."""
    if fields.get("pair_max") is not None or any(fields.get(f"{s}_sizes") for s in SIDES):
        return
    for side in reversed(SIDES):
        lines, partners = facts.of(f"{side}_min", f"{side}_max"), len(labels[other_side(side)])
        bounds = [said for line in lines for said in line.said.values()]
        large = [b for b in bounds if isinstance(b.value, int | float) and b.value > partners]
        if not large:
            return
    left, right = options.nouns
    answers = {"Any amount, as of goods": "unlimited", "One at most": 1}
    reason = "The numbers are too large to count partners, so they may be supplies and demands."
    question = f"How much can one {left} give to one {right}?"
    yield _question(large[0], question, "pair_max", answers, reason)


def _spelled(detail: Detail, name: str, spellings: dict[str, str]) -> str:
    """Names that differ only in case are one, as first spelled, unless labels is exact."""
    is_exact = detail.table.options.labels == "exact"
    return name if is_exact else spellings.setdefault(key_of(name), name)


def _add_groups(
    fields: Fields, side: str, facts: Facts, options: TableOptions
) -> Iterator[Question]:
    """Tables give the members, and the request the terms. A group that cells name has a default."""
    name, partner = f"{side}_groups", options.noun(other_side(side))
    lines, given = facts.of(name, f"{side}_members"), fields.get(name) or {}
    if not lines or not isinstance(given, Mapping):
        return
    members: dict[str, dict[Label, None]] = {}
    firsts: dict[str, tuple[Detail, Said]] = {}
    spellings: dict[str, str] = {}
    for line in lines:
        for label, said in line.said.items():
            titles = (said.value or "").split(",") if line.role == name else [line.title]
            for text in filter(None, map(text_of, titles)):
                title = _spelled(line, text, spellings)
                firsts.setdefault(title, (line, said))
                members.setdefault(title, {}).update({label: None} if said.value else {})

    stem = f"even-{other_side(side)}:"
    goals = map(str, fields["goals"]) if isinstance(fields.get("goals"), list) else ()
    evened: dict[str, Any] = {
        goal.removeprefix(stem): {} for goal in goals if goal.startswith(stem)
    }
    terms_of = evened | dict(given)  # An even goal is rule enough.
    keys = {key_of(key): key for key in terms_of if key not in members}
    fields[name] = dict(given)
    for title, (line, said) in firsts.items():
        key = keys.get(key_of(title), title)
        # Beside an even goal, the other names may be mere kinds, such as days beside nights.
        terms = terms_of.get(key, {"max_each": 1} if line.role == name and not evened else None)
        if isinstance(terms, Mapping):
            fields[name][key] = {"members": list(members[title]), **terms}
        elif terms is None:
            rules: dict[str, Any] = {"None": {"max_each": "unlimited"}} if evened else {}
            rules[f"Each {partner} gets at least one of them"] = {"min_each": 1}
            rules[f"No {partner} gets two of them"] = {"max_each": 1}
            rules["They all stay together"] = {"together": True}
            answers = {meaning: {**given, key: rule} for meaning, rule in rules.items()}
            yield _question(
                said, f"Which rule holds for those marked {quote(title)}?", name, answers
            )


def add_descriptions(fields: Fields, facts: Facts) -> None:
    """Put needs, offers and points into `fields`, each as an object by label."""
    spellings: dict[str, str] = {}
    axes: list[str] = []
    for role in sorted({line.role for line in facts.details} & DESCRIBING):
        side, lines = role.partition("_")[0], facts.of(role)
        if fields.get(role) is not None:
            raise InvalidRequestError.at(pointer(role), f"The table {side} gives {role} too.")
        fields[side] = list(lines[0].said)
        if role.endswith("_points"):
            lines = _in_order(lines, axes, fields)
            axes = [key_of(line.title) for line in lines]
            fields[role] = {v: [line.said[v].value for line in lines] for v in fields[side]}
        else:
            names = [_names(line, spellings) for line in lines]
            fields[role] = {v: [name for own in names for name in own[v]] for v in fields[side]}


def _in_order(lines: list[Detail], axes: list[str], fields: Fields) -> list[Detail]:
    """As the other table's `axes` if the headings are the same, and else with a latitude first."""
    keys = {key_of(line.title) for line in lines}
    if keys & LATITUDES and fields.get("metric") is None:
        detail = "The table has latitudes. Send metric: haversine for kilometers, or another."
        raise InvalidRequestError.at("/metric", detail)
    if keys == set(axes):
        return sorted(lines, key=lambda line: axes.index(key_of(line.title)))
    return sorted(lines, key=lambda line: key_of(line.title) not in LATITUDES)


def _names(line: Detail, spellings: dict[str, str]) -> dict[Label, list[str]]:
    """The needs or offers in each vertex's cell. Yes stands for the line's title."""
    texts = {label: said.value or "" for label, said in line.said.items()}
    is_marked = set(map(key_of, texts.values())) <= {*YES, *NO, "0", "1"}
    if is_marked and key_of(line.title) not in (line.role, line.role.partition("_")[2]):
        texts = {v: line.title if key_of(text) in (*YES, "1") else "" for v, text in texts.items()}
    names = {}
    for label, text in texts.items():
        listed = map(text_of, re.split(r"[,;\n]", text))
        names[label] = [_spelled(line, n, spellings) for n in listed if key_of(n) not in MISSING]
    return names


def check_bounds_in_labels(fields: Fields, side: str, named: Labels) -> None:
    """Ask about labels that state a bound, as "Mon (2 needed)" does, if nothing else gives it."""
    brackets = {label: _NUMBER_IN_BRACKETS.search(str(label)) for label in named.labels}
    hints = {label: hint_in(key_of(found[0])) for label, found in brackets.items() if found}
    for suffix, usual in ("min", 0), ("max", 1):
        name = f"{side}_{suffix}"
        numbers = {v: int(f[1]) for v, f in brackets.items() if f and hints[v] == suffix}
        if numbers and fields.get(name) is None:
            mention = named.firsts[next(iter(numbers))]
            candidates = [
                Candidate("Yes, and so do the others like it", {name: numbers}),
                Candidate("No, it is only a name", {name: usual}),
            ]
            question = f"Does {named.shown(mention)} give {FIELD_FACTS[suffix].noun}?"
            raise ask(named.place(mention), question, name, candidates)
