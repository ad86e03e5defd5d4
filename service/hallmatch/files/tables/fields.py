"""From what tables say of a graph and its vertices to the fields of a request."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.forms.entries import CellRules
from hallmatch.core.forms.labels import Column, read_labels
from hallmatch.core.graph import Label
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import Candidate, Doubt
from hallmatch.core.request import Caution
from hallmatch.core.sentences import LabelSuggester
from hallmatch.files.errors import DoubtError, Question, ask
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.edges import edges_of
from hallmatch.files.tables.facts import Facts, Group, Said
from hallmatch.files.tables.graph import TableGraph, in_rank_order
from hallmatch.files.tables.labels import Labels, folded, spelling_doubt
from hallmatch.files.tables.reading import SideTable
from hallmatch.files.tables.roles import FACTS, SIDES, Fact, other_side
from hallmatch.files.tables.vocabulary import hint_in
from hallmatch.files.times import Shift

_NUMBER_IN_BRACKETS = re.compile(r"[(\[][^\d()\[\]]*(\d{1,6})[^\d()\[\]]*[)\]]")
_ROWS_OF_PAIRS = "pinned", "previous", "forbidden", "explain"
_FACT_OF_SUFFIX = {fact.suffix: fact for fact in FACTS.values() if fact.suffix != "groups"}

Speller = Callable[[Any], Any]


def with_side(graph: TableGraph, side: str, own: Labels) -> tuple[TableGraph, dict[Label, Label]]:
    """The graph with the vertices that only a side's table has, and its name for each of those."""
    rule, labels = graph.table.options.labels, graph.labels[side]
    exact = {text_of(label): label for label in labels}
    loose = {} if rule == "exact" else {folded(text): label for text, label in exact.items()}
    lines, names = own.first_lines(), dict[Label, Label]()
    for label, line in lines.items():
        text = text_of(label)
        names[label] = exact.get(text, loose.get(folded(text), label))
        if text not in exact and names[label] != label and rule is None:
            raise spelling_doubt(quote(names[label]), own.shown(line), own.place(line))
    known, listed = set(labels), set(names.values())
    added = [label for label, name in names.items() if name not in known]
    absent = [label for label in labels if label not in listed]
    if added and absent and rule != "exact":
        line = lines[added[0]]
        question = f"Is {own.shown(line)} another than {quote(absent[0])}?"
        reason = "Each is in only one of the two tables. If they are one, spell them alike."
        candidates = [Candidate("Yes, they are different", {"labels": "exact"})]
        raise ask(own.place(line), question, "labels", candidates, reason)
    longer: dict[str, Any] = {side: Column([*labels, *added], getattr(graph, side).numbers)}
    return replace(graph, **longer), names


def graph_fields(graph: TableGraph, given: dict[str, Any], rules: CellRules) -> dict[str, Any]:
    """`given`, respelled, with the graph."""
    table, fields = graph.table, respelled(graph, given)
    for side in SIDES:
        if isinstance(listed := fields.get(side), list):
            known = set(read_labels(listed, partial(pointer, side)))
            for label in graph.labels[side]:
                if label not in known:
                    detail = LabelSuggester(listed, side).missing(label)
                    raise InvalidRequestError.at(f"/{side}", detail)
    is_grid = table.layout == "wide" and table.options.repeated_labels != "merge"
    is_whole = len(graph.rows) == len(graph.left.labels) * len(graph.right.labels)
    is_in_order = table.row_side == "left" and table.rows_of("heading") == table.heading_rows
    is_listed = any(fields.get(side) is not None for side in SIDES)
    if is_grid and is_whole and is_in_order and not is_listed:
        return fields | {"matrix": edges_of(graph, rules, given, as_matrix=True)}
    for side in SIDES:  # Lists of bounds need an order, and a side's table may add vertices.
        is_longer = len(graph.labels[side]) > len(graph.named[side].first_lines())
        if fields.get(side) is None and (table.layout == "wide" or is_longer):
            fields[side] = graph.labels[side]
    if table.layout == "wide" or table.options.values:  # What 0 means is settled.
        fields.setdefault("no_edge", [])
    return fields | {"edges": edges_of(graph, rules, given, as_matrix=False)}


