"""The result of the game. It comes with no proof, and so with no `verified`."""

from typing import Annotated

from hallmatch.core.graph import NONE
from hallmatch.core.result import Answer, Label, MaybeNone, names
from hallmatch.core.sentences import mention
from hallmatch.core.verdict import Judgement
from hallmatch.paper.model import GameAnswer, GameRequest, Player, opponent

FINISHED = "Player {loser} has no move, so Player {winner} has won."


class GameResult(Answer, frozen=True):
    """A position of the game, judged under best play."""

    to_move: Player
    legal_moves: list[Label]
    winner: Annotated[Player, "Under best play from here."]
    winning_move: Annotated[Label | MaybeNone, "null when the player to move loses."]
    finished: Annotated[bool, "Whether the player to move has no move, and so has lost."]
    summary: str


def describe_game(request: GameRequest, answer: GameAnswer, _: Judgement) -> GameResult:
    mover = request.to_move
    labels = request.graph.left if mover == 2 else request.graph.right
    legal_moves = names(labels, answer.legal_moves)
    if answer.winning_move != NONE:
        move = labels[answer.winning_move]
        summary = f"Player {mover} wins by choosing {mention(move)}."
        return GameResult(mover, legal_moves, mover, move, False, summary)
    winner = opponent(mover)
    template = "Player {winner} wins, whatever Player {loser} chooses." if legal_moves else FINISHED
    summary = template.format(winner=winner, loser=mover)
    return GameResult(mover, legal_moves, winner, None, not legal_moves, summary)
