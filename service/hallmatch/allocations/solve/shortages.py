"""Hall certificates for the minimums that the best allocation leaves unmet.

More flow on a short vertex's arc would have to come back round from its head to its tail, without
taking any vertex below its minimum. There is no such way, so the nodes that the head can reach are
cut off from those that can reach the tail. One of the two sets misses the root. Each connected part
of it is a shortage: the arcs into it are the vertices in need, and those out of it hold them back.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hallmatch.allocations.model import Shortage
from hallmatch.allocations.solve.constraints import FlowProblem, build_network
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import NONE, Adjacency, Amounts, Flags, Ints
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by, indices

_ROUNDS = 16
"""One round explains every short vertex, unless groups put one shortage inside another."""


class _Cut(NamedTuple):
    """Arcs, and for each the number of its shortage."""

    arcs: Ints
    parts: Ints


def find_shortages(problem: FlowProblem, flow: Amounts, deadline: Deadline) -> list[Shortage]:
    """The largest gap first."""
    network, (low, high) = build_network(problem)
    edge_count, constraints = network.edge_count, problem.tree
    low[edge_count:], high[edge_count:] = constraints.minimums, constraints.maximums
    high[:edge_count] = problem.pair_max
    can_rise, can_fall = flow < high, flow > low
    sources = np.concatenate([network.tails[can_rise], network.heads[can_fall]])
    targets = np.concatenate([network.heads[can_rise], network.tails[can_fall]])
    onward = Adjacency(*group_by(sources, targets, network.node_count))
    backward = Adjacency(*group_by(targets, sources, network.node_count))
    reaches_root = _reached(backward, np.array([network.node_count - 1], np.int32))

    short, count = indices(flow < low), 0
    entering: list[_Cut] = []
    leaving: list[_Cut] = []
    for steps, (tails, heads, _, _) in [(onward, network), (backward, network.turned())] * _ROUNDS:
        starts = heads[short[reaches_root[network.heads[short]] == (steps is backward)]]
        if not len(starts):
            continue
        deadline.check()
        parts, count = _parts(onward, backward, starts, _reached(steps, starts), count)
        crossing = indices(parts[tails] != parts[heads])
        for cuts, ends in (entering, heads), (leaving, tails):
            arcs = crossing[parts[ends[crossing]] != NONE]
            cuts.append(_Cut(arcs, parts[ends[arcs]]))
        short = np.setdiff1d(short, entering[-1].arcs, assume_unique=True)
    return _certificates(_joined(entering), _joined(leaving), count, problem, low, flow)


def _joined(cuts: list[_Cut]) -> _Cut:
    return _Cut(*map(np.concatenate, zip(*cuts, strict=True)))


def _certificates(
    into: _Cut, out_of: _Cut, count: int, problem: FlowProblem, low: Amounts, flow: Amounts
) -> list[Shortage]:
    edge_count, ids = len(problem.pinned), problem.tree.ids

    def only(cut: _Cut, is_kept: Flags) -> _Cut:
        return _Cut(cut.arcs[is_kept], cut.parts[is_kept])

    into = only(into, low[into.arcs] > 0)  # The others carry nothing, and need nothing.
    needy, held_by = only(into, into.arcs >= edge_count), only(out_of, out_of.arcs >= edge_count)
    pinned, full = only(into, into.arcs < edge_count), only(out_of, out_of.arcs < edge_count)
    needs, available = np.zeros((2, count), np.int64)
    np.add.at(needs, needy.parts, low[needy.arcs])
    np.add.at(available, needy.parts, flow[needy.arcs])

    def lists(values: Any, parts: Ints) -> list[list[int]]:
        starts, grouped = (array.tolist() for array in group_by(parts, values, count))
        return [grouped[begin:end] for begin, end in pairwise(starts)]

    columns = (
        lists(ids[needy.arcs - edge_count], needy.parts),
        lists(ids[held_by.arcs - edge_count], held_by.parts),
        needs.tolist(),
        available.tolist(),
        lists(np.append(full.arcs, ~pinned.arcs), np.append(full.parts, pinned.parts)),
    )
    shortages = list(map(Shortage, *columns))
    return [shortages[part] for part in np.argsort(available - needs, kind="stable").tolist()]


def _reached(steps: Adjacency, starts: Ints) -> Flags:
    parts, _ = _parts(steps, steps, starts, np.ones(len(steps.starts) - 1, np.bool_), 0)
    is_reached: Flags = parts != NONE
    return is_reached


@kernel
def _parts(
    steps: Adjacency, more_steps: Adjacency, starts: Ints, is_inside: Flags, number: int
) -> tuple[Ints, int]:
    """Give what each start newly reaches inside a set the next number, and return the next free."""
    parts, stack = np.full(len(is_inside), NONE, np.int32), np.empty(len(is_inside), np.int32)
    for start in starts:
        if parts[start] != NONE:
            continue
        parts[start], stack[0], count = number, start, 1
        while count:
            count -= 1
            node = stack[count]
            for lists in steps, more_steps:
                for place in range(lists.starts[node], lists.starts[node + 1]):
                    other = lists.targets[place]
                    if is_inside[other] and parts[other] == NONE:
                        parts[other], stack[count] = number, other
                        count += 1
        number += 1
    return parts, number
