"""Judging a plan that is to be an allocation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import msgspec
import numpy as np

from hallmatch.allocations.check.answer import check_allocation, check_figures, check_proof, step_of
from hallmatch.allocations.check.constraints import Allocation, Constraints, broken_rules, tally
from hallmatch.allocations.check.goals import (
    TOTALS,
    cost_of,
    first_difference,
    goal_named,
    score_on,
    stages_of,
)
from hallmatch.allocations.check.slackness import widest_tolerance
from hallmatch.allocations.claim import read_figures
from hallmatch.allocations.model import AllocationAnswer, AllocationRequest, GoalProof, Stage
from hallmatch.allocations.shortage_sentences import shortfall
from hallmatch.allocations.solving import solve_allocation, solve_exactly
from hallmatch.core.check.arithmetic import plain
from hallmatch.core.errors import MAX_REPORTED, ProofError
from hallmatch.core.exact import in_units
from hallmatch.core.graph import NONE, Pairs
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
from hallmatch.paper.check.matching import name_edge

_MOST_NAMED = 6


def judge_allocation(request: AllocationRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """Every rule that a plan breaks, each figure that it misstates, and how good it is."""
    request = replace(request.as_drawn(), explain=None)
    try:
        constraints, own, broken = _tallied(request, plan)
    except ProofError as error:  # Its amounts are too large to add up.
        return judged([error.fault], [])
    misstated = [] if broken else _misstated(constraints, plan, own)
    goals = _values(request, constraints, own)
    found = checked_optimum(solve_allocation, check_allocation, request, deadline)
    if found is None:
        return judged(broken or misstated or [OUT_OF_TIME], goals)
    answer, of_answer = found
    goals = _with_best(goals, of_answer)
    if broken:
        return judged(broken, goals)

    best = tally(constraints, present(answer.used), present(answer.amounts))
    difference = first_difference(constraints, own, best, of_answer.standings)
    if difference and difference.loss > 0:
        return judged([*misstated, worse_than_best(goals[difference.number])], goals)
    verdict = _by_proof(constraints, own, present(answer.proof))
    if not verdict.verified and constraints.is_network:
        verdict = _by_exact_proof(constraints, own, deadline)
    if not verdict.verified:
        return judged([*misstated, *verdict.faults], goals)
    goals = _with_best(goals, verdict)  # Nothing better is known than the plan itself.
    gaps = [not_proved(entry, entry.bound) for entry in goals if entry.bound is not None]
    return judged([*misstated, *gaps[:1]], goals, verdict.gap)


def _misstated(constraints: Constraints, plan: Plan, own: Allocation) -> list[Fault]:
    try:
        figures = read_figures(plan.stated, constraints.request)
    except ProofError as error:
        return [error.fault]
    return list(check_figures(constraints, figures, own))


def _tallied(request: AllocationRequest, plan: Plan) -> tuple[Constraints, Allocation, list[Fault]]:
    """A pair that is no edge is made one, so that it counts towards the other rules."""
    pairs, amounts, faults = numbered_plan(plan, request.graph, has_amounts=True)
    edges = find_pairs(request.edges, pairs)
    is_stray = edges == NONE
    if is_stray.any():
        strays = Pairs(pairs.left[is_stray], pairs.right[is_stray])
        faults += islice(_not_edges(request, strays), MAX_REPORTED)
        edges[is_stray] = request.edge_count + np.arange(len(strays.left))
        request = _with_edges(request, strays)
    constraints = Constraints(request)
    allocation = tally(constraints, edges, amounts)
    faults += islice(broken_rules(constraints, allocation), MAX_REPORTED)
    return constraints, allocation, faults


def _not_edges(request: AllocationRequest, strays: Pairs) -> Iterator[Fault]:
    """A forbidden pair is left out, since it breaks a rule of its own."""
    rows = np.arange(len(strays.left))
    if request.forbidden is not None:
        rows = rows[find_pairs(request.forbidden, strays) == NONE]
    for row in rows:
        name = name_edge(request.graph, strays.left[row], strays.right[row])
        yield Fault("allocation_edges", f"{name} is allocated, but is not an edge.")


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


def _values(
    request: AllocationRequest, constraints: Constraints, own: Allocation
) -> list[GoalValue]:
    values = []
    for stage in stages_of(request):
        value = worst = None
        if not goal_named(stage.goal).weight_sign or constraints.request.weights is not None:
            exact, worst = score_on(stage, constraints, own)
            value = plain(exact)
        is_short = value and stage.goal in ("minimums", "left-minimums", "right-minimums")
        detail = _who_is_short(stage, constraints, own) if is_short else None
        values.append(GoalValue(stage.goal, value, None, stage.weight, worst, detail=detail))
    return values


def _who_is_short(stage: Stage, constraints: Constraints, own: Allocation) -> str:
    """Among the minimums that this stage counts, the largest shortfalls first."""
    request, minimums = constraints.request, cost_of(stage, constraints, own).minimums
    missing = constraints.shortfalls(own.loads) * (minimums > 0)
    short = np.flatnonzero(missing)
    clauses = [
        shortfall(
            request,
            constraints.listed[number],
            *(in_units(int(each[number]), request.scale) for each in (minimums, own.loads)),
        )
        for number in short[(-missing[short]).argsort(kind="stable")][:_MOST_NAMED]
    ]
    if others := len(short) - len(clauses):
        clauses.append(
            f"and {count(others, 'other minimum')} {'are' if others > 1 else 'is'} missed"
        )
    return f"{'; '.join(clauses)}."


def _with_best(goals: list[GoalValue], best: Judgement) -> list[GoalValue]:
    return [
        msgspec.structs.replace(
            entry,
            best=standing.value,
            best_worst_weight=standing.worst_weight,
            bound=None if standing.is_best else standing.bound,
        )
        for entry, standing in zip(goals, best.standings, strict=True)
    ]


def _by_proof(constraints: Constraints, own: Allocation, proof: Sequence[GoalProof]) -> Judgement:
    """The checker's verdict on the plan with our prices, which prove whatever ties with ours."""
    claim = AllocationAnswer(None, None, proof, optimal=False)
    return judgement_of(check_proof(constraints, claim, own))


def _by_exact_proof(constraints: Constraints, own: Allocation, deadline: Deadline) -> Judgement:
    """The verdict on a plan whose total differs from ours by next to nothing.

    Our usual prices are rounded, and may miss an optimum. Exact ones prove them all.
    """
    request = constraints.request
    found = checked_optimum(solve_exactly, check_allocation, request, deadline)
    if found is None:
        return Judgement([OUT_OF_TIME])
    *proof, last = present(found[0].proof)
    if last.stage.goal in TOTALS:
        last = last._replace(tolerance=widest_tolerance(constraints, own, step_of(request)))
    verdict = _by_proof(constraints, own, [*proof, last])
    if verdict.verified:
        return verdict
    best = tally(constraints, present(found[0].used), present(found[0].amounts))
    goal = next(
        stage.goal
        for stage in stages_of(request)
        if score_on(stage, constraints, own) != score_on(stage, constraints, best)
    )
    return Judgement([Fault("gap", f"Every rule holds, but for {goal} a plan is slightly better.")])
