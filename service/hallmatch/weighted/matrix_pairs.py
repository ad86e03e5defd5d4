"""The pairs of a matrix's optimum, for a caller who wants no potentials.

Where floats are too coarse to prove the first answer, the checker replaces the matrix by an easier
one that it knows to have the same optima, until nothing is left to decide.
"""

import numpy as np

from hallmatch.core.deadline import Deadline
from hallmatch.weighted.check.filler import with_smaller_filler
from hallmatch.weighted.check.matrix import check_matrix
from hallmatch.weighted.check.undecided import Undecided
from hallmatch.weighted.matrix_model import Matrix, Positions
from hallmatch.weighted.solve.matrix.matching import is_solved_by_columns, solve_matrix
from hallmatch.weighted.solve.matrix.paths import by_shortest_paths


def proved_pairs(
    matrix: Matrix, stated: Matrix, deadline: Deadline
) -> tuple[Positions, Positions] | None:
    """The rows and the columns, or None if the general solver is needed.

    `matrix` is the solver's, and `stated` the checker's.
    """
    first = solve_matrix(matrix, deadline)
    if first is None or check_matrix(stated, first):
        return first and first[:2]
    if first.potentials.offset > 0 and (easier := with_smaller_filler(stated, first)):
        stated, first = easier, solve_matrix(easier, deadline)
        if first is None or check_matrix(stated, first):
            return first and first[:2]
    weights, columns, potentials = stated.weights, first.columns, first.potentials.q
    if is_turned := is_solved_by_columns(weights):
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
