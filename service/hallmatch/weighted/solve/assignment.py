"""The assignment problem, to which every weighted matching is reduced, and its terms.

Each row must be matched to one of its columns, and it is known that all can be. The dual variables
are a price for each column, and for each row its least *net cost*: an edge's cost plus its column's
price. An edge's *reduced cost* is its net cost less its row's dual. It is *tight* if that is 0.

By complementary slackness, a matching of all rows is optimal if its edges are tight, no price is
negative, and every free column has price 0. These duals are Egerváry's potentials.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import Adjacency, Ints, Offsets
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by, group_values
from hallmatch.paper.solve.alternating_paths import Mates

Costs: TypeAlias = NDArray[np.int64]

INFINITE = 2**63 - 1
HIGHEST_PRICE = 2**58
"""A warm start gives up above this, which leaves the exact algorithms room below overflow."""


def largest_cost(smaller_side: int) -> int:
    """The largest absolute cost that 64-bit arithmetic can solve exactly.

    A price adds up costs along an alternating path, and the algorithms add up a few prices. Nothing
    that they compute exceeds 16 (n + 1) times the largest cost, for a smaller side of n.
    """
    return 2**59 // (smaller_side + 1)


class AssignmentProblem(NamedTuple):
    starts: Offsets
    columns: Ints
    costs: Costs
    """Row r has edges to columns[starts[r]:starts[r + 1]], at these costs. Before passes.py has
    rounded them, they may be any Weights."""
    column_count: int

    @property
    def row_count(self) -> int:
        return len(self.starts) - 1

    @property
    def is_square(self) -> bool:
        return self.row_count == self.column_count

    @property
    def adjacency(self) -> Adjacency:
        return Adjacency(self.starts, self.columns)


class PrimalDual(NamedTuple):
    """A matching, which may be partial, and the columns' prices."""

    mates: Mates
    prices: Costs

    def copy(self) -> "PrimalDual":
        return PrimalDual(Mates(*(mates.copy() for mates in self.mates)), self.prices.copy())


def problem_of(
    rows: Ints, columns: Ints, costs: Costs, row_count: int, column_count: int
) -> AssignmentProblem:
    starts, grouped_columns = group_by(rows, columns, row_count)
    return AssignmentProblem(
        starts, grouped_columns, group_values(rows, costs, row_count), column_count
    )


def squared(problem: AssignmentProblem) -> AssignmentProblem:
    """An equivalent square problem, for the algorithms that must match every column.

    It adds a transposed copy. A column that stays free is matched to its own copy.
    """
    row_count, column_count = problem.row_count, problem.column_count
    if row_count == column_count:
        return problem
    rows, each_column = problem.adjacency.owners(), np.arange(column_count, dtype=np.int32)
    return problem_of(
        np.concatenate([rows, problem.columns + row_count, each_column + row_count]),
        np.concatenate([problem.columns, rows + column_count, each_column]),
        np.concatenate([problem.costs, problem.costs, np.zeros(column_count, np.int64)]),
        row_count + column_count,
        row_count + column_count,
    )


def unsquared(
    problem: AssignmentProblem, square: AssignmentProblem, state: PrimalDual
) -> PrimalDual:
    """An optimum of `problem`, from one of squared(problem).

    Both halves give potentials, and only their mean is sure to have the right signs. Rounding it up
    for columns, and so down for rows, keeps every condition.
    """
    if square is problem:
        return state
    row_count, column_count = problem.row_count, problem.column_count
    mirror_prices = -row_duals(square, state)[row_count:]
    mates = Mates.from_left(state.mates.of_left[:row_count], column_count)
    return PrimalDual(mates, (state.prices[:column_count] + mirror_prices + 1) >> 1)


def row_duals(problem: AssignmentProblem, state: PrimalDual) -> Costs:
    """The net cost of each row's matched edge. Every row must be matched."""
    return problem.costs[matched_edges(problem, state.mates)] + state.prices[state.mates.of_left]


def matched_edges(problem: AssignmentProblem, mates: Mates) -> Offsets:
    """The position in `columns` of each matched edge, in row order."""
    return _find_edges(problem.starts, problem.columns, mates.of_left)


@kernel
def _find_edges(starts: Offsets, columns: Ints, column_of: Ints) -> Offsets:
    edges = np.empty(len(column_of), np.uint32)
    count = 0
    for row, own in enumerate(column_of):
        for edge in range(starts[row], starts[row + 1]):
            if columns[edge] == own:
                edges[count] = edge
                count += 1
                break
    return edges[:count]


def tight_edges(problem: AssignmentProblem, prices: Costs) -> Adjacency:
    """The edges of reduced cost 0."""
    return Adjacency(*_tight_edges(problem, prices))


@kernel
def _tight_edges(problem: AssignmentProblem, prices: Costs) -> tuple[Offsets, Ints]:
    starts, columns, costs, _ = problem
    tight_starts, tight = np.zeros_like(starts), np.empty_like(columns)
    count = 0
    for row in range(len(starts) - 1):
        least = INFINITE
        for edge in range(starts[row], starts[row + 1]):
            least = min(least, costs[edge] + prices[np.uint32(columns[edge])])
        for edge in range(starts[row], starts[row + 1]):
            tight[count] = columns[edge]  # Kept only if the count moves on.
            count += costs[edge] + prices[np.uint32(columns[edge])] == least
        tight_starts[row + 1] = count
    return tight_starts, tight[:count]
