"""Groups that go together: all their members get the same amounts from the same partners.

Groups that share a member merge. Each member is then tied to the first vertex of its merged group.
The field itself is a term of a group, which `groups.py` reads.
"""

from collections.abc import Iterator

import numpy as np

from hallmatch.allocations.model import (
    LEFT_TIE,
    AllocationRequest,
    ConstraintRows,
    Refusals,
    Side,
    constraint_ids,
    parts_of,
)
from hallmatch.allocations.rules.rule import (
    Rule,
    degrees,
    edges_of_lists,
    rows_by_id,
)
from hallmatch.allocations.sentences import vertex_list
from hallmatch.core.graph import NONE, Adjacency, Ints
from hallmatch.core.kernels.grouping import indices


class Together(Rule):
    kind = LEFT_TIE

    def fits_a_flow(self, side: Side) -> bool:
        return not side.groups.together.any()

    def term_count(self, request: AllocationRequest, side: int) -> int:
        if self.fits_a_flow(request.sides[side]):
            return 0
        members, leaders = _ties(request.sides[side])
        degree = degrees(request, side)
        return int(degree[members].sum() + degree[leaders].sum())

    def rows(self, request: AllocationRequest, side: int) -> Iterator[ConstraintRows]:
        if self.fits_a_flow(request.sides[side]):
            return
        members, leaders = _ties(request.sides[side])
        both = np.column_stack([members, leaders]).ravel()
        ties, edges = edges_of_lists(
            request, side, Adjacency(np.arange(0, len(both) + 1, 2, dtype=np.uint32), both)
        )
        ids = constraint_ids(LEFT_TIE + side, members[ties], request.edges[1 - side][edges])
        signs = np.where(request.edges[side][edges] == members[ties], 1, -1)
        yield rows_by_id(ids, edges, signs * request.scale, maximum=0)

    def sentence(self, request: AllocationRequest, side: int, ids: Refusals) -> Iterator[str]:
        members = sorted({parts_of(constraint)[1] for constraint in ids})
        verb = "goes" if len(members) == 1 else "go"
        who = vertex_list(request, side, members)
        yield f"{who} {verb} only where the whole group has edges and room (together)"


def _ties(side: Side) -> tuple[Ints, Ints]:
    """The vertices that are tied to an earlier one, and that one for each: by union-find."""
    parents = list(range(len(side.maximums)))

    def root(vertex: int) -> int:
        while parents[vertex] != vertex:
            parents[vertex] = parents[parents[vertex]]
            vertex = parents[vertex]
        return vertex

    for group in indices(side.groups.together).tolist():
        roots = [root(member) for member in side.groups.members.of(group).tolist()]
        first = min(roots, default=NONE)
        for each in roots:
            parents[each] = first
    leaders = np.array(list(map(root, range(len(parents)))), np.int32)
    members = indices(leaders != np.arange(len(leaders)))
    return members, leaders[members]
