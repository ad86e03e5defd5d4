"""Judging a plan that is to be an allocation."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import msgspec
import numpy as np

from hallmatch.allocations.check.answer import check_allocation, check_proof
from hallmatch.allocations.check.constraints import Allocation, Constraints, edge_name
from hallmatch.allocations.check.figures import check_figures
from hallmatch.allocations.check.goals import (
    TOTALS,
    cost_of,
    first_difference,
    goal_named,
    stages_of,
    step_of,
    value_of,
)
from hallmatch.allocations.check.slackness import widest_tolerance
from hallmatch.allocations.claim import ClaimReader
from hallmatch.allocations.model import AllocationAnswer, AllocationRequest, GoalProof, Stage
from hallmatch.allocations.sentences import shortfall
from hallmatch.allocations.solving import solve_allocation, solve_exactly
from hallmatch.core.check import plain
from hallmatch.core.errors import MAX_REPORTED, ProofError
from hallmatch.core.graph import NONE, Amounts, Pairs, in_units
from hallmatch.core.limits import Deadline
from hallmatch.core.plans import (
    OUT_OF_TIME,
    checked_optimum,
    find_pairs,
    judged,
    not_proved,
    numbered_plan,
    worse_than_best,
)
from hallmatch.core.problem import judgement_of
from hallmatch.core.result import present
from hallmatch.core.sentences import count
from hallmatch.core.verdict import Fault, GoalValue, Judgement, Plan

_MOST_NAMED = 6


def judge_allocation(request: AllocationRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """Every rule that a plan breaks, each figure that it misstates, and how good it is."""
    request = replace(request, explain=None)
    try:
        own, broken = _tallied(request, plan)
    except ProofError as error:  # Its amounts are too large to add up.
        return judged([error.fault], [])
    misstated = [] if broken else _misstated(plan, own)
    goals = [_value(stage, own) for stage in stages_of(request)]
    found = checked_optimum(solve_allocation, check_allocation, request, deadline)
    if found is None:
        return judged(broken or misstated or [OUT_OF_TIME], goals)
    answer, of_answer = found
    goals = _with_best(goals, of_answer)
    if broken:
        return judged(broken, goals)

    difference = first_difference(own, of_answer.figures)
    if difference and difference.loss > 0:
        return judged([*misstated, worse_than_best(goals[difference.number])], goals)
    verdict = _by_proof(own, present(answer.proof))
    if not verdict.verified and own.constraints.is_network:
        verdict = _by_exact_proof(own, deadline)
    if not verdict.verified:
        return judged([*misstated, *verdict.faults], goals)
    goals = _with_best(goals, verdict)  # Nothing better is known than the plan itself.
    gaps = [not_proved(entry, entry.bound) for entry in goals if entry.bound is not None]
    return judged([*misstated, *gaps[:1]], goals, verdict.gap)


def _misstated(plan: Plan, own: Allocation) -> list[Fault]:
    try:
        return list(check_figures(own, ClaimReader(own.request).figures(plan.stated)))
    except ProofError as error:
        return [error.fault]


def _tallied(request: AllocationRequest, plan: Plan) -> tuple[Allocation, list[Fault]]:
    """A pair that is no edge is made one, so that it counts towards the other rules."""
    pairs, amounts, faults = numbered_plan(plan, request.graph, request.wording, has_amounts=True)
    edges = find_pairs(request.edges, pairs)
    is_stray = edges == NONE
    if is_stray.any():
        edges[is_stray] = request.edge_count + np.arange(is_stray.sum())
        request = _with_edges(request, Pairs(pairs.left[is_stray], pairs.right[is_stray]))
        if request.forbidden is not None:  # Those break a rule of their own.
            is_stray &= find_pairs(request.forbidden, pairs) == NONE
        for edge in edges[is_stray][:MAX_REPORTED]:
            detail = f"{edge_name(request, edge)} is allocated, but is not {request.wording.edge}."
            faults.append(Fault("allocation_edges", detail))
    allocation = Allocation(Constraints(request), edges, amounts)
    return allocation, [*faults, *islice(allocation.broken_rules(), MAX_REPORTED)]


def _with_edges(request: AllocationRequest, more: Pairs) -> AllocationRequest:
    """They have no weights, so the request has none any longer."""
    zeros, previous = np.zeros(len(more.left), np.int64), request.previous
    return replace(
        request,
        edges=Pairs(*map(np.concatenate, zip(request.edges, more, strict=True))),
        weights=None,
        pinned=np.append(request.pinned, zeros),
        previous=previous and previous._replace(amounts=np.append(previous.amounts, zeros)),
    )


def _value(stage: Stage, own: Allocation) -> GoalValue:
    if goal_named(stage.goal).weight_sign and own.request.weights is None:
        return GoalValue(stage.goal, None, None, stage.weight)
    cost = cost_of(stage, own)
    value = plain(value_of(cost, own))
    detail = _who_is_short(own, cost.minimums) if value and len(cost.minimums) else None
    return GoalValue(stage.goal, value, None, stage.weight, cost.worst, detail=detail)


def _who_is_short(own: Allocation, minimums: Amounts) -> str:
    """Among the minimums that a stage counts, the largest shortfalls first."""
    missing, scale, clauses = own.shortfalls * (minimums > 0), own.request.scale, []
    short = np.flatnonzero(missing)
    for number in short[(-missing[short]).argsort(kind="stable")][:_MOST_NAMED]:
        needs, has = in_units(int(minimums[number]), scale), in_units(int(own.loads[number]), scale)
        clauses.append(shortfall(own.request, own.constraints.listed[number], needs, has))
    others = len(short) - len(clauses)
    if others:
        verb = "are" if others > 1 else "is"
        clauses.append(f"and {count(others, 'other minimum')} {verb} missed")
    return f"{'; '.join(clauses)}."


def _with_best(goals: list[GoalValue], best: Judgement) -> list[GoalValue]:
    return [
        msgspec.structs.replace(
            entry,
            best=standing.value,
            best_worst_weight=standing.worst_weight,
            bound=None if standing.is_best else standing.bound,
        )
        for entry, standing in zip(goals, best.figures.standings, strict=True)
    ]


def _by_proof(own: Allocation, proof: Sequence[GoalProof]) -> Judgement:
    """The checker's verdict on the plan with our prices, which prove whatever ties with ours."""
    return judgement_of(check_proof(own, AllocationAnswer(None, None, proof, optimal=False)))


def _by_exact_proof(own: Allocation, deadline: Deadline) -> Judgement:
    """The verdict on a plan whose total differs from ours by next to nothing.

    Our usual prices are rounded, and may miss an optimum. Exact ones prove them all.
    """
    found = checked_optimum(solve_exactly, check_allocation, own.request, deadline)
    if found is None:
        return Judgement([OUT_OF_TIME])
    *proof, last = present(found[0].proof)
    if last.stage.goal in TOTALS:
        last = last._replace(tolerance=widest_tolerance(own, step_of(own.request)))
    verdict = _by_proof(own, [*proof, last])
    if verdict.verified:
        return verdict
    return Judgement([Fault("gap", "Every rule holds, but a plan is very slightly better.")])
