"""/v1/solve: the game's assignment (R, σ), and from it a matching or a Hall set (Proposition 2).

If v0 has a move, Player 1 wins, and σ on the left side is a matching that covers it. Otherwise
Player 2 wins, and the left vertices that alternating paths reach from σ(v1) are a Hall set.

`auto` gives the game a budget. If that runs out, push-relabel goes on from the game's pairs, and
the assignment is read off its maximum matching.
"""

import sys
from dataclasses import replace

import numpy as np

from hallmatch.core.graph import NO_VERTICES, NONE, Adjacency, Graph, HallSet, Ints, Pairs, Vertices
from hallmatch.core.kernels.grouping import indices, transpose
from hallmatch.core.limits import Deadline
from hallmatch.paper.model import Assignment, Sigma, SolveAnswer, SolveRequest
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


def solve(request: SolveRequest, deadline: Deadline) -> SolveAnswer:
    """A matching that covers the left side or a Hall set that rules one out, with the strategy."""
    graph = request.graph
    if request.algorithm == "push-relabel":
        mates = maximum_mates(graph.adjacency, len(graph.right), deadline)
        return _from_maximum(graph.adjacency, mates)

    budget = _game_budget(graph) if request.algorithm == "auto" else sys.maxsize
    game = _new_game(request, budget)
    game.run(deadline, budget)
    answer = finish(game, graph.adjacency, deadline)
    steps = None if request.trace_length is None else game.trace
    return replace(answer, iterations=game.iterations, steps=steps)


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


def finish(game: ComputeAssignment, by_left: Adjacency, deadline: Deadline) -> SolveAnswer:
    """The game's answer if it has settled the whole graph. Otherwise push-relabel takes over."""
    if game.finished and game.has_every_left_vertex:
        return from_game(game)
    if game.finished and game.root != NONE:
        right_moves = game.search.sigma[game.left_count : -2]
        return _from_unmatched(by_left, right_moves, game.root, game.name)
    mates = _pairs_so_far(game)
    push_relabel(by_left, mates, deadline, game.by_right if game.has_every_left_vertex else None)
    return _from_maximum(by_left, mates)


def from_game(game: ComputeAssignment) -> SolveAnswer:
    """The answer of a finished run. Its vertices are numbered: left side, right side, v1, v0."""
    left_count, root = game.left_count, game.root
    of_left, of_right = game.search.sigma[:left_count], game.search.sigma[left_count:-2]
    left_moves, right_moves = of_left != NONE, of_right != NONE  # Masks keep the GIL.
    sigma = Sigma(
        v0="v1" if root == NONE else None,
        v1=root,
        left=Pairs(indices(left_moves), of_left[left_moves] - left_count),
        right=Pairs(of_right[right_moves], indices(right_moves)),
    )
    reached = game.search.reached
    reachable = Vertices(indices(reached[:left_count]), indices(reached[left_count:-2]))
    hall_set = None if root == NONE else minimal_hall_set(game.by_left, of_right, root)
    return _answer(Assignment(reachable, sigma), hall_set, game.name)


def _pairs_so_far(game: ComputeAssignment) -> Mates:
    """The pairs that the game has settled, and those that follow each other on its path."""
    search, left_count = game.search, game.left_count
    partner = np.maximum(search.sigma[:left_count], search.tau[:left_count])
    path = search.path[2 : max(game.path_length, 2)]
    partner[path[::2]] = NONE
    partner[path[:-1:2]] = path[1::2]
    right_count = len(search.sigma) - 2 - left_count
    return Mates.from_left(np.maximum(partner - left_count, NONE), right_count)


def _from_maximum(by_left: Adjacency, mates: Mates) -> SolveAnswer:
    """An assignment follows from a maximum matching: the winner always moves along it."""
    if not mates.covers_left():
        root = int(mates.unmatched_left()[0])
        return _from_unmatched(by_left, mates.of_right, root, "push-relabel")
    matching = mates.pairs()
    reachable = Vertices(matching.left, indices(mates.of_right != NONE))
    sigma = Sigma("v1", NONE, left=matching, right=_NO_PAIRS)
    return _answer(Assignment(reachable, sigma), None, "push-relabel")


def _from_unmatched(by_left: Adjacency, of_right: Ints, root: int, algorithm: str) -> SolveAnswer:
    """Player 2 wins by moving to a left vertex from which no augmenting path leads."""
    group, neighbors = hall_set = minimal_hall_set(by_left, of_right, root)
    assert neighbors is not None
    sigma = Sigma(None, root, left=_NO_PAIRS, right=Pairs(of_right[neighbors], neighbors))
    return _answer(Assignment(Vertices(group, neighbors), sigma), hall_set, algorithm)


def _answer(assignment: Assignment, hall_set: HallSet | None, algorithm: str) -> SolveAnswer:
    if hall_set is None:
        return SolveAnswer("matched", assignment.sigma.left, None, assignment, algorithm)
    return SolveAnswer("hall_violation", None, hall_set, assignment, algorithm)
