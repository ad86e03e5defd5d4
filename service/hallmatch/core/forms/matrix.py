"""The field `matrix`: a row for each left vertex, and a column for each right one."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer
from hallmatch.core.forms.cells import CellRules
from hallmatch.core.forms.entries import Dense, dense_cells
from hallmatch.core.forms.rows import LIST, Rows, read_rows
from hallmatch.core.graph import NONE
from hallmatch.core.json.document import shallow
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote


def read_matrix(value: Any, rules: CellRules, budget: Budget) -> Dense:
    rows = read_rows(value, "matrix", budget.vertices, budget.edges)
    if rows is None or rows.is_object:
        detail = f"matrix is a list of rows, not {quote(shallow(value))}."
        raise InvalidRequestError.at("/matrix", detail)
    budget.check("/matrix", vertices=len(rows))
    budget.spend("/matrix", edges=rows.cell_count)
    if (width := rows.common_width(LIST)) == NONE:
        InvalidRequestError.raise_for(_misshapen(rows))

    def place(cell: int) -> str:
        return pointer("matrix", *divmod(cell, width))

    cells = rows.cells(slice(None), rules.for_matrix(), place)
    return dense_cells(list(range(len(rows))), list(range(width)), cells, place)


def _misshapen(rows: Rows) -> Iterator[Mistake]:
    widths = np.diff(rows.starts)
    is_ragged = (widths != widths[0]) & (rows.kinds[0] == LIST)
    for row in indices((rows.kinds != LIST) | is_ragged):
        if rows.kinds[row] == LIST:
            detail = f"The matrix is ragged: this row has length {widths[row]}, not {widths[0]}."
        else:
            detail = f"A row is a list of cells, not {quote(rows.sample(row))}."
        yield Mistake(pointer("matrix", row), detail)
