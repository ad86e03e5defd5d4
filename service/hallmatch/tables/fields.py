"""From a table's pairs and bounds, and the tables beside it, to the fields of a request."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from hallmatch.common.errors import InvalidRequestError, pointer
from hallmatch.common.quoting import quote
from hallmatch.model.request import Caution
from hallmatch.reading.graph.cells import CellRules
from hallmatch.reading.graph.labels import Column, read_labels
from hallmatch.reading.graph.suggestions import LabelSuggester
from hallmatch.reading.options import TableOptions
from hallmatch.reading.sheet import text_of
from hallmatch.tables.bounds import SideTable
from hallmatch.tables.labels import case_doubt
from hallmatch.tables.pairs import TablePairs

SIDES = "left", "right"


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
    bounds = {k: {names[text]: v for text, v in by.items()} for k, by in side.bounds.items()}
    longer: dict[str, Any] = {name: Column([*column.labels, *added], column.numbers)}
    return replace(pairing, **longer), side._replace(bounds=bounds), cautions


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
    as_matrix = pairing.is_wide and all(fields.get(name) is None for name in SIDES)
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
    spell = spellers[side == "right"]
    if isinstance(value, list) and name in SIDES:
        return list(map(spell, value))
    if isinstance(value, list) and name == "play":
        return [spellers[turn % 2](label) for turn, label in enumerate(value)]
    if isinstance(value, list) and name in ("pinned", "previous"):
        return [
            [spellers[0](row[0]), spellers[1](row[1]), *row[2:]]
            if isinstance(row, list | tuple) and len(row) > 1
            else row
            for row in value
        ]
    if isinstance(value, Mapping) and side in SIDES and kind in ("min", "max"):
        spelled = {spell(label): amount for label, amount in value.items()}
        return spelled if len(spelled) == len(value) else value
    if isinstance(value, Mapping) and side in SIDES and kind == "groups":
        return {
            key: {**group, "members": list(map(spell, group["members"]))}
            if isinstance(group, Mapping) and isinstance(group.get("members"), list)
            else group
            for key, group in value.items()
        }
    return value


def add_bounds(
    fields: dict[str, Any], bounds: Mapping[str, Mapping[Any, Any]], sides: Mapping[str, list[Any]]
) -> Iterator[Caution]:
    """Put the tables' bounds into `fields`, under those that it has. `sides` has the labels."""
    for name, by_label in bounds.items():
        side, _, kind = name.partition("_")
        if not by_label:
            continue
        if kind == "group":
            name, by_label = f"{side}_groups", _groups(by_label)
        given, labels = fields.get(name), sides.get(side, [])
        if given is None or isinstance(given, Mapping):
            fields[name] = {**by_label, **(given or {})}
        elif isinstance(given, int | str) and kind != "group" and len(by_label) < len(labels):
            fields[name] = {label: by_label.get(label, given) for label in labels}
        else:
            yield Caution(
                "bounds_replaced",
                f"The option {name} takes the place of every {kind} that the table gives. "
                "To change only some, give an object by label.",
            )


def _groups(group_of: Mapping[Any, Any]) -> dict[Any, Any]:
    groups: dict[Any, Any] = {}
    for label, name in group_of.items():
        groups.setdefault(name, {"members": [], "max_each": 1})["members"].append(label)
    return groups
