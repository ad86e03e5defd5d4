"""A shortage in words: who falls short, and what holds them back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from hallmatch.allocations.check.constraints import Constraints
from hallmatch.allocations.check.rules import KINDS, RULES
from hallmatch.allocations.check.shortages import has_certificates
from hallmatch.allocations.model import (
    LEFT,
    RIGHT,
    SIDES,
    AllocationRequest,
    Constraint,
    Kind,
    Shortage,
)
from hallmatch.core.graph import NONE, UNLIMITED, Adjacency, Ints, in_units
from hallmatch.core.kernels.grouping import group_by
from hallmatch.core.result import present
from hallmatch.core.sentences import amount, count, listing, mention

_MOST_REASONS = 4
_MOST_PAIRS = 3


def joined(phrases: list[str]) -> str:
    """With a comma before the last one if an "and" alone would not stand out."""
    if len(phrases) == 1:
        return phrases[0]
    comma = "," if any(" and " in phrase or "," in phrase for phrase in phrases) else ""
    return f"{', '.join(phrases[:-1])}{comma} and {phrases[-1]}"


def vertex_list(request: AllocationRequest, side: int, vertices: Iterable[int]) -> str:
    """A bare number would read as an amount, so its side goes before it."""
    labels = [request.labels(side)[vertex] for vertex in vertices]
    is_number = mention(labels[0]).removeprefix("-").isdecimal()
    return f"{request.wording.side(side)} {listing(labels)}" if is_number else listing(labels)


def load_clause(request: AllocationRequest, constraint: Constraint, predicate: str) -> str:
    """Such as "mon needs 2", "the group team needs 2" or "mon needs 2 from aiders"."""
    (kind, owner, partner), name = constraint, mention(request.owner_of(constraint))
    if partner != NONE:
        return f"{vertex_list(request, 1 - kind.side, [partner])} {predicate} from {name}"
    who = f"the group {name}" if kind.rule else vertex_list(request, kind.side, [owner])
    return f"{who} {predicate}"


def shortfall(request: AllocationRequest, constraint: Constraint, needs: float, has: float) -> str:
    """A clause about one minimum that is missed."""
    return f"{load_clause(request, constraint, f'needs {amount(needs)}')}, but has {_only(has)}"


class ShortageSentences:
    def __init__(self, constraints: Constraints, is_optimal: bool) -> None:
        self._constraints, self._request = constraints, constraints.request
        self._is_optimal, self._are_certificates = is_optimal, has_certificates(constraints)

    def about(self, shortage: Shortage) -> str:
        needs, available = present(shortage.needs), present(shortage.available)
        if not self._are_certificates:
            reasons = self._reasons(shortage, shortage.held_by, self._open_pairs(shortage))
            if not reasons:
                reasons = [f"there is no {'other pair' if available else 'pair'} for it"]
            opening = shortfall(self._request, shortage.needy[0], needs, available)
            return f"{opening}, since {_all_of(reasons)}."

        # Where a max_each is as tight as pair_max, raising pair_max would not help.
        tight = {edge: self._tight_max_each[edge] for edge in shortage.other_edges}
        stand_ins = [self._constraints.listed[n] for n in tight.values() if n != NONE]
        held_by = list(dict.fromkeys([*shortage.held_by, *stand_ins]))
        full = [edge for edge, number in tight.items() if number == NONE]
        reasons = self._reasons(shortage, held_by, self._full_pairs(shortage, full, not held_by))
        is_one = len(shortage.needy) == 1
        opening = f"{self._vertices(shortage.needy)} {'needs' if is_one else 'need'} {needs:,}, but"
        if len(reasons) == 1:
            return f"{opening} {reasons[0]}."
        if not reasons and not available:
            return f"{opening} {'has' if is_one else 'have'} no possible partner."
        since = f", since {_all_of(reasons)}" if reasons else ""
        return f"{opening} can get {_only(available)}{since}."

    def _reasons(
        self, shortage: Shortage, held_by: list[Constraint], about_pairs: Iterable[str]
    ) -> list[str]:
        by_kind = defaultdict(list)
        for constraint in held_by:
            by_kind[constraint.kind].append(constraint)
        kinds = sorted(by_kind, key=KINDS.index)
        reasons = [clause for kind in kinds for clause in self._obstacles(shortage, by_kind[kind])]
        reasons += about_pairs
        if len(reasons) > _MOST_REASONS:
            reasons[_MOST_REASONS - 1 :] = ["further limits are reached"]
        if shortage.pins:
            pins = self._pairs([self._ends(edge) for edge in shortage.pins], "to")
            noun, verb = ("pin", "uses") if len(shortage.pins) == 1 else ("pins", "use")
            reasons.append(f"the {noun} of {pins} {verb} up room")
        forbidden = self._forbidden(shortage)
        if forbidden:
            reasons.append(f"pairing {self._pairs(forbidden, 'with')} is forbidden")
        return reasons

    def _obstacles(self, shortage: Shortage, held_by: list[Constraint]) -> Iterator[str]:
        """About constraints of one kind."""
        request, (side, rule) = self._request, held_by[0].kind
        if RULES[rule].obstacle:
            owners = sorted({each.owner for each in held_by})
            partners = sorted({each.partner for each in held_by})
            clause = RULES[rule].obstacle.format(
                owners=vertex_list(request, side, owners),
                partners=vertex_list(request, 1 - side, partners),
                are="is" if len(partners) == 1 else "are",
            )
            is_a_term = RULES[rule].is_tie  # Of a group, and so without a side.
            yield clause + request.wording.field(rule if is_a_term else held_by[0].kind.name)
            return
        # Those that may have nothing at all are named apart, lest a long list hide them.
        totals, partners_of = defaultdict(list), defaultdict(list)
        for each in held_by:
            if each.partner == NONE:
                totals[self._maximum(each) > 0].append(each)
            else:
                partners_of[request.owner_of(each), self._maximum(each)].append(each.partner)
        yield from (self._maximums_reached(totals[key]) for key in sorted(totals))

        groups_of = defaultdict(list)  # Those that hold back the same vertices share a clause.
        for (name, most), held in partners_of.items():
            groups_of[most, tuple(sorted(held))].append(name)
        for (most, shared), names in groups_of.items():
            can = "can each" if len(shared) > 1 else "can"
            groups = f"each of {listing(names)}" if len(names) > 1 else listing(names)
            is_in_need = Constraint(Kind(1 - side), shared[0]) in shortage.needy
            verb, link = ("get", "from") if is_in_need else ("take", "of")
            who = vertex_list(request, 1 - side, shared)
            yield f"{who} {can} {verb} {_only(most)} {link} {groups}"

    def _maximums_reached(self, held_by: list[Constraint]) -> str:
        request, (side, rule) = self._request, held_by[0].kind
        if rule:
            names = listing([request.owner_of(group) for group in held_by])
            who, field = f"the {'group' if len(held_by) == 1 else 'groups'} {names}", "max"
        else:
            vertices = [vertex.owner for vertex in held_by]
            who, field = vertex_list(request, side, vertices), f"{SIDES[side]}_max"
            is_default = request.sides[side].has_default_maximum[vertices]
            if is_default.any():
                field += ", by default" if is_default.all() else ", for some by default"
        maximums = [self._maximum(each) for each in held_by]
        least, most, remark = min(maximums), max(maximums), request.wording.field(field)
        if least < most and self._are_certificates:
            return f"{who} can take {_only(sum(maximums))} between them{remark}"
        can = "can each" if len(held_by) > 1 and most else "can"
        up_to = f" to {amount(most)}" if least < most else ""
        return f"{who} {can} take {_only(least)}{up_to}{remark}"

    def _open_pairs(self, shortage: Shortage) -> Iterator[str]:
        """Where one minimum is listed: about the edges that no constraint holds back."""
        for side, name in enumerate(SIDES):
            closed = [vertex for vertex in shortage.closed if vertex.kind.side == side]
            if closed:
                verb = "is" if len(closed) == 1 else "are"
                remark = self._request.wording.field(f"{name}_optional")
                yield f"{self._vertices(closed)} {verb} closed{remark}"
        if shortage.other_edges:
            outcome = "make the plan worse" if self._is_optimal else "still fit"
            yield f"{count(len(shortage.other_edges), 'other pair')} would {outcome}"

    def _full_pairs(self, shortage: Shortage, edges: list[int], is_only: bool) -> Iterator[str]:
        """In a certificate: about the edges that only pair_max holds back."""
        if not edges:
            return
        pair_max, in_need = self._request.pair_max, set(shortage.needy)
        partners = set()
        for left, right in map(self._ends, edges):
            ends = Constraint(Kind(LEFT), left), Constraint(Kind(RIGHT), right)
            partners.add(ends[RIGHT] if ends[LEFT] in in_need else ends[LEFT])
        who, them = self._vertices(sorted(partners)), "it" if len(in_need) == 1 else "them"
        remark = self._request.wording.field("pair_max")
        rate = "" if pair_max == 1 else f", at {pair_max:,} a pair{remark}"
        if is_only:
            pairs = "" if len(edges) == len(partners) else f", in {count(len(edges), 'pair')}"
            yield f"only {who} can be paired with {them}{rate or pairs}"
        else:
            pairs, add = ("pair", "adds") if len(edges) == 1 else ("pairs", "add")
            yield f"the only other {pairs}, with {who}, {add} just {pair_max * len(edges):,}{rate}"

    def _forbidden(self, shortage: Shortage) -> list[tuple[int, int]]:
        """The edges that were taken from those in need, unless they could not have helped."""
        request, pairs = self._request, set[tuple[int, int]]()
        if request.removed is None:
            return []
        # A certificate holds with any edge to a vertex that holds it back. A listing proves less.
        full = set(shortage.held_by) if self._are_certificates else set()
        for (side, rule), owner, partner in shortage.needy:
            members = request.sides[side].groups.members
            for vertex in members.of(owner).tolist() if rule else [owner]:
                for lost in self._lost_partners[side].of(vertex).tolist():
                    is_barred = not request.sides[1 - side].maximums[lost]
                    is_useless = is_barred or Constraint(Kind(1 - side), lost) in full
                    if partner in (NONE, lost) and not is_useless:
                        pairs.add((vertex, lost) if side == LEFT else (lost, vertex))
        return sorted(pairs)

    @cached_property
    def _lost_partners(self) -> list[Adjacency]:
        removed = present(self._request.removed)
        return [
            Adjacency(*group_by(removed[side], removed[1 - side], len(self._request.labels(side))))
            for side in (LEFT, RIGHT)
        ]

    @cached_property
    def _tight_max_each(self) -> Ints:
        """For each edge, a constraint of a max_each that is no more than pair_max, or NONE."""
        constraints, most = self._constraints, min(self._request.pair_max, UNLIMITED - 1)
        is_tight = (constraints.listed.partners != NONE) & (constraints.maximums <= most)
        terms = is_tight[constraints.holders]
        found = np.full(self._request.edge_count, NONE, np.int32)
        found[constraints.held[terms]] = constraints.holders[terms]
        return found

    def _maximum(self, constraint: Constraint) -> int | float:
        (side, rule), owner, partner = constraint
        fields = self._request.sides[side]
        if partner != NONE:
            return in_units(int(fields.groups.max_each[owner, partner]), self._request.scale)
        maximums = fields.groups.maximums if rule else fields.maximums
        return in_units(int(maximums[owner]), self._request.scale)

    def _ends(self, edge: int) -> tuple[int, int]:
        return int(self._request.edges.left[edge]), int(self._request.edges.right[edge])

    def _pairs(self, pairs: list[tuple[int, int]], link: str) -> str:
        request = self._request
        phrases = [
            f"{vertex_list(request, LEFT, [left])} {link} {vertex_list(request, RIGHT, [right])}"
            for left, right in pairs[:_MOST_PAIRS]
        ]
        if len(pairs) > _MOST_PAIRS:
            phrases.append(count(len(pairs) - _MOST_PAIRS, "other"))
        return joined(phrases)

    def _vertices(self, vertices: Sequence[Constraint]) -> str:
        lists = []
        for side in LEFT, RIGHT:
            own = [vertex.owner for vertex in vertices if vertex.kind.side == side]
            if own:
                lists.append(vertex_list(self._request, side, own))
        return " together with ".join(lists)


def _only(number: float) -> str:
    return f"only {amount(number)}" if number else "none"


def _all_of(clauses: list[str]) -> str:
    return clauses[0] if len(clauses) == 1 else f"{', '.join(clauses[:-1])}, and {clauses[-1]}"
