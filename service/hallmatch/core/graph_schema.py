"""The fields and the base class that request schemas share."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np

from hallmatch.core.document import shallow
from hallmatch.core.errors import HallmatchError, InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import (
    LABEL,
    NUMBER,
    BulkField,
    Choice,
    Field,
    Flag,
    JsonSchema,
    Number,
    Seconds,
    array_of,
    column_fields,
    read_label_list,
    tuple_of,
)
from hallmatch.core.forms.described import NEEDS, POINTS, Metric, read_described
from hallmatch.core.forms.entries import WEIGHT, CellRules, Dense, Entries
from hallmatch.core.forms.labels import check_distinct, check_side, similar_on_either_side
from hallmatch.core.forms.readers import Keys, read_adjacency, read_edges, read_matrix
from hallmatch.core.forms.sides import assemble_graph
from hallmatch.core.graph import Graph, Label
from hallmatch.core.limits import CEILINGS, Budget
from hallmatch.core.scanner import count_items
from hallmatch.core.schema import StrictSchema, load_fields


class VertexList(BulkField):
    """Distinct labels."""

    json_schema = {**array_of(LABEL), "uniqueItems": True}

    def read_within(self, value: object, budget: Budget) -> list[Label]:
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


_FORMS = "edges", "adjacency", "matrix"
_OPTIONS = {
    "left_column": "edges",
    "right_column": "edges",
    "weight_column": "edges",
    "metric": "left_points",
    "max_distance": "left_points",
}
"""The field without which each has no effect."""
_GRAPH_FIELDS = *_FORMS, *NEEDS, *POINTS, *_OPTIONS, "ignore_columns", "no_edge"
_MOST_NO_EDGE = 100
"""The most values in no_edge. Each costs a pass over the weights."""
_WEIGHT = {"type": ["number", "boolean", "null"]}
_EDGE_OBJECT = {"type": "object"}
_KeysSchema = StrictSchema.from_dict(dict(column_fields()))


class NoEdge(Field):
    json_schema = array_of({"type": ["number", "string", "boolean", "null"]})

    def read(self, value: object) -> tuple[int | float | str, ...]:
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


def _by_vertex(item: JsonSchema) -> JsonSchema:
    each = array_of(item)
    return {"oneOf": [{"type": "object", "additionalProperties": each}, array_of(each)]}


def _having(*names: str) -> dict[str, object]:
    not_null = {"not": {"type": "null"}}
    return {"required": list(names), "properties": {name: dict(not_null) for name in names}}


class GraphSchema(RequestSchema, _KeysSchema):  # type: ignore[misc,valid-type]
    json_schema = {"oneOf": [*map(_having, _FORMS), {"anyOf": [_having(*NEEDS), _having(*POINTS)]}]}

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
        load_default=None,
    )
    left_needs = BulkField(
        "In place of edges: what each left vertex needs, by label or in the order of left.",
        _by_vertex(LABEL),
        load_default=None,
    )
    right_offers = BulkField(
        "What each right vertex offers. There is an edge where all that is needed is offered.",
        _by_vertex(LABEL),
        load_default=None,
    )
    left_points = BulkField(
        "In place of edges: each left vertex's coordinates, by label or in the order of left.",
        _by_vertex(NUMBER),
        load_default=None,
    )
    right_points = BulkField(
        "Each right vertex's coordinates. An edge's weight is the distance.",
        _by_vertex(NUMBER),
        load_default=None,
    )
    metric = Choice(
        Metric,
        "For points. The default is euclidean. haversine is in km, from [latitude, longitude].",
        load_default=None,
    )
    max_distance = Number("For points: there is no edge beyond it.", load_default=None)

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

    def read_form(self, loaded: dict[str, Any], budget: Budget) -> Entries | Dense:
        """The graph as it was written. Removes its fields, but left and right, from `loaded`."""
        taken = {name: loaded.pop(name) for name in _GRAPH_FIELDS}
        given = {name: value for name, value in taken.items() if value is not None}
        name, no_edge = _only_form(given), given.get("no_edge")
        value, rules = given[name], CellRules(self.uses_weights(loaded), no_edge or ())
        if name not in _FORMS:
            if set(rules.no_edge) - {math.inf, -math.inf}:  # The library adds an infinity.
                detail = f"no_edge is for weights that are sent, and has no effect with {name}."
                raise InvalidRequestError.at("/no_edge", detail)
            return read_described(given, loaded, rules.weighted, budget)
        if isinstance(value, Entries | Dense):  # From a file, or from a Python object.
            form = value
        elif name == "edges":
            keys = {part: given.get(f"{part}_column", part) for part in ("left", "right", "weight")}
            ignored = given.get("ignore_columns", ())
            form = read_edges(value, rules, budget, Keys(**keys, ignored=ignored))
        elif name == "adjacency":
            form = read_adjacency(value, rules, budget)
        else:
            form = read_matrix(value, rules, budget)
        if isinstance(form, Entries) and not rules.weighted and not budget.is_for_proof:
            _refuse_ambiguous_zeros(form, no_edge)
        return form

    def take_graph(self, loaded: dict[str, Any], budget: Budget) -> Graph:
        """Build the graph. Removes its fields from `loaded`, and adds `warnings`."""
        return graph_of(self.read_form(loaded, budget), loaded, self.uses_weights(loaded), budget)


def _only_form(given: Mapping[str, object]) -> str:
    """The name of the field that holds the graph, or of the first that describes it."""
    forms = [name for name in _FORMS if name in given]
    forms += [name for name in (*NEEDS, *POINTS) if name in given][:1]
    if len(forms) != 1:
        detail = (
            "Give exactly one of edges, adjacency and matrix, or else describe the vertices by "
            f"needs or points. This request has {' and '.join(forms) or 'none'}."
        )
        raise InvalidRequestError.at(pointer(forms[1]) if forms else "", detail)
    for option, field in _OPTIONS.items():
        if option in given and field not in given:
            detail = f"{option} has no effect without {field}."
            raise InvalidRequestError.at(pointer(option), detail)
    return forms[0]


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
    """The graph of a form. Removes `left` and `right` from `loaded`, and adds `warnings`."""
    entries = form.entries() if isinstance(form, Dense) else form
    graph = assemble_graph(entries, loaded.pop("left"), loaded.pop("right"), weighted, budget)
    similar = similar_on_either_side(graph.left, graph.right)
    loaded["warnings"] = (*similar, *loaded.get("warnings", ()))
    return graph
