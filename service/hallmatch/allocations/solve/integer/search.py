"""The search for one stage's optimum and its proof, from the cheapest means to the dearest."""

import math

import numpy as np

from hallmatch.allocations.model import PROOF_WORK, Case
from hallmatch.allocations.solve.integer.branching import Allowance, BranchAndBound, price_count
from hallmatch.allocations.solve.integer.diving import dive
from hallmatch.allocations.solve.integer.neighborhood import search_between
from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation, Node
from hallmatch.allocations.solve.integer.scaling import indistinct
from hallmatch.core.deadline import Deadline
from hallmatch.core.highs.running import solve

_QUICK_SOLVES = 120
"""A tree this small takes about as long as HiGHS's integer solver needs to start."""
_MOST_SPLITS, _MOST_PRICES = 10_000, 400_000
"""For all stages together. They keep a reply within about 20 MB."""
_MOST_NODES = 50_000
"""Of HiGHS's own search: the budget of work where there is no time limit."""
_MOST_SECANT_ROUNDS = 8
_MOST_STEPS_IN_COST, _MOST_STEPS_IN_LOAD = 1e8, 1e5
"""With numbers of more steps than these, HiGHS's word that it has finished counts for nothing."""


class IntegerSearch:
    def __init__(self, relaxation: LinearRelaxation, deadline: Deadline, proof_size: int) -> None:
        """`proof_size` is at least the number of terms that the checker sums at each leaf."""
        self.relaxation, self._deadline = relaxation, deadline
        self._splits_left = min(PROOF_WORK // proof_size, _MOST_SPLITS)
        self._prices_left = _MOST_PRICES
        self.is_finished = True
        """Whether nothing better exists on any stage so far."""
        self.has_used_highs_search = False
        self._dived: Node | None = None

    def dive_from(self, root: Node) -> None:
        """Once: a second dive would mostly repeat the first."""
        if root is not self._dived:
            self._dived = root
            dive(self.relaxation, root)

    def close_gap(self, root: Node, time_share: float, needs_proof: bool = True) -> list[Case]:
        """Improve the best allocation. Returns the cases, if the root's prices leave a gap."""
        relaxation, tree = self.relaxation, BranchAndBound(self.relaxation)
        deadline = self._deadline.lowered_to(time_share * self._deadline.remaining)
        allowance = Allowance(self._splits_left, self._prices_left, math.inf, deadline)

        self.dive_from(root)
        if not relaxation.rules_out(root):
            search_between(relaxation, root, deadline)
        if relaxation.rules_out(root):
            return []
        cases = tree.cases(allowance._replace(solves=_QUICK_SOLVES))
        if cases is None:
            is_stopped = not self._ask_highs(deadline)
            is_settled = not is_stopped and self._is_within_tolerances()
            if relaxation.rules_out(root):
                return []
            if not is_stopped and (needs_proof or not is_settled):
                cases = tree.cases(allowance)
            if cases is None and not is_settled:
                self.is_finished = False
                if tree.is_blind and relaxation.objective.is_discrete and deadline.remaining > 0:
                    raise indistinct(relaxation.formulation)
        if cases is None or relaxation.rules_out(root):
            return []
        self._splits_left -= len(cases) // 2
        self._prices_left -= sum(map(price_count, cases))
        return cases

    def _ask_highs(self, deadline: Deadline) -> bool:
        """Run its integer solver. Returns False if a limit stopped it."""
        relaxation, self.has_used_highs_search = self.relaxation, True
        is_integer = relaxation.formulation.is_integer
        for _ in range(_MOST_SECANT_ROUNDS):
            guess = None
            if relaxation.best is not None:
                guess = np.arange(len(is_integer), dtype=np.int32), relaxation.best_as_columns()
            program = relaxation.program.program()._replace(
                lower=relaxation.lower,
                upper=relaxation.upper,
                is_integer=is_integer,
                first_guess=guess,
                gap=relaxation.objective.slack,
                options=(("mip_max_nodes", _MOST_NODES),),
            )
            status, values, *_ = solve(program, deadline)
            if values is not None:
                relaxation.offer(relaxation.rounded(values))
            if values is None or not relaxation.add_secants(values):
                self._highs_value = math.inf if values is None else float(program.costs @ values)
                self._highs_status = status
                return status != "stopped"
        return False

    def _is_within_tolerances(self) -> bool:
        """Whether HiGHS's last optimum is ours, in numbers that it can tell apart."""
        relaxation, system = self.relaxation, self.relaxation.formulation.system
        if self._highs_status != "optimal" or self._highs_value <= relaxation.cutoff():
            return False
        objectives = [relaxation.objective, *(held.objective for held in relaxation.held)]
        for objective in objectives:
            terms = abs(objective.costs) * relaxation.upper[objective.columns]
            if terms.max(initial=0) > _MOST_STEPS_IN_COST * objective.slack:
                return False
        return bool((system.tops // system.steps).max(initial=0) <= _MOST_STEPS_IN_LOAD)
