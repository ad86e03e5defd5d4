"""Removing the edges of a square problem that are in no perfect matching.

Those lead from one Dulmage-Mendelsohn block to an earlier one. The auction would spend most of its
time on them, raising whole blocks' prices by small steps. One sweep afterwards does that at once.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.core.graph import Ints, Offsets
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by
from hallmatch.paper.solve.components import strong_components
from hallmatch.paper.solve.mates import Mates
from hallmatch.weighted.solve.assignment import AssignmentProblem, Costs, PrimalDual, row_duals


class BlockNumbers(NamedTuple):
    """The block that each row and each column is in."""

    of_row: Ints
    of_column: Ints
    total: int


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
    starts, columns, costs = (
        np.zeros_like(problem.starts),
        problem.columns.copy(),
        problem.costs.copy(),
    )
    count = 0
    for row, block in enumerate(blocks.of_row):
        for edge in range(problem.starts[row], problem.starts[row + 1]):
            columns[count], costs[count] = columns[edge], costs[edge]  # Kept if the count moves on.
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
