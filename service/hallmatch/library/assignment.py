"""A stand-in for scipy.optimize.linear_sum_assignment.

Each error has the type and the key words of SciPy's, which callers are known to test for.
"""

import numpy as np
from numpy.typing import ArrayLike

from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.graph import Weights
from hallmatch.core.result import present
from hallmatch.core.sentences import count, listing
from hallmatch.library.functions import weighted_matching
from hallmatch.weighted.matrix_pairs import Positions, proved_pairs
from hallmatch.weighted.model import Objective


class _NotNumbersError(InvalidRequestError, TypeError):
    """SciPy raises a TypeError for an array of text."""


def linear_sum_assignment(
    cost_matrix: ArrayLike, maximize: bool = False
) -> tuple[Positions, Positions]:
    """The rows, in order, and the columns of the cheapest way to match the smaller side.

    It takes what SciPy's does, and the checker has passed its answer. An infinite cost forbids its
    pair. If that leaves no way, a ValueError names the group that has too few choices. Masked
    cells are refused, since SciPy would use what lies under the mask.

    >>> linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    (array([0, 1, 2]), array([1, 0, 2]))
    """
    if hasattr(cost_matrix, "mask") and np.ma.is_masked(cost_matrix):
        detail = (
            "cost_matrix has masked cells. To forbid those pairs, pass "
            f"cost_matrix.astype(float).filled({'-' if maximize else ''}np.inf). "
            "To use the costs under the mask, pass cost_matrix.data."
        )
        raise InvalidRequestError.at("/matrix", detail)
    costs = np.asarray(cost_matrix)
    if costs.ndim != 2:
        detail = f"expected a matrix: cost_matrix must have 2 dimensions, not {costs.ndim}."
        raise InvalidRequestError.at("/matrix", detail)
    return proved_pairs(costs, maximize) or _by_general_solver(costs, maximize)


def _by_general_solver(costs: Weights, maximize: bool) -> tuple[Positions, Positions]:
    """The pairs by the solver that is exact for any costs, or an error that says what is wrong."""
    if costs.dtype.kind == "f":
        is_wrong = np.isnan(costs) | (costs == (np.inf if maximize else -np.inf))
        if is_wrong.any():
            row, column = np.argwhere(is_wrong)[0].tolist()
            forbidden = "-inf" if maximize else "inf"
            detail = (
                f"{costs[row, column]} is no cost. To forbid a pair, use {forbidden}. "
                "The matrix contains invalid numeric entries."
            )
            raise InvalidRequestError.at(pointer("matrix", row, column), detail)
        costs = _as_modest_floats(costs)
    elif costs.dtype == object:  # Elsewhere False is no edge.
        as_number = np.frompyfunc(lambda c: int(c) if isinstance(c, bool | np.bool_) else c, 1, 1)
        costs = as_number(costs)
    objective: Objective = "max" if maximize else "min"
    try:
        result = weighted_matching(costs, objective=objective, proof=False)
    except InvalidRequestError as error:
        if costs.dtype.kind in "fiubO":
            raise
        detail = f"Cannot cast array data from {costs.dtype} to costs. {error.detail}"
        raise _NotNumbersError(detail, error.errors) from None
    rows, columns = result.to_indices()
    if len(rows) < min(costs.shape):
        raise _infeasible(costs, objective)
    return rows, columns


def _as_modest_floats(costs: Weights) -> Weights:
    """As float64, and scaled so that no total overflows, if that changes no cost's bits."""
    scale = 2.0**40 if abs(costs[np.isfinite(costs)]).max(initial=0) > np.float64(1e290) else 1.0
    with np.errstate(all="ignore"):
        floats = (costs / scale).astype(np.float64, copy=False)
        return floats if np.array_equal(floats * scale, costs, equal_nan=True) else costs


def _infeasible(costs: Weights, objective: Objective) -> InvalidRequestError:
    is_tall = len(costs) > costs.shape[1]
    side, other = ("column", "row") if is_tall else ("row", "column")
    result = weighted_matching(
        costs.T if is_tall else costs, objective=objective, size="cover-left"
    )
    group = present(result.hall_certificate)
    if group.neighbors:
        choice = f"{count(len(group.neighbors), other)} between them ({listing(group.neighbors)})"
        reason = f"{side}s {listing(group.left)} have finite costs in only {choice}"
    else:
        reason = f"{side} {listing(group.left)} has no finite cost"
    return InvalidRequestError(f"cost matrix is infeasible: {reason}.")
