"""Judging a plan that is to be a matching of hyperedges."""

import math
from dataclasses import replace
from itertools import islice

import numpy as np

from hallmatch.core.deadline import Deadline
from hallmatch.core.errors import MAX_REPORTED
from hallmatch.core.graph import NONE
from hallmatch.core.plans import (
    checked_optimum,
    judged,
    not_proved,
    numbered_labels,
)
from hallmatch.core.result import present
from hallmatch.core.verdict import Judgement, Plan
from hallmatch.hypergraphs.check.answer import check_hypergraph_matching
from hallmatch.hypergraphs.check.unbalanced import total_weight
from hallmatch.hypergraphs.model import HypergraphRequest
from hallmatch.hypergraphs.solve.matching import match_hypergraph
from hallmatch.paper.check.plans import broken_by_hyperedges
from hallmatch.paper.plans import size_goal, too_small


def judge_hyperedges(request: HypergraphRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """With a cover too, the best is the largest: each hyperedge covers one of its vertices."""
    hypergraph = request.hypergraph
    chosen, faults = numbered_labels(plan.left, hypergraph.hyperedges, "hyperedge")
    chosen = chosen[chosen != NONE]
    faults += islice(broken_by_hyperedges(hypergraph, chosen), MAX_REPORTED)
    own = len(np.unique(chosen))
    found = checked_optimum(match_hypergraph, check_hypergraph_matching, request, deadline)
    best, most = None, len(hypergraph.hyperedges if hypergraph.cover is None else hypergraph.cover)
    if found is not None:
        best, bound = len(present(found[0].matching)), found[0].fractional_transversal
        most = best if bound is None else min(most, math.floor(total_weight(bound)))
    if not faults and (own == most or (best is not None and own > best)):
        best = own
    size = size_goal(own, best)
    if best is not None and best < most:
        size = replace(size, bound=-most)
    faults = faults or too_small(size, "hyperedge")
    return judged(faults or [not_proved(size, -most)] * (own < most), [size])
