"""A matching as solvers hold it, and the alternating search that gives Hall's and König's sets."""

from typing import NamedTuple

import numpy as np

from hallmatch.core.graph import NONE, Adjacency, Flags, HallSet, Ints, Offsets, Pairs, Vertices
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import indices, prefetch_lists


class Mates(NamedTuple):
    """Each vertex's partner on the other side, or NONE."""

    of_left: Ints
    of_right: Ints

    @staticmethod
    def from_left(of_left: Ints, right_count: int) -> "Mates":
        mates = Mates(of_left, np.full(right_count, NONE, np.int32))
        lefts, rights = mates.pairs()
        mates.of_right[rights] = lefts
        return mates

    def mirrored(self) -> "Mates":
        return Mates(self.of_right, self.of_left)

    def pairs(self) -> Pairs:
        """The matching in left order."""
        matched = indices(self.of_left != NONE)
        return Pairs(matched, self.of_left.take(matched))

    def unmatched_left(self) -> Ints:
        return indices(self.of_left == NONE)

    def covers_left(self) -> bool:
        return NONE not in self.of_left

    def unmatched(self) -> Vertices:
        return Vertices(self.unmatched_left(), self.mirrored().unmatched_left())


def minimal_hall_set(adjacency: Adjacency, mate_of_right: Ints, root: int) -> HallSet:
    """What alternating paths reach from root, a left vertex that no path can get matched.

    The set outnumbers its neighbors by one. It is inclusion-minimal: flipping the path to any one
    member matches all of the others, so no proper subset violates Hall's condition.
    """
    left, right = _reach(*adjacency, mate_of_right, np.array([root], np.int32))
    return HallSet(indices(left), indices(right))


def konig_cover(adjacency: Adjacency, mates: Mates) -> Vertices:
    """A vertex cover with one end of each edge of a maximum matching."""
    crowded_left, crowded_right = reach_from_unmatched(adjacency, mates)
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
