"""DataFrames and Series, from pandas, polars or JSON. Neither package is imported."""

from collections.abc import Collection, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.errors import InvalidRequestError
from hallmatch.files.errors import doubt
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Cell, Sheet, key_of
from hallmatch.files.tables.inference import infer
from hallmatch.files.tables.roles import Purpose
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import (
    NO,
    PAIRS_OF_SIDES,
    PEOPLE,
    RESERVED,
    THINGS,
    TOTAL,
    YES,
)

_OUTER = 10


class Frame(NamedTuple):
    headings: list[Cell]
    levels: list[list[Cell]]
    """Of the index. None of them, if it only counts the rows."""
    level_names: list[Cell]
    rows: list[list[Cell]]
    """A missing value is None."""


def sheet_of_frame(frame: Frame, has_left_column: bool = False, part: str = "graph") -> Sheet:
    """Its headings are in row 1, and its index is before its columns.

    An index that only counts the rows is there too, unless labels plainly follow it.
    """
    levels, names = frame.levels, frame.level_names
    if not levels and not has_left_column and not _starts_with_labels(frame):
        levels, names = [list(range(len(frame.rows)))], [None]
    rows = [[*names[: len(levels)], *frame.headings]]
    rows += [[*labels, *row] for *labels, row in zip(*levels, frame.rows, strict=True)]
    blanked = [[None if cell == "" else cell for cell in row] for row in rows]
    return Sheet.of(part, blanked, keeps_labels=True, has_index=bool(levels))


def sheet_of_graph(frame: Frame, options: TableOptions) -> Sheet:
    """Two or three columns of integers could be numbered edges as well as a grid."""
    has_left_column = options.left_column is not None or options.layout == "long"
    is_told = has_left_column or options.layout or options.column_roles or frame.levels
    if not is_told and len(frame.headings) in (2, 3) and not _starts_with_labels(frame):
        has_names = all(isinstance(heading, str) for heading in frame.headings)
        if has_names and all(type(cell) is int for row in frame.rows for cell in row[:2]):
            meanings = {"long": "A row for each pair", "wide": "A column for each partner"}
            raise doubt("/graph", "How is the table laid out?", "layout", meanings)
    return sheet_of_frame(frame, has_left_column)


def names_sides(headings: list[Cell]) -> bool:
    keys = set(map(key_of, headings))
    return any(keys.issuperset(pair) for pair in PAIRS_OF_SIDES)


def _starts_with_labels(frame: Frame) -> bool:
    if not frame.rows or not frame.headings or names_sides(frame.headings):
        return True
    first = [row[0] for row in frame.rows[:100] if row[0] is not None]
    return not all(isinstance(value, Real) or key_of(value) in YES | NO for value in first)


def is_series(value: Any) -> bool:
    return hasattr(value, "iloc") and value.ndim == 1


def is_frame(value: Any) -> bool:
    return (hasattr(value, "iloc") and value.ndim == 2) or _is_polars(value)


def _is_polars(value: Any) -> bool:
    return hasattr(type(value), "iter_rows") and hasattr(type(value), "get_columns")


def rows_of(frame: Any, names: list[str]) -> list[tuple[Any, ...]]:
    """The rows of the columns with these names, or of all if it has fewer than two of them."""
    found = [name for name in names if name in frame.columns]
    part = frame[found] if len(found) > 1 else frame
    return list(part.iter_rows() if _is_polars(frame) else part.itertuples(index=False, name=None))


def frame_of(frame: Any) -> Frame:
    if _is_polars(frame):
        rows = [[None if v != v else _hashable(v) for v in row] for row in frame.iter_rows()]
        return Frame(list(frame.columns), [], [], rows)
    index = frame.index
    values = (frame if _has_one_type(frame) else frame.astype(object)).to_numpy(object, copy=True)
    values[frame.isna().to_numpy(bool)] = None
    for column, kind in enumerate(frame.dtypes):
        if kind == "object":
            values[:, column] = np.fromiter(map(_hashable, values[:, column]), object, len(values))
    names: list[Cell]
    if index.nlevels == 2 and frame.shape[1] <= 1:  # As a Series with such an index is read.
        levels, names = [index.get_level_values(n).tolist() for n in (0, 1)], ["left", "right"]
    elif has_labels(frame) or not (_only_counts(index) or _has_column_of_labels(frame)):
        levels, names = [_listed(index)], [index.name]
    else:
        levels, names = [], []
    return Frame(_listed(frame.columns), levels, names, values.tolist())


