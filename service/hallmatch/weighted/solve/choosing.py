"""The weighted `auto`: shortest augmenting paths while they are short, and otherwise an auction.

The auction's prices are only nearly optimal. Its matching is returned once they have been made
exact, and shortest paths finish whatever it got wrong.
"""

import sys

import numpy as np

from hallmatch.core.deadline import Deadline
from hallmatch.core.kernels.compiled import kernel
from hallmatch.paper.solve.mates import Mates
from hallmatch.paper.solve.maximum_matching import maximum_mates
from hallmatch.weighted.solve.assignment import (
    INFINITE,
    AssignmentProblem,
    Costs,
    PrimalDual,
    squared,
    tight_edges,
    unsquared,
)
from hallmatch.weighted.solve.auction import auction_rounds
from hallmatch.weighted.solve.blocks import across_blocks, find_blocks, within_blocks
from hallmatch.weighted.solve.phases import by_phases
from hallmatch.weighted.solve.repair import with_corrected_prices, with_tight_pairs_only
from hallmatch.weighted.solve.shortest_paths import by_shortest_paths

_TIES = 2
"""Phases are tried above this many tight edges for each row. Distinct costs give fewer than two."""
_DOMINANT_BLOCK = 0.99
"""A block with this share of the rows leaves too few edges outside to be worth removing."""
_LEAST_BUDGET = 20_000
"""Edges that shortest paths may always scan. On a small problem they are done before an auction."""
# Budgets in passes over the edges. Each is a part of what its failure would cost instead.
_PASSES_WITH_COLUMNS_TO_SPARE = 8  # An auction on a problem of twice the size.
_PASSES_TO_CONFIRM_A_ROUND = 3  # The auction's next round.


def fastest(
    problem: AssignmentProblem, deadline: Deadline, perfect: Mates | None = None
) -> tuple[PrimalDual, str]:
    """An optimum, and the name of the algorithm that did most of the work.

    For a square problem, `perfect` may be any perfect matching that is at hand.
    """
    if problem.is_square:
        return _solve_square(problem, deadline, perfect)
    # With columns to spare, paths are short unless the rows agree on what is best.
    budget = _LEAST_BUDGET + _PASSES_WITH_COLUMNS_TO_SPARE * len(problem.columns)
    state = _from_prices(problem, np.zeros(problem.column_count, np.int64), deadline, budget)
    if state.mates.covers_left():
        return state, "shortest-paths"
    square = squared(problem)
    return unsquared(problem, square, _by_auction(square, deadline)), "auction"


def _solve_square(
    problem: AssignmentProblem, deadline: Deadline, perfect: Mates | None
) -> tuple[PrimalDual, str]:
    prices, count = _column_reduction(problem), problem.column_count
    state = _from_prices(problem, prices, deadline, _LEAST_BUDGET)
    if state.mates.covers_left():
        return state, "shortest-paths"
    blocks = find_blocks(problem, perfect or maximum_mates(problem.adjacency, count, deadline))
    if np.bincount(blocks.of_row).max() > _DOMINANT_BLOCK * count:
        return _finished(problem, state, deadline)
    inner = within_blocks(problem, blocks)
    state = _from_prices(inner, _column_reduction(inner), deadline, _LEAST_BUDGET)
    state, algorithm = _finished(inner, state, deadline)
    return across_blocks(problem, blocks, state), algorithm


def _finished(
    square: AssignmentProblem, start: PrimalDual, deadline: Deadline
) -> tuple[PrimalDual, str]:
    """An optimum, from a matching of tight edges that shortest paths are too slow to complete."""
    has_ties = len(tight_edges(square, start.prices).targets) > _TIES * square.row_count
    state = by_phases(square, start, deadline) if has_ties else start
    if state.mates.covers_left():
        return state, "shortest-paths"
    return _by_auction(square, deadline), "auction"


def _from_prices(
    problem: AssignmentProblem, prices: Costs, deadline: Deadline, budget: int
) -> PrimalDual:
    """A maximum matching of the tight edges, grown by shortest paths within the budget."""
    mates = maximum_mates(tight_edges(problem, prices), problem.column_count, deadline)
    return by_shortest_paths(problem, PrimalDual(mates, prices), deadline, budget)


def _by_auction(square: AssignmentProblem, deadline: Deadline) -> PrimalDual:
    prices = _column_reduction(square)
    state = PrimalDual(Mates.empty(square.column_count, square.column_count), prices)
    for guess in auction_rounds(square, prices, deadline):
        state, is_optimal = with_corrected_prices(square, guess, _PASSES_TO_CONFIRM_A_ROUND)
        if is_optimal:
            return state
    return by_shortest_paths(square, with_tight_pairs_only(square, state), deadline, sys.maxsize)


@kernel
def _column_reduction(problem: AssignmentProblem) -> Costs:
    """Prices at which each column's cheapest edge has the same net cost."""
    prices, dearest = np.full(problem.column_count, INFINITE, np.int64), -INFINITE
    for edge in range(len(problem.columns)):
        column = np.uint32(problem.columns[edge])
        prices[column] = min(prices[column], problem.costs[edge])
    for cheapest in prices:
        dearest = max(dearest, int(cheapest))
    for each in range(len(prices)):
        prices[each] = dearest - prices[each]
    return prices