def respelled(graph: TableGraph, given: dict[str, Any]) -> dict[str, Any]:
    """`given` with the labels that it mentions spelled as the table's are."""
    if graph.table.sheet.keeps_labels:
        return dict(given)
    spellers = {side: speller(graph.labels[side], graph.table.options) for side in SIDES}
    return {name: _respelled(name, value, spellers) for name, value in given.items()}


def speller(labels: list[Label], options: TableOptions) -> Speller:
    if labels and not isinstance(labels[0], str):  # A table without headings is numbered.
        return lambda label: label
    merged = {folded(str(label)): label for label in labels} if options.labels == "merge" else {}

    def spell(label: Any) -> Any:
        if type(label) not in (str, int):
            return label
        return merged.get(folded(text_of(label)), text_of(label))

    return spell


def _respelled(name: str, value: Any, spellers: dict[str, Speller]) -> Any:
    """What has another shape than it should is left for its field to refuse."""
    left, right = spellers["left"], spellers["right"]
    if name == "play" and isinstance(value, list):
        return [(right if turn % 2 else left)(label) for turn, label in enumerate(value)]
    if name in _ROWS_OF_PAIRS and isinstance(value, list):
        return [
            [left(row[0]), right(row[1]), *row[2:]]
            if isinstance(row, list | tuple) and len(row) > 1
            else row
            for row in value
        ]
    if name == "rest":  # Its labels may be of either side.
        return _with_keys(value, lambda label: right(left(label)))
    side, _, suffix = name.partition("_")
    if side not in SIDES:
        return value
    fact, spell = _FACT_OF_SUFFIX.get(suffix), spellers[side]
    if isinstance(value, list) and (name == side or (fact and fact.holds == "flag")):
        return list(map(spell, value))
    if isinstance(value, Mapping) and suffix == "groups":
        partners = spellers[other_side(side)]
        return {key: _respelled_group(group, spell, partners) for key, group in value.items()}
    return _with_keys(value, spell) if fact else value


def _with_keys(value: Any, spell: Speller) -> Any:
    if not isinstance(value, Mapping):
        return value
    spelled = {spell(label): item for label, item in value.items()}
    return spelled if len(spelled) == len(value) else value


def _respelled_group(group: Any, spell: Speller, spell_partner: Speller) -> Any:
    if not isinstance(group, Mapping):
        return group
    terms = {term: _with_keys(value, spell_partner) for term, value in group.items()}
    if isinstance(group.get("members"), list):
        terms["members"] = list(map(spell, group["members"]))
    return terms


def add_facts(
    fields: dict[str, Any], facts: Facts, labels: Mapping[str, list[Label]], options: TableOptions
) -> list[Caution]:
    """Put what the tables say of vertices into `fields`, under what that has already."""
    cautions, questions = [], []
    for name, said in facts.fields.items():
        side, _, suffix = name.partition("_")
        fact, given = _FACT_OF_SUFFIX[suffix], fields.get(name)
        values = {label: _plain(own.value) for label, own in said.items() if own.value is not None}
        blanks = [label for label in labels[side] if label not in values]
        if fact.holds == "flag" and (given is None or isinstance(given, list)):
            fields[name] = list(dict.fromkeys([*filter(values.get, values), *(given or ())]))
        elif given is None or isinstance(given, Mapping):
            blanks = [label for label in blanks if label not in (given or {})]
            if name in options.blanks:
                values |= dict.fromkeys(blanks, options.blanks[name])
            elif blanks and suffix != "min":
                questions.append(_blank_question(name, fact, blanks[0], said, options))
            fields[name] = values | dict(given or {})
        elif type(given) in (int, float, str) and blanks:
            fields[name] = values | dict.fromkeys(blanks, given)
        else:
            detail = (
                f"The option {name} takes the place of all that the table gives. "
                "To change only some, give an object by label."
            )
            cautions.append(Caution("bounds_replaced", detail))
    for side, groups in facts.groups.items():
        questions += _add_groups(fields, side, groups, options)
    questions += _ask_pair_max(fields, facts, labels, options)
    if questions:
        raise DoubtError.asking(questions)
    return cautions


