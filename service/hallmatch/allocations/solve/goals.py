"""Lexicographic optimization: one flow problem for each goal in turn.

By complementary slackness, a goal's optima are exactly the circulations within some narrower ranges
of the arcs. The next goal is solved within those.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.model import LEFT, RIGHT, Stage, parts_of
from hallmatch.allocations.solve import fractions
from hallmatch.allocations.solve.constraints import FlowProblem, build_network
from hallmatch.allocations.solve.convex_goals import Start, least_unmet, most_even, twinned_at
from hallmatch.allocations.solve.flows.max_flow import find_circulation
from hallmatch.allocations.solve.flows.min_cost_flow import min_cost_flow
from hallmatch.allocations.solve.flows.network import Costs
from hallmatch.allocations.solve.stages import minimums_counted
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Amounts, Flags, Ranges, Weights
from hallmatch.core.kernels.grouping import indices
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

    @property
    def loads(self) -> Amounts:
        return self.flow[self.network.edge_count :]

    def pursue(self, stage: Stage, start: Start | None = None) -> Pricing:
        """`start` is the optimum of a problem with slightly different ranges."""
        self._start = start
        problem, state = self.problem, (self.network, self.ranges, self.flow)
        goal, tree, self._is_last = stage.goal, problem.tree, stage == problem.stages[-1]
        match goal:
            case "minimums" | "left-minimums" | "right-minimums":
                counted = minimums_counted(goal, [s.goal for s in problem.stages], tree.is_on_left)
                potentials, self.ranges = least_unmet(
                    *state, tree.minimums * counted, self.deadline, start
                )
                return Pricing([self.network.prices(potentials)], potentials)
            case "even-left" | "even-right":
                side = indices(parts_of(tree.ids)[0] == (LEFT if goal == "even-left" else RIGHT))
                potentials, self.ranges = most_even(
                    *state, side, tree.history[side], self.deadline, start
                )
                return Pricing([self.network.prices(potentials)], potentials)
            case "most":
                return self._cheapest(self.network.on_edges(np.array([-1])))
            case "keep":
                assert problem.previous is not None
                return self._keep(problem.previous)
        assert problem.weights is not None
        if goal == "rank-maximal":
            is_counted = problem.weights == stage.weight
            return self._cheapest(self.network.on_edges(is_counted.astype(np.int64), -1))
        costs = self.network.on_edges(problem.weights, 1 if goal.startswith("min") else -1)
        if goal in ("min-largest", "max-smallest"):
            is_worst = self._close_worst(costs[: self.network.edge_count])
            return self._cheapest(self.network.on_edges(is_worst.astype(np.int64)))
        return self._cheapest(costs) if are_whole(costs) else self._cheapest_fractional(costs)

    def _resumed(self) -> Costs | None:
        """Go back to the flow of the start, if there is one, and return its potentials."""
        if self._start is None:
            return None
        self.flow[:], potentials = self._start
        return potentials

    def _cheapest(self, costs: Weights) -> Pricing:
        """For whole costs."""
        state = self.network, self.ranges, self.flow, costs, self.deadline
        optimum = min_cost_flow(*state, start=self._resumed())
        self.algorithm = optimum.algorithm
        if not self._is_last:
            self.ranges = optimum.ranges()
        prices = self.network.prices(optimum.potentials)
        prices = prices.astype(object) << optimum.exponent if optimum.exponent else prices
        return Pricing([prices], optimum.first_potentials)

    def _cheapest_fractional(self, costs: Weights) -> Pricing:
        state = self.network, self.ranges, self.flow, costs, self.deadline
        if self.is_exact:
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
        if (is_needed := low[:edge_count] > 0).any():
            in_doubt = in_doubt[in_doubt > costs[is_needed].max()]
        while len(in_use := costs[self.amounts > 0]):
            if not len(in_doubt := in_doubt[in_doubt <= in_use.max()]):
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
