"""Shortages: Hall certificates for minimums that cannot be met.

For an edge, let e be the number of its ends among a shortage's vertices, less the number of limits
in `held_by` that hold it. The vertices' loads add up to the limits' loads plus Σ e × amount. That
cannot pass `available`: the limits' maximums, plus e × pair_max for each edge with e > 0, plus
e × its pinned amount for each with e < 0. That must be less than the sum of their minimums.
"""

import numpy as np

from hallmatch.checker.allocation.amounts import limit_name
from hallmatch.checker.sets import Faults, first
from hallmatch.common.errors import ProofError
from hallmatch.kernels.compiled import checked_kernel
from hallmatch.kernels.grouping import group_by
from hallmatch.model.allocation import LEFT_GROUP, RIGHT_GROUP, AllocationRequest, Shortages
from hallmatch.model.arrays import NONE, UNLIMITED, Adjacency, Amounts, Ints
from hallmatch.model.verdict import Fault

_MOST_MENTIONS = 64
"""Of one limit. Each costs a pass over its edges, and our own answers stay below this."""


def check_shortages(request: AllocationRequest, shortages: Shortages, unmet: int) -> Faults:
    if not shortages.needs:
        if unmet:
            yield Fault("shortage", "The allocation is short, but no shortage says why.")
        return
    vertices, held_by, limits = shortages.vertices, shortages.held_by, request.limits
    has_groups = any(request.names[kind] for kind in (LEFT_GROUP, RIGHT_GROUP))
    _check_distinct(request, vertices, _MOST_MENTIONS if has_groups else 1)
    _check_distinct(request, held_by, _MOST_MENTIONS)

    owners = np.append(vertices.owners(), held_by.owners())
    signed = np.append(vertices.targets, ~held_by.targets)
    terms = Adjacency(*group_by(owners, signed, len(shortages.needs)))
    edges_of = _edges_of(request, np.append(vertices.targets, held_by.targets))
    free, pinned = (sums.tolist() for sums in _sum_e(terms, edges_of, request.pinned))
    needs, held = _sums(vertices, limits.minimums), _sums(held_by, limits.maximums)
    gaps = 0
    for index, claimed in enumerate(zip(shortages.needs, shortages.available, strict=True)):
        available = held[index] + free[index] * request.pair_max + pinned[index]
        if available >= needs[index]:
            has = "no bound on what it gets" if available > UNLIMITED // 2 else f"{available:,}"
            yield Fault(
                "shortage", f"Shortage {index} is none: it needs {needs[index]:,}, and has {has}."
            )
        elif claimed[0] not in (None, needs[index]) or claimed[1] not in (None, available):
            detail = (
                f"Shortage {index} really needs {needs[index]:,} and has {available:,} available."
            )
            yield Fault("shortage", detail)
        gaps += needs[index] - available
    if has_groups:
        return
    if gaps != unmet:
        yield Fault("shortage", f"The shortages do not add up to the {unmet:,} that is unmet.")
    on_left = _sums(vertices, limits.is_on_left.astype(np.int64))
    if (index := first((np.array(on_left) > 0) & (on_left < np.diff(vertices.starts)))) != NONE:
        yield Fault("shortage", f"Shortage {index} has vertices of both sides.")


def _check_distinct(request: AllocationRequest, lists: Adjacency, most_mentions: int) -> None:
    keys = np.sort(lists.owners().astype(np.int64) << 32 | lists.targets)
    if (index := first(keys[1:] == keys[:-1])) != NONE:
        name = limit_name(request, keys[index] % 2**32)
        raise ProofError("repeated", f"{name} is in shortage {keys[index] >> 32} twice.")
    if (limit := first(np.bincount(lists.targets) > most_mentions)) != NONE:
        raise ProofError("repeated", f"{limit_name(request, limit)} is in too many shortages.")


def _sums(lists: Adjacency, values: Amounts) -> list[int]:
    running = np.append(0, values[lists.targets].astype(object)).cumsum()
    sums: list[int] = np.diff(running[lists.starts]).tolist()
    return sums


def _edges_of(request: AllocationRequest, wanted: Ints) -> Adjacency:
    """The edges that each of some limits holds."""
    parents = request.limits.parents
    is_wanted = np.zeros(len(parents), np.bool_)
    is_wanted[wanted] = True
    owners, held = [wanted[:0]], [wanted[:0]]
    for limits in request.innermost:
        edges = np.arange(len(limits), dtype=np.int32)
        while len(limits):
            owners.append(limits[is_wanted[limits]])
            held.append(edges[is_wanted[limits]])
            has_parent = parents[limits] < len(parents)
            limits, edges = parents[limits[has_parent]], edges[has_parent]
    return Adjacency(*group_by(np.concatenate(owners), np.concatenate(held), len(parents)))


@checked_kernel
def _sum_e(terms: Adjacency, edges_of: Adjacency, pinned: Amounts) -> tuple[Amounts, Amounts]:
    """For each shortage: Σ e where e > 0, and Σ e × pinned where e < 0.

    Its terms are its vertices, and the complements of the limits that it is held by.
    """
    count, e = len(terms.starts) - 1, np.zeros(len(pinned), np.int64)
    free, taken = np.zeros(count, np.int64), np.zeros(count, np.int64)
    for shortage in range(count):
        for is_counted in False, True:  # Count e, and then add it up and clear it.
            for index in range(terms.starts[shortage], terms.starts[shortage + 1]):
                term = terms.targets[index]
                limit = term if term >= 0 else ~term
                for place in range(edges_of.starts[limit], edges_of.starts[limit + 1]):
                    edge = edges_of.targets[place]
                    if not is_counted:
                        e[edge] += 1 if term >= 0 else -1
                    elif e[edge] > 0:
                        free[shortage], e[edge] = free[shortage] + e[edge], 0
                    else:
                        taken[shortage], e[edge] = taken[shortage] + e[edge] * pinned[edge], 0
    return free, taken
