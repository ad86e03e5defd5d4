"""A request's graph, given back so that a reading of a file can be checked cell by cell."""

from typing import Any

from hallmatch.allocations.model import AllocationRequest
from hallmatch.core.exact import in_units
from hallmatch.core.graph import UNLIMITED, Amounts
from hallmatch.core.read_as import Counts, Echo, EchoedBounds
from hallmatch.core.result import named_edges, plain_numbers

_MOST_ECHOED = 20_000
"""Edges, and vertices. Nobody looks through more."""


def echo_of(request: Any, counts: Counts) -> Echo | None:
    if max(counts.edges, counts.left + counts.right) > _MOST_ECHOED:
        return None
    ranked = request.ranked_pairs()
    if ranked is not None:
        left, right = request.side_labels
        return Echo(left, right, list(ranked))
    graph = request.graph
    if len(graph.edges.left) > 10 * _MOST_ECHOED:  # Repeats, which would cost time for nothing.
        return None
    edges: list[Any] = named_edges(graph, graph.edges)[:]
    if graph.weights is not None:
        edges = [(*e, w) for e, w in zip(edges, plain_numbers(graph.weights), strict=True)]
    bounds: list[Any] = []
    if isinstance(request, AllocationRequest):
        for side in request.sides:
            bounds += [_as_stated(steps, request.scale) for steps in (side.minimums, side.maximums)]
    return Echo(graph.left, graph.right, list(dict.fromkeys(edges)), *bounds)


def _as_stated(steps: Amounts, scale: int) -> EchoedBounds:
    return ["unlimited" if n >= UNLIMITED else in_units(n, scale) for n in steps.tolist()]
