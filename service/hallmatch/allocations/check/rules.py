"""The checker's own table of rules, written from the request's fields alone.

Each rule gives families of constraints. The load of a constraint is a sum of coefficient × amount
over some edges. It must not pass the maximum, and what it lacks to the minimum is a shortfall.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.model import (
    SIDES,
    AllocationRequest,
    Constraint,
    ConstraintList,
    Groups,
    Kind,
    Side,
    Times,
)
from hallmatch.core.errors import quote
from hallmatch.core.exact import in_units
from hallmatch.core.graph import NO_VERTICES, NONE, UNLIMITED, Adjacency, Amounts, Ints


class Family(NamedTuple):
    """The load of constraint holders[i] counts coefficients[i] times the amount of edges[i]."""

    constraints: ConstraintList
    minimums: Amounts
    maximums: Amounts
    holders: Ints
    edges: Ints
    coefficients: Amounts


class Breach(NamedTuple):
    """A constraint whose load is out of its range."""

    constraint: Constraint
    load: int
    maximum: int
    edges: Ints
    """Those of its edges that carry something."""


@dataclass(frozen=True)
class Rule:
    name: str
    """The `rule` of its constraints' Kind."""
    noun: str
    """For the owner of a constraint, with {} for its side."""
    condition: str
    """Of the fault, if it is broken."""
    families: Callable[[AllocationRequest, Kind], Iterator[Family]]
    sentence: Callable[[AllocationRequest, Breach], str]
    is_of_groups: bool = False
    is_of_members: bool = False
    is_tie: bool = False
    """Whether its load must be 0, with terms of both signs, so that it bounds no single edge."""
    may_be_nested: bool = False
    """Whether a request with its constraints can still be a network."""
    stand_ins: Callable[[Side], Ints] | None = None
    """Where it builds only the strongest of its constraints: for each owner that a proof may name,
    the owner of the constraint that implies that one's, or NONE."""

    def kind(self, side: int) -> Kind:
        return Kind(side, self.name, self.is_of_groups, self.is_of_members)


def constraint_name(request: AllocationRequest, constraint: Constraint) -> str:
    kind, partner = constraint.kind, request.partner_of(constraint)
    name = f"{RULES[kind.rule].noun.format(SIDES[kind.side])} {quote(request.owner_of(constraint))}"
    return name if partner is None else f"{name} with {quote(partner)}"


def size_of_end(request: AllocationRequest, side: int, edges: Ints) -> Amounts:
    sizes = request.sides[side].sizes
    if sizes is None:
        return np.full(len(edges), request.scale)
    return sizes[request.edges[side][edges]]


def _vertices(request: AllocationRequest, kind: Kind) -> Iterator[Family]:
    """Their terms are not listed: a vertex holds the edges that end in it."""
    side = request.sides[kind.side]
    vertices = ConstraintList.of_kind(kind, np.arange(len(side.maximums)))
    no_terms = NO_VERTICES, NO_VERTICES, np.zeros(0, np.int64)
    yield Family(vertices, side.minimums, side.maximums, *no_terms)


def _above_maximum(request: AllocationRequest, breach: Breach) -> str:
    constraint = breach.constraint
    if constraint.kind.is_of_groups:
        field = "max" if constraint.partner == NONE else "max_each"
    else:
        field = f"{constraint.kind.name}_max"
    load, maximum = in_units(breach.load, request.scale), in_units(breach.maximum, request.scale)
    return (
        f"The load of {constraint_name(request, constraint)} is {load:,}, "
        f"which is above its maximum of {maximum:,} ({field})."
    )


