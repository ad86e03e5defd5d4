"""A matching in the form that solvers work on."""

from typing import NamedTuple

import numpy as np

from hallmatch.model.arrays import NONE, Ints, Pairs, Vertices, indices


class Mates(NamedTuple):
    """Each vertex's partner on the other side, or NONE."""

    of_left: Ints
    of_right: Ints

    @staticmethod
    def empty(left_count: int, right_count: int) -> "Mates":
        return Mates(np.full(left_count, NONE, np.int32), np.full(right_count, NONE, np.int32))

    def mirrored(self) -> "Mates":
        return Mates(self.of_right, self.of_left)

    def pairs(self) -> Pairs:
        """The matching in left order."""
        matched = self.of_left != NONE
        return Pairs(indices(matched), self.of_left[matched])

    def unmatched(self) -> Vertices:
        return Vertices(indices(self.of_left == NONE), indices(self.of_right == NONE))
