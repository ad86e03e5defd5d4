"""Why a pair is in the answer or not: the checker's verdict on the best allocation otherwise."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

from hallmatch.allocations.check.answer import check_proof
from hallmatch.allocations.check.constraints import Allocation, Constraints
from hallmatch.allocations.check.figures import changes_on
from hallmatch.allocations.check.goals import (
    Checked,
    Difference,
    cost_of,
    first_difference,
    growth_from,
)
from hallmatch.allocations.goals import goal_named
from hallmatch.allocations.model import (
    LEFT,
    RIGHT,
    AllocationAnswer,
    AllocationRequest,
    Alternative,
    Demand,
)
from hallmatch.allocations.result import Explanation
from hallmatch.allocations.sentences import joined, load_clause, vertex_list
from hallmatch.core.check import plain
from hallmatch.core.errors import VerificationError
from hallmatch.core.graph import NONE, Amounts, Pairs, in_units
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.plans import find_pairs
from hallmatch.core.problem import judgement_of
from hallmatch.core.request import Caution
from hallmatch.core.result import present
from hallmatch.core.sentences import amount, count
from hallmatch.core.verdict import Fault

_MENDABLE = ("optional", "together")
"""The rules that more pairs can mend."""
_MOST_NAMED = 4


def open_demands(request: AllocationRequest, amounts: Amounts) -> list[Demand]:
    """For the pairs of `explain` that take a search, each once: the opposite of `amounts`."""
    constraints = Constraints(request)
    edges = [edge for edge in dict.fromkeys(_asked_edges(request)) if edge != NONE]
    demands = [Demand(edge, is_wanted=not amounts[edge]) for edge in edges]
    return [demand for demand in demands if not _is_ruled_out(constraints, demand)]


def _asked_edges(request: AllocationRequest) -> list[int]:
    """For each pair of `explain`, its edge or NONE."""
    pairs = present(request.explain)
    near = indices(np.isin(request.edges.left, pairs.left, kind="table"))
    found = find_pairs(Pairs(*(ends[near] for ends in request.edges)), pairs)
    edges: list[int] = np.append(near, NONE)[found].tolist()
    return edges


def _is_ruled_out(constraints: Constraints, demand: Demand) -> bool:
    """Whether no further pair could help: it is pinned, or passes a maximum with the pins."""
    if not demand.is_wanted:
        return bool(constraints.pinned[demand.edge])
    return any(fault.condition not in _MENDABLE for fault in _least_faults(constraints, demand))


def _least_faults(constraints: Constraints, demand: Demand) -> list[Fault]:
    """The rules that the pins break, with the demanded edge. The surest come first."""
    least = constraints.demanding(demand).pinned
    used = indices(least > 0)
    faults = Allocation(constraints, used, least[used]).broken_rules()
    return sorted(faults, key=lambda fault: fault.condition in _MENDABLE)


def explain_pairs(
    checked: Checked, answer: AllocationAnswer
) -> tuple[list[Explanation] | None, list[Caution]]:
    """One for each pair of `explain`, and a warning if some have no verdict."""
    request = checked.allocation.request
    if request.explain is None:
        return None, []
    explanations = []
    for left, right, edge in zip(*request.explain, _asked_edges(request), strict=True):
        found = _Question(checked, left, right, edge).settle(answer.alternatives)
        explanations.append(
            Explanation(request.graph.left[left], request.graph.right[right], **found)
        )
    unsettled = sum(each.verdict is None for each in explanations)
    if not unsettled:
        return explanations, []
    detail = (
        f"For {count(unsettled, 'pair')} of explain, nothing was proved within the time limit or "
        "the budget of work, so the verdict is null. Allow more time, or ask about fewer."
    )
    return explanations, [Caution("not_explained", detail)]


class _Question:
    """One pair of `explain`. Its answers are the further fields of an Explanation."""

    def __init__(self, checked: Checked, left: int, right: int, edge: int) -> None:
        self._checked, self._before = checked, checked.allocation
        self._request, self._left, self._right = self._before.request, left, right
        self._demand = Demand(edge, is_wanted=edge == NONE or not self._before.amounts[edge])

    def settle(self, alternatives: Mapping[int, Alternative | None]) -> dict[str, Any]:
        request, constraints = self._request, self._before.constraints
        edge, is_wanted = self._demand
        if edge == NONE:
            pair = Pairs(np.array([self._left]), np.array([self._right]))
            if request.forbidden is not None and find_pairs(request.forbidden, pair)[0] != NONE:
                return self._impossible("forbidden", ", since that pair is forbidden.")
            return self._impossible("no_edge", f", since that pair is not {request.wording.edge}.")
        if not is_wanted and request.pinned[edge]:
            return self._impossible("pinned", ", since that pair is pinned.")
        alternative = alternatives.get(edge)
        if alternative is not None:
            return self._compared(alternative)
        if edge not in alternatives and not _is_ruled_out(constraints, self._demand):
            return self._unsettled()
        fault = _least_faults(constraints, self._demand)[0]
        beside = " beside the pins" if request.pinned.any() else ""
        more = " No further pairs can mend that." if fault.condition in _MENDABLE else ""
        reason = f"{beside}. This would follow: {fault.detail}{more}"
        return self._impossible(fault.condition, reason)

    def _impossible(self, rule: str, reason: str) -> dict[str, Any]:
        return {"verdict": "impossible", "rule": rule, "detail": self._can("cannot") + reason}

    def _unsettled(self) -> dict[str, Any]:
        detail = f"Whether {self._can('can')}, and at what cost, was not settled."
        return {"verdict": None, "detail": detail}

    def _compared(self, alternative: Alternative) -> dict[str, Any]:
        after, standings = self._check(alternative)
        difference = first_difference(after, self._checked)
        found: dict[str, Any] = {"verdict": "as_good"}
        if difference is None:
            outcome = "and no goal would suffer"
        elif difference.loss < 0:
            outcome = f"which would even be better for {difference.stage.goal}"
        elif all(standing.is_best for standing in standings[: difference.number + 1]):
            outcome = f"but then {self._loss(after, difference)}"
            found = {"verdict": "worse", "by": plain(difference.loss), **difference.stage._asdict()}
        else:
            return self._unsettled()
        fewer = "" if alternative.is_nearest else " Fewer changes may do."
        found["detail"] = f"{self._move(after)}, {outcome}.{fewer}"
        found["changes"] = changes_on(self._request, *growth_from(self._before, after))
        return found

    def _check(self, alternative: Alternative) -> Checked:
        """As an answer to the request with the demand among its rules."""
        constraints = self._before.constraints.demanding(self._demand)
        allocation = Allocation(constraints, alternative.used, alternative.amounts)
        claim = AllocationAnswer(None, None, alternative.proof, optimal=False)
        judgement = judgement_of(chain(allocation.broken_rules(), check_proof(allocation, claim)))
        if not judgement.verified:
            raise VerificationError.of(judgement.faults)
        checked: Checked = judgement.figures
        return checked

    def _can(self, verb: str, action: str = "") -> str:
        action = action or ("have" if self._demand.is_wanted else "do without")
        who = vertex_list(self._request, LEFT, [self._left])
        return f"{who} {verb} {action} {vertex_list(self._request, RIGHT, [self._right])}"

    def _move(self, after: Allocation) -> str:
        """With those who give up the right vertex, or take it over."""
        (lefts, rights), is_wanted = self._request.edges, self._demand.is_wanted
        changed, growth = growth_from(self._before, after)
        others = lefts[changed[((growth < 0) == is_wanted) & (rights[changed] == self._right)]]
        move = self._can("can")
        if len(others):
            action, link = ("take", "from") if is_wanted else ("leave", "to")
            move = f"{self._can('can', action)} {link} {vertex_list(self._request, LEFT, others)}"
        further = len(changed) - 1 - len(others)
        return f"{move}, with {count(further, 'other change')}" if further > 0 else move

    def _loss(self, after: Allocation, difference: Difference) -> str:
        """With the loads that change, where the goal is about loads."""
        (goal, weight), by = difference.stage, amount(plain(difference.loss))
        cost, before = cost_of(difference.stage, after), self._before
        if cost.worst is not None:
            worst = f"the {goal.partition('-')[2]} weight"
            if cost.worst == self._checked.standings[difference.number].worst_weight:
                return f"there would be {by} more of {worst}, {amount(cost.worst)}"
            return f"{worst} would be {amount(cost.worst)}"
        loss = goal_named(goal).loss.format(goal=goal, by=by, weight=amount(weight or 0))
        numbers = cost.squared[after.loads[cost.squared] != before.loads[cost.squared]]
        if len(cost.minimums):
            numbers = indices((after.shortfalls > before.shortfalls) & (cost.minimums > 0))
        clauses = []
        for number in numbers[:_MOST_NAMED]:
            load = amount(in_units(int(after.loads[number]), self._request.scale))
            constraint = after.constraints.listed[number]
            clauses.append(load_clause(self._request, constraint, f"would have {load}"))
        if len(numbers) > _MOST_NAMED:
            clauses.append(f"{count(len(numbers) - _MOST_NAMED, 'other load')} would change")
        return f"{loss}: {joined(clauses)}" if clauses else loss
