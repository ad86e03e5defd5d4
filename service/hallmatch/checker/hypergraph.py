"""A hypergraph's matching and transversal, and the status that they prove."""

import numpy as np

from hallmatch.checker.hypergraph_assignment import check_hypergraph_assignment
from hallmatch.checker.sets import Faults, as_set, first, required
from hallmatch.checker.unbalanced import check_fractional_transversal, check_odd_cycle
from hallmatch.common.quoting import quote
from hallmatch.model.arrays import NONE, Ints
from hallmatch.model.hypergraph import Hypergraph, HypergraphAnswer, HypergraphRequest
from hallmatch.model.verdict import Fault


def check_hypergraph_matching(request: HypergraphRequest, answer: HypergraphAnswer) -> Faults:
    hypergraph = request.hypergraph
    matching = required(answer.matching, "matching")
    is_chosen = as_set(matching, hypergraph.hyperedges, "the matching")
    used = hypergraph.members.targets[is_chosen[hypergraph.members.owners()]]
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
    elif answer.status not in (None, proved):
        yield Fault("status", f"The status is {answer.status}, but this matching says {proved}.")
    elif proved != "matched":
        required(answer.transversal, "transversal")
    if answer.assignment is not None and answer.assignment.v0_moves != (proved == "matched"):
        yield Fault("status", "The assignment and the matching disagree about the cover.")


def _check_transversal(hypergraph: Hypergraph, transversal: Ints, matching_size: int) -> Faults:
    """Disjoint hyperedges need a vertex each, so no matching is larger than a transversal."""
    is_listed = as_set(transversal, hypergraph.vertices, "the transversal")
    is_met = np.zeros(len(hypergraph.hyperedges), np.bool_)
    is_met[hypergraph.members.owners()[is_listed[hypergraph.members.targets]]] = True
    if (missed := first(~is_met)) != NONE:
        name = quote(hypergraph.hyperedges[missed])
        yield Fault("transversal_meets_hyperedges", f"The transversal misses hyperedge {name}.")
    if len(transversal) != matching_size:
        detail = f"The transversal has size {len(transversal)}, the matching size {matching_size}."
        yield Fault("transversal_size", detail)
