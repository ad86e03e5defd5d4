"""Maximum flow: moving as much as possible from nodes with an excess to nodes with a deficit.

One greedy sweep over the edges often does it all. The rest is Goldberg and Tarjan's push-relabel,
whose time does not depend on the amounts, with a global relabeling after each slice of work.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.solve.flows.network import Network
from hallmatch.core.graph import Amounts, Flags, Ints, Offsets, Ranges
from hallmatch.core.kernels.compiled import inline, kernel
from hallmatch.core.limits import Deadline


class MinCut(NamedTuple):
    excess: Amounts
    """What each node gets beyond what it passes on. A deficit is negative."""
    nodes: Flags
    """Those from which no deficit can be reached. They hold all the excess."""


class _ResidualGraph(NamedTuple):
    """Both directions of each open arc, listed by the node that they leave."""

    starts: Offsets
    targets: Offsets
    arcs: Ints
    """The arc, or its bitwise complement for the direction from head to tail."""


def find_circulation(
    network: Network, ranges: Ranges, flow: Amounts, deadline: Deadline
) -> MinCut | None:
    """Change `flow` to a circulation within the ranges, or to as near one as there is."""
    deadline.check()
    excess = _clip(network, ranges, flow)
    if not excess.any() or not _push_greedily(network, ranges, flow, excess):
        return None
    residual = _ResidualGraph(*_residual_graph(network, ranges))
    while True:
        labels, active = _distances(residual, ranges, flow, excess)
        if not len(active):
            return MinCut(excess, labels == len(labels)) if excess.any() else None
        deadline.check()
        _discharge(residual, ranges, flow, excess, labels, active)


@kernel
def _clip(network: Network, ranges: Ranges, flow: Amounts) -> Amounts:
    """Bring the flow into its ranges, and return the excess that this leaves."""
    excess = np.zeros(len(network.parents) + 1, np.int64)
    for arc in range(len(flow)):
        amount = min(max(flow[arc], ranges.low[arc]), ranges.high[arc])
        if amount != flow[arc]:
            flow[arc] = amount
        if amount:
            excess[network.tails[arc]] -= amount
            excess[network.heads[arc]] += amount
    return excess


@kernel
def _push_greedily(network: Network, ranges: Ranges, flow: Amounts, excess: Amounts) -> int:
    """Use the paths that cross one edge. Returns the excess that is left."""
    parents, edge_count = network.parents, len(flow) - len(network.parents)
    tops, loads = ranges.high[edge_count:], flow[edge_count:]
    is_spent = np.zeros(len(excess), np.bool_)
    left_over = 0
    for amount in excess:
        left_over += max(amount, 0)
    for edge in range(edge_count):
        tail, head = np.uint32(network.tails[edge]), np.uint32(network.heads[edge])
        if is_spent[tail] or is_spent[head] or flow[edge] == ranges.high[edge]:
            continue
        source, supply = _nearest(parents, tops, loads, excess, tail, 1)
        sink, demand = _nearest(parents, tops, loads, excess, head, -1)
        is_spent[tail], is_spent[head] = supply <= 0, demand <= 0
        amount = min(min(supply, demand), ranges.high[edge] - flow[edge])
        if amount > 0:
            flow[edge] += amount
            _load(parents, loads, tail, source, amount)
            _load(parents, loads, head, sink, amount)
            excess[source] -= amount
            excess[sink] += amount
            left_over -= amount
            if not left_over:
                break
    return left_over


@inline
def _nearest(
    parents: Ints, tops: Amounts, loads: Amounts, excess: Amounts, start: np.uint32, sign: int
) -> tuple[int, int]:
    """The first node towards the root whose excess has this sign, and how much of it can pass."""
    node, room = np.int64(start), 1 << 62
    while sign * excess[node] <= 0 and node != len(parents):
        room, node = min(room, tops[node] - loads[node]), parents[node]
    return int(node), min(room, sign * excess[node])


@inline
def _load(parents: Ints, loads: Amounts, start: np.uint32, end: int, amount: int) -> None:
    node = np.int64(start)
    while node != end:
        loads[node] += amount
        node = parents[node]


@kernel
def _residual_graph(network: Network, ranges: Ranges) -> tuple[Offsets, Offsets, Ints]:
    tails, heads, node_count = network.tails, network.heads, len(network.parents) + 1
    open_arcs, count = np.empty(len(tails), np.uint32), 0
    for arc in range(len(tails)):
        open_arcs[count] = arc  # Kept only if the count moves on.
        count += ranges.low[arc] < ranges.high[arc]
    starts = np.zeros(node_count + 2, np.uint32)
    for arc in open_arcs[:count]:
        starts[np.uint32(tails[arc] + 2)] += 1
        starts[np.uint32(heads[arc] + 2)] += 1
    for node in range(node_count):
        starts[node + 2] += starts[node + 1]
    targets, arcs = np.empty(2 * count, np.uint32), np.empty(2 * count, np.int32)
    for arc in open_arcs[:count]:
        tail, head = np.uint32(tails[arc] + 1), np.uint32(heads[arc] + 1)
        out, back = starts[tail], starts[head]
        targets[out], arcs[out], starts[tail] = heads[arc], arc, out + 1
        targets[back], arcs[back], starts[head] = tails[arc], ~np.int64(arc), back + 1
    return starts[:-1], targets, arcs


@inline
def _residual_capacity(ranges: Ranges, flow: Amounts, way: int) -> int:
    arc = np.uint32(max(way, ~way))
    return int(ranges.high[arc] - flow[arc] if way >= 0 else flow[arc] - ranges.low[arc])


@kernel(long=True)
def _distances(
    residual: _ResidualGraph, ranges: Ranges, flow: Amounts, excess: Amounts
) -> tuple[Ints, Ints]:
    """Each node's steps to a deficit, and the nodes whose excess can get there, farthest first.

    A node that cannot get there has the number of nodes. The search ends once all excess is found.
    """
    starts, targets, arcs = residual
    far = len(excess)
    labels = np.full(far, far, np.int32)
    queue, active = np.empty(far, np.int32), np.empty(far, np.int32)
    head = tail = found = wanted = 0
    for node in range(far):
        wanted += excess[node] > 0
        if excess[node] < 0:
            labels[node], queue[tail] = 0, node
            tail += 1
    while head < tail and found < wanted:
        node = queue[head]
        head += 1
        for place in range(starts[node], starts[node + 1]):
            other = targets[place]
            if labels[other] == far and _residual_capacity(ranges, flow, ~arcs[place]) > 0:
                labels[other], queue[tail], active[found] = labels[node] + 1, other, other
                tail += 1
                found += excess[other] > 0
    if head < tail:  # The others are at least this far.
        least = labels[queue[head]] + 1
        for node in range(far):
            labels[node] = min(labels[node], least)
    return labels, active[:found][::-1].copy()


@kernel(long=True)
def _discharge(
    residual: _ResidualGraph,
    ranges: Ranges,
    flow: Amounts,
    excess: Amounts,
    labels: Ints,
    active: Ints,
) -> None:
    """Push excess downhill, first come first served, for about as long as `_distances` takes."""
    starts, targets, arcs = residual
    far = len(excess)
    queue, current = np.empty(far, np.int32), starts.copy()
    for index, node in enumerate(active):
        queue[index] = node
    head, waiting, allowance = 0, len(active), len(targets) // 2 + far
    while waiting and allowance > 0:
        node = queue[head]
        head, waiting = (head + 1) % far, waiting - 1
        for place in range(current[node], starts[node + 1]):
            other, way = targets[place], arcs[place]
            if labels[other] < labels[node] and _residual_capacity(ranges, flow, way) > 0:
                amount = min(excess[node], _residual_capacity(ranges, flow, way))
                if excess[other] <= 0 < excess[other] + amount:
                    queue[(head + waiting) % far] = other
                    waiting += 1
                flow[max(way, ~way)] += amount if way >= 0 else -amount
                excess[other] += amount
                excess[node] -= amount
                if not excess[node]:
                    current[node] = place
                    break
        if excess[node]:
            lowest = far - 1
            for place in range(starts[node], starts[node + 1]):
                if (
                    labels[targets[place]] < lowest
                    and _residual_capacity(ranges, flow, arcs[place]) > 0
                ):
                    lowest = labels[targets[place]]
            labels[node], current[node] = lowest + 1, starts[node]
            allowance -= 2 * (np.int64(starts[node + 1]) - starts[node]) + 1
            if labels[node] < far:
                queue[(head + waiting) % far] = node
                waiting += 1
