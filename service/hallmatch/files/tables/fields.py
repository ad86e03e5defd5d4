"""From a table's pairs and bounds, and the tables beside it, to the fields of a request."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.forms.cells import CellRules
from hallmatch.core.forms.labels import Column, read_labels
from hallmatch.core.quoting import quote
from hallmatch.core.request import Caution
from hallmatch.core.suggestions import LabelSuggester
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.extraction.labels import case_doubt
from hallmatch.files.tables.extraction.pairs import TablePairs
from hallmatch.files.tables.extraction.vertex_fields import VertexFields
from hallmatch.files.tables.reading import SideTable
from hallmatch.files.tables.roles import SIDES

_ROWS_OF_PAIRS = "pinned", "previous", "forbidden", "explain"
_BY_LABEL = "min", "max", "sizes", "shares", "history", "times"


def with_side(
    pairing: TablePairs, name: str, side: SideTable, options: TableOptions
) -> tuple[TablePairs, SideTable, list[Caution]]:
    """A label that only the side's table has is a vertex without edges."""
    column: Column = getattr(pairing, name)
    found, known = side.labelled, set(column.labels)
    spellings = {text_of(label): label for label in column.labels}
    folded = {text.casefold(): label for text, label in spellings.items()}
    names = {}
    for number, text in enumerate(found.labels):
        twin = spellings.get(
            text, text if options.labels == "exact" else folded.get(text.casefold(), text)
        )
        if text not in spellings and twin != text and options.labels is None:
            raise case_doubt(f"{quote(twin)} in graph", found.shown(number), found.place(number))
        names[text] = twin
    added = [label for label in names.values() if label not in known]
    cautions = []
    if added and (absent := known - set(names.values())):
        missing = next(label for label in column.labels if label in absent)
        detail = (
            f"The table {name} has {quote(added[0])}, which the graph lacks, and lacks "
            f"{quote(missing)}, which it has. If they are one, spell them alike."
        )
        cautions.append(Caution("unlisted_labels", detail))
    fields = {k: {names[text]: v for text, v in by.items()} for k, by in side.fields.items()}
    longer: dict[str, Any] = {name: Column([*column.labels, *added], column.numbers)}
    return replace(pairing, **longer), side._replace(fields=fields), cautions


def graph_fields(
    pairing: TablePairs, given: dict[str, Any], options: TableOptions, rules: CellRules
) -> dict[str, Any]:
    """`given` with the graph, and with the labels that it mentions spelled as the table's are."""
    fields = dict(given)
    if not pairing.sheet.keeps_labels:
        left, right = (_speller(getattr(pairing, name).labels, options) for name in SIDES)
        fields = {name: _respelled(name, value, left, right) for name, value in given.items()}
    for name in SIDES:
        if isinstance(listed := fields.get(name), list):
            known = set(read_labels(listed, partial(pointer, name)))
            for label in getattr(pairing, name).labels:
                if label not in known:
                    raise InvalidRequestError.at(
                        f"/{name}", LabelSuggester(listed, name).missing(label)
                    )
    as_matrix = pairing.is_matrix and all(fields.get(name) is None for name in SIDES)
    as_matrix &= pairing.blanks is None
    for name in (
        SIDES if pairing.is_wide and not as_matrix else ()
    ):  # Lists of bounds need an order.
        if fields.get(name) is None:
            fields[name] = getattr(pairing, name).labels
    return {**fields, "matrix" if as_matrix else "edges": pairing.entries(as_matrix, rules)}


def _speller(labels: list[Any], options: TableOptions) -> Callable[[Any], Any]:
    if labels and not isinstance(labels[0], str):  # A table without headings is numbered.
        return lambda label: label
    merged = {label.casefold(): label for label in labels} if options.labels == "merge" else {}

    def spell(label: Any) -> Any:
        if type(label) not in (str, int):
            return label
        return merged.get((text := text_of(label)).casefold(), text)

    return spell


