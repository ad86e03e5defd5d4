"""The global price update for a square problem: it steers unmatched rows towards free columns."""

from functools import cached_property
from typing import Any

import numpy as np

from hallmatch.core.graph import NONE, Ints
from hallmatch.core.kernels.compiled import inline, long_kernel
from hallmatch.core.kernels.prefetch import prefetch_lists
from hallmatch.weighted.solve.assignment import (
    HIGHEST_PRICE,
    INFINITE,
    AssignmentProblem,
    Costs,
    PrimalDual,
    problem_of,
)


class PriceUpdate:
    def __init__(self, problem: AssignmentProblem) -> None:
        self._problem = problem

    def applied(self, state: PrimalDual, epsilon: int) -> tuple[PrimalDual, int]:
        """The updated state, and the edges scanned. It keeps ε-complementary slackness."""
        prices = state.prices.copy()
        grid = 1 << max(epsilon.bit_length() - 1, 0)  # No coarser than ε, which it uses up.
        work = _raise_prices(self._problem, self._by_column, *state.mates, prices, epsilon, grid)
        return PrimalDual(state.mates, prices), work

    @cached_property
    def _by_column(self) -> AssignmentProblem:
        problem, count = self._problem, self._problem.column_count
        return problem_of(problem.columns, problem.adjacency.owners(), problem.costs, count, count)


@long_kernel
def _raise_prices(
    problem: AssignmentProblem,
    by_column: AssignmentProblem,
    column_of: Ints,
    row_of: Ints,
    prices: Costs,
    epsilon: int,
    grid: int,
) -> int:
    """Raise each price by its distance to a free column, so that bids head straight for one.

    Without this, bids wander along the long paths of a band or a grid. It is Dijkstra's algorithm,
    and stops when every waiting row has been reached. Lengths are rounded down to the grid, so
    that many columns are equally far, and their lists can load side by side.
    """
    count, (starts, rows, costs, _) = len(prices), by_column
    labels = np.empty((count, 2), np.int64)  # A row's dual and its distance, read together.
    rises, level = np.empty(count, np.int64), np.empty(count, np.int32)
    head = tail = unreached = 0
    for each in range(count):
        labels[each, 0] = _row_dual(problem, prices, each, column_of[each]) - epsilon
        labels[each, 1] = rises[each] = HIGHEST_PRICE
        unreached += column_of[each] == NONE
        level[tail] = each  # Kept only if the count moves on.
        tail += row_of[each] == NONE
    heap, size, soon = np.empty((len(rows), 2), np.int64), 0, np.empty(1, np.int32)
    radius, work = 0, len(rows) // 4 + 1  # The pass above reads in order, which is cheap.
    while unreached and (size or head < tail):
        if size and (heap[0, 0] == radius or head == tail):
            radius, row, size = heap[0, 0], heap[0, 1], size - 1
            _pop(heap, size)
            if radius == labels[row, 1] and column_of[row] == NONE:
                unreached -= 1
            elif radius == labels[row, 1]:
                level[tail], tail = column_of[row], tail + 1
            soon[0] = max(column_of[heap[0, 1]], 0)
            prefetch_lists(starts, rows, soon, 0, 1)
            prefetch_lists(starts, costs, soon, 0, 1)
            continue
        prefetch_lists(starts, rows, level, head, tail)
        prefetch_lists(starts, costs, level, head, tail)
        column, head = np.uint32(level[head]), head + 1
        rises[column], work = radius, work + starts[column + 1] - starts[column]
        for edge in range(starts[column], starts[column + 1]):
            other = np.uint32(rows[edge])
            length = radius + (costs[edge] + prices[column] - labels[other, 0] & -grid)
            if length < labels[other, 1]:
                labels[other, 1] = length
                if length > radius or column_of[other] == NONE:
                    _push(heap, size, length, other)
                    size += 1
                else:
                    level[tail], tail = column_of[other], tail + 1
    for each in range(count):
        prices[each] += min(rises[each], radius)
    return work


@inline
def _row_dual(problem: AssignmentProblem, prices: Costs, row: int, own: int) -> int:
    """The net cost of the row's matched edge, or its least if it has none."""
    starts, columns, costs, _ = problem
    if own == NONE:
        least = INFINITE
        for edge in range(starts[row], starts[row + 1]):
            least = min(least, costs[edge] + prices[columns[edge]])
        return least
    cost = 0
    for edge in range(starts[row], starts[row + 1]):
        cost += costs[edge] if columns[edge] == own else 0
    return cost + prices[own]  # type: ignore[no-any-return]


@inline
def _push(heap: Costs, size: int, key: int, value: Any) -> None:
    """A binary heap of rows (key, value). heapq would order equal keys too, at twice the cost."""
    hole = size
    while hole and heap[np.uint32(hole - 1 >> 1), 0] > key:
        parent = hole - 1 >> 1
        heap[hole, 0], heap[hole, 1], hole = heap[parent, 0], heap[parent, 1], parent
    heap[hole, 0], heap[hole, 1] = key, value


@inline
def _pop(heap: Costs, size: int) -> None:
    """Drop the first row, which leaves `size`."""
    key, value, hole, child = heap[size, 0], heap[size, 1], np.uint32(0), np.uint32(1)
    while child < size:
        child = np.uint32(child + (heap[np.uint32(child + 1), 0] < heap[child, 0]))
        if heap[child, 0] >= key:
            break
        heap[hole, 0], heap[hole, 1] = heap[child, 0], heap[child, 1]
        hole, child = child, np.uint32(2 * child + 1)
    heap[hole, 0], heap[hole, 1] = key, value
