"""The stages in turn, each with the earlier ones held at their values.

The same search serves an explanation, which demands that an edge be used, or not. That changes one
bound of the answer's linear program, and keeps its basis.
"""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress

import numpy as np

from hallmatch.allocations.goals import Bottleneck, may_add_in_vain, stages, use_of_weights
from hallmatch.allocations.model import AllocationAnswer, Alternative, Case, Demand, GoalProof
from hallmatch.allocations.solve.integer.branching import allowance_beside
from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.objectives import Objective
from hallmatch.allocations.solve.integer.relaxation import (
    NO_PRICES,
    LinearRelaxation,
    Node,
    relaxation_of,
)
from hallmatch.allocations.solve.integer.search import IntegerSearch
from hallmatch.allocations.solve.integer.starts import any_allocation, completed_pins, greedy
from hallmatch.core.errors import TimeLimitError
from hallmatch.core.graph import Amounts, Ints
from hallmatch.core.highs.engine import Floats
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline

_RESERVE_PER_EDGE, _MOST_RESERVED = 1e-4, 0.25
"""Seconds, and a share of the time limit, that are kept for local search in case all else fails."""


def solve_as_program(
    relaxation: LinearRelaxation, deadline: Deadline, proof_size: int
) -> AllocationAnswer:
    """Without its shortages. When time runs out, the answer is the best allocation so far."""
    formulation, request = relaxation.formulation, relaxation.formulation.system.request
    start = completed_pins(formulation, deadline)
    relaxation.start_from(start, formulation.program.lower, formulation.program.upper)
    solver = Lexicographic(relaxation, proof_size)
    patience = deadline.lowered_to(deadline.remaining / 2 if request.explain else None)
    reserve = min(_RESERVE_PER_EDGE * request.edge_count, _MOST_RESERVED * deadline.remaining)
    try:
        solver.run(deadline.lowered_to(deadline.remaining - reserve))
    except TimeLimitError:
        solver.make_do(deadline)
    else:
        if request.time_limit is not None:  # The caller will wait that long. Explanations get half.
            solver.go_on(patience)
        if may_add_in_vain(request):
            size = Objective(formulation, formulation.amounts, np.ones_like(formulation.amounts))
            with suppress(TimeLimitError):
                solver.break_ties(size, patience)
    used = indices(relaxation.best.amounts > 0)
    return AllocationAnswer(
        used,
        relaxation.best.amounts[used],
        proof=solver.proof,
        optimal=False,  # That is for the checker to say.
        is_search_finished=solver.is_finished,
        algorithm="mip" if solver.search.has_used_highs_search else "lp",
    )


def alternatives_as_programs(
    relaxation: LinearRelaxation,
    answer: Amounts,
    demands: Iterable[Demand],
    deadline: Deadline,
    proof_size: int,
) -> Iterator[Alternative | None]:
    """For each demand, the best allocation with the fewest changes, or None if there is none.

    Raises TimeLimitError.
    """
    system = relaxation.formulation.system
    is_full = (answer > 0) & (answer == system.upper)
    with ExitStack() as stack:
        if answer[~is_full].any():  # Changes to those need more columns.
            relaxation = stack.enter_context(relaxation_of(Formulation(system, answer), deadline))
        formulation = relaxation.formulation
        costs = np.append(np.where(is_full, -1, 1), np.full(len(formulation.drops), 2))
        # This is Σ |amount - answer|, less a constant.
        changes = Objective(formulation, np.append(formulation.amounts, formulation.drops), costs)
        for edge, is_wanted in demands:
            deadline.check()
            lower, upper = formulation.program.lower.copy(), formulation.program.upper.copy()
            (lower if is_wanted else upper)[edge] = is_wanted
            start = any_allocation(formulation, lower, upper, deadline)
            if start is None:
                yield None
                continue
            relaxation.start_from(start, lower, upper)
            solver, is_nearest = Lexicographic(relaxation, proof_size), False
            with suppress(TimeLimitError):
                solver.run(deadline, tie_break=changes)
                is_nearest = solver.break_ties(changes, deadline)
            used = indices(relaxation.best.amounts > 0)
            yield Alternative(used, relaxation.best.amounts[used], solver.proof, is_nearest)


