"""The pairs of a matrix's optimum, for a caller who wants no potentials.

Without those, the checker may swap the matrix for an easier one that has the same optima.
"""

import math

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import Ints, Weights
from hallmatch.core.limits import Deadline
from hallmatch.weighted.check.matrix import check_matrix
from hallmatch.weighted.check.undecided import undecided_columns, with_smaller_filler
from hallmatch.weighted.model import Matrix, load_matrix
from hallmatch.weighted.solve.corrections import ever_more_precise

Positions = NDArray[np.intp]

_NO_DEADLINE = Deadline()
_MOST_UNDECIDED = 0.9
"""The share of the rows above which a smaller matrix is not worth solving."""


def proved_pairs(weights: Weights, maximize: bool) -> tuple[Positions, Positions] | None:
    """The rows, in order, and the columns of an optimum. None if the general solver is needed."""
    matrix = load_matrix(weights, None, -1 if maximize else 1)
    columns = None if matrix is None else _proved_columns(matrix, math.inf)
    if matrix is None or columns is None:
        return None
    if matrix.is_turned:
        order = columns.argsort()
        return columns[order].astype(np.intp), order
    return np.arange(len(columns)), columns.astype(np.intp)


def _proved_columns(matrix: Matrix, largest_step: float) -> Ints | None:
    """Each row's column. A part of a matrix is held to the ε of the whole, as `largest_step`."""
    for answer in ever_more_precise(matrix, _NO_DEADLINE):
        verdict = check_matrix(matrix, answer, largest_step)
        if verdict and verdict.is_proved:
            return answer.columns
        if len(answer.terms) > 1:
            continue
        easier = with_smaller_filler(matrix, answer) if answer.offset > 0 else None
        if easier:
            return _proved_columns(easier, largest_step)
        if verdict is None or not verdict.gap < math.inf:
            continue
        is_undecided = undecided_columns(matrix, answer, verdict.gap)
        rows, columns = is_undecided[answer.columns].nonzero()[0], is_undecided.nonzero()[0]
        if len(rows) == 0:
            return answer.columns
        if len(rows) <= _MOST_UNDECIDED * len(answer.columns):
            rest = Matrix(matrix.cells[rows].take(columns, axis=1), matrix.sign)
            found = _proved_columns(rest, verdict.step)
            if found is not None:
                answer.columns[rows] = columns[found]
                return answer.columns
    return None
