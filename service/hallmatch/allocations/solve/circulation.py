"""An allocation on a network, as one minimum-cost circulation for each goal in turn.

By complementary slackness, a goal's optima are exactly the circulations within some narrower ranges
of the arcs. The next goal is solved within those.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.goals import (
    Bottleneck,
    Losses,
    PerUnit,
    Shortfalls,
    Squares,
    may_add_in_vain,
    stages,
)
from hallmatch.allocations.model import (
    AllocationAnswer,
    AllocationRequest,
    GoalProof,
    Prices,
    Shortage,
    Stage,
)
from hallmatch.allocations.solve import fractions
from hallmatch.allocations.solve.convex_goals import Start, least_unmet, most_even, twinned_at
from hallmatch.allocations.solve.flows.max_flow import find_circulation
from hallmatch.allocations.solve.flows.min_cost_flow import min_cost_flow
from hallmatch.allocations.solve.flows.network import Costs
from hallmatch.allocations.solve.laminar import FlowProblem, build_network, flow_problem
from hallmatch.allocations.solve.shortages import find_shortages
from hallmatch.core.graph import Amounts, Flags, Ranges, Weights
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline
from hallmatch.weighted.solve.digits import are_whole


class Pricing(NamedTuple):
    terms: list[Weights]
    """Each has a value for every constraint. They add up to its price."""
    potentials: Costs
    """In 64 bits, for a similar problem to start from."""
    tolerance: int | float = 0


class Lexicographic:
    """The best circulation so far, and the ranges of all that are as good."""

    def __init__(self, problem: FlowProblem, deadline: Deadline, is_exact: bool) -> None:
        self.problem, self.deadline, self.is_exact = problem, deadline, is_exact
        self.network, self.ranges = build_network(problem)
        self.flow = self.network.no_costs()
        self.algorithm, self._is_last = "push-relabel", False
        self._start: Start | None = None

    @property
    def amounts(self) -> Amounts:
        return self.flow[: self.network.edge_count]

    def pursue(self, stage: Stage, start: Start | None = None, is_last: bool = False) -> Pricing:
        """`start` is the optimum of a problem with slightly different ranges."""
        self._start, self._is_last = start, is_last
        network, state = self.network, (self.network, self.ranges, self.flow)
        match self.problem.cost(stage):
            case Shortfalls(is_counted):
                minimums = np.where(is_counted, self.problem.tree.minimums, 0)
                potentials, self.ranges = least_unmet(*state, minimums, self.deadline, start)
                return Pricing([network.prices(potentials)], potentials)
            case Squares(numbers, history):
                potentials, self.ranges = most_even(*state, numbers, history, self.deadline, start)
                return Pricing([network.prices(potentials)], potentials)
            case Losses(wanted):
                return self._keep(wanted)
            case Bottleneck(weights, sign):
                is_worst = self._close_worst(sign * weights)
                return self._cheapest(network.on_edges(is_worst.astype(np.int64)), is_total=False)
            case PerUnit(weights, sign, is_total):
                costs = network.on_edges(weights, sign)
                if are_whole(costs):
                    return self._cheapest(costs, is_total)
                return self._cheapest_fractional(costs, self.is_exact or not is_total)
        raise AssertionError(f"The goal {stage.goal} does not fit a flow.")

    def shrink(self) -> None:
        """Among all that are as good, take a smallest."""
        ones = np.ones(self.network.edge_count, np.int64)
        self._cheapest(self.network.on_edges(ones), is_total=False)

    def _resumed(self) -> Costs | None:
        """Go back to the flow of the start, if there is one, and return its potentials."""
        if self._start is None:
            return None
        self.flow[:], potentials = self._start
        return potentials

    def _cheapest(self, costs: Weights, is_total: bool) -> Pricing:
        """For whole costs."""
        state = self.network, self.ranges, self.flow, costs, self.deadline
        optimum = min_cost_flow(*state, start=self._resumed(), is_total=is_total)
        self.algorithm = optimum.algorithm
        if not self._is_last:
            self.ranges = optimum.ranges()
        prices = self.network.prices(optimum.potentials)
        prices = prices.astype(object) << optimum.exponent if optimum.exponent else prices
        return Pricing([prices], optimum.first_potentials)

    def _cheapest_fractional(self, costs: Weights, is_exact: bool) -> Pricing:
        state = self.network, self.ranges, self.flow, costs, self.deadline
        if is_exact:
            found = fractions.cheapest_exactly(*state)
        elif self._is_last:
            found = fractions.cheapest_as_last_goal(self.problem, *state)
        else:
            found = fractions.cheapest_with_ties(self.problem, *state, self._resumed())
        self.ranges, self.algorithm = found.ranges, found.algorithm
        return Pricing(found.terms, found.first_potentials, found.tolerance)

    def _keep(self, previous: Amounts) -> Pricing:
        """Each unit up to an edge's previous amount gains 1."""
        twinned = twinned_at(previous, self.network, self.ranges)
        gains = np.full(len(twinned.edges), -1)
        self.flow, optimum = twinned.cheapest(
            gains, self.network.no_costs(), self.deadline, self._start
        )
        self.ranges = Ranges(*map(twinned.merged, optimum.ranges()))
        self.algorithm = optimum.algorithm
        return Pricing([self.network.prices(optimum.potentials)], optimum.first_potentials)

    def _close_worst(self, costs: Weights) -> Flags:
        """Close the edges that are dearer than need be. Returns those of the worst cost left.

        Each try closes the dearer half of the edges in doubt, and asks for a circulation.
        """
        edge_count, (low, high) = len(costs), self.ranges
        in_doubt = costs[high[:edge_count] > 0]
        is_needed = low[:edge_count] > 0
        if is_needed.any():
            in_doubt = in_doubt[in_doubt > costs[is_needed].max()]
        while len(in_use := costs[self.amounts > 0]):
            in_doubt = in_doubt[in_doubt <= in_use.max()]
            if not len(in_doubt):
                break
            middle = np.partition(in_doubt, len(in_doubt) // 2)[len(in_doubt) // 2]
            trial, flow = Ranges(low, high.copy()), self.flow.copy()
            trial.high[:edge_count] *= costs < middle
            if find_circulation(self.network, trial, flow, self.deadline) is None:
                self.flow = flow
            else:
                in_doubt = in_doubt[in_doubt > middle]
        if not len(in_use):
            high[:edge_count] = 0
            return np.zeros(edge_count, np.bool_)
        high[:edge_count] *= costs <= in_use.max()
        is_worst: Flags = costs == in_use.max()
        return is_worst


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
    best, order = Lexicographic(problem, deadline, is_exact), stages(request)
    pricings = [best.pursue(stage, is_last=stage is order[-1]) for stage in order]
    if may_add_in_vain(request):
        best.shrink()
    return Circulation(problem, best.flow, pricings, best.algorithm)


def flow_answer(
    request: AllocationRequest, best: Circulation, deadline: Deadline
) -> AllocationAnswer:
    """Its shortages are None if they have no Hall certificates."""
    problem, flow, pricings, algorithm = best
    amounts, loads, tree = flow[: request.edge_count], flow[request.edge_count :], problem.tree
    shortages: list[Shortage] | None = None
    if (loads >= tree.minimums).all():
        shortages = []
    elif not (
        {"left-minimums", "right-minimums"} & set(request.goals)
        or tree.minimums[len(request.graph.left) + len(request.graph.right) :].any()
    ):
        shortages = find_shortages(problem, flow, deadline)
    proof = [goal_proof(problem, *entry) for entry in zip(stages(request), pricings, strict=True)]
    used = indices(amounts > 0)
    return AllocationAnswer(used, amounts[used], proof, shortages, algorithm=algorithm)


def goal_proof(problem: FlowProblem, stage: Stage, pricing: Pricing) -> GoalProof:
    constraints = problem.tree.constraints
    terms = [Prices(constraints.take(term != 0), term[term != 0]) for term in pricing.terms]
    return GoalProof(stage, terms, pricing.tolerance)
