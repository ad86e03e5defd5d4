"""From a matrix of any shape to a wide one, and from its optimum to pairs and potentials."""

import numpy as np

from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import NONE, Weights
from hallmatch.core.kernels.compiled import kernel
from hallmatch.weighted.matrix_model import Matrix, MatrixAnswer, Positions, Term
from hallmatch.weighted.solve.matrix.paths import MatrixState, by_shortest_paths
from hallmatch.weighted.transposing import transposed


def solve_matrix(matrix: Matrix, deadline: Deadline) -> MatrixAnswer | None:
    """None if the smaller side cannot be matched, or some cell is no cost."""
    weights, sign, threshold = matrix
    is_turned = is_solved_by_columns(weights)
    if threshold is None:
        return solve_wide(wide_form(weights), sign, is_turned, None, deadline)
    costs = np.subtract(weights.T if is_turned else weights, threshold, dtype=np.float64, order="C")
    (np.minimum if sign > 0 else np.maximum)(costs, 0, out=costs)
    return solve_wide(costs, sign, is_turned, sign * threshold, deadline)


def is_solved_by_columns(weights: Weights) -> bool:
    height, width = weights.shape
    return height > width or (height == width and not weights.flags.c_contiguous)


def wide_form(weights: Weights) -> Weights:
    """With no more rows than columns, and contiguous by rows."""
    costs = weights.T if is_solved_by_columns(weights) else weights
    return costs if costs.flags.c_contiguous else transposed(costs.T)


def solve_wide(
    costs: Weights, sign: float, is_turned: bool, offset: float | None, deadline: Deadline
) -> MatrixAnswer | None:
    """With an offset, it has been taken off the costs, and a cell of 0 stands for no pair."""
    if (state := by_shortest_paths(costs, sign, deadline)) is None:
        return None
    (columns, p, q), rows = state, np.empty(len(costs), np.intp)
    count, highest = _settle(state, rows, is_turned, offset is not None)
    if count < len(rows):
        rows, columns = rows[:count], columns[:count]
    if is_turned:
        rows, columns, p, q = columns, rows, q, p
    return MatrixAnswer(rows, columns, Term(p, q, highest if offset is None else offset))


@kernel
def _settle(
    state: MatrixState, rows: Positions, is_turned: bool, has_singles: bool
) -> tuple[int, float]:
    """Turn the state into pairs and potentials, in place. Returns their number, and the offset."""
    columns, paid, prices = state
    height, width = len(paid), len(prices)
    lowest, offset, count = 0.0, 0.0, 0  # With columns to spare, the free ones are the cheapest.
    for column in range(width if height == width else 0):
        lowest = min(lowest, prices[column]) if column else prices[0]
    for column in range(width):
        prices[column] = lowest - prices[column]
    for row, column in enumerate(columns):
        if has_singles and paid[row] == 0:
            prices[column] = 0
            continue
        paid[row] -= prices[column]
        offset = 0.0 if has_singles else max(offset, paid[row])
        rows[count], columns[count] = row, column
        count += 1
    for row in range(height):
        paid[row] = min(paid[row] - offset, 0.0)

    if is_turned:  # The pairs go in the order of the columns.
        row_of, place = np.full(width, NONE, np.int32), 0
        for pair in range(count):
            row_of[columns[pair]] = rows[pair]
        for column in range(width):
            if row_of[column] != NONE:
                rows[place], columns[place] = row_of[column], column
                place += 1
    return count, offset
