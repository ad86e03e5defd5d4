"""The checker's own table of rules, written from the request's fields alone.

Each rule gives families of constraints. The load of a constraint is a sum of coefficient × amount
over some edges. It must not pass the maximum, and what it lacks to the minimum is a shortfall.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hallmatch.allocations.model import SIDES, AllocationRequest, Constraint, ConstraintList, Kind
from hallmatch.core.errors import quote
from hallmatch.core.graph import NO_VERTICES, NONE, Amounts, Ints, in_units


class Family(NamedTuple):
    """The load of constraint holders[i] counts coefficients[i] times the amount of edges[i]."""

    constraints: ConstraintList
    minimums: Amounts
    maximums: Amounts
    holders: Ints = NO_VERTICES
    edges: Ints = NO_VERTICES
    coefficients: Amounts = np.zeros(0, np.int64)
    groups: Ints | None = None
    """For each constraint, the group whose penalty, if it has one, lets it be broken."""
    stand_ins: Ints | None = None
    """Where it has only the strongest of its constraints: for each owner that a proof may name,
    the owner of the constraint that implies that one's, or NONE."""


class Breach(NamedTuple):
    """A constraint whose load is out of its range."""

    constraint: Constraint
    load: int
    maximum: int
    edges: Ints
    """Those of its edges that carry something."""


@dataclass(frozen=True)
class Rule:
    families: Callable[[AllocationRequest, Kind], Iterator[Family]]
    noun: str
    """For the owner of a constraint, with {} for its side."""
    condition: str
    """Of the fault, if it is broken."""
    breach: Callable[[AllocationRequest, Breach], str]
    obstacle: str = ""
    """For a shortage, a clause about some of its constraints, in which {owners} and {partners}
    stand for lists of vertices, and {are} for the partners' verb."""
    about: str = ""
    """For openapi.yaml: how a reply names one of its constraints."""
    is_tie: bool = False
    """Whether its load must be 0, with terms of both signs, so that it bounds no single edge."""


def constraint_name(request: AllocationRequest, constraint: Constraint) -> str:
    kind, partner = constraint.kind, request.partner_of(constraint)
    noun = RULES[kind.rule].noun.format(request.wording.side(kind.side))
    name = f"{noun} {quote(request.owner_of(constraint))}"
    return name if partner is None else f"{name} with {quote(partner)}"


def size_of_end(request: AllocationRequest, side: int, edges: Ints) -> Amounts:
    sizes = request.sides[side].sizes
    if sizes is None:
        return np.full(len(edges), request.scale)
    return sizes[request.edges[side][edges]]


def _edges_at(request: AllocationRequest, side: int, vertices: ArrayLike) -> tuple[Ints, Ints]:
    """(i, edge) wherever the edge ends in vertices[i]."""
    vertices, ends = np.asarray(vertices, np.int32), request.edges[side]
    mentions = np.bincount(vertices, minlength=len(request.labels(side)))
    counts, lasts = mentions[ends], mentions.cumsum()[ends]
    places = (lasts - counts.cumsum()).repeat(counts) + np.arange(counts.sum())
    by_vertex = vertices.argsort(kind="stable").astype(np.int32)
    return by_vertex[places], np.arange(len(ends), dtype=np.int32).repeat(counts)


def _each_once(
    request: AllocationRequest, kind: Kind, owners: NDArray[Any], partners: NDArray[Any]
) -> tuple[ConstraintList, Ints]:
    """The constraints that these pairs name, and for each pair its place among them."""
    shape = max(len(request.owners(kind)), 1), max(len(request.labels(1 - kind.side)), 1)
    cells, places = np.unique(np.ravel_multi_index((owners, partners), shape), return_inverse=True)
    return ConstraintList.of_kind(kind, *np.unravel_index(cells, shape)), places.astype(np.int32)