def _plain(value: object) -> object:
    return [value.start, value.end] if isinstance(value, Shift) else value


def _blank_question(
    name: str, fact: Fact, label: Label, said: dict[Label, Said], options: TableOptions
) -> Question:
    numbers = sorted({own.value for own in said.values() if isinstance(own.value, int | float)})
    meanings: dict[Any, str] = {"unlimited": "No limit"} if fact.holds == "maximum" else {}
    if fact.holds == "span":
        meanings[None] = "It has no time, and clashes with nothing"
    else:
        meanings[0] = "None"
        meanings |= {n: f"{n}" for n in [1, *numbers[:6], *numbers[-1:]] if n}
    candidates = [
        Candidate(meaning, {"blanks": {**options.blanks, name: value}})
        for value, meaning in meanings.items()
    ]
    place = (said.get(label) or next(iter(said.values()))).place
    what = "the time" if fact.holds == "span" else fact.noun
    reason = "The table leaves it blank. The answer holds for all such blanks."
    question = f"What is {what} of {quote(label)}?"
    return Question(place, Doubt("blanks", question, candidates, [], reason, place.split("/")[1]))


def _add_groups(
    fields: dict[str, Any], side: str, groups: dict[str, Group], options: TableOptions
) -> Iterator[Question]:
    """Tables give the members, and the request the terms. A group that cells name has a default."""
    name, partner = f"{side}_groups", options.noun(other_side(side))
    given = fields.get(name) or {}
    if not isinstance(given, Mapping):
        return
    stem = f"even-{other_side(side)}:"
    goals = fields["goals"] if isinstance(fields.get("goals"), list) else []
    evened = [goal.removeprefix(stem) for goal in map(str, goals) if goal.startswith(stem)]
    terms_of: dict[Any, Any] = {key: {} for key in evened}  # An even goal is rule enough.
    terms_of |= given
    spelled = {key_of(key): key for key in terms_of if key not in groups}
    filled = dict(given)
    for title, group in groups.items():
        key = spelled.get(key_of(title), title)
        # Beside an even goal, the other names may be mere kinds, such as days beside nights.
        terms = terms_of.get(key, {"max_each": 1} if group.is_listed and not evened else None)
        if isinstance(terms, Mapping):
            filled[key] = {"members": list(dict.fromkeys(group.members)), **terms}
        elif terms is None:
            rules = {
                f"Each {partner} gets at least one of them": {"min_each": 1},
                f"No {partner} gets two of them": {"max_each": 1},
                "They all stay together": {"together": True},
            }
            if evened:
                rules = {"None": {"max_each": "unlimited"}, **rules}
            candidates = [Candidate(text, {name: {**given, key: t}}) for text, t in rules.items()]
            question = f"Which rule holds for those marked {quote(title)}?"
            part = group.place.split("/")[1]
            yield Question(group.place, Doubt(name, question, candidates, part=part))
    fields[name] = filled


def _ask_pair_max(
    fields: dict[str, Any], facts: Facts, labels: Mapping[str, list[Label]], options: TableOptions
) -> Iterator[Question]:
    """Bounds on both sides that exceed the number of partners may be supplies and demands."""
    if fields.get("pair_max") is not None or any(fields.get(f"{s}_sizes") for s in SIDES):
        return
    bounded, large = set(), []
    for side in SIDES:
        bounds = [*facts.fields.get(f"{side}_min", {}).values()]
        bounds += facts.fields.get(f"{side}_max", {}).values()
        numbers = [(own.value, own.place) for own in bounds if isinstance(own.value, int | float)]
        bounded |= {side} if numbers else set()
        if numbers and max(numbers)[0] > len(labels[other_side(side)]):
            large.append(max(numbers)[1])
    if len(large) == len(bounded) == 2:
        left, right = options.nouns
        candidates = [
            Candidate("Any amount, as of goods", {"pair_max": "unlimited"}),
            Candidate("One at most", {"pair_max": 1}),
        ]
        question = f"How much can one {left} give to one {right}?"
        reason = "The bounds of both sides are more than the other side has vertices."
        yield Question(large[0], Doubt("pair_max", question, candidates, [], reason))


