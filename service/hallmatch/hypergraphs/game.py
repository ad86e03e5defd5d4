"""/v1/hypergraph-game: the game on a hypergraph, played by the strategy of Proposition 5.

A winner is named only if proved. With a matching that covers U, Player 2's strategy wins on any
hypergraph: its moves are disjoint, and each hyperedge has a single vertex of U. Player 1's strategy
needs balance, which is not known here, so it is tried against every reply where that is affordable.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.fields import LABEL, Field, array_of, tuple_of
from hallmatch.core.forms.labels import LabelIndex, read_labels
from hallmatch.core.graph import NONE, Adjacency
from hallmatch.core.graph_schema import VertexList
from hallmatch.core.kernels.grouping import transpose
from hallmatch.core.limits import Budget, Deadline
from hallmatch.core.problem import Problem
from hallmatch.core.result import Answer, Label, MaybeNone
from hallmatch.hypergraphs.model import Hypergraph, HypergraphRequest, Sigma
from hallmatch.hypergraphs.schema import BUNDLES, HypergraphSchema, take_hypergraph
from hallmatch.hypergraphs.solve.matching import settle
from hallmatch.paper.game import Player, illegal_move

HypergraphMove: TypeAlias = Label | tuple[Label, Label]
"""The opening move is a vertex of the cover. Every later one is (vertex, hyperedge id)."""

_SEARCH_BUDGET = 1_000_000
"""Most incidences to scan while trying every reply. Unlike a time limit, this is deterministic."""
_UNBALANCED = "No winner is named: the hypergraph is not balanced."
_VERTEX_RULES = (
    "in the cover",
    "the vertex that Player 1 opened with",
    "a new vertex of the last hyperedge, and of no earlier one",
)
"""What a move's vertex must be: in the first turn, in the second, and from then on."""


class Move(NamedTuple):
    """The opening move, v1 with f_r, has r as its vertex and NONE as its hyperedge."""

    vertex: int
    hyperedge: int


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
        self._by_vertex = transpose(members, len(hypergraph.vertices))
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


@dataclass(frozen=True, slots=True)
class HypergraphGameRequest(HypergraphRequest):
    play: list[Move]
    """A strong path after v0 e0."""


class MoveField(Field):
    json_schema = {"oneOf": [LABEL, tuple_of(LABEL, LABEL)]}


class Moves(Field):
    json_schema = array_of(MoveField.json_schema)

    def read(self, value: object) -> list[list[Label]]:
        moves = list(self.expect_list(value, "a list of moves"))
        for turn, move in enumerate(moves):
            if turn == 0:
                moves[0] = read_labels([move], pointer)
            elif isinstance(move, list | tuple) and len(move) == 2:
                moves[turn] = read_labels(list(move), partial(pointer, turn))
            else:
                detail = "After the first, each move is [vertex, hyperedge id]."
                raise InvalidRequestError.at(pointer(turn), detail)
        return moves


class HypergraphGameRequestSchema(HypergraphSchema):
    cover = VertexList("The paper's U: every hyperedge holds exactly one of these.")
    play = Moves(
        "The moves after v0 e0. Player 1 opens with a vertex r of the cover, which stands for v1 "
        "and f_r. Every later move is [vertex, hyperedge id].",
        load_default=list,
    )

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> HypergraphGameRequest:
        hypergraph = take_hypergraph(loaded, budget)
        budget.spend_on_reply(hypergraph.hyperedges, hypergraph.members.owners())
        return HypergraphGameRequest(
            hypergraph, _legal_play(hypergraph, loaded.pop("play")), **loaded
        )


def _legal_play(hypergraph: Hypergraph, play: list[list[Label]]) -> list[Move]:
    """The moves of a play, as numbers. Raises at the first illegal one."""
    vertices = LabelIndex(hypergraph.vertices).numbers
    ids = LabelIndex(hypergraph.hyperedges).numbers
    path = StrongPath(hypergraph)
    for turn, (label, *rest) in enumerate(play):
        vertex = vertices.get(label, NONE)
        if vertex not in path.next_vertices():
            rule = _VERTEX_RULES[min(turn, 2)]
            raise illegal_move(turn, f"{quote(label)} is not {rule}.")
        hyperedge = ids.get(rest[0], NONE) if rest else NONE
        if hyperedge not in path.next_hyperedges(vertex):
            rule = f"a hyperedge that holds {quote(label)} and no vertex chosen before it"
            raise illegal_move(turn, f"{quote(rest[0])} is not {rule}.")
        path.push(Move(vertex, hyperedge))
    return path.moves


