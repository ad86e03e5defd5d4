"""What a rule is: some fields, and sets of vertices whose edges it sums into constraints."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.model import AllocationRequest, ConstraintList, Kind
from hallmatch.allocations.sides import SideField, StatedSide
from hallmatch.core.fields import Field
from hallmatch.core.graph import NO_VERTICES, Amounts, Ints
from hallmatch.core.kernels.grouping import group_by


class ConstraintRows(NamedTuple):
    """Constraints as a sparse matrix, for the integer solver.

    The load of constraint rows[i] counts coefficients[i] times the amount of edges[i]: that is a
    term. A load is from 0 to its maximum. Its minimum is a goal.
    """

    constraints: ConstraintList
    minimums: Amounts
    maximums: Amounts
    rows: Ints
    edges: Ints
    coefficients: Amounts


@dataclass(frozen=True)
class Sets:
    """Sets of vertices of one side: members[i] is in the set of owners[i], with coefficients[i]."""

    kind: Kind
    owners: Ints
    members: Ints
    coefficients: Amounts

    def term_count(self, request: AllocationRequest) -> int:
        return int(degrees(request, self.kind.side)[self.members].sum())

    def _terms(self, request: AllocationRequest) -> tuple[Ints, Ints, Amounts]:
        """The owner, the edge and the coefficient, for each edge of each member."""
        side, edges = self.kind.side, np.arange(request.edge_count, dtype=np.int32)
        starts, edges = group_by(request.edges[side], edges, len(request.labels(side)))
        firsts = starts[self.members].astype(np.int64)
        counts = starts[self.members + 1] - firsts
        edges = edges[spans(firsts, counts)]
        return self.owners.repeat(counts), edges, self.coefficients.repeat(counts)


@dataclass(frozen=True)
class Totals(Sets):
    """A constraint for each owner, on the sum of its members' loads."""

    minimums: Amounts
    maximums: Amounts

    def rows(self, request: AllocationRequest) -> ConstraintRows:
        owners, edges, coefficients = self._terms(request)
        other = 1 - self.kind.side
        coefficients *= sizes_of(request, other)[request.edges[other][edges]]
        constraints = ConstraintList.of_kind(self.kind, np.arange(len(self.minimums)))
        bounds = self.minimums, self.maximums
        return ConstraintRows(constraints, *bounds, owners, edges, coefficients)


@dataclass(frozen=True)
class ForEachPartner(Sets):
    """A constraint for each owner and partner, on what that partner gets from the members.

    It exists if an edge joins the two, or if they are among the `needy`.
    """

    maximums: Amounts | int
    """One for all, or by owner and partner."""
    minimums: Amounts | int = 0
    needy: tuple[Ints, ...] = (NO_VERTICES, NO_VERTICES)
    """The owners and the partners that have a minimum."""

    def rows(self, request: AllocationRequest) -> ConstraintRows:
        owners, edges, coefficients = self._terms(request)
        other = 1 - self.kind.side
        shape = len(request.owners(self.kind)), max(len(request.labels(other)), 1)
        cells = np.append(owners, self.needy[0]).astype(np.int64) * shape[1]
        cells += np.append(request.edges[other][edges], self.needy[1])
        cells, rows = np.unique(cells, return_inverse=True)
        owners, partners = np.divmod(cells, shape[1])
        is_absent = request.sides[other].maximums[partners] == 0
        return ConstraintRows(
            ConstraintList.of_kind(self.kind, owners, partners),
            np.where(is_absent, 0, np.broadcast_to(self.minimums, shape)[owners, partners]),
            np.broadcast_to(self.maximums, shape)[owners, partners],
            rows[: len(edges)].astype(np.int32),
            edges,
            coefficients,
        )


@dataclass(frozen=True)
class Rule:
    """Each of its functions is called once for each side."""

    fields: tuple[SideField, ...]
    shared_fields: Mapping[str, Field] = field(default_factory=dict)
    """Those that belong to neither side."""
    validate: Callable[[AllocationRequest, StatedSide], None] = lambda *_: None
    """Once every field is read, it refuses what does not go together."""
    sets: Callable[[AllocationRequest, int], Iterable[Totals | ForEachPartner]] = lambda *_: ()


def sizes_of(request: AllocationRequest, side: int) -> Amounts:
    """For each vertex, what one pair with it adds to its partner's load."""
    sizes = request.sides[side].sizes
    return np.full(len(request.labels(side)), request.scale) if sizes is None else sizes


def degrees(request: AllocationRequest, side: int) -> Amounts:
    return np.bincount(request.edges[side], minlength=len(request.labels(side)))


def spans(firsts: Amounts, lengths: Amounts) -> Amounts:
    """The ranges from firsts[i] with lengths[i] items, one after another."""
    offsets = firsts - (lengths.cumsum() - lengths)
    items: Amounts = np.arange(lengths.sum()) + offsets.repeat(lengths)
    return items
