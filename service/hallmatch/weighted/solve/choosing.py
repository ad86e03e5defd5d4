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
from typing import NamedTuple

import numpy as np

from hallmatch.core.graph import Adjacency, Ints, Offsets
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
    row_duals,
    squared,
    tight_edges,
    unsquared,
)
from hallmatch.weighted.solve.auction import PriceUpdate, auction_rounds
from hallmatch.weighted.solve.repair import with_corrected_prices, with_tight_pairs_only
from hallmatch.weighted.solve.shortest_paths import by_shortest_paths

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
_MOST_PATHS = _LEAST_BUDGET // 10
"""That budget hardly ever pays for more shortest paths than this."""
# Budgets in passes over the edges. Each is a part of what its failure would cost instead.
_PASSES_WITH_COLUMNS_TO_SPARE = 8  # An auction on a problem of twice the size.
_PASSES_TO_CONFIRM_A_ROUND = 3  # The auction's next round.


class BlockNumbers(NamedTuple):
    """The block that each row and each column is in."""

    of_row: Ints
    of_column: Ints
    total: int


class _Start(NamedTuple):
    """A matching of tight edges in a square problem, and whether many edges are tight."""

    state: PrimalDual
    has_ties: bool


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
    prices = np.zeros(problem.column_count, np.int64)
    state = _from_prices(problem, prices, tight_edges(problem, prices), deadline, budget)
    if state.mates.covers_left():
        return state, "shortest-paths"
    return by_auction(problem, deadline)


def _solve_square(
    problem: AssignmentProblem, deadline: Deadline, perfect: Mates | None
) -> tuple[PrimalDual, str]:
    start, count = _start(problem, deadline), problem.column_count
    if start.state.mates.covers_left():
        return start.state, "shortest-paths"
    blocks = find_blocks(problem, perfect or maximum_mates(problem.adjacency, count, deadline))
    if np.bincount(blocks.of_row).max() > _DOMINANT_BLOCK * count:
        return _finished(problem, start, deadline)
    inner = within_blocks(problem, blocks)
    state, algorithm = _finished(inner, _start(inner, deadline), deadline)
    return across_blocks(problem, blocks, state), algorithm


def _start(square: AssignmentProblem, deadline: Deadline) -> _Start:
    """What a few shortest paths can match, or nothing if an auction would start over anyway."""
    prices, count = _column_reduction(square), square.column_count
    tight = tight_edges(square, prices)
    has_ties = len(tight.targets) > _TIES * count
    if count > _MOST_PATHS and not has_ties:
        # Each column without a tight edge needs a path of its own.
        paths = count - np.count_nonzero(np.bincount(tight.targets))
        if paths > _MOST_PATHS:
            return _Start(PrimalDual(Mates.empty(count, count), prices), has_ties)
    return _Start(_from_prices(square, prices, tight, deadline, _LEAST_BUDGET), has_ties)


def _finished(
    square: AssignmentProblem, start: _Start, deadline: Deadline
) -> tuple[PrimalDual, str]:
    """An optimum, from a start that shortest paths are too slow to complete."""
    state = by_phases(square, start.state, deadline) if start.has_ties else start.state
    if state.mates.covers_left():
        return state, "shortest-paths"
    return by_auction(square, deadline)


def _from_prices(
    problem: AssignmentProblem, prices: Costs, tight: Adjacency, deadline: Deadline, budget: int
) -> PrimalDual:
    """A maximum matching of the tight edges, grown by shortest paths within the budget."""
    mates = maximum_mates(tight, problem.column_count, deadline)
    return by_shortest_paths(problem, PrimalDual(mates, prices), deadline, budget)


def by_auction(problem: AssignmentProblem, deadline: Deadline) -> tuple[PrimalDual, str]:
    """An optimum from the auction's first round whose prices can be made exact, and its name."""
    square = squared(problem)
    prices = _column_reduction(square)
    state = PrimalDual(Mates.empty(square.column_count, square.column_count), prices)
    for guess in auction_rounds(square, prices, deadline):
        state, is_optimal = with_corrected_prices(square, guess, _PASSES_TO_CONFIRM_A_ROUND)
        if is_optimal:
            break
    else:
        state = with_tight_pairs_only(square, state)
        state = by_shortest_paths(square, state, deadline, sys.maxsize)
    return unsquared(problem, square, state), "auction"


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


def find_blocks(square: AssignmentProblem, perfect: Mates) -> BlockNumbers:
    everyone = np.ones(square.column_count, np.bool_)
    of_row, total = strong_components(*square.adjacency, perfect.of_right, everyone)
    return BlockNumbers(of_row, of_row[perfect.of_right], total)


def within_blocks(square: AssignmentProblem, blocks: BlockNumbers) -> AssignmentProblem:
    return AssignmentProblem(*_within(square, blocks), square.column_count)


def across_blocks(square: AssignmentProblem, blocks: BlockNumbers, state: PrimalDual) -> PrimalDual:
    """An optimum of the whole problem, from one of the problem within its blocks."""
    rows = np.arange(square.column_count, dtype=np.int32)
    starts, in_order = group_by(blocks.of_row, rows, blocks.total)
    lowest = np.minimum.reduceat(
        state.prices[state.mates.of_left[in_order]], starts[:-1].astype(int)
    )
    state = PrimalDual(state.mates, state.prices - lowest[blocks.of_column])
    rises = _rises(square, blocks, in_order, row_duals(square, state), state.prices)
    return PrimalDual(state.mates, state.prices + rises[blocks.of_column])


@kernel
def _within(problem: AssignmentProblem, blocks: BlockNumbers) -> tuple[Offsets, Ints, Costs]:
    starts = np.zeros_like(problem.starts)
    columns, costs = np.empty_like(problem.columns), np.empty_like(problem.costs)
    count = 0
    for row, block in enumerate(blocks.of_row):
        for edge in range(problem.starts[row], problem.starts[row + 1]):
            # Kept only if the count moves on.
            columns[count], costs[count] = problem.columns[edge], problem.costs[edge]
            count += blocks.of_column[problem.columns[edge]] == block
        starts[row + 1] = count
    return starts, columns[:count], costs[:count]


@kernel
def _rises(
    problem: AssignmentProblem, blocks: BlockNumbers, in_order: Ints, paid: Costs, prices: Costs
) -> Costs:
    """How far each block's prices must rise so that no edge into it has a negative reduced cost."""
    rises = np.zeros(blocks.total, np.int64)
    for slot in range(len(in_order) - 1, -1, -1):
        row = in_order[slot]
        net_cost = paid[row] + rises[blocks.of_row[row]]
        for edge in range(problem.starts[row], problem.starts[row + 1]):
            column = problem.columns[edge]
            block = blocks.of_column[column]
            rises[block] = max(rises[block], net_cost - problem.costs[edge] - prices[column])
    return rises


def by_phases(square: AssignmentProblem, state: PrimalDual, deadline: Deadline) -> PrimalDual:
    """The state after phases of the Hungarian method, for as long as they make good progress.

    In each, a price update gives every unmatched row a tight path, and push-relabel matches them.
    """
    update, state, slow_phases = PriceUpdate(square), state.copy(), 0
    waiting = len(state.mates.unmatched_left())
    while waiting and slow_phases < _SLOW_PHASES:
        deadline.check()
        updated, _ = update.applied(state, 0)
        if updated.prices.max() > HIGHEST_PRICE:
            break
        state = updated
        push_relabel(tight_edges(square, state.prices), state.mates, deadline)
        before, waiting = waiting, len(state.mates.unmatched_left())
        slow_phases += waiting > (1 - _LEAST_PROGRESS) * before
    return state
