"""Who wins the paper's game from a given position, and with which move."""

import numpy as np

from hallmatch.core.graph import NONE, Adjacency, Flags, Ints
from hallmatch.core.kernels.grouping import group_by, indices, transpose
from hallmatch.core.limits import Deadline
from hallmatch.paper.model import GameAnswer, GameRequest, SolveRequest
from hallmatch.paper.solve.alternating_paths import reach_from_unmatched
from hallmatch.paper.solve.covering import solve
from hallmatch.paper.solve.push_relabel import maximum_mates


def play_game(request: GameRequest, deadline: Deadline) -> GameAnswer:
    """The legal moves after the request's play, and a winning one if there is any."""
    graph, play = request.graph, request.play
    unused_left, unused_right = np.ones(len(graph.left), bool), np.ones(len(graph.right), bool)
    unused_left[play[::2]] = unused_right[play[1::2]] = False

    # From here on, "own" is the side that the player to move chooses from.
    by_left, by_right = graph.adjacency, transpose(graph.adjacency, len(graph.right))
    if request.to_move == 2:
        by_own, by_other, unused_own, unused_other = by_left, by_right, unused_left, unused_right
    else:
        by_own, by_other, unused_own, unused_other = by_right, by_left, unused_right, unused_left
    neighbors = np.sort(by_other.of(play[-1])) if len(play) else indices(unused_left)
    legal_moves = neighbors[unused_own[neighbors]]
    if len(legal_moves) == 0:
        return GameAnswer(legal_moves, NONE)

    move = _move_by_assignment(request, deadline)
    if move is None:
        is_winning = _can_be_left_out(by_own, unused_own, unused_other, deadline)
        winning = legal_moves[is_winning[legal_moves]]
        move = int(winning[0]) if len(winning) else NONE
    return GameAnswer(legal_moves, move)


def _move_by_assignment(request: GameRequest, deadline: Deadline) -> int | None:
    """Proposition 1's move, NONE for the loser, or None if the winner has strayed from σ."""
    graph, play = request.graph, request.play
    assignment = solve(SolveRequest(graph, request.algorithm), deadline).assignment
    assert assignment is not None
    moves = assignment.sigma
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
    return int(advised[-1]) if request.to_move == winner else NONE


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
