"""The adjacency lists of the other side."""

import numpy as np

from hallmatch.kernels.compiled import kernel
from hallmatch.model.arrays import Adjacency, Ints, Offsets


def transpose(adjacency: Adjacency, target_count: int) -> Adjacency:
    """Every list of the result is in vertex order."""
    return Adjacency(*_transpose(*adjacency, target_count))


@kernel
def _transpose(starts: Offsets, targets: Ints, target_count: int) -> tuple[Offsets, Ints]:
    ends = np.zeros(target_count + 1, np.uint32)
    for target in targets:
        ends[target] += 1
    for target in range(target_count):
        ends[target + 1] += ends[target]
    sources = np.empty_like(targets)
    # Lists fill from the back, so each end becomes its list's start.
    for source in range(len(starts) - 2, -1, -1):
        for position in range(starts[source], starts[source + 1]):
            target = targets[position]
            ends[target] -= 1
            sources[ends[target]] = source
    return ends, sources
