"""A second pass over the whole matrix, for one where huge costs in the optimum blur all others.

The first answer's reduced costs are the same problem without the large numbers, so floats solve
that far more finely. This is the idea of weighted/passes.py, which explains the cap.
"""

from typing import Annotated, TypeAlias

import numpy as np

from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Cell
from hallmatch.core.kernels.compiled import inline, long_kernel, matrix_kernel
from hallmatch.weighted.matrix_model import Cells, Floats, Matrix, MatrixAnswer, Positions
from hallmatch.weighted.solve.matrix.matching import is_solved_by_columns, solve_wide

_Slacks: TypeAlias = Annotated[Floats, "2-D"]
_Side = tuple[Positions, Floats, Floats]
"""Its end of each pair, its potentials, and room for its stakes."""


def refined(matrix: Matrix, first: MatrixAnswer, deadline: Deadline) -> MatrixAnswer | None:
    weights, sign, threshold = matrix
    rows, columns, (p, q, offset), _ = first
    is_turned, is_by_columns = is_solved_by_columns(weights), not weights.flags.c_contiguous
    slacks = np.empty(weights.shape[::-1] if is_turned else weights.shape)
    cells, own, other = (weights.T, q, p) if is_by_columns else (weights, p, q)
    shortfall = _fill(cells, sign, own, other, offset, slacks, is_by_columns != is_turned)

    p_stake, q_stake = np.empty(len(p)), np.empty(len(q))
    left, right = (rows, p, p_stake), (columns, q, q_stake)
    sides = (right, left) if is_turned else (left, right)
    error = _restate(slacks, *sides, shortfall, threshold is not None)
    if error == 0:  # Only the checker's margin was in the way, and a correction has none.
        return first._replace(corrections=np.zeros((1, len(p) + len(q) + 1)))
    second = solve_wide(slacks, 1.0, is_turned, None if threshold is None else 0.0, deadline)
    if second is None:
        return None
    p2, q2, offset2 = second.potentials
    correction = np.concatenate([p2 + p_stake, q2 + q_stake, [offset2]])
    return MatrixAnswer(second.rows, second.columns, first.potentials, correction[None])


@matrix_kernel
def _fill(
    cells: Cells[Cell],
    sign: float,
    p: Floats,
    q: Floats,
    offset: float,
    slacks: _Slacks,
    is_across: bool,
) -> float:
    """cost - p - offset - q for each cell, as if worked out with twice a float's digits.

    Returns the most that any falls below 0, found among the bits so that the loop has no branch.
    """
    line, shortfall = np.empty(len(q)), 0
    for row in range(len(p)):
        base, base_error = _sum_and_error(p[row], offset)
        own, target = cells[row], line if is_across else slacks[row]
        for column in range(len(q)):
            cell = own[column]
            tail = cell % 2048 if isinstance(cell, int) else 0  # The rest fits into a float.
            cost = sign * (cell - tail)
            both, error = _sum_and_error(base, q[column])
            slack, last_error = _sum_and_error(cost, -both)
            slack += last_error - error - base_error + sign * tail
            target[column] = slack = slack if cost < np.inf else cost
            shortfall = max(shortfall, int(np.float64(-slack).view(np.int64)))
        for column in range(len(q) if is_across else 0):
            slacks[column, row] = line[column]
    return np.int64(shortfall).view(np.float64)


@long_kernel
def _restate(
    slacks: _Slacks, by_row: _Side, by_column: _Side, shortfall: float, has_singles: bool
) -> float:
    """Make the slacks into the second pass's costs. Returns the first pass's error.

    A vertex that a rival may leave out keeps as much of its potential as could be at stake.
    """
    (rows, p, p_stake), (columns, q, q_stake) = by_row, by_column
    error = shortfall
    for pair in range(len(rows)):
        error = max(error, slacks[rows[pair], columns[pair]])
    cap, top = 4 * len(p) * error, 0.0 if has_singles else np.inf
    for column in range(len(q)):
        q_stake[column] = min(-q[column], cap) if has_singles or len(p) < len(q) else 0.0
    for row in range(len(p)):
        stake = p_stake[row] = min(-p[row], cap) if has_singles else 0.0
        line = slacks[row]
        for column in range(len(q)):
            cost = line[column] - stake - q_stake[column]
            line[column] = top if cost > top else cost
    return error


@inline
def _sum_and_error(one: float, other: float) -> tuple[float, float]:
    large, small = (one, other) if abs(one) >= abs(other) else (other, one)
    return large + small, small - (large + small - large)