def by_partner(
    request: AllocationRequest, kind: Kind, terms: list[tuple[int, int, int]], maximum: int
) -> Family:
    """For each owner and partner, Σ sign × what the partner gets from a vertex is at most so much.

    Each of `terms` is an owner, a vertex and a sign.
    """
    owners, vertices, signs = np.array(terms, np.int64).reshape(-1, 3).T
    rows, edges = _edges_at(request, kind.side, vertices)
    partners = request.edges[1 - kind.side][edges]
    constraints, holders = _each_once(request, kind, owners[rows], partners)
    minimums = np.zeros(len(constraints), np.int64)
    maximums = minimums + maximum * request.scale
    return Family(constraints, minimums, maximums, holders, edges, signs[rows] * request.scale)


def _vertices(request: AllocationRequest, kind: Kind) -> Iterator[Family]:
    """Their terms are not listed: a vertex holds the edges that end in it."""
    side = request.sides[kind.side]
    vertices = ConstraintList.of_kind(kind, np.arange(len(side.maximums)))
    yield Family(vertices, side.minimums, side.maximums)


def _above_maximum(request: AllocationRequest, breach: Breach) -> str:
    constraint, field = breach.constraint, f"{breach.constraint.kind.name}_max"
    if constraint.kind.rule:
        field = "max" if constraint.partner == NONE else "max_each"
    load, maximum = in_units(breach.load, request.scale), in_units(breach.maximum, request.scale)
    return (
        f"The load of {constraint_name(request, constraint)} is {load:,}, "
        f"which is above its maximum of {maximum:,}{request.wording.field(field)}."
    )


def _groups(request: AllocationRequest, kind: Kind) -> Iterator[Family]:
    """One for each group's total, and one for what each partner gets from it."""
    side, other = kind.side, 1 - kind.side
    groups = request.sides[side].groups
    if not groups.names:
        return
    places, edges = _edges_at(request, side, groups.members.targets)
    owners = groups.members.owners()[places]
    totals = ConstraintList.of_kind(kind, np.arange(len(groups.names)))
    sizes = size_of_end(request, other, edges)
    yield Family(totals, groups.minimums, groups.maximums, owners, edges, sizes, totals.owners)

    owners, edges = owners[groups.counts_each[owners]], edges[groups.counts_each[owners]]
    partners = np.append(request.edges[other][edges], groups.needy[1])
    each, holders = _each_once(request, kind, np.append(owners, groups.needy[0]), partners)
    needs_nothing = request.sides[other].maximums[each.partners] == 0
    minimums = np.where(needs_nothing, 0, groups.min_each[each.owners, each.partners])
    maximums = groups.max_each[each.owners, each.partners]
    counted = np.where(groups.by_size[owners], size_of_end(request, side, edges), request.scale)
    yield Family(each, minimums, maximums, holders[: len(edges)], edges, counted, each.owners)


def _times(request: AllocationRequest, kind: Kind) -> Iterator[Family]:
    """For each peak and partner: of the vertices that last over that peak, one at most.

    A peak is a start that is the last before some end. Two vertices overlap exactly if one lasts
    over the other's start. Nothing ends between a start and the next peak, so whatever lasts over
    the one also lasts over the other.
    """
    times = request.sides[kind.side].times
    if times is None:
        return
    starting = dict(zip(times.starts.tolist(), times.vertices.tolist(), strict=True))
    starts, ends = sorted(starting), times.ends + times.rests
    peaks = sorted({starts[bisect_left(starts, end) - 1] for end in ends})
    terms, stand_ins = [], np.full(len(request.labels(kind.side)), NONE, np.int32)
    for vertex, start, end in zip(times.vertices.tolist(), times.starts, ends, strict=True):
        lasts_over = peaks[bisect_left(peaks, start) : bisect_left(peaks, end)]
        terms += [(starting[peak], vertex, 1) for peak in lasts_over]
        stand_ins[vertex] = starting[lasts_over[0]]
    yield by_partner(request, kind, terms, maximum=1)._replace(stand_ins=stand_ins)


def _overlap(request: AllocationRequest, breach: Breach) -> str:
    kind, who = breach.constraint.kind, quote(request.partner_of(breach.constraint))
    taken = [
        quote(request.labels(kind.side)[n]) for n in request.edges[kind.side][breach.edges[:4]]
    ]
    field = request.wording.field(kind.name)
    if len(taken) == 1:
        return f"{who} has {taken[0]} twice, which one time does not allow{field}."
    return f"{who} has {' and '.join(taken)}, which overlap or leave too little rest{field}."


