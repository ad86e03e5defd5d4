"""The search for one stage's optimum and its proof, from the cheapest means to the dearest.

Each means goes on for as long as it shrinks the gap. That is measured in moves, rounds and nodes,
and never in seconds, so the same request gets the same answer unless the time limit ends it.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from hallmatch.allocations.model import Case
from hallmatch.allocations.solve.integer.annealing import Annealer
from hallmatch.allocations.solve.integer.branching import Allowance, BranchAndBound
from hallmatch.allocations.solve.integer.heuristics import dive, search_between, search_same_counts
from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation, Node
from hallmatch.core.highs.engine import PROGRESS
from hallmatch.core.highs.running import solve
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline

_QUICK_SOLVES = 120
"""A tree this small takes about as long as HiGHS's integer solver needs to start."""
_MOST_EFFORT = 4**8
_IDLE_WALKS = 2
_PATIENCE, _FEWEST_NODES = 1e8, 1000
"""Nodes times nonzeros that HiGHS may spend without progress, and the least that is of use."""
_LUMPY_PATIENCE = 2e10
"""Nodes times the square of the nonzeros: branching settles lumpy loads only in small programs."""
_NO_HEURISTICS = tuple(
    (f"mip_heuristic_run_{name}", False) for name in ("rins", "rens", "root_reduced_cost")
)
"""With lumpy loads these take many seconds, and do worse than local search."""
_NEAR, _PROMISING = 10, 5
"""A gap of so few steps gets an exact search at once, and under lumpy loads so much longer."""
_NEGLIGIBLE = 1e-3
"""Of a value. With lumpy loads, such a gap is worth no dive, and no more than one slow walk."""
_NOISE = 1e-10
"""Of a value. Such a gap is within the tolerances of HiGHS."""
_MOST_SECANT_ROUNDS = 8
_MOST_STEPS_IN_COST, _MOST_STEPS_IN_LOAD = 1e8, 1e5
"""With numbers of more steps than these, HiGHS's word that it has finished counts for nothing."""


class Outcome(NamedTuple):
    is_finished: bool
    """Whether nothing better exists."""
    cases: Sequence[Case] = ()
    """The proof of that, if the root's prices leave a gap and a tree was small enough."""


