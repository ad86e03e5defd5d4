"""The network simplex method on a few candidates at a time, for costs of any variety.

Most of an optimum lies among each node's best few arcs. So the pivots see only those, and after
each round of them, one pass over all arcs adds the steepest that are still wanted.

Artificial arcs make up for what the first tree cannot place. Their penalty starts small and grows
until they carry nothing, so the cheap conflicts are resolved first, and prices stay no larger than
they need be. It ends above the cost of any path at the latest.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.common.deadline import WORK_SLICE, Deadline
from hallmatch.kernels.compiled import kernel, long_kernel
from hallmatch.model.allocation import UNLIMITED, Amounts, Ranges
from hallmatch.model.arrays import NONE, Ints, Offsets
from hallmatch.solver.allocation.first_tree import first_tree
from hallmatch.solver.allocation.network import Costs, Network
from hallmatch.solver.allocation.pivoting import Candidates, Tree, pivot, set_penalty

_Waiting: TypeAlias = NDArray[np.int8]
"""For each arc: 1 at the bottom of its range, -1 at the top, and 0 if closed or a candidate."""

_MOST_PICKS = 4
"""For each node in a round. More slow the pivots by more than they save in rounds."""
_FEW_CANDIDATES = 5000
"""With these, the rounds that a small first penalty adds cost more than the pivots it saves."""
_BLOCK = 16
"""Candidates compared for a pivot. Half as many are added whenever there has been a pivot for
each node, since then hasty pivots are undoing each other."""
_ROUND = 16
"""A round's work, in passes over all arcs. Pivoting longer on old candidates is largely wasted."""


def network_simplex(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts, is_warm: bool, deadline: Deadline
) -> Costs:
    """Changes `flow` to an optimum and returns its potentials. A warm flow is near one already."""
    edge_count, is_on_left = network.edge_count, network.is_on_left
    low, high = ranges.low[edge_count:], ranges.high[edge_count:]
    left, right = ((low @ side, -(high @ side), side.sum()) for side in (is_on_left, ~is_on_left))
    if right > left:  # The side that has less choice in its loads should pick its edges first.
        return -network_simplex(network.turned(), ranges, costs, flow, is_warm, deadline)
    if not is_warm:
        flow[:edge_count], flow[edge_count:] = (
            ranges.low[:edge_count],
            np.where(is_on_left, high, low),
        )
    waiting, excess, dearest = _start(network, ranges, costs, flow)
    picks = min(1 << (edge_count // (4 * network.node_count)).bit_length(), _MOST_PICKS)

    def steepest(potentials: Costs, below: int) -> Candidates:
        arcs = _steepest(network, costs, waiting, potentials, picks, below)
        return Candidates(*_candidates(network, ranges, costs, arcs))

    candidates = steepest(np.zeros(network.node_count, np.int64), UNLIMITED)
    penalty, start, pivots = _first_penalty(candidates.costs), 0, 0
    tree = first_tree(candidates, is_on_left, excess, penalty)
    while True:
        start = max(start, 0)
        for _ in range(_ROUND * len(costs) // WORK_SLICE + 1):
            deadline.check()
            block = _BLOCK + _BLOCK // 2 * pivots // network.node_count
            start, made = pivot(tree, candidates, start, block, WORK_SLICE)
            pivots += made
            if start == NONE:
                break
        potentials: Costs = tree.potentials[tree.parents] + tree.steps
        added = steepest(potentials, 0)
        if len(added.arcs):
            columns: Iterable[Any] = zip(candidates, added, strict=True)
            candidates = Candidates(*map(np.concatenate, columns))
        if start == NONE and _is_short(tree):
            penalty = min(penalty * (2 if len(added.arcs) else 4), dearest * network.node_count + 1)
            set_penalty(tree, penalty)
        elif start == NONE and not len(added.arcs):
            _read_flow(tree, candidates, ranges, flow)
            return potentials


def _first_penalty(costs: Costs) -> int:
    """From the spread of the middle half of the candidates' costs."""
    sample = sorted(filter(None, costs[:: len(costs) // 64 + 1].tolist())) or [0]
    spread: int = sample[3 * len(sample) // 4] - sample[len(sample) // 4]
    return (spread // 8 if len(costs) > _FEW_CANDIDATES else spread) + 1


def _is_short(tree: Tree) -> bool:
    """Whether an artificial arc carries anything."""
    return bool(np.minimum(tree.room_up, tree.room_down)[:-1] @ (tree.links[:-1] == NONE))


@kernel
def _start(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts
) -> tuple[_Waiting, Amounts, int]:
    """Put each arc at an end of its range. Also returns the excess, and the largest cost."""
    waiting, dearest = np.empty(len(flow), np.int8), 0
    excess = np.zeros(len(network.parents) + 1, np.int64)
    for arc in range(len(flow)):
        low, high = ranges.low[arc], ranges.high[arc]
        if low < flow[arc] < high:
            flow[arc] = low
        waiting[arc] = 0 if low == high else -1 if flow[arc] == high else 1
        dearest = max(dearest, abs(costs[arc]))
        if flow[arc]:
            excess[network.tails[arc]] -= flow[arc]
            excess[network.heads[arc]] += flow[arc]
    return waiting, excess, dearest


@long_kernel
def _steepest(
    network: Network, costs: Costs, waiting: _Waiting, potentials: Costs, picks: int, below: int
) -> Ints:
    """Take every waiting limit, and about the `picks` steepest waiting edges of each node.

    Edges are dealt into that many classes, a power of two, and a node keeps its best of each.
    """
    edge_count, limit_count = len(costs) - len(network.parents), len(network.parents)
    slopes = np.full(limit_count * picks, below)
    best = np.full(limit_count * picks, NONE, np.int32)
    for edge in range(edge_count):
        tail, head = np.uint32(network.tails[edge]), np.uint32(network.heads[edge])
        slope = waiting[edge] * (costs[edge] + potentials[tail] - potentials[head])
        if slope < below and waiting[edge]:
            dealt = (edge * 0x9E3779B1 >> 24) & picks - 1  # A plain remainder follows the columns.
            for slot in np.uint64(tail * picks + dealt), np.uint64(head * picks + dealt):
                if slope < slopes[slot]:
                    slopes[slot], best[slot] = slope, edge
    arcs, count = np.empty(len(best) + limit_count, np.int32), 0
    for node in range(limit_count):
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