def _respelled(name: str, value: Any, *spellers: Callable[[Any], Any]) -> Any:
    """What has another shape than it should is left for its field to refuse."""
    side, _, kind = name.partition("_")
    spell, spell_other = spellers[side == "right"], spellers[side != "right"]
    if isinstance(value, list) and (name in SIDES or kind == "optional"):
        return list(map(spell, value))
    if isinstance(value, list) and name == "play":
        return [spellers[turn % 2](label) for turn, label in enumerate(value)]
    if isinstance(value, list) and name in _ROWS_OF_PAIRS:
        return [
            [spellers[0](row[0]), spellers[1](row[1]), *row[2:]]
            if isinstance(row, list | tuple) and len(row) > 1
            else row
            for row in value
        ]
    if name == "rest":  # Its labels may be of either side.
        return _with_keys(value, lambda label: spellers[1](spellers[0](label)))
    if side in SIDES and kind in _BY_LABEL:
        return _with_keys(value, spell)
    if isinstance(value, Mapping) and side in SIDES and kind == "groups":
        return {key: _respelled_group(group, spell, spell_other) for key, group in value.items()}
    return value


def _with_keys(value: Any, spell: Callable[[Any], Any]) -> Any:
    if not isinstance(value, Mapping):
        return value
    spelled = {spell(label): item for label, item in value.items()}
    return spelled if len(spelled) == len(value) else value


def _respelled_group(
    group: Any, spell: Callable[[Any], Any], spell_other: Callable[[Any], Any]
) -> Any:
    if not isinstance(group, Mapping):
        return group
    terms = {term: _with_keys(value, spell_other) for term, value in group.items()}
    if isinstance(group.get("members"), list):
        terms["members"] = list(map(spell, group["members"]))
    return terms


def add_fields(
    fields: dict[str, Any], found: VertexFields, sides: Mapping[str, list[Any]]
) -> Iterator[Caution]:
    """Put what the tables say of vertices into `fields`, under what that has already."""
    for role, by_label in found.items():
        side, _, kind = role.partition("_")
        if not by_label or kind in ("groups", "members"):
            continue
        given, labels = fields.get(role), sides.get(side, [])
        if kind == "optional" and (given is None or isinstance(given, list)):
            fields[role] = list(dict.fromkeys([*filter(by_label.get, by_label), *(given or ())]))
        elif given is None or isinstance(given, Mapping):
            fields[role] = {**by_label, **(given or {})}
        elif type(given) in (int, float, str) and len(by_label) < len(labels):
            fields[role] = {label: by_label.get(label, given) for label in labels}
        else:
            yield Caution(
                "bounds_replaced",
                f"The option {role} takes the place of every {kind} that the table gives. "
                "To change only some, give an object by label.",
            )
    for side in SIDES:
        yield from _add_groups(fields, side, found)


def _add_groups(fields: dict[str, Any], side: str, found: VertexFields) -> Iterator[Caution]:
    """Tables give the members, and the option the terms. For `…_groups` those have a default."""
    name, members, defaults = f"{side}_groups", dict[str, dict[Any, None]](), {}
    for kind in "members", "groups":
        for label, groups in found.get(f"{side}_{kind}", {}).items():
            for group in groups:
                members.setdefault(group, {})[label] = None
                defaults[group] = {"max_each": 1} if kind == "groups" else None
    given = fields.get(name) or {}
    if not members or not isinstance(given, Mapping):
        return
    spelled = {key_of(group): group for group in given if group not in members}
    groups = {}
    for group, labels in members.items():
        key = spelled.get(key_of(group), group)
        if isinstance(terms := given.get(key, defaults[group]), Mapping):
            groups[key] = {"members": list(labels), **terms}
        elif terms is None:
            yield Caution(
                "group_unused",
                f"The table has the group {quote(group)}, but no rule is about it. Give its terms "
                f'in {name}, as in {{{quote(group)}: {{"min_each": 1}}}}.',
            )
    fields[name] = groups | {key: terms for key, terms in given.items() if key not in groups}
