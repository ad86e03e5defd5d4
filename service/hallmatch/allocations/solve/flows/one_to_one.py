"""A circulation that is an assignment problem, solved as a weighted matching.

It is one if no vertex takes more than one unit, and each open edge has just one end among some
vertices that must be matched. Earlier goals, such as `most`, leave such ranges. Every circulation
is then a maximum matching, and the matching's offset can go into the prices of those vertices.
"""

import numpy as np

from hallmatch.allocations.solve.flows.network import CostNetwork, Costs
from hallmatch.core.graph import Amounts, Flags, Ints, Pairs
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline
from hallmatch.weighted.solve.matching import cheapest_maximum_matching

_LARGEST_POTENTIAL = 2**60


def as_matching(
    problem: CostNetwork, flow: Amounts, deadline: Deadline
) -> tuple[Costs, str] | None:
    """Changes `flow` to an optimum, and returns its potentials and the algorithm's name.

    Returns None for any other kind of problem. Only edges may have costs, and no two the same ends.
    """
    network, (low, high), costs = problem
    edge_count, root = network.edge_count, network.node_count - 1
    least, most = low[edge_count:], high[edge_count:]
    if not edge_count or most.max() > 1 or network.parents.min() < root:
        return None
    lefts = indices(network.is_on_left & (most > 0))
    rights = indices(~network.is_on_left & (most > 0))
    numbers = np.zeros(root, np.int32)
    numbers[lefts], numbers[rights] = np.arange(len(lefts)), np.arange(len(rights))
    arcs, open_lefts, open_rights, open_costs, is_in_cover = _open_edges(problem, numbers)
    if not len(arcs):
        return None
    edges = Pairs(open_lefts, open_rights)
    found = cheapest_maximum_matching(edges, open_costs, len(lefts), len(rights), deadline)

    matched, loads = arcs[found.edges], np.zeros(root, np.int64)
    loads[network.tails[matched]] = loads[network.heads[matched]] = 1
    largest = int(max(-found.left.min(), -found.right.min())) + abs(found.offset)
    if (loads < least).any() or largest > _LARGEST_POTENTIAL:
        return None
    flow[:edge_count], flow[edge_count:] = 0, loads
    flow[matched] = 1

    duals = np.zeros(root, np.int64)
    duals[lefts], duals[rights] = found.left, found.right
    duals[is_in_cover] += found.offset
    if not most.all():  # A vertex that takes nothing is priced out of every edge.
        duals[most == 0] = costs.min() - duals.max(initial=0)
    return np.append(np.where(network.is_on_left, -duals, duals), 0), found.algorithm


@kernel
def _open_edges(problem: CostNetwork, numbers: Ints) -> tuple[Ints, Ints, Ints, Costs, Flags]:
    """The edges that may be used, the numbers of their ends, their costs, and a vertex cover.

    The cover has one end of each: the left if that must be matched, and else the right, which
    must be. If there is no such cover, or an edge is pinned, no edges are returned.
    """
    network, (low, high), costs = problem
    edge_count = len(costs) - len(numbers)
    least, most = low[edge_count:], high[edge_count:]
    arcs, open_costs = np.empty(edge_count, np.int32), np.empty(edge_count, np.int64)
    lefts, rights = np.empty(edge_count, np.int32), np.empty(edge_count, np.int32)
    is_inside, is_outside = np.zeros(len(numbers), np.bool_), np.zeros(len(numbers), np.bool_)
    count = 0
    for arc in range(edge_count):
        left, right = np.uint32(network.tails[arc]), np.uint32(network.heads[arc])
        if high[arc] == 0 or most[left] == 0 or most[right] == 0:
            continue
        inner, outer = (left, right) if least[left] else (right, left)
        if low[arc] or not least[inner] or is_outside[inner] or is_inside[outer]:
            count = 0
            break
        is_inside[inner] = is_outside[outer] = True
        arcs[count], open_costs[count] = arc, costs[arc]
        lefts[count], rights[count] = numbers[left], numbers[right]
        count += 1
    return arcs[:count], lefts[:count], rights[:count], open_costs[:count], is_inside
