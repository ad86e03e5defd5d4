"""The network simplex method on a few candidates at a time, for costs of any variety.

Most of an optimum lies among each node's best few arcs. So the pivots see only those, and when they
are done, one pass over all arcs adds the steepest that are still wanted. The first tree joins every
node to the root by an artificial arc, which costs more than any path.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hallmatch.common.deadline import WORK_SLICE, Deadline
from hallmatch.kernels.compiled import kernel, long_kernel
from hallmatch.model.allocation import UNLIMITED, Amounts, Ranges
from hallmatch.model.arrays import NONE, Ints, Offsets
from hallmatch.solver.allocation.network import Costs, Network
from hallmatch.solver.allocation.pivoting import Candidates, Tree, pivot

_Signs = NDArray[np.int8]
"""For each arc: 1 if it waits at the bottom of its range, -1 at the top, and 0 if it does not."""


def network_simplex(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts, deadline: Deadline
) -> Costs:
    """Changes `flow` to an optimum and returns its potentials. Arcs that are full start so."""
    waiting, excess, dearest = _start(network, ranges, costs, flow)
    artificial = dearest * network.node_count + 1
    tree = _star(excess, artificial)
    picks = 1 << min(max(network.edge_count // (4 * network.node_count), 1), 8).bit_length() - 1
    potentials = np.zeros(network.node_count, np.int64)
    arcs = _steepest(network, costs, waiting, potentials, picks, UNLIMITED)
    candidates = Candidates(*_candidates(network, ranges, costs, waiting, arcs))
    while True:
        start, block = 0, math.isqrt(len(candidates.arcs)) // 4 + 8
        while start != NONE:
            deadline.check()
            start = pivot(tree, candidates, start, block, WORK_SLICE)
        potentials = tree.potentials[tree.parents] + tree.steps
        arcs = _steepest(network, costs, waiting, potentials, picks, 0)
        if not len(arcs):
            break
        added = _candidates(network, ranges, costs, waiting, arcs)
        columns: Iterable[Any] = zip(candidates, added, strict=True)
        candidates = Candidates(*map(np.concatenate, columns))
    _read_flow(tree, candidates, ranges, flow)
    if potentials.min() < -artificial // 2:
        _lift(network, ranges, costs, flow, potentials, artificial)
    return potentials


@kernel
def _start(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts
) -> tuple[_Signs, Amounts, int]:
    """Put each arc at an end of its range. Also returns the excess, and the largest cost."""
    waiting, dearest = np.empty(len(flow), np.int8), 0
    excess = np.zeros(len(network.parents) + 1, np.int64)
    for arc in range(len(flow)):
        low, high = ranges.low[arc], ranges.high[arc]
        is_full = flow[arc] == high
        flow[arc] = high if is_full else low
        waiting[arc] = 0 if low == high else -1 if is_full else 1
        dearest = max(dearest, abs(costs[arc]))
        if flow[arc]:
            excess[network.tails[arc]] -= flow[arc]
            excess[network.heads[arc]] += flow[arc]
    return waiting, excess, dearest


def _star(excess: Amounts, artificial: int) -> Tree:
    """Each node sends its excess to the root, or gets its deficit from there."""
    count, is_short = len(excess), excess < 0
    links, first_forks, next_forks, previous_forks = np.full((4, count), NONE, np.int32)
    child_counts, depths = np.zeros((2, count), np.int32)
    steps = np.where(is_short, artificial, -artificial)
    steps[-1], child_counts[-1] = 0, count
    return Tree(
        parents=np.full(count, count - 1, np.uint32),
        links=links,
        room_up=np.where(is_short, -excess, UNLIMITED),
        room_down=np.where(is_short, UNLIMITED, excess),
        steps=steps,
        child_counts=child_counts,
        potentials=np.zeros(count, np.int64),
        depths=depths,
        first_forks=first_forks,
        next_forks=next_forks,
        previous_forks=previous_forks,
    )


@long_kernel
def _steepest(
    network: Network, costs: Costs, waiting: _Signs, potentials: Costs, picks: int, below: int
) -> Ints:
    """About the `picks` steepest waiting edges of each node, and every waiting limit.

    Edges are dealt into that many classes, a power of two, and a node keeps its best of each.
    """
    edge_count = len(costs) - len(network.parents)
    slopes = np.full(len(potentials) * picks, below)
    best = np.full(len(potentials) * picks, NONE, np.int32)
    for edge in range(edge_count):
        tail, head = np.uint32(network.tails[edge]), np.uint32(network.heads[edge])
        slope = waiting[edge] * (costs[edge] + potentials[tail] - potentials[head])
        if slope < below and waiting[edge]:
            dealt = (edge * 0x9E3779B1 >> 24) & picks - 1
            for slot in np.uint64(tail * picks + dealt), np.uint64(head * picks + dealt):
                if slope < slopes[slot]:
                    slopes[slot], best[slot] = slope, edge
    arcs, count = np.empty(len(best) + len(potentials), np.int32), 0
    for node in range(len(network.parents)):
        if waiting[edge_count + node]:
            arcs[count] = (
                edge_count + node if waiting[edge_count + node] > 0 else ~(edge_count + node)
            )
            waiting[edge_count + node] = 0
            count += 1
        for edge in best[node * picks : (node + 1) * picks]:
            if edge != NONE and waiting[edge]:
                arcs[count] = edge if waiting[edge] > 0 else ~edge
                waiting[edge] = 0
                count += 1
    return arcs[:count]


@kernel
def _candidates(
    network: Network, ranges: Ranges, costs: Costs, waiting: _Signs, arcs: Ints
) -> tuple[Offsets, Offsets, Costs, Amounts, Ints]:
    tails, heads = np.empty(len(arcs), np.uint32), np.empty(len(arcs), np.uint32)
    own_costs, spans = np.empty(len(arcs), np.int64), np.empty(len(arcs), np.int64)
    for index, signed in enumerate(arcs):
        arc = max(signed, ~signed)
        tail, head, cost = network.tails[arc], network.heads[arc], costs[arc]
        if signed < 0:
            tail, head, cost = head, tail, -cost
        tails[index], heads[index], own_costs[index] = tail, head, cost
        spans[index] = ranges.high[arc] - ranges.low[arc]
    return tails, heads, own_costs, spans, arcs


@kernel
def _read_flow(tree: Tree, candidates: Candidates, ranges: Ranges, flow: Amounts) -> None:
    for signed in candidates.arcs:
        arc = max(signed, ~signed)
        flow[arc] = ranges.high[arc] if signed < 0 else ranges.low[arc]
    for node, link in enumerate(tree.links):
        if link != NONE:
            signed = candidates.arcs[link]
            sent = tree.room_down[node] if candidates.tails[link] == node else tree.room_up[node]
            flow[max(signed, ~signed)] += -sent if signed < 0 else sent


@kernel
def _lift(
    network: Network,
    ranges: Ranges,
    costs: Costs,
    flow: Amounts,
    potentials: Costs,
    artificial: int,
) -> None:
    """Take the artificial cost out of the potentials of nodes that still hang by such an arc."""
    is_sunk, rise = potentials < -artificial // 2, artificial
    for arc in range(len(flow)):
        tail, head = np.uint32(network.tails[arc]), np.uint32(network.heads[arc])
        if is_sunk[tail] != is_sunk[head]:
            slope = costs[arc] + potentials[tail] - potentials[head]
            if is_sunk[head] and flow[arc] < ranges.high[arc]:
                rise = min(rise, slope)
            if is_sunk[tail] and flow[arc] > ranges.low[arc]:
                rise = min(rise, -slope)
    for node in range(len(potentials)):
        potentials[node] += rise * is_sunk[node]
