"""Bertsekas's auction with ε-scaling, for square problems. It finds nearly optimal prices.

An unmatched row bids for its column of least net cost, and raises that price until the column is ε
worse than its second best. Each round starts over with a smaller ε, from the last one's prices.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hallmatch.core.deadline import WORK_SLICE, Deadline
from hallmatch.core.graph import NONE, Ints
from hallmatch.core.kernels.compiled import inline, long_kernel
from hallmatch.core.kernels.prefetch import prefetch_lists
from hallmatch.paper.solve.mates import Mates
from hallmatch.weighted.solve.assignment import (
    HIGHEST_PRICE,
    INFINITE,
    AssignmentProblem,
    Costs,
    PrimalDual,
)
from hallmatch.weighted.solve.price_update import PriceUpdate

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


@long_kernel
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
