"""NetworkX graphs."""

from typing import Any

import numpy as np

from hallmatch.common.errors import InvalidRequestError, Mistake, pointer
from hallmatch.common.quoting import quote
from hallmatch.reading.graph.cells import Use, read_cells
from hallmatch.reading.graph.entries import Entries
from hallmatch.reading.graph.labels import Column, check_distinct, index_labels


def read_networkx(graph: Any, left: Any, right: Any, weight: str | None) -> Entries:
    """Nodes can be any hashable values here, since they never have to become JSON."""
    left_number = _number_nodes(graph, "left", left)
    right = [node for node in graph if node not in left_number] if right is None else right
    right_number = _number_nodes(graph, "right", right)
    if shared := left_number.keys() & right_number.keys():
        raise InvalidRequestError.at("/right", f"{quote(shared.pop())} is in both left and right.")

    edges = list(graph.edges(data=weight or "weight"))

    def place(edge: int, _part: int = 0) -> str:
        return pointer("edges", *map(str, edges[edge][:2]))

    ends = np.empty((2, len(edges)), np.int32)
    for index, (one, other, value) in enumerate(edges):
        if one not in left_number:
            one, other = other, one
        if one not in left_number or other not in right_number:
            raise InvalidRequestError.at(place(index), "This edge does not join left and right.")
        if weight is not None and value is None:
            raise InvalidRequestError.at(place(index), f"This edge has no {quote(weight)}.")
        ends[:, index] = left_number[one], right_number[other]
    cells = None if weight is None else read_cells([edge[2] for edge in edges], Use.WEIGHT, place)
    return Entries("matrix", Column(left, ends[0]), Column(right, ends[1]), cells, place)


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
    return index_labels(nodes)
