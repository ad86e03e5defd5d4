"""The answers that callers send to /v1/verify: reading one, and judging one without a proof."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

import msgspec
import numpy as np

from hallmatch.core.check import Faults
from hallmatch.core.errors import MAX_REPORTED
from hallmatch.core.graph import NONE
from hallmatch.core.limits import Deadline
from hallmatch.core.plans import checked_optimum, judged, not_proved, numbered_labels
from hallmatch.core.problem import judgement_of
from hallmatch.core.replies import ClaimReader
from hallmatch.core.result import present
from hallmatch.core.verdict import Fault, Judgement, Plan
from hallmatch.hypergraphs.check import (
    broken_by_hyperedges,
    check_hypergraph_matching,
    check_odd_cycle,
    size_bound,
    status_of_best,
)
from hallmatch.hypergraphs.model import HypergraphAnswer, HypergraphRequest
from hallmatch.hypergraphs.result import HypergraphMatchingResult
from hallmatch.hypergraphs.solve.matching import match_hypergraph
from hallmatch.paper.claims import size_goal, stated_fields, too_small


def read_claim(claim: Mapping[str, Any], request: HypergraphRequest) -> HypergraphAnswer:
    return ClaimReader(request).read(HypergraphAnswer, HypergraphMatchingResult, claim)


def judge_hyperedges(request: HypergraphRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """Whether the plan is a largest matching, and what the answer says of it is true.

    With a cover too, the best is the largest, since each hyperedge covers one of its vertices.
    """
    hypergraph = request.hypergraph
    chosen, faults = numbered_labels(plan.left, hypergraph.hyperedges, "hyperedge")
    chosen = chosen[chosen != NONE]
    faults += islice(broken_by_hyperedges(hypergraph, chosen), MAX_REPORTED)
    own = len(np.unique(chosen))

    found = checked_optimum(match_hypergraph, check_hypergraph_matching, request, deadline)
    ours = None if found is None else found[0]
    most = len(hypergraph.hyperedges if hypergraph.cover is None else hypergraph.cover)
    if ours and ours.status != "matched":
        most = min(most, size_bound(ours))
    best = None if ours is None else len(present(ours.matching))
    if not faults and (own == most or (best is not None and own > best)):
        best = own
    size = size_goal(own, best)
    if best is not None and best < most:
        size = msgspec.structs.replace(size, bound=-most)

    faults = faults or too_small(size, "hyperedge")
    if not faults and own < most:
        faults = [not_proved(size, -most)]
    if not faults:
        faults = judgement_of(_check_stated(request, plan, own, ours)).faults
    return judged(faults, [size])


def _check_stated(
    request: HypergraphRequest, plan: Plan, size: int, ours: HypergraphAnswer | None
) -> Faults:
    """Checks `status`, `cover_possible` and `odd_cycle`, of a plan that is a largest matching."""
    hypergraph = request.hypergraph
    stated = read_claim(stated_fields(plan, "status", "cover_possible", "odd_cycle"), request)
    covers = hypergraph.cover is not None and size == len(hypergraph.cover)
    status = status_of_best(hypergraph, covers)
    if stated.odd_cycle is not None:
        yield from check_odd_cycle(hypergraph, stated.odd_cycle)
    true_statuses = [None, status]
    if not covers and (stated.odd_cycle or (ours and ours.status == "not_balanced")):
        true_statuses.append("not_balanced")
    if stated.status not in true_statuses:
        yield Fault("status", f"The status is {stated.status}, but this matching says {status}.")
    if stated.cover_possible is not None and hypergraph.cover is None:
        yield Fault("cover_possible", "The request has no cover.")
    elif stated.cover_possible not in (None, covers):
        yield Fault("cover_possible", "This matching covers." if covers else "No matching covers.")
