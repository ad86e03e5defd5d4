"""Shortages: Hall certificates for minimums that cannot be met.

For an edge, let e be the number of its ends among a shortage's vertices, less the number of
constraints in `held_by` that hold it. The vertices' loads add up to those constraints' loads plus
Σ e × amount. That cannot pass `available`: the constraints' maximums, plus e × pair_max for each
edge with e > 0, plus e × its pin for each with e < 0. And that must be less than their minimums.

With other minimums than the vertices', or beyond networks, no such certificate need exist. The
shortages then only list what is missed, and it is the proof that shows why.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from hallmatch.allocations.check.constraints import Allocation, Constraints
from hallmatch.allocations.check.rules import leaders
from hallmatch.allocations.model import LEFT, RIGHT, Constraint, ConstraintList, Shortage
from hallmatch.core.check import Faults, first
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NONE, UNLIMITED, Adjacency, Amounts, in_units
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by
from hallmatch.core.verdict import Fault

_MOST_MENTIONS = 64
"""Of one constraint. Each costs a pass over its edges, and our own answers stay below this."""


def has_certificates(constraints: Constraints) -> bool:
    goals, of_groups = constraints.request.goals, constraints.minimums[constraints.vertex_count :]
    is_split = "left-minimums" in goals or "right-minimums" in goals
    return constraints.is_network and not is_split and not of_groups.any()


def check_shortages(allocation: Allocation, shortages: Sequence[Shortage]) -> Faults:
    unmet = int(allocation.shortfalls.sum())
    if not shortages:
        if unmet:
            yield Fault("shortage", "The allocation is short, but no shortage says why.")
    elif has_certificates(allocation.constraints):
        yield from _check_certificates(allocation.constraints, shortages, unmet)
    else:
        yield from _check_listing(allocation, shortages)


def _check_figures(index: int, claimed: Shortage, needs: float, available: float) -> Faults:
    if claimed.needs not in (None, needs) or claimed.available not in (None, available):
        yield Fault("shortage", f"Shortage {index} really needs {needs:,} and has {available:,}.")


def _check_listing(allocation: Allocation, shortages: Sequence[Shortage]) -> Faults:
    """One for each minimum that is missed, with constraints that have no room for some edge."""
    constraints, loads, scale = allocation.constraints, allocation.loads, allocation.request.scale
    needy = _distinct_lists(constraints, [s.needy for s in shortages], 1).targets.tolist()
    missed = np.flatnonzero(allocation.shortfalls).tolist()
    if any(len(s.needy) != 1 for s in shortages) or sorted(needy) != missed:
        yield Fault("shortage", "The shortages are not one for each minimum that is missed.")
        return
    for index, (claimed, number) in enumerate(zip(shortages, needy, strict=True)):
        needs, has = in_units(constraints.minimums[number], scale), in_units(loads[number], scale)
        yield from _check_figures(index, claimed, needs, has)
    held_by = _distinct_lists(constraints, [s.held_by for s in shortages], len(shortages)).targets
    has_room = loads + _largest_steps(constraints) <= constraints.maximums
    for number in held_by[has_room[held_by]][:1]:
        yield Fault("shortage", f"{constraints.name(number)} has room, and holds nobody back.")


def _largest_steps(constraints: Constraints) -> Amounts:
    """The most that one edge adds to each load, with the edges of those who go with its ends."""
    request, (holders, edges, coefficients) = constraints.request, constraints.terms()
    steps, largest = abs(coefficients), np.zeros(len(constraints), np.int64)
    tied = [leaders(request, side) for side in (LEFT, RIGHT)]
    if any(tied):
        keys = [holders]
        for side, known in enumerate(tied):
            leader = np.arange(len(request.labels(side)), dtype=np.int32)
            leader[list(known)] = list(known.values())
            keys.append(leader[request.edges[side][edges]])
        order = np.lexsort(keys)
        starts = np.flatnonzero(np.diff(np.array(keys)[:, order], prepend=NONE).any(axis=0))
        holders, steps = holders[order[starts]], np.add.reduceat(steps[order], starts)
    np.maximum.at(largest, holders, steps)
    return largest


def _check_certificates(
    constraints: Constraints, shortages: Sequence[Shortage], unmet: int
) -> Faults:
    request, has_groups = constraints.request, len(constraints) > constraints.vertex_count
    needy, holding = [s.needy for s in shortages], [s.held_by for s in shortages]
    vertices = _distinct_lists(constraints, needy, _MOST_MENTIONS if has_groups else 1)
    held_by = _distinct_lists(constraints, holding, _MOST_MENTIONS)

    owners = np.append(vertices.owners(), held_by.owners())
    signed = np.append(vertices.targets, ~held_by.targets)
    terms = Adjacency(*group_by(owners, signed, len(shortages)))
    free, pinned = (sums.tolist() for sums in _sum_e(terms, constraints.edges, request.pinned))
    needs, held = _sums(vertices, constraints.minimums), _sums(held_by, constraints.maximums)
    gaps = 0
    for index, claimed in enumerate(shortages):
        available = held[index] + free[index] * request.pair_max + pinned[index]
        if available >= needs[index]:
            has = "no bound on what it gets" if available > UNLIMITED // 2 else f"{available:,}"
            detail = f"Shortage {index} is none: it needs {needs[index]:,}, and has {has}."
            yield Fault("shortage", detail)
        else:
            yield from _check_figures(index, claimed, needs[index], available)
        gaps += needs[index] - available
    if has_groups:
        return
    if gaps != unmet:
        yield Fault("shortage", f"The shortages do not add up to the {unmet:,} that is unmet.")
    for index, claimed in enumerate(shortages):
        if len({vertex.kind for vertex in claimed.needy}) > 1:
            yield Fault("shortage", f"Shortage {index} has vertices of both sides.")


def _distinct_lists(
    constraints: Constraints, named: list[list[Constraint]], most_mentions: int
) -> Adjacency:
    """The numbers of the constraints in each list."""
    numbers = constraints.numbers(ConstraintList.of(list(chain.from_iterable(named))))
    lists = Adjacency(np.cumsum([0, *map(len, named)], dtype=np.uint32), numbers)
    keys = np.sort(lists.owners().astype(np.int64) << 32 | numbers)
    repeated = keys[1:][keys[1:] == keys[:-1]]
    if len(repeated):
        index, number = divmod(int(repeated[0]), 2**32)
        raise ProofError("repeated", f"{constraints.name(number)} is in shortage {index} twice.")
    number = first(np.bincount(numbers) > most_mentions)
    if number != NONE:
        raise ProofError("repeated", f"{constraints.name(number)} is in too many shortages.")
    return lists


def _sums(lists: Adjacency, values: Amounts) -> list[int]:
    running = np.append(0, values[lists.targets].astype(object)).cumsum()
    sums: list[int] = np.diff(running[lists.starts]).tolist()
    return sums


@kernel(checked=True)
def _sum_e(terms: Adjacency, edges_of: Adjacency, pinned: Amounts) -> tuple[Amounts, Amounts]:
    """For each shortage: Σ e where e > 0, and Σ e × pinned where e < 0.

    Its terms are its vertices, and the complements of the constraints that it is held by.
    """
    count, e = len(terms.starts) - 1, np.zeros(len(pinned), np.int64)
    free, taken = np.zeros(count, np.int64), np.zeros(count, np.int64)
    for shortage in range(count):
        for is_counted in False, True:  # Count e, and then add it up and clear it.
            for index in range(terms.starts[shortage], terms.starts[shortage + 1]):
                term = terms.targets[index]
                constraint = term if term >= 0 else ~term
                for place in range(edges_of.starts[constraint], edges_of.starts[constraint + 1]):
                    edge = edges_of.targets[place]
                    if not is_counted:
                        e[edge] += 1 if term >= 0 else -1
                    elif e[edge] > 0:
                        free[shortage], e[edge] = free[shortage] + e[edge], 0
                    else:
                        taken[shortage], e[edge] = taken[shortage] + e[edge] * pinned[edge], 0
    return free, taken
