"""An explanation in words: what would change, and what that would cost."""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.check.amounts import Allocation
from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.costs import Difference, growth_from
from hallmatch.allocations.model import LEFT, RIGHT, AllocationRequest
from hallmatch.allocations.sentences import joined, vertex_list
from hallmatch.core.check.arithmetic import plain
from hallmatch.core.exact import in_units
from hallmatch.core.sentences import amount, count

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
    match goal:
        case "minimums" | "left-minimums" | "right-minimums":
            more = constraints.shortfalls(after.loads) > constraints.shortfalls(before.loads)
            short = [constraints.name(number) for number in np.flatnonzero(more)[:_MOST_NAMED]]
            return f"the minimums would be missed by {by} more, at {joined(short)}"
        case "even-left" | "even-right":
            side = LEFT if goal == "even-left" else RIGHT
            return f"the loads would be less even: {_new_loads(constraints, side, before, after)}"
        case "most":
            return f"the allocation would be smaller by {by}"
        case "keep":
            return f"{by} more of the previous allocation would be lost"
        case "min-weight" | "max-weight":
            return f"the total would {'rise' if goal == 'min-weight' else 'fall'} by {by}"
        case "rank-maximal":
            return f"there would be {by} fewer of weight {amount(weight or 0)}"
    worst = f"the {goal.partition('-')[2]} weight"
    if own.worst == other.worst:
        return f"there would be {by} more of {worst}, {amount(own.worst or 0)}"
    instead = "" if other.worst is None else f" instead of {amount(other.worst)}"
    return f"{worst} would be {amount(own.worst or 0)}{instead}"


def _new_loads(constraints: Constraints, side: int, before: Allocation, after: Allocation) -> str:
    """Of the vertices whose loads change, those that gain first."""
    request, first = constraints.request, side * constraints.left_count
    old, new = (each.loads[first:][: len(request.labels(side))] for each in (before, after))
    changed = np.append(np.flatnonzero(new > old), np.flatnonzero(new < old)).tolist()
    clauses: list[str] = []
    for vertex in changed[:_MOST_NAMED]:
        words = [vertex_list(request, side, [vertex])]
        if not clauses:
            words.append("would have")
        if 0 < new[vertex] < old[vertex]:
            words.append("only")
        words.append(amount(in_units(int(new[vertex]), request.scale)) if new[vertex] else "none")
        clauses.append(" ".join(words))
    if len(changed) > _MOST_NAMED:
        clauses.append(f"{count(len(changed) - _MOST_NAMED, 'other load')} would change")
    return joined(clauses)
