"""Checks an answer of /v1/solve: its status, and whichever of three proofs it has.

A matching must cover the left side. A Hall set must be larger than its neighborhood. The game's
winning strategy, the paper's assignment (R, σ) for (G', v0), must meet three conditions:

    C1  If v is in R and σ(v) = u, then u is a neighbor of v, u is in R, and σ(u) = ⊥.
    C2  If v is in R and σ(v) = ⊥, then every neighbor u of v is in R and has σ(u) ≠ ⊥.
    C3  At most one vertex moves to each vertex of R, and none to v0.

A vertex of R is called winning if it has a move, and losing if it has none. G' is bipartite too,
with v0 as one more left vertex and v1 as one more right vertex, so both sides get the same test.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.core.check import Faults, Findings, as_set, check_known, first, same_set
from hallmatch.core.errors import quote
from hallmatch.core.graph import NONE, Flags, Graph, HallSet, Ints, Label
from hallmatch.core.verdict import Fault, Progress
from hallmatch.paper.check.matching import (
    as_sets,
    check_covers_left,
    find_edges,
    locate_matching,
    neighborhood,
)
from hallmatch.paper.model import Assignment, SolveAnswer, SolveRequest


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
    """A side of G'. Its last vertex is v0 or v1."""

    name: str
    labels: list[Label]
    ends: Ints
    """This side's end of each edge."""
    in_r: Flags
    sigma: Ints

    def show(self, vertex: int) -> str:
        if vertex < len(self.labels):
            return f"{self.name} {quote(self.labels[vertex])}"
        return "v0" if self.name == "left" else "v1"


def check_assignment(graph: Graph, assignment: Assignment) -> Faults:
    in_r, sigma = as_sets(graph, assignment.reachable, "reachable"), assignment.sigma
    as_set(sigma.left.left, graph.left, "sigma.left")
    as_set(sigma.right.right, graph.right, "sigma.right")
    check_known(sigma.left.right, graph.right, "sigma.left")
    check_known(sigma.right.left, graph.left, "sigma.right")
    check_known(np.array([] if sigma.v1 == NONE else [sigma.v1], np.int32), graph.left, "sigma.v1")

    v0, v1 = len(graph.left), len(graph.right)
    lefts = np.append(graph.edges.left, np.arange(v0 + 1, dtype=np.int32))
    rights = np.append(graph.edges.right, np.full(v0 + 1, v1, np.int32))
    of_left, of_right = np.full(v0 + 1, NONE, np.int32), np.full(v1 + 1, NONE, np.int32)
    of_left[sigma.left.left], of_left[v0] = sigma.left.right, v1 if sigma.v0 else NONE
    of_right[sigma.right.right], of_right[v1] = sigma.right.left, sigma.v1
    left = _Side("left", graph.left, lefts, np.append(in_r.left, True), of_left)
    right = _Side("right", graph.right, rights, np.append(in_r.right, True), of_right)
    yield from _check_side(left, right)
    yield from _check_side(right, left)


def _check_side(own: _Side, other: _Side) -> Faults:
    """The three conditions, for the moves of one side and for its vertices that have none."""
    has_move, other_has_move = own.sigma != NONE, other.sigma != NONE
    movers = np.flatnonzero(own.in_r & has_move).astype(np.int32)
    moves = own.sigma.take(movers)
    is_edge = find_edges(own.ends, other.ends, movers, moves, len(own.sigma)) != NONE
    is_to_loser = (other.in_r & ~other_has_move).take(moves)
    for holds, fault in (is_edge, "is not its neighbor"), (is_to_loser, "is not losing in R"):
        move = first(~holds)
        if move != NONE:
            mover, target = own.show(movers[move]), other.show(moves[move])
            yield Fault("C1", f"The move from {mover} is to {target}, which {fault}.")

    beside_losers = neighborhood(own.ends, other.ends, own.in_r & ~has_move, len(other.sigma))
    vertex = first(beside_losers & ~(other.in_r & other_has_move))
    if vertex != NONE:
        yield Fault("C2", f"{other.show(vertex)} has a losing neighbor, but is not winning in R.")

    arrivals = np.bincount(own.sigma[has_move], minlength=len(other.sigma))
    vertex = first(other.in_r & (arrivals > 1))
    if vertex != NONE:
        yield Fault("C3", f"Two vertices move to {other.show(vertex)}.")
