"""Ford and Fulkerson's primal-dual method, for costs with few distinct values.

Each phase is a maximum flow on the arcs of reduced cost 0. Then Dijkstra's algorithm shifts the
potentials until the shortest paths from the excess to the deficits have reduced cost 0 too.
"""

import heapq
from typing import Any

import numpy as np

from hallmatch.allocations.solve.flows.max_flow import find_circulation
from hallmatch.allocations.solve.flows.network import Costs, Network, best_ranges
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Amounts, Ints, Offsets, Ranges
from hallmatch.core.kernels.compiled import long_kernel

LONGEST_PATH = 2**60
"""The most that the costs along a path may add up to, which leaves room to add a few such sums."""
_UNREACHED = 2**63 - 1


def primal_dual(
    network: Network,
    ranges: Ranges,
    costs: Costs,
    flow: Amounts,
    phases: int,
    deadline: Deadline,
    start: Costs | None = None,
) -> Costs | None:
    """Changes `flow` to an optimum and returns its potentials, unless the phases run out."""
    potentials = np.zeros(network.node_count, np.int64) if start is None else start.copy()
    if (
        network.edge_count and start is None
    ):  # The cheapest edges start at reduced cost 0, and none below.
        potentials[:-1][network.is_on_left] = -costs[: network.edge_count].min()
    turned = network.turned()
    for _ in range(phases):
        cut = find_circulation(
            network, best_ranges(network, ranges, costs, potentials), flow, deadline
        )
        if cut is None:
            return potentials
        # A search gives a path to each node that it finds, so look for the more numerous kind.
        if np.count_nonzero(cut.excess > 0) <= np.count_nonzero(cut.excess < 0):
            reduced_costs = _residual_graph(network, ranges, costs, flow, potentials)
            potentials += _distances(*reduced_costs, cut.excess)
        else:
            reduced_costs = _residual_graph(turned, ranges, costs, flow, -potentials)
            potentials -= _distances(*reduced_costs, -cut.excess)
        potentials -= potentials[-1]
        if abs(potentials).max() > LONGEST_PATH:
            break
    return None


@long_kernel
def _residual_graph(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts, potentials: Costs
) -> tuple[Offsets, Ints, Costs]:
    """For each node, the nodes that it can send more flow to, and at what reduced cost."""
    tails, heads = network.tails, network.heads
    starts = np.zeros(len(potentials) + 2, np.uint32)
    for arc in range(len(flow)):
        starts[np.uint32(tails[arc] + 2)] += flow[arc] < ranges.high[arc]
        starts[np.uint32(heads[arc] + 2)] += flow[arc] > ranges.low[arc]
    for node in range(len(potentials)):
        starts[node + 2] += starts[node + 1]
    targets, reduced_costs = np.empty(starts[-1], np.int32), np.empty(starts[-1], np.int64)
    for arc in range(len(flow)):
        tail, head = tails[arc], heads[arc]
        reduced_cost = costs[arc] + potentials[tail] - potentials[head]
        if flow[arc] < ranges.high[arc]:
            targets[starts[tail + 1]], reduced_costs[starts[tail + 1]] = head, reduced_cost
            starts[tail + 1] += 1
        if flow[arc] > ranges.low[arc]:
            targets[starts[head + 1]], reduced_costs[starts[head + 1]] = tail, -reduced_cost
            starts[head + 1] += 1
    return starts[:-1], targets, reduced_costs


@long_kernel
def _distances(starts: Offsets, targets: Ints, reduced_costs: Costs, excess: Amounts) -> Costs:
    """From the nearest excess, but no more than the farthest deficit's."""
    distances = np.full(len(excess), _UNREACHED)
    level, count, wanted = np.empty(len(excess), np.int32), 0, 0  # Ties bypass the heap.
    for node in range(len(excess)):
        wanted += excess[node] < 0
        if excess[node] > 0:
            distances[node], level[count] = 0, node
            count += 1
    heap: list[tuple[int, Any]] = [(0, np.int32(0))]
    heap.pop()  # That told Numba its type.
    radius = 0
    while wanted and (count or heap):
        if count:
            count -= 1
            node = level[count]
        else:
            distance, node = heapq.heappop(heap)
            if distance > distances[node]:
                continue
            radius = distance
        wanted -= excess[node] < 0
        for place in range(starts[node], starts[node + 1]):
            other, distance = targets[place], radius + reduced_costs[place]
            if distance < distances[other]:
                distances[other] = distance
                if distance == radius:
                    level[count] = other
                    count += 1
                else:
                    heapq.heappush(heap, (distance, other))
    capped: Costs = np.minimum(distances, radius)
    return capped
