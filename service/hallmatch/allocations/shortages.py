"""A Hall certificate in words: who falls short, and what holds them back."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from hallmatch.allocations.model import (
    LEFT,
    LEFT_GROUP,
    RIGHT,
    AllocationRequest,
    Shortage,
    constraint_ids,
    parts_of,
)
from hallmatch.allocations.sentences import maximum_field, vertex_list
from hallmatch.core.graph import NONE, UNLIMITED
from hallmatch.core.result import present
from hallmatch.core.sentences import count, listing

_MOST_REASONS = 4


class Explainer:
    """Constraints are given by id, and a vertex as the id of its own constraint."""

    def __init__(self, request: AllocationRequest) -> None:
        self._request = request

    def explain(self, shortage: Shortage) -> str:
        needy, held_by, crossing = shortage.needy, shortage.held_by, shortage.crossing
        needs, available = present(shortage.needs), present(shortage.available)
        is_one, in_need = len(needy) == 1, set(needy)
        opening = f"{self._vertices(needy)} {'needs' if is_one else 'need'} {needs:,}, but"
        full = [edge for edge in crossing if edge >= 0]
        # Where a max_each is as tight as pair_max, raising pair_max would not help.
        stand_ins = {edge: self._tight_max_each(edge) for edge in full}
        held_by = list(dict.fromkeys([*held_by, *filter(None, stand_ins.values())]))
        reasons = [
            *self._maximums_reached(held_by),
            *self._max_each_reached(held_by, in_need),
        ]
        if full := [edge for edge in full if not stand_ins[edge]]:
            reasons.append(self._few_partners(full, in_need, is_only=not reasons))
        if pinned := [~edge for edge in crossing if edge < 0]:
            reasons.append(self._pinned_elsewhere(pinned))
        if not reasons:
            return f"{opening} {'has' if is_one else 'have'} no edges."
        if len(reasons) == 1:
            return f"{opening} {reasons[0]}."
        if len(reasons) > _MOST_REASONS:
            reasons[_MOST_REASONS - 1 :] = ["further limits are reached"]
        can_get = f"only {available:,}" if available else "none"
        return f"{opening} can get {can_get}, since {', '.join(reasons[:-1])}, and {reasons[-1]}."

    def _maximums_reached(self, held_by: list[int]) -> Iterator[str]:
        for kind, field in enumerate(["left_max", "right_max", "max", "max"]):
            constraints = [n for n in held_by if parts_of(n)[::2] == (kind, NONE)]
            if not constraints:
                continue
            maximums = [self._maximum(constraint) for constraint in constraints]
            who = self._vertices(constraints)
            if kind >= LEFT_GROUP:
                names = list(map(self._name, constraints))
                who = f"the group{'s' * (len(names) > 1)} {listing(names)}"
            if len(constraints) == 1 or not any(maximums):
                takes = f"take {_only(maximums[0])}"
            elif len(set(maximums)) == 1:
                takes = f"each take {_only(maximums[0])}"
            else:
                takes = f"take {_only(sum(maximums))} between them"
            if kind < LEFT_GROUP:
                field = maximum_field(self._request, kind, [parts_of(n)[1] for n in constraints])
            yield f"{who} can {takes} ({field})"

    def _max_each_reached(self, held_by: list[int], in_need: set[int]) -> Iterator[str]:
        """Groups that hold back the same vertices in the same way share a clause."""
        constraints_of: dict[tuple[int, int], list[int]] = defaultdict(list)
        for constraint in held_by:
            if _partner(constraint) is not None:
                constraints_of[parts_of(constraint)[:2]].append(constraint)
        groups_of: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for constraint, *others in constraints_of.values():
            partners = sorted(present(_partner(each)) for each in (constraint, *others))
            groups_of[self._maximum(constraint), *partners].append(constraint)
        for (most, *partners), constraints in groups_of.items():
            each = "each " * (len(partners) > 1)
            groups = "each of " * (len(constraints) > 1) + listing(
                list(map(self._name, constraints))
            )
            verb, link = ("get", "from") if partners[0] in in_need else ("take", "of")
            yield f"{self._vertices(partners)} can {each}{verb} {_only(most)} {link} {groups}"

    def _few_partners(self, edges: list[int], in_need: set[int], is_only: bool) -> str:
        ends = [self._ends(edge) for edge in edges]
        partners = sorted({right if left in in_need else left for left, right in ends})
        who, pair_max = self._vertices(partners), self._request.pair_max
        them = "it" if len(in_need) == 1 else "them"
        if not pair_max:
            return "pair_max is 0"
        rate = f", at {pair_max:,} a pair (pair_max)" * (pair_max > 1)
        if is_only:
            is_plain = pair_max == 1 and len(edges) == len(partners)
            pairs = "" if is_plain else f", in {count(len(edges), 'pair')}"
            return f"only {who} can be paired with {them}{rate or pairs}"
        pairs, add = ("pair", "adds") if len(edges) == 1 else ("pairs", "add")
        return f"the only other {pairs}, with {who}, {add} just {pair_max * len(edges):,}{rate}"

    def _pinned_elsewhere(self, edges: list[int]) -> str:
        total = int(self._request.pinned[edges].sum())
        left, right = (self._vertices([end]) for end in self._ends(edges[0]))
        others = f" and {count(len(edges) - 1, 'other pin')}" if len(edges) > 1 else ""
        return f"the pin of {left} to {right}{others} {'take' if others else 'takes'} up {total:,}"

    def _tight_max_each(self, edge: int) -> int | None:
        for side in RIGHT, LEFT:
            member, partner = (int(self._request.edges[end][edge]) for end in (side, 1 - side))
            if (group := self._group_of[side].get(member)) is not None:
                constraint = constraint_ids(LEFT_GROUP + side, group, partner)
                if self._maximum(constraint) <= min(self._request.pair_max, UNLIMITED - 1):
                    return constraint
        return None

    @cached_property
    def _group_of(self) -> list[dict[int, int]]:
        members = (side.groups.members for side in self._request.sides)
        return [dict(zip(m.targets.tolist(), m.owners().tolist(), strict=True)) for m in members]

    def _ends(self, edge: int) -> list[int]:
        return [constraint_ids(n, ends[edge]) for n, ends in enumerate(self._request.edges)]

    def _name(self, constraint: int) -> Any:
        kind, owner, _ = parts_of(constraint)
        return self._request.owners(kind)[owner]

    def _maximum(self, constraint: int) -> int:
        kind, owner, partner = parts_of(constraint)
        side = self._request.sides[kind % 2]
        if partner != NONE:
            return int(side.groups.max_each[owner, partner])
        return int((side if kind < LEFT_GROUP else side.groups).maximums[owner])

    def _vertices(self, constraints: list[int]) -> str:
        sides = (
            [owner for kind, owner, _ in map(parts_of, constraints) if kind == side]
            for side in (LEFT, RIGHT)
        )
        lists = (
            vertex_list(self._request, side, found) for side, found in enumerate(sides) if found
        )
        return " together with ".join(lists)


def _partner(constraint: int) -> int | None:
    kind, _, partner = parts_of(constraint)
    return None if partner == NONE else constraint_ids(1 - kind % 2, partner)


def _only(number: int) -> str:
    return f"only {number:,}" if number else "none"
