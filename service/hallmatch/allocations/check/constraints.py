"""The constraints that a request states, an allocation's loads on them, and what it breaks."""

from collections import Counter
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.check.rules import (
    RULES,
    Breach,
    constraint_name,
    is_network,
    size_of_end,
)
from hallmatch.allocations.model import (
    LARGEST_SUM,
    LEFT,
    RIGHT,
    AllocationRequest,
    ConstraintList,
    Kind,
    Prices,
)
from hallmatch.core.check.sets import Faults, first
from hallmatch.core.errors import ProofError
from hallmatch.core.exact import in_units
from hallmatch.core.graph import NONE, UNLIMITED, Amounts, Flags, Ints, Weights
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.verdict import Fault
from hallmatch.paper.check.matching import name_edge


class SoftRule(NamedTuple):
    """A constraint whose load costs its group's penalty for each unit outside [0, limit]."""

    number: int
    side: int
    group: int
    term: str
    limit: int


class Constraints:
    """Numbered: the left vertices, the right ones, and then the others.

    A vertex holds the edges that end in it. For the others, constraint holders[i] holds the edge
    held[i] with coefficients[i].
    """

    def __init__(self, request: AllocationRequest) -> None:
        self.request, self.left_count = request, len(request.graph.left)
        self.vertex_count = self.left_count + len(request.graph.right)
        families = [
            family
            for rule in RULES.values()
            for side in (LEFT, RIGHT)
            for family in rule.families(request, rule.kind(side))
        ]
        starts = list(accumulate((len(family.constraints) for family in families), initial=0))
        self.listed = ConstraintList.joined([family.constraints for family in families])
        self.minimums = np.concatenate([family.minimums for family in families])
        self.maximums = np.concatenate([family.maximums for family in families])
        self.holders = np.concatenate(
            [family.holders + start for family, start in zip(families, starts, strict=False)]
        )
        self.held: Ints = np.concatenate([family.edges for family in families])
        self.coefficients = np.concatenate([family.coefficients for family in families])
        self._stand_ins: dict[Kind, Ints] = {}
        self._indexes: dict[Kind, tuple[Amounts, Ints]] = {}
        self.is_network = is_network(request, self.listed)

        # An optional vertex must reach its minimum or stay at 0, so it is never short.
        self.optional = np.zeros(len(self.listed), np.bool_)
        for start, side in zip(starts, request.sides, strict=False):
            if side.optional is not None:
                self.optional[start : start + len(side.optional)] = side.optional
        self.least_if_open = self.minimums * self.optional
        self.minimums = self.minimums - self.least_if_open

    def __len__(self) -> int:
        return len(self.listed)

    @cached_property
    def is_tie(self) -> Flags:
        return self.listed.by_kind(lambda kind: RULES[kind.rule].is_tie)

    @cached_property
    def needy_sides(self) -> Ints:
        """For each constraint, the side whose need its minimum is: its partner's, if it has one."""
        stating = self.listed.by_kind(lambda kind: kind.side, np.int32)
        return np.where(self.listed.partners == NONE, stating, 1 - stating)

    @cached_property
    def needers(self) -> Ints:
        """For each constraint, the vertex whose need its minimum is, or NONE for a group's own."""
        partners = self.listed.partners
        needers = np.where(partners == NONE, NONE, partners + self.needy_sides * self.left_count)
        needers[: self.vertex_count] = np.arange(self.vertex_count)
        return needers.astype(np.int32)

    @cached_property
    def soft(self) -> list[SoftRule]:
        """The constraints that may be broken at a cost."""
        found = []
        for side in LEFT, RIGHT:
            groups = self.request.sides[side].groups
            for number in self.listed.numbers_of(RULES["groups"].kind(side)).tolist():
                group, partner = self.listed.owners[number], self.listed.partners[number]
                term, limit = "max", groups.soft_maximums[group]
                if partner != NONE:
                    term, limit = "max_each", groups.soft_max_each[group, partner]
                if limit < UNLIMITED:
                    found.append(SoftRule(number, side, int(group), term, int(limit)))
            group_of = groups.members.owners().tolist()
            for number in self.listed.numbers_of(RULES["apart"].kind(side)).tolist():
                group = group_of[self.listed.owners[number]]
                found.append(SoftRule(number, side, group, "together", 0))
        return found

    def terms(self, edges: Ints | None = None) -> tuple[Ints, Ints, Amounts]:
        """Holders, edges and coefficients. Those of the vertices are for all edges, or for some."""
        request, (lefts, rights) = self.request, self.request.edges
        edges = np.arange(len(lefts), dtype=np.int32) if edges is None else edges
        sizes = size_of_end(request, RIGHT, edges), size_of_end(request, LEFT, edges)
        return (
            np.concatenate([lefts[edges], rights[edges] + self.left_count, self.holders]),
            np.concatenate([edges, edges, self.held]),
            np.concatenate([*sizes, self.coefficients]),
        )

    def loads(self, used: Ints, amounts: Amounts) -> Amounts:
        """`amounts` has one for each edge, and is 0 outside `used`. Huge loads become objects."""
        holders, edges, coefficients = self.terms(used)
        is_huge = coefficients.max(initial=1) * amounts[used].sum(dtype=float) > 4 * LARGEST_SUM
        loads = np.zeros(len(self), object if is_huge else np.int64)
        np.add.at(loads, holders, coefficients.astype(loads.dtype, copy=False) * amounts[edges])
        return loads

    def shortfalls(self, loads: Amounts) -> Amounts:
        """A closed vertex needs nothing."""
        missing: Amounts = np.maximum(self.minimums - np.maximum(loads, 0), 0)
        if self.optional.any():
            missing *= ~np.append(self.optional & (loads == 0), False)[self.needers]
        return missing

    def edges_of(self, number: int) -> Ints:
        if number >= self.vertex_count:
            held: Ints = self.held[self.holders == number]
            return held
        side = int(number >= self.left_count)
        return indices(self.request.edges[side] == number - side * self.left_count)

    def find(self, named: ConstraintList) -> Ints:
        """The numbers of some constraints or of their stand-ins, or NONE if there is no such."""
        found = np.full(len(named), NONE, np.int32)
        for kind in named.kinds:
            rows, stand_ins = named.numbers_of(kind), RULES[kind.rule].stand_ins
            if not len(rows):
                continue
            owners = named.owners[rows]
            if not kind.rule:
                found[rows] = owners + kind.side * self.left_count
                continue
            if stand_ins is not None:
                if kind not in self._stand_ins:
                    self._stand_ins[kind] = stand_ins(self.request.sides[kind.side])
                owners = self._stand_ins[kind][owners]
            known, numbers = self._index(kind)
            wanted = self._keys(kind, owners, named.partners[rows])
            places = known[:-1].searchsorted(wanted)
            found[rows] = np.where(known[places] == wanted, numbers[places], NONE)
        return found

    def _index(self, kind: Kind) -> tuple[Amounts, Ints]:
        """The sorted keys of one kind's constraints, and their numbers. Both end in a spare."""
        if kind not in self._indexes:
            numbers = self.listed.numbers_of(kind)
            keys = self._keys(kind, self.listed.owners[numbers], self.listed.partners[numbers])
            order = keys.argsort(kind="stable")
            self._indexes[kind] = np.append(keys[order], NONE), np.append(numbers[order], NONE)
        return self._indexes[kind]

    def _keys(self, kind: Kind, owners: Ints, partners: Ints) -> Amounts:
        return owners.astype(np.int64) * (len(self.request.labels(1 - kind.side)) + 1) + partners

    def numbers(self, named: ConstraintList) -> Ints:
        """Like `find`, but raises for a constraint that the request does not have."""
        found = self.find(named)
        row = first(found == NONE)
        if row != NONE:
            name = constraint_name(self.request, named[row])
            detail = f"{name} is no constraint: no such rule is stated, or it holds no edge."
            raise ProofError("unknown_label", detail)
        return found

    def priced(self, prices: Prices) -> tuple[Ints, Weights]:
        """The numbers of the constraints that have prices, and those prices.

        A price of 0 may name what is no constraint. Only a stand-in can be listed more than once.
        """
        named, values, _ = prices
        numbers = self.find(named)
        if NONE in numbers:
            is_kept = (values != 0) | (numbers != NONE)
            named, values = named.take(is_kept), values[is_kept]
            numbers = self.numbers(named)
        if np.bincount(numbers).max(initial=0) > 1:
            ((commonest, times),) = Counter(named).most_common(1)
            if times > 1:
                name = constraint_name(self.request, commonest)
                raise ProofError("repeated", f"{name} has two prices.")
        return numbers, values

    def name(self, number: int) -> str:
        return constraint_name(self.request, self.listed[number])

    def largest_size(self) -> int:
        """No allocation on a network is larger."""
        request, (lefts, rights) = self.request, self.request.edges
        sides = [side.maximums for side in request.sides]
        of_edges = len(lefts) * min(request.pair_max, *(int(s.max(initial=0)) for s in sides))
        if of_edges > LARGEST_SUM:
            tops = np.minimum(np.minimum(sides[0][lefts], sides[1][rights]), request.pair_max)
            np.minimum.at(tops, self.held, self.maximums[self.holders])
            of_edges = sum(tops.tolist())
        return min(of_edges, *(sum(side.tolist()) for side in sides))


