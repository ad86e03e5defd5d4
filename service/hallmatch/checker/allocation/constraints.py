"""The constraints that a request states, read from its fields. No solver sees this table."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hallmatch.checker.matching import name_edge
from hallmatch.checker.sets import first
from hallmatch.common.errors import ProofError
from hallmatch.common.quoting import quote
from hallmatch.model.allocation import (
    LARGEST_SUM,
    LEFT_GROUP,
    AllocationRequest,
    ConstraintIds,
    constraint_ids,
    parts_of,
)
from hallmatch.model.arrays import NO_VERTICES, NONE, UNLIMITED, Adjacency, Amounts, Ints

_NOUNS = ("left", "right", "left group", "right group")


class _Family(NamedTuple):
    """Constraints of one kind. The load of ids[owners[i]] counts the amount of edges[i]."""

    ids: ConstraintIds
    minimums: Amounts
    maximums: Amounts
    owners: Ints = NO_VERTICES
    edges: Ints = NO_VERTICES


class Constraints:
    """Numbered: the left vertices, the right ones, and then the others.

    A vertex holds the edges that end in it. For the others, constraint holders[i] holds held[i].
    """

    def __init__(self, request: AllocationRequest) -> None:
        self.request, self.left_count = request, len(request.graph.left)
        self.vertex_count = self.left_count + len(request.graph.right)
        families = [
            _Family(constraint_ids(kind, np.arange(len(side.maximums))), *side[:2])
            for kind, side in enumerate(request.sides)
        ]
        families += [family for side in (0, 1) for family in _of_groups(request, side)]
        starts = np.cumsum([0, *(len(family.ids) for family in families)]).tolist()
        families = [f._replace(owners=f.owners + n) for f, n in zip(families, starts, strict=False)]
        columns = map(np.concatenate, zip(*families, strict=True))
        self.ids, self.minimums, self.maximums, self.holders, self.held = columns
        self._by_id = self.ids.argsort(kind="stable")

    def __len__(self) -> int:
        return len(self.ids)

    def loads(self, used: Ints, amounts: Amounts) -> Amounts:
        """`amounts` has one for each edge, and is 0 outside `used`."""
        loads, (lefts, rights) = np.zeros(len(self), np.int64), self.request.edges
        np.add.at(loads, lefts[used], amounts[used])
        np.add.at(loads, rights[used] + self.left_count, amounts[used])
        np.add.at(loads, self.holders, amounts[self.held])
        return loads

    def find(self, ids: ConstraintIds) -> Ints:
        """Their numbers, or NONE for those that the request does not have."""
        places = self.ids.searchsorted(ids, sorter=self._by_id)
        found = np.append(self._by_id, NONE)[places]
        return np.where(np.append(self.ids, NONE)[found] == ids, found, NONE).astype(np.int32)

    def numbers(self, ids: ConstraintIds) -> Ints:
        if (row := first((found := self.find(ids)) == NONE)) != NONE:
            name = constraint_name(self.request, ids[row])
            detail = f"{name} is no constraint: the group has no max_each, or no edge to that one."
            raise ProofError("unknown_label", detail)
        return found

    def name(self, number: int) -> str:
        return constraint_name(self.request, self.ids[number])

    def largest_size(self) -> int:
        """No allocation is larger."""
        request, (lefts, rights) = self.request, self.request.edges
        sides = [side.maximums for side in request.sides]
        of_edges = len(lefts) * min(request.pair_max, *(int(s.max(initial=0)) for s in sides))
        if of_edges > LARGEST_SUM:
            tops = np.minimum(np.minimum(sides[0][lefts], sides[1][rights]), request.pair_max)
            np.minimum.at(tops, self.held, self.maximums[self.holders])
            of_edges = sum(tops.tolist())
        return min(of_edges, *(sum(side.tolist()) for side in sides))


def _of_groups(request: AllocationRequest, side: int) -> Iterator[_Family]:
    groups, kind = request.sides[side].groups, LEFT_GROUP + side
    if not groups.names:
        return
    owners, edges = _edges_of_members(groups.members, request.edges[side])
    ids = constraint_ids(kind, np.arange(len(groups.names)))
    yield _Family(ids, np.zeros_like(ids), groups.maximums, owners, edges)

    partners = request.edges[1 - side][edges]
    is_bounded = groups.max_each[owners, partners] < UNLIMITED
    ids = constraint_ids(kind, owners[is_bounded], partners[is_bounded])
    ids, holders = np.unique(ids, return_inverse=True)
    maximums = groups.max_each[parts_of(ids)[1:]]
    yield _Family(ids, np.zeros_like(ids), maximums, holders.astype(np.int32), edges[is_bounded])


def _edges_of_members(sets: Adjacency, ends: Ints) -> tuple[Ints, Ints]:
    """(set, edge) wherever the edge's end is a member of the set."""
    by_member = sets.targets.argsort(kind="stable")
    memberships = np.bincount(sets.targets, minlength=ends.max(initial=0) + 1)
    counts, lasts = memberships[ends], memberships.cumsum()[ends]
    places = (lasts - counts.cumsum()).repeat(counts) + np.arange(counts.sum())
    return sets.owners()[by_member[places]], np.arange(len(ends), dtype=np.int32).repeat(counts)


def edge_name(request: AllocationRequest, edge: int) -> str:
    return name_edge(request.graph, request.edges.left[edge], request.edges.right[edge])


def constraint_name(request: AllocationRequest, constraint: int) -> str:
    kind, owner, partner = parts_of(constraint)
    name = f"{_NOUNS[kind]} {quote(request.owners(kind)[owner])}"
    return (
        name if partner == NONE else f"{name} with {quote(request.labels(1 - kind % 2)[partner])}"
    )
