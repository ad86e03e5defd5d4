"""The main job: an assignment, and from it a matching or a Hall set (Proposition 2)."""

import sys

import numpy as np

from hallmatch.core.deadline import Deadline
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
from hallmatch.paper.model import Assignment, SolveAnswer, SolveRequest, Steps
from hallmatch.paper.solve.alternating import minimal_hall_set
from hallmatch.paper.solve.compute_assignment import ComputeAssignment
from hallmatch.paper.solve.mates import Mates
from hallmatch.paper.solve.maximum_matching import maximum_mates
from hallmatch.paper.solve.push_relabel import push_relabel

_LEAST_BUDGET = 200_000
_BUDGET_PER_EDGE = 5
_DENSE_DEGREE = 8
_OPENING_EDGES = 4000
_NO_PAIRS = Pairs(NO_VERTICES, NO_VERTICES)


def solve(request: SolveRequest, deadline: Deadline) -> SolveAnswer:
    graph, algorithm = request.graph, request.algorithm
    by_left = graph.adjacency
    iterations, trace = 0, Steps(np.empty((0, 3), np.int32), truncated=False)

    if algorithm == "push-relabel":
        assignment, hall_set = _from_maximum(
            by_left, maximum_mates(by_left, len(graph.right), deadline)
        )
    else:
        is_auto, literal = algorithm == "auto", algorithm == "game-literal"
        budget = _game_budget(graph) if is_auto else sys.maxsize
        played = by_left if graph.edge_count <= max(budget, _LEAST_BUDGET) else _opening(by_left)
        by_right = transpose(played, len(graph.right))
        ordered = transpose(by_right, len(graph.left)) if literal else played
        game = ComputeAssignment(
            ordered, by_right, literal, request.trace_length or 0, len(graph.left)
        )
        game.run(deadline, budget)
        iterations, trace = game.iterations, game.trace
        algorithm = "game" if is_auto else algorithm
        if game.finished and played is by_left:
            assignment, hall_set = from_game(by_left, game)
        elif game.finished and game.root != NONE:
            moves = game.search.sigma[len(graph.left) : -2]
            assignment, hall_set = _from_unmatched(by_left, moves, game.root)
        else:
            algorithm, mates = "push-relabel", _pairs_so_far(game)
            push_relabel(by_left, mates, deadline, by_right if played is by_left else None)
            assignment, hall_set = _from_maximum(by_left, mates)

    return SolveAnswer(
        status="hall_violation" if hall_set else "matched",
        matching=None if hall_set else assignment.left_moves,
        hall_set=hall_set,
        assignment=assignment,
        algorithm=algorithm,
        iterations=iterations,
        trace=None if request.trace_length is None else trace,
    )


def _game_budget(graph: Graph) -> int:
    """Counted in edges scanned, not seconds, so that the same request gets the same answer.

    The game walks from one vertex to the next, and on a large graph waits for memory at each.
    It keeps up only where vertices have many edges, so a large sparse graph gets a short run.
    """
    is_dense = 2 * graph.edge_count >= _DENSE_DEGREE * (len(graph.left) + len(graph.right))
    return _LEAST_BUDGET + (_BUDGET_PER_EDGE * graph.edge_count if is_dense else 0)


def _opening(by_left: Adjacency) -> Adjacency:
    """The first left vertices with all their edges, of a graph that the budget cannot cover.

    A Hall set among them is one of the whole graph, which need not be transposed to find it.
    """
    count = max(int(by_left.starts.searchsorted(np.uint32(_OPENING_EDGES))), 1)
    return Adjacency(by_left.starts[: count + 1], by_left.targets[: by_left.starts[count]])


def from_game(by_left: Adjacency, game: ComputeAssignment) -> tuple[Assignment, HallSet | None]:
    """The result of a finished run, and the Hall set if Player 1 has lost."""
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
        return assignment, None
    return assignment, minimal_hall_set(by_left, sigma[left_count:v1], root)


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
    return Mates.from_left(
        np.maximum(partner - left_count, NONE), len(search.sigma) - 2 - left_count
    )


def _from_maximum(by_left: Adjacency, mates: Mates) -> tuple[Assignment, HallSet | None]:
    """An assignment follows from a maximum matching: the winner always moves along it."""
    matching = mates.pairs()
    if len(matching.left) == len(mates.of_left):
        reachable = Vertices(matching.left, mates.mirrored().pairs().left)
        return Assignment(reachable, True, NONE, matching, _NO_PAIRS), None
    return _from_unmatched(by_left, mates.of_right, int(np.argmin(mates.of_left)))


def _from_unmatched(
    by_left: Adjacency, mate_of_right: Ints, root: int
) -> tuple[Assignment, HallSet]:
    """Player 2 wins by moving to a left vertex from which no augmenting path leads."""
    hall_set = minimal_hall_set(by_left, mate_of_right, root)
    assert hall_set.neighbors is not None
    moves = Pairs(mate_of_right[hall_set.neighbors], hall_set.neighbors)
    reachable = Vertices(hall_set.left, hall_set.neighbors)
    return Assignment(reachable, False, root, _NO_PAIRS, moves), hall_set
