"""Python's many kinds of graph, as the fields of a request."""

from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

import numpy as np

from hallmatch.reading.graph.cells import Use
from hallmatch.reading.objects.arrays import read_array
from hallmatch.reading.objects.networkx import read_networkx


def graph_fields(graph: Any, left: Any, right: Any, weight: str | None = None) -> dict[str, Any]:
    """`weight` is None for the unweighted problems, and otherwise names NetworkX's attribute."""
    left, right = as_list(left), as_list(right)
    if hasattr(graph, "is_multigraph"):
        return {"matrix": read_networkx(graph, left, right, weight)}
    if hasattr(graph, "tocsr") or isinstance(graph, np.ndarray):
        form: dict[str, Any] = {
            "matrix": read_array(graph, Use.NONZERO if weight is None else Use.WEIGHT)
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
