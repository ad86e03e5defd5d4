"""The rules' rows as a system of constraints, and what follows from them in exact integers."""

import math
from functools import cached_property

import numpy as np

from hallmatch.allocations.goals import is_left_need
from hallmatch.allocations.model import SIDES, AllocationRequest
from hallmatch.allocations.rules.rule import ConstraintRows
from hallmatch.allocations.rules.table import are_ties, edge_maximums
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.graph import NONE, Adjacency, Amounts, Flags, Ints, decimal_weights, in_units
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
        self.is_lumpy = np.zeros(len(rows.constraints), np.bool_)
        """Whether its load adds up different sizes, such as shifts of 8 and 12 hours."""
        self.is_lumpy[rows.rows[abs(rows.coefficients) > self.steps[rows.rows]]] = True

    @cached_property
    def terms_by_edge(self) -> Adjacency:
        terms = np.arange(len(self.rows.edges), dtype=np.int32)
        return Adjacency(*group_by(self.rows.edges, terms, len(self.upper)))

    @cached_property
    def terms_by_constraint(self) -> Adjacency:
        terms = np.arange(len(self.rows.edges), dtype=np.int32)
        return Adjacency(*group_by(self.rows.rows, terms, len(self.tops)))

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

    def indistinct(self) -> InvalidRequestError:
        """Returns the error for numbers that cannot be told apart. It names the widest of them."""
        request, most = self.request, int(self.upper.max())
        # Each kind of number has its count of steps. Loads may be squared, so theirs counts twice.
        suspects: list[tuple[int, str, str, float]] = [(most**2, "/pair_max", "amounts", most)]
        for name, side in zip(SIDES, request.sides, strict=True):
            if side.sizes is not None and side.sizes.any():
                most = int(side.sizes.max())
                steps = most // math.gcd(*side.sizes.tolist())
                largest = in_units(most, request.scale)
                suspects.append((steps**2, f"/{name}_sizes", "sizes", largest))
            if side.shares is not None:
                steps = math.lcm(*(share.numerator for share in side.shares))
                suspects.append((steps, f"/{name}_shares", "shares", float(max(side.shares))))
        if request.weights is not None and request.weights.any():
            weights = abs(decimal_weights(request.weights)[0])
            steps = weights.max() // math.gcd(*weights.tolist())
            suspects.append((steps, "/goals", "weights", request.weights[weights.argmax()]))
        _, place, numbers, largest = max(suspects)
        return InvalidRequestError.at(
            place,
            f"Under these rules the solver cannot tell plans apart: the {numbers} go up to "
            f"{largest:,}, and their last digits count. Round them, or use a larger unit.",
        )
