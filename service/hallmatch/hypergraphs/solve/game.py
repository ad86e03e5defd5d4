"""The hypergraph game, played by the strategy of Proposition 5.

A winner is named only if proved. With a matching that covers U, Player 2's strategy wins on any
hypergraph: its moves are disjoint, and each hyperedge has a single vertex of U. Player 1's strategy
needs balance, which is not known here, so it is tried against every reply where that is affordable.
"""

import numpy as np

from hallmatch.core.graph import NONE
from hallmatch.core.limits import Deadline
from hallmatch.hypergraphs.model import (
    HypergraphGameAnswer,
    HypergraphGameRequest,
    Move,
    Sigma,
    StrongPath,
)
from hallmatch.hypergraphs.solve.matching import settle
from hallmatch.paper.model import Player, opponent

_SEARCH_BUDGET = 1_000_000
"""Most incidences to scan while trying every reply. Unlike a time limit, this is deterministic."""
_UNBALANCED = "No winner is named: the hypergraph is not balanced."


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
) -> HypergraphGameAnswer:
    hypergraph = request.hypergraph
    path = StrongPath(hypergraph)
    for move in request.play:
        path.push(move)
    legal_moves = list(path.legal_moves())
    if not legal_moves:
        winner = opponent(request.to_move)
        summary = f"Player {request.to_move} has no move, so Player {winner} has won."
        return HypergraphGameAnswer([], summary, winner)

    assignment = settle(hypergraph, deadline)[0].assignment
    if assignment is None:
        return HypergraphGameAnswer(legal_moves, _UNBALANCED)
    strategy = _Strategy(assignment.sigma)
    if not strategy.was_followed(request.play):
        summary = "No winner is named: play has left the strategy of Proposition 5."
        return HypergraphGameAnswer(legal_moves, summary)

    advice = strategy.move(path) if request.to_move == strategy.player else None
    if strategy.player == 2:
        summary = "Player 2 wins by always playing a hyperedge of the matching that covers U."
    elif np.diff(hypergraph.members.starts).max(initial=0) <= 2:
        summary = "Player 1 wins: no matching covers U, and a bipartite graph is balanced."
    else:
        objection = _try_every_reply(path, strategy, deadline)
        if objection:
            return HypergraphGameAnswer(legal_moves, objection, None, advice)
        summary = "Player 1 wins: the strategy was tried against every reply."
    return HypergraphGameAnswer(legal_moves, summary, strategy.player, advice)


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
