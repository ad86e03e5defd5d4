"""A request with a seed, restated with everything that has an order in the order of the draw.

The solvers then meet the very same problem however it was listed, so that no tie depends on that.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hallmatch.allocations.model import AllocationRequest
from hallmatch.allocations.rules.table import SIDE_FIELDS
from hallmatch.allocations.sides import StatedSide, is_by_vertex
from hallmatch.core.draw import draw_order
from hallmatch.core.forms.sides import build_graph
from hallmatch.core.graph import Graph, Ints, Pairs


def drawn_graph(graph: Graph, left: Ints, right: Ints) -> Graph:
    """With the vertices of each side in the given order, and the edges sorted by their ends."""
    lefts = left.argsort().astype(np.int32)[graph.edges.left]
    rights = right.argsort().astype(np.int32)[graph.edges.right]
    order = np.argsort(lefts.astype(np.int64) << 32 | rights, kind="stable")
    return build_graph(
        [graph.left[vertex] for vertex in left.tolist()],
        [graph.right[vertex] for vertex in right.tolist()],
        Pairs(lefts[order], rights[order]),
        None if graph.weights is None else graph.weights[order],
    )


def drawn_fields(stated: StatedSide, seed: str) -> dict[str, Any]:
    """Those fields of a side that have an order, as objects by label in the order of the draw."""
    drawn = {}
    for field in SIDE_FIELDS:
        given = stated.given(field.suffix)
        if field.holds == "flag" or not is_by_vertex(given):
            continue
        if field.holds == "groups":
            by_label = {name: _drawn_group(group, seed) for name, group in given.items()}
        else:
            values, _, vertices = stated.by_vertex(field.suffix)
            labels = [stated.vertices.labels[vertex] for vertex in vertices.tolist()]
            by_label = dict(zip(labels, values, strict=True))
        drawn[f"{stated.name}_{field.suffix}"] = {
            label: by_label[label] for label in _by_ticket(list(by_label), seed)
        }
    return drawn


def _drawn_group(group: Mapping[str, Any], seed: str) -> dict[str, Any]:
    """Where `together` may be broken, the others are compared with the first member. It stays."""
    members = list(group["members"])
    kept = 1 if group["together"] and group["penalty"] is not None else 0
    return {**group, "members": members[:kept] + _by_ticket(members[kept:], seed)}


def _by_ticket(labels: list[Any], seed: str) -> list[Any]:
    return [labels[position] for position in draw_order(seed, labels).tolist()]


def lottery_fee(request: AllocationRequest) -> int:
    """What the lottery charges for each pair, so that it decides who is served, and not how many.

    It is 0 if the bounds or a goal would notice one more pair. Otherwise no pair earns as much.
    """
    noticing = {"most", "rank-maximal", "even-left", "even-right"}
    if request.weights is not None and request.weights.all():
        noticing |= {"min-weight", "max-weight"}
    has_fixed_loads = any(
        side.optional is None and (side.minimums == side.maximums).all() for side in request.sides
    )
    if has_fixed_loads or noticing.intersection(request.goals):
        return 0
    return len(request.graph.left) + len(request.graph.right) + 1
