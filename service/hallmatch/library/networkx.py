"""NetworkX graphs."""

from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.forms.entries import CellRules, Entries, complaint, read_cells
from hallmatch.core.forms.labels import Column, LabelIndex, check_distinct

_ABSENT = object()


def read_networkx(graph: Any, left: Any, right: Any, weight: str, rules: CellRules) -> Entries:
    """Nodes can be any hashable values here, since they never have to become JSON."""
    left_number = _number_nodes(graph, "left", left)
    right = [node for node in graph if node not in left_number] if right is None else right
    right_number = _number_nodes(graph, "right", right)
    if shared := left_number.keys() & right_number.keys():
        raise InvalidRequestError.at("/right", f"{quote(shared.pop())} is in both left and right.")

    edges = list(graph.edges(data=weight, default=_ABSENT))

    def place(edge: int, _part: int = 0) -> str:
        return pointer("edges", *map(str, edges[edge][:2]))

    ends = np.empty((2, len(edges)), np.int32)
    for index, (one, other, value) in enumerate(edges):
        if one not in left_number:
            one, other = other, one
        if one not in left_number or other not in right_number:
            raise InvalidRequestError.at(place(index), "This edge does not join left and right.")
        if rules.weighted and value is _ABSENT:
            raise InvalidRequestError.at(place(index), f"This edge has no {quote(weight)}.")
        ends[:, index] = left_number[one], right_number[other]
    weights = [edge[2] if rules.weighted else _presence(edge[2], rules) for edge in edges]
    cells = read_cells(weights, rules, place)
    return Entries("matrix", Column(left, ends[0]), Column(right, ends[1]), cells, place)


def edges_of_view(view: Any, weight: str, no_edge: tuple[Any, ...]) -> list[Any]:
    """`G.edges`, or what calling it gives. A multigraph's keys are no weights."""
    rules = CellRules(False, no_edge)
    if callable(view):
        edges = list(view(data=weight))
    else:
        edges = [(u, v, *rest) for u, v, _key, *rest in view] if getattr(view, "keys", 0) else view
    return [(u, v, *_weight_among(rest, weight, rules)) for u, v, *rest in edges]


def _weight_among(rest: list[Any], weight: str, rules: CellRules) -> list[Any]:
    """A view gives None for an attribute that is missing, so here that cannot mean no edge.

    What is no number counts as missing too, which only a problem with weights refuses.
    """
    found = rest[0].get(weight) if rest and isinstance(rest[0], dict) else next(iter(rest), None)
    found = found.item() if isinstance(found, np.generic) else found
    is_weight = found is not None and (rules.forbids(found) or not complaint(found, rules))
    return [found] if is_weight else []


def _presence(value: Any, rules: CellRules) -> Any:
    """An attribute can hold anything. Where weights do not count, what is no number is an edge."""
    value = value.item() if isinstance(value, np.generic) else value
    return value if rules.forbids(value) or not complaint(value, rules) else True


def _number_nodes(graph: Any, name: str, nodes: Any) -> dict[Any, int]:
    if not isinstance(nodes, list):
        detail = f"For a NetworkX graph, pass its {name} nodes as {name}."
        raise InvalidRequestError.at(pointer(name), detail)
    InvalidRequestError.raise_for(
        Mistake(pointer(name, index), f"{quote(node)} is not a node of the graph.")
        for index, node in enumerate(nodes)
        if node not in graph
    )
    check_distinct(nodes, lambda index: pointer(name, index))
    return LabelIndex(nodes).numbers
