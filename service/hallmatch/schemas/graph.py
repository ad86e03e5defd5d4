"""The schema of a request's graph, in its three forms: `edges`, `adjacency` and `matrix`."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from hallmatch.common.errors import InvalidRequestError, Mistake, pointer
from hallmatch.common.limits import Budget
from hallmatch.common.quoting import quote
from hallmatch.model.graph import Graph
from hallmatch.reading.forms.adjacency import read_adjacency
from hallmatch.reading.forms.edge_list import read_edges
from hallmatch.reading.forms.edge_objects import Keys
from hallmatch.reading.forms.matrix import read_matrix
from hallmatch.reading.graph.cautions import kept_zeros, similar_on_either_side
from hallmatch.reading.graph.cells import CellRules
from hallmatch.reading.graph.entries import Dense, Entries
from hallmatch.reading.graph.sides import assemble_graph
from hallmatch.schemas.base import BUDGET, StrictSchema
from hallmatch.schemas.fields import LABEL, Field, array_of, tuple_of
from hallmatch.schemas.request import BulkField, RequestSchema, VertexList
from hallmatch.schemas.table_options import column_fields

_READERS: dict[str, Callable[[Any, CellRules, Budget], Entries | Dense]] = {
    "edges": read_edges,
    "adjacency": read_adjacency,
    "matrix": read_matrix,
}
_MOST_NO_EDGE = 100
"""The most values in no_edge. Each costs a pass over the weights."""
_WEIGHT = {"type": ["number", "boolean", "null"]}
_EDGE_OBJECT = {"type": "object"}
_COLUMNS = [(part, f"{part}_column") for part in Keys._fields[:3]]
_KeysSchema = StrictSchema.from_dict(dict(column_fields()))


class GraphForm(BulkField):
    """A graph field. It stays undecoded until take_graph, which has the options to read it."""

    def __init__(self, description: str, json_schema: dict[str, Any]) -> None:
        super().__init__(description, json_schema, load_default=None)

    def read(self, value: Any) -> Any:
        return value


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
    edges = GraphForm(
        "[left, right], [left, right, weight], or an object with those keys. "
        "A weight of null or false is no edge.",
        array_of({"oneOf": [tuple_of(LABEL, LABEL, _WEIGHT, least=2), _EDGE_OBJECT]}),
    )
    adjacency = GraphForm(
        "For each left vertex, a list of its neighbors or an object from neighbors to weights.",
        {
            "type": "object",
            "additionalProperties": {
                "oneOf": [array_of(LABEL), {"type": "object", "additionalProperties": _WEIGHT}]
            },
        },
    )
    matrix = GraphForm(
        "Rows are left vertices. null and false are no edge, and on unweighted routes 0 too.",
        array_of(array_of(_WEIGHT)),
    )
    no_edge = NoEdge("Further weights that mean no edge, such as 0 or 999999.", load_default=list)

    cell_options: ClassVar[tuple[str, ...]] = ("no_edge",)
    """The fields that `cell_rules` depends on."""

    def cell_rules(self, loaded: dict[str, Any]) -> CellRules:
        """Which cells are edges for this request, and whether their numbers are weights."""
        return CellRules(False, tuple(loaded["no_edge"]))

    def cell_rules_for(self, options: dict[str, Any]) -> CellRules:
        """`cell_rules` for a file or a Python object, read before the rest of its request."""
        given = {name: options[name] for name in self.cell_options if options.get(name) is not None}
        return self.cell_rules(self.read_fields(given, self.cell_options))

    def take_graph(self, loaded: dict[str, Any]) -> Graph:
        """Build the graph. Removes its fields from `loaded`, and adds `warnings`."""
        rules = self.cell_rules(loaded)
        return graph_of(take_form(loaded, rules), loaded, rules.weighted)


def take_form(loaded: dict[str, Any], rules: CellRules) -> Entries | Dense:
    forms = {name: form for name in _READERS if (form := loaded.pop(name)) is not None}
    if len(forms) != 1:
        place = pointer(list(forms)[1]) if forms else ""
        found = " and ".join(forms) or "none"
        detail = f"Give exactly one of edges, adjacency and matrix. This request has {found}."
        raise InvalidRequestError.at(place, detail)
    ((name, form),) = forms.items()
    del loaded["no_edge"]
    named = {part: key for part, option in _COLUMNS if (key := loaded.pop(option)) is not None}
    keys = Keys(**named, ignored=loaded.pop("ignore_columns") or ())
    if named and name != "edges":
        option = f"{next(iter(named))}_column"
        raise InvalidRequestError.at(f"/{option}", f"{option} names a key of edges, not of {name}.")
    if isinstance(form, Entries | Dense):  # From a file, or from a Python object.
        return form
    if name == "edges":
        return read_edges(form, rules, BUDGET.get(), keys)
    return _READERS[name](form, rules, BUDGET.get())


def graph_of(form: Entries | Dense, loaded: dict[str, Any], weighted: bool) -> Graph:
    entries, budget = form.entries() if isinstance(form, Dense) else form, BUDGET.get()
    graph = assemble_graph(entries, loaded.pop("left"), loaded.pop("right"), weighted, budget)
    loaded["warnings"] = (
        *(() if weighted else kept_zeros(entries)),
        *similar_on_either_side(graph.left, graph.right),
    )
    return graph
