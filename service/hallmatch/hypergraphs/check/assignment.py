"""Checks the hypergraph game's winning strategy, the paper's assignment (R, σ) for (H', v0):

    C1  If v is in R and σ(v) = e, then e holds v, and its other vertices are in R with σ = ⊥.
    C2  If v is in R and σ(v) = ⊥, then each hyperedge of v holds a vertex of R with σ ≠ ⊥.
    C3  At most one other vertex moves to a hyperedge of each v in R, and none to one of v0.

H' is H with vertices v0 and v1, the hyperedge e0 = {v0, v1}, and f_u = {v1, u} for each u in U.
"""

from typing import Any

import numpy as np

from hallmatch.core.check.sets import Faults, as_set, check_known, first
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NONE, Ints
from hallmatch.core.quoting import quote
from hallmatch.core.verdict import Fault
from hallmatch.hypergraphs.model import Hypergraph, HypergraphAssignment


def member_hyperedges(hypergraph: Hypergraph) -> Ints:
    """The hyperedge of each of members.targets. The solver's Adjacency.owners is not trusted."""
    sizes = np.diff(hypergraph.members.starts)
    return np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)


def check_hypergraph_assignment(hypergraph: Hypergraph, assignment: HypergraphAssignment) -> Faults:
    if hypergraph.cover is None:
        raise ProofError("status", "There is an assignment, but the request has no cover.")
    cover = hypergraph.cover
    v1, v0 = len(hypergraph.vertices), len(hypergraph.vertices) + 1
    e0 = len(hypergraph.hyperedges)
    f = e0 + 1 + np.arange(len(cover))
    # Membership i of H' says that hyperedges[i] holds vertices[i].
    vertices = np.concatenate([hypergraph.members.targets, [v0, v1], np.full(len(f), v1), cover])
    hyperedges = np.concatenate([member_hyperedges(hypergraph), [e0, e0], f, f])
    in_r = np.append(as_set(assignment.reachable, hypergraph.vertices, "reachable"), [True, True])
    sigma = _sigma(hypergraph, cover, assignment)

    def show(vertex: int) -> str:
        return {v0: "v0", v1: "v1"}.get(vertex) or quote(hypergraph.vertices[vertex])

    def per_hyperedge(members: Ints) -> Any:
        """For each vertex-hyperedge incidence, how often its hyperedge occurs in `members`."""
        return np.bincount(members, minlength=e0 + 1 + len(f))[hyperedges]

    winning, losing = in_r & (sigma != NONE), in_r & (sigma == NONE)
    is_own_move = sigma[vertices] == hyperedges
    holds_mover = np.bincount(vertices[is_own_move], minlength=v0 + 1) > 0
    if (vertex := first(winning & ~holds_mover)) != NONE:
        yield Fault("C1", f"The move from {show(vertex)} is a hyperedge that does not hold it.")
    moves_of_others_in_r = per_hyperedge(sigma[winning]) - (is_own_move & in_r[vertices])
    if (member := first((moves_of_others_in_r > 0) & ~losing[vertices])) != NONE:
        yield Fault("C1", f"A move holds {show(vertices[member])}, which is not losing in R.")

    winners = per_hyperedge(hyperedges[winning[vertices]])
    if (member := first(losing[vertices] & (winners == 0))) != NONE:
        loser = show(vertices[member])
        yield Fault("C2", f"{loser} has no move, and a hyperedge of it has no winning vertex in R.")

    moves_of_others = per_hyperedge(sigma[sigma != NONE]) - is_own_move
    arrivals = np.bincount(vertices.repeat(np.minimum(moves_of_others, 2)), minlength=v0 + 1)
    if (vertex := first(in_r & (arrivals > 1))) != NONE:
        yield Fault("C3", f"The moves of two other vertices hold {show(vertex)}.")


def _sigma(hypergraph: Hypergraph, cover: Ints, assignment: HypergraphAssignment) -> Ints:
    """σ for the vertices of H, v1 and v0. Only v0 can move to e0, as C3 demands."""
    as_set(assignment.movers, hypergraph.vertices, "sigma.vertices")
    check_known(assignment.moves, hypergraph.hyperedges, "sigma.vertices")
    e0 = len(hypergraph.hyperedges)
    sigma = np.full(len(hypergraph.vertices) + 2, NONE, np.int32)
    sigma[assignment.movers] = assignment.moves
    if assignment.v1_move != NONE:
        if (position := first(cover == assignment.v1_move)) == NONE:
            raise ProofError("C1", "sigma.v1 is not a vertex of the cover.")
        sigma[-2] = e0 + 1 + position
    if assignment.v0_moves:
        sigma[-1] = e0
    return sigma
