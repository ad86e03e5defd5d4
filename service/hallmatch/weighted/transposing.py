"""A cache-blocked matrix transpose. NumPy's can take twice as long."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import Cell, Weights
from hallmatch.core.kernels.compiled import kernel
from hallmatch.weighted.matrix_model import Cells

_TILE = 32


def transposed(cells: Weights) -> Weights:
    turned = np.empty(cells.shape[::-1], cells.dtype)  # Unlike Numba, NumPy uses huge pages.
    _transpose(cells, turned)
    return turned


@kernel
def _transpose(cells: Cells[Cell], turned: Annotated[NDArray[Cell], "2-D"]) -> None:
    for top in range(0, len(cells), _TILE):
        band = cells[top : top + _TILE]
        for column in range(len(turned)):
            target = turned[column, top : top + _TILE]
            for row in range(len(band)):
                target[row] = band[row, column]
