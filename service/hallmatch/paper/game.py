"""/v1/game: who wins the paper's game from a given position, and with which move.

After the opening v0 v1, Player 2 chooses left vertices and Player 1 right ones, each a neighbor of
the last that has not been chosen before. Whoever cannot move loses. By Proposition 1, the winner
can follow the assignment's σ. In any other position, a maximum matching of what is left decides.
"""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeAlias

import numpy as np

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.fields import Choice, Labels
from hallmatch.core.forms.labels import LabelIndex
from hallmatch.core.graph import NONE, Adjacency, Flags, Graph, Ints
from hallmatch.core.kernels.grouping import group_by, indices, transpose
from hallmatch.core.limits import Budget, Deadline
from hallmatch.core.problem import Problem
from hallmatch.core.request import GraphRequest
from hallmatch.core.result import Answer, Label, MaybeNone, names, present
from hallmatch.core.sentences import mention
from hallmatch.paper.model import Algorithm, SolveRequest
from hallmatch.paper.schema import SHIFTS, MatchingSchema
from hallmatch.paper.solve.alternating_paths import reach_from_unmatched
from hallmatch.paper.solve.covering import solve
from hallmatch.paper.solve.push_relabel import maximum_mates

Player: TypeAlias = Literal[1, 2]


@dataclass(frozen=True, slots=True)
class GameRequest(GraphRequest):
    play: Ints
    """A legal path after v0 v1: a left vertex, a right one, a left one, and so on."""
    algorithm: Algorithm = "auto"


class GameRequestSchema(MatchingSchema):
    play = Labels(
        "The vertices chosen after v0 v1: alternately left (Player 2) and right (Player 1).",
        load_default=list,
    )
    algorithm = Choice(Algorithm, "Whose assignment the winner follows.", load_default="auto")

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> GameRequest:
        graph = self.take_graph(loaded, budget)
        return GameRequest(graph, _legal_play(graph, loaded.pop("play")), **loaded)


def _legal_play(graph: Graph, play: list[Label]) -> Ints:
    """The vertex numbers of a play. Raises at its first illegal move."""
    sides = LabelIndex(graph.left), LabelIndex(graph.right)
    path: list[int] = []
    chosen = set()
    for turn, label in enumerate(play):
        side, name = turn % 2, ("left", "right")[turn % 2]
        if label not in sides[side].numbers:
            missing = sides[side].missing(label, name)
            raise illegal_move(turn, f"Player {2 - side} chooses a {name} vertex here. {missing}")
        if (side, label) in chosen:
            raise illegal_move(turn, f"{quote(label)} has been chosen already.")
        chosen.add((side, label))
        path.append(sides[side].numbers[label])
        if turn > 0:
            left, right = (path[-2], path[-1]) if side else (path[-1], path[-2])
            if right not in graph.adjacency.of(left):
                reason = f"{quote(label)} is not a neighbor of {quote(play[turn - 1])}."
                raise illegal_move(turn, reason)
    return np.array(path, np.int32)


def illegal_move(turn: int, reason: str) -> InvalidRequestError:
    return InvalidRequestError.at(pointer("play", turn), f"Illegal move. {reason}")


class GameResult(Answer, frozen=True):
    """A position of the game, judged under best play. It has no proof, and so no `verified`."""

    headlines = ("to_move", "winner", "winning_move")

    to_move: Player
    legal_moves: list[Label]
    winner: Annotated[Player, "Under best play from here."]
    winning_move: Annotated[Label | MaybeNone, "null when the player to move loses."]
    finished: Annotated[bool, "Whether the player to move has no move, and so has lost."]
    summary: str


def play_game(request: GameRequest, deadline: Deadline) -> GameResult:
    """The legal moves after the request's play, and a winning one if there is any."""
    graph, play = request.graph, request.play
    unused_left, unused_right = np.ones(len(graph.left), bool), np.ones(len(graph.right), bool)
    unused_left[play[::2]] = unused_right[play[1::2]] = False

    # From here on, "own" is the side that the player to move chooses from.
    by_left, by_right = graph.adjacency, transpose(graph.adjacency, len(graph.right))
    mover: Player
    other: Player
    if len(play) % 2 == 0:
        mover, other, labels = 2, 1, graph.left
        by_own, by_other, unused_own, unused_other = by_left, by_right, unused_left, unused_right
    else:
        mover, other, labels = 1, 2, graph.right
        by_own, by_other, unused_own, unused_other = by_right, by_left, unused_right, unused_left
    neighbors = np.sort(by_other.of(play[-1])) if len(play) else indices(unused_left)
    legal = neighbors[unused_own[neighbors]]
    if len(legal) == 0:
        summary = f"Player {mover} has no move, so Player {other} has won."
        return GameResult(mover, [], other, None, True, summary)

    move = _move_by_assignment(request, mover, deadline)
    if move is None:
        winning = legal[_can_be_left_out(by_own, unused_own, unused_other, deadline)[legal]]
        move = int(winning[0]) if len(winning) else NONE
    if move == NONE:
        summary = f"Player {other} wins, whatever Player {mover} chooses."
        return GameResult(mover, names(labels, legal), other, None, False, summary)
    summary = f"Player {mover} wins by choosing {mention(labels[move])}."
    return GameResult(mover, names(labels, legal), mover, labels[move], False, summary)


def _move_by_assignment(request: GameRequest, mover: Player, deadline: Deadline) -> int | None:
    """Proposition 1's move, NONE for the loser, or None if the winner has strayed from σ."""
    graph, play = request.graph, request.play
    moves = present(solve(SolveRequest(graph, request.algorithm), deadline).assignment).sigma
    if moves.v0:
        winner, faced, chosen = 1, play[::2], play[1::2]
        sigma = np.full(len(graph.left), NONE, np.int32)
        sigma[moves.left.left] = moves.left.right
    else:
        v1 = len(graph.right)
        winner, faced, chosen = 2, np.append(v1, play[1::2]), play[::2]
        sigma = np.full(v1 + 1, NONE, np.int32)
        sigma[moves.right.right], sigma[v1] = moves.right.left, moves.v1
    advised: Ints = sigma[faced]
    if not np.array_equal(advised[: len(chosen)], chosen):
        return None
    return int(advised[-1]) if mover == winner else NONE


def _can_be_left_out(
    by_own: Adjacency, unused_own: Flags, unused_other: Flags, deadline: Deadline
) -> Flags:
    """The vertices that some maximum matching of the unused graph leaves out.

    Moving to one wins: every reply is matched, or there would be an augmenting path, and the
    player answers with its mate. Moving to any other vertex hands that strategy to the opponent.
    """
    owners = by_own.owners()
    kept = unused_own[owners] & unused_other[by_own.targets]
    rest = Adjacency(*group_by(owners[kept], by_own.targets[kept], len(unused_own)))
    return reach_from_unmatched(rest, maximum_mates(rest, len(unused_other), deadline))[0]


GAME = Problem(
    name="game",
    summary="Say who wins the paper's game from a position, and how",
    request_schema=GameRequestSchema(),
    result=GameResult,
    examples={"After one move": {**SHIFTS, "play": ["ann"]}},
    solve=play_game,
    describe=lambda _request, result, _judgement: result,
    checker=None,
)
