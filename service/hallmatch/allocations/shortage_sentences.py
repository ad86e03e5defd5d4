"""A shortage in words: who falls short, and what holds them back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from hallmatch.allocations.model import (
    LEFT,
    RIGHT,
    SIDES,
    AllocationRequest,
    Constraint,
    Kind,
    Refusals,
    Shortage,
)
from hallmatch.allocations.rules.groups import group_kind
from hallmatch.allocations.rules.table import CONSTRAINING
from hallmatch.allocations.sentences import joined, maximum_field, vertex_list
from hallmatch.core.graph import NONE, UNLIMITED, Adjacency
from hallmatch.core.kernels.grouping import group_by
from hallmatch.core.result import present
from hallmatch.core.sentences import amount, count, listing, mention

_MOST_REASONS = 4
_MOST_PAIRS = 3


def shortfall(request: AllocationRequest, constraint: Constraint, needs: float, has: float) -> str:
    """A clause about one minimum that is missed."""
    (kind, owner, partner), name = constraint, mention(request.owner_of(constraint))
    if partner != NONE:
        opening = (
            f"{vertex_list(request, 1 - kind.side, [partner])} needs {amount(needs)} from {name}"
        )
    elif kind.is_of_groups:
        opening = f"the group {name} needs {amount(needs)}"
    else:
        opening = f"{vertex_list(request, kind.side, [owner])} needs {amount(needs)}"
    return f"{opening}, but has {_only(has)}"


class ShortageSentences:
    """A vertex is given as its own constraint."""

    def __init__(self, request: AllocationRequest) -> None:
        self._request = request

    def about(self, shortage: Shortage, is_optimal: bool) -> str:
        if shortage.refusals is None:
            return self._certificate(shortage)
        return self._missed_minimum(shortage, shortage.refusals, is_optimal)

    def _missed_minimum(self, shortage: Shortage, refusals: Refusals, is_optimal: bool) -> str:
        request, reasons = self._request, list[str]()
        for rule in CONSTRAINING:
            for side in LEFT, RIGHT:
                own = {
                    each: refusal
                    for each, refusal in refusals.items()
                    if each.kind.rule == rule.name and each.kind.side == side
                }
                # Those that may have nothing at all are named apart, lest a long list hide them.
                barred = {each: refusal for each, refusal in own.items() if not refusal.maximum}
                full = {each: refusal for each, refusal in own.items() if refusal.maximum}
                for part in filter(None, (barred, full)):
                    reasons += rule.sentence(request, side, part)
        if shortage.pins:
            reasons.append(f"{self._pins(shortage.pins, 'uses', 'use')} up room")
        reasons += self._forbidden(shortage)
        for side in LEFT, RIGHT:
            if closed := _owners(shortage.closed, Kind(side)):
                who, verb = vertex_list(request, side, closed), "is" if len(closed) == 1 else "are"
                reasons.append(f"{who} {verb} closed ({SIDES[side]}_optional)")
        if shortage.other_edges:
            outcome = "do worse by the goals" if is_optimal else "still fit"
            reasons.append(f"{count(len(shortage.other_edges), 'other pair')} would {outcome}")
        if not reasons:
            reasons.append(f"there is no {'other pair' if shortage.available else 'pair'} for it")
        needs, has = present(shortage.needs), present(shortage.available)
        return f"{shortfall(request, shortage.needy[0], needs, has)}, since {_all_of(reasons)}."

    def _certificate(self, shortage: Shortage) -> str:
        is_one, in_need = len(shortage.needy) == 1, set(shortage.needy)
        who, verb = self._vertices(shortage.needy), "needs" if is_one else "need"
        opening = f"{who} {verb} {present(shortage.needs):,}, but"
        # Where a max_each is as tight as pair_max, raising pair_max would not help.
        stand_ins = {edge: self._tight_max_each(edge) for edge in shortage.other_edges}
        held_by = list(dict.fromkeys([*shortage.held_by, *filter(None, stand_ins.values())]))
        barred = [each for each in held_by if not self._maximum(each)]
        reasons = [
            *self._maximums_reached(barred),
            *self._maximums_reached([each for each in held_by if self._maximum(each)]),
            *self._max_each_reached(held_by, in_need),
        ]
        if full := [edge for edge, stand_in in stand_ins.items() if stand_in is None]:
            reasons.append(self._few_partners(full, in_need, is_only=not reasons))
        if len(reasons) > _MOST_REASONS:
            reasons[_MOST_REASONS - 1 :] = ["further limits are reached"]
        if shortage.pins:
            total = int(self._request.pinned[list(shortage.pins)].sum())
            reasons.append(f"{self._pins(shortage.pins, 'takes', 'take')} up {total:,}")
        reasons += self._forbidden(shortage)
        if not reasons:
            return f"{opening} {'has' if is_one else 'have'} no edges."
        if len(reasons) == 1:
            return f"{opening} {reasons[0]}."
        return f"{opening} can get {_only(present(shortage.available))}, since {_all_of(reasons)}."

    def _maximums_reached(self, held_by: list[Constraint]) -> Iterator[str]:
        request, totals = self._request, [each for each in held_by if each.partner == NONE]
        for kind in Kind(LEFT), Kind(RIGHT), group_kind(LEFT), group_kind(RIGHT):
            owners = _owners(totals, kind)
            if not owners:
                continue
            if kind.is_of_groups:
                names = listing([request.owners(kind)[group] for group in owners])
                who, field = f"the {'group' if len(owners) == 1 else 'groups'} {names}", "max"
            else:
                who = vertex_list(request, kind.side, owners)
                field = maximum_field(request, kind.side, owners)
            maximums = [self._maximum(Constraint(kind, owner)) for owner in owners]
            if len(owners) == 1 or not any(maximums):
                takes = f"take {_only(maximums[0])}"
            elif len(set(maximums)) == 1:
                takes = f"each take {_only(maximums[0])}"
            else:
                takes = f"take {_only(sum(maximums))} between them"
            yield f"{who} can {takes} ({field})"

    def _max_each_reached(
        self, held_by: list[Constraint], in_need: set[Constraint]
    ) -> Iterator[str]:
        """Groups that hold back the same vertices in the same way share a clause."""
        partners_of = defaultdict(list)
        for each in held_by:
            if each.partner != NONE:
                partners_of[each.kind, each.owner, self._maximum(each)].append(each.partner)
        groups_of = defaultdict(list)
        for (kind, group, most), held in partners_of.items():
            groups_of[1 - kind.side, most, tuple(sorted(held))].append(
                self._request.owners(kind)[group]
            )
        for (side, most, partners), names in groups_of.items():
            who = vertex_list(self._request, side, list(partners))
            can = "can each" if len(partners) > 1 else "can"
            groups = f"each of {listing(names)}" if len(names) > 1 else listing(names)
            is_in_need = Constraint(Kind(side), partners[0]) in in_need
            verb, link = ("get", "from") if is_in_need else ("take", "of")
            yield f"{who} {can} {verb} {_only(most)} {link} {groups}"

    def _few_partners(self, edges: list[int], in_need: set[Constraint], is_only: bool) -> str:
        pair_max = self._request.pair_max
        if not pair_max:
            return "pair_max is 0"
        ends = map(self._ends, edges)
        partners = sorted({right if left in in_need else left for left, right in ends})
        who, them = self._vertices(partners), "it" if len(in_need) == 1 else "them"
        rate = f", at {pair_max:,} a pair (pair_max)" if pair_max > 1 else ""
        if is_only:
            pairs = "" if len(edges) == len(partners) else f", in {count(len(edges), 'pair')}"
            return f"only {who} can be paired with {them}{rate or pairs}"
        pairs, add = ("pair", "adds") if len(edges) == 1 else ("pairs", "add")
        return f"the only other {pairs}, with {who}, {add} just {pair_max * len(edges):,}{rate}"

    def _pins(self, edges: Sequence[int], singular: str, plural: str) -> str:
        """Some pins, with a verb."""
        lefts, rights = (ends[list(edges)].tolist() for ends in self._request.edges)
        pairs = self._pairs(list(zip(lefts, rights, strict=True)), "to")
        return (
            f"the pin of {pairs} {singular}" if len(edges) == 1 else f"the pins of {pairs} {plural}"
        )

    def _forbidden(self, shortage: Shortage) -> Iterator[str]:
        """About the edges that were taken from those in need, unless they could not have helped."""
        request, pairs = self._request, set[tuple[int, int]]()
        if request.removed is None:
            return
        # A certificate holds with any edge to a vertex that holds it back. A listing proves less.
        full = set(shortage.held_by) if shortage.refusals is None else set()
        for kind, owner, partner in shortage.needy:
            side, other = kind.side, 1 - kind.side
            members = request.sides[side].groups.members
            for vertex in members.of(owner).tolist() if kind.is_of_groups else [owner]:
                for lost in self._lost_partners[side].of(vertex).tolist():
                    is_barred = not request.sides[other].maximums[lost]
                    is_useless = is_barred or Constraint(Kind(other), lost) in full
                    if partner in (NONE, lost) and not is_useless:
                        pairs.add((vertex, lost) if side == LEFT else (lost, vertex))
        if pairs:
            yield f"pairing {self._pairs(sorted(pairs), 'with')} is forbidden"

    @cached_property
    def _lost_partners(self) -> list[Adjacency]:
        removed, labels = present(self._request.removed), self._request.side_labels
        return [
            Adjacency(*group_by(removed[side], removed[1 - side], len(labels[side])))
            for side in (LEFT, RIGHT)
        ]

    def _pairs(self, pairs: list[tuple[int, int]], link: str) -> str:
        request = self._request
        phrases = [
            f"{vertex_list(request, LEFT, [left])} {link} {vertex_list(request, RIGHT, [right])}"
            for left, right in pairs[:_MOST_PAIRS]
        ]
        if len(pairs) > _MOST_PAIRS:
            phrases.append(count(len(pairs) - _MOST_PAIRS, "other"))
        return joined(phrases)

    def _tight_max_each(self, edge: int) -> Constraint | None:
        for side in RIGHT, LEFT:
            member, partner = (int(self._request.edges[end][edge]) for end in (side, 1 - side))
            if member in self._group_of[side]:
                constraint = Constraint(group_kind(side), self._group_of[side][member], partner)
                if self._maximum(constraint) <= min(self._request.pair_max, UNLIMITED - 1):
                    return constraint
        return None

    @cached_property
    def _group_of(self) -> list[dict[int, int]]:
        members = (side.groups.members for side in self._request.sides)
        return [dict(zip(m.targets.tolist(), m.owners().tolist(), strict=True)) for m in members]

    def _ends(self, edge: int) -> list[Constraint]:
        edges = self._request.edges
        return [Constraint(Kind(side), int(edges[side][edge])) for side in (LEFT, RIGHT)]

    def _maximum(self, constraint: Constraint) -> int:
        kind, owner, partner = constraint
        side = self._request.sides[kind.side]
        if partner != NONE:
            return int(side.groups.max_each[owner, partner])
        return int((side.groups if kind.is_of_groups else side).maximums[owner])

    def _vertices(self, constraints: list[Constraint]) -> str:
        sides = {side: _owners(constraints, Kind(side)) for side in (LEFT, RIGHT)}
        lists = [vertex_list(self._request, side, found) for side, found in sides.items() if found]
        return " together with ".join(lists)


def _owners(constraints: Iterable[Constraint], kind: Kind) -> list[int]:
    return [each.owner for each in constraints if each.kind == kind]


def _only(number: float) -> str:
    return f"only {amount(number)}" if number else "none"


def _all_of(clauses: list[str]) -> str:
    return clauses[0] if len(clauses) == 1 else f"{', '.join(clauses[:-1])}, and {clauses[-1]}"
