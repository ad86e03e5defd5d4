"""The checker's own reading of each rule, straight from the request's fields.

Each is a family of constraints. The load of a constraint is a sum of coefficient × amount over some
edges. It must be from 0 to the maximum, and what it lacks to the minimum is a shortfall.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hallmatch.allocations.model import (
    LEFT_GROUP,
    LEFT_TIE,
    LEFT_TIME,
    AllocationRequest,
    ConstraintIds,
    Groups,
    constraint_ids,
    parts_of,
)
from hallmatch.core.graph import UNLIMITED, Adjacency, Amounts, Ints


class Family(NamedTuple):
    """The load of ids[holders[i]] counts coefficients[i] times the amount of edges[i]."""

    ids: ConstraintIds
    minimums: Amounts
    maximums: Amounts
    holders: Ints
    edges: Ints
    coefficients: Amounts


def families(request: AllocationRequest) -> Iterator[Family]:
    """All but the vertices' own bounds."""
    for side, rules in enumerate(request.sides):
        if rules.groups.names:
            yield from _groups(request, side)
        if rules.groups.together.any():
            yield _ties(request, side)
        if rules.times is not None:
            yield _times(request, side)


def size_of_end(request: AllocationRequest, side: int, edges: Ints) -> Amounts:
    if (sizes := request.sides[side].sizes) is None:
        return np.full(len(edges), request.scale)
    return sizes[request.edges[side][edges]]


def _groups(request: AllocationRequest, side: int) -> Iterator[Family]:
    groups, kind = request.sides[side].groups, LEFT_GROUP + side
    owners, edges = _edges_of_members(groups.members, request.edges[side])
    ids = constraint_ids(kind, np.arange(len(groups.names)))
    sizes = size_of_end(request, 1 - side, edges)
    yield Family(ids, groups.minimums, groups.maximums, owners, edges, sizes)

    at = owners, request.edges[1 - side][edges]
    is_bounded = (groups.max_each[at] < UNLIMITED) | (groups.min_each[at] > 0)
    edges, by_size = edges[is_bounded], groups.by_size[owners[is_bounded]]
    named = [constraint_ids(kind, *at)[is_bounded], constraint_ids(kind, *groups.needy_pairs())]
    ids, holders = np.unique(np.concatenate(named), return_inverse=True)
    at = parts_of(ids)[1:]
    minimums = np.where(request.sides[1 - side].maximums[at[1]] == 0, 0, groups.min_each[at])
    counted = np.where(by_size, size_of_end(request, side, edges), request.scale)
    yield Family(
        ids, minimums, groups.max_each[at], holders[: len(edges)].astype(np.int32), edges, counted
    )


def _times(request: AllocationRequest, side: int) -> Family:
    """For each start and partner: of the vertices that last over that start, one at most.

    Two overlap exactly if one lasts over the other's start.
    """
    times = request.sides[side].times
    assert times is not None
    spans = sorted(zip(*(column.tolist() for column in (*times[1:], times.vertices)), strict=True))
    starts, lasting = [span[0] for span in spans], [list[int]() for _ in spans]
    for start, end, rest, vertex in spans:
        for later in range(bisect_left(starts, start), bisect_left(starts, end + rest)):
            lasting[later].append(vertex)
    sets, edges = _edges_of_members(_as_lists(lasting), request.edges[side])
    owners = np.array([span[3] for span in spans], np.int32)[sets]
    return _by_partner(request, LEFT_TIME + side, owners, edges, 1, maximum=1)


def _ties(request: AllocationRequest, side: int) -> Family:
    """For each tied vertex and partner: its amount less its leader's, which must be 0."""
    tied = [
        [vertex, leader]
        for vertex, leader in leaders(request.sides[side].groups).items()
        if vertex != leader
    ]
    sets, edges = _edges_of_members(_as_lists(tied), request.edges[side])
    owners = np.array([vertex for vertex, _ in tied], np.int32)[sets]
    signs = np.where(request.edges[side][edges] == owners, 1, -1)
    return _by_partner(request, LEFT_TIE + side, owners, edges, signs, maximum=0)


def leaders(groups: Groups) -> dict[int, int]:
    """For each member of a group that goes together: the first vertex that it must go with."""
    members_of = {
        n: groups.members.of(n).tolist() for n in np.flatnonzero(groups.together).tolist()
    }
    groups_of, found = defaultdict(list), dict[int, int]()
    for group, members in members_of.items():
        for member in members:
            groups_of[member].append(group)
    for leader in sorted(groups_of):
        waiting = [leader]
        while waiting:
            if (vertex := waiting.pop()) not in found:
                found[vertex] = leader
                waiting += (n for group in groups_of[vertex] for n in members_of.pop(group, ()))
    return found


def _by_partner(
    request: AllocationRequest, kind: int, owners: Ints, edges: Ints, signs: Any, maximum: int
) -> Family:
    terms = constraint_ids(kind, owners, request.edges[1 - kind % 2][edges])
    ids, holders = np.unique(terms, return_inverse=True)
    bounds = np.zeros_like(ids), np.full_like(ids, maximum * request.scale)
    return Family(
        ids, *bounds, holders.astype(np.int32), edges, np.full(len(edges), request.scale) * signs
    )


def _as_lists(lists: list[list[int]]) -> Adjacency:
    members = np.array([vertex for each in lists for vertex in each], np.int32)
    return Adjacency(np.cumsum([0, *map(len, lists)], dtype=np.uint32), members)


def _edges_of_members(sets: Adjacency, ends: Ints) -> tuple[Ints, Ints]:
    """(set, edge) wherever the edge's end is a member of the set."""
    by_member = sets.targets.argsort(kind="stable")
    memberships = np.bincount(sets.targets, minlength=ends.max(initial=0) + 1)
    counts, lasts = memberships[ends], memberships.cumsum()[ends]
    places = (lasts - counts.cumsum()).repeat(counts) + np.arange(counts.sum())
    return sets.owners()[by_member[places]], np.arange(len(ends), dtype=np.int32).repeat(counts)
