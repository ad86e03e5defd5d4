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

from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.rules import leaders
from hallmatch.allocations.model import Constraint, ConstraintList, Shortage
from hallmatch.core.check.sets import Faults, first
from hallmatch.core.errors import ProofError
from hallmatch.core.exact import in_units
from hallmatch.core.graph import NONE, UNLIMITED, Adjacency, Amounts
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by
from hallmatch.core.verdict import Fault

_MOST_MENTIONS = 64
"""Of one constraint. Each costs a pass over its edges, and our own answers stay below this."""


def check_shortages(
    constraints: Constraints, shortages: Sequence[Shortage], loads: Amounts
) -> Faults:
    shortfalls = constraints.shortfalls(loads)
    goals, of_groups = constraints.request.goals, constraints.minimums[constraints.vertex_count :]
    is_split = "left-minimums" in goals or "right-minimums" in goals
    if constraints.is_network and not is_split and not of_groups.any():
        return _check_certificates(constraints, shortages, int(shortfalls.sum()))
    return _check_listing(constraints, shortages, loads, shortfalls)


def _check_listing(
    constraints: Constraints, shortages: Sequence[Shortage], loads: Amounts, shortfalls: Amounts
) -> Faults:
    """One for each minimum that is missed, with constraints that have no room for some edge."""
    needy = _distinct_lists(constraints, [s.needy for s in shortages], 1).targets
    if (
        any(len(s.needy) != 1 for s in shortages)
        or sorted(needy.tolist()) != np.flatnonzero(shortfalls).tolist()
    ):
        yield Fault("shortage", "The shortages are not one for each minimum that is missed.")
        return
    scale = constraints.request.scale
    for index, (claimed, number) in enumerate(zip(shortages, needy.tolist(), strict=True)):
        needs, has = in_units(constraints.minimums[number], scale), in_units(loads[number], scale)
        if claimed.needs not in (None, needs) or claimed.available not in (None, has):
            yield Fault("shortage", f"Shortage {index} really needs {needs:,} and has {has:,}.")
    largest = _largest_steps(constraints)
    held_by = _distinct_lists(constraints, [s.held_by for s in shortages], len(shortages)).targets
    if (row := first((loads + largest <= constraints.maximums)[held_by])) != NONE:
        yield Fault(
            "shortage", f"{constraints.name(held_by[row])} has room, and holds nobody back."
        )


def _largest_steps(constraints: Constraints) -> Amounts:
    """The most that one edge adds to each load, with the edges of those who go with its ends."""
    request, (holders, edges, coefficients) = constraints.request, constraints.terms()
    steps, largest = abs(coefficients), np.zeros(len(constraints), np.int64)
    if any(side.groups.together.any() for side in request.sides):
        keys = [holders]
        for side, ends in zip(request.sides, request.edges, strict=True):
            leader, known = np.arange(len(side.maximums), dtype=np.int32), leaders(side.groups)
            leader[list(known)] = list(known.values())
            keys.append(leader[ends[edges]])
        order = np.lexsort(keys)
        starts = np.flatnonzero(np.diff(np.array(keys)[:, order], prepend=NONE).any(axis=0))
        holders, steps = holders[order[starts]], np.add.reduceat(steps[order], starts)
    np.maximum.at(largest, holders, steps)
    return largest


def _check_certificates(
    constraints: Constraints, shortages: Sequence[Shortage], unmet: int
) -> Faults:
    if not shortages:
        if unmet:
            yield Fault("shortage", "The allocation is short, but no shortage says why.")
        return
    request, has_groups = constraints.request, len(constraints) > constraints.vertex_count
    needy, holding = [s.needy for s in shortages], [s.held_by for s in shortages]
    vertices = _distinct_lists(constraints, needy, _MOST_MENTIONS if has_groups else 1)
    held_by = _distinct_lists(constraints, holding, _MOST_MENTIONS)

    owners = np.append(vertices.owners(), held_by.owners())
    signed = np.append(vertices.targets, ~held_by.targets)
    terms = Adjacency(*group_by(owners, signed, len(shortages)))
    edges_of = Adjacency(*group_by(*constraints.terms()[:2], len(constraints)))
    free, pinned = (sums.tolist() for sums in _sum_e(terms, edges_of, request.pinned))
    needs, held = _sums(vertices, constraints.minimums), _sums(held_by, constraints.maximums)
    gaps = 0
    for index, claimed in enumerate(shortages):
        available = held[index] + free[index] * request.pair_max + pinned[index]
        if available >= needs[index]:
            has = "no bound on what it gets" if available > UNLIMITED // 2 else f"{available:,}"
            yield Fault(
                "shortage", f"Shortage {index} is none: it needs {needs[index]:,}, and has {has}."
            )
        elif claimed.needs not in (None, needs[index]) or claimed.available not in (
            None,
            available,
        ):
            detail = (
                f"Shortage {index} really needs {needs[index]:,} and has {available:,} available."
            )
            yield Fault("shortage", detail)
        gaps += needs[index] - available
    if has_groups:
        return
    if gaps != unmet:
        yield Fault("shortage", f"The shortages do not add up to the {unmet:,} that is unmet.")
    on_left = _sums(vertices, 1 * (np.arange(len(constraints)) < constraints.left_count))
    if (index := first((np.array(on_left) > 0) & (on_left < np.diff(vertices.starts)))) != NONE:
        yield Fault("shortage", f"Shortage {index} has vertices of both sides.")


def _distinct_lists(
    constraints: Constraints, named: list[list[Constraint]], most_mentions: int
) -> Adjacency:
    numbers = constraints.numbers(ConstraintList.of(list(chain.from_iterable(named))))
    lists = Adjacency(np.cumsum([0, *map(len, named)], dtype=np.uint32), numbers)
    keys = np.sort(lists.owners().astype(np.int64) << 32 | numbers)
    if (index := first(keys[1:] == keys[:-1])) != NONE:
        name = constraints.name(keys[index] % 2**32)
        raise ProofError("repeated", f"{name} is in shortage {keys[index] >> 32} twice.")
    if (number := first(np.bincount(numbers) > most_mentions)) != NONE:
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
