"""Goldberg and Tarjan's cost scaling, whose time depends little on the order or the kind of costs.

A flow is ε-optimal if no residual arc has a reduced cost below -ε. Each phase divides ε, saturates
the arcs of negative reduced cost, and cancels the resulting excess by push-relabel. With n nodes
and whole costs, a flow that is ε-optimal for ε < 1/n is optimal.

A phase sees only the arcs whose reduced cost is within some multiple of ε, which soon are few. If
another arc then violates ε-optimality, the phase is repeated with a larger multiple.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.solve.flows.network import CostNetwork, Costs, Network
from hallmatch.core.graph import NONE, Amounts, Ints, Offsets, Ranges
from hallmatch.core.kernels.compiled import inline, kernel
from hallmatch.core.limits import Deadline

_SHRINK = 16
"""What ε is divided by. It is always a power of two."""
_WINDOW = 256
"""A phase first sees the arcs within this many ε of tight."""
_PATH = 4
"""Arcs along which one push may go."""
_MOST_STEPS = 8
"""By which rounding the potentials may lower one. If ε is below 1/n, it takes at most two."""
_PASSES = 5
"""Work between two global updates, in passes over the arcs and nodes."""


class _Residual(NamedTuple):
    """Both directions of some arcs, listed by the node that they leave."""

    starts: Offsets
    targets: Offsets
    costs: Costs
    rooms: Amounts
    """The residual capacities."""
    twins: Offsets
    """The place of the opposite direction."""
    arcs: Offsets
    places: Offsets
    """Of each arc's forward direction."""


