"""A matrix with the same optima, in which a huge filler no longer blurs the other costs.

If no other cost is beyond ±r, the other costs of two matchings of n pairs differ by at most 2nr.
With any filler above that, the one with fewer fillers is the cheaper. So every such filler puts the
matchings in the same order, and a smaller one only makes the promised ε smaller.
"""

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import Cell
from hallmatch.core.kernels.compiled import matrix_kernel
from hallmatch.weighted.model import Matrix, MatrixAnswer


def with_smaller_filler(matrix: Matrix, answer: MatrixAnswer) -> Matrix | None:
    """The filler is the answer's dearest cost. None unless it is that far above all others."""
    weights, sign, _ = matrix
    paid, pairs = weights[answer.rows, answer.columns], min(weights.shape)
    filler = paid.max(keepdims=True) if sign > 0 else paid.min(keepdims=True)
    if not _shrink(paid, filler, sign, pairs):  # The pairs alone often show that it is not.
        return None
    cells = np.array(weights, order="F" if len(weights) > pairs else "C")
    return (
        matrix._replace(weights=cells) if _shrink(cells.ravel("K"), filler, sign, pairs) else None
    )


@matrix_kernel
def _shrink(cells: NDArray[Cell], fillers: NDArray[Cell], sign: float, pairs: int) -> bool:
    """Replace the one filler by 4nr, if that is much less. Bits compare in vector instructions."""
    filler, largest = fillers[0], 0
    for index in range(len(cells)):
        cost = sign * cells[index]
        bits = int(np.float64(abs(cost)).view(np.int64))
        largest = max(largest, 0 if (cells[index] == filler) | (cost == np.inf) else bits)
    smaller = 4 * pairs * np.int64(largest).view(np.float64) if largest else 1.0
    if not 2 * smaller < sign * filler < np.inf:
        return False
    for index in range(len(cells)):
        if cells[index] == filler:
            cells[index] = sign * smaller
    return True
