"""The network's side of the simplex method: choosing candidate arcs, and writing back the flow."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.compiled import kernel, long_kernel
from hallmatch.model.arrays import NONE, Amounts, Ints, Offsets, Ranges
from hallmatch.solver.flows.network import Costs, Network
from hallmatch.solver.flows.pivoting import Candidates
from hallmatch.solver.flows.simplex import Arcs, picks_for, should_turn, simplex

_Waiting: TypeAlias = NDArray[np.int8]
"""For each arc: 1 at the bottom of its range, -1 at the top, and 0 if closed or a candidate."""


def network_simplex(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts, is_warm: bool, deadline: Deadline
) -> Costs:
    """Changes `flow` to an optimum and returns its potentials. A warm flow is near one already."""
    edge_count, is_on_left = network.edge_count, network.is_on_left
    loads = Ranges(ranges.low[edge_count:], ranges.high[edge_count:])
    if should_turn(loads, is_on_left):
        return -network_simplex(network.turned(), ranges, costs, flow, is_warm, deadline)
    if not is_warm:
        flow[:edge_count] = ranges.low[:edge_count]
        flow[edge_count:] = np.where(is_on_left, loads.high, loads.low)
    waiting, excess, largest_cost = _start(network, ranges, costs, flow)
    picks = picks_for(edge_count, network.node_count)

    def steepest(potentials: Costs, below: int) -> Candidates:
        arcs = _steepest(network, costs, waiting, potentials, picks, below)
        return Candidates(*_candidates(network, ranges, costs, arcs))

    found = simplex(Arcs(steepest, len(costs), largest_cost), is_on_left, excess, deadline)
    flow[found.arcs] = ranges.low[found.arcs] + found.amounts
    return found.potentials


@kernel
def _start(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts
) -> tuple[_Waiting, Amounts, int]:
    """Put each arc at an end of its range. Also returns the excess, and the largest cost."""
    waiting, largest_cost = np.empty(len(flow), np.int8), 0
    excess = np.zeros(len(network.parents) + 1, np.int64)
    for arc in range(len(flow)):
        low, high = ranges.low[arc], ranges.high[arc]
        if low < flow[arc] < high:
            flow[arc] = low
        waiting[arc] = 0 if low == high else -1 if flow[arc] == high else 1
        largest_cost = max(largest_cost, abs(costs[arc]))
        if flow[arc]:
            excess[network.tails[arc]] -= flow[arc]
            excess[network.heads[arc]] += flow[arc]
    return waiting, excess, largest_cost


@long_kernel
def _steepest(
    network: Network, costs: Costs, waiting: _Waiting, potentials: Costs, picks: int, below: int
) -> Ints:
    """All waiting constraint arcs, and about `picks` edges of least reduced cost for each node.

    Edges are hashed into that many classes, a power of two, and a node keeps its best of each.
    """
    edge_count, constraint_count = len(costs) - len(network.parents), len(network.parents)
    reduced_costs = np.full(constraint_count * picks, below)
    best = np.full(constraint_count * picks, NONE, np.int32)
    for edge in range(edge_count):
        tail, head = np.uint32(network.tails[edge]), np.uint32(network.heads[edge])
        reduced_cost = waiting[edge] * (costs[edge] + potentials[tail] - potentials[head])
        if reduced_cost < below and waiting[edge]:
            dealt = (edge * 0x9E3779B1 >> 24) & picks - 1  # A plain remainder follows the columns.
            for slot in np.uint64(tail * picks + dealt), np.uint64(head * picks + dealt):
                if reduced_cost < reduced_costs[slot]:
                    reduced_costs[slot], best[slot] = reduced_cost, edge
    arcs, count = np.empty(len(best) + constraint_count, np.int32), 0
    for node in range(constraint_count):
        for pick in range(picks + 1):
            arc = best[node * picks + pick] if pick < picks else edge_count + node
            if arc != NONE and waiting[arc]:
                arcs[count], waiting[arc] = arc if waiting[arc] > 0 else ~arc, 0
                count += 1
    return arcs[:count]


@kernel
def _candidates(
    network: Network, ranges: Ranges, costs: Costs, arcs: Ints
) -> tuple[Offsets, Offsets, Costs, Amounts, Ints]:
    tails, heads = np.empty(len(arcs), np.uint32), np.empty(len(arcs), np.uint32)
    own_costs, capacities = np.empty(len(arcs), np.int64), np.empty(len(arcs), np.int64)
    for index, signed in enumerate(arcs):
        arc = max(signed, ~signed)
        tail, head, cost = network.tails[arc], network.heads[arc], costs[arc]
        if signed < 0:
            tail, head, cost = head, tail, -cost
        tails[index], heads[index], own_costs[index] = tail, head, cost
        capacities[index] = ranges.high[arc] - ranges.low[arc]
    return tails, heads, own_costs, capacities, arcs
