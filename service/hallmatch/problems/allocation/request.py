"""Putting an allocation request together."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.limits import Budget
from hallmatch.common.quoting import quote
from hallmatch.model.allocation import LARGEST_SUM, AllocationRequest, Goal, Side
from hallmatch.model.arrays import UNLIMITED, Adjacency, Pairs, Weights
from hallmatch.model.graph import Graph, Label
from hallmatch.model.request import Caution
from hallmatch.problems.allocation.pairs import (
    check_pins,
    edges_of_lists,
    read_pinned,
    read_previous,
)
from hallmatch.problems.allocation.sides import read_bounds, read_groups
from hallmatch.problems.allocation.terms import AmountList, SideTerms
from hallmatch.reading.graph.building import first_copies
from hallmatch.reading.graph.cautions import similar_labels


def assemble_request(
    graph: Graph,
    terms: Sequence[SideTerms],
    budget: Budget,
    *,
    pair_max: int,
    goals: Sequence[Goal],
    warnings: Sequence[Caution],
    pinned: AmountList | None = None,
    previous: AmountList | None = None,
    **options: Any,
) -> AllocationRequest:
    left, right = map(read_bounds, (graph.left, graph.right), terms, [budget] * 2)
    for name, labels, side in ("left", graph.left, left), ("right", graph.right, right):
        if len(side.vertices.labels) > len(labels):  # A new one may be a slip of the pen.
            similar = similar_labels(side.vertices.labels, f"on the {name}")
            warnings = list(dict.fromkeys([*warnings, *similar]))
    graph = _with_vertices(graph, left.vertices.labels, right.vertices.labels)
    edges, weights = _distinct_edges(graph)
    sides = (
        Side(*left[1:], read_groups(terms[0], left.vertices, len(graph.right))),
        Side(*right[1:], read_groups(terms[1], right.vertices, len(graph.left))),
    )
    known = left.vertices, right.vertices, edges
    request = AllocationRequest(
        graph=graph,
        edges=edges,
        weights=weights,
        sides=sides,
        pair_max=pair_max,
        pinned=read_pinned(pinned, *known) if pinned else np.zeros(len(edges.left), np.int64),
        capacity=_capacity(graph, edges, sides, pair_max),
        goals=tuple(dict.fromkeys(["minimums", *goals])),
        previous=previous and read_previous(previous, *known),
        warnings=tuple(warnings),
        **options,
    )
    if pinned:
        check_pins(request)
    return request


def _capacity(graph: Graph, edges: Pairs, sides: Sequence[Side], pair_max: int) -> int:
    """A size that no allocation exceeds. Refuses an edge that nothing bounds."""
    largest = min(pair_max, *(int(side.maximums.max(initial=0)) for side in sides))
    of_edges = len(edges.left) * largest
    if of_edges > LARGEST_SUM:  # Only then is a look at each edge worth its time.
        reach = np.full(len(edges.left), pair_max)
        for side, own, partners in zip(sides, edges, edges[::-1], strict=True):
            np.minimum(reach, side.maximums[own], out=reach)
            groups, held = edges_of_lists(side.groups.members, own, len(side.maximums))
            tops = side.groups.maximums[groups], side.groups.max_each[groups, partners[held]]
            np.minimum.at(reach, held, np.minimum(*tops))
        if reach[edge := reach.argmax()] == UNLIMITED:
            left, right = quote(graph.left[edges.left[edge]]), quote(graph.right[edges.right[edge]])
            detail = (
                f"Nothing bounds the edge [{left}, {right}]: pair_max and the maximums of both "
                "its ends are unlimited. Give one of them a number."
            )
            raise InvalidRequestError.at("/pair_max", detail)
        if reach.sum(dtype=np.float64) > LARGEST_SUM:
            detail = "Together the edges could carry more than 2^60. Use a larger unit."
            raise InvalidRequestError.at("/pair_max", detail)
        of_edges = int(reach.sum())
    bounded = (s.maximums for s in sides if s.maximums.sum(dtype=np.float64) <= LARGEST_SUM)
    return min([of_edges, *(int(maximums.sum()) for maximums in bounded)])


def _distinct_edges(graph: Graph) -> tuple[Pairs, Weights | None]:
    edges, weights = graph.edges, graph.weights
    if graph.edge_count == len(edges.left):
        return edges, weights
    kept = first_copies(edges, len(graph.left), len(graph.right)) == np.arange(len(edges.left))
    return Pairs(edges.left[kept], edges.right[kept]), None if weights is None else weights[kept]


def _with_vertices(graph: Graph, left: list[Label], right: list[Label]) -> Graph:
    if left is graph.left and right is graph.right:
        return graph
    starts = np.pad(graph.adjacency.starts, (0, len(left) - len(graph.left)), "edge")
    adjacency = Adjacency(starts, graph.adjacency.targets)
    return dataclasses.replace(graph, left=left, right=right, adjacency=adjacency)