def edge_name(request: AllocationRequest, edge: int) -> str:
    return name_edge(request.graph, request.edges.left[edge], request.edges.right[edge])


class Allocation(NamedTuple):
    used: Ints
    """The edges that carry something."""
    amounts: Amounts
    """One for each edge."""
    loads: Amounts
    """One for each constraint."""
    size: int


def tally(constraints: Constraints, edges: Ints, carried: Amounts) -> Allocation:
    """The amounts and their loads, whether or not they keep the rules."""
    request = constraints.request
    if len(edges) and not 0 <= edges.min() <= edges.max() < request.edge_count:
        raise ProofError("allocation_edges", "Something in the allocation is not an edge.")
    if carried.min(initial=0) < 0 or carried.sum(dtype=np.float64) > 2 * LARGEST_SUM:
        raise ProofError("amounts", "The amounts are not all within their edges' ranges.")
    amounts, rows = np.zeros(request.edge_count, np.int64), np.arange(len(edges))
    amounts[edges] = rows
    row = first(amounts[edges] != rows)
    if row != NONE:
        raise ProofError(
            "repeated", f"{edge_name(request, edges[row])} is in the allocation twice."
        )
    amounts[edges] = carried
    loads = constraints.loads(edges, amounts)
    return Allocation(edges[carried > 0], amounts, loads, int(carried.sum()))