def leaders(request: AllocationRequest, side: int) -> dict[int, int]:
    """For each vertex that must go together with an earlier one: the first that it goes with."""
    groups = request.sides[side].groups
    firm = np.flatnonzero(groups.together & ~groups.is_soft).tolist()
    members_of = {group: groups.members.of(group).tolist() for group in firm}
    groups_of, found = defaultdict(list), dict[int, int]()
    for group, members in members_of.items():
        for member in members:
            groups_of[member].append(group)
    # An answer that was saved before there was a lottery goes by the order of the caller's list.
    listed = None if "lottery" in request.goals else request.positions
    for leader in sorted(groups_of, key=listed[side].item if listed else None):
        waiting = [leader]
        while waiting:
            vertex = waiting.pop()
            if vertex not in found:
                found[vertex] = leader
                waiting += (n for group in groups_of[vertex] for n in members_of.pop(group, ()))
    return {vertex: leader for vertex, leader in found.items() if vertex != leader}


def _ties(request: AllocationRequest, kind: Kind) -> Iterator[Family]:
    """For each tied vertex and partner: its amount less its leader's, which must be 0."""
    terms = []
    for vertex, leader in leaders(request, kind.side).items():
        terms += [(vertex, vertex, 1), (vertex, leader, -1)]
    if terms:
        yield by_partner(request, kind, terms, maximum=0)


def _parted(request: AllocationRequest, breach: Breach) -> str:
    kind, owner, _ = breach.constraint
    labels, leader = request.labels(kind.side), leaders(request, kind.side)[owner]
    return (
        f"{quote(labels[leader])} and {quote(labels[owner])} go together, but do not get the same "
        f"of {quote(request.partner_of(breach.constraint))}."
    )


def _soft_ties(request: AllocationRequest, kind: Kind) -> Iterator[Family]:
    """For each later member of a group and each partner: its amount less the first member's."""
    groups, terms = request.sides[kind.side].groups, []
    starts, members = groups.members
    for group in np.flatnonzero(groups.together & groups.is_soft).tolist():
        for place in range(starts[group] + 1, starts[group + 1]):
            terms += [(place, members[place], 1), (place, members[starts[group]], -1)]
    if terms:
        family = by_partner(request, kind, terms, maximum=0)
        yield family._replace(groups=groups.members.owners()[family.constraints.owners])


RULES = {
    "": Rule(_vertices, "{}", "maximum", _above_maximum),
    "groups": Rule(_groups, "{} group", "maximum", _above_maximum),
    "times": Rule(
        _times,
        "the start of {}",
        "times",
        _overlap,
        "{partners} {are} busy or resting at that time",
        "A vertex and a partner, who gets at most one of those that last over that vertex's start.",
    ),
    "together": Rule(
        _ties,
        "the tie of {}",
        "together",
        _parted,
        "{owners} can go only where the whole group can go and has room",
        "A vertex and a partner, from whom it gets as much as the first vertex that it goes with.",
        is_tie=True,
    ),
    "apart": Rule(
        _soft_ties,
        "the member",
        "maximum",
        _above_maximum,
        about='Where together has a penalty: "/group/member", and a partner.',
    ),
}
"""By the `rule` of their constraints' Kind. The vertices' own bounds are first."""
KINDS = [Kind(side, rule) for rule in RULES for side in range(len(SIDES))]


def is_network(request: AllocationRequest, constraints: ConstraintList) -> bool:
    """Whether the constraints around each end of an edge are nested, with plain counts."""
    return all(kind.rule in ("", "groups") for kind in constraints.kinds) and all(
        side.fits_a_flow
        and all(field is None for field in (side.sizes, side.optional, side.shares))
        and np.bincount(side.groups.members.targets).max(initial=0) <= 1
        and not (side.groups.together | side.groups.is_soft).any()
        for side in request.sides
    )
