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
)

_TIGHT = -2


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
    prices = state.prices.copy()
    own_costs, violators = _violators_in_order(problem, *state.mates, prices)
    allowance = passes * len(problem.columns)
    is_optimal = _correct_prices(problem, *state.mates, own_costs, violators, prices, allowance)
    return PrimalDual(state.mates, prices), is_optimal


@kernel
def _violators_in_order(
    problem: AssignmentProblem, column_of: Ints, row_of: Ints, prices: Costs
) -> tuple[Costs, Ints]:
    """Each matched edge's cost, and the violators, each before the owner of its best column.

    A violator is a row that has an edge of lower net cost than its own. An auction leaves long
    chains of them, which one pass corrects in this order.
    """
    starts, columns, costs, _ = problem
    count = len(column_of)
    own_costs, preferred_owner = np.empty(count, np.int64), np.empty(count, np.int32)
    in_degree, order = np.zeros(count + 1, np.int32), np.empty(count, np.int32)
    for row, own in enumerate(column_of):
        wanted, least, own_cost = own, INFINITE, 0
        for edge in range(starts[row], starts[row + 1]):
            net_cost = costs[edge] + prices[np.uint32(columns[edge])]
            wanted, least = columns[edge] if net_cost < least else wanted, min(least, net_cost)
            own_cost += costs[edge] if columns[edge] == own else 0
        own_costs[row] = own_cost
        preferred_owner[row] = row_of[wanted] if least < own_cost + prices[own] else _TIGHT
        in_degree[preferred_owner[row] if preferred_owner[row] >= 0 else count] += 1
    head = tail = 0
    for row in range(count):
        order[tail] = row  # Kept only if the count moves on.
        tail += (in_degree[row] == 0) & (preferred_owner[row] != _TIGHT)
    while head < tail:
        other, head = preferred_owner[order[head]], head + 1
        if other != NONE:
            in_degree[other] -= 1
            if in_degree[other] == 0 and preferred_owner[other] != _TIGHT:
                order[tail], tail = other, tail + 1
    for row in range(count):  # These violators form cycles.
        if in_degree[row] and preferred_owner[row] != _TIGHT:
            order[tail], tail = row, tail + 1
    return own_costs, order[:tail]


@kernel
def _correct_prices(
    problem: AssignmentProblem,
    column_of: Ints,
    row_of: Ints,
    own_costs: Costs,
    violators: Ints,
    prices: Costs,
    allowance: int,
) -> bool:
    """Raise the price of each column that a violator prefers, until none is left (Bellman-Ford).

    This ends just when the matching is optimal. So it gives up after `allowance` edges, when prices
    near overflow, or when over an eighth of the rows violate and hardly fewer each round.
    """
    starts, columns, costs, _ = problem
    queue, following = np.empty_like(column_of), np.empty_like(column_of)
    count, is_queued = len(violators), np.zeros(len(column_of), np.bool_)
    for slot, row in enumerate(violators):
        queue[slot], is_queued[row] = row, True
    while count and allowance > 0:
        kept = 0
        for slot in range(count):
            prefetch_lists(starts, columns, queue, slot, count)
            prefetch_lists(starts, costs, queue, slot, count)
            row = queue[slot]
            is_queued[row] = False
            if prices[column_of[row]] > HIGHEST_PRICE:
                return False
            paid = own_costs[row] + prices[column_of[row]]
            allowance -= starts[row + 1] - starts[row]
            for edge in range(starts[row], starts[row + 1]):
                column = np.uint32(columns[edge])
                if costs[edge] + prices[column] < paid:
                    if row_of[column] == NONE:  # Its price must stay 0.
                        return False
                    prices[column] = paid - costs[edge]
                    if not is_queued[row_of[column]]:
                        is_queued[row_of[column]] = True
                        following[kept] = row_of[column]
                        kept += 1
        if kept > 0.9 * count and kept > len(queue) // 8:
            return False
        queue, following, count = following, queue, kept
    return count == 0
