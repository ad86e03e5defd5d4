"""An allocation on a matrix, in one pass on the finest grid that fits. No edges are listed."""

import math

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.compiled import kernel
from hallmatch.model.arrays import Plain, Ranges
from hallmatch.model.transport import PlainCells, Transport, TransportAnswer
from hallmatch.solver.flows.matrix_simplex import NO_EDGE, matrix_simplex
from hallmatch.solver.flows.primal_dual import LONGEST_PATH
from hallmatch.solver.flows.sinkhorn import CostMatrix

_NO_SIGN = 2**63 - 1
_GRIDS_PER_STEP = 64
"""The promised ε has to cover seven tolerances for each unit, of ours and of a larger rival."""


def solve_transport(request: Transport, deadline: Deadline) -> TransportAnswer | None:
    """None if some minimum cannot be met, or the costs call for more passes."""
    weights, sign, _ = request.matrix
    smallest, largest, is_whole = _survey(weights, sign)
    most_grids = LONGEST_PATH // (sum(weights.shape) + 1)
    if not largest < (most_grids if is_whole else 1e290):
        return None
    grid = 1.0 if is_whole else 2.0 ** math.frexp(largest / most_grids)[1]
    if not is_whole and not 1e-290 < _GRIDS_PER_STEP * grid <= min(smallest / 1e6, largest / 1e9):
        return None
    costs, dearest = np.empty(weights.shape, np.int64), math.ceil(largest / grid) + 1
    _put_on_grid(weights, sign / grid, costs)

    beyond = request.capacity + 1  # A maximum that cannot be reached must never bind.
    loads = Ranges(request.loads.low, np.minimum(request.loads.high, beyond))
    found = matrix_simplex(costs, dearest, loads, min(request.pair_max, beyond), deadline)
    if found is None:
        return None
    order, prices = found.cells.argsort(), found.prices
    cells, amounts = found.cells.take(order), found.amounts.take(order)
    if is_whole:
        return TransportAnswer(cells, amounts, prices, 0)
    tolerance = grid * (1 + float(abs(prices).max()) * 2.0**-48)  # Prices are rounded too.
    return TransportAnswer(cells, amounts, grid * prices, tolerance)


@kernel
def _survey(weights: PlainCells[Plain], sign: float) -> tuple[float, float, bool]:
    """The edges' least size but 0, their largest (or NaN), and whether all are whole."""
    smallest, largest, is_whole = _NO_SIGN, 0, True
    cells = weights.ravel()
    for cell in range(len(cells)):
        cost = sign * cells[cell]
        bits = 0 if cost == np.inf else int(np.float64(abs(cost)).view(np.int64))
        smallest, largest = min(smallest, bits - 1 & _NO_SIGN), max(largest, bits)  # 0 comes last.
        is_whole &= cost == np.floor(cost)
    least = np.int64(smallest + 1 & _NO_SIGN).view(np.float64)
    return least, np.int64(largest).view(np.float64), is_whole


@kernel
def _put_on_grid(weights: PlainCells[Plain], factor: float, table: CostMatrix) -> None:
    cells, costs = weights.ravel(), table.ravel()
    for cell in range(len(cells)):
        cost = np.rint(factor * cells[cell])
        costs[cell] = int(cost) if cost < np.inf else NO_EDGE
