"""Bertsekas's auction with ε-scaling, for square problems. It finds nearly optimal prices.

An unmatched row bids for its column of least net cost, and raises that price until the column is ε
worse than its second best. Each round starts over with a smaller ε, from the last one's prices.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from hallmatch.core.graph import NONE, Ints
from hallmatch.core.kernels.compiled import inline, kernel
from hallmatch.core.kernels.grouping import prefetch_lists
from hallmatch.core.limits import WORK_SLICE, Deadline
from hallmatch.paper.solve.alternating_paths import Mates
from hallmatch.weighted.solve.assignment import (
    HIGHEST_PRICE,
    INFINITE,
    AssignmentProblem,
    Costs,
    PrimalDual,
    problem_of,
)

_SHRINK, _CALM_SHRINK = 5, 100
"""What ε is divided by after a round. Less makes more rounds, and more makes longer ones."""
_CALM_SHARE = 0.05
"""A round is calm if at most this share of the rows change their column. Only prices then move."""
_LONG_LIST = 50
"""With this many edges for each row, a free column is never far away."""
_STRAGGLERS = 5000
"""Early rounds end with one row in this many still waiting. The last few take the longest."""
_PASSES_BEFORE_UPDATE = 30
"""A price update costs several passes over the edges, so while many rows wait, bids come first."""


class PriceUpdate:
    """The global price update of a square problem, which steers unmatched rows to free columns."""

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


def auction_rounds(
    problem: AssignmentProblem, first_prices: Costs, deadline: Deadline
) -> Iterator[PrimalDual]:
    """Perfect matchings that satisfy ε-complementary slackness, for ever smaller ε.

    Each is within nε of the optimum. So with costs scaled up by more than n, the last is optimal.
    Costs too large for that are scaled less, and the rounds end early if a price nears overflow.
    """
    count, edge_count = problem.column_count, len(problem.columns)
    lowest = int(problem.costs.min())
    spread = int(problem.costs.max()) - lowest + 1
    # Prices reach a few times the spread in an ordinary round, so leave room for 32.
    scale = max(1, min(count + 1, HIGHEST_PRICE // (32 * spread)))
    costs = problem.costs - lowest
    costs *= scale
    problem, prices, spread = problem._replace(costs=costs), first_prices * scale, spread * scale
    update, stragglers = PriceUpdate(problem), count // _STRAGGLERS

    # With few edges the last bids wander, so they get only as long as a price update takes.
    patience = _PASSES_BEFORE_UPDATE * edge_count
    last_patience = patience if edge_count > _LONG_LIST * count else edge_count // 2 + 1

    epsilon, is_calm, row_of = spread // 2, False, np.full(count, NONE, np.int32)
    while epsilon > 1:
        epsilon = max(epsilon // (_CALM_SHRINK if is_calm else _SHRINK), 1)
        is_early = epsilon > max(spread // count, 1)
        before = row_of
        row_of, waiting = np.full(count, NONE, np.int32), np.arange(count, dtype=np.int32)
        stages = [(stragglers, patience), (0, last_patience)]
        for enough, allowance in stages[: 1 if is_early else 2]:
            left = allowance
            while len(waiting) > enough:
                deadline.check()
                if left <= 0:
                    (_, prices), work = update.applied(PrimalDual(_mates(row_of), prices), epsilon)
                    left = max(allowance, 2 * work)
                portion = min(left, WORK_SLICE)
                waiting, work = _bid(
                    problem, row_of, prices, waiting, enough, epsilon, spread, portion
                )
                left -= work
                if prices.max() > HIGHEST_PRICE:
                    return
        prices -= prices.min()
        is_calm = bool(np.count_nonzero(row_of != before) <= _CALM_SHARE * count)
        if not is_early:
            yield PrimalDual(_mates(row_of), prices // scale)


def _mates(row_of: Ints) -> Mates:
    return Mates.from_left(row_of, len(row_of)).mirrored()


@kernel(long=True)
def _bid(
    problem: AssignmentProblem,
    row_of: Ints,
    prices: Costs,
    waiting: Ints,
    enough: int,
    epsilon: int,
    highest_raise: int,
    allowance: int,
) -> tuple[Ints, int]:
    """Take bids until only `enough` rows wait. Returns those, and the edges scanned."""
    starts, columns, costs, _ = problem
    count, work = len(waiting), 0
    while count > enough and work < allowance:
        kept = 0
        for slot in range(count):
            prefetch_lists(starts, columns, waiting, slot, count)
            prefetch_lists(starts, costs, waiting, slot, count)
            row = np.uint32(waiting[slot])
            wanted, lead = _best_column(columns, costs, prices, starts[row], starts[row + 1])
            work += starts[row + 1] - starts[row]
            prices[wanted] += min(lead, highest_raise) + epsilon
            if prices[wanted] > HIGHEST_PRICE:
                return waiting, work
            waiting[kept] = row_of[wanted]  # Kept only if the count moves on.
            kept += row_of[wanted] != NONE
            row_of[wanted] = row
        count = kept
    return waiting[:count], work


@inline
def _best_column(
    columns: Ints, costs: Costs, prices: Costs, begin: int, end: int
) -> tuple[Any, int]:
    """The column of least net cost, and how far it is ahead of the next."""
    wanted, best, second = np.uint32(0), INFINITE, INFINITE
    is_short = end - begin < 32  # Then skipping edges saves less than it costs.
    for edge in range(begin, end):
        column = np.uint32(columns[edge])
        net_cost = costs[edge] + prices[column]
        if is_short or net_cost < second:
            second = min(second, max(net_cost, best))
            wanted = column if net_cost < best else wanted
            best = min(best, net_cost)
    return wanted, second - best


@kernel(long=True)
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
