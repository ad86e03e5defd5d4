"""The array types that graphs and answers are made of. Each side numbers its vertices from 0."""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int32]
Offsets: TypeAlias = NDArray[np.uint32]
"""Unsigned, which spares Numba's loops the test for a negative index: up to three times faster."""
Grid: TypeAlias = Annotated[Ints, "2-D"]
Bytes: TypeAlias = Annotated[NDArray[np.uint8], "read-only"]
Amounts: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Weights: TypeAlias = NDArray[Any]
"""Exact values: int64 if it holds them all (and their negatives), else float64, else objects."""
Plain = TypeVar("Plain", np.int64, np.float64)
"""The kinds of Weights that a kernel can take."""
Cell = TypeVar("Cell", np.float64, np.float32, np.int64)
"""The kinds of matrix that a kernel can take."""

NONE = -1
"""No vertex: the paper's ⊥."""

UNLIMITED = 2**62
"""Stands for "no upper bound"."""

LARGEST_AMOUNT = 2**40

NO_VERTICES: Ints = np.empty(0, np.int32)


class Pairs(NamedTuple):
    """Edges: left[i] with right[i]."""

    left: Ints
    right: Ints


class Vertices(NamedTuple):
    """Some vertices of each side."""

    left: Ints
    right: Ints


class Ranges(NamedTuple):
    """The lower and upper bounds of some arcs, edges or loads."""

    low: Amounts
    high: Amounts

    @property
    def is_open(self) -> Flags:
        return self.low < self.high


class Adjacency(NamedTuple):
    """Compressed sparse rows (CSR): the list of vertex v is targets[starts[v]:starts[v + 1]]."""

    starts: Offsets
    targets: Ints

    def of(self, vertex: int) -> Ints:
        return self.targets[self.starts[vertex] : self.starts[vertex + 1]]

    def owners(self) -> Ints:
        """For each entry of targets, the vertex whose list it is in."""
        return np.arange(len(self.starts) - 1, dtype=np.int32).repeat(
            self.starts[1:] - self.starts[:-1]
        )


Label: TypeAlias = str | int


@dataclass(frozen=True, slots=True)
class Outline:
    """A graph's labels and edge count: all that a result needs, and all a dense matrix provides."""

    left: list[Label]
    right: list[Label]
    edge_count: int
    """The number of distinct edges."""


@dataclass(frozen=True, slots=True)
class Graph(Outline):
    edges: Pairs
    """As sent, repeats included. This is what checkers read."""
    weights: Weights | None
    """The weight of each of `edges`."""

    adjacency: Adjacency
    """The right neighbors of each left vertex, without repeats. This is what solvers read."""
    adjacency_weights: Weights | None
    """The weight of each of adjacency.targets. Neither shares memory with `edges` or `weights`."""


@dataclass(frozen=True, slots=True)
class Needs:
    """What left vertices need and right vertices offer, and how much of it each pair lacks."""

    names: list[Label]
    """All that is needed or offered. The lists below hold positions in it, without repeats."""
    needed: Adjacency
    offered: Adjacency
    lack_counts: Grid
    """For each left vertex and each right one: how many of the needs are not offered."""
    is_near: Flags | None
    """Likewise, whether they are within max_distance. None if there is none."""


class HallSet(NamedTuple):
    """Left vertices that outnumber their neighbors."""

    left: Ints
    neighbors: Ints | None
    """Another solver's answer may leave these out."""


class Valued(NamedTuple):
    """values[i] belongs to vertices[i]. A vertex that is not listed has 0."""

    vertices: Ints
    values: Weights
