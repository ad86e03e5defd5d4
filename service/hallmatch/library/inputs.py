"""Python's many kinds of graph, as the fields of a request."""

from collections.abc import Iterable, Iterator, Mapping
from numbers import Number
from os import PathLike
from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.forms.cells import CellRules
from hallmatch.core.request import Caution
from hallmatch.files.tables.pandas import ByRowNumber, is_frame, is_series, series_graph, series_row
from hallmatch.library.arrays import as_array, read_array, structured_edges
from hallmatch.library.networkx import edges_of_view, read_networkx

MATRIX_ADVICE = "A list of lists is read as edges. For a matrix, pass numpy.array(rows)."
_SQUARE_AS_EDGES = Caution("read_as_edges", f"{MATRIX_ADVICE} For edges, pass tuples.")
_SERIES_AS_EDGES = Caution(
    "read_as_edges",
    "Each value of this Series was read as an edge. If they are the neighbors of its index, pass "
    "series.to_dict(), and otherwise a list of tuples.",
)


def graph_fields(
    graph: Any, left: Any, right: Any, weight: str, rules: CellRules
) -> tuple[dict[str, Any], list[Caution]]:
    """`weight` names NetworkX's attribute."""
    cautions = [*ignored_values("left", left), *ignored_values("right", right)]
    left, right = as_list(left), as_list(right)
    if isinstance(graph, str | PathLike):
        detail = "edges is a list of pairs. For a file, pass hallmatch.read(path)."
        raise InvalidRequestError.at("/edges", detail)
    if hasattr(graph, "is_multigraph"):
        return {"matrix": read_networkx(graph, left, right, weight, rules)}, cautions
    if is_series(graph):
        graph, is_ambiguous = series_graph(graph)
        cautions += [_SERIES_AS_EDGES] * is_ambiguous
    elif isinstance(graph := as_array(graph), np.ndarray) and graph.dtype.names and graph.ndim == 1:
        graph = structured_edges(graph, rules)
    elif type(graph).__module__.startswith("networkx.") and "Edge" in type(graph).__name__:
        graph = edges_of_view(graph, weight, rules.no_edge)
    elif _is_square_table(graph):
        cautions.append(_SQUARE_AS_EDGES)

    if hasattr(graph, "tocsr") or isinstance(graph, np.ndarray):
        form: dict[str, Any] = {"matrix": read_array(graph, rules)}
    elif isinstance(graph, Mapping):
        form = {"adjacency": as_rows(graph)}
    else:
        form = {"edges": as_list(graph)}
    return {**form, "left": left, "right": right}, cautions


def with_columns_of_bounds(
    graph: Any, options: dict[str, Any]
) -> tuple[Any, dict[str, Any], list[Caution]]:
    """A Series that is a column of the graph's frame, or lines up with it, goes by its rows."""
    options, cautions = dict(options), []
    for name in [name for name, value in options.items() if isinstance(value, ByRowNumber)]:
        series = options[name].series
        is_aligned = hasattr(graph, "iloc") and is_frame(graph) and graph.index.equals(series.index)
        is_own = is_aligned and series.name in graph.columns and graph[series.name].equals(series)
        if is_own or (is_aligned and name.startswith("left_")):
            heading = series.name if is_own else name
            graph = graph if is_own else graph.assign(**{name: series})
            options["column_roles"] = {heading: name, **options.get("column_roles", {})}
            del options[name]
        elif not (isinstance(graph, np.ndarray) or hasattr(graph, "tocsr")):
            detail = (
                f"The index of the Series {name} was taken for labels, but may only number its "
                "rows. Call set_index with the column of labels first, or pass a dict."
            )
            cautions.append(Caution("index_as_labels", detail))
    return graph, options, cautions


def ignored_values(name: str, labels: Any) -> Iterator[Caution]:
    if isinstance(labels, Mapping) and any(isinstance(v, Number) for v in labels.values()):
        yield Caution(
            "values_ignored",
            f"Only the keys of {name} are used, and each is matched at most once. "
            f"Pass list({name}), or use hallmatch.allocation if its numbers are capacities.",
        )


def _is_square_table(graph: Any) -> bool:
    """Only two or three rows can be both a matrix and a list of edges. Tuples are edges."""
    return (
        isinstance(graph, list | tuple)
        and len(graph) in (2, 3)
        and all(is_row_of_numbers(row) and len(row) == len(graph) for row in graph)
    )


def is_row_of_numbers(row: Any) -> bool:
    is_list = isinstance(row, list) or (isinstance(row, np.ndarray) and row.ndim == 1)
    return is_list and all(isinstance(cell, Number | None) for cell in row)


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


def as_document(fields: Any) -> Any:
    """A request or an answer for verify, with lists for its arrays, sets and iterators."""
    if not isinstance(fields, Mapping):
        return fields
    return {k: v if isinstance(v, Mapping) else as_list(v) for k, v in fields.items()}
