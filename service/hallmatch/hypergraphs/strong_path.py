"""The legal moves of the hypergraph game, whose plays are strong (chordless) paths."""

from collections import Counter
from collections.abc import Iterator

from hallmatch.core.graph import NONE, Adjacency
from hallmatch.core.kernels.grouping import group_by
from hallmatch.hypergraphs.model import Hypergraph, Move


class StrongPath:
    """A play, as a stack of moves. Only the first uses a cover edge f_u, as each contains v1."""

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
