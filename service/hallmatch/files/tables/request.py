"""From a reading to the fields of the request that it stands for."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from hallmatch.core.document import decode
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer
from hallmatch.core.forms.labels import LabelIndex
from hallmatch.core.graph import Label
from hallmatch.core.graph_schema import GraphSchema
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import ReadAs
from hallmatch.core.request import Caution
from hallmatch.core.schema import StrictSchema
from hallmatch.files.formats.exports import read_node_link
from hallmatch.files.formats.matrices import MarketMatrix, NumpyMatrix
from hallmatch.files.sheet import text_of
from hallmatch.files.tables.choices import in_rank_order
from hallmatch.files.tables.edges import check_denial, graph_fields
from hallmatch.files.tables.fields import (
    Fields,
    add_descriptions,
    add_facts,
    check_bounds_in_labels,
)
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.labels import folded
from hallmatch.files.tables.reading import Reading
from hallmatch.files.tables.roles import (
    DESCRIBING,
    FIELD_FACTS,
    SIDES,
    Purpose,
    field_of,
    other_side,
)
from hallmatch.files.tables.shifts import add_times

Speller = Callable[[Any], Any]
_ROWS_OF_PAIRS = "pinned", "previous", "forbidden", "explain"


class Opened(NamedTuple):
    """A request's fields as a JSON body would have them, and how its files were read."""

    fields: Fields
    reading: Reading | None = None
    read_as: ReadAs | None = None
    cautions: tuple[Caution, ...] = ()
    trusts_answer: bool = False
    """For /v1/verify: whether the reading rests on what the answer's read_as says."""


def request_of(reading: Reading, schema: StrictSchema, given: Fields, budget: Budget) -> Opened:
    """`given` has the fields that the caller sent beside the files."""
    purpose, graph = Purpose(schema.fields, given, reading.lacks_edges), reading.graph
    _check_fit(reading, purpose)
    if graph is None or not purpose.takes("right_start"):
        reading.facts.ignore_periods()
    if graph is None:
        return _of_other_format(reading, schema, given, budget)
    fields, facts = respelled(graph, given), reading.facts
    if isinstance(schema, GraphSchema):
        fields |= graph_fields(graph, schema.cell_rules(given), fields)
    else:
        _add_preferences(fields, reading, graph, budget)
    labels = {s: fields[s] if isinstance(fields.get(s), list) else graph.labels(s) for s in SIDES}
    cautions = [*graph.cautions, *(reading.right_choices or graph).cautions]
    cautions += add_facts(fields, facts, labels, reading.options)
    times = None
    if purpose.takes("right_start"):
        for side in SIDES:
            check_bounds_in_labels(fields, side, graph.named[side])
        times = add_times(fields, graph, facts) or None

    # These say what the table's cells mean, so they are part of its reading.
    meant = ["no_edge", "pair_max"] if facts.fields else ["no_edge"]
    meant += [f"{side}_groups" for side in SIDES if facts.of(f"{side}_groups", f"{side}_members")]
    meant += [f"{side}_sizes" for side in SIDES if isinstance(given.get(f"{side}_sizes"), int)]
    pinned = (reading.read_as.options or {}) | {n: given[n] for n in meant if n in given}
    read_as = replace(reading.read_as, options=pinned, times=times)
    return Opened(fields, reading, read_as, tuple(dict.fromkeys(cautions)))


def _check_fit(reading: Reading, purpose: Purpose) -> None:
    """Refuse the roles and the options that a problem can do nothing with."""
    for table in reading.tables:
        may_choose = purpose.takes_preferences and reading.graph and table.sheet.part == "right"
        if table.sheet.part != "graph" and table.columns_of("choice") and not may_choose:
            raise table.refusal(
                "Only the right side of a stable matching has choices in its table, and only "
                "if the left side's are a table too.",
                "Give these columns the role ignore.",
            )
    for role, _, table, _ in reading.facts.details:
        if role in DESCRIBING and not purpose.takes(role):
            advice = "Send only the tables left and right, or use the role ignore."
            raise table.refusal(f"The table gives {role}, in place of a graph.", advice)
        if not purpose.takes(role):
            detail = f"The table gives {field_of(role)}, which only an allocation takes."
            raise table.refusal(detail, "Use /v1/allocation, or the role ignore.")
    for name in "hours", "max_per_day", "label_times":
        is_set = reading.options.given.get(name, {}) not in ({}, "ignore")
        if is_set and not (reading.graph and purpose.takes("right_start")):
            detail = f"Only an allocation whose graph is a table takes {name}."
            raise InvalidRequestError.at(pointer(name), detail)


