"""The stages in turn, each with the earlier ones held at their values."""

import time
from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from hallmatch.allocations.goals import Bottleneck, cost_of, stages, use_of_weights
from hallmatch.allocations.model import AllocationAnswer, Case, GoalProof
from hallmatch.allocations.solve.integer.branching import allowance_beside
from hallmatch.allocations.solve.integer.objectives import counting
from hallmatch.allocations.solve.integer.relaxation import NO_PRICES, LinearRelaxation, Node
from hallmatch.allocations.solve.integer.scaling import Objective
from hallmatch.allocations.solve.integer.search import IntegerSearch
from hallmatch.allocations.solve.integer.starts import completed_pins, greedy
from hallmatch.core.errors import TimeLimitError
from hallmatch.core.graph import Amounts, Ints
from hallmatch.core.highs.engine import Floats
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline

_MOST_EFFORT = 4**8


def solve_as_program(
    relaxation: LinearRelaxation, deadline: Deadline, proof_size: int
) -> AllocationAnswer:
    """Without its shortages. When time runs out, the answer is the best allocation so far."""
    request = relaxation.formulation.system.request
    solver = Lexicographic(relaxation, deadline, proof_size)
    go_on_until = None
    if request.time_limit is not None:  # The caller will wait that long. Explanations get half.
        go_on_until = deadline.lowered_to(deadline.remaining / 2 if request.explain else None)
    amounts = solver.run(completed_pins(relaxation.formulation, deadline), go_on_until=go_on_until)
    used = indices(amounts > 0)
    return AllocationAnswer(
        used,
        amounts[used],
        proof=solver.proof,
        optimal=False,  # That is for the checker to say.
        is_search_finished=solver.is_finished,
        algorithm="mip" if solver.search.has_used_highs_search else "lp",
    )


