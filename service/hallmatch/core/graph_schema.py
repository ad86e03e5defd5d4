"""The fields and the base class that request schemas share."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np

from hallmatch.core.errors import HallmatchError, InvalidRequestError, Mistake, pointer
from hallmatch.core.fields import (
    LABEL,
    Field,
    Flag,
    Seconds,
    array_of,
    column_fields,
    read_label_list,
    tuple_of,
)
from hallmatch.core.fields import BulkField as BulkField
from hallmatch.core.forms.adjacency import read_adjacency
from hallmatch.core.forms.cautions import similar_on_either_side
from hallmatch.core.forms.cells import CellRules
from hallmatch.core.forms.edges import Keys, read_edges, read_matrix
from hallmatch.core.forms.entries import WEIGHT, Dense, Entries
from hallmatch.core.forms.labels import check_distinct, check_side
from hallmatch.core.forms.sides import assemble_graph
from hallmatch.core.graph import Graph, Label
from hallmatch.core.json.document import shallow
from hallmatch.core.json.tokens import count_items
from hallmatch.core.limits import CEILINGS, Budget
from hallmatch.core.quoting import quote
from hallmatch.core.schema import StrictSchema, load_fields


class VertexList(BulkField):
    """Distinct labels."""

    json_schema = {**array_of(LABEL), "uniqueItems": True}

    def read_within(self, value: Any, budget: Budget) -> list[Label]:
        name = str(self.name)
        budget.check(pointer(name), vertices=count_items(value))
        if not isinstance(shallow(value), list):
            raise InvalidRequestError.at(pointer(name), f"{name} is a list of labels.")
        try:
            labels: list[Label] = read_label_list(value)
        except HallmatchError as error:
            raise error.nest(name) from None
        place = partial(pointer, name)
        check_distinct(labels, place)
        check_side(labels, place, budget.limits)
        return labels


class RequestSchema(StrictSchema):
    time_limit = Seconds(
        "Seconds of solving. Can only lower the service's limit.", load_default=None
    )
    proof = Flag(
        "false leaves the assignment, covers and potentials out of the reply, once checked.",
        load_default=True,
    )
    strict = Flag("Refuse a request that would get a warning about its input.", load_default=False)


_READERS: dict[str, Callable[[Any, CellRules, Budget], Entries | Dense]] = {
    "edges": partial(read_edges, keys=Keys()),
    "adjacency": read_adjacency,
    "matrix": read_matrix,
}
_MOST_NO_EDGE = 100
"""The most values in no_edge. Each costs a pass over the weights."""
_WEIGHT = {"type": ["number", "boolean", "null"]}
_EDGE_OBJECT = {"type": "object"}
_COLUMNS = [(part, f"{part}_column") for part in Keys._fields[:3]]
_KeysSchema = StrictSchema.from_dict(dict(column_fields()))


class _Absent(tuple[()]):
    """The default of no_edge, which differs from an empty list."""


class NoEdge(Field):
    json_schema = array_of({"type": ["number", "string", "boolean", "null"]})

    def read(self, value: Any) -> tuple[int | float | str, ...]:
        listed = self.expect_list(value, "a list of values")
        values = [value.item() if isinstance(value, np.generic) else value for value in listed]
        if len(values) > _MOST_NO_EDGE:
            raise InvalidRequestError.at("", f"no_edge may list {_MOST_NO_EDGE} values at most.")
        InvalidRequestError.raise_for(
            Mistake(pointer(index), f"no_edge lists numbers and strings, not {quote(value)}.")
            for index, value in enumerate(values)
            if value is True or not isinstance(value, int | float | str | None)
        )
        return tuple(value for value in values if value is not None and value is not False)


class GraphSchema(RequestSchema, _KeysSchema):  # type: ignore[misc,valid-type]
    json_schema = {
        "oneOf": [
            {"required": [form], "properties": {form: {"not": {"type": "null"}}}}
            for form in _READERS
        ]
    }

    left = VertexList("The left side (the paper's V1). Inferred if left out.", load_default=None)
    right = VertexList("The right side (V2). Inferred if left out.", load_default=None)
    edges = BulkField(
        "[left, right], [left, right, weight], or an object with those keys. "
        "A weight of null or false is no edge.",
        array_of({"oneOf": [tuple_of(LABEL, LABEL, _WEIGHT, least=2), _EDGE_OBJECT]}),
        load_default=None,
    )
    adjacency = BulkField(
        "For each left vertex, a list of its neighbors or an object from neighbors to weights.",
        {
            "type": "object",
            "additionalProperties": {
                "oneOf": [array_of(LABEL), {"type": "object", "additionalProperties": _WEIGHT}]
            },
        },
        load_default=None,
    )
    matrix = BulkField(
        "Rows are left vertices. null and false are no edge, and on unweighted routes 0 too.",
        array_of(array_of(_WEIGHT)),
        load_default=None,
    )
    no_edge = NoEdge(
        "Further weights that mean no edge, such as 0 or 999999. [] says that 0 is an edge.",
        load_default=_Absent,
    )

    cell_options: ClassVar[tuple[str, ...]] = ("no_edge",)
    weight_options: ClassVar[tuple[str, ...]] = ()
    """The fields that `uses_weights` reads."""

    def uses_weights(self, loaded: dict[str, Any]) -> bool:
        """Whether the numbers of this request's graph count as weights."""
        return False

    def cell_rules(self, options: Mapping[str, object]) -> CellRules:
        """Which cells are edges, for a file or an object that is read before its request."""
        names = ("no_edge", *self.weight_options)
        given = {name: options.get(name) for name in names}
        loaded = dict.fromkeys(names) | load_fields(self, given, Budget(CEILINGS), partial=True)
        return CellRules(self.uses_weights(loaded), loaded["no_edge"] or ())

    def cell_rules_for(self, options: dict[str, Any]) -> CellRules:
        names = {*self.cell_options, *self.weight_options}
        given = {name: options[name] for name in names if options.get(name) is not None}
        defaults = dict.fromkeys(names) | {"no_edge": ()}
        return self.cell_rules(defaults | load_fields(self, given, Budget(CEILINGS), partial=True))

    def read_form(self, loaded: dict[str, Any], budget: Budget) -> Entries | Dense:
        """The graph as it was written. Removes its fields, but left and right, from `loaded`."""
        rules = CellRules(self.uses_weights(loaded), tuple(loaded["no_edge"] or ()))
        return take_form(loaded, rules, budget)

    def take_graph(self, loaded: dict[str, Any], budget: Budget) -> Graph:
        """Build the graph. Removes its fields from `loaded`, and adds `warnings`."""
        return graph_of(self.read_form(loaded, budget), loaded, self.uses_weights(loaded), budget)


