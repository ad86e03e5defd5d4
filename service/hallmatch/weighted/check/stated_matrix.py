"""The matrix that the checker reads, derived from the request as the caller stated it."""

import numpy as np

from hallmatch.core.graph import Flags, Weights
from hallmatch.weighted.matrix_model import Matrix
from hallmatch.weighted.model import WeightedOptions

_BLOCK = 2**16
"""Cells compared at a time, so that no array of the matrix's size is made."""


def stated_matrix(
    options: WeightedOptions, values: Weights, is_edge: Flags | None, cells: Weights
) -> Matrix | None:
    """`cells` is the solver's conversion of the values, which spares a large second copy.

    It is used only if it holds each edge's very weight, and an infinite cost for each other cell.
    None if it does not, or if a Matrix cannot state these options.
    """
    sign = {"min": 1.0, "max": -1.0}[options.objective]
    threshold = float(options.threshold) if options.size == "any" else None
    height, width = values.shape
    if options.threshold != (threshold or 0) or (options.size == "cover-left" and height > width):
        return None
    if is_edge is None and cells is values:
        return Matrix(values, sign, threshold)
    if cells.shape != values.shape:
        return None
    if is_edge is None and cells.dtype == values.dtype and values.size <= _BLOCK:
        return Matrix(values.copy("C" if cells.flags.c_contiguous else "F"), sign, threshold)
    step = 1 + _BLOCK // (width or 1)
    for block in (slice(row, row + step) for row in range(0, height, step)):
        is_same = cells[block] == values[block]
        if (cells.dtype.kind == "f") != (values.dtype.kind == "f") and values.itemsize == 8:
            is_same &= abs(values[block] * 1.0) < 2**53  # Larger ones were compared rounded.
        if is_edge is not None:
            is_same = np.where(is_edge[block], is_same, cells[block] == sign * np.inf)
        if not is_same.all():
            return None
    return Matrix(cells, sign, threshold)