def labelled_matrix(frame: Any) -> tuple[Any, list[Any], list[Any]] | None:
    """For a frame of nothing but numbers that is plainly a matrix, which needs no closer look."""
    if _is_polars(frame):
        return None
    if frame.empty and not _has_column_of_labels(frame):
        return np.empty(frame.shape), _listed(frame.index), _listed(frame.columns)
    if not _has_one_type(frame) or not isinstance(frame.dtypes.iloc[0], np.dtype):
        return None
    if frame.dtypes.iloc[0].kind not in "fiub" or frame.index.nlevels > 1:
        return None
    rows, columns = _listed(frame.index), _listed(frame.columns)
    is_indexed = has_labels(frame) or not any(isinstance(label, str) for label in columns)
    texts = [label.strip().lower() for label in (*rows, *columns) if isinstance(label, str)]
    is_special = any(text in RESERVED or TOTAL.fullmatch(text) for text in texts)
    if is_special or not is_indexed or names_sides(columns):
        return None
    if not (frame.index.is_unique and frame.columns.is_unique):
        return None
    if texts and _raises_questions(frame):
        return None
    values = frame.to_numpy()
    is_missing = np.isnan(values) if values.dtype.kind == "f" else np.False_
    return np.ma.masked_array(values, is_missing) if is_missing.any() else values, rows, columns


def _raises_questions(frame: Any) -> bool:
    """Judged by its outer rows and columns, which is where margins and details are."""
    outer = (np.unique(np.r_[: min(n, _OUTER), max(n - _OUTER, 0) : n]) for n in frame.shape)
    table = Table(sheet_of_frame(frame_of(frame.iloc[tuple(outer)])), TableOptions(header_row=1))
    try:
        infer(table, Purpose(()))
    except InvalidRequestError:
        return True
    return table.layout != "wide"


def _has_one_type(frame: Any) -> bool:
    return len(set(frame.dtypes)) == 1


def _only_counts(index: Any) -> bool:
    return bool(np.array_equal(index, np.arange(len(index))))


def _has_column_of_labels(frame: Any) -> bool:
    """Then an index of integers is what filtering or sorting left, and names nothing."""
    if not frame.shape[1]:
        return False
    texts = {key_of(value) for value in frame.iloc[:100, 0] if isinstance(value, str)}
    is_named = key_of(frame.columns[0]) in THINGS | PEOPLE or names_sides(frame.columns.tolist())
    return is_named or not texts <= YES | NO


def _listed(index: Any) -> list[Any]:
    if index.nlevels == 1 and index.hasnans:
        raise InvalidRequestError.at("", "A label of this DataFrame's rows or columns is missing.")
    labels: list[Any] = index.tolist()
    return labels


def _hashable(value: Any) -> Any:
    try:
        hash(value)
    except TypeError:
        detail = "A cell of this DataFrame holds a list or the like. Call explode on its column."
        raise InvalidRequestError.at("", detail) from None
    return value.item() if isinstance(value, np.number | np.bool_) else value


def has_labels(series: Any) -> bool:
    """Whether its index says something, and does not just count the rows."""
    return series.index.name is not None or series.index.dtype.kind not in "iu"


class ByRowNumber(dict[Any, Any]):
    """A DataFrame's column as a mapping, whose keys may be mere row numbers and not labels."""

    series: Any


def by_index(series: Any) -> dict[Any, Any]:
    if has_labels(series):
        return dict(series.to_dict())
    found = ByRowNumber(series.to_dict())
    found.series = series
    return found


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
