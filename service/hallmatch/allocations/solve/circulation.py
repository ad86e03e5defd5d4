"""An allocation whose constraints form a network, as a minimum-cost circulation."""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.model import (
    AllocationAnswer,
    AllocationRequest,
    GoalProof,
    Prices,
    Shortage,
    Stage,
)
from hallmatch.allocations.solve.answer import as_answer
from hallmatch.allocations.solve.constraints import (
    ConstraintTree,
    FlowProblem,
    flow_problem,
    restricted,
)
from hallmatch.allocations.solve.goals import Lexicographic, Pricing
from hallmatch.allocations.solve.shortages import find_shortages
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Amounts, Pairs


class Circulation(NamedTuple):
    """An optimum, with the prices for each stage."""

    problem: FlowProblem
    flow: Amounts
    pricings: list[Pricing]
    algorithm: str


def best_circulation(
    request: AllocationRequest, deadline: Deadline, is_exact: bool = False
) -> Circulation:
    """With `is_exact`, fractional weights get no tolerance either."""
    problem = flow_problem(request)
    return Circulation(problem, *_optimum(problem, request.seed, deadline, is_exact))


def flow_answer(
    request: AllocationRequest, best: Circulation, deadline: Deadline
) -> AllocationAnswer:
    """Its shortages are None if they have no Hall certificates."""
    problem, flow, pricings, algorithm = best
    amounts, loads, tree = flow[: len(request.pinned)], flow[len(request.pinned) :], problem.tree
    unmet = sum((tree.minimums - loads)[tree.minimums > loads].tolist())
    shortages: list[Shortage] | None = None
    if not unmet:
        shortages = []
    elif not (
        {"left-minimums", "right-minimums"} & set(request.goals)
        or tree.minimums[len(request.graph.left) + len(request.graph.right) :].any()
    ):
        shortages = find_shortages(problem, flow, deadline)
    proof = [goal_proof(problem, *entry) for entry in zip(problem.stages, pricings, strict=True)]
    return as_answer(
        request, amounts, loads, unmet, proof=proof, shortages=shortages, algorithm=algorithm
    )


def goal_proof(problem: FlowProblem, stage: Stage, pricing: Pricing) -> GoalProof:
    terms = [Prices(problem.tree.ids[term != 0], term[term != 0]) for term in pricing.terms]
    return GoalProof(stage, terms, pricing.tolerance)


def _optimum(
    problem: FlowProblem, seed: int | None, deadline: Deadline, is_exact: bool
) -> tuple[Amounts, list[Pricing], str]:
    """A seed solves the problem with its edges and constraints in another order."""
    if seed is None:
        best = Lexicographic(problem, deadline, is_exact)
        pricings = list(map(best.pursue, problem.stages))
        return best.flow, pricings, best.algorithm
    random = np.random.default_rng(seed)
    edges, nodes = map(random.permutation, (len(problem.pinned), len(problem.tree.ids)))
    places = np.append(np.argsort(nodes), len(nodes)).astype(np.int32)
    tree = ConstraintTree(*(column[nodes] for column in problem.tree))  # type: ignore[arg-type]
    shuffled = restricted(problem, edges.astype(np.int32))._replace(
        tree=tree._replace(parents=places[tree.parents]),
        innermost=Pairs(*(places[ends[edges]] for ends in problem.innermost)),
    )
    found, pricings, algorithm = _optimum(shuffled, None, deadline, is_exact)
    flow = np.empty_like(found)
    flow[np.append(edges, len(edges) + nodes)] = found
    pricings = [
        Pricing([term[places[:-1]] for term in terms], potentials[places], tolerance)
        for terms, potentials, tolerance in pricings
    ]
    return flow, pricings, algorithm