Lists = dict[Label, list[Any]]


def preference_fields(
    graph: TableGraph,
    right: SideTable | None,
    names: Mapping[Label, Label],
    given: dict[str, Any],
    budget: Budget,
) -> dict[str, Any]:
    """`given` with left_preferences from the graph's table, and right_preferences from `right`.

    `names` has the graph's spelling of the right table's labels.
    """
    if graph.table.layout != "choices":
        raise graph.table.refusal(
            "Preferences need a row for each chooser: its name, and then the names of its choices, "
            'best first, as in "Ann, Art, Law". This table has the layout '
            f"{graph.table.layout}. In a grid of ranks, replace each row's ranks by such a list.",
            "If its cells are no ranks, but do name choices, set layout to choices.",
        )
    fields = respelled(graph, given) | {"left_preferences": _lists(graph, lambda label: label)}
    budget.edges += len(graph.rows)  # They were counted as cells, and will be counted as lists.
    if right is None:
        return fields
    _check_listed(graph, list(names.values()))
    if "right_max" not in right.facts.fields:  # So that those whom nobody chose are vertices too.
        places = fields.get("right_max", 1)
        by_label = places if isinstance(places, Mapping) else dict.fromkeys(names.values(), places)
        fields["right_max"] = dict.fromkeys(names.values(), 1) | dict(by_label)
    if right.choices is None:
        return fields
    if "right_preferences" in given:
        detail = "right_preferences is given twice, since the table right has choices too."
        raise InvalidRequestError.at("/right_preferences", detail)
    budget.edges += len(right.choices.rows)
    lists = _lists(right.choices, speller(graph.labels["left"], graph.table.options))
    return fields | {"right_preferences": {names[owner]: own for owner, own in lists.items()}}


def _check_listed(graph: TableGraph, listed: list[Label]) -> None:
    chosen, known = graph.named["right"], set(listed)
    suggester = LabelSuggester(listed, "the table of the right side")
    InvalidRequestError.raise_for(
        Mistake(chosen.place(line), suggester.missing(label))
        for label, line in chosen.first_lines().items()
        if label not in known
    )


def _lists(graph: TableGraph, spell: Callable[[Label], Label]) -> Lists:
    """Each column is one choice: several labels in its cell are a tie, and a blank is an empty one.

    If there is only one column, its cells list their choices in order.
    """
    numbers = {column: number for number, column in enumerate(in_rank_order(graph.table))}
    lists: Lists = {owner: [] for owner in graph.left.labels}
    for owner, chosen, _, column in graph.cells():
        choices = lists[owner]
        if len(numbers) == 1:
            choices.append(spell(chosen))
        else:
            choices += [[] for _ in range(len(choices), numbers[column] + 1)]
            choices[numbers[column]].append(spell(chosen))
    return lists


def check_bounds_in_labels(fields: dict[str, Any], graph: TableGraph) -> None:
    """Ask about labels that state a bound, as "Mon (2 needed)" does, if nothing else gives it."""
    for side in SIDES:
        stated: dict[str, dict[Label, int]] = {}
        for label in graph.labels[side]:
            found = _NUMBER_IN_BRACKETS.search(label) if isinstance(label, str) else None
            if found and (hint := hint_in(key_of(found[0]))) in ("min", "max"):
                stated.setdefault(f"{side}_{hint}", {})[label] = int(found[1])
        for name, numbers in stated.items():
            named = graph.named[side]
            line = named.first_lines().get(next(iter(numbers)))
            if fields.get(name) is None and line is not None:
                fact = _FACT_OF_SUFFIX[name.partition("_")[2]]
                candidates = [
                    Candidate("Yes, and so do the others like it", {name: numbers}),
                    Candidate("No, it is only a name", {name: 0 if fact.suffix == "min" else 1}),
                ]
                question = f"Does {named.shown(line)} give {fact.noun}?"
                raise ask(named.place(line), question, name, candidates)
