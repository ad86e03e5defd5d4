"""The search along alternating paths, from which Hall sets and König's cover both follow."""

import numpy as np

from hallmatch.core.graph import NONE, Adjacency, Flags, HallSet, Ints, Offsets, Vertices
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.kernels.prefetch import prefetch_lists
from hallmatch.paper.solve.mates import Mates


def minimal_hall_set(adjacency: Adjacency, mate_of_right: Ints, root: int) -> HallSet:
    """What alternating paths reach from root, a left vertex that no path can get matched.

    The set outnumbers its neighbors by one. It is inclusion-minimal: flipping the path to any one
    member matches all of the others, so no proper subset violates Hall's condition.
    """
    left, right = _reach(*adjacency, mate_of_right, np.array([root], np.int32))
    return HallSet(indices(left), indices(right))


def konig_cover(adjacency: Adjacency, mates: Mates) -> Vertices:
    """A vertex cover with one end of each edge of a maximum matching."""
    return cover_around(*reach_from_unmatched(adjacency, mates))


def cover_around(crowded_left: Flags, crowded_right: Flags) -> Vertices:
    return Vertices(indices(~crowded_left), indices(crowded_right))


def reach_from_unmatched(adjacency: Adjacency, mates: Mates) -> tuple[Flags, Flags]:
    """The left vertices that some maximum matching leaves out, and their neighbors."""
    return _reach(*adjacency, mates.of_right, mates.unmatched_left())


@kernel
def _reach(
    starts: Offsets, targets: Ints, mate_of_target: Ints, roots: Ints
) -> tuple[Flags, Flags]:
    """Flag what the roots reach, on their own side and on the other.

    A path leaves the roots' side by any edge and returns by a matched one.
    """
    own_side = np.zeros(len(starts) - 1, np.bool_)
    other_side = np.zeros(len(mate_of_target), np.bool_)
    queue = np.empty(len(own_side) + 1, np.int32)
    head = tail = 0
    for root in roots:
        queue[tail] = root
        tail += 1
    while head < tail:
        prefetch_lists(starts, targets, queue, head, tail)
        vertex = queue[head]
        head += 1
        own_side[vertex] = True
        for position in range(starts[vertex], starts[vertex + 1]):
            target = targets[position]
            queue[tail] = mate_of_target[target]  # Kept only if the count moves on.
            tail += (queue[tail] != NONE) & (not other_side[target])
            other_side[target] = True
    return own_side, other_side
