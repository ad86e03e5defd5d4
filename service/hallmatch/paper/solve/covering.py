"""/v1/solve: the game's assignment, and from it a matching or a Hall set (Proposition 2)."""

import sys
from typing import NamedTuple

import numpy as np

from hallmatch.core.graph import (
    NO_VERTICES,
    NONE,
    Adjacency,
    Flags,
    Graph,
    HallSet,
    Ints,
    Pairs,
    Vertices,
)
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import transpose
from hallmatch.core.limits import Deadline
from hallmatch.paper.model import Assignment, SolveAnswer, SolveRequest, Steps
from hallmatch.paper.solve.alternating_paths import Mates, minimal_hall_set
from hallmatch.paper.solve.compute_assignment import ComputeAssignment
from hallmatch.paper.solve.push_relabel import maximum_mates, push_relabel

_LEAST_BUDGET = 200_000
"""Edges that `auto` always lets the game scan."""
_BUDGET_PER_EDGE, _DENSE_DEGREE = 5, 8
"""Further scans for each edge, in a graph of at least this average degree."""
_OPENING_EDGES = 4000
"""Edges that the game is played on, of a graph that has more than its budget."""
_NO_PAIRS = Pairs(NO_VERTICES, NO_VERTICES)


class Outcome(NamedTuple):
    """The winner's strategy, and the algorithm that found it."""

    assignment: Assignment
    hall_set: HallSet | None
    """None if Player 1 wins. Then the assignment's left moves are a matching of the left side."""
    algorithm: str


def solve(request: SolveRequest, deadline: Deadline) -> SolveAnswer:
    """A matching that covers the left side or a Hall set that rules one out, with the strategy."""
    graph = request.graph
    if request.algorithm == "push-relabel":
        mates = maximum_mates(graph.adjacency, len(graph.right), deadline)
        return _answer(_from_maximum(graph.adjacency, mates))

    budget = _game_budget(graph) if request.algorithm == "auto" else sys.maxsize
    game = _new_game(request, budget)
    game.run(deadline, budget)
    outcome = finish(game, graph.adjacency, deadline)
    trace = None if request.trace_length is None else game.trace
    return _answer(outcome, game.iterations, trace)


def _answer(outcome: Outcome, iterations: int = 0, trace: Steps | None = None) -> SolveAnswer:
    assignment, hall_set, algorithm = outcome
    return SolveAnswer(
        status="hall_violation" if hall_set else "matched",
        matching=None if hall_set else assignment.left_moves,
        hall_set=hall_set,
        assignment=assignment,
        algorithm=algorithm,
        iterations=iterations,
        trace=trace,
    )


def _game_budget(graph: Graph) -> int:
    """The edges that the game may scan. Unlike seconds, they give a request the same answer.

    The game walks from one vertex to the next, and on a large graph waits for memory at each.
    It keeps up only where vertices have many edges, so a large sparse graph gets a short run.
    """
    is_dense = 2 * graph.edge_count >= _DENSE_DEGREE * (len(graph.left) + len(graph.right))
    return _LEAST_BUDGET + (_BUDGET_PER_EDGE * graph.edge_count if is_dense else 0)


def _new_game(request: SolveRequest, budget: int) -> ComputeAssignment:
    graph, literal = request.graph, request.algorithm == "game-literal"
    by_left = graph.adjacency
    if graph.edge_count > max(budget, _LEAST_BUDGET):
        by_left = _opening(by_left)
    by_right = transpose(by_left, len(graph.right))
    if literal:  # Transposing sorts each list.
        by_left = transpose(by_right, len(graph.left))
    return ComputeAssignment(by_left, by_right, literal, request.trace_length or 0, len(graph.left))


def _opening(by_left: Adjacency) -> Adjacency:
    """The first left vertices with all their edges, of a graph that the budget cannot cover.

    A Hall set among them is one of the whole graph, which need not be transposed to find it.
    """
    count = max(int(by_left.starts.searchsorted(np.uint32(_OPENING_EDGES))), 1)
    return Adjacency(by_left.starts[: count + 1], by_left.targets[: by_left.starts[count]])


