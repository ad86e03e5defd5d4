"""Python's many kinds of graph, as the fields of a request.

SciPy and NetworkX objects are known by their methods, so neither package has to be installed.
"""

from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

import numpy as np

from hallmatch.model.arrays import Flags, Pairs
from hallmatch.model.errors import InvalidRequestError, Mistake, pointer
from hallmatch.model.quoting import quote
from hallmatch.reading.cells import EXACT_FLOATS, Cells, Use, read_cells
from hallmatch.reading.entries import Entries
from hallmatch.reading.labels import Column, Place, check_distinct, index_labels
from hallmatch.reading.matrix import matrix_entries


def graph_fields(graph: Any, left: Any, right: Any, weight: str | None = None) -> dict[str, Any]:
    """`weight` is None for the unweighted problems, and otherwise names NetworkX's attribute."""
    left, right = as_list(left), as_list(right)
    if hasattr(graph, "is_multigraph"):
        return {"matrix": _networkx_entries(graph, left, right, weight)}
    if hasattr(graph, "tocsr") or isinstance(graph, np.ndarray):
        form: dict[str, Any] = {
            "matrix": _array_entries(graph, Use.NONZERO if weight is None else Use.WEIGHT)
        }
    elif isinstance(graph, Mapping) and not isinstance(graph, Set):  # NetworkX's G.edges is both.
        form = {"adjacency": as_rows(graph)}
    else:
        form = {"edges": as_list(graph)}
    return {**form, "left": left, "right": right}


def as_list(values: Any) -> Any:
    """Any iterable as a list. The rest is left for the schemas to refuse."""
    if isinstance(values, np.ndarray):
        return values.tolist()
    is_iterable = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    return list(values) if is_iterable else values


def as_rows(rows: Any) -> Any:
    """A mapping or an iterable of iterables, with lists for the rows that can be read only once."""

    def kept(row: Any) -> Any:
        return list(row) if isinstance(row, Iterator) else row

    if isinstance(rows, Mapping):
        return {name: kept(row) for name, row in rows.items()}
    rows = as_list(rows)
    return list(map(kept, rows)) if isinstance(rows, list) else rows


def as_document(fields: Any) -> Any:
    """A request or an answer for verify, with lists for its arrays, sets and iterators."""
    if not isinstance(fields, Mapping):
        return fields
    return {k: v if isinstance(v, Mapping) else as_list(v) for k, v in fields.items()}


def _array_entries(matrix: Any, use: Use) -> Entries:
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


def _networkx_entries(graph: Any, left: Any, right: Any, weight: str | None) -> Entries:
    """Nodes can be any hashable values here, since they never have to become JSON."""
    left_number = _number_nodes(graph, "left", left)
    right = [node for node in graph if node not in left_number] if right is None else right
    right_number = _number_nodes(graph, "right", right)
    if shared := left_number.keys() & right_number.keys():
        raise InvalidRequestError.at("/right", f"{quote(shared.pop())} is in both left and right.")

    edges = list(graph.edges(data=weight or "weight"))

    def place(edge: int, _part: int = 0) -> str:
        return pointer("edges", *map(str, edges[edge][:2]))

    ends = np.empty((2, len(edges)), np.int32)
    for index, (one, other, value) in enumerate(edges):
        if one not in left_number:
            one, other = other, one
        if one not in left_number or other not in right_number:
            raise InvalidRequestError.at(place(index), "This edge does not join left and right.")
        if weight is not None and value is None:
            raise InvalidRequestError.at(place(index), f"This edge has no {quote(weight)}.")
        ends[:, index] = left_number[one], right_number[other]
    cells = None if weight is None else read_cells([edge[2] for edge in edges], Use.WEIGHT, place)
    return Entries("matrix", Column(left, ends[0]), Column(right, ends[1]), cells, place)


def _number_nodes(graph: Any, name: str, nodes: Any) -> dict[Any, int]:
    if not isinstance(nodes, list):
        detail = f"For a NetworkX graph, pass its {name} nodes as {name}."
        raise InvalidRequestError.at(pointer(name), detail)
    InvalidRequestError.raise_for(
        Mistake(pointer(name, index), f"{quote(node)} is not a node of the graph.")
        for index, node in enumerate(nodes)
        if node not in graph
    )
    check_distinct(nodes, lambda index: pointer(name, index))
    return index_labels(nodes)
