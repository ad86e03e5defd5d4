"""The array shapes that graphs and answers are made of. Each side counts its vertices from 0."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.model.compiled import kernel

Ints: TypeAlias = NDArray[np.int32]
Offsets: TypeAlias = NDArray[np.uint32]
"""Unsigned, which spares Numba's loops the test for a negative index: up to three times faster."""
Flags: TypeAlias = NDArray[np.bool_]
Weights: TypeAlias = NDArray[Any]
"""int64 when every weight is a whole number, otherwise float64."""

NONE = -1
"""No vertex: the paper's ⊥."""

NO_VERTICES: Ints = np.empty(0, np.int32)


class Pairs(NamedTuple):
    """Edges: left[i] with right[i]."""

    left: Ints
    right: Ints


class Vertices(NamedTuple):
    """Some vertices of each side."""

    left: Ints
    right: Ints


class Adjacency(NamedTuple):
    """Lists in one array: the list of vertex v is targets[starts[v]:starts[v + 1]]."""

    starts: Offsets
    targets: Ints

    def of(self, vertex: int) -> Ints:
        return self.targets[self.starts[vertex] : self.starts[vertex + 1]]

    def owners(self) -> Ints:
        """The vertex whose list each of targets is in."""
        return np.arange(len(self.starts) - 1, dtype=np.int32).repeat(np.diff(self.starts))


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
def group_by(keys: Ints, values: NDArray[Any], key_count: int) -> tuple[Offsets, NDArray[Any]]:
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
