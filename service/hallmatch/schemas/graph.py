"""The three forms of a graph."""

from collections.abc import Callable
from typing import Any, ClassVar

from hallmatch.common.errors import InvalidRequestError, pointer
from hallmatch.common.limits import Budget
from hallmatch.model.graph import Graph
from hallmatch.reading.forms.adjacency import read_adjacency
from hallmatch.reading.forms.edge_list import read_edges
from hallmatch.reading.forms.matrix import read_matrix
from hallmatch.reading.graph.entries import Entries
from hallmatch.reading.graph.sides import assemble_graph
from hallmatch.schemas.base import BUDGET
from hallmatch.schemas.fields import LABEL, array_of, tuple_of
from hallmatch.schemas.request import BulkField, RequestSchema, VertexList

_FORMS = ("edges", "adjacency", "matrix")
_WEIGHT = {"type": ["number", "null"]}


class GraphForm(BulkField):
    def __init__(
        self,
        reader: Callable[[Any, bool, Budget], Entries],
        description: str,
        json_schema: dict[str, Any],
    ) -> None:
        super().__init__(description, json_schema, load_default=None)
        self.reader = reader

    def read(self, value: Any) -> Entries:
        if isinstance(value, Entries):  # The library reads arrays and NetworkX graphs itself.
            return value
        assert isinstance(self.parent, GraphSchema)
        return self.reader(value, self.parent.weighted, BUDGET.get())


class GraphSchema(RequestSchema):
    weighted: ClassVar[bool] = False
    json_schema = {
        "oneOf": [
            {"required": [form], "properties": {form: {"not": {"type": "null"}}}} for form in _FORMS
        ]
    }

    left = VertexList("The left side (the paper's V1). Inferred if left out.", load_default=None)
    right = VertexList("The right side (V2). Inferred if left out.", load_default=None)
    edges = GraphForm(
        read_edges,
        "[left, right] or [left, right, weight]. On the weighted route, null means no edge.",
        array_of(tuple_of(LABEL, LABEL, _WEIGHT, least=2)),
    )
    adjacency = GraphForm(
        read_adjacency,
        "For each left vertex, a list of its neighbors or an object from neighbors to weights.",
        {
            "type": "object",
            "additionalProperties": {
                "oneOf": [array_of(LABEL), {"type": "object", "additionalProperties": _WEIGHT}]
            },
        },
    )
    matrix = GraphForm(
        read_matrix,
        "Rows are left vertices. null means no edge, and on unweighted routes so do 0 and false.",
        array_of(array_of({"type": ["number", "boolean", "null"]})),
    )


def take_graph(loaded: dict[str, Any]) -> Graph:
    """Build the graph from a loaded request, and remove its fields, which leaves the options."""
    forms = {name: form for name in _FORMS if (form := loaded.pop(name)) is not None}
    if len(forms) != 1:
        place = pointer(list(forms)[1]) if forms else ""
        found = " and ".join(forms) or "none"
        detail = f"Give exactly one of edges, adjacency and matrix. This request has {found}."
        raise InvalidRequestError.at(place, detail)
    (entries,) = forms.values()
    return assemble_graph(entries, loaded.pop("left"), loaded.pop("right"), BUDGET.get())
