"""Picking, grouping and transposing, in linear time."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from hallmatch.kernels.compiled import kernel
from hallmatch.model.arrays import Adjacency, Flags, Ints, Offsets, Weights

Value = TypeVar("Value", np.int32, np.int64, np.float64)


@kernel
def indices(flags: Flags) -> Ints:
    """The positions at which flags is true."""
    positions = np.empty(len(flags), np.int32)
    count = 0
    for position, flag in enumerate(flags):
        positions[count] = position  # Kept only if the count moves on.
        count += flag
    return positions[:count].copy()


@kernel
def group_by(keys: Ints, values: NDArray[Value], key_count: int) -> tuple[Offsets, NDArray[Value]]:
    """Sort values by key, stably and in linear time. Returns the fields of an Adjacency."""
    starts = np.zeros(key_count + 2, np.uint32)
    for key in keys:
        starts[key + 2] += 1
    for key in range(key_count):
        starts[key + 2] += starts[key + 1]
    grouped = np.empty_like(values)
    # Filling moves starts[key + 1] from the start of the key's list to the start of the next.
    for position, key in enumerate(keys):
        grouped[starts[key + 1]] = values[position]
        starts[key + 1] += 1
    return starts[:-1], grouped


def group_values(keys: Ints, values: Weights, key_count: int) -> Weights:
    """The values in group_by's order. They may be Python objects."""
    if values.dtype != object:
        return group_by(keys, values, key_count)[1]
    return values[group_by(keys, np.arange(len(keys), dtype=np.int32), key_count)[1]]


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
