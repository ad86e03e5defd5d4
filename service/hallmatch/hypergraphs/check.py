"""Checks a hypergraph's matching, its status, and each proof that comes with it.

Disjoint hyperedges need a vertex each, so no matching is larger than a transversal, whether that is
whole or fractional. A strong odd cycle shows that the hypergraph is not balanced. The game's
winning strategy, the paper's assignment (R, σ) for (H', v0), must meet three conditions:

    C1  If v is in R and σ(v) = e, then e holds v, and its other vertices are in R with σ = ⊥.
    C2  If v is in R and σ(v) = ⊥, then each hyperedge of v holds a vertex of R with σ ≠ ⊥.
    C3  At most one other vertex moves to a hyperedge of each v in R, and none to one of v0.

H' is H with vertices v0 and v1, the hyperedge e0 = {v0, v1}, and f_u = {v1, u} for each u in U.
"""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.check import Faults, Findings, Scale, as_set, check_known, first, required
from hallmatch.core.errors import ProofError, quote
from hallmatch.core.graph import NONE, Ints, Valued
from hallmatch.core.verdict import Fault, Progress, Unproved
from hallmatch.hypergraphs.model import (
    Hypergraph,
    HypergraphAnswer,
    HypergraphAssignment,
    HypergraphRequest,
    HypergraphStatus,
    OddCycle,
    Sigma,
)
from hallmatch.paper.check.matching import shared_vertices

_HYPEREDGES_AT_A_TIME = 50_000
"""Weighed between two looks at the clock."""


def check_hypergraph_matching(request: HypergraphRequest, answer: HypergraphAnswer) -> Findings:
    hypergraph = request.hypergraph
    matching = required(answer.matching, "matching")
    is_chosen = as_set(matching, hypergraph.hyperedges, "the matching")
    used = hypergraph.members.targets[is_chosen[member_hyperedges(hypergraph)]]
    is_used = as_set(used, hypergraph.vertices, "the matching", "matching_disjoint")
    covers = hypergraph.cover is not None and bool(is_used[hypergraph.cover].all())

    if answer.transversal is not None:
        yield from _check_transversal(hypergraph, answer.transversal, len(matching))
    if answer.assignment is not None:
        yield Progress()
        yield from check_hypergraph_assignment(hypergraph, answer.assignment)
    if answer.fractional_transversal is not None:
        yield from check_fractional_transversal(hypergraph, answer.fractional_transversal)
    if answer.odd_cycle is not None:
        yield Progress()
        yield from check_odd_cycle(hypergraph, answer.odd_cycle)
    yield from _check_status(hypergraph, answer, covers)
    if answer.cover_possible is not None:
        yield from _check_possible(hypergraph, answer, covers)


def status_of_best(hypergraph: Hypergraph, covers: bool) -> HypergraphStatus:
    """The status of a matching that no other is larger than."""
    if hypergraph.cover is None:
        return "maximum"
    return "matched" if covers else "no_cover"


def _check_status(hypergraph: Hypergraph, answer: HypergraphAnswer, covers: bool) -> Findings:
    proved = status_of_best(hypergraph, covers)
    if answer.status == "not_balanced":
        required(answer.fractional_transversal, "fractional_transversal")
        if covers or answer.transversal is not None:
            yield Fault("status", f"The status is not_balanced, but there is a proof of {proved}.")
        elif answer.odd_cycle is None:
            yield Unproved("not_balanced")
    elif answer.status not in (None, proved):
        yield Fault("status", f"The status is {answer.status}, but this matching says {proved}.")
    elif not covers:
        required(answer.transversal, "transversal")
    if answer.assignment is not None and bool(answer.assignment.sigma.v0) != covers:
        yield Fault("status", "The assignment and the matching disagree about the cover.")


def _check_possible(hypergraph: Hypergraph, answer: HypergraphAnswer, covers: bool) -> Faults:
    """`cover_possible` is true only of a cover, and false only if a transversal rules one out."""
    if hypergraph.cover is None:
        yield Fault("cover_possible", "The request has no cover.")
    elif answer.cover_possible and not covers:
        yield Fault("cover_possible", "A cover is said to exist, but the matching is none.")
    elif not answer.cover_possible and (covers or size_bound(answer) >= len(hypergraph.cover)):
        yield Fault("cover_possible", "A cover is said to be impossible, but nothing rules it out.")


def size_bound(answer: HypergraphAnswer) -> int:
    """The most hyperedges that a matching can have, by the answer's transversal."""
    if answer.transversal is not None:
        return len(answer.transversal)
    weights = required(answer.fractional_transversal, "transversal").values
    scale = Scale().including(weights)
    return math.floor(scale.value(scale.total(weights)))


def _check_transversal(hypergraph: Hypergraph, transversal: Ints, matching_size: int) -> Faults:
    is_listed = as_set(transversal, hypergraph.vertices, "the transversal")
    is_met = np.zeros(len(hypergraph.hyperedges), np.bool_)
    is_met[member_hyperedges(hypergraph)[is_listed[hypergraph.members.targets]]] = True
    missed = first(~is_met)
    if missed != NONE:
        name = quote(hypergraph.hyperedges[missed])
        yield Fault("transversal_meets_hyperedges", f"The transversal misses hyperedge {name}.")
    if len(transversal) != matching_size:
        detail = f"The transversal has size {len(transversal)}, the matching size {matching_size}."
        yield Fault("transversal_size", detail)