def _groups(request: AllocationRequest, kind: Kind) -> Iterator[Family]:
    """One for each group's total, and one for what each partner gets from it."""
    side, other = kind.side, 1 - kind.side
    groups = request.sides[side].groups
    if not groups.names:
        return
    owners, edges = _edges_of_members(groups.members, request.edges[side])
    totals = ConstraintList.of_kind(kind, np.arange(len(groups.names)))
    sizes = size_of_end(request, other, edges)
    yield Family(totals, groups.minimums, groups.maximums, owners, edges, sizes)

    cells = owners, request.edges[other][edges]
    is_bounded = (groups.max_each[cells] < UNLIMITED) | (groups.min_each[cells] > 0)
    is_bounded |= (groups.soft_max_each[cells] < UNLIMITED) | groups.is_evened[owners]
    owners, edges = owners[is_bounded], edges[is_bounded]
    needy = groups.needy_pairs()
    constraints, holders = _each_once(
        request, kind, np.append(owners, needy[0]), np.append(request.edges[other][edges], needy[1])
    )
    cells = constraints.owners, constraints.partners
    needs_nothing = request.sides[other].maximums[constraints.partners] == 0
    minimums = np.where(needs_nothing, 0, groups.min_each[cells])
    counted = np.where(groups.by_size[owners], size_of_end(request, side, edges), request.scale)
    yield Family(
        constraints, minimums, groups.max_each[cells], holders[: len(edges)], edges, counted
    )


def _times(request: AllocationRequest, kind: Kind) -> Iterator[Family]:
    """For each peak and partner: of the vertices that last over that peak, one at most."""
    times = request.sides[kind.side].times
    if times is None:
        return
    peaks, owners = _peaks(times)
    lasting: list[list[int]] = [[] for _ in peaks]
    for vertex, start, end, rest in zip(*(column.tolist() for column in times), strict=True):
        for peak in range(bisect_left(peaks, start), bisect_left(peaks, end + rest)):
            lasting[peak].append(vertex)
    sets, edges = _edges_of_members(_as_lists(lasting), request.edges[kind.side])
    yield _by_partner(request, kind, owners[sets], edges, np.ones(len(edges), np.int64), maximum=1)


def _peaks(times: Times) -> tuple[list[int], Ints]:
    """The starts that are the last before some end, and a vertex that starts at each.

    Two vertices overlap exactly if one lasts over the other's start. Nothing ends between a start
    and the next peak, so whatever lasts over the one also lasts over the other.
    """
    starting = dict(zip(times.starts.tolist(), times.vertices.tolist(), strict=True))
    starts = sorted(starting)
    peaks = sorted({starts[bisect_left(starts, end) - 1] for end in times.ends + times.rests})
    return peaks, np.array([starting[peak] for peak in peaks], np.int32)


def _owners_of_next_peaks(side: Side) -> Ints:
    found = np.full(len(side.maximums), NONE, np.int32)
    if side.times is not None:
        peaks, owners = _peaks(side.times)
        found[side.times.vertices] = owners[[bisect_left(peaks, t) for t in side.times.starts]]
    return found


def _overlap(request: AllocationRequest, breach: Breach) -> str:
    kind, who = breach.constraint.kind, quote(request.partner_of(breach.constraint))
    taken = [
        quote(request.labels(kind.side)[n]) for n in request.edges[kind.side][breach.edges[:4]]
    ]
    if len(taken) == 1:
        return f"{who} has {taken[0]} twice, which one time does not allow ({kind.name})."
    return f"{who} has {' and '.join(taken)}, which overlap or leave too little rest ({kind.name})."


def _ties(request: AllocationRequest, kind: Kind) -> Iterator[Family]:
    """For each tied vertex and partner: its amount less its leader's, which must be 0."""
    groups, ends = request.sides[kind.side].groups, request.edges[kind.side]
    if not groups.together.any():
        return
    tied = [[vertex, leader] for vertex, leader in leaders(groups).items() if vertex != leader]
    sets, edges = _edges_of_members(_as_lists(tied), ends)
    owners = np.array([vertex for vertex, _ in tied], np.int32)[sets]
    signs = np.where(ends[edges] == owners, 1, -1)
    yield _by_partner(request, kind, owners, edges, signs, maximum=0)


def _soft_ties(request: AllocationRequest, kind: Kind) -> Iterator[Family]:
    """For each later member of a group and each partner: its amount less the first member's."""
    groups, ends = request.sides[kind.side].groups, request.edges[kind.side]
    starts, members = groups.members
    places, pairs = [], []
    for group in np.flatnonzero(groups.soft_together).tolist():
        for place in range(starts[group] + 1, starts[group + 1]):
            places.append(place)
            pairs.append([members[place], members[starts[group]]])
    if not places:
        return
    sets, edges = _edges_of_members(_as_lists(pairs), ends)
    owners = np.array(places, np.int32)[sets]
    signs = np.where(ends[edges] == members[owners], 1, -1)
    family = _by_partner(request, kind, owners, edges, signs, maximum=0)
    yield family._replace(maximums=family.maximums + UNLIMITED)


