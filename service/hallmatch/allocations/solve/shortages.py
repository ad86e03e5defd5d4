"""Why the best allocation leaves minimums unmet: Hall certificates, where they are sure to exist.

Elsewhere each missed minimum is listed, with the constraints that stand in its way.

More flow on a short vertex's arc would have to come back round from its head to its tail, without
taking any vertex below its minimum. There is no such way, so the nodes that the head can reach are
cut off from those that can reach the tail. One of the two sets misses the root. Each connected part
of it is a shortage: the arcs into it are the vertices in need, and those out of it hold them back.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from hallmatch.allocations.model import Constraint, Shortage
from hallmatch.allocations.solve.integer.system import System
from hallmatch.allocations.solve.laminar import FlowProblem, build_network
from hallmatch.core.graph import NONE, Adjacency, Amounts, Flags, Ints, Offsets, in_units
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by, indices
from hallmatch.core.limits import Deadline

Item = TypeVar("Item")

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
    high[:edge_count] = problem.request.pair_max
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
    edge_count, constraints = problem.edge_count, problem.tree.constraints

    def only(cut: _Cut, is_kept: Flags) -> _Cut:
        return _Cut(cut.arcs[is_kept], cut.parts[is_kept])

    into = only(into, low[into.arcs] > 0)  # The others carry nothing, and need nothing.
    needy, held_by = only(into, into.arcs >= edge_count), only(out_of, out_of.arcs >= edge_count)
    pinned, full = only(into, into.arcs < edge_count), only(out_of, out_of.arcs < edge_count)
    needs, available = np.zeros((2, count), np.int64)
    np.add.at(needs, needy.parts, low[needy.arcs])
    np.add.at(available, needy.parts, flow[needy.arcs])

    def edges_by_part(cut: _Cut) -> list[list[int]]:
        starts, edges = group_by(cut.parts, cut.arcs, count)
        return _in_runs(edges.tolist(), starts)

    def constraints_by_part(cut: _Cut) -> list[list[Constraint]]:
        starts, arcs = group_by(cut.parts, cut.arcs, count)
        return _in_runs(list(constraints.take(arcs - edge_count)), starts)

    columns = (
        constraints_by_part(needy),
        constraints_by_part(held_by),
        needs.tolist(),
        available.tolist(),
        edges_by_part(full),
        edges_by_part(pinned),
    )
    shortages = list(map(Shortage, *columns))
    return [shortages[part] for part in np.argsort(available - needs, kind="stable").tolist()]


def _in_runs(items: list[Item], starts: Offsets) -> list[list[Item]]:
    return [items[begin:end] for begin, end in pairwise(starts.tolist())]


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


def list_shortages(system: System, amounts: Amounts) -> list[Shortage]:
    """The largest gap first. Each shortage is one minimum that is missed."""
    rows, loads, scale = system.rows, system.loads(amounts), system.request.scale
    bundles = _bundles(system)
    steps = _steps(system, bundles)
    # For each edge: a term of the first constraint without room for one more unit of its bundle.
    # Those on a vertex in need come first, since more room elsewhere would not help it.
    missing, partners = system.shortfalls(loads), rows.constraints.partners
    firsts = rows.constraints.by_kind(lambda kind: system.left_count * (1 - kind.side), np.int32)
    is_of_groups = rows.constraints.by_kind(lambda kind: kind.rule == "groups")
    is_own = is_of_groups & (partners != NONE) & (missing[firsts + partners] > 0)
    terms = indices(loads[rows.rows] + abs(steps) > rows.maximums[rows.rows])
    terms = terms[np.lexsort((rows.rows[terms], ~is_own[rows.rows[terms]]))]
    blocked, firsts = np.unique(bundles[rows.edges[terms]], return_index=True)
    blockers = np.full(len(amounts), NONE)
    blockers[blocked] = terms[firsts]
    blockers = blockers[bundles]
    # A tie is to blame too where the edge alone would have fitted.
    is_tie, is_dragged = system.is_tie[rows.rows], blockers != NONE
    is_over = loads[rows.rows] + rows.coefficients > rows.maximums[rows.rows]
    is_dragged[rows.edges[is_over & ~is_tie]] = False
    ties, terms = np.full(len(amounts), NONE), indices(is_tie & is_dragged[rows.edges])
    ties[rows.edges[terms]] = terms
    is_closed = (system.is_optional & (loads == 0))[rows.rows] & (steps < rows.minimums[rows.rows])
    closed = np.full(len(amounts), NONE)
    closed[rows.edges[is_closed]] = rows.rows[is_closed]

    edges_of = Adjacency(*group_by(rows.rows, rows.edges, len(loads)))
    pinned = system.request.pinned
    is_pinned = (pinned[rows.edges] > 0) & ~is_tie
    pins_of = Adjacency(*group_by(rows.rows[is_pinned], indices(is_pinned), len(loads)))

    def pins_in_the_way(blocking: Iterable[int], own: Ints) -> list[int]:
        """Other than `own`, the pins without which the constraint of some term would have room."""
        found: set[int] = set()
        for term in blocking:
            row = rows.rows[term]
            if len(pins := pins_of.of(row)):
                pins = pins[~np.isin(rows.edges[pins], own)]
                taken = rows.coefficients[pins] @ pinned[rows.edges[pins]]
                if loads[row] - taken + steps[term] <= rows.maximums[row]:
                    found.update(rows.edges[pins].tolist())
        return sorted(found)

    short, shortages = indices(missing > 0), []
    for number in short[(-missing[short]).argsort(kind="stable")].tolist():
        edges = edges_of.of(number)
        edges = edges[amounts[edges] < system.request.pair_max]
        unblocked, blocking = edges[blockers[edges] == NONE], {*blockers[edges], *ties[edges]}
        held_by = sorted({rows.rows[term] for term in blocking - {NONE}})
        shortage = Shortage(
            needy=[rows.constraints[number]],
            held_by=[rows.constraints[row] for row in held_by],
            needs=in_units(int(rows.minimums[number]), scale),
            available=in_units(int(loads[number]), scale),
            other_edges=unblocked[closed[unblocked] == NONE].tolist(),
            pins=pins_in_the_way(blocking - {NONE}, edges_of.of(number)),
            closed=[rows.constraints[n] for n in sorted(set(closed[unblocked].tolist()) - {NONE})],
        )
        shortages.append(shortage)
    return shortages


def _bundles(system: System) -> Ints:
    """For each edge, the first of those that ties make it grow with."""
    rows, bundles = system.rows, np.arange(len(system.upper), dtype=np.int32)
    ties, edges = (column[system.is_tie[rows.rows]] for column in (rows.rows, rows.edges))
    firsts = np.full(len(rows.constraints), len(bundles), np.int32)
    while True:
        np.minimum.at(firsts, ties, bundles[edges])
        if (bundles[edges] == firsts[ties]).all():
            return bundles
        np.minimum.at(bundles, edges, firsts[ties])


def _steps(system: System, bundles: Ints) -> Amounts:
    """For each term, what one more unit of its edge's bundle adds to its constraint."""
    rows = system.rows
    if not system.is_tie.any():
        return rows.coefficients
    keys = rows.rows.astype(np.int64) << 32 | bundles[rows.edges]
    places, sums = np.unique(keys, return_inverse=True)[1], np.zeros(len(keys), np.int64)
    np.add.at(sums, places, rows.coefficients)
    return sums[places]
