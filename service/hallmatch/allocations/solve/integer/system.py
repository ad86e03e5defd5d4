"""The rules' rows as a system of constraints, and what follows from them in exact integers."""

from functools import cached_property

import numpy as np

from hallmatch.allocations.goals import is_left_need
from hallmatch.allocations.model import AllocationRequest
from hallmatch.allocations.rules.rule import ConstraintRows
from hallmatch.allocations.rules.table import are_ties, edge_maximums
from hallmatch.core.graph import NONE, Adjacency, Amounts, Flags, Ints
from hallmatch.core.kernels.grouping import group_by, indices


class System:
    """The first constraints are the left vertices' own, and then the right ones'."""

    def __init__(self, request: AllocationRequest, rows: ConstraintRows) -> None:
        self.request, self.rows, self.left_count = request, rows, len(request.graph.left)
        partners = rows.constraints.partners
        self.is_tie = are_ties(rows.constraints)
        self.is_optional = np.zeros(len(rows.constraints), np.bool_)
        for first, side in zip((0, self.left_count), request.sides, strict=True):
            if side.optional is not None:
                self.is_optional[first + indices(side.optional)] = True
        of_partners = np.where(is_left_need(rows.constraints), partners, partners + self.left_count)
        vertices = np.where(partners == NONE, np.arange(len(partners)), of_partners)
        self.switches: Ints = np.where(self.is_optional[vertices], vertices, NONE).astype(np.int32)
        """The optional vertex that must be open for a constraint's minimum to count, or NONE."""

        self.upper = edge_maximums(request, rows)
        self.bottoms = np.zeros(len(rows.constraints), np.int64)
        """The least load that each can have. It is below 0 only for a tie that may be broken."""
        terms = indices((rows.coefficients < 0) & ~self.is_tie[rows.rows])
        lowest = rows.coefficients[terms] * self.upper[rows.edges[terms]]
        np.add.at(self.bottoms, rows.rows[terms], lowest)
        self.reach = self.loads(self.upper) - self.bottoms
        self.steps = np.zeros(len(rows.constraints), np.int64)
        np.gcd.at(self.steps, rows.rows, rows.coefficients)
        self.steps[self.steps == 0] = 1
        """Each load is a multiple of its step."""
        tops = np.where(self.is_tie, 0, np.minimum(self.reach, rows.maximums))
        self.tops = tops // self.steps * self.steps
        """The largest load that each can have."""

    @cached_property
    def terms_by_edge(self) -> Adjacency:
        terms = np.arange(len(self.rows.edges), dtype=np.int32)
        return Adjacency(*group_by(self.rows.edges, terms, len(self.upper)))

    def ends(self) -> tuple[Ints, Ints]:
        """For each edge, the constraints of its two ends."""
        return self.request.edges.left, self.request.edges.right + self.left_count

    def loads(self, amounts: Amounts) -> Amounts:
        loads = np.zeros(len(self.rows.constraints), np.int64)
        np.add.at(loads, self.rows.rows, self.rows.coefficients * amounts[self.rows.edges])
        return loads

    def shortfalls(self, loads: Amounts) -> Amounts:
        """An optional vertex has one only if it breaks its rule."""
        is_counted = (self.switches == NONE) | (loads[self.switches] > 0)
        missing: Amounts = np.clip(self.rows.minimums - loads, 0, self.rows.minimums) * is_counted
        return missing

    def broken(self, amounts: Amounts) -> Flags:
        """The constraints that these amounts break."""
        loads = self.loads(amounts)
        return (
            (loads < self.bottoms)
            | (loads > self.rows.maximums)
            | (self.is_optional & (self.shortfalls(loads) > 0))
        )

    def allows(self, amounts: Amounts) -> bool:
        is_within = (self.request.pinned <= amounts) & (amounts <= self.upper)
        return bool(is_within.all()) and not self.broken(amounts).any()