def leaders(groups: Groups) -> dict[int, int]:
    """For each member of a group that goes together: the first vertex that it must go with."""
    members_of = {
        n: groups.members.of(n).tolist() for n in np.flatnonzero(groups.together).tolist()
    }
    groups_of, found = defaultdict(list), dict[int, int]()
    for group, members in members_of.items():
        for member in members:
            groups_of[member].append(group)
    for leader in sorted(groups_of):
        waiting = [leader]
        while waiting:
            vertex = waiting.pop()
            if vertex not in found:
                found[vertex] = leader
                waiting += (n for group in groups_of[vertex] for n in members_of.pop(group, ()))
    return found


def _apart(request: AllocationRequest, breach: Breach) -> str:
    kind, owner, _ = breach.constraint
    labels, leader = request.labels(kind.side), leaders(request.sides[kind.side].groups)[owner]
    return (
        f"{quote(labels[leader])} and {quote(labels[owner])} go together, but do not get the same "
        f"of {quote(request.partner_of(breach.constraint))}."
    )


RULES = {
    rule.name: rule
    for rule in (
        Rule("", "{}", "maximum", _vertices, _above_maximum, may_be_nested=True),
        Rule(
            "groups",
            "{} group",
            "maximum",
            _groups,
            _above_maximum,
            is_of_groups=True,
            may_be_nested=True,
        ),
        Rule(
            "times", "the start of {}", "times", _times, _overlap, stand_ins=_owners_of_next_peaks
        ),
        Rule("together", "the tie of {}", "together", _ties, _apart, is_tie=True),
        Rule("apart", "the member", "maximum", _soft_ties, _above_maximum, is_of_members=True),
    )
}
"""The vertices' own bounds are first."""


def is_network(request: AllocationRequest, constraints: ConstraintList) -> bool:
    """Whether the constraints around each end of an edge are nested, with plain counts."""
    return all(RULES[kind.rule].may_be_nested for kind in constraints.kinds) and all(
        all(field is None for field in (side.sizes, side.optional, side.shares))
        and np.bincount(side.groups.members.targets).max(initial=0) <= 1
        and not any(side.groups.penalties)
        for side in request.sides
    )


def _by_partner(
    request: AllocationRequest, kind: Kind, owners: Ints, edges: Ints, signs: Amounts, maximum: int
) -> Family:
    """Constraints on counts of pairs. Term i belongs to owners[i] and the other end of edges[i]."""
    constraints, holders = _each_once(request, kind, owners, request.edges[1 - kind.side][edges])
    minimums = np.zeros(len(constraints), np.int64)
    maximums = minimums + maximum * request.scale
    return Family(constraints, minimums, maximums, holders, edges, signs * request.scale)


def _each_once(
    request: AllocationRequest, kind: Kind, owners: Ints, partners: Ints
) -> tuple[ConstraintList, Ints]:
    """The constraints that these pairs name, and for each pair its place among them."""
    shape = max(len(request.owners(kind)), 1), max(len(request.labels(1 - kind.side)), 1)
    cells, places = np.unique(np.ravel_multi_index((owners, partners), shape), return_inverse=True)
    return ConstraintList.of_kind(kind, *np.unravel_index(cells, shape)), places.astype(np.int32)


def _as_lists(lists: list[list[int]]) -> Adjacency:
    members = np.array([vertex for each in lists for vertex in each], np.int32)
    return Adjacency(np.cumsum([0, *map(len, lists)], dtype=np.uint32), members)


def _edges_of_members(sets: Adjacency, ends: Ints) -> tuple[Ints, Ints]:
    """(set, edge) wherever the edge's end is a member of the set."""
    by_member = sets.targets.argsort(kind="stable")
    memberships = np.bincount(sets.targets, minlength=ends.max(initial=0) + 1)
    counts, lasts = memberships[ends], memberships.cumsum()[ends]
    places = (lasts - counts.cumsum()).repeat(counts) + np.arange(counts.sum())
    return sets.owners()[by_member[places]], np.arange(len(ends), dtype=np.int32).repeat(counts)
