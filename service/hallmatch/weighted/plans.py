"""Judging a plan that is to be the cheapest or heaviest matching."""

from dataclasses import replace
from fractions import Fraction

from hallmatch.core.check.arithmetic import plain, rounded_up
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import NONE, Ints
from hallmatch.core.plans import (
    OUT_OF_TIME,
    checked_optimum,
    judged,
    not_proved,
    worse_than_best,
)
from hallmatch.core.result import present
from hallmatch.core.verdict import GoalValue, Judgement, Plan
from hallmatch.paper.check.matching import locate_matching
from hallmatch.paper.plans import edges_and_faults, size_goal, too_small
from hallmatch.weighted.check.answer import check_total, check_weighted_matching, paid_for
from hallmatch.weighted.check.exchanges import gainful_exchange
from hallmatch.weighted.model import WeightedRequest
from hallmatch.weighted.solve.matching import solve_weighted


def judge_weighted(request: WeightedRequest, plan: Plan, deadline: Deadline) -> Judgement:
    graph, goal = request.graph, f"{request.objective}-weight"
    edges, faults = edges_and_faults(graph, plan, request.size == "cover-left")
    value = None
    if NONE not in edges:
        value = _cost(request, edges)
        faults = faults or list(check_total(plan.stated.get("total"), paid_for(graph, edges)))
    if request.size == "cover-left":  # Then there is a best one even if none covers.
        request = replace(request, size="maximum")
    found = checked_optimum(solve_weighted, check_weighted_matching, request, deadline)
    rival = None if found is None else locate_matching(graph, present(found[0].matching))[1]
    best = None if rival is None else _cost(request, rival)
    own, least = (None if n is None else plain(n) for n in (value, best))
    total = GoalValue(goal, own, least)
    sizes = [size_goal(len(edges), None if rival is None else len(rival))] * (request.size != "any")
    goals = [*sizes, total]
    if faults or found is None:
        return judged(faults or [OUT_OF_TIME], goals)
    if faults := [fault for size in sizes for fault in too_small(size, "pair")]:
        return judged(faults, goals)

    step, excess = paid_for(graph, edges).step, present(value) - present(best)
    if excess > step * len(edges) or gainful_exchange(request, edges, present(rival), step):
        return judged([worse_than_best(total)], goals)
    gap = max(excess + Fraction(found[1].gap or 0), Fraction(0))
    if excess > 0 and gap > step * len(edges):
        return judged([not_proved(total, plain(present(value) - gap))], goals)
    return judged([], goals, rounded_up(gap))


def _cost(request: WeightedRequest, edges: Ints) -> Fraction:
    total = paid_for(request.graph, edges).total - len(edges) * Fraction(request.threshold)
    return total if request.objective == "min" else -total
