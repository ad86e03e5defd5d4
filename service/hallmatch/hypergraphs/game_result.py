"""The result of the hypergraph game. It comes with no proof, and so with no `verified`."""

from typing import Annotated, TypeAlias

from hallmatch.core.graph import NONE
from hallmatch.core.result import Answer, Label, MaybeNone
from hallmatch.core.verdict import Judgement
from hallmatch.hypergraphs.model import Grounds, HypergraphGameAnswer, HypergraphGameRequest, Move
from hallmatch.paper.game_result import FINISHED
from hallmatch.paper.model import Player

HypergraphMove: TypeAlias = Label | tuple[Label, Label]
"""The opening move is a vertex of the cover. Every later one is (vertex, hyperedge id)."""

_EXPLANATIONS = {
    Grounds.FINISHED: FINISHED,
    Grounds.COVER: "Player 2 wins by always playing a hyperedge of the matching that covers U.",
    Grounds.BIPARTITE: "Player 1 wins: no matching covers U, and a bipartite graph is balanced.",
    Grounds.EVERY_REPLY_TRIED: "Player 1 wins: the strategy was tried against every reply.",
    Grounds.LEFT_STRATEGY: "No winner is named: play has left the strategy of Proposition 5.",
    Grounds.MAY_BE_UNBALANCED: (
        "No winner is named: Player 1's strategy wins if the hypergraph is balanced, which is not "
        "known, and there are too many replies to try."
    ),
    Grounds.UNBALANCED: "No winner is named: the hypergraph is not balanced.",
}


class HypergraphGameResult(Answer, frozen=True):
    """A position of the hypergraph game. `winner` is None where it cannot be proved."""

    to_move: Player
    legal_moves: list[HypergraphMove]
    winner: Annotated[Player | MaybeNone, "null where it cannot be proved; the summary says why."]
    winning_move: Annotated[HypergraphMove | MaybeNone, "If the player to move is the winner."]
    strategy_move: Annotated[
        HypergraphMove | MaybeNone, "That of Proposition 5, proved to win or not."
    ]
    finished: Annotated[bool, "Whether the player to move has no move, and so has lost."]
    summary: str


def describe_hypergraph_game(
    request: HypergraphGameRequest, answer: HypergraphGameAnswer, _: Judgement
) -> HypergraphGameResult:
    hypergraph, mover = request.hypergraph, request.to_move

    def named(move: Move) -> HypergraphMove:
        vertex = hypergraph.vertices[move.vertex]
        return vertex if move.hyperedge == NONE else (vertex, hypergraph.hyperedges[move.hyperedge])

    advice = None if answer.strategy_move is None else named(answer.strategy_move)
    return HypergraphGameResult(
        to_move=mover,
        legal_moves=[named(move) for move in answer.legal_moves],
        winner=answer.winner,
        winning_move=advice if answer.winner == mover else None,
        strategy_move=advice,
        finished=not answer.legal_moves,
        summary=_EXPLANATIONS[answer.grounds].format(winner=answer.winner, loser=mover),
    )
