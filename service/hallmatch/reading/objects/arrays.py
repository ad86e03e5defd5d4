"""NumPy arrays and SciPy's sparse matrices."""

from typing import Any

import numpy as np

from hallmatch.common.errors import InvalidRequestError, pointer
from hallmatch.model.arrays import Flags, Pairs
from hallmatch.reading.graph.cells import EXACT_FLOATS, Cells, Use, read_cells
from hallmatch.reading.graph.entries import Entries, matrix_entries
from hallmatch.reading.graph.labels import Place


def read_array(matrix: Any, use: Use) -> Entries:
    if matrix.ndim != 2:
        detail = f"An array is read as a matrix, so it needs 2 dimensions, not {matrix.ndim}."
        raise InvalidRequestError.at("/matrix", detail)
    if isinstance(matrix, np.ndarray):
        is_given: Flags = ~np.ma.getmaskarray(matrix)
        rows, columns = is_given.nonzero()
        values = np.asarray(matrix)[is_given]
    else:
        compressed = matrix.tocsr(copy=True)
        compressed.sum_duplicates()  # That is what repeated entries mean to SciPy.
        if matrix.format in ("bsr", "dia"):  # These pad their blocks and diagonals with zeros.
            compressed.eliminate_zeros()
        stored = compressed.tocoo()
        rows, columns, values = stored.row, stored.col, stored.data
    cells = _array_cells(values, use, lambda cell: pointer("matrix", rows[cell], columns[cell]))
    return matrix_entries(
        matrix.shape, Pairs(rows.astype(np.int32), columns.astype(np.int32)), cells
    )


def _array_cells(values: Any, use: Use, place: Place) -> Cells:
    """In bulk where no value needs a closer look. A comparison with NaN is false."""
    if values.dtype == np.bool_ and use is Use.NONZERO:
        return Cells(values, None)
    if values.dtype.kind in "iuf" and values.itemsize <= 8:
        floats = values.astype(np.float64)
        if (np.abs(floats) < EXACT_FLOATS).all():
            if use is Use.NONZERO:
                return Cells(floats != 0, None)
            is_whole = (floats == np.floor(floats)).all()
            return Cells(
                np.ones(len(floats), np.bool_), floats.astype(np.int64) if is_whole else floats
            )
    return read_cells(values.tolist(), use, place)