def _of_other_format(
    reading: Reading, schema: StrictSchema, given: Fields, budget: Budget
) -> Opened:
    """For a file that is no table. Its sides may still have tables."""
    kind, contents, facts = reading.read_as.format, reading.contents, reading.facts
    if isinstance(contents, MarketMatrix) and isinstance(schema, GraphSchema):
        contents = {"matrix": contents.entries(schema.cell_rules(given))}
    elif isinstance(contents, NumpyMatrix) and isinstance(schema, GraphSchema):
        contents = {"matrix": contents.entries(schema.cell_rules(given), given.get("objective"))}
    elif kind != "json" and not isinstance(schema, GraphSchema):
        raise InvalidRequestError.at(
            "/graph", "Send preferences as JSON, or as a table of choices."
        )
    assert isinstance(contents, dict)

    stated = reading.options.given
    own = {"json": ("_column", "_columns"), "node-link": ("weight_column",)}.get(kind, ())
    InvalidRequestError.raise_for(
        Mistake(pointer(name), f"{name} is for tables, and this file was read as {kind}.")
        for name in stated
        if not (reading.sides or name.endswith(own) or name in ("echo", "nouns", "blanks"))
    )
    fields = contents | given
    labels = {side: reading.sides[side].labels if side in reading.sides else [] for side in SIDES}
    for side in reading.sides.keys() - {detail.table.sheet.part for detail in facts.details}:
        fields[side] = labels[side]
    add_descriptions(fields, facts)
    if kind == "node-link":
        fields = given | read_node_link(contents, fields, stated.get("weight_column"), budget)
    else:
        fields |= {name: value for name, value in stated.items() if name.endswith(own)}
    for name in fields.keys() & {field_of(detail.role) for detail in facts.details}:
        fields[name] = decode(fields[name], budget.limits, name)
    cautions = add_facts(fields, facts, labels, reading.options)
    return Opened(fields, reading, reading.read_as, tuple(cautions))


def _add_preferences(fields: Fields, reading: Reading, graph: TableGraph, budget: Budget) -> None:
    """The left side's, from the graph's table, and what the right side's table gives."""
    if graph.table.layout != "choices":
        raise graph.table.refusal(
            "Preferences need a row for each chooser: its name, and then the names of its choices, "
            'best first, as in "Ann, Art, Law". This table has the layout '
            f"{graph.table.layout}. In a grid of ranks, replace each row's ranks by such a list.",
            "If its cells are no ranks, but do name choices, set layout to choices.",
        )
    check_denial(graph, needs_weights=True)
    fields["left_preferences"] = _lists(graph, lambda label: label, budget)
    if "right" not in reading.sides:
        return
    chosen, listed = graph.named["right"], LabelIndex(reading.sides["right"].labels)
    InvalidRequestError.raise_for(
        Mistake(chosen.place(mention), listed.missing(label, "the table of the right side"))
        for label, mention in chosen.firsts.items()
        if label not in listed.numbers
    )
    if "right_max" not in reading.facts.fields:  # So that those whom nobody chose are vertices too.
        places = fields.get("right_max", 1)
        by_label = places if isinstance(places, Mapping) else dict.fromkeys(listed.labels, places)
        fields["right_max"] = dict.fromkeys(listed.labels, 1) | dict(by_label)
    if reading.right_choices:
        if "right_preferences" in fields:
            detail = "right_preferences is given twice, since the table right has choices too."
            raise InvalidRequestError.at("/right_preferences", detail)
        fields["right_preferences"] = _lists(reading.right_choices, speller(graph, "left"), budget)


def _lists(
    choices: TableGraph, spell: Callable[[Label], Label], budget: Budget
) -> dict[Label, list[Any]]:
    """Each column is one choice: several labels in its cell are a tie, and a blank is an empty one.

    If there is only one column, its cells list their choices in order.
    """
    budget.edges += len(choices.at)  # They were counted as cells, and will be counted as lists.
    ranks = in_rank_order(choices.table)
    step_of = {rank: step for step, rank in enumerate(dict.fromkeys(ranks.values()))}
    steps = {column: step_of[rank] for column, rank in ranks.items()}
    lists: dict[Label, list[Any]] = {owner: [] for owner in choices.labels("left")}
    columns = (choices.at % choices.table.sheet.width).tolist()
    for (owner, chosen), column in zip(choices.pairs(), columns, strict=True):
        if len(steps) == 1:
            lists[owner].append(spell(chosen))
        else:
            lists[owner] += [[] for _ in range(len(lists[owner]), steps[column] + 1)]
            lists[owner][steps[column]].append(spell(chosen))
    return lists


def cell_of(opened: Opened, place: str) -> str:
    """For a pointer such as /left_max/Ann, that of the cell which gave the value, if one did."""
    reading = opened.reading
    _, name, label, step, *_ = *place.split("/"), "", "", ""
    label = label.replace("~1", "/").replace("~0", "~")
    if reading is None:
        return place
    choices = {"left_preferences": reading.graph, "right_preferences": reading.right_choices}.get(
        name
    )
    if choices and step.isdecimal() and label in choices.named["left"].firsts:
        owners, columns = choices.named["left"], list(in_rank_order(choices.table))
        column = columns[min(int(step), len(columns) - 1)]
        return choices.table.sheet.place(int(owners.lines[owners.firsts[label]]), column)
    said, values = reading.facts.fields.get(name, {}).get(label), opened.fields.get(name)
    is_own = said and isinstance(values, Mapping) and values.get(label) == said.value
    return said.place if said and (is_own or name.endswith("_times")) else place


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
