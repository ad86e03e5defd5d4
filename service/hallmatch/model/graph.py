"""A bipartite graph: its labels, its edges as sent, and adjacency arrays for the solvers."""

from dataclasses import dataclass
from typing import TypeAlias

from hallmatch.model.arrays import Adjacency, Pairs, Weights

Label: TypeAlias = str | int


@dataclass(frozen=True, slots=True)
class Outline:
    """What a result needs of its graph. A matrix has this too, without a list of edges."""

    left: list[Label]
    right: list[Label]
    edge_count: int
    """Repeats count once."""


@dataclass(frozen=True, slots=True)
class Graph(Outline):
    edges: Pairs
    """As sent, repeats included. This is what checkers read."""
    weights: Weights | None
    """One for each of edges."""

    adjacency: Adjacency
    """The right neighbors of each left vertex, without repeats. This is what solvers read."""
    adjacency_weights: Weights | None
    """One for each of adjacency.targets."""