class HypergraphGameResult(Answer, frozen=True):
    """A position of the hypergraph game. `winner` is None where it cannot be proved."""

    headlines = ("to_move", "winner", "winning_move")

    to_move: Player
    legal_moves: Annotated[list[HypergraphMove], Moves]
    winner: Annotated[Player | MaybeNone, "null where it cannot be proved; the summary says why."]
    winning_move: Annotated[
        HypergraphMove | MaybeNone, "If the player to move is the winner.", MoveField
    ]
    strategy_move: Annotated[
        HypergraphMove | MaybeNone, "That of Proposition 5, proved to win or not.", MoveField
    ]
    finished: Annotated[bool, "Whether the player to move has no move, and so has lost."]
    summary: str


class _Strategy:
    def __init__(self, sigma: Sigma) -> None:
        self.player: Player = 2 if sigma.v0 else 1
        self._opening = Move(sigma.v1, NONE)
        self._sigma = dict(zip(*(column.tolist() for column in sigma.vertices), strict=True))

    def was_followed(self, play: list[Move]) -> bool:
        return all(
            move == self._opening or self._sigma.get(move.vertex) == move.hyperedge
            for move in play[self.player - 1 :: 2]
        )

    def move(self, path: StrongPath) -> Move | None:
        """The strategy's move, or None if it has none, which implies imbalance."""
        if not path.moves:
            return self._opening
        for vertex in path.next_vertices():
            if vertex in self._sigma and self._sigma[vertex] in path.next_hyperedges(vertex):
                return Move(vertex, self._sigma[vertex])
        return None


def play_hypergraph_game(
    request: HypergraphGameRequest, deadline: Deadline
) -> HypergraphGameResult:
    hypergraph, path = request.hypergraph, StrongPath(request.hypergraph)
    for move in request.play:
        path.push(move)

    def named(move: Move) -> HypergraphMove:
        vertex = hypergraph.vertices[move.vertex]
        return vertex if move.hyperedge == NONE else (vertex, hypergraph.hyperedges[move.hyperedge])

    mover: Player = 2 if len(request.play) % 2 else 1
    legal_moves = list(map(named, path.legal_moves()))
    if not legal_moves:
        other: Player = 2 if mover == 1 else 1
        summary = f"Player {mover} has no move, so Player {other} has won."
        return HypergraphGameResult(mover, [], other, None, None, True, summary)
    winner, strategy_move, summary = _verdict(hypergraph, path, mover, deadline)
    advice = None if strategy_move is None else named(strategy_move)
    winning_move = advice if winner == mover else None
    return HypergraphGameResult(mover, legal_moves, winner, winning_move, advice, False, summary)


def _verdict(
    hypergraph: Hypergraph, path: StrongPath, mover: Player, deadline: Deadline
) -> tuple[Player | None, Move | None, str]:
    """The proved winner, the mover's move if it is following the strategy, and the reason."""
    assignment = settle(hypergraph, deadline)[0].assignment
    if assignment is None:
        return None, None, _UNBALANCED
    strategy = _Strategy(assignment.sigma)
    if not strategy.was_followed(path.moves):
        return None, None, "No winner is named: play has left the strategy of Proposition 5."
    move = strategy.move(path) if mover == strategy.player else None
    if strategy.player == 2:
        return 2, move, "Player 2 wins by always playing a hyperedge of the matching that covers U."
    if np.diff(hypergraph.members.starts).max(initial=0) <= 2:
        return 1, move, "Player 1 wins: no matching covers U, and a bipartite graph is balanced."
    objection = _try_every_reply(path, strategy, deadline)
    if objection:
        return None, move, objection
    return 1, move, "Player 1 wins: the strategy was tried against every reply."


def _try_every_reply(path: StrongPath, strategy: _Strategy, deadline: Deadline) -> str | None:
    """None if Player 1's strategy wins every play from here, or else why no winner is named."""
    last_work = path.work + _SEARCH_BUDGET
    untried: list[list[Move]] = []
    while path.work < last_work:
        deadline.check()
        if len(path.moves) % 2:
            untried.append(list(path.legal_moves()))
        else:
            move = strategy.move(path)
            if move is None:
                return _UNBALANCED
            untried.append([move])
        while not untried[-1]:
            untried.pop()
            if not untried:
                return None
            path.pop()
        path.push(untried[-1].pop())
    return (
        "No winner is named: Player 1's strategy wins if the hypergraph is balanced, which is not "
        "known, and there are too many replies to try."
    )


HYPERGRAPH_GAME = Problem(
    name="hypergraph-game",
    summary="Play the paper's game on a hypergraph",
    request_schema=HypergraphGameRequestSchema(),
    result=HypergraphGameResult,
    examples={"After the opening": {**BUNDLES, "play": ["jobA"]}},
    solve=play_hypergraph_game,
    describe=lambda _request, result, _judgement: result,
    checker=None,
)
