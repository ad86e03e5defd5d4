"""From an allocation request to its answer."""

import dataclasses
import operator
from fractions import Fraction

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.grouping import indices
from hallmatch.model.allocation import (
    AllocationAnswer,
    AllocationRequest,
    Changes,
    Goal,
    GoalProof,
    LimitTable,
    Previous,
    Prices,
    Row,
    Shortages,
)
from hallmatch.model.arrays import NO_VERTICES, Adjacency, Amounts, Ints, Pairs, Weights
from hallmatch.model.verdict import Judgement
from hallmatch.solver.allocation.goals import Plan, Pricing
from hallmatch.solver.allocation.shortages import find_shortages
from hallmatch.solver.digits import are_whole, total_of

_NO_LISTS = Adjacency(np.zeros(1, np.uint32), NO_VERTICES)


def solve_allocation(
    request: AllocationRequest, deadline: Deadline, is_exact: bool = False
) -> AllocationAnswer:
    """With `is_exact`, fractional weights get no tolerance either."""
    flow, pricings, algorithm = _optimum(request, deadline, is_exact)
    amounts, loads = flow[: len(request.pinned)], flow[len(request.pinned) :]
    used = _in_order(request, indices(amounts > 0))
    unmet = int(np.maximum(request.limits.minimums - loads, 0).sum())
    shortages, crossing = Shortages(_NO_LISTS, _NO_LISTS, [], []), _NO_LISTS
    if unmet:
        shortages, crossing = find_shortages(request, flow, deadline)
    answer = AllocationAnswer(
        used,
        amounts[used],
        proof=None,
        status="short" if unmet else "complete",
        size=int(amounts[used].sum()),
        total=None if request.weights is None else _total(request.weights, used, amounts[used]),
        loads=loads[: len(request.graph.left) + len(request.graph.right)],
        unmet=unmet,
        shortages=shortages,
        changes=request.previous and _changes(request, request.previous, amounts),
        crossing=crossing,
        algorithm=algorithm,
    )
    proof = []
    for goal, (terms, tolerance) in zip(request.goals, pricings, strict=True):
        value, worst = _value(request, goal, answer, amounts)
        proof.append(GoalProof(goal, value, tolerance, list(map(_listed, terms)), worst))
    return dataclasses.replace(answer, proof=proof)


def with_exact_optimum(
    request: AllocationRequest, claim: AllocationAnswer, judgement: Judgement, deadline: Deadline
) -> AllocationAnswer | None:
    """If only its gap is in doubt, the claim with an exact optimum to hold it against."""
    if {fault.condition for fault in judgement.faults} != {"gap"}:
        return None
    return dataclasses.replace(claim, witness=solve_allocation(request, deadline, is_exact=True))


def _optimum(
    request: AllocationRequest, deadline: Deadline, is_exact: bool
) -> tuple[Amounts, list[Pricing], str]:
    """A seed solves the request with its edges and limits in another order."""
    if request.seed is None:
        plan = Plan(request, deadline, is_exact)
        pricings = list(map(plan.pursue, request.goals))
        return plan.flow, pricings, plan.algorithm
    random = np.random.default_rng(request.seed)
    edges, limits = (
        random.permutation(len(request.pinned)),
        random.permutation(len(request.limits.kinds)),
    )
    places = np.append(np.argsort(limits), len(limits)).astype(np.int32)
    table = LimitTable(*(column[limits] for column in request.limits))  # type: ignore[arg-type]
    shuffled = dataclasses.replace(
        request,
        weights=None if request.weights is None else request.weights[edges],
        limits=table._replace(parents=places[table.parents]),
        innermost=Pairs(*(places[ends[edges]] for ends in request.innermost)),
        pinned=request.pinned[edges],
        previous=request.previous and Previous(request.previous.amounts[edges], []),
        seed=None,
    )
    found, pricings, algorithm = _optimum(shuffled, deadline, is_exact)
    flow = np.empty_like(found)
    flow[np.append(edges, len(edges) + limits)] = found
    pricings = [p._replace(terms=[term[places[:-1]] for term in p.terms]) for p in pricings]
    return flow, pricings, algorithm


def _in_order(request: AllocationRequest, edges: Ints) -> Ints:
    lefts, rights = request.edges.left[edges].astype(np.int64), request.edges.right[edges]
    return edges[np.argsort(lefts << 32 | rights, kind="stable")]


def _listed(prices: Weights) -> Prices:
    limits = indices(prices != 0)
    return Prices(limits, prices[limits])


def _total(weights: Weights, used: Ints, amounts: Amounts) -> int | float:
    return total_carried(weights[used], amounts, are_whole(weights))


def total_carried(paid: Weights, amounts: Amounts, is_whole: bool) -> int | float:
    if paid.dtype == np.int64 and int(abs(paid).max(initial=0)) * int(amounts.sum()) < 2**63:
        return int(paid @ amounts)
    if amounts.max(initial=1) > 1:
        exact = map(int if is_whole else Fraction, paid.tolist())
        paid = np.array(list(map(operator.mul, exact, amounts.tolist())), object)
    return total_of(paid, is_whole)


def _value(
    request: AllocationRequest, goal: Goal, answer: AllocationAnswer, amounts: Amounts
) -> tuple[int | float | None, int | float | None]:
    """The sum of the goal's costs, and the worst weight in use if the goal is about that."""
    assert answer.size is not None
    assert answer.loads is not None
    left_count = len(request.graph.left)
    match goal:
        case "minimums":
            return answer.unmet, None
        case "most":
            return -answer.size, None
        case "even-left" | "even-right":
            loads = answer.loads[:left_count] if goal == "even-left" else answer.loads[left_count:]
            return sum(load * load for load in loads.tolist()), None
        case "keep":
            assert request.previous is not None
            return int(np.maximum(request.previous.amounts - amounts, 0).sum()), None
        case "min-weight" | "max-weight":
            assert answer.total is not None
            return answer.total if goal == "min-weight" else 0 - answer.total, None
    assert request.weights is not None
    if not len(in_use := request.weights[answer.used]):
        return 0, None
    worst = in_use.argmax() if goal == "min-largest" else in_use.argmin()
    return int(amounts[answer.used][in_use == in_use[worst]].sum()), in_use.item(worst)


def _changes(request: AllocationRequest, previous: Previous, amounts: Amounts) -> Changes:
    def rows(more: Amounts) -> list[Row]:
        edges = _in_order(request, indices(more > 0))
        lefts = map(request.graph.left.__getitem__, request.edges.left[edges].tolist())
        rights = map(request.graph.right.__getitem__, request.edges.right[edges].tolist())
        return list(zip(lefts, rights, more[edges].tolist(), strict=True))

    return Changes(
        rows(amounts - previous.amounts), rows(previous.amounts - amounts) + previous.gone
    )
