"""A second pass, for a matrix that has a huge cost in its optimum, or a tiny one anywhere.

The first answer's slacks are the same problem without the large numbers, so floats solve that far
more finely. This is the idea of weighted/passes.py, which explains the cap.
"""

from typing import Annotated

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.compiled import inline, long_kernel
from hallmatch.model.matrix import Cells, Floats, Matrix, MatrixAnswer, Real, Term
from hallmatch.solver.matrix.paths import solve_matrix


def refined(matrix: Matrix, first: MatrixAnswer, deadline: Deadline) -> MatrixAnswer | None:
    weights, sign, threshold = matrix
    (height, width), (p, q, offset) = weights.shape, first.potentials
    if weights.dtype == np.int64:
        return None
    slacks = np.empty(weights.shape, order="F" if height > width else "C")
    is_turned, is_tall = not weights.flags.c_contiguous, not slacks.flags.c_contiguous
    cells, own, other = (weights.T, q, p) if is_turned else (weights, p, q)
    _fill(cells, sign, own, other, offset, slacks.T if is_tall else slacks, is_turned != is_tall)

    with np.errstate(all="ignore"):  # Whatever overflows will not be proved.
        error = max(-slacks.min(), slacks[first.rows, first.columns].max(initial=0))
        if error == 0:  # Only the checker's margin was in the way, and a correction has none.
            return first._replace(correction=Term(np.zeros(height), np.zeros(width), 0.0))
        cap = 4 * min(height, width) * error
        # A vertex that a rival may leave out keeps as much of its potential as could be at stake.
        p_stake = np.minimum(-p, cap) * (threshold is not None or height > width)
        q_stake = np.minimum(-q, cap) * (threshold is not None or height < width)
        slacks -= p_stake[:, None]
        slacks -= q_stake
        second = solve_matrix(Matrix(slacks, 1.0, None if threshold is None else 0.0), deadline)
        if second is None:
            return None
        p, q, offset = second.potentials
        correction = Term(p + p_stake, q + q_stake, offset)
    return MatrixAnswer(second.rows, second.columns, first.potentials, correction)


@long_kernel
def _fill(
    cells: Cells[Real],
    sign: float,
    p: Floats,
    q: Floats,
    offset: float,
    slacks: Annotated[Floats, "2-D"],
    is_across: bool,
) -> None:
    """cost - p - offset - q for each cell, as if worked out with twice a float's digits."""
    for row in range(len(p)):
        base, base_error = _sum_and_error(p[row], offset)
        for column in range(len(q)):
            cost = sign * cells[row, column]
            both, error = _sum_and_error(base, q[column])
            slack, last_error = _sum_and_error(cost, -both)
            slack = slack + (last_error - error - base_error) if cost < np.inf else cost
            if is_across:
                slacks[column, row] = slack
            else:
                slacks[row, column] = slack


@inline
def _sum_and_error(one: float, other: float) -> tuple[float, float]:
    large, small = (one, other) if abs(one) >= abs(other) else (other, one)
    return large + small, small - (large + small - large)
