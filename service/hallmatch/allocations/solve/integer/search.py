"""The search for one stage's optimum and its proof, from the cheapest means to the dearest."""

import math

import numpy as np

from hallmatch.allocations.model import PROOF_WORK, Case
from hallmatch.allocations.solve.integer.branching import Allowance, BranchAndBound, price_count
from hallmatch.allocations.solve.integer.diving import dive
from hallmatch.allocations.solve.integer.neighborhood import search_between
from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation, Node
from hallmatch.core.deadline import Deadline
from hallmatch.core.highs.running import solve

_QUICK_SOLVES = 120
"""A tree this small takes about as long as HiGHS's integer solver needs to start."""
_MOST_SPLITS, _MOST_PRICES = 10_000, 400_000
"""For all stages together. They keep a reply within about 20 MB."""
_MOST_NODES = 50_000
"""Of HiGHS's own search: the budget of work where there is no time limit."""
_MOST_SECANT_ROUNDS = 8


class IntegerSearch:
    def __init__(self, relaxation: LinearRelaxation, deadline: Deadline, proof_size: int) -> None:
        """`proof_size` is at least the number of terms that the checker sums at each leaf."""
        self.relaxation, self._deadline = relaxation, deadline
        self._splits_left = min(PROOF_WORK // proof_size, _MOST_SPLITS)
        self._prices_left = _MOST_PRICES
        self.is_finished = True
        """Whether nothing better exists on any stage so far, going by HiGHS."""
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

        def is_proved() -> bool:
            return root.bound > relaxation.cutoff()

        self.dive_from(root)
        if not is_proved():
            search_between(relaxation, root, deadline)
        cases = [] if is_proved() else tree.cases(allowance._replace(solves=_QUICK_SOLVES))
        if cases is None:
            is_optimal = self._ask_highs(deadline)
            self.is_finished &= is_optimal
            cases = (
                tree.cases(allowance) if needs_proof and is_optimal and not is_proved() else None
            )
        if cases is None or is_proved():
            return []
        self._splits_left -= len(cases) // 2
        self._prices_left -= sum(map(price_count, cases))
        return cases

    def _ask_highs(self, deadline: Deadline) -> bool:
        """Run its integer solver. Returns whether that finished."""
        relaxation, self.has_used_highs_search = self.relaxation, True
        is_integer = relaxation.formulation.is_integer
        options = ("mip_abs_gap", relaxation.objective.slack), ("mip_max_nodes", _MOST_NODES)
        for _ in range(_MOST_SECANT_ROUNDS):
            guess = None
            if relaxation.best is not None:
                guess = np.arange(len(is_integer), dtype=np.int32), relaxation.best_as_columns()
            program = relaxation.program.program()._replace(
                lower=relaxation.lower,
                upper=relaxation.upper,
                is_integer=is_integer,
                first_guess=guess,
                options=options,
            )
            status, values, _ = solve(program, deadline)
            if values is not None:
                relaxation.offer(relaxation.rounded(values))
            if values is None or not relaxation.add_secants(values):
                return status in ("optimal", "infeasible")
        return False
