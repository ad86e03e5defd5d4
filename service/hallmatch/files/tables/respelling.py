"""The labels in a request's other fields, spelled as its table spells them: "7" for 7."""

from collections.abc import Callable, Mapping
from typing import Any

from hallmatch.core.graph import Label
from hallmatch.files.sheet import text_of
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.labels import folded
from hallmatch.files.tables.roles import FIELD_FACTS, SIDES, other_side

Speller = Callable[[Any], Any]

_ROWS_OF_PAIRS = "pinned", "previous", "forbidden", "explain"


def respelled(graph: TableGraph, given: Mapping[str, Any]) -> dict[str, Any]:
    """What has another shape than it should is left for its field to refuse."""
    spellers = {side: speller(graph, side) for side in SIDES}
    return {name: _respelled(name, value, spellers) for name, value in given.items()}


def speller(graph: TableGraph, side: str) -> Speller:
    labels = graph.labels(side)
    if graph.table.sheet.keeps_labels or (labels and not isinstance(labels[0], str)):
        return lambda label: label
    merged: dict[str, Label] = {}
    if graph.table.options.labels == "merge":
        merged = {folded(label): label for label in labels}

    def spell(label: Any) -> Any:
        is_label = type(label) in (str, int)
        return merged.get(folded(text_of(label)), text_of(label)) if is_label else label

    return spell


def _respelled(name: str, value: Any, spellers: dict[str, Speller]) -> Any:
    left, right = spellers["left"], spellers["right"]
    side, _, suffix = name.partition("_")
    fact = FIELD_FACTS.get(suffix) if side in SIDES else None
    if isinstance(value, list):
        if name == "play":
            return [(right if turn % 2 else left)(label) for turn, label in enumerate(value)]
        if name in _ROWS_OF_PAIRS:
            return [
                [left(row[0]), right(row[1]), *row[2:]]
                if isinstance(row, list | tuple) and len(row) > 1
                else row
                for row in value
            ]
        is_labels = name in SIDES or (fact and fact.holds == "flag")
        return list(map(spellers[side], value)) if is_labels else value
    if name == "rest":  # Its labels may be of either side.
        return _with_keys(value, lambda label: right(left(label)))
    if suffix == "groups" and isinstance(value, Mapping):
        own, partners = spellers[side], spellers[other_side(side)]
        return {key: _respelled_group(group, own, partners) for key, group in value.items()}
    return _with_keys(value, spellers[side]) if fact else value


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
