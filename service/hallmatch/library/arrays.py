"""NumPy arrays and SciPy's sparse matrices."""

import math
import sys
from dataclasses import replace
from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.forms.entries import (
    CellRules,
    Dense,
    Entries,
    every_position,
    forbidden,
    matrix_entries,
    read_values,
)
from hallmatch.core.forms.labels import Column
from hallmatch.core.graph import Adjacency, Flags, Ints, Label, Pairs


def as_array(value: Any) -> Any:
    """Another package's array, such as a tensor, as NumPy's. Anything else stays as it is.

    Tables and their columns are left alone: NumPy would lose their headings and their types.
    """
    kind = type(value)
    if not hasattr(kind, "__array__") or isinstance(value, np.ndarray | np.generic):
        return value
    is_table = hasattr(kind, "columns") or kind.__module__.startswith(("pandas", "polars"))
    return value if is_table or hasattr(value, "tocsr") else np.asarray(value)


def read_array(matrix: Any, rules: CellRules) -> Entries | Dense:
    if matrix.ndim != 2:
        detail = f"An array is read as a matrix, so it needs 2 dimensions, not {matrix.ndim}."
        raise InvalidRequestError.at("/matrix", detail)
    if matrix.dtype.names:
        field = matrix.dtype.names[0]
        detail = f"A matrix has one number in each cell. Pass one field, such as array[{field!r}]."
        raise InvalidRequestError.at("/matrix", detail)
    rules = _in_type(rules, matrix.dtype)
    if isinstance(matrix, np.ndarray) and rules.weighted and _is_plain(matrix.dtype):
        rows, columns = (list[Label](range(length)) for length in matrix.shape)

        def place(cell: int) -> str:
            return pointer("matrix", *divmod(cell, len(columns)))

        return Dense(rows, columns, np.asarray(matrix), _allowed(matrix, rules), place, rules)
    return _listed(matrix, rules)


def read_labelled(
    matrix: Any, rows: list[Any], columns: list[Any], rules: CellRules
) -> Entries | Dense:
    """An array whose rows and columns have distinct labels of any kind."""
    if isinstance(found := read_array(matrix, rules), Dense):
        return replace(found, rows=rows, columns=columns)
    first, second = Column(rows, found.first.numbers), Column(columns, found.second.numbers)
    return replace(found, first=first, second=second)


def _in_type(rules: CellRules, dtype: Any) -> CellRules:
    """The rules, with each number of `no_edge` rounded as an array of floats would store it."""
    if dtype.kind != "f":
        return rules

    def stored(marker: int | float | str) -> int | float | str:
        if isinstance(marker, str) or abs(marker) > sys.float_info.max:
            return marker
        with np.errstate(all="ignore"):
            rounded = float(dtype.type(marker))
        return rounded if rounded else marker  # A marker that underflows does not forbid every 0.

    return replace(rules, no_edge=(*rules.no_edge, *map(stored, rules.no_edge)))


def _is_plain(dtype: Any) -> bool:
    """Whether int64 or float64 holds every value."""
    return dtype.kind in "iuf" and dtype.itemsize <= (4 if dtype.kind == "u" else 8)


def _allowed(matrix: Any, rules: CellRules) -> Flags | None:
    """Infinities are left in place, so that most matrices need no pass over their cells here."""
    others = tuple(listed for listed in rules.no_edge if listed not in (math.inf, -math.inf))
    if not others and not np.ma.is_masked(matrix):
        return None
    is_allowed: Flags = ~np.ma.getmaskarray(matrix)
    if others:
        exact = np.asarray(matrix, np.float64 if matrix.dtype.kind == "f" else np.int64)
        is_allowed &= ~forbidden(exact, replace(rules, no_edge=others))
    return is_allowed


def _listed(matrix: Any, rules: CellRules) -> Entries:
    rows, columns, values = _given(matrix) if isinstance(matrix, np.ndarray) else _stored(matrix)
    cells = read_values(
        values, rules.for_matrix(), lambda cell: pointer("matrix", rows[cell], columns[cell])
    )
    return matrix_entries(matrix.shape, Pairs(rows, columns), cells)


def _given(matrix: Any) -> tuple[Ints, Ints, Any]:
    values = np.asarray(matrix).flatten()
    rows, columns = every_position(matrix.shape)
    if not np.ma.is_masked(matrix):
        return rows, columns, values
    is_given = ~matrix.mask.ravel()
    return rows[is_given], columns[is_given], values[is_given]


def _stored(matrix: Any) -> tuple[Ints, Ints, Any]:
    compressed = matrix.tocsr(copy=True)
    compressed.sum_duplicates()  # That is what repeated entries mean to SciPy.
    if matrix.format in ("bsr", "dia"):  # These pad their blocks and diagonals with zeros.
        compressed.eliminate_zeros()
    lists = Adjacency(compressed.indptr, compressed.indices.astype(np.int32, copy=False))
    return lists.owners(), lists.targets, compressed.data


def structured_edges(records: Any, rules: CellRules) -> list[Any]:
    """One for each record. The fields left, right and weight count by name, others by order."""
    names = records.dtype.names
    wanted = ("left", "right", "weight")[: len(names)]
    ordered = records[list(wanted)] if set(names) == set(wanted) else records
    edges: list[Any] = ordered.tolist()
    if len(names) != 3 or not rules.no_edge:
        return edges
    forbids = _in_type(rules, ordered.dtype[2]).forbids
    return [(left, right, None if forbids(weight) else weight) for left, right, weight in edges]
