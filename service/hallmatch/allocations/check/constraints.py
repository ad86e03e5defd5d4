"""The constraints that a request states, an allocation's loads on them, and what it breaks."""

import copy
from collections import Counter
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np

from hallmatch.allocations.check.rules import (
    KINDS,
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
    Demand,
    Prices,
)
from hallmatch.core.check import Faults, first
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import (
    NONE,
    UNLIMITED,
    Adjacency,
    Amounts,
    Flags,
    Ints,
    Ranges,
    Weights,
    in_units,
)
from hallmatch.core.kernels.grouping import group_by, indices
from hallmatch.core.verdict import Fault


class SoftRule(NamedTuple):
    """A constraint whose load costs its group's penalty for each unit outside [0, limit]."""

    number: int
    side: int
    group: int
    limit: int


class Constraints:
    """Numbered: the left vertices, the right ones, and then the others.

    A vertex holds the edges that end in it. For the others, constraint holders[i] holds the edge
    held[i] with coefficients[i].
    """

    def __init__(self, request: AllocationRequest) -> None:
        self.request, self.left_count = request, len(request.graph.left)
        self.vertex_count = self.left_count + len(request.graph.right)
        self.pinned, self.closed = request.pinned, list[int]()
        families = [each for kind in KINDS for each in RULES[kind.rule].families(request, kind)]
        starts = list(accumulate((len(family.constraints) for family in families), initial=0))
        self.listed = ConstraintList.joined([family.constraints for family in families])
        self.minimums = np.concatenate([family.minimums for family in families])
        self.maximums = np.concatenate([family.maximums for family in families])
        self.holders = np.concatenate(
            [family.holders + start for family, start in zip(families, starts, strict=False)]
        )
        self.held: Ints = np.concatenate([family.edges for family in families])
        self.coefficients = np.concatenate([family.coefficients for family in families])
        self._stand_ins = {family.constraints.kinds[0]: family.stand_ins for family in families}
        self.is_network = is_network(request, self.listed)

        # A maximum with a penalty is no rule, but the limit beyond which a load costs.
        self.soft: list[SoftRule] = []
        for family, start in zip(families, starts, strict=False):
            if family.groups is not None:
                side = family.constraints.kinds[0].side
                is_soft = request.sides[side].groups.is_soft[family.groups]
                for row in indices(is_soft & (family.maximums < UNLIMITED)).tolist():
                    group, limit = int(family.groups[row]), int(family.maximums[row])
                    self.soft.append(SoftRule(start + row, side, group, limit))
                    self.maximums[start + row] = UNLIMITED

        # An optional vertex must reach its minimum or stay at 0, so it is never short.
        self.optional = np.zeros(len(self.listed), np.bool_)
        for start, fields in zip(starts, request.sides, strict=False):
            if fields.optional is not None:
                self.optional[start : start + len(fields.optional)] = fields.optional
        self.least_if_open = self.minimums * self.optional
        self.minimums = self.minimums - self.least_if_open

    def __len__(self) -> int:
        return len(self.listed)

    def demanding(self, demand: Demand) -> Self:
        """These constraints, with one more edge pinned or closed."""
        changed = copy.copy(self)
        if demand.is_wanted:
            changed.pinned = self.pinned.copy()
            changed.pinned[demand.edge] = 1
        else:
            changed.closed = [demand.edge]
        return changed

    def edge_ranges(self) -> Ranges:
        high = np.full_like(self.pinned, self.request.pair_max)
        high[self.closed] = 0
        return Ranges(self.pinned.copy(), high)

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

    @cached_property
    def edges(self) -> Adjacency:
        """Those of each constraint."""
        holders, edges, _ = self.terms()
        return Adjacency(*group_by(holders, edges, len(self)))

    @cached_property
    def sizes(self) -> Adjacency:
        """The coefficient of each of `edges`."""
        holders, _, coefficients = self.terms()
        return Adjacency(*group_by(holders, coefficients, len(self)))  # type: ignore[arg-type]

    def find(self, named: ConstraintList) -> Ints:
        """The numbers of some constraints or of their stand-ins, or NONE if there is no such."""
        firsts = named.by_kind(lambda kind: kind.side * self.left_count, np.int32)
        found: Ints = firsts + named.owners
        others = indices(named.by_kind(lambda kind: bool(kind.rule)))
        if len(others):
            (known, numbers), wanted = self._index, self._keys(named.take(others))
            places = known[:-1].searchsorted(wanted)
            found[others] = np.where(known[places] == wanted, numbers[places], NONE)
        return found

    @cached_property
    def _index(self) -> tuple[Amounts, Amounts]:
        """The sorted keys of all but the vertices, and their numbers. Both end in a spare."""
        numbers = np.arange(self.vertex_count, len(self))
        keys = self._keys(self.listed.take(numbers))
        order = keys.argsort(kind="stable")
        return np.append(keys[order], NONE), np.append(numbers[order], NONE)

    def _keys(self, named: ConstraintList) -> Amounts:
        owners = named.owners.astype(np.int64)
        for kind in named.kinds:
            stand_ins = self._stand_ins.get(kind)
            if stand_ins is not None:
                rows = named.numbers_of(kind)
                owners[rows] = stand_ins[owners[rows]]
        cells = (owners + 1) * (self.vertex_count + 1) + named.partners + 1
        keys: Amounts = cells * len(KINDS) + named.by_kind(KINDS.index, np.int64)
        return keys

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


