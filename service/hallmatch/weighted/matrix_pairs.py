"""The pairs of a matrix's optimum, for a caller who wants no potentials.

Where floats are too coarse to prove the first answer, the checker replaces the matrix by an easier
one that it knows to have the same optima, until nothing is left to decide.
"""

import numpy as np

from hallmatch.core.limits import Deadline
from hallmatch.weighted.check.filler import with_smaller_filler
from hallmatch.weighted.check.matrix import check_matrix
from hallmatch.weighted.check.undecided import Undecided
from hallmatch.weighted.model import Matrix, MatrixAnswer, Positions
from hallmatch.weighted.solve.jonker_volgenant import (
    by_shortest_paths,
    is_solved_by_columns,
    solve_matrix,
)


def proved_pairs(
    matrix: Matrix, stated: Matrix, deadline: Deadline
) -> tuple[Positions, Positions] | None:
    """The rows and the columns of an optimum, or None if the general solver is needed.

    `matrix` is the solver's, and `stated` the checker's.
    """
    answer = solve_matrix(matrix, deadline)
    if answer is None:
        return None
    if check_matrix(stated, answer):
        return answer.rows, answer.columns
    easier = with_smaller_filler(stated, answer) if answer.potentials.offset > 0 else None
    if easier is None:
        return _made_exact(stated, answer, deadline)
    answer = solve_matrix(easier, deadline)
    if answer is None:
        return None
    if check_matrix(easier, answer):
        return answer.rows, answer.columns
    return _made_exact(easier, answer, deadline)


def _made_exact(
    stated: Matrix, first: MatrixAnswer, deadline: Deadline
) -> tuple[Positions, Positions] | None:
    """Solve the pairs that the first answer leaves undecided, round by round."""
    weights, columns, potentials = stated.weights, first.columns, first.potentials.q
    is_turned = is_solved_by_columns(weights)
    if is_turned:
        weights, columns, potentials = weights.T, first.rows[columns.argsort()], first.potentials.p
    rest = Undecided(weights, stated.sign)
    is_sound = rest.narrow(columns, -potentials)
    while is_sound and len(rest.costs):
        state = by_shortest_paths(rest.costs, 1.0, deadline, keeps_ties=True)
        is_sound = state is not None and rest.narrow(state[0], state[2])
    if not is_sound:
        return None
    if is_turned:
        order = rest.column_of.argsort()
        return rest.column_of[order], order
    return np.arange(len(weights)), rest.column_of
