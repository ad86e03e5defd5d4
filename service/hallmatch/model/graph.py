"""A bipartite graph: its labels, its edges as sent, and adjacency arrays for the solvers."""

from dataclasses import dataclass
from typing import TypeAlias

from hallmatch.model.arrays import Adjacency, Pairs, Weights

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
