"""The pairs of a matrix's optimum, for a caller who wants no potentials.

Where floats are too coarse to prove the first answer, the checker can then replace the matrix by an
easier one that it knows to have the same optima.
"""

import numpy as np

from hallmatch.checker.weighted.filler import with_smaller_filler
from hallmatch.checker.weighted.matrix import check_matrix
from hallmatch.checker.weighted.undecided import undecided
from hallmatch.common.deadline import Deadline
from hallmatch.model.arrays import NONE, Ints
from hallmatch.model.matrix import Matrix, MatrixAnswer, Positions
from hallmatch.problems.weighted_matching.matrix import more_precise
from hallmatch.solver.weighted.matrix.exact import exactly
from hallmatch.solver.weighted.matrix.matching import solve_matrix

_FEW_ARCS = 8
"""For each pair. With more, most pairs are undecided."""


def proved_pairs(
    matrix: Matrix, stated: Matrix, deadline: Deadline
) -> tuple[Positions, Positions] | None:
    """The rows and the columns, or None if the general solver is needed.

    `matrix` is the solver's, and `stated` the checker's.
    """
    first = solve_matrix(matrix, deadline)
    if first is None or check_matrix(stated, first):
        return first and first[:2]
    matrix = stated
    if first.potentials.offset > 0 and (easier := with_smaller_filler(matrix, first)):
        matrix, first = easier, solve_matrix(easier, deadline)
        if first is None or check_matrix(matrix, first):
            return first and first[:2]
    part = matrix.weights.dtype.kind == "f" and undecided(
        matrix, first, _FEW_ARCS * len(first.rows)
    )
    if part and (pairs := _with_part_solved(matrix, first, *part, deadline)):
        return pairs
    attempts = filter(None, more_precise(matrix, first, deadline))
    return next((found[:2] for found in attempts if check_matrix(matrix, found)), None)


def _with_part_solved(
    matrix: Matrix, first: MatrixAnswer, rows: Ints, columns: Ints, deadline: Deadline
) -> tuple[Positions, Positions] | None:
    """The first answer, with an exact optimum for these rows and columns."""
    if not len(rows):
        return first[:2]
    part = matrix._replace(weights=np.ascontiguousarray(matrix.weights[rows[:, None], columns]))
    found = solve_matrix(part, deadline)
    found = found and exactly(part, found, part.weights.size, deadline)
    if not (found and (verdict := check_matrix(part, found)) and verdict.gap == 0):
        return None
    column_of = np.full(len(matrix.weights), NONE, np.intp)
    column_of[first.rows], column_of[rows] = first.columns, NONE
    column_of[rows[found.rows]] = columns[found.columns]
    matched = (column_of != NONE).nonzero()[0]
    return matched, column_of[matched]
