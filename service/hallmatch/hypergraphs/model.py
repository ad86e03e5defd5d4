"""Hypergraphs: matchings, transversals, assignments and the game."""

import enum
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from hallmatch.core.graph import Adjacency, Ints, Label, Valued
from hallmatch.core.request import Request
from hallmatch.paper.model import Player

HypergraphStatus: TypeAlias = Literal["matched", "no_cover", "maximum", "not_balanced"]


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


class HypergraphAssignment(NamedTuple):
    """The paper's (R, σ) for (H', v0). R always holds v0 and v1."""

    reachable: Ints
    v0_moves: bool
    """Whether σ(v0) = e0."""
    v1_move: int
    """The r for which σ(v1) = f_r, or NONE."""
    movers: Ints
    moves: Ints
    """σ(movers[i]) is the hyperedge moves[i]."""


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
    witness: "HypergraphAnswer | None" = None
    """Our own answer, with which /v1/verify refutes a claim of not_balanced without a cycle."""
    algorithm: str = ""


class Move(NamedTuple):
    """The opening move, v1 with f_r, has r as its vertex and NONE as its hyperedge."""

    vertex: int
    hyperedge: int


@dataclass(frozen=True, slots=True)
class HypergraphGameRequest(Request):
    hypergraph: Hypergraph
    play: list[Move]
    """A strong path after v0 e0."""

    @property
    def to_move(self) -> Player:
        return 2 if len(self.play) % 2 else 1


class Grounds(enum.Enum):
    """The reason why the game's winner is known, or why it is not."""

    FINISHED = enum.auto()
    COVER = enum.auto()
    BIPARTITE = enum.auto()
    EVERY_REPLY_TRIED = enum.auto()
    LEFT_STRATEGY = enum.auto()
    MAY_BE_UNBALANCED = enum.auto()
    UNBALANCED = enum.auto()


@dataclass(frozen=True, slots=True)
class HypergraphGameAnswer:
    legal_moves: list[Move]
    grounds: Grounds
    winner: Player | None = None
    strategy_move: Move | None = None
    """Proposition 5's move, if the player to move has been following it."""
