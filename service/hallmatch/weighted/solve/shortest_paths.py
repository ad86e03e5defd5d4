"""Two uses of shortest paths: Dijkstra's algorithm matches rows, and Bellman-Ford mends prices."""

import heapq

import numpy as np

from hallmatch.core.graph import NONE, Ints
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import prefetch_lists
from hallmatch.core.limits import WORK_SLICE, Deadline
from hallmatch.weighted.solve.assignment import (
    HIGHEST_PRICE,
    INFINITE,
    AssignmentProblem,
    Costs,
    PrimalDual,
    matched_edges,
)


def by_shortest_paths(
    problem: AssignmentProblem, state: PrimalDual, deadline: Deadline, budget: int
) -> PrimalDual:
    """The state with as many more rows matched as `budget` edges scanned allow.

    Every matched edge must be tight. A free column's price never changes.
    """
    state, waiting = state.copy(), state.mates.unmatched_left()
    while len(waiting) and budget > 0:
        deadline.check()
        tried, work = augment(problem, *state.mates, state.prices, waiting, min(budget, WORK_SLICE))
        waiting, budget = waiting[tried:], budget - work
    return state


@kernel(long=True)
def augment(
    problem: AssignmentProblem,
    column_of: Ints,
    row_of: Ints,
    prices: Costs,
    waiting: Ints,
    allowance: int,
) -> tuple[int, int]:
    """Match the waiting rows in order. Returns how many it has, and the edges scanned."""
    starts, columns, costs, column_count = problem
    distance = np.full(column_count, INFINITE, np.int64)
    reached_from = np.empty(column_count, np.int32)
    seen = np.empty(column_count, np.int32)
    heap = [(0, np.int64(0))]
    tried = work = 0
    while tried < len(waiting) and work < allowance:
        # Dijkstra over the columns, from one row to the nearest free column.
        heap.clear()
        row, base = waiting[tried], 0
        goal, goal_distance = NONE, INFINITE
        seen_count = 0
        while row != NONE:
            work += starts[row + 1] - starts[row]
            for edge in range(starts[row], starts[row + 1]):
                column = np.uint32(columns[edge])
                length = base + costs[edge] + prices[column]
                if length >= goal_distance or length >= distance[column]:
                    continue
                if distance[column] == INFINITE:
                    seen[seen_count] = column
                    seen_count += 1
                distance[column], reached_from[column] = length, row
                if row_of[column] == NONE:
                    goal, goal_distance = columns[edge], length
                else:
                    heapq.heappush(heap, (length, np.int64(column)))
            row = NONE
            while row == NONE and heap and heap[0][0] < goal_distance:
                length, nearest = heapq.heappop(heap)
                if length == distance[nearest]:
                    row = row_of[nearest]
                    for edge in range(starts[row], starts[row + 1]):
                        if columns[edge] == nearest:
                            base = length - costs[edge] - prices[nearest]
                            break

        for column in seen[:seen_count]:
            prices[column] += max(goal_distance - distance[column], 0)
            distance[column] = INFINITE
        while goal != NONE:
            row = row_of[goal] = reached_from[goal]
            column_of[row], goal = goal, column_of[row]
        tried += 1
    return tried, work


def with_corrected_prices(
    problem: AssignmentProblem, state: PrimalDual, passes: int
) -> tuple[PrimalDual, bool]:
    """The same matching at better prices, and whether they prove it optimal. It covers all rows."""
    prices, paid = state.prices.copy(), problem.costs[matched_edges(problem, state.mates)]
    is_optimal = _correct_prices(problem, *state.mates, paid, prices, passes * len(problem.columns))
    return PrimalDual(state.mates, prices), is_optimal


@kernel
def _correct_prices(
    problem: AssignmentProblem,
    column_of: Ints,
    row_of: Ints,
    paid: Costs,
    prices: Costs,
    allowance: int,
) -> bool:
    """Raise the price of each column that a row prefers to its own, until no row does.

    This ends just when the matching is optimal. So it gives up after `allowance` edges, when prices
    near overflow, or when over an eighth of the rows are in a round and hardly fewer in the next.
    """
    starts, columns, costs, _ = problem
    queue, following = np.empty_like(column_of), np.empty_like(column_of)
    count, is_queued = len(queue), np.ones(len(queue), np.bool_)
    for slot in range(count):
        queue[slot] = slot
    while count and allowance > 0:
        kept = 0
        for slot in range(count):
            prefetch_lists(starts, columns, queue, slot, count)
            prefetch_lists(starts, costs, queue, slot, count)
            row = queue[slot]
            is_queued[row] = False
            if prices[column_of[row]] > HIGHEST_PRICE:
                return False
            dual = paid[row] + prices[column_of[row]]
            allowance -= starts[row + 1] - starts[row]
            for edge in range(starts[row], starts[row + 1]):
                column = np.uint32(columns[edge])
                if costs[edge] + prices[column] < dual:
                    if row_of[column] == NONE:  # Its price must stay 0.
                        return False
                    prices[column] = dual - costs[edge]
                    if not is_queued[row_of[column]]:
                        is_queued[row_of[column]] = True
                        following[kept] = row_of[column]
                        kept += 1
        if kept > 0.9 * count and kept > len(queue) // 8:
            return False
        queue, following, count = following, queue, kept
    return count == 0
