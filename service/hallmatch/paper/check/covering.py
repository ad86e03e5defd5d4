"""Checks an answer of /v1/solve: its status, and whichever of three proofs it has.

A matching must cover the left side. A Hall set must be larger than its neighborhood. The game's
winning strategy, the paper's assignment (R, σ) for (G', v0), must meet three conditions:

    C1  If v is in R and σ(v) = u, then u is a neighbor of v, u is in R, and σ(u) = ⊥.
    C2  If v is in R and σ(v) = ⊥, then every neighbor u of v is in R and has σ(u) ≠ ⊥.
    C3  At most one vertex moves to each vertex of R, and none to v0.

A vertex of R is called winning if it has a move, and losing if it has none.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.core.check import Faults, Findings, as_set, check_known, first, same_set
from hallmatch.core.errors import quote
from hallmatch.core.graph import NONE, Flags, Graph, HallSet, Ints, Label
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.verdict import Fault, Progress
from hallmatch.paper.check.matching import (
    as_sets,
    check_covers_left,
    locate_matching,
    neighborhood,
)
from hallmatch.paper.model import Assignment, Sigma, SolveAnswer, SolveRequest


def check_solve(request: SolveRequest, answer: SolveAnswer) -> Findings:
    graph = request.graph
    proved = {}  # The status that each part of the answer implies.
    if answer.matching is not None:
        proved["matching"] = "matched"
        covered, _ = locate_matching(graph, answer.matching)
        yield from check_covers_left(graph, covered.left)
    if answer.hall_certificate is not None:
        proved["hall_certificate"] = "hall_violation"
        yield from check_hall_set(graph, answer.hall_certificate)
    if answer.assignment is not None:
        yield Progress()
        proved["assignment"] = "matched" if answer.assignment.sigma.v0 else "hall_violation"
        yield from check_assignment(graph, answer.assignment)

    if not proved:
        yield Fault("missing", "The answer has no matching, hall_certificate or assignment.")
    for part, status in proved.items():
        if answer.status not in (None, status):
            yield Fault("status", f"The status is {answer.status}, but the {part} says {status}.")


def check_hall_set(graph: Graph, hall_set: HallSet) -> Faults:
    group = as_set(hall_set.left, graph.left, "hall_certificate.left")
    neighbors = neighborhood(*graph.edges, group, len(graph.right))
    count = np.count_nonzero(neighbors)
    if count >= len(hall_set.left):
        detail = f"The group has size {len(hall_set.left)} and its neighborhood size {count}."
        yield Fault("hall_deficiency", f"{detail} Hall's condition holds for it.")
    if hall_set.neighbors is not None:
        where = "hall_certificate.neighbors"
        listed = as_set(hall_set.neighbors, graph.right, where)
        yield from same_set(listed, neighbors, graph.right, "hall_neighbors", where)


class _Side(NamedTuple):
    name: str
    labels: list[Label]
    ends: Ints
    """This side's end of each edge."""
    in_r: Flags
    has_move: Flags
    movers: Ints
    moves: Ints

    def show(self, vertex: int) -> str:
        return f"{self.name} {quote(self.labels[vertex])}"


def check_assignment(graph: Graph, assignment: Assignment) -> Faults:
    in_r, sigma = as_sets(graph, assignment.reachable, "reachable"), assignment.sigma
    movers, moves = sigma.left
    check_known(moves, graph.right, "sigma.left")
    has_move = as_set(movers, graph.left, "sigma.left")
    left = _Side("left", graph.left, graph.edges.left, in_r.left, has_move, movers, moves)
    moves, movers = sigma.right
    check_known(moves, graph.left, "sigma.right")
    has_move = as_set(movers, graph.right, "sigma.right")
    right = _Side("right", graph.right, graph.edges.right, in_r.right, has_move, movers, moves)

    yield from _check_opening(sigma, left, right)
    yield from _check_side(left, right)
    yield from _check_side(right, left)


def _check_opening(sigma: Sigma, left: _Side, right: _Side) -> Faults:
    """The conditions that involve v0 and v1."""
    root = sigma.v1
    if root == NONE:
        if not sigma.v0:
            yield Fault("C2", "v0 and v1 are neighbors, and neither has a move.")
        vertex = first(~(left.in_r & left.has_move))
        if vertex != NONE:
            yield Fault("C2", f"v1 has no move, but {left.show(vertex)} is not winning in R.")
        return
    check_known(np.array([root], np.int32), left.labels, "sigma.v1")
    if sigma.v0:
        yield Fault("C1", "v0 moves to v1, which has a move itself.")
    if not left.in_r[root] or left.has_move[root]:
        yield Fault("C1", f"v1 moves to {left.show(root)}, which is not losing in R.")
    if left.in_r[root] and root in right.moves:
        yield Fault("C3", f"Both v1 and a right vertex move to {left.show(root)}.")


def _check_side(own: _Side, other: _Side) -> Faults:
    non_edge, not_losing, open_edge, crowded = _violations(
        own.ends, own.in_r, own.movers, own.moves, other.ends, other.in_r, other.has_move
    )
    for move, fault in (non_edge, "is not its neighbor"), (not_losing, "is not losing in R"):
        if move != NONE:
            mover, target = own.show(own.movers[move]), other.show(own.moves[move])
            yield Fault("C1", f"The move from {mover} is to {target}, which {fault}.")
    if open_edge != NONE:
        loser, neighbor = own.show(own.ends[open_edge]), other.show(other.ends[open_edge])
        yield Fault("C2", f"There is no move from {loser}, but {neighbor} is not winning in R.")
    if crowded != NONE:
        yield Fault("C3", f"Two vertices move to {other.show(crowded)}.")


@kernel(checked=True)
def _violations(
    ends: Ints,
    in_r: Flags,
    movers: Ints,
    moves: Ints,
    other_ends: Ints,
    other_in_r: Flags,
    other_has_move: Flags,
) -> tuple[int, int, int, int]:
    """A move violating each half of C1, an edge violating C2, a vertex violating C3; or NONE."""
    non_edge = not_losing = open_edge = crowded = NONE
    sigma = np.full(len(in_r), NONE, np.int32)
    for move in range(len(movers)):
        sigma[movers[move]] = moves[move]

    moves_along_edge = np.zeros(len(in_r), np.bool_)
    for edge in range(len(ends)):
        vertex, neighbor = ends[edge], other_ends[edge]
        if not in_r[vertex]:
            continue
        if sigma[vertex] == neighbor:
            moves_along_edge[vertex] = True
        elif sigma[vertex] == NONE and not (other_in_r[neighbor] and other_has_move[neighbor]):
            open_edge = edge

    is_target = np.zeros(len(other_in_r), np.bool_)
    for move in range(len(movers)):
        vertex, target = movers[move], moves[move]
        if in_r[vertex] and not moves_along_edge[vertex]:
            non_edge = move
        if in_r[vertex] and (not other_in_r[target] or other_has_move[target]):
            not_losing = move
        if other_in_r[target] and is_target[target]:
            crowded = target
        is_target[target] = True
    return non_edge, not_losing, open_edge, crowded
