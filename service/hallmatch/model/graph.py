"""A bipartite graph: its labels, its edges as sent, and adjacency arrays for the solvers."""

from dataclasses import dataclass
from typing import TypeAlias

from hallmatch.model.arrays import Adjacency, Pairs, Weights

Label: TypeAlias = str | int


@dataclass(frozen=True, slots=True)
class Graph:
    left: list[Label]
    right: list[Label]

    edges: Pairs
    """As sent, repeats included. This is what checkers read."""
    weights: Weights | None
    """One for each of edges."""

    adjacency: Adjacency
    """The right neighbors of each left vertex, without repeats. This is what solvers read."""
    adjacency_weights: Weights | None
    """One for each of adjacency.targets."""

    @property
    def edge_count(self) -> int:
        return len(self.adjacency.targets)