def edge_name(request: AllocationRequest, edge: int) -> str:
    left, right = (request.labels(side)[request.edges[side][edge]] for side in (LEFT, RIGHT))
    return request.wording.pair(left, right)


class Allocation:
    """Amounts on some edges and their loads, whether or not they keep the rules."""

    def __init__(self, constraints: Constraints, edges: Ints, carried: Amounts) -> None:
        self.constraints, request = constraints, constraints.request
        if len(edges) and not 0 <= edges.min() <= edges.max() < request.edge_count:
            raise ProofError("allocation_edges", "Something in the allocation is not an edge.")
        if carried.min(initial=0) < 0 or carried.sum(dtype=np.float64) > 2 * LARGEST_SUM:
            raise ProofError("amounts", "The amounts are not all within their edges' ranges.")
        self.used: Ints = edges[carried > 0]
        self.size = int(carried.sum())
        self.amounts = np.zeros(request.edge_count, np.int64)
        """One for each edge."""
        self.amounts[edges] = np.arange(len(edges))
        row = first(self.amounts[edges] != np.arange(len(edges)))
        if row != NONE:
            name = edge_name(request, edges[row])
            raise ProofError("repeated", f"{name} is in the allocation twice.")
        self.amounts[edges] = carried

        holders, held, coefficients = constraints.terms(edges)
        is_huge = int(coefficients.max(initial=1)) * self.size > 4 * LARGEST_SUM
        self.loads: Amounts = np.zeros(len(constraints), object if is_huge else np.int64)
        """One for each constraint."""
        coefficients = coefficients.astype(self.loads.dtype, copy=False)
        np.add.at(self.loads, holders, coefficients * self.amounts[held])

    @property
    def request(self) -> AllocationRequest:
        return self.constraints.request

    @cached_property
    def shortfalls(self) -> Amounts:
        """For each constraint, what it lacks to its minimum. A closed vertex needs nothing."""
        constraints = self.constraints
        missing: Amounts = np.maximum(constraints.minimums - np.maximum(self.loads, 0), 0)
        if constraints.optional.any():
            is_closed = np.append(constraints.optional & (self.loads == 0), False)
            missing *= ~is_closed[constraints.needers]
        return missing

    def edges_of(self, number: int) -> Ints:
        """Those of a constraint that carry something."""
        edges = self.constraints.edges.of(number)
        used: Ints = edges[self.amounts[edges] > 0]
        return used

    def breach(self, number: int) -> str:
        """The sentence about a constraint whose load is out of its range."""
        constraint, maximum = self.constraints.listed[number], self.constraints.maximums[number]
        breach = Breach(constraint, self.loads[number], maximum, self.edges_of(number))
        return RULES[constraint.kind.rule].breach(self.request, breach)

    def broken_rules(self) -> Faults:
        constraints, request = self.constraints, self.request
        used, amounts, loads = self.used, self.amounts, self.loads
        for edge in used[amounts[used] > request.pair_max]:
            name = edge_name(request, edge)
            yield Fault("pair_max", f"{name} carries {amounts[edge]:,}, which is above pair_max.")
        for edge in np.flatnonzero(amounts < constraints.pinned).tolist():
            name, pin = edge_name(request, edge), constraints.pinned[edge]
            yield Fault("pinned", f"{name} carries {amounts[edge]:,}, but is pinned at {pin:,}.")
        banned = [edge for edge in constraints.closed if amounts[edge]]
        if request.forbidden is not None:
            pairs = (request.edges.left[used], request.edges.right[used]), request.forbidden
            keys = [lefts.astype(np.int64) << 32 | rights for lefts, rights in pairs]
            banned += used[np.isin(keys[0], keys[1])].tolist()
        for edge in banned:
            yield Fault("forbidden", f"{edge_name(request, edge)} is forbidden.")
        told = set()  # Several starts may lie in one overlap.
        is_beyond = (loads > constraints.maximums) | ((loads < 0) & constraints.is_tie)
        for number in np.flatnonzero(is_beyond).tolist():
            detail = self.breach(number)
            if detail not in told:
                told.add(detail)
                yield Fault(RULES[constraints.listed[number].kind.rule].condition, detail)
        for number in np.flatnonzero((loads > 0) & (loads < constraints.least_if_open)).tolist():
            load = in_units(loads[number], request.scale)
            least = in_units(constraints.least_if_open[number], request.scale)
            detail = f"The load of {constraints.name(number)} is {load:,}, but it is optional"
            yield Fault("optional", f"{detail}, and so must have 0 or at least {least:,}.")