def cost_scaling(problem: CostNetwork, flow: Amounts, deadline: Deadline) -> Costs:
    """Changes `flow`, which is within the ranges, to an optimum and returns its potentials."""
    network, ranges, costs = problem
    window = _WINDOW

    def near_tight(costs: Costs, potentials: Costs, bound: int) -> _Residual:
        arcs, _ = _near_tight(network, ranges, costs, flow, potentials, min(bound, 2**62))
        return _residual(network, ranges, costs, flow, arcs)

    def refine(costs: Costs, potentials: Costs, epsilon: int) -> None:
        nonlocal window
        while True:
            graph = near_tight(costs, potentials, window * epsilon)
            excess, shift = _saturate(network, graph, flow, potentials), epsilon.bit_length() - 1
            while len(active := _update_potentials(graph, excess, potentials, shift)):
                deadline.check()
                _discharge(graph, excess, potentials, epsilon, active)
            _write_flow(graph, ranges, flow)
            if _near_tight(network, ranges, costs, flow, potentials, -1)[1] <= epsilon:
                return
            window *= _SHRINK

    count, largest = network.node_count, max(int(costs.max()), -int(costs.min()))
    coarse, epsilon = np.zeros(count, np.int64), 2 << largest.bit_length()
    while epsilon > 1:
        epsilon = max(epsilon // _SHRINK, 1)
        refine(costs, coarse, epsilon)

    # An arc beyond 2n is now settled. Capping those leaves room to multiply all by more than n.
    scale = epsilon = 1 << count.bit_length()
    costs = (costs + coarse[network.tails] - coarse[network.heads]).clip(-2 * scale, 2 * scale)
    costs, fine = costs * scale, np.zeros(count, np.int64)
    while True:
        whole = fine & -scale
        if _correct(near_tight(costs, whole, _MOST_STEPS * scale), whole, scale):
            coarse += whole // scale
            coarse -= coarse[-1]
            return coarse
        epsilon = max(epsilon // _SHRINK, 1)
        refine(costs, fine, epsilon)


@kernel(long=True)
def _near_tight(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts, potentials: Costs, bound: int
) -> tuple[Offsets, int]:
    """The arcs with a residual direction of reduced cost up to `bound`, and the least ε."""
    arcs, count, least = np.empty(len(flow) + 1, np.uint32), 0, 0
    for arc in range(len(flow)):
        tail, head = np.uint32(network.tails[arc]), np.uint32(network.heads[arc])
        reduced = costs[arc] + potentials[tail] - potentials[head]
        forward = reduced if flow[arc] < ranges.high[arc] else bound + 2
        lowest = min(forward, -reduced if flow[arc] > ranges.low[arc] else bound + 2)
        arcs[np.uint32(count)] = arc  # Kept only if the count moves on.
        count, least = count + (lowest <= bound), min(least, lowest)
    return arcs[:count], -least


@kernel(long=True)
def _residual(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts, arcs: Offsets
) -> _Residual:
    starts, size = np.zeros(len(network.parents) + 3, np.uint32), 2 * len(arcs)
    for arc in arcs:
        starts[np.uint32(network.tails[arc] + 2)] += 1
        starts[np.uint32(network.heads[arc] + 2)] += 1
    for node in range(2, len(starts)):
        starts[node] += starts[node - 1]
    targets, twins = np.empty(size, np.uint32), np.empty(size, np.uint32)
    own_costs, rooms = np.empty(size, np.int64), np.empty(size, np.int64)
    places = np.empty(len(arcs), np.uint32)
    for index, arc in enumerate(arcs):
        tail, head = network.tails[arc], network.heads[arc]
        out, back = starts[np.uint32(tail + 1)], starts[np.uint32(head + 1)]
        starts[np.uint32(tail + 1)], starts[np.uint32(head + 1)] = out + 1, back + 1
        targets[out], targets[back], twins[out], twins[back] = head, tail, back, out
        own_costs[out], own_costs[back], places[index] = costs[arc], -costs[arc], out
        rooms[out], rooms[back] = ranges.high[arc] - flow[arc], flow[arc] - ranges.low[arc]
    return _Residual(starts[:-1], targets, own_costs, rooms, twins, arcs, places)


@kernel
def _write_flow(graph: _Residual, ranges: Ranges, flow: Amounts) -> None:
    for index, arc in enumerate(graph.arcs):
        flow[arc] = ranges.high[arc] - graph.rooms[graph.places[index]]


@kernel(long=True)
def _saturate(network: Network, graph: _Residual, flow: Amounts, potentials: Costs) -> Amounts:
    """Fill every residual arc of negative reduced cost. Returns each node's excess."""
    starts, targets, costs, rooms, _, _, _ = graph
    excess = np.zeros(len(potentials), np.int64)
    for arc in range(len(flow)):
        if flow[arc]:
            excess[network.tails[arc]] -= flow[arc]
            excess[network.heads[arc]] += flow[arc]
    for node in range(len(potentials)):
        for place in range(starts[node], starts[node + 1]):
            if rooms[place] and costs[place] + potentials[node] < potentials[targets[place]]:
                _push(graph, excess, node, place, rooms[place])
    return excess


@inline
def _push(graph: _Residual, excess: Amounts, node: int, place: int, amount: int) -> None:
    graph.rooms[place] -= amount
    graph.rooms[graph.twins[place]] += amount
    excess[node] -= amount
    excess[graph.targets[place]] += amount


@kernel(long=True)
def _update_potentials(graph: _Residual, excess: Amounts, potentials: Costs, shift: int) -> Ints:
    """The global update: lower each potential by its distance to a deficit, in steps of ε.

    It is Dijkstra's algorithm with a bucket for each distance. Returns the nodes with an excess.
    """
    starts, targets, costs, rooms, twins, _, _ = graph
    count = len(excess)
    far, active, wanted, entries = count + 64, np.empty(count, np.int32), 0, 0
    distances, firsts = np.full(count, far, np.int32), np.full(far, NONE, np.int32)
    nodes, nexts = np.empty((2, len(targets) + count), np.int32)
    for node in range(count):
        active[wanted] = node  # Kept only if the count moves on.
        wanted += excess[node] > 0
        if excess[node] < 0:
            distances[node], nodes[entries], nexts[entries], firsts[0] = 0, node, firsts[0], entries
            entries += 1
    active, radius = active[:wanted], 0
    while wanted and radius < far:
        entry = firsts[radius]
        if entry == NONE:
            radius += 1
            continue
        node, firsts[radius] = nodes[entry], nexts[entry]
        if distances[node] < radius:
            continue
        wanted -= excess[node] > 0
        for place in range(starts[node], starts[node + 1]):
            other = targets[place]
            distance = radius + 1 + (potentials[other] - potentials[node] - costs[place] >> shift)
            if distance < distances[other] and rooms[twins[place]]:
                distances[other], nodes[entries], nexts[entries] = distance, other, firsts[distance]
                firsts[distance], entries = entries, entries + 1
    for node in range(count):
        potentials[node] -= min(distances[node], radius) << shift
    return active


@kernel(long=True)
def _discharge(
    graph: _Residual, excess: Amounts, potentials: Costs, epsilon: int, active: Ints
) -> None:
    """Push excess along short paths of negative reduced cost, for a few passes' worth of work."""
    starts, targets, costs, rooms, twins, _, _ = graph
    count, waiting, head = len(excess), len(active), 0
    queue, current, path = np.empty(count, np.uint32), starts.copy(), np.empty(_PATH, np.uint32)
    is_queued, tail = np.zeros(count, np.bool_), waiting
    for index, node in enumerate(active):
        queue[index], is_queued[node] = node, True
    allowance = _PASSES * (len(targets) + 4 * count)
    while waiting and allowance > 0:
        start = tip = queue[head]
        length = 0
        while length < _PATH and excess[tip] >= 0 < excess[start] and allowance > 0:
            own, end = potentials[tip], starts[tip + 1]
            place = current[tip]
            while place < end and not (
                rooms[place] and costs[place] + own < potentials[targets[place]]
            ):
                place = np.uint32(place + 1)
            allowance -= 1
            if place < end:
                current[tip] = path[length] = place
                tip, length = targets[place], length + 1
                continue
            # Relabel. The way back counts as an arc, so that a dead end is left too.
            best = -(1 << 62)
            if length:
                length -= 1
                best = potentials[targets[twins[path[length]]]] + costs[path[length]]
            for place in range(starts[tip], end):
                through = potentials[targets[place]] - costs[place]
                best = max(best, through if rooms[place] else best)
            potentials[tip], current[tip] = best - epsilon, starts[tip]
            allowance -= 4 + np.int64(end) - starts[tip]
            tip = targets[path[length - 1]] if length else start
        tip = start
        for step in range(length + 1):  # Whatever an arc cannot take stays behind, and waits.
            if step < length:
                _push(graph, excess, tip, path[step], min(excess[tip], rooms[path[step]]))
            if excess[tip] > 0 and not is_queued[tip]:
                queue[tail], is_queued[tip], waiting = tip, True, waiting + 1
                tail = tail + 1 if tail + 1 < count else 0
            tip = targets[path[step]] if step < length else tip
        if excess[start] <= 0:
            head = head + 1 if head + 1 < count else 0
            waiting -= 1
            is_queued[start] = False


@kernel
def _correct(graph: _Residual, potentials: Costs, step: int) -> bool:
    """Lower potentials until no reduced cost is negative (Bellman-Ford), if a few steps do it."""
    starts, targets, costs, rooms, _, _, _ = graph
    count, floors = len(potentials), potentials - _MOST_STEPS * step
    queue, is_queued = np.arange(count).astype(np.uint32), np.ones(count, np.bool_)
    head, waiting = 0, count
    while waiting:
        node = queue[head]
        head, waiting, is_queued[node] = (head + 1) % count, waiting - 1, False
        for place in range(starts[node], starts[node + 1]):
            other, reached = targets[place], potentials[node] + costs[place]
            if rooms[place] and reached < potentials[other]:
                if reached < floors[other]:
                    return False
                potentials[other] = reached
                if not is_queued[other]:
                    queue[(head + waiting) % count], is_queued[other] = other, True
                    waiting += 1
    return True
