"""Bertsekas's auction with ε-scaling, for square problems. It finds nearly optimal prices.

An unmatched row bids for its column of least net cost, and raises that price until the column is ε
worse than its second best. Each round starts over with a smaller ε, from the last one's prices.
"""

import heapq
from collections.abc import Iterator
from functools import cached_property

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

_SHRINK = 5
"""What ε is divided by after a round. Less makes more rounds, and more makes longer ones."""
_STRAGGLERS = 5000
"""Early rounds end with one row in this many still waiting. The last few take the longest."""
_PASSES_BEFORE_UPDATE = 30
"""A price update costs several passes over the edges, so while many rows wait, bids come first."""


class PriceUpdate:
    """The global price update of a square problem, which steers unmatched rows to free columns."""

    def __init__(self, problem: AssignmentProblem) -> None:
        self._problem = problem

    def apply(self, mates: Mates, prices: Costs, epsilon: int) -> None:
        """Raise the prices in place. This keeps ε-complementary slackness."""
        grid = 1 << max(epsilon.bit_length() - 1, 0)  # No coarser than ε, which it uses up.
        _raise_prices(self._problem, self._by_column, *mates, prices, epsilon, grid)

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

    update, stragglers, epsilon = PriceUpdate(problem), count // _STRAGGLERS, spread // 2
    while epsilon > 1:
        epsilon = max(epsilon // _SHRINK, 1)
        is_early = epsilon > max(spread // count, 1)  # Such a round is hardly ever optimal.
        row_of, waiting = np.full(count, NONE, np.int32), np.arange(count, dtype=np.int32)
        scanned = 0
        while len(waiting) > (stragglers if is_early else 0):
            deadline.check()
            enough, patience = stragglers, _PASSES_BEFORE_UPDATE * edge_count
            if len(waiting) <= stragglers:  # Their bids wander, so an update soon pays.
                enough, patience = 0, edge_count
            if scanned >= patience:
                update.apply(_mates(row_of), prices, epsilon)
                scanned = 0
            portion = min(patience - scanned, WORK_SLICE)
            waiting, work = _bid(problem, row_of, prices, waiting, enough, epsilon, spread, portion)
            scanned += work
            if prices.max() > HIGHEST_PRICE:
                return
        prices -= prices.min()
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
) -> tuple[np.uint32, int]:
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
) -> None:
    """Raise each price by its distance to a free column, so that bids head straight for one.

    Without this, bids wander along the long paths of a band or a grid. It is Dijkstra's algorithm,
    and stops when every waiting row has been reached. Lengths are rounded down to the grid, so
    that many columns are equally far, and need no heap.
    """
    count, (starts, rows, costs, _) = len(prices), by_column
    duals = np.empty(count, np.int64)
    for row in range(count):
        duals[row] = _row_dual(problem, prices, row, column_of[row]) - epsilon
    distance, rises = np.full(count, HIGHEST_PRICE), np.full(count, HIGHEST_PRICE)
    at_radius = [np.int32(column) for column in range(count) if row_of[column] == NONE]
    heap = [(INFINITE, np.int32(0))]
    unreached, radius = len(at_radius), 0
    while unreached and (at_radius or len(heap) > 1):
        if not at_radius:
            radius, nearest = heapq.heappop(heap)
            if radius == distance[nearest] and column_of[nearest] == NONE:
                unreached -= 1
            elif radius == distance[nearest]:
                at_radius.append(column_of[nearest])
            continue
        column = np.uint32(at_radius.pop())
        rises[column] = radius
        for edge in range(starts[column], starts[column + 1]):
            other = np.uint32(rows[edge])
            length = radius + (costs[edge] + prices[column] - duals[other] & -grid)
            if length < distance[other]:
                distance[other] = length
                if length > radius or column_of[other] == NONE:
                    heapq.heappush(heap, (length, rows[edge]))
                else:
                    at_radius.append(column_of[other])
    for each in range(count):
        prices[each] += min(rises[each], radius)


@inline
def _row_dual(problem: AssignmentProblem, prices: Costs, row: int, own: int) -> int:
    """The net cost of the row's matched edge, or its least if it has none."""
    starts, columns, costs, _ = problem
    least = INFINITE
    for edge in range(starts[row], starts[row + 1]):
        if (own == NONE) | (columns[edge] == own):
            least = min(least, costs[edge] + prices[columns[edge]])
    return least
