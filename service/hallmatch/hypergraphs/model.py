"""The requests and answers of the hypergraph routes, and the legal moves of the game."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from hallmatch.core.graph import NONE, Adjacency, Ints, Label, Valued
from hallmatch.core.kernels.grouping import group_by
from hallmatch.core.request import Request
from hallmatch.paper.model import Player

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


class Move(NamedTuple):
    """The opening move, v1 with f_r, has r as its vertex and NONE as its hyperedge."""

    vertex: int
    hyperedge: int


@dataclass(frozen=True, slots=True)
class HypergraphGameRequest(HypergraphRequest):
    play: list[Move]
    """A strong path after v0 e0."""

    @property
    def to_move(self) -> Player:
        return 2 if len(self.play) % 2 else 1


@dataclass(frozen=True, slots=True)
class HypergraphGameAnswer:
    legal_moves: list[Move]
    summary: str
    """Why the winner is known, or why it is not."""
    winner: Player | None = None
    strategy_move: Move | None = None
    """Proposition 5's move, if the player to move has been following it."""


class StrongPath:
    """A play of the game, which is a strong (chordless) path, as a stack of moves.

    Only the first move uses a cover edge f_u, as each of those contains v1.
    """

    def __init__(self, hypergraph: Hypergraph) -> None:
        members = hypergraph.members
        self.moves: list[Move] = []
        self.work = 0
        """The number of vertex-hyperedge incidences scanned so far."""
        self._members = members
        self._cover = [] if hypergraph.cover is None else hypergraph.cover.tolist()
        self._by_vertex = Adjacency(
            *group_by(members.targets, members.owners(), len(hypergraph.vertices))
        )
        self._chosen_hyperedges_at = Counter[int]()
        self._chosen_vertices_in = Counter[int]()

    def push(self, move: Move) -> None:
        self.moves.append(move)
        self._count(move, 1)

    def pop(self) -> None:
        self._count(self.moves.pop(), -1)

    def next_vertices(self) -> list[int]:
        """The vertices of the last hyperedge that no earlier one holds."""
        if not self.moves:
            return self._cover
        last = self.moves[-1]
        if last.hyperedge == NONE:
            return [last.vertex]
        held = self._read(self._members, last.hyperedge)
        return [v for v in held if v != last.vertex and self._chosen_hyperedges_at[v] == 1]

    def next_hyperedges(self, vertex: int) -> list[int]:
        """The hyperedges of vertex that hold no vertex chosen before it."""
        if not self.moves:
            return [NONE]
        return [e for e in self._read(self._by_vertex, vertex) if not self._chosen_vertices_in[e]]

    def legal_moves(self) -> Iterator[Move]:
        for vertex in self.next_vertices():
            for hyperedge in self.next_hyperedges(vertex):
                yield Move(vertex, hyperedge)

    def _count(self, move: Move, change: int) -> None:
        if move.hyperedge == NONE:
            return
        for vertex in self._read(self._members, move.hyperedge):
            self._chosen_hyperedges_at[vertex] += change
        for hyperedge in self._read(self._by_vertex, move.vertex):
            self._chosen_vertices_in[hyperedge] += change

    def _read(self, lists: Adjacency, index: int) -> list[int]:
        items: list[int] = lists.of(index).tolist()
        self.work += len(items)
        return items
