"""The request for a matching in a hypergraph, and its answer."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from hallmatch.core.graph import Adjacency, Ints, Label, Valued
from hallmatch.core.request import Request

HypergraphStatus: TypeAlias = Literal["matched", "no_cover", "maximum", "not_balanced"]

VERTEX, HYPEREDGE = "vertex", "hyperedge"


@dataclass(frozen=True, slots=True)
class Hypergraph:
    vertices: list[Label]
    hyperedges: list[Label]
    """Their ids."""
    members: Adjacency
    """The vertices of each hyperedge, as stated: at least one, and none twice."""
    cover: Ints | None
    """The paper's U. Every hyperedge holds exactly one of these."""


@dataclass(frozen=True, slots=True)
class HypergraphRequest(Request):
    hypergraph: Hypergraph

    def labels_of(self, noun: str) -> list[Label]:
        return self.hypergraph.vertices if noun == VERTEX else self.hypergraph.hyperedges


class Moves(NamedTuple):
    """σ(vertices[i]) = hyperedges[i]."""

    vertices: Ints
    hyperedges: Ints


class Sigma(NamedTuple):
    v0: Literal["e0"] | None
    v1: int
    """The r for which σ(v1) = f_r, or NONE."""
    vertices: Moves


class HypergraphAssignment(NamedTuple):
    """The paper's (R, σ) for (H', v0). R always holds v0 and v1."""

    reachable: Ints
    sigma: Sigma


class OddCycle(NamedTuple):
    """Hyperedge i holds vertices i and i + 1, and no other of them."""

    vertices: Ints
    hyperedges: Ints


@dataclass(frozen=True, slots=True)
class HypergraphAnswer:
    """A part is None where it does not apply, or where another solver's answer left it out."""

    status: HypergraphStatus | None
    matching: Ints | None
    transversal: Ints | None = None
    assignment: HypergraphAssignment | None = None
    odd_cycle: OddCycle | None = None
    fractional_transversal: Valued | None = None
    cover_possible: bool | None = None
    algorithm: str = ""
