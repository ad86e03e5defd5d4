"""A matching in the form that solvers work on."""

from typing import NamedTuple

import numpy as np

from hallmatch.core.graph import NONE, Ints, Pairs, Vertices
from hallmatch.core.kernels.compiled import kernel


class Mates(NamedTuple):
    """Each vertex's partner on the other side, or NONE."""

    of_left: Ints
    of_right: Ints

    @staticmethod
    def empty(left_count: int, right_count: int) -> "Mates":
        return Mates(*_nobody(left_count, right_count))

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
        matched, partners, _ = _sort_out(self.of_left)
        return Pairs(matched, partners)

    def unmatched_left(self) -> Ints:
        return _sort_out(self.of_left)[2]

    def covers_left(self) -> bool:
        return len(self.unmatched_left()) == 0

    def unmatched(self) -> Vertices:
        return Vertices(self.unmatched_left(), self.mirrored().unmatched_left())


@kernel
def _nobody(left_count: int, right_count: int) -> tuple[Ints, Ints]:
    return np.full(left_count, NONE, np.int32), np.full(right_count, NONE, np.int32)


@kernel
def _sort_out(mate_of: Ints) -> tuple[Ints, Ints, Ints]:
    """The matched vertices, their mates, and the unmatched vertices."""
    matched, mates, unmatched = (
        np.empty_like(mate_of),
        np.empty_like(mate_of),
        np.empty_like(mate_of),
    )
    count = 0
    for vertex, mate in enumerate(mate_of):
        if mate == NONE:
            unmatched[vertex - count] = vertex
        else:
            matched[count], mates[count] = vertex, mate
            count += 1
    return matched[:count], mates[:count], unmatched[: len(mate_of) - count]
