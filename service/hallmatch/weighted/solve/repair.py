"""Repairing violations of complementary slackness, by changing prices or by unmatching rows.

A *violator* is a matched row that has an edge of lower net cost than its own.
"""

import numpy as np

from hallmatch.core.graph import NONE, Ints
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import prefetch_lists
from hallmatch.weighted.solve.assignment import (
    HIGHEST_PRICE,
    INFINITE,
    AssignmentProblem,
    Costs,
    PrimalDual,
)

_TIGHT = -2


def with_corrected_prices(
    problem: AssignmentProblem, state: PrimalDual, passes: float
) -> tuple[PrimalDual, bool]:
    """The same matching at better prices, and whether they prove it optimal. It covers all rows."""
    prices = state.prices.copy()
    own_costs, violators = _violators_in_order(problem, *state.mates, prices)
    allowance = int(passes * len(problem.columns))
    is_optimal = _correct_prices(problem, *state.mates, own_costs, violators, prices, allowance)
    return PrimalDual(state.mates, prices), is_optimal


def with_tight_pairs_only(problem: AssignmentProblem, state: PrimalDual) -> PrimalDual:
    """Unmatch the violators. Only for square problems, where a free column may have a price."""
    state = state.copy()
    _unmatch_violators(problem, *state.mates, state.prices)
    return state


@kernel
def _violators_in_order(
    problem: AssignmentProblem, column_of: Ints, row_of: Ints, prices: Costs
) -> tuple[Costs, Ints]:
    """Each matched edge's cost, and the violators, each before the owner of its best column.

    An auction leaves long chains of small violations. In this order one pass corrects them.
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


@kernel
def _unmatch_violators(
    problem: AssignmentProblem, column_of: Ints, row_of: Ints, prices: Costs
) -> None:
    """Unmatch each row whose matched edge is not tight."""
    starts, columns, costs, _ = problem
    for row, own in enumerate(column_of):
        if own == NONE:
            continue
        least = paid = INFINITE
        for edge in range(starts[row], starts[row + 1]):
            net_cost = costs[edge] + prices[columns[edge]]
            least = min(least, net_cost)
            paid = net_cost if columns[edge] == own else paid
        if paid > least:
            column_of[row] = row_of[own] = NONE
