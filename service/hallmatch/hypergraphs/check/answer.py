"""Checks a hypergraph's matching and transversal (vertex cover), and the status they prove."""

import numpy as np

from hallmatch.core.check.sets import Faults, Findings, as_set, first, required
from hallmatch.core.graph import NONE, Ints
from hallmatch.core.quoting import quote
from hallmatch.core.verdict import Fault, Unproved
from hallmatch.hypergraphs.check.assignment import check_hypergraph_assignment, member_hyperedges
from hallmatch.hypergraphs.check.unbalanced import (
    check_fractional_transversal,
    check_odd_cycle,
    total_weight,
)
from hallmatch.hypergraphs.model import Hypergraph, HypergraphAnswer, HypergraphRequest


def check_hypergraph_matching(request: HypergraphRequest, answer: HypergraphAnswer) -> Findings:
    hypergraph = request.hypergraph
    matching = required(answer.matching, "matching")
    is_chosen = as_set(matching, hypergraph.hyperedges, "the matching")
    used = hypergraph.members.targets[is_chosen[member_hyperedges(hypergraph)]]
    is_used = as_set(used, hypergraph.vertices, "the matching", "matching_disjoint")

    if answer.transversal is not None:
        yield from _check_transversal(hypergraph, answer.transversal, len(matching))
    if answer.assignment is not None:
        yield from check_hypergraph_assignment(hypergraph, answer.assignment)
    if answer.fractional_transversal is not None:
        yield from check_fractional_transversal(hypergraph, answer.fractional_transversal)
    if answer.odd_cycle is not None:
        yield from check_odd_cycle(hypergraph, answer.odd_cycle)

    if hypergraph.cover is None:
        proved = "maximum"
    else:
        proved = "matched" if is_used[hypergraph.cover].all() else "no_cover"
    if answer.status == "not_balanced":
        required(answer.fractional_transversal, "fractional_transversal")
        if proved == "matched" or answer.transversal is not None:
            yield Fault("status", f"The status is not_balanced, but the answer says {proved}.")
        elif answer.witness and not any(check_hypergraph_matching(request, answer.witness)):
            detail = f"Nothing shows an imbalance, and there is a proof of {answer.witness.status}."
            yield Fault("status", detail)
        elif answer.odd_cycle is None:
            yield Unproved("not_balanced")
    elif answer.status not in (None, proved):
        yield Fault("status", f"The status is {answer.status}, but this matching says {proved}.")
    elif proved != "matched":
        required(answer.transversal, "transversal")
    if answer.assignment is not None and answer.assignment.v0_moves != (proved == "matched"):
        yield Fault("status", "The assignment and the matching disagree about the cover.")
    if answer.cover_possible is not None:
        yield from _check_possible(hypergraph, answer, proved == "matched")


def _check_possible(hypergraph: Hypergraph, answer: HypergraphAnswer, covers: bool) -> Faults:
    """Check `cover_possible`. An integral or fractional transversal bounds any matching's size."""
    if hypergraph.cover is None:
        yield Fault("cover_possible", "The request has no cover.")
    elif answer.cover_possible:
        if not covers:
            yield Fault("cover_possible", "A cover is said to exist, but the matching is none.")
    elif covers or (
        answer.transversal is None
        and total_weight(required(answer.fractional_transversal, "transversal"))
        >= len(hypergraph.cover)
    ):
        yield Fault("cover_possible", "A cover is said to be impossible, but nothing rules it out.")


def _check_transversal(hypergraph: Hypergraph, transversal: Ints, matching_size: int) -> Faults:
    """Disjoint hyperedges need a vertex each, so no matching is larger than a transversal."""
    is_listed = as_set(transversal, hypergraph.vertices, "the transversal")
    is_met = np.zeros(len(hypergraph.hyperedges), np.bool_)
    is_met[member_hyperedges(hypergraph)[is_listed[hypergraph.members.targets]]] = True
    if (missed := first(~is_met)) != NONE:
        name = quote(hypergraph.hyperedges[missed])
        yield Fault("transversal_meets_hyperedges", f"The transversal misses hyperedge {name}.")
    if len(transversal) != matching_size:
        detail = f"The transversal has size {len(transversal)}, the matching size {matching_size}."
        yield Fault("transversal_size", detail)
