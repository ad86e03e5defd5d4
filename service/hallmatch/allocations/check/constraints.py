"""The constraints that a request states, read from its fields. No solver sees this table."""

from functools import cached_property

import numpy as np

from hallmatch.allocations.check.rules import Family, families, size_of_end
from hallmatch.allocations.model import (
    KINDS,
    LARGEST_SUM,
    LEFT,
    LEFT_GROUP,
    RIGHT,
    AllocationRequest,
    ConstraintIds,
    constraint_ids,
    parts_of,
)
from hallmatch.core.check.sets import first
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NO_VERTICES, NONE, Amounts, Flags, Ints
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.quoting import quote
from hallmatch.paper.check.matching import name_edge

_NOUNS = ("{}", "{} group", "the start of {}", "the tie of {}")


class Constraints:
    """Numbered: the left vertices, the right ones, and then the others.

    A vertex holds the edges that end in it. For the others, constraint holders[i] holds the edge
    held[i] with coefficients[i].
    """

    def __init__(self, request: AllocationRequest) -> None:
        self.request, self.left_count = request, len(request.graph.left)
        self.vertex_count = self.left_count + len(request.graph.right)
        no_terms = NO_VERTICES, NO_VERTICES, np.zeros(0, np.int64)
        parts = [
            Family(
                constraint_ids(kind, np.arange(len(side.maximums))),
                side.minimums,
                side.maximums,
                *no_terms,
            )
            for kind, side in enumerate(request.sides)
        ]
        parts += families(request)
        starts = np.cumsum([0, *(len(family.ids) for family in parts)]).tolist()
        parts = [f._replace(holders=f.holders + n) for f, n in zip(parts, starts, strict=False)]
        columns = map(np.concatenate, zip(*parts, strict=True))
        self.ids, self.minimums, self.maximums, self.holders, self.held, self.coefficients = columns
        self._by_id = self.ids.argsort(kind="stable")

        # An optional vertex must reach its minimum or stay at 0, so it is never short.
        self.optional = np.zeros(len(self.ids), np.bool_)
        for start, side in zip(starts, request.sides, strict=False):
            if side.optional is not None:
                self.optional[start : start + len(side.optional)] = side.optional
        self.least_if_open = self.minimums * self.optional
        self.minimums = self.minimums - self.least_if_open

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def is_network(self) -> bool:
        """Whether the constraints around each end of an edge are nested, with plain counts."""
        return all(
            all(rule is None for rule in (side.sizes, side.times, side.optional, side.shares))
            and not side.groups.together.any()
            and np.bincount(side.groups.members.targets).max(initial=0) <= 1
            for side in self.request.sides
        )

    @cached_property
    def needers(self) -> Ints:
        """For each constraint, the vertex whose need its minimum is, or NONE for a group's own."""
        kinds, owners, partners = parts_of(self.ids)
        of_partner = np.where(partners == NONE, NONE, partners + (kinds % 2 == 0) * self.left_count)
        return np.where(kinds < LEFT_GROUP, owners + kinds * self.left_count, of_partner).astype(
            np.int32
        )

    def on_side(self, side: int) -> Flags:
        """The constraints whose minimums belong to one side."""
        kinds, _, partners = parts_of(self.ids)
        is_there: Flags = (kinds + (partners != NONE)) % 2 == side
        return is_there

    def terms(self, edges: Ints | None = None) -> tuple[Ints, Ints, Amounts]:
        """Holders, edges and coefficients. Those of the vertices are for all edges, or for some."""
        request, (lefts, rights) = self.request, self.request.edges
        edges = np.arange(len(lefts), dtype=np.int32) if edges is None else edges
        sizes = size_of_end(request, RIGHT, edges), size_of_end(request, LEFT, edges)
        return (
            np.concatenate([lefts[edges], rights[edges] + self.left_count, self.holders]),
            np.concatenate([edges, edges, self.held]),
            np.concatenate([*sizes, self.coefficients]),
        )

    def loads(self, used: Ints, amounts: Amounts) -> Amounts:
        """`amounts` has one for each edge, and is 0 outside `used`. Huge loads become objects."""
        holders, edges, coefficients = self.terms(used)
        is_huge = coefficients.max(initial=1) * amounts[used].sum(dtype=float) > 4 * LARGEST_SUM
        loads = np.zeros(len(self), object if is_huge else np.int64)
        np.add.at(loads, holders, coefficients.astype(loads.dtype, copy=False) * amounts[edges])
        return loads

    def shortfalls(self, loads: Amounts) -> Amounts:
        """A closed vertex needs nothing."""
        missing: Amounts = np.maximum(self.minimums - loads, 0)
        if self.optional.any():
            missing *= ~np.append(self.optional & (loads == 0), False)[self.needers]
        return missing

    def edges_of(self, number: int) -> Ints:
        if number >= self.vertex_count:
            return self.held[self.holders == number]  # type: ignore[no-any-return]
        side = int(number >= self.left_count)
        return indices(self.request.edges[side] == number - side * self.left_count)

    def find(self, ids: ConstraintIds) -> Ints:
        """Their numbers, or NONE for those that the request does not have."""
        places = self.ids.searchsorted(ids, sorter=self._by_id)
        found = np.append(self._by_id, NONE)[places]
        return np.where(np.append(self.ids, NONE)[found] == ids, found, NONE).astype(np.int32)

    def numbers(self, ids: ConstraintIds) -> Ints:
        if (row := first((found := self.find(ids)) == NONE)) != NONE:
            name = constraint_name(self.request, ids[row])
            detail = f"{name} is no constraint: no such rule is stated, or it holds no edge."
            raise ProofError("unknown_label", detail)
        return found

    def name(self, number: int) -> str:
        return constraint_name(self.request, self.ids[number])

    def largest_size(self) -> int:
        """No allocation on a network is larger."""
        request, (lefts, rights) = self.request, self.request.edges
        sides = [side.maximums for side in request.sides]
        of_edges = len(lefts) * min(request.pair_max, *(int(s.max(initial=0)) for s in sides))
        if of_edges > LARGEST_SUM:
            tops = np.minimum(np.minimum(sides[0][lefts], sides[1][rights]), request.pair_max)
            np.minimum.at(tops, self.held, self.maximums[self.holders])
            of_edges = sum(tops.tolist())
        return min(of_edges, *(sum(side.tolist()) for side in sides))


def edge_name(request: AllocationRequest, edge: int) -> str:
    return name_edge(request.graph, request.edges.left[edge], request.edges.right[edge])


def constraint_name(request: AllocationRequest, constraint: int) -> str:
    kind, owner, partner = parts_of(constraint)
    name = f"{_NOUNS[kind // 2].format(KINDS[kind % 2])} {quote(request.owners(kind)[owner])}"
    return (
        name if partner == NONE else f"{name} with {quote(request.labels(1 - kind % 2)[partner])}"
    )