def check_amounts(constraints: Constraints, edges: Ints, carried: Amounts) -> Allocation:
    """Raises unless every rule holds, since nothing can be proved about anything else."""
    allocation = tally(constraints, edges, carried)
    for fault in broken_rules(constraints, allocation):
        raise ProofError(fault.condition, fault.detail)
    return allocation


def broken_rules(constraints: Constraints, allocation: Allocation) -> Faults:
    request, (used, amounts, loads, _) = constraints.request, allocation
    for edge in used[amounts[used] > request.pair_max]:
        name = edge_name(request, edge)
        yield Fault("pair_max", f"{name} carries {amounts[edge]:,}, which is above pair_max.")
    for edge in np.flatnonzero(amounts < request.pinned).tolist():
        name, pin = edge_name(request, edge), request.pinned[edge]
        yield Fault("pinned", f"{name} carries {amounts[edge]:,}, but is pinned at {pin:,}.")
    for edge in filter(amounts.__getitem__, request.closed):
        yield Fault("forbidden", f"{edge_name(request, edge)} was to carry nothing.")
    if request.forbidden is not None:
        pairs = (request.edges.left[used], request.edges.right[used]), request.forbidden
        keys = [lefts.astype(np.int64) << 32 | rights for lefts, rights in pairs]
        for edge in used[np.isin(keys[0], keys[1])]:
            yield Fault("forbidden", f"{edge_name(request, edge)} is forbidden.")
    told = set()  # Several starts may lie in one overlap.
    is_beyond = (loads > constraints.maximums) | ((loads < 0) & constraints.is_tie)
    for number in np.flatnonzero(is_beyond).tolist():
        detail = excess_sentence(constraints, number, amounts, loads[number])
        if detail not in told:
            told.add(detail)
            yield Fault(RULES[constraints.listed[number].kind.rule].condition, detail)
    for number in np.flatnonzero((loads > 0) & (loads < constraints.least_if_open)).tolist():
        load, least = (
            in_units(n[number], request.scale) for n in (loads, constraints.least_if_open)
        )
        detail = f"The load of {constraints.name(number)} is {load:,}, but it is optional"
        yield Fault("optional", f"{detail}, and so must have 0 or at least {least:,}.")


def excess_sentence(constraints: Constraints, number: int, amounts: Amounts, load: int) -> str:
    """For a constraint whose load is out of its range."""
    constraint, edges = constraints.listed[number], constraints.edges_of(number)
    breach = Breach(constraint, load, constraints.maximums[number], edges[amounts[edges] > 0])
    return RULES[constraint.kind.rule].sentence(constraints.request, breach)