def take_form(loaded: dict[str, Any], rules: CellRules, budget: Budget) -> Entries | Dense:
    forms = {name: form for name in _READERS if (form := loaded.pop(name)) is not None}
    if len(forms) != 1:
        place = pointer(list(forms)[1]) if forms else ""
        found = " and ".join(forms) or "none"
        detail = f"Give exactly one of edges, adjacency and matrix. This request has {found}."
        raise InvalidRequestError.at(place, detail)
    ((name, form),) = forms.items()
    no_edge = loaded.pop("no_edge")
    named = {part: key for part, option in _COLUMNS if (key := loaded.pop(option)) is not None}
    keys = Keys(**named, ignored=loaded.pop("ignore_columns") or ())
    if named and name != "edges":
        option = f"{next(iter(named))}_column"
        raise InvalidRequestError.at(f"/{option}", f"{option} names a key of edges, not of {name}.")
    if not isinstance(form, Entries | Dense):  # Those come from a file, or a Python object.
        if name == "edges":
            form = read_edges(form, rules, budget, keys)
        else:
            form = _READERS[name](form, rules, budget)
    if isinstance(form, Entries) and not rules.weighted and not budget.is_for_proof:
        _refuse_ambiguous_zeros(form, None if isinstance(no_edge, _Absent) else no_edge)
    return form


def _refuse_ambiguous_zeros(entries: Entries, no_edge: tuple[object, ...] | None) -> None:
    """Among weights that are all 0 or 1, a 0 may be a cost or a no, so no_edge has to say."""
    if entries.cells is None or no_edge == ():
        return
    is_edge, values = entries.cells
    if no_edge and not is_edge.all():  # The caller marks what is no edge in another way.
        return
    is_zero = is_edge & (values == 0)
    if is_zero.any() and ((values == 0) | (values == 1)).all():
        raise InvalidRequestError.at(
            entries.place(int(is_zero.argmax()), WEIGHT),
            "The weights are all 0 or 1, so a 0 may mean that there is no edge, or an edge that "
            'costs nothing. Send "no_edge": [0] if it is no edge, or "no_edge": [] if it is one.',
        )


def graph_of(
    form: Entries | Dense, loaded: dict[str, Any], weighted: bool, budget: Budget
) -> Graph:
    entries = form.entries() if isinstance(form, Dense) else form
    graph = assemble_graph(entries, loaded.pop("left"), loaded.pop("right"), weighted, budget)
    loaded["warnings"] = tuple(similar_on_either_side(graph.left, graph.right))
    return graph
