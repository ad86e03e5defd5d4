"""The weighted `auto`: shortest augmenting paths while they are short, and otherwise an auction.

The auction's prices are only nearly optimal. Its matching is returned once they have been made
exact, and shortest paths finish whatever it got wrong. Two kinds of square problem would make the
auction slow, and are dealt with first:

- Edges from one Dulmage-Mendelsohn block to an earlier one are in no perfect matching. The auction
  would raise whole blocks' prices by small steps. So they are set aside, and afterwards one sweep
  fits the prices to them.
- Ties are the auction's worst case, and the Hungarian method's best: a maximum matching of the
  tight edges adds thousands of pairs in one phase.
"""

import sys

import numpy as np

from hallmatch.core.graph import NONE, Ints
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by
from hallmatch.core.limits import Deadline
from hallmatch.paper.solve.alternating_paths import Mates
from hallmatch.paper.solve.decomposition import strong_components
from hallmatch.paper.solve.push_relabel import maximum_mates, push_relabel
from hallmatch.weighted.solve.assignment import (
    HIGHEST_PRICE,
    INFINITE,
    AssignmentProblem,
    Costs,
    PrimalDual,
    problem_of,
    row_duals,
    squared,
    tight_edges,
    unsquared,
)
from hallmatch.weighted.solve.auction import PriceUpdate, auction_rounds
from hallmatch.weighted.solve.shortest_paths import by_shortest_paths, with_corrected_prices

_TIES = 2
"""Phases are tried above this many tight edges for each row. Distinct costs give fewer than two."""
_LEAST_PROGRESS = 0.2
"""The share of the unmatched rows that a phase must match. Thirty such phases cost an auction."""
_SLOW_PHASES = 3
"""How many slower phases are allowed, as the last few rows often need a phase each."""
_DOMINANT_BLOCK = 0.99
"""A block with this share of the rows leaves too few edges outside to be worth removing."""
_LEAST_BUDGET = 20_000
"""Edges that shortest paths may always scan. On a small problem they are done before an auction."""
_EDGES_IN_A_PATH = 10
"""Finding a shortest path hardly ever scans fewer."""
# Budgets in passes over the edges. Each is a part of what its failure would cost instead.
_PASSES_WITH_COLUMNS_TO_SPARE = 8  # An auction on a problem of twice the size.
_PASSES_TO_CONFIRM_A_ROUND = 3  # The auction's next round.


def fastest(
    problem: AssignmentProblem, deadline: Deadline, perfect: Mates | None = None
) -> tuple[PrimalDual, str]:
    """An optimum, and the name of the algorithm that did most of the work.

    For a square problem, `perfect` may be any perfect matching that is at hand.
    """
    count = problem.column_count
    if not problem.is_square:  # Paths are then short, unless the rows agree on what is best.
        budget = _LEAST_BUDGET + _PASSES_WITH_COLUMNS_TO_SPARE * len(problem.columns)
        state, _ = _from_prices(problem, np.zeros(count, np.int64), deadline, budget)
        return _finished(problem, state, False, deadline)

    state, has_ties = _from_prices(problem, _column_reduction(problem), deadline, _LEAST_BUDGET)
    if not state.mates.covers_left():
        perfect = perfect or maximum_mates(problem.adjacency, count, deadline)
        everyone = np.ones(count, np.bool_)
        block_of_row, _ = strong_components(*problem.adjacency, perfect.of_right, everyone)
        if np.bincount(block_of_row).max() <= _DOMINANT_BLOCK * count:
            return _by_blocks(problem, block_of_row, block_of_row[perfect.of_right], deadline)
    return _finished(problem, state, has_ties, deadline)


def _from_prices(
    problem: AssignmentProblem, prices: Costs, deadline: Deadline, budget: int
) -> tuple[PrimalDual, bool]:
    """A maximum matching of the tight edges, grown by shortest paths within the budget.

    It is empty if that budget is plainly too small. Also returns whether many edges were tight.
    """
    tight, count = tight_edges(problem, prices), problem.column_count
    has_ties = len(tight.targets) > _TIES * problem.row_count
    paths = problem.row_count - np.count_nonzero(np.bincount(tight.targets))  # At least so many.
    if paths * _EDGES_IN_A_PATH > budget and not has_ties:  # An auction would start over anyway.
        nobody = np.full(problem.row_count, NONE, np.int32)
        return PrimalDual(Mates.from_left(nobody, count), prices), False
    state = PrimalDual(maximum_mates(tight, count, deadline), prices)
    return by_shortest_paths(problem, state, deadline, budget), has_ties