def finish(game: ComputeAssignment, by_left: Adjacency, deadline: Deadline) -> Outcome:
    """The game's outcome if it has settled the whole graph. Otherwise push-relabel takes over."""
    if game.finished and game.has_every_left_vertex:
        return from_game(game)
    if game.finished and game.root != NONE:
        right_moves = game.search.sigma[game.left_count : -2]
        return _from_unmatched(by_left, right_moves, game.root, game.name)
    mates = _pairs_so_far(game)
    push_relabel(by_left, mates, deadline, game.by_right if game.has_every_left_vertex else None)
    return _from_maximum(by_left, mates)


def from_game(game: ComputeAssignment) -> Outcome:
    """The assignment of a finished run, and the Hall set if Player 1 has lost."""
    sigma, reached, left_count = game.search.sigma, game.search.reached, game.left_count
    v1, v0 = len(sigma) - 2, len(sigma) - 1
    left_in_r, left_movers, left_moves = _one_side(sigma, reached, 0, left_count, left_count)
    right_in_r, right_movers, right_moves = _one_side(sigma, reached, left_count, v1, 0)
    root = game.root
    assignment = Assignment(
        reachable=Vertices(left_in_r, right_in_r),
        v0_moves=bool(sigma[v0] == v1),
        v1_move=root,
        left_moves=Pairs(left_movers, left_moves),
        right_moves=Pairs(right_moves, right_movers),
    )
    if root == NONE:
        return Outcome(assignment, None, game.name)
    hall_set = minimal_hall_set(game.by_left, sigma[left_count:v1], root)
    return Outcome(assignment, hall_set, game.name)


@kernel
def _one_side(
    sigma: Ints, reached: Flags, begin: int, end: int, other_begin: int
) -> tuple[Ints, Ints, Ints]:
    """The side's vertices in R, those with a move, and their moves, each side counted from 0."""
    in_r = np.empty(end - begin, np.int32)
    movers, moves = np.empty_like(in_r), np.empty_like(in_r)
    reached_count = mover_count = 0
    for vertex in range(begin, end):
        in_r[reached_count] = movers[mover_count] = vertex - begin
        moves[mover_count] = sigma[vertex] - other_begin
        reached_count += reached[vertex]
        mover_count += sigma[vertex] != NONE
    return in_r[:reached_count], movers[:mover_count], moves[:mover_count]


def _pairs_so_far(game: ComputeAssignment) -> Mates:
    """The pairs that the game has settled, and those that follow each other on its path."""
    search, left_count = game.search, game.left_count
    partner = np.maximum(search.sigma[:left_count], search.tau[:left_count])
    path = search.path[2 : max(game.path_length, 2)]
    partner[path[::2]] = NONE
    partner[path[:-1:2]] = path[1::2]
    right_count = len(search.sigma) - 2 - left_count
    return Mates.from_left(np.maximum(partner - left_count, NONE), right_count)


def _from_maximum(by_left: Adjacency, mates: Mates) -> Outcome:
    """An assignment follows from a maximum matching: the winner always moves along it."""
    matching = mates.pairs()
    if len(matching.left) == len(mates.of_left):
        reachable = Vertices(matching.left, mates.mirrored().pairs().left)
        return Outcome(Assignment(reachable, True, NONE, matching, _NO_PAIRS), None, "push-relabel")
    return _from_unmatched(by_left, mates.of_right, int(np.argmin(mates.of_left)), "push-relabel")


def _from_unmatched(by_left: Adjacency, mate_of_right: Ints, root: int, algorithm: str) -> Outcome:
    """Player 2 wins by moving to a left vertex from which no augmenting path leads."""
    hall_set = minimal_hall_set(by_left, mate_of_right, root)
    assert hall_set.neighbors is not None
    moves = Pairs(mate_of_right[hall_set.neighbors], hall_set.neighbors)
    reachable = Vertices(hall_set.left, hall_set.neighbors)
    return Outcome(Assignment(reachable, False, root, _NO_PAIRS, moves), hall_set, algorithm)