class Lexicographic:
    def __init__(self, relaxation: LinearRelaxation, deadline: Deadline, proof_size: int) -> None:
        """`proof_size` is at least the number of terms that the checker sums at each leaf."""
        self._relaxation, self._deadline, self._proof_size = relaxation, deadline, proof_size
        self._formulation, self._system = relaxation.formulation, relaxation.formulation.system
        self._stages, self._objectives = stages(self._system.request), relaxation.objectives
        self.search = IntegerSearch(relaxation)
        self.proof = [GoalProof(stage, [NO_PRICES]) for stage in self._stages]
        self._roots: dict[tuple[int, ...], tuple[Node, Case]] = {}
        """By the values at which the earlier stages were held."""
        self._finished = 0
        """The number of stages, from the first, on which nothing better exists."""
        self._upper_before: dict[int, Floats] = {}
        self._seconds: dict[int, float] = {}
        """What each stage took the first time."""

    @property
    def is_finished(self) -> bool:
        return self._finished == len(self._stages)

    def run(
        self,
        start: Amounts,
        tie_break: Objective | None = None,
        go_on_until: Deadline | None = None,
    ) -> Amounts:
        """Returns the best allocation that is found, from a valid one.

        `tie_break` only steers the first relaxation among its many optima.
        Without `go_on_until`, a stage ends when its gap stops shrinking.
        """
        relaxation = self._relaxation
        relaxation.program.set_bounds(relaxation.lower, relaxation.upper)
        relaxation.pursue(self._objectives[self._stages[0]])
        relaxation.offer(start)
        relaxation.offer(greedy(self._system, start, self._edge_order()))
        try:
            relaxation.warm_up(tie_break)
            if len(relaxation.lumpy_squares):
                self._start_near_the_relaxation()
            elif len(self._objectives) == len(self._stages):  # No goal is about the worst weight.
                self._aim_at_every_bound()
            self._settle_from(0)
            if go_on_until is not None:
                self._go_on(go_on_until)
        except TimeLimitError:
            return self._best_at_time_out()
        assert relaxation.best is not None
        return relaxation.best

    def break_ties(self, objective: Objective) -> bool:
        """After `run`, pursue one more objective. Returns whether the search finished."""
        relaxation = self._relaxation
        try:
            self._deadline.check()
            for held, value, root in self.roots():
                at_lower, at_upper = relaxation.narrowed_bounds(root, held.seen(value))
                relaxation.upper[at_lower] = relaxation.lower[at_lower]
                relaxation.lower[at_upper] = relaxation.upper[at_upper]
            relaxation.pursue(objective)
            allowance = allowance_beside([], self._proof_size, self._deadline)
            outcome = self.search.close_gap(relaxation.solve_root(), allowance, needs_proof=False)
        except TimeLimitError:
            return False
        return self.is_finished and outcome.is_finished

    def roots(self) -> Iterator[tuple[Objective, int, Node]]:
        """After `run`: each stage's objective, value and relaxation, where that is still known."""
        values = tuple(held.value for held in self._relaxation.held)
        for index, (objective, value, _) in enumerate(self._relaxation.held):
            if values[:index] in self._roots:
                yield objective, value, self._roots[values[:index]][0]

    def _root(self, index: int) -> Node:
        """The relaxation of a stage, whose prices become its proof."""
        relaxation, key = self._relaxation, tuple(held.value for held in self._relaxation.held)
        if key not in self._roots:
            node = relaxation.solve_root()
            self._roots[key] = node, relaxation.leaf(node)
        node, (*_, prices, goal_prices) = self._roots[key]
        assert prices is not None
        self.proof[index] = GoalProof(self._stages[index], [prices], goal_prices=goal_prices)
        return node

    def _start_near_the_relaxation(self) -> None:
        """Local search does best from a start that is good on every goal at once."""
        relaxation, fallback = self._relaxation, self._relaxation.best
        relaxation.best = None
        relaxation.offer(self._rounded_relaxation())
        if not self._is_plainly_best():
            self.search.walk(self._deadline, most_heat=0)
        relaxation.offer(fallback)

    def _aim_at_every_bound(self) -> None:
        """Suppose that each stage meets its relaxation's bound, as is usual, and dive just once."""
        relaxation = self._relaxation
        for index, stage in enumerate(self._stages):
            relaxation.pursue(objective := self._objectives[stage])
            if self._is_plainly_best():
                relaxation.hold(0)
            elif (root := self._root(index)).values is None:
                break
            elif index == len(self._stages) - 1:
                self.search.dive_from(root)
            else:
                relaxation.hold(objective.least_value(root.bound))
        relaxation.release()

    def _is_plainly_best(self) -> bool:
        """No prices are needed to prove a sum of shortfalls or losses that is 0."""
        return (
            self._relaxation.best_value() == 0 and not (self._relaxation.objective.costs < 0).any()
        )

    def _go_on(self, deadline: Deadline) -> None:
        """Go over the open stages again and again, with more effort each time."""
        self._deadline = deadline
        while not self.is_finished and deadline.remaining > 0:
            self.search.effort = min(4 * self.search.effort, _MOST_EFFORT)
            self._relaxation.release(kept=self._finished)
            self._relaxation.upper = self._upper_before[self._finished]
            self._settle_from(self._finished)

    def _settle_from(self, first: int) -> None:
        """Each stage may take half of the time that the later ones have not proved to need."""
        relaxation = self._relaxation
        for index, stage in list(enumerate(self._stages))[first:]:
            self._upper_before[index], started = relaxation.upper.copy(), time.monotonic()
            later = range(index + 1, len(self._stages))
            spare = self._deadline.remaining - sum(self._seconds.get(n, 0) for n in later)
            deadline = self._deadline.lowered_to(spare / 2 if later else None)
            if stage not in self._objectives:
                is_finished = self._settle_worst(index, deadline)
            else:
                is_finished = self._settle(index, self._objectives[stage], deadline)
            if is_finished and self._finished == index:
                self._finished += 1
            relaxation.hold(relaxation.best_value() or 0)
            self._seconds.setdefault(index, time.monotonic() - started)

    def _settle(self, index: int, objective: Objective, deadline: Deadline) -> bool:
        """Returns whether nothing is better than the best allocation on this objective."""
        self._relaxation.pursue(objective)
        if self._relaxation.has_lumpy_loads(objective):
            self.search.walk(deadline)  # The cuts at the root stop by how much they shrink the gap.
        elif self._has_ties_before_lumpy_loads(objective):
            # The start is good on the later goals too. A walk keeps that, where a dive does not.
            self.search.walk(deadline, most_heat=0)
        if self._is_plainly_best():
            self.proof[index] = GoalProof(self._stages[index], [NO_PRICES])
            return True
        root = self._narrowed_root(index)
        others = [case for entry in self.proof for case in entry.cases]
        outcome = self.search.close_gap(root, allowance_beside(others, self._proof_size, deadline))
        self.proof[index] = self.proof[index]._replace(cases=outcome.cases)
        return outcome.is_finished

    def _has_ties_before_lumpy_loads(self, objective: Objective) -> bool:
        """Whether it is such as fair nights or penalties, with even loads in hours yet to come."""
        relaxation, formulation = self._relaxation, self._formulation
        if not len(relaxation.lumpy_squares) or relaxation.is_lumpy():
            return False
        columns = np.append(formulation.squares, formulation.above)
        return bool(np.isin(objective.columns, columns).any())

    def _narrowed_root(self, index: int) -> Node:
        """The root of a stage, once a dive has shown which of its costs are prohibitive."""
        relaxation = self._relaxation
        while True:
            root = self._root(index)
            if not relaxation.objective.is_wide:
                return root
            self.search.dive_from(root)
            value = relaxation.best_value()
            if value is None or (narrower := relaxation.objective.clipped(value)) is None:
                return root
            relaxation.pursue(narrower)
            self._roots = {key: known for key, known in self._roots.items() if len(key) < index}

    def _settle_worst(self, index: int, deadline: Deadline) -> bool:
        """Bisect for the worst weight. Its proof is that the least amount on it is above 0."""
        relaxation, system = self._relaxation, self._system
        cost = cost_of(self._stages[index], system.request, system.rows.constraints)
        assert isinstance(cost, Bottleneck)
        _, ranks = np.unique(cost.sign * cost.weights, return_inverse=True)
        reachable = 0  # No rank below this one can be the worst.
        is_finished = True
        while True:
            assert relaxation.best is not None
            worst = int(ranks[relaxation.best > 0].max(initial=-1))
            relaxation.upper[self._formulation.amounts[ranks > worst]] = 0
            tried = min((reachable + worst + 1) // 2, worst) if reachable < worst else worst
            self._roots.clear()
            is_counted = ranks >= tried if worst >= 0 else ranks < 0
            objective = counting(self._formulation, is_counted)
            is_finished &= self._settle(index, objective, deadline)
            if worst < 0 or (relaxation.best_value() and tried == worst):
                return is_finished
            if relaxation.best_value():
                reachable = tried

    def _edge_order(self) -> Ints:
        """The most wanted first, by the first goal that has weights."""
        request = self._system.request
        if request.weights is None:
            return self._formulation.amounts
        order = request.weights.argsort(kind="stable")
        return (order[::-1] if use_of_weights(request.goals) == "gains" else order).astype(np.int32)

    def _rounded_relaxation(self) -> Amounts | None:
        """The last relaxation, rounded down and filled up."""
        if self._relaxation.last_values is None:
            return None
        values = self._relaxation.last_values[self._formulation.amounts] + 1e-6
        order = (-(values % 1)).argsort(kind="stable").astype(np.int32)
        return greedy(self._system, values.astype(np.int64), order)

    def _best_at_time_out(self) -> Amounts:
        candidates = self._relaxation.best, self._rounded_relaxation()

        def values_of(amounts: Amounts) -> list[int]:
            columns = self._formulation.exact_columns(amounts)
            known = takewhile(self._objectives.__contains__, self._stages)
            return [self._objectives[stage].value(columns) for stage in known]

        return min(
            (n for n in candidates if n is not None and self._system.allows(n)), key=values_of
        )
