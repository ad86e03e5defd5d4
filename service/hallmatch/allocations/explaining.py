"""Why a pair is in the answer or not: the checker's verdict on the best allocation otherwise."""

import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hallmatch.allocations import explanation_sentences as sentences
from hallmatch.allocations.check.amounts import Allocation, broken_rules, tally
from hallmatch.allocations.check.answer import check_proof
from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.costs import first_difference, growth_from
from hallmatch.allocations.model import AllocationAnswer, AllocationRequest, Alternative, Demand
from hallmatch.allocations.result import Changes, Explanation
from hallmatch.allocations.solve.answer import changes_on
from hallmatch.core.check.arithmetic import plain
from hallmatch.core.errors import VerificationError
from hallmatch.core.graph import NONE, Amounts, Pairs
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.plans import find_pairs
from hallmatch.core.problem import judgement_of
from hallmatch.core.request import Caution
from hallmatch.core.result import present
from hallmatch.core.sentences import count
from hallmatch.core.verdict import Fault, Judgement


class Questions:
    """The pairs of `explain`, beside the amounts of an answer."""

    def __init__(self, request: AllocationRequest, amounts: Amounts) -> None:
        self.request, self.amounts, self.pairs = request, amounts, present(request.explain)
        is_asked = np.bincount(self.pairs.left, minlength=len(request.graph.left)) > 0
        near = indices(is_asked.take(request.edges.left))
        found = find_pairs(Pairs(*(ends[near] for ends in request.edges)), self.pairs)
        self.edges: list[int] = np.append(near, NONE)[found].tolist()

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints(self.request)

    def demand(self, edge: int) -> Demand:
        return Demand(edge, is_wanted=not self.amounts[edge])

    def open_demands(self) -> list[Demand]:
        """Those that take a search, each once."""
        demands = (self.demand(edge) for edge in dict.fromkeys(self.edges) if edge != NONE)
        return [demand for demand in demands if not self.is_ruled_out(demand)]

    def is_ruled_out(self, demand: Demand) -> bool:
        """Whether no further pair could help: it is pinned, or passes a maximum with the pins."""
        if not demand.is_wanted:
            return bool(self.request.pinned[demand.edge])
        return any(fault.condition not in _MENDABLE for fault in self.least_faults(demand))

    def least_faults(self, demand: Demand) -> list[Fault]:
        """The rules that the pins break, with the demanded edge. The surest come first."""
        least = self.request.pinned.copy()
        least[demand.edge] += demand.is_wanted
        used = indices(least > 0)
        faults = broken_rules(self.constraints, tally(self.constraints, used, least[used]))
        return sorted(faults, key=lambda fault: fault.condition in _MENDABLE)


_MENDABLE = ("optional", "together")
"""The rules that more pairs can mend."""


class _Explainer:
    def __init__(
        self, request: AllocationRequest, answer: AllocationAnswer, judgement: Judgement
    ) -> None:
        self._request, self._alternatives = request, present(answer.alternatives)
        self._standings, constraints = judgement.standings, Constraints(request)
        self._answer = tally(constraints, present(answer.used), present(answer.amounts))
        self.questions = Questions(request, self._answer.amounts)
        self.questions.constraints = constraints

    def explain(self, row: int) -> Explanation:
        request, questions = self._request, self.questions
        pair = Pairs(*(ends[row : row + 1] for ends in questions.pairs))
        left, right = request.graph.left[pair.left[0]], request.graph.right[pair.right[0]]
        edge = questions.edges[row]
        demand = Demand(edge, True) if edge == NONE else questions.demand(edge)
        asked = sentences.Asked(request, int(pair.left[0]), int(pair.right[0]), demand.is_wanted)
        if edge == NONE:
            banned = request.forbidden is not None and find_pairs(request.forbidden, pair)[0] >= 0
            rule = "forbidden" if banned else "no_edge"
            return Explanation(left, right, "impossible", asked.ruled_out(rule), rule=rule)
        if alternative := self._alternatives.get(edge):
            return Explanation(left, right, **self._compared(asked, demand, alternative))
        if edge not in self._alternatives and not questions.is_ruled_out(demand):
            return Explanation(left, right, None, asked.unsettled())
        if not demand.is_wanted and request.pinned[edge]:
            return Explanation(left, right, "impossible", asked.ruled_out("pinned"), rule="pinned")
        fault = questions.least_faults(demand)[0]
        detail = asked.against(fault.detail, needs_more=fault.condition in _MENDABLE)
        return Explanation(left, right, "impossible", detail, rule=fault.condition)

    def _compared(
        self, asked: sentences.Asked, demand: Demand, alternative: Alternative
    ) -> dict[str, Any]:
        constraints, before = self.questions.constraints, self._answer
        after, judgement = self._checked(demand, alternative)
        difference = first_difference(constraints, after, before, self._standings)
        found: dict[str, Any] = {"verdict": "as_good"}
        if difference and difference.loss > 0:
            if not all(s.is_best for s in judgement.standings[: difference.number + 1]):
                return {"verdict": None, "detail": asked.unsettled()}
            goal, weight = difference.stage
            found = {"verdict": "worse", "goal": goal, "weight": weight}
            found["by"] = plain(difference.loss)
        changes = Changes(*changes_on(self._request, *growth_from(before, after)))
        detail = asked.possible(constraints, before, after, difference, alternative.is_nearest)
        return found | {"changes": changes, "detail": detail}

    def _checked(self, demand: Demand, alternative: Alternative) -> tuple[Allocation, Judgement]:
        """As an answer to the request with the demand among its rules."""
        request, constraints = self._request, copy.copy(self.questions.constraints)
        if demand.is_wanted:
            constraints.request = replace(request, pinned=request.pinned.copy())
            constraints.request.pinned[demand.edge] = 1
        else:
            constraints.request = replace(request, closed=[demand.edge])
        allocation = tally(constraints, alternative.used, alternative.amounts)
        if faults := list(broken_rules(constraints, allocation)):
            raise VerificationError.of(faults)
        claim = AllocationAnswer(None, None, alternative.proof, optimal=False)
        judgement = judgement_of(check_proof(constraints, claim, allocation))
        if not judgement.verified:
            raise VerificationError.of(judgement.faults)
        return allocation, judgement


def explain_pairs(
    request: AllocationRequest, answer: AllocationAnswer, judgement: Judgement
) -> tuple[list[Explanation] | None, list[Caution]]:
    if request.explain is None:
        return None, []
    explainer = _Explainer(request, answer, judgement)
    explanations = list(map(explainer.explain, range(len(request.explain.left))))
    if not (unsettled := sum(each.verdict is None for each in explanations)):
        return explanations, []
    detail = (
        f"For {count(unsettled, 'pair')} of explain, nothing was proved within the time limit or "
        "the budget of work, so the verdict is null. Allow more time, or ask about fewer."
    )
    return explanations, [Caution("not_explained", detail)]
