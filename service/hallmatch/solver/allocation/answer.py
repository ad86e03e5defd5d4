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
    Previous,
    Prices,
    Row,
)
from hallmatch.model.arrays import Amounts, Ints, Pairs, Weights
from hallmatch.model.verdict import Judgement
from hallmatch.solver.allocation.constraints import ConstraintTree, FlowProblem, flow_problem
from hallmatch.solver.allocation.goals import Lexicographic, Pricing
from hallmatch.solver.allocation.shortages import find_shortages
from hallmatch.solver.digits import are_whole, total_of


def solve_allocation(
    request: AllocationRequest, deadline: Deadline, is_exact: bool = False
) -> AllocationAnswer:
    """With `is_exact`, fractional weights get no tolerance either."""
    problem = flow_problem(request)
    flow, pricings, algorithm = _optimum(problem, request.seed, deadline, is_exact)
    amounts, loads = flow[: len(request.pinned)], flow[len(request.pinned) :]
    used = _in_order(request, indices(amounts > 0))
    unmet = int(np.maximum(problem.tree.minimums - loads, 0).sum())
    answer = AllocationAnswer(
        used,
        amounts[used],
        proof=None,
        status="short" if unmet else "complete",
        size=int(amounts[used].sum()),
        total=None if request.weights is None else _total(request.weights, used, amounts[used]),
        loads=loads[: len(request.graph.left) + len(request.graph.right)],
        unmet=unmet,
        shortages=find_shortages(problem, flow, deadline) if unmet else [],
        changes=request.previous and _changes(request, request.previous, amounts),
        algorithm=algorithm,
    )
    proof = []
    for goal, (terms, tolerance) in zip(request.goals, pricings, strict=True):
        value, worst = _value(request, goal, answer, amounts)
        prices = [Prices(problem.tree.ids[term != 0], term[term != 0]) for term in terms]
        proof.append(GoalProof(goal, value, tolerance, prices, worst))
    return dataclasses.replace(answer, proof=proof)


def with_exact_optimum(
    request: AllocationRequest, claim: AllocationAnswer, judgement: Judgement, deadline: Deadline
) -> AllocationAnswer | None:
    """If only its gap is in doubt, the claim with an exact optimum to hold it against."""
    if {fault.condition for fault in judgement.faults} != {"gap"}:
        return None
    return dataclasses.replace(claim, witness=solve_allocation(request, deadline, is_exact=True))


def _optimum(
    problem: FlowProblem, seed: int | None, deadline: Deadline, is_exact: bool
) -> tuple[Amounts, list[Pricing], str]:
    """A seed solves the problem with its edges and constraints in another order."""
    if seed is None:
        best = Lexicographic(problem, deadline, is_exact)
        pricings = list(map(best.pursue, problem.goals))
        return best.flow, pricings, best.algorithm
    random = np.random.default_rng(seed)
    edges, nodes = map(random.permutation, (len(problem.pinned), len(problem.tree.ids)))
    places = np.append(np.argsort(nodes), len(nodes)).astype(np.int32)
    tree = ConstraintTree(*(column[nodes] for column in problem.tree))  # type: ignore[arg-type]
    shuffled = problem._replace(
        tree=tree._replace(parents=places[tree.parents]),
        innermost=Pairs(*(places[ends[edges]] for ends in problem.innermost)),
        weights=None if problem.weights is None else problem.weights[edges],
        pinned=problem.pinned[edges],
        previous=None if problem.previous is None else problem.previous[edges],
    )
    found, pricings, algorithm = _optimum(shuffled, None, deadline, is_exact)
    flow = np.empty_like(found)
    flow[np.append(edges, len(edges) + nodes)] = found
    pricings = [p._replace(terms=[term[places[:-1]] for term in p.terms]) for p in pricings]
    return flow, pricings, algorithm


def _in_order(request: AllocationRequest, edges: Ints) -> Ints:
    lefts, rights = request.edges.left[edges].astype(np.int64), request.edges.right[edges]
    return edges[np.argsort(lefts << 32 | rights, kind="stable")]


def _total(weights: Weights, used: Ints, amounts: Amounts) -> int | float:
    paid, is_whole = weights[used], are_whole(weights)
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
