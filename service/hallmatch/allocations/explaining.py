"""Why a pair is in the answer or not: the checker's verdict on the best allocation otherwise."""

import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hallmatch.allocations.check.answer import check_proof
from hallmatch.allocations.check.constraints import Allocation, Constraints, broken_rules, tally
from hallmatch.allocations.check.goals import Difference, cost_of, first_difference, growth_from
from hallmatch.allocations.goals import goal_named
from hallmatch.allocations.model import (
    LEFT,
    RIGHT,
    AllocationAnswer,
    AllocationRequest,
    Alternative,
    Demand,
)
from hallmatch.allocations.result import Changes, Explanation
from hallmatch.allocations.sentences import joined, vertex_list
from hallmatch.allocations.solve.answer import changes_on
from hallmatch.core.check.arithmetic import plain
from hallmatch.core.errors import VerificationError
from hallmatch.core.exact import in_units
from hallmatch.core.graph import NONE, Amounts, Ints, Pairs
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.plans import find_pairs
from hallmatch.core.problem import judgement_of
from hallmatch.core.request import Caution
from hallmatch.core.result import present
from hallmatch.core.sentences import amount, count, mention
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


_REASONS = {
    "no_edge": "that pair is not an edge",
    "forbidden": "that pair is forbidden",
    "pinned": "that pair is pinned",
}
_MOST_NAMED = 4


class Asked(NamedTuple):
    """A pair of `explain`."""

    request: AllocationRequest
    left: int
    right: int
    is_wanted: bool

    def ruled_out(self, rule: str) -> str:
        return f"{self._can('cannot')}, since {_REASONS[rule]}."

    def against(self, broken_rule: str, needs_more: bool) -> str:
        beside = " beside the pins" if self.request.pinned.any() else ""
        detail = f"{self._can('cannot')}{beside}. This would follow: {broken_rule}"
        return f"{detail} No further pairs can mend that." if needs_more else detail

    def unsettled(self) -> str:
        return f"Whether {self._can('can')}, and at what cost, was not settled."

    def possible(
        self,
        constraints: Constraints,
        before: Allocation,
        after: Allocation,
        difference: Difference | None,
        is_nearest: bool,
    ) -> str:
        move = self._move(before, after)
        if difference is None:
            outcome = "and no goal would suffer"
        elif difference.loss < 0:
            outcome = f"which would even be better for {difference.stage.goal}"
        else:
            outcome = f"but then {_loss(constraints, before, after, difference)}"
        detail = f"{move}, {outcome}."
        return detail if is_nearest else f"{detail} Fewer changes may do."

    def _can(self, verb: str, action: str = "") -> str:
        action = action or ("have" if self.is_wanted else "do without")
        who = vertex_list(self.request, LEFT, [self.left])
        what = vertex_list(self.request, RIGHT, [self.right])
        return f"{who} {verb} {action} {what}"

    def _move(self, before: Allocation, after: Allocation) -> str:
        """With those who give up the right vertex, or take it over."""
        lefts, rights = self.request.edges
        changed, growth = growth_from(before, after)
        is_opposite = (growth < 0) == self.is_wanted
        others = lefts[changed[is_opposite & (rights[changed] == self.right)]].tolist()
        move = self._can("can")
        if others:
            action, link = ("take", "from") if self.is_wanted else ("leave", "to")
            move = f"{self._can('can', action)} {link} {vertex_list(self.request, LEFT, others)}"
        further = len(changed) - 1 - len(others)
        return f"{move}, with {count(further, 'other change')}" if further > 0 else move


def _loss(
    constraints: Constraints, before: Allocation, after: Allocation, difference: Difference
) -> str:
    (goal, weight), own, other = difference.stage, difference.own, difference.other
    by = amount(plain(difference.loss))
    cost = cost_of(difference.stage, constraints, after)
    if len(cost.minimums):
        more = constraints.shortfalls(after.loads) > constraints.shortfalls(before.loads)
        short = [constraints.name(number) for number in np.flatnonzero(more)[:_MOST_NAMED]]
        return f"the minimums would be missed by {by} more, at {joined(short)}"
    if len(cost.squared):
        _, colon, group = goal.partition(":")
        loads = f"the loads from {mention(group)}" if colon else "the loads"
        return f"{loads} would be less even: {_new_loads(constraints, cost.squared, before, after)}"
    if cost.closed is None:
        return goal_named(goal).loss.format(goal=goal, by=by, weight=amount(weight or 0))
    worst = f"the {goal.partition('-')[2]} weight"
    if own.worst == other.worst:
        return f"there would be {by} more of {worst}, {amount(own.worst or 0)}"
    instead = "" if other.worst is None else f" instead of {amount(other.worst)}"
    return f"{worst} would be {amount(own.worst or 0)}{instead}"


def _new_loads(
    constraints: Constraints, numbers: Ints, before: Allocation, after: Allocation
) -> str:
    """Of some constraints, those whose loads change. Those that gain come first."""
    request, old, new = constraints.request, before.loads[numbers], after.loads[numbers]
    changed = np.append(np.flatnonzero(new > old), np.flatnonzero(new < old)).tolist()
    clauses: list[str] = []
    for row in changed[:_MOST_NAMED]:
        side = int(constraints.needy_sides[numbers[row]])
        vertex = constraints.needers[numbers[row]] - side * constraints.left_count
        words = [vertex_list(request, side, [vertex])]
        if not clauses:
            words.append("would have")
        if 0 < new[row] < old[row]:
            words.append("only")
        words.append(amount(in_units(int(new[row]), request.scale)) if new[row] else "none")
        clauses.append(" ".join(words))
    if len(changed) > _MOST_NAMED:
        clauses.append(f"{count(len(changed) - _MOST_NAMED, 'other load')} would change")
    return joined(clauses)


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
        asked = Asked(request, int(pair.left[0]), int(pair.right[0]), demand.is_wanted)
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

    def _compared(self, asked: Asked, demand: Demand, alternative: Alternative) -> dict[str, Any]:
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
    unsettled = sum(each.verdict is None for each in explanations)
    if not unsettled:
        return explanations, []
    detail = (
        f"For {count(unsettled, 'pair')} of explain, nothing was proved within the time limit or "
        "the budget of work, so the verdict is null. Allow more time, or ask about fewer."
    )
    return explanations, [Caution("not_explained", detail)]