def _finished(
    problem: AssignmentProblem, state: PrimalDual, has_ties: bool, deadline: Deadline
) -> tuple[PrimalDual, str]:
    """An optimum, from as much as shortest paths have matched."""
    if has_ties:
        state = by_phases(problem, state, deadline)
    if state.mates.covers_left():
        return state, "shortest-paths"
    return by_auction(problem, deadline)


def by_auction(problem: AssignmentProblem, deadline: Deadline) -> tuple[PrimalDual, str]:
    """An optimum from the auction's first round whose prices can be made exact, and its name."""
    square = squared(problem)
    prices = _column_reduction(square)
    for guess in auction_rounds(square, prices, deadline):
        state, is_optimal = with_corrected_prices(square, guess, _PASSES_TO_CONFIRM_A_ROUND)
        if is_optimal:
            break
        prices = state.prices
    else:
        state, _ = _from_prices(square, prices, deadline, sys.maxsize)
    return unsquared(problem, square, state), "auction"


def by_phases(square: AssignmentProblem, state: PrimalDual, deadline: Deadline) -> PrimalDual:
    """The state after phases of the Hungarian method, for as long as they make good progress.

    In each, a price update gives every unmatched row a tight path, and push-relabel matches them.
    """
    update, state, slow_phases = PriceUpdate(square), state.copy(), 0
    waiting = len(state.mates.unmatched_left())
    while waiting and slow_phases < _SLOW_PHASES and state.prices.max() <= HIGHEST_PRICE:
        deadline.check()
        update.apply(state.mates, state.prices, 0)
        push_relabel(tight_edges(square, state.prices), state.mates, deadline)
        before, waiting = waiting, len(state.mates.unmatched_left())
        slow_phases += waiting > (1 - _LEAST_PROGRESS) * before
    return state


def _by_blocks(
    square: AssignmentProblem, block_of_row: Ints, block_of_column: Ints, deadline: Deadline
) -> tuple[PrimalDual, str]:
    """An optimum of the edges within blocks, with its prices then fitted to the other edges."""
    count, rows = square.column_count, square.adjacency.owners()
    within = np.flatnonzero(block_of_row[rows] == block_of_column[square.columns])
    inner = problem_of(rows[within], square.columns[within], square.costs[within], count, count)
    state, has_ties = _from_prices(inner, _column_reduction(inner), deadline, _LEAST_BUDGET)
    (mates, prices), algorithm = _finished(inner, state, has_ties, deadline)

    prices = prices - _least_by_key(block_of_column, prices, count)[block_of_column]
    _, in_order = group_by(block_of_row, np.arange(count, dtype=np.int32), count)
    duals = row_duals(inner, PrimalDual(mates, prices))
    rises = _rises(square, in_order, block_of_row, block_of_column, duals, prices)
    return PrimalDual(mates, prices + rises[block_of_column]), algorithm


@kernel
def _rises(
    problem: AssignmentProblem,
    in_order: Ints,
    block_of_row: Ints,
    block_of_column: Ints,
    duals: Costs,
    prices: Costs,
) -> Costs:
    """How far each block's prices must rise so that no edge into it has a negative reduced cost."""
    rises = np.zeros_like(prices)
    for row in in_order[::-1]:
        dual = duals[row] + rises[block_of_row[row]]
        for edge in range(problem.starts[row], problem.starts[row + 1]):
            column = problem.columns[edge]
            block = block_of_column[column]
            rises[block] = max(rises[block], dual - problem.costs[edge] - prices[column])
    return rises


def _column_reduction(square: AssignmentProblem) -> Costs:
    """Prices at which each column's cheapest edge has the same net cost."""
    cheapest = _least_by_key(square.columns, square.costs, square.column_count)
    prices: Costs = cheapest.max(initial=-INFINITE) - cheapest
    return prices


@kernel
def _least_by_key(keys: Ints, values: Costs, key_count: int) -> Costs:
    """np.minimum.at does the same, but may take ten times as long."""
    least = np.full(key_count, INFINITE, np.int64)
    for place, key in enumerate(keys):
        least[np.uint32(key)] = min(least[np.uint32(key)], values[place])
    return least
