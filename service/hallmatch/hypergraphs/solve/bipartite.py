"""A fast path for a hypergraph that is really a bipartite graph, solved by push-relabel."""

import numpy as np

from hallmatch.core.graph import NONE, Adjacency, Ints, Offsets
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by, indices
from hallmatch.core.limits import Deadline
from hallmatch.hypergraphs.model import Hypergraph
from hallmatch.paper.solve.alternating_paths import konig_cover
from hallmatch.paper.solve.push_relabel import maximum_mates


def match_as_graph(hypergraph: Hypergraph, deadline: Deadline) -> tuple[Ints, Ints] | None:
    """A maximum matching and a transversal of equal size, or None if it is not bipartite."""
    starts, members = hypergraph.members
    if np.diff(starts).max(initial=0) > 2:
        return None
    # A hyperedge of one vertex v is an edge from v to its twin, count + v.
    count, one, other = len(hypergraph.vertices), members[starts[:-1]], members[starts[1:] - 1]
    other = np.where(one == other, one + count, other)
    ends = np.concatenate([one, other]), np.concatenate([other, one])
    side = _two_color(*group_by(*ends, 2 * count))
    if (side[one] == side[other]).any():
        return None
    lefts, rights = np.where(side[one], other, one), np.where(side[one], one, other)
    adjacency = Adjacency(*group_by(lefts, rights, 2 * count))
    mates = maximum_mates(adjacency, 2 * count, deadline)

    matched = indices(mates.of_left[lefts] == rights)
    _, first_of_copies = np.unique(lefts[matched], return_index=True)
    transversal = np.concatenate(konig_cover(adjacency, mates)) % count
    return np.sort(matched[first_of_copies]), np.sort(transversal)


@kernel
def _two_color(starts: Offsets, neighbors: Ints) -> Ints:
    """Two-color the graph by breadth-first search. The caller checks for conflicts."""
    color, queue = np.full(len(starts) - 1, NONE, np.int32), np.empty(len(starts), np.int32)
    for root in range(len(color)):
        if color[root] != NONE:
            continue
        color[root], queue[0] = 0, root
        head, tail = 0, 1
        while head < tail:
            vertex = queue[head]
            head += 1
            for position in range(starts[vertex], starts[vertex + 1]):
                if color[neighbors[position]] == NONE:
                    color[neighbors[position]], queue[tail] = 1 - color[vertex], neighbors[position]
                    tail += 1
    return color
