"""English for allocations: above all, who falls short and what holds them back."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from hallmatch.model.allocation import (
    KINDS,
    LEFT,
    LEFT_GROUP,
    RIGHT,
    AllocationAnswer,
    AllocationRequest,
)
from hallmatch.model.arrays import NONE
from hallmatch.results.parts import Number, present
from hallmatch.results.sentences import amount, count, listing, mention

_MOST_REASONS = 4


def summarize(request: AllocationRequest, answer: AllocationAnswer, shortages: list[str]) -> str:
    split, minimums = len(request.graph.left), request.limits.minimums
    wanted = [total for side in (minimums[:split], minimums[split:]) if (total := int(side.sum()))]
    if not shortages:
        return _complete(request, answer, wanted)
    if len(wanted) == 2:
        opening = f"The minimums of the two sides are missed by {answer.unmet:,} in all"
    elif wanted == [1]:
        opening = "The one place cannot be filled"
    else:
        opening = f"{answer.unmet:,} of the {wanted[0]:,} places cannot be filled"
    if len(shortages) > 1:
        opening += f", in {len(shortages):,} shortages. The largest"
    return f"{opening}: {shortages[0]}"


def summarize_complete(
    pairs: int, size: int, total: Number | None, has_minimums: bool, more: Sequence[str] = ()
) -> str:
    facts = [count(pairs, "pair") + (f" carrying {size:,} in all" if size > pairs else "")]
    if total is not None:
        facts.append(f"a total of {amount(total)}")
    opening = "Every minimum is met, with" if has_minimums else "The best allocation has"
    return f"{opening} {_joined([*facts, *more])}."


def _complete(request: AllocationRequest, answer: AllocationAnswer, wanted: list[int]) -> str:
    size, pairs, facts = present(answer.size), len(present(answer.used)), []
    if not size and len(request.pinned) and "most" not in request.goals[:2]:
        return (
            "The best allocation is empty, since no minimum asks for more: "
            'set left_min or right_min, or put "most" first among the goals.'
        )
    for entry in present(answer.proof):
        if entry.worst_weight is not None:
            side = "above" if entry.goal == "min-largest" else "below"
            facts.append(f"no weight {side} {amount(entry.worst_weight)}")
    if answer.changes is not None:
        added, removed = (sum(row[2] for row in rows) for rows in answer.changes)
        facts.append(
            f"{added:,} added and {removed:,} removed" if added or removed else "no changes"
        )
    return summarize_complete(pairs, size, answer.total, bool(wanted), facts)


def _joined(phrases: list[str]) -> str:
    """With a comma before the last one if an "and" alone would not stand out."""
    if len(phrases) == 1:
        return phrases[0]
    is_long = any(" and " in phrase or "," in phrase for phrase in phrases)
    return f"{', '.join(phrases[:-1])}{',' * is_long} and {phrases[-1]}"


class Explainer:
    """Shortages in labels and in words. A vertex is given by its number as a limit."""

    def __init__(self, request: AllocationRequest) -> None:
        self._request = request
        self._kinds, self._owners, self._partners, _, self._maximums, self._parents, _ = (
            column.tolist() for column in request.limits
        )

    def by_kind(self, limits: list[int]) -> list[list[Any]]:
        lists: list[list[Any]] = [[] for _ in KINDS]
        for limit in limits:
            kind, name = self._kinds[limit], self._name(limit)
            partner = None if self._partners[limit] == NONE else self._name(self._parents[limit])
            lists[kind].append(name if kind < LEFT_GROUP else (name, partner))
        return lists

    def explain(
        self, needy: list[int], held_by: list[int], crossing: list[int], needs: int, available: int
    ) -> str:
        """`crossing` has the edges that are full, and the complements of those that are pinned."""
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
            limits = [n for n in held_by if self._kinds[n] == kind and self._partners[n] == NONE]
            if not limits:
                continue
            maximums, who = [self._maximums[limit] for limit in limits], self._vertices(limits)
            if kind >= LEFT_GROUP:
                who = f"the group{'s' * (len(limits) > 1)} {listing(list(map(self._name, limits)))}"
            if len(limits) == 1 or not any(maximums):
                takes = f"take {_only(maximums[0])}"
            elif len(set(maximums)) == 1:
                takes = f"each take {_only(maximums[0])}"
            else:
                takes = f"take {_only(sum(maximums))} between them"
            yield f"{who} can {takes} ({field})"

    def _max_each_reached(self, held_by: list[int], in_need: set[int]) -> Iterator[str]:
        """Groups that hold back the same vertices in the same way share a clause."""
        limits_of: dict[tuple[int, int], list[int]] = defaultdict(list)
        for limit in held_by:
            if self._partners[limit] != NONE:
                limits_of[self._kinds[limit], self._owners[limit]].append(limit)
        groups_of: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for limit, *others in limits_of.values():
            partners = sorted(self._parents[each] for each in (limit, *others))
            groups_of[self._maximums[limit], *partners].append(limit)
        for (most, *partners), limits in groups_of.items():
            each = "each " * (len(partners) > 1)
            groups = "each of " * (len(limits) > 1) + listing(list(map(self._name, limits)))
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
        for innermost in self._request.innermost:
            limit = int(innermost[edge])
            if self._partners[limit] != NONE and self._maximums[limit] <= self._request.pair_max:
                return limit
        return None

    def _ends(self, edge: int) -> tuple[int, int]:
        left, right = self._request.edges
        return int(left[edge]), len(self._request.graph.left) + int(right[edge])

    def _name(self, limit: int) -> Any:
        return self._request.names[self._kinds[limit]][self._owners[limit]]

    def _vertices(self, limits: list[int]) -> str:
        """A bare number would read as an amount, so its side goes before it."""
        phrases = []
        for kind in LEFT, RIGHT:
            if labels := [self._name(limit) for limit in limits if self._kinds[limit] == kind]:
                is_number = mention(labels[0]).removeprefix("-").isdecimal()
                phrases.append(f"{KINDS[kind]} " * is_number + listing(labels))
        return " together with ".join(phrases)


def _only(number: int) -> str:
    return f"only {number:,}" if number else "none"
