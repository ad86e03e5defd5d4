"""Python's many kinds of graph, as the fields of a request."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Number
from os import PathLike
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.forms.entries import CellRules
from hallmatch.files.frames import ByRowNumber, is_frame, is_series, series_graph, series_row
from hallmatch.library.arrays import as_array, read_array, structured_edges
from hallmatch.library.files import GraphFile
from hallmatch.library.networkx import edges_of_view, read_networkx


class _SparseMatrix(Protocol):
    def tocsr(self) -> Any: ...


class _NetworkXGraph(Protocol):
    def is_multigraph(self) -> bool: ...


class PandasObject(Protocol):
    @property
    def iloc(self) -> Any: ...


GraphLike: TypeAlias = (
    Iterable[Sequence[Any] | Mapping[str, Any]]
    | Mapping[Any, Iterable[Any]]
    | NDArray[Any]
    | _SparseMatrix
    | _NetworkXGraph
    | PandasObject
    | GraphFile
)


def graph_fields(
    graph: Any, left: Any, right: Any, weight: str, rules: CellRules
) -> dict[str, Any]:
    """The fields of a request for any graph but a table. `weight` names NetworkX's attribute."""
    if isinstance(graph, str | PathLike):
        detail = "edges is a list of pairs. For a file, pass hallmatch.read(path)."
        raise InvalidRequestError.at("/edges", detail)
    if hasattr(graph, "is_multigraph"):
        return {"matrix": read_networkx(graph, left, right, weight, rules)}

    graph = as_array(graph)
    if is_series(graph):
        graph = _series_as_graph(graph)
    elif isinstance(graph, np.ndarray) and graph.dtype.names and graph.ndim == 1:
        graph = structured_edges(graph, rules)
    elif type(graph).__module__.startswith("networkx.") and "Edge" in type(graph).__name__:
        graph = edges_of_view(graph, weight, rules.no_edge)
    elif _looks_like_a_matrix(graph):
        detail = (
            "This list of lists looks like a matrix. For a matrix, pass numpy.array(rows), "
            "and for edges, a list of tuples."
        )
        raise InvalidRequestError.at("/edges", detail)

    sides = {"left": left, "right": right}
    if hasattr(graph, "tocsr") or isinstance(graph, np.ndarray):
        return {"matrix": read_array(graph, rules), **sides}
    if isinstance(graph, Mapping):
        return {"adjacency": as_rows(graph), **sides}
    return {"edges": as_list(graph), **sides}


def _series_as_graph(series: Any) -> Any:
    graph, is_ambiguous = series_graph(series)
    if is_ambiguous:
        detail = (
            "Each value of this Series could be an edge, or the neighbors of its index. For edges, "
            "pass a list of tuples, and for neighbors, series.to_dict()."
        )
        raise InvalidRequestError.at("/edges", detail)
    return graph


def with_columns_of_bounds(graph: Any, options: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """Place each Series of bounds whose index only numbers its rows.

    One that lines up with the graph's frame becomes a column of it, and beside a matrix the
    numbers are the labels. Any other says nothing of whose bounds it holds.
    """
    options = dict(options)
    for name in [name for name, value in options.items() if isinstance(value, ByRowNumber)]:
        series = options[name].series
        is_aligned = hasattr(graph, "iloc") and is_frame(graph) and graph.index.equals(series.index)
        is_own = is_aligned and series.name in graph.columns and graph[series.name].equals(series)
        is_matrix = isinstance(graph, np.ndarray) or hasattr(graph, "tocsr")
        if is_own or (is_aligned and name.startswith("left_")):
            heading = series.name if is_own else name
            graph = graph if is_own else graph.assign(**{name: series})
            options["column_roles"] = {heading: name, **options.get("column_roles", {})}
            del options[name]
        elif not is_matrix:
            detail = (
                f"The index of the Series {name} may be labels, or only number its rows. Call "
                "set_index with the column of labels first, or pass a dict."
            )
            raise InvalidRequestError.at(f"/{name}", detail)
    return graph, options


def as_side(name: str, labels: Any) -> Any:
    """Some vertices as a list. A mapping to numbers is refused, as they may be capacities."""
    if isinstance(labels, Mapping) and any(isinstance(v, Number) for v in labels.values()):
        detail = f"{name} only lists vertices, so its numbers would be lost. Pass list({name})."
        if name in ("left", "right"):
            detail += f" If they are capacities, pass them to hallmatch.allocation as {name}_max."
        raise InvalidRequestError.at(f"/{name}", detail)
    return as_list(labels)


def with_bad_infinity(no_edge: Any, is_gain: bool) -> Any:
    """no_edge, and the infinity that nobody would choose. As in SciPy, it forbids its pair."""
    markers = [] if no_edge is None else as_list(no_edge)
    infinity = -math.inf if is_gain else math.inf
    return [*markers, infinity] if isinstance(markers, list) else markers


def _looks_like_a_matrix(graph: Any) -> bool:
    """Whether it has rows of numbers that are square, or cannot be edges. Tuples are edges."""
    if not isinstance(graph, list | tuple) or not graph or not _is_row_of_numbers(graph[0]):
        return False
    first = graph[0]
    if len(first) > 3 or any(label is None or label % 1 for label in first[:2]):
        return True
    return len(graph) > 1 and all(_is_row_of_numbers(r) and len(r) == len(graph) for r in graph)


def _is_row_of_numbers(row: Any) -> bool:
    is_list = isinstance(row, list) or (isinstance(row, np.ndarray) and row.ndim == 1)
    return is_list and all(
        isinstance(cell, int | float | np.integer | np.floating | None) for cell in row
    )


def as_list(values: Any) -> Any:
    """Any iterable as a list. The rest is left for the schemas to refuse."""
    if isinstance(values := as_array(values), np.ndarray):
        return values.tolist()
    is_iterable = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    return list(values) if is_iterable else values


def as_rows(rows: Any) -> Any:
    """A mapping or an iterable of iterables, with lists for the rows that can be read only once."""

    def kept(row: Any) -> Any:
        if isinstance(row, Iterator):
            return list(row)
        return series_row(row) if is_series(row) else row

    if is_frame(rows):
        raise InvalidRequestError.at("", "Pass a mapping or a list of lists, not a DataFrame.")
    if isinstance(rows, Mapping):
        return {name: kept(row) for name, row in rows.items()}
    rows = as_list(rows)
    return list(map(kept, rows)) if isinstance(rows, list) else rows


def as_vertex_lists(lists: Any) -> Any:
    """Needs, offers or points. A Series or a DataFrame goes by the labels of its index."""
    if is_frame(lists) or is_series(lists):
        if not lists.index.is_unique:
            raise InvalidRequestError.at("", "Needs, offers and points need distinct labels.")
        return dict(zip(lists.index, lists.to_numpy().tolist(), strict=True))
    lists = as_array(lists)
    is_table = type(lists) is np.ndarray and lists.ndim == 2 and lists.dtype.kind == "f"
    return lists if is_table else as_rows(lists)


def as_document(fields: Any) -> Any:
    """A request or an answer for verify, with lists for its arrays, sets and iterators."""
    if not isinstance(fields, Mapping):
        return fields
    return {k: v if isinstance(v, Mapping) else as_list(v) for k, v in fields.items()}
