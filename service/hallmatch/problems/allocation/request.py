"""Putting an allocation request together."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from hallmatch.common.limits import Budget
from hallmatch.model.allocation import AllocationRequest, Goal
from hallmatch.model.arrays import Adjacency, Pairs, Weights
from hallmatch.model.graph import Graph, Label
from hallmatch.model.request import Caution
from hallmatch.problems.allocation.limits import capacity_of, tabulate
from hallmatch.problems.allocation.pairs import check_pins, read_pinned, read_previous
from hallmatch.problems.allocation.sides import read_side
from hallmatch.problems.allocation.terms import Listed, SideTerms
from hallmatch.reading.graph.building import first_copies
from hallmatch.reading.graph.cautions import similar_labels


def assemble_request(
    graph: Graph,
    sides: Sequence[SideTerms],
    budget: Budget,
    *,
    pair_max: int,
    goals: Sequence[Goal],
    warnings: Sequence[Caution],
    pinned: Listed | None = None,
    previous: Listed | None = None,
    **options: Any,
) -> AllocationRequest:
    left, right = read_side(graph.left, sides[0], budget), read_side(graph.right, sides[1], budget)
    for name, labels, side in ("left", graph.left, left), ("right", graph.right, right):
        if len(side.vertices.labels) > len(labels):  # A new one may be a slip of the pen.
            similar = similar_labels(side.vertices.labels, f"on the {name}")
            warnings = list(dict.fromkeys([*warnings, *similar]))
    graph = _with_vertices(graph, left.vertices.labels, right.vertices.labels)
    edges, weights = distinct_edges(graph)
    limits, innermost = tabulate(left, right, edges)
    known = left.vertices, right.vertices, edges
    request = AllocationRequest(
        graph=graph,
        edges=edges,
        weights=weights,
        names=(graph.left, graph.right, list(left.groups), list(right.groups)),
        limits=limits,
        innermost=innermost,
        pair_max=pair_max,
        pinned=read_pinned(pinned, *known) if pinned else np.zeros(len(edges.left), np.int64),
        capacity=capacity_of(graph, edges, limits, innermost, pair_max),
        goals=tuple(dict.fromkeys(["minimums", *goals])),
        previous=previous and read_previous(previous, *known),
        warnings=tuple(warnings),
        **options,
    )
    if pinned:
        check_pins(request)
    return request


def distinct_edges(graph: Graph) -> tuple[Pairs, Weights | None]:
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
