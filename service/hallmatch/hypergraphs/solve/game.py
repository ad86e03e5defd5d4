"""The hypergraph game, played by the strategy of Proposition 5.

A winner is named only if proved. With a matching that covers U, Player 2's strategy wins on any
hypergraph: its moves are disjoint, and each hyperedge has a single vertex of U. Player 1's strategy
needs balance, which is not known here, so it is tried against every reply where that is affordable.
"""

import numpy as np

from hallmatch.core.graph import NONE
from hallmatch.core.limits import Deadline
from hallmatch.hypergraphs.model import (
    Grounds,
    HypergraphAssignment,
    HypergraphGameAnswer,
    HypergraphGameRequest,
    Move,
    StrongPath,
)
from hallmatch.hypergraphs.solve.matching import settle
from hallmatch.paper.model import Player, opponent

_SEARCH_BUDGET = 1_000_000
"""Most incidences to scan while trying every reply. Unlike a time limit, this is deterministic."""


class _Strategy:
    def __init__(self, assignment: HypergraphAssignment) -> None:
        self.player: Player = 2 if assignment.v0_moves else 1
        self._opening = Move(assignment.v1_move, NONE)
        self._sigma = dict(zip(assignment.movers.tolist(), assignment.moves.tolist(), strict=True))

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
) -> HypergraphGameAnswer:
    hypergraph = request.hypergraph
    path = StrongPath(hypergraph)
    for move in request.play:
        path.push(move)
    legal_moves = list(path.legal_moves())
    if not legal_moves:
        return HypergraphGameAnswer([], Grounds.FINISHED, opponent(request.to_move))

    assignment = settle(hypergraph, deadline)[0].assignment
    if assignment is None:
        return HypergraphGameAnswer(legal_moves, Grounds.UNBALANCED)
    strategy = _Strategy(assignment)
    if not strategy.was_followed(request.play):
        return HypergraphGameAnswer(legal_moves, Grounds.LEFT_STRATEGY)
    advice = strategy.move(path) if request.to_move == strategy.player else None

    if strategy.player == 2:
        grounds = Grounds.COVER
    elif np.diff(hypergraph.members.starts).max(initial=0) <= 2:
        grounds = Grounds.BIPARTITE
    else:
        grounds = _try_every_reply(path, strategy, deadline)
    is_proved = grounds not in (Grounds.UNBALANCED, Grounds.MAY_BE_UNBALANCED)
    return HypergraphGameAnswer(
        legal_moves, grounds, strategy.player if is_proved else None, advice
    )


def _try_every_reply(path: StrongPath, strategy: _Strategy, deadline: Deadline) -> Grounds:
    """A depth-first search of the plays in which Player 1 follows the strategy."""
    last_work = path.work + _SEARCH_BUDGET
    untried: list[list[Move]] = []
    while path.work < last_work:
        deadline.check()
        if len(path.moves) % 2:
            untried.append(list(path.legal_moves()))
        else:
            move = strategy.move(path)
            if move is None:
                return Grounds.UNBALANCED
            untried.append([move])
        while not untried[-1]:
            untried.pop()
            if not untried:
                return Grounds.EVERY_REPLY_TRIED
            path.pop()
        path.push(untried[-1].pop())
    return Grounds.MAY_BE_UNBALANCED
