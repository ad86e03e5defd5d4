"""Judging a plan that is to be a matching. Its goals are named and signed as an allocation's."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np

from hallmatch.checker.arithmetic import rounded_up
from hallmatch.checker.hypergraph.answer import check_hypergraph_matching
from hallmatch.checker.hypergraph.unbalanced import total_weight
from hallmatch.checker.matching import locate_matching
from hallmatch.checker.plans import broken_by_hyperedges, broken_by_pairs
from hallmatch.checker.stated import plain
from hallmatch.checker.vertex_cover import check_maximum_matching
from hallmatch.checker.weighted.answer import check_total, check_weighted_matching, paid_for
from hallmatch.checker.weighted.exchanges import gainful_exchange
from hallmatch.common.deadline import Deadline
from hallmatch.common.errors import MAX_REPORTED
from hallmatch.model.arrays import NONE, Ints
from hallmatch.model.graph import Graph
from hallmatch.model.hypergraph import HypergraphRequest
from hallmatch.model.maximum_matching import GraphRequest
from hallmatch.model.plan import Plan
from hallmatch.model.solve import SolveRequest
from hallmatch.model.verdict import Fault, GoalValue, Judgement
from hallmatch.model.weighted_matching import WeightedRequest
from hallmatch.problems.allocation.pairs import find_pairs
from hallmatch.problems.plans.rows import numbered_labels, numbered_plan
from hallmatch.problems.plans.verdicts import (
    OUT_OF_TIME,
    checked_optimum,
    judged,
    not_proved,
    worse_than_best,
)
from hallmatch.results.parts import present
from hallmatch.results.sentences import count
from hallmatch.solver.hypergraph.matching import match_hypergraph
from hallmatch.solver.maximum_matching import solve_maximum_matching
from hallmatch.solver.weighted.matching import solve_weighted


def judge_matching(
    request: GraphRequest | SolveRequest, plan: Plan, deadline: Deadline
) -> Judgement:
    """For /v1/solve it must cover the left side, and otherwise be a maximum matching."""
    graph = request.graph
    edges, faults = _edges_and_faults(graph, plan, isinstance(request, SolveRequest))
    best = checked_optimum(
        solve_maximum_matching, check_maximum_matching, GraphRequest(graph), deadline
    )
    size = _size(len(edges), None if best is None else best[0].size)
    return judged(faults or _too_small(size, "pair"), [size])


def judge_weighted(request: WeightedRequest, plan: Plan, deadline: Deadline) -> Judgement:
    graph, goal = request.graph, f"{request.objective}-weight"
    edges, faults = _edges_and_faults(graph, plan, request.size == "cover-left")
    value = None
    if NONE not in edges:
        value = _cost(request, edges)
        faults = faults or list(check_total(plan.total, paid_for(graph, edges)))
    if request.size == "cover-left":  # Then there is a best one even if none covers.
        request = replace(request, size="maximum")
    found = checked_optimum(solve_weighted, check_weighted_matching, request, deadline)
    rival = None if found is None else locate_matching(graph, present(found[0].matching))[1]
    best = None if rival is None else _cost(request, rival)
    own, least = (None if n is None else plain(n) for n in (value, best))
    total = GoalValue(goal, own, least)
    sizes = [_size(len(edges), None if rival is None else len(rival))] * (request.size != "any")
    goals = [*sizes, total]
    if faults or found is None:
        return judged(faults or [OUT_OF_TIME], goals)
    if faults := [fault for size in sizes for fault in _too_small(size, "pair")]:
        return judged(faults, goals)

    step, excess = paid_for(graph, edges).step, present(value) - present(best)
    if excess > step * len(edges) or gainful_exchange(request, edges, present(rival), step):
        return judged([worse_than_best(total)], goals)
    gap = max(excess + Fraction(found[1].gap or 0), Fraction(0))
    if excess > 0 and gap > step * len(edges):
        return judged([not_proved(total, plain(present(value) - gap))], goals)
    return judged([], goals, rounded_up(gap))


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
    size = _size(own, best)
    if best is not None and best < most:
        size = replace(size, bound=-most)
    faults = faults or _too_small(size, "hyperedge")
    return judged(faults or [not_proved(size, -most)] * (own < most), [size])


def _edges_and_faults(graph: Graph, plan: Plan, must_cover_left: bool) -> tuple[Ints, list[Fault]]:
    """Each pair's edge, or NONE."""
    pairs, _, faults = numbered_plan(plan, graph, has_amounts=False)
    edges = find_pairs(graph.edges, pairs)
    return edges, [
        *faults,
        *islice(broken_by_pairs(graph, pairs, edges, must_cover_left), MAX_REPORTED),
    ]


def _cost(request: WeightedRequest, edges: Ints) -> Fraction:
    total = paid_for(request.graph, edges).total - len(edges) * Fraction(request.threshold)
    return total if request.objective == "min" else -total


def _size(own: int, best: int | None) -> GoalValue:
    return GoalValue("most", -own, None if best is None else -best)


def _too_small(size: GoalValue, noun: str) -> list[Fault]:
    if size.best is None:
        return [OUT_OF_TIME]
    own, best = -int(present(size.value)), -int(size.best)
    detail = (
        f"Every rule holds, but the matching has {count(own, noun)}, where {best:,} can be had."
    )
    return [Fault("gap", detail)] * (own < best)