class IntegerSearch:
    def __init__(self, relaxation: LinearRelaxation) -> None:
        self._relaxation, self.annealer = relaxation, Annealer(relaxation)
        self._effort = 1
        """A factor on the work that may be spent without progress."""
        self.has_used_highs_search = False
        self._dived: Node | None = None

    def dive_from(self, root: Node) -> None:
        """Once: a second dive would mostly repeat the first."""
        if root is not self._dived and not self._relaxation.rules_out(root):
            self._dived = root
            dive(self._relaxation, root)

    def try_harder(self) -> None:
        if self._effort < _MOST_EFFORT:
            self._effort *= 4
            self.annealer.moves *= 4

    def close_gap(self, root: Node, allowance: Allowance, needs_proof: bool = True) -> Outcome:
        """Improve the best allocation until it is proved, or the gap stops shrinking."""
        relaxation, deadline = self._relaxation, allowance.deadline
        is_lumpy = self._is_lumpy()
        if is_lumpy:
            self._improve_lumpy(root, deadline)
        else:
            self.dive_from(root)
            if not relaxation.rules_out(root):
                search_between(relaxation, root, deadline)
        if relaxation.rules_out(root):
            return Outcome(True)

        nodes = self._patience()
        if is_lumpy:
            allowance = allowance._replace(solves=nodes / 2)
            if self._is_near(root) and not relaxation.is_lumpy(relaxation.objective):
                nodes *= _PROMISING
            if nodes < _FEWEST_NODES:
                return Outcome(False)
        return self._search_exactly(root, allowance, nodes, needs_proof)

    def _search_exactly(
        self, root: Node, allowance: Allowance, nodes: float, needs_proof: bool
    ) -> Outcome:
        """A small tree, then HiGHS's own search, and then a large tree for the proof."""
        relaxation, deadline = self._relaxation, allowance.deadline
        tree, verdict = BranchAndBound(relaxation), "unsure"
        cases = tree.cases(allowance._replace(solves=_QUICK_SOLVES))
        is_too_fine = self._squares_large_amounts()
        if is_too_fine:
            allowance = allowance._replace(solves=_FEWEST_NODES)
        elif cases is None:
            if not self._is_lumpy() and not self._is_near(root):
                self._anneal(root, deadline)
            if not relaxation.rules_out(root):
                verdict = self._ask_highs(nodes, deadline)
        if relaxation.rules_out(root):
            return Outcome(True)
        if cases is None and (verdict == "unsure" or (verdict == "best" and needs_proof)):
            cases = tree.cases(allowance)
        if cases is not None:
            return Outcome(True, () if relaxation.rules_out(root) else cases)
        is_noise = relaxation.objective.is_wide and self._gap(root) < _NOISE * abs(root.bound)
        is_lost = verdict != "best" and (tree.is_blind or is_too_fine or is_noise)
        if is_lost and relaxation.objective.is_discrete and deadline.remaining > 0:
            raise relaxation.formulation.system.indistinct()
        return Outcome(verdict == "best")

    def _squares_large_amounts(self) -> bool:
        """Such squares differ by less than HiGHS can see, and it would branch on them for ever."""
        formulation = self._relaxation.formulation
        has_squares = self._relaxation.objective.has_square.any()
        return bool(has_squares and formulation.system.upper.max(initial=0) > _MOST_STEPS_IN_LOAD)

    def _is_lumpy(self) -> bool:
        return self._relaxation.is_lumpy(self._relaxation.objective, *self._relaxation.held)

    def _patience(self) -> float:
        """The nodes that an exact search may take without progress."""
        nonzeros = max(self._relaxation.program.nonzeros, 1)
        if not self._is_lumpy():
            return self._effort * max(_PATIENCE / nonzeros, _FEWEST_NODES)
        return self._effort * _LUMPY_PATIENCE / nonzeros**2

    def _improve_lumpy(self, root: Node, deadline: Deadline) -> None:
        relaxation = self._relaxation
        is_held = relaxation.is_lumpy(*relaxation.held)
        if deadline.remaining <= 0 or relaxation.rules_out(root):
            return
        is_far = self._is_far(root)
        if is_far and relaxation.formulation.has_patterns[relaxation.is_lumpy_square].all():
            dive(relaxation, root)
        elif is_far and not is_held:
            dive(relaxation, root, is_hasty=True)
        if is_held and not relaxation.rules_out(root):
            search_same_counts(relaxation, deadline)
        self._anneal(root, deadline)

    def _anneal(self, root: Node, deadline: Deadline) -> None:
        """Walk until the gap is closed, or a few walks in a row have not shrunk it."""
        gap, idle, annealer = self._gap(root), 0, self.annealer
        while (
            idle < _IDLE_WALKS and deadline.remaining > 0 and not self._relaxation.rules_out(root)
        ):
            annealer.walk(deadline, self._gap(root) * annealer.random.uniform(0.1, 1))
            idle += 1
            if annealer.is_slow and not self._is_far(root):
                return
            if self._gap(root) < PROGRESS * gap:
                gap, idle = self._gap(root), 0

    def _gap(self, root: Node) -> float:
        return self._relaxation.cutoff() - root.bound

    def _is_far(self, root: Node) -> bool:
        return self._gap(root) > _NEGLIGIBLE * abs(root.bound)

    def _is_near(self, root: Node) -> bool:
        return self._gap(root) <= _NEAR * self._relaxation.objective.slack

    def _ask_highs(self, patience: float, deadline: Deadline) -> Literal["best", "unsure", "open"]:
        """Run its integer solver. The answer is "unsure" if that failed, or cannot be trusted."""
        relaxation, self.has_used_highs_search = self._relaxation, True
        is_integer = relaxation.formulation.is_integer
        for _ in range(_MOST_SECANT_ROUNDS):
            guess = indices(is_integer), relaxation.best.as_columns()[is_integer]
            program = relaxation.program.program()._replace(
                lower=relaxation.lower,
                upper=relaxation.upper,
                is_integer=is_integer,
                first_guess=guess,
                gap=relaxation.objective.slack,
                patience=patience,
                options=_NO_HEURISTICS if self._is_lumpy() else (),
            )
            status, values, *_ = solve(program, deadline)
            if values is not None:
                relaxation.offer(relaxation.formulation.rounded(values))
            if status == "stopped":
                return "open"
            if status != "optimal" or values is None:
                return "unsure"
            if program.costs @ values > relaxation.cutoff():
                return "best" if self._is_within_tolerances() else "unsure"
            if not relaxation.add_secants(values):
                break
        return "unsure"

    def _is_within_tolerances(self) -> bool:
        relaxation, system = self._relaxation, self._relaxation.formulation.system
        for objective in [relaxation.objective, *relaxation.held]:
            terms = abs(objective.costs) * relaxation.upper[objective.columns]
            if terms.max(initial=0) > _MOST_STEPS_IN_COST * objective.slack:
                return False
        return bool((system.tops // system.steps).max(initial=0) <= _MOST_STEPS_IN_LOAD)
