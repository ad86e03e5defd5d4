"""The field `matrix`: a row for each left vertex, and a column for each right one."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
from msgspec import Raw

from hallmatch.common.errors import InvalidRequestError, Mistake, pointer
from hallmatch.common.limits import Budget
from hallmatch.common.quoting import quote
from hallmatch.model.arrays import Pairs
from hallmatch.reading.graph.cells import Cells, Use, read_cells
from hallmatch.reading.graph.entries import Entries, matrix_entries
from hallmatch.reading.json.document import decode
from hallmatch.reading.json.token_cells import read_cell_tokens
from hallmatch.reading.json.tokens import count_items, scan_table


def read_matrix(value: Any, weighted: bool, budget: Budget) -> Entries:
    use = Use.WEIGHT if weighted else Use.NONZERO
    if isinstance(value, Raw) and (table := scan_table(value, budget.vertices, budget.edges)):
        budget.check("/matrix", edges=len(table.cells), vertices=table.row_count)
        if not table.is_object and not table.object_rows and (width := table.common_width):
            picks = np.arange(len(table.cells), dtype=np.int32)
            if cells := read_cell_tokens(table.text, table.cells, picks, use):
                budget.spend("/matrix", edges=len(picks))
                return _dense_entries((table.row_count, width), cells)
    budget.check("/matrix", vertices=count_items(value))
    return _from_values(decode(value, budget.limits, "matrix"), use, budget)


def _dense_entries(shape: tuple[int, int], cells: Cells) -> Entries:
    rows, columns = (np.arange(length, dtype=np.int32) for length in shape)
    return matrix_entries(shape, Pairs(rows.repeat(shape[1]), np.tile(columns, shape[0])), cells)


def _from_values(rows: Any, use: Use, budget: Budget) -> Entries:
    if not isinstance(rows, list):
        raise InvalidRequestError.at("/matrix", f"matrix is a list of rows, not {quote(rows)}.")
    InvalidRequestError.raise_for(_misshapen(rows))
    width = len(rows[0]) if rows else 0
    budget.spend("/matrix", edges=len(rows) * width)
    values = list(chain.from_iterable(rows))
    cells = read_cells(values, use, lambda cell: pointer("matrix", *divmod(cell, width)))
    return _dense_entries((len(rows), width), cells)


def _misshapen(rows: list[Any]) -> Iterator[Mistake]:
    for index, row in enumerate(rows):
        if not isinstance(row, list):
            yield Mistake(pointer("matrix", index), f"A row is a list of cells, not {quote(row)}.")
        elif isinstance(rows[0], list) and len(row) != len(rows[0]):
            detail = f"The matrix is ragged: this row has length {len(row)}, not {len(rows[0])}."
            yield Mistake(pointer("matrix", index), detail)
