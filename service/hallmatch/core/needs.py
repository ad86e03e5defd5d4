"""What left vertices need and right vertices offer, and how much of it each pair lacks."""

from dataclasses import dataclass

import numpy as np

from hallmatch.core.graph import Adjacency, Flags, Grid, Ints, Label, Offsets
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import transpose


@dataclass(frozen=True, slots=True)
class Needs:
    names: list[Label]
    """All that is needed or offered. The lists below hold positions in it, without repeats."""
    needed: Adjacency
    offered: Adjacency
    lack_counts: Grid
    """For each left vertex and each right one: how many of the needs are not offered."""
    is_near: Flags | None
    """Likewise, whether they are within max_distance. None if there is none."""


def count_lacks(needed: Adjacency, offered: Adjacency, name_count: int) -> Grid:
    counts = np.empty((len(needed.starts) - 1, len(offered.starts) - 1), np.int32)
    _count_lacks(counts, *needed, *transpose(offered, name_count))
    return counts


@kernel(long=True)
def _count_lacks(
    counts: Grid, need_starts: Offsets, needs: Ints, offerer_starts: Offsets, offerers: Ints
) -> None:
    for left in range(len(counts)):
        own = needs[need_starts[left] : need_starts[left + 1]]
        counts[left] = len(own)
        for need in own:
            for right in offerers[offerer_starts[need] : offerer_starts[need + 1]]:
                counts[left, right] -= 1