def check_odd_cycle(hypergraph: Hypergraph, cycle: OddCycle) -> Faults:
    on_cycle = as_set(cycle.vertices, hypergraph.vertices, "odd_cycle.vertices")
    as_set(cycle.hyperedges, hypergraph.hyperedges, "odd_cycle.hyperedges")
    length = len(cycle.vertices)
    if length < 3 or length % 2 == 0 or len(cycle.hyperedges) != length:
        detail = "A cycle needs an odd number of vertices, at least 3, and as many hyperedges."
        yield Fault("cycle_odd", detail)
        return
    for index, hyperedge in enumerate(cycle.hyperedges):
        held = hypergraph.members.of(hyperedge)
        ends = {cycle.vertices[index], cycle.vertices[(index + 1) % length]}
        if set(held[on_cycle[held]]) != ends:
            name = quote(hypergraph.hyperedges[hyperedge])
            yield Fault("cycle_strong", f"Of the cycle, {name} must hold its two vertices only.")
            return


def check_fractional_transversal(hypergraph: Hypergraph, transversal: Valued) -> Findings:
    """LP dual feasibility: if each hyperedge weighs at least 1, the total bounds any matching."""
    as_set(transversal.vertices, hypergraph.vertices, "fractional_transversal")
    if (transversal.values < 0).any():
        yield Fault("fractional_sign", "A vertex has a negative weight.")
        return
    weight = np.zeros(len(hypergraph.vertices))
    weight[transversal.vertices] = np.minimum(transversal.values, 1)
    weights = weight[hypergraph.members.targets].tolist()
    for hyperedge, (begin, end) in enumerate(pairwise(hypergraph.members.starts.tolist())):
        if hyperedge % _HYPEREDGES_AT_A_TIME == 0:
            yield Progress()
        if math.fsum([*weights[begin:end], -1]) < 0:  # fsum rounds only once, so its sign is exact.
            name = quote(hypergraph.hyperedges[hyperedge])
            yield Fault("fractional_meets_hyperedges", f"Hyperedge {name} weighs less than 1.")
            return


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
    sigma = _sigma(hypergraph, cover, assignment.sigma)

    def show(vertex: int) -> str:
        return {v0: "v0", v1: "v1"}.get(vertex) or quote(hypergraph.vertices[vertex])

    def per_hyperedge(members: Ints) -> NDArray[np.intp]:
        """For each vertex-hyperedge incidence, how often its hyperedge occurs in `members`."""
        counts: NDArray[np.intp] = np.bincount(members, minlength=e0 + 1 + len(f))[hyperedges]
        return counts

    winning, losing = in_r & (sigma != NONE), in_r & (sigma == NONE)
    is_own_move = sigma[vertices] == hyperedges
    holds_mover = np.bincount(vertices[is_own_move], minlength=v0 + 1) > 0
    vertex = first(winning & ~holds_mover)
    if vertex != NONE:
        yield Fault("C1", f"The move from {show(vertex)} is a hyperedge that does not hold it.")
    moves_of_others_in_r = per_hyperedge(sigma[winning]) - (is_own_move & in_r[vertices])
    member = first((moves_of_others_in_r > 0) & ~losing[vertices])
    if member != NONE:
        yield Fault("C1", f"A move holds {show(vertices[member])}, which is not losing in R.")

    winners = per_hyperedge(hyperedges[winning[vertices]])
    member = first(losing[vertices] & (winners == 0))
    if member != NONE:
        loser = show(vertices[member])
        yield Fault("C2", f"{loser} has no move, and a hyperedge of it has no winning vertex in R.")

    moves_of_others = per_hyperedge(sigma[sigma != NONE]) - is_own_move
    arrivals = np.bincount(vertices.repeat(np.minimum(moves_of_others, 2)), minlength=v0 + 1)
    vertex = first(in_r & (arrivals > 1))
    if vertex != NONE:
        yield Fault("C3", f"The moves of two other vertices hold {show(vertex)}.")


def _sigma(hypergraph: Hypergraph, cover: Ints, stated: Sigma) -> Ints:
    """σ for the vertices of H, v1 and v0. Only v0 can move to e0, as C3 demands."""
    movers, moves = stated.vertices
    as_set(movers, hypergraph.vertices, "sigma.vertices")
    check_known(moves, hypergraph.hyperedges, "sigma.vertices")
    e0 = len(hypergraph.hyperedges)
    sigma = np.full(len(hypergraph.vertices) + 2, NONE, np.int32)
    sigma[movers], sigma[-1] = moves, e0 if stated.v0 else NONE
    if stated.v1 != NONE:
        if stated.v1 not in cover:
            raise ProofError("C1", "sigma.v1 is not a vertex of the cover.")
        sigma[-2] = e0 + 1 + first(cover == stated.v1)
    return sigma


def broken_by_hyperedges(hypergraph: Hypergraph, chosen: Ints) -> Faults:
    """Every rule of a matching that some hyperedges break, where other checks stop at one."""
    ids, owners = hypergraph.hyperedges, member_hyperedges(hypergraph)
    counts = np.bincount(chosen, minlength=len(ids))
    for hyperedge in np.flatnonzero(counts > 1):
        yield Fault("repeated", f"{quote(ids[hyperedge])} is listed more than once.")
    is_used = counts[owners] > 0
    members = hypergraph.members.targets[is_used]
    yield from shared_vertices(members, hypergraph.vertices, owners[is_used], ids, "is in")