class Lexicographic:
    """Improves a relaxation's best allocation, and writes its proof."""

    def __init__(self, relaxation: LinearRelaxation, proof_size: int) -> None:
        """`proof_size` is at least the number of terms that the checker sums at each leaf."""
        self._relaxation, self._proof_size = relaxation, proof_size
        self._formulation, self._system = relaxation.formulation, relaxation.formulation.system
        self.search = IntegerSearch(relaxation)
        self.proof = [GoalProof(stage, [NO_PRICES]) for stage in stages(self._system.request)]
        self._roots: dict[tuple[int, ...], tuple[Node, Case]] = {}
        """By the values at which the earlier stages were held."""
        self._finished = 0
        """The number of stages, from the first, on which nothing better exists."""
        self._upper_before: dict[int, Floats] = {}
        self._seconds: dict[int, float] = {}
        """What each stage took the first time."""

    @property
    def is_finished(self) -> bool:
        return self._finished == len(self.proof)

    def run(self, deadline: Deadline, tie_break: Objective | None = None) -> None:
        """Settle each stage, or leave it once its gap stops shrinking. Raises TimeLimitError.

        `tie_break` only steers the first relaxation among its many optima.
        """
        relaxation = self._relaxation
        relaxation.program.deadline = deadline
        order = self._by_wish(self._formulation.amounts)
        relaxation.offer(greedy(self._system, relaxation.best.amounts, order))
        relaxation.warm_up(tie_break)
        if relaxation.is_lumpy_square.any():
            # Local search does best from a start that is good on every goal at once.
            self.search.annealer.walk(deadline, most_heat=0, start=self._rounded_relaxation())
        elif all(relaxation.objectives):
            self._aim_at_every_bound()
        self._settle_the_rest(deadline)

    def go_on(self, deadline: Deadline) -> None:
        """After `run`, go over the open stages again and again, with more effort each time."""
        relaxation = self._relaxation
        relaxation.program.deadline = deadline
        with suppress(TimeLimitError):
            while not self.is_finished and deadline.remaining > 0:
                self.search.try_harder()
                relaxation.release(kept=self._finished)
                relaxation.upper = self._upper_before[self._finished]
                self._settle_the_rest(deadline)

    def make_do(self, deadline: Deadline) -> None:
        """After `run` ran out of time, get a decent allocation without the linear program."""
        relaxation, annealer = self._relaxation, self.search.annealer
        relaxation.rewind()
        relaxation.offer(self._rounded_relaxation())
        # In the listed order, those who come first would get all the work.
        shuffled = annealer.random.permutation(self._formulation.amounts)
        relaxation.offer(greedy(self._system, self._system.request.pinned, self._by_wish(shuffled)))
        annealer.descend_in_turn(deadline)

    def break_ties(self, objective: Objective, deadline: Deadline) -> bool:
        """After `run`, pursue one more objective. Returns whether the search finished."""
        relaxation, values = self._relaxation, tuple(self._relaxation.held.values())
        for index, (held, value) in enumerate(relaxation.held.items()):
            if values[:index] in self._roots:
                root, _ = self._roots[values[:index]]
                relaxation.tighten(root, held.seen(value), relaxation.lower, relaxation.upper)
        relaxation.pursue(objective)
        allowance = allowance_beside([], self._proof_size, deadline)
        outcome = self.search.close_gap(relaxation.solve_root(), allowance, needs_proof=False)
        return self.is_finished and outcome.is_finished

    def _root(self, index: int) -> Node:
        """The relaxation of a stage, whose prices become its proof."""
        relaxation, key = self._relaxation, tuple(self._relaxation.held.values())
        if key not in self._roots:
            node = relaxation.solve_root()
            self._roots[key] = node, relaxation.leaf(node)
        node, leaf = self._roots[key]
        stage, prices = self.proof[index].stage, leaf.prices or NO_PRICES
        self.proof[index] = GoalProof(stage, [prices], goal_prices=leaf.goal_prices)
        return node

    def _aim_at_every_bound(self) -> None:
        """Suppose that each stage meets its relaxation's bound, as is usual, and dive just once."""
        relaxation = self._relaxation
        for index, objective in enumerate(filter(None, relaxation.objectives)):
            relaxation.pursue(objective)
            if objective.is_least(relaxation.best_value()):
                relaxation.hold(0)
                continue
            root = self._root(index)
            if root.values is None:
                break
            if index == len(self.proof) - 1:
                self.search.dive_from(root)
            else:
                relaxation.hold(objective.least_value(root.bound))
        relaxation.release()

    def _settle_the_rest(self, deadline: Deadline) -> None:
        """Each stage may take half of the time that the later ones have not proved to need."""
        relaxation = self._relaxation
        for index in range(self._finished, len(self.proof)):
            self._upper_before[index], started = relaxation.upper.copy(), deadline.spent
            later = range(index + 1, len(self.proof))
            spare = deadline.remaining - sum(self._seconds.get(n, 0) for n in later)
            share = deadline.lowered_to(spare / 2 if later else None)
            objective = relaxation.objectives[index]
            if objective is None:
                is_finished = self._settle_worst(index, share)
            else:
                is_finished = self._settle(index, objective, share)
            if is_finished and self._finished == index:
                self._finished += 1
            relaxation.hold(relaxation.best_value())
            self._seconds.setdefault(index, deadline.spent - started)

    def _settle(self, index: int, objective: Objective, deadline: Deadline) -> bool:
        """Returns whether nothing is better than the best allocation on this objective."""
        relaxation = self._relaxation
        relaxation.pursue(objective)
        if relaxation.is_lumpy(objective):
            self.search.annealer.walk(deadline)
        elif index and relaxation.is_lumpy(*relaxation.open_objectives()):
            # The start is good on the later goals too. A walk keeps that, where a dive does not.
            self.search.annealer.walk(deadline, most_heat=0)
        if objective.is_least(relaxation.best_value()):
            self.proof[index] = GoalProof(self.proof[index].stage, [NO_PRICES])
            return True
        root = self._narrowed_root(index)
        others = [case for entry in self.proof for case in entry.cases]
        outcome = self.search.close_gap(root, allowance_beside(others, self._proof_size, deadline))
        self.proof[index] = self.proof[index]._replace(cases=outcome.cases)
        return outcome.is_finished

    def _narrowed_root(self, index: int) -> Node:
        """The root of a stage, once a dive has shown which of its costs are prohibitive."""
        relaxation, root = self._relaxation, self._root(index)
        while relaxation.objective.is_wide:
            self.search.dive_from(root)
            narrower = relaxation.objective.clipped(relaxation.best_value())
            if narrower is None:
                break
            relaxation.pursue(narrower)
            self._roots = {key: known for key, known in self._roots.items() if len(key) < index}
            root = self._root(index)
        return root

    def _settle_worst(self, index: int, deadline: Deadline) -> bool:
        """Bisect for the worst weight. Its proof is that the least amount on it is above 0."""
        relaxation, cost = self._relaxation, self._formulation.costs[index]
        assert isinstance(cost, Bottleneck)
        _, ranks = np.unique(cost.sign * cost.weights, return_inverse=True)
        reachable = 0  # No rank below this one can be the worst.
        is_finished = True
        while True:
            worst = int(ranks[relaxation.best.amounts > 0].max(initial=-1))
            relaxation.upper[indices(ranks > worst)] = 0
            tried = min((reachable + worst + 1) // 2, worst)
            self._roots.clear()
            counted = indices((ranks >= tried) & (worst >= 0))
            objective = Objective(self._formulation, counted, np.ones_like(counted))
            is_finished &= self._settle(index, objective, deadline)
            if worst < 0 or (relaxation.best_value() and tried == worst):
                return is_finished
            if relaxation.best_value():
                reachable = tried

    def _by_wish(self, edges: Ints) -> Ints:
        """The most wanted first, by the first goal that has weights."""
        request = self._system.request
        if request.weights is None:
            return edges
        edges = edges[request.weights[edges].argsort(kind="stable")]
        return edges[::-1].copy() if use_of_weights(request.goals) == "gains" else edges

    def _rounded_relaxation(self) -> Amounts | None:
        """The last relaxation, rounded down and filled up."""
        if self._relaxation.last_values is None:
            return None
        values = self._relaxation.last_values[self._formulation.amounts] + 1e-6
        order = (-(values % 1)).argsort(kind="stable").astype(np.int32)
        return greedy(self._system, values.astype(np.int64), order)
