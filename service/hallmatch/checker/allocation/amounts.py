"""An allocation: amounts on edges, within every maximum and pin."""

from typing import NamedTuple

import numpy as np

from hallmatch.checker.matching import name_edge
from hallmatch.checker.sets import first
from hallmatch.common.errors import ProofError
from hallmatch.common.quoting import quote
from hallmatch.model.allocation import LARGEST_SUM, LEFT_GROUP, AllocationRequest
from hallmatch.model.arrays import NONE, Amounts, Ints

_KINDS = ("left", "right", "left group", "right group")


class Allocation(NamedTuple):
    used: Ints
    """The edges that carry something."""
    amounts: Amounts
    """One for each edge."""
    loads: Amounts
    """One for each limit."""
    size: int


def check_amounts(request: AllocationRequest, edges: Ints, carried: Amounts) -> Allocation:
    """Raises unless this is an allocation, since nothing can be proved about anything else."""
    if len(edges) and not 0 <= edges.min() <= edges.max() < len(request.pinned):
        raise ProofError("allocation_edges", "Something in the allocation is not an edge.")
    if carried.min(initial=0) < 0 or carried.sum(dtype=np.float64) > 2 * LARGEST_SUM:
        raise ProofError("amounts", "The amounts are not all within their edges' ranges.")
    amounts, rows = np.zeros(len(request.pinned), np.int64), np.arange(len(edges))
    amounts[edges] = rows
    if (row := first(amounts[edges] != rows)) != NONE:
        raise ProofError(
            "repeated", f"{edge_name(request, edges[row])} is in the allocation twice."
        )
    amounts[edges] = carried

    if (row := first(carried > request.pair_max)) != NONE:
        name = edge_name(request, edges[row])
        raise ProofError("pair_max", f"{name} carries {carried[row]:,}, which is above pair_max.")
    if (edge := first(amounts < request.pinned)) != NONE:
        name, pin = edge_name(request, edge), request.pinned[edge]
        raise ProofError("pinned", f"{name} carries {amounts[edge]:,}, but is pinned at {pin:,}.")
    loads, maximums = _loads(request, edges, carried), request.limits.maximums
    if (limit := first(loads > maximums)) != NONE:
        detail = f"The load of {limit_name(request, limit)} is {loads[limit]:,}"
        raise ProofError("maximum", f"{detail}, which is above its maximum of {maximums[limit]:,}.")
    return Allocation(edges[carried > 0], amounts, loads, int(carried.sum()))


def _loads(request: AllocationRequest, edges: Ints, carried: Amounts) -> Amounts:
    parents = request.limits.parents
    loads = np.zeros(len(parents), np.int64)
    for innermost in request.innermost:
        limits, held = innermost[edges], carried
        while len(limits):
            np.add.at(loads, limits, held)
            has_parent = parents[limits] < len(parents)
            limits, held = parents[limits[has_parent]], held[has_parent]
    return loads


def edge_name(request: AllocationRequest, edge: int) -> str:
    return name_edge(request.graph, request.edges.left[edge], request.edges.right[edge])


def limit_name(request: AllocationRequest, limit: int) -> str:
    kind, owner, partner = (column[limit] for column in request.limits[:3])
    name = f"{_KINDS[kind]} {quote(request.names[kind][owner])}"
    if partner == NONE:
        return name
    partners = request.graph.right if kind == LEFT_GROUP else request.graph.left
    return f"{name} with {quote(partners[partner])}"
