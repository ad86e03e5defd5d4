"""pandas objects. Iterating one gives its values or its columns' names, and seldom its edges."""

from collections.abc import Collection, Mapping
from typing import Any

from hallmatch.common.errors import InvalidRequestError


def is_series(value: Any) -> bool:
    return hasattr(value, "iloc") and value.ndim == 1


def is_frame(value: Any) -> bool:
    return hasattr(value, "iloc") and value.ndim == 2


def has_labels(series: Any) -> bool:
    """Whether its index says something, and does not just count the rows."""
    return series.index.name is not None or series.index.dtype.kind not in "iu"


def series_graph(series: Any) -> tuple[list[Any] | dict[Any, Any], bool]:
    """Edges or adjacency, and whether edges were chosen where adjacency was possible too."""
    keys, values = series.index.tolist(), series.tolist()
    is_row = [isinstance(v, Collection) and not isinstance(v, str | bytes) for v in values]
    if series.index.nlevels == 2 and not any(is_row):
        absent = series.isna().tolist()
        return [(*k, None if a else v) for k, v, a in zip(keys, values, absent, strict=True)], False
    if not all(is_row):
        raise InvalidRequestError.at(
            "",
            "A Series is a graph if it holds each left vertex's neighbors, or holds weights under "
            "a (left, right) index. For one edge a row, pass list(series.items()).",
        )
    if all(not isinstance(v, Mapping | set | frozenset) and len(v) in (2, 3) for v in values):
        are_tuples = all(isinstance(value, tuple) for value in values)
        if are_tuples or not has_labels(series):
            return values, are_tuples == has_labels(series)
    if not series.index.is_unique:
        detail = "A label is repeated in the index of this Series. Merge its neighbors in one row."
        raise InvalidRequestError.at("", detail)
    return dict(zip(keys, values, strict=True)), False


def series_row(series: Any) -> Any:
    """A row of an adjacency mapping: weights by neighbor, or else just the neighbors."""
    if series.dtype.kind not in "biuf" or not has_labels(series):
        return series.tolist()
    if not series.index.is_unique:
        raise InvalidRequestError.at("", "A neighbor is repeated in the index of a Series.")
    return series.astype(object).where(series.notna(), None).to_dict()
