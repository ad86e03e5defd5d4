"""Hall certificates for the minimums that the best allocation leaves unmet.

More flow on a short vertex's arc would have to come back round from its head to its tail, without
taking any vertex below its minimum. There is no such way, so the nodes that the head can reach are
cut off from those that can reach the tail. One of the two sets misses the root. Each connected part
of it is a shortage: the arcs into it are the vertices in need, and those out of it hold them back.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.compiled import kernel
from hallmatch.kernels.grouping import group_by, indices
from hallmatch.model.allocation import AllocationRequest, Amounts, Shortages
from hallmatch.model.arrays import NONE, Adjacency, Flags, Ints
from hallmatch.solver.allocation.network import build_network

_MOST_ROUNDS = 16
"""One round explains every short vertex, unless groups put one shortage inside another."""


class _Cut(NamedTuple):
    """Arcs, and for each the number of its shortage."""

    arcs: Ints
    parts: Ints


def find_shortages(
    request: AllocationRequest, flow: Amounts, deadline: Deadline
) -> tuple[Shortages, Adjacency]:
    """The largest gap first. With them come the edges whose pair_max or pin counts in each."""
    network, (low, high) = build_network(request)
    edge_count, node_count, minimums = (
        network.edge_count,
        network.node_count,
        request.limits.minimums,
    )
    low[edge_count:] = minimums
    high[:edge_count], high[edge_count:] = request.pair_max, request.limits.maximums
    can_rise, can_fall = flow < high, flow > low
    sources = np.concatenate([network.tails[can_rise], network.heads[can_fall]])
    targets = np.concatenate([network.heads[can_rise], network.tails[can_fall]])
    onward = Adjacency(*group_by(sources, targets, node_count))
    backward = Adjacency(*group_by(targets, sources, node_count))
    reaches_root = _reached(backward, np.array([node_count - 1], np.int32))

    short, count = indices(flow < low), 0
    entering: list[_Cut] = []
    leaving: list[_Cut] = []
    for _ in range(_MOST_ROUNDS):
        for steps, tails, heads in (
            (onward, network.tails, network.heads),
            (backward, network.heads, network.tails),
        ):
            deadline.check()
            starts = short[reaches_root[network.heads[short]] == (steps is backward)]
            if len(starts):
                parts, found = _parts(onward, backward, _reached(steps, heads[starts]), count)
                crossing = indices(parts[tails] != parts[heads])
                for cuts, ends in (entering, heads), (leaving, tails):
                    arcs = crossing[parts[ends[crossing]] != NONE]
                    cuts.append(_Cut(arcs, parts[ends[arcs]]))
                short, count = np.setdiff1d(short, entering[-1].arcs, assume_unique=True), found
    into, out_of = (
        _Cut(*map(np.concatenate, zip(*cuts, strict=True))) for cuts in (entering, leaving)
    )
    return _certificates(into, out_of, count, edge_count, low, flow)


def _certificates(
    into: _Cut, out_of: _Cut, count: int, edge_count: int, low: Amounts, flow: Amounts
) -> tuple[Shortages, Adjacency]:
    def only(cut: _Cut, is_kept: Flags) -> _Cut:
        return _Cut(cut.arcs[is_kept], cut.parts[is_kept])

    into = only(into, low[into.arcs] > 0)  # The others carry nothing, and need nothing.
    needy, held_by = only(into, into.arcs >= edge_count), only(out_of, out_of.arcs >= edge_count)
    pinned, full = only(into, into.arcs < edge_count), only(out_of, out_of.arcs < edge_count)
    needs, available = np.zeros((2, count), np.int64)
    np.add.at(needs, needy.parts, low[needy.arcs])
    np.add.at(available, needy.parts, flow[needy.arcs])
    order = np.argsort(available - needs, kind="stable")
    ranks = np.argsort(order).astype(np.int32)

    def lists(arcs: Ints, parts: Ints) -> Adjacency:
        return Adjacency(*group_by(ranks[parts], arcs, count))

    shortages = Shortages(
        lists(needy.arcs - edge_count, needy.parts),
        lists(held_by.arcs - edge_count, held_by.parts),
        needs[order].tolist(),
        available[order].tolist(),
    )
    return shortages, lists(np.append(full.arcs, ~pinned.arcs), np.append(full.parts, pinned.parts))


@kernel
def _reached(steps: Adjacency, starts: Ints) -> Flags:
    is_reached = np.zeros(len(steps.starts) - 1, np.bool_)
    stack, count = np.empty(len(is_reached) + len(starts), np.int32), 0
    for node in starts:
        is_reached[node], stack[count] = True, node
        count += 1
    while count:
        count -= 1
        for other in steps.targets[steps.starts[stack[count]] : steps.starts[stack[count] + 1]]:
            if not is_reached[other]:
                is_reached[other], stack[count] = True, other
                count += 1
    return is_reached


@kernel
def _parts(
    onward: Adjacency, backward: Adjacency, is_inside: Flags, first: int
) -> tuple[Ints, int]:
    """Number the connected parts of a set from `first`. Also returns the next free number."""
    parts, stack = np.full(len(is_inside), NONE, np.int32), np.empty(len(is_inside), np.int32)
    for start in range(len(parts)):
        if not is_inside[start] or parts[start] != NONE:
            continue
        parts[start], stack[0], count = first, start, 1
        while count:
            count -= 1
            node = stack[count]
            for steps in onward, backward:
                for other in steps.targets[steps.starts[node] : steps.starts[node + 1]]:
                    if is_inside[other] and parts[other] == NONE:
                        parts[other], stack[count] = first, other
                        count += 1
        first += 1
    return parts, first
