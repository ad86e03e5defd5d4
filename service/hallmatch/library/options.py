"""The keywords that several of the library's functions take."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, TypedDict

from hallmatch.core.forms.described import Metric
from hallmatch.core.read_as import Layout
from hallmatch.files.options import (
    CellsHold,
    ChoiceRanks,
    DateOrder,
    Hidden,
    LabelRule,
    LabelTimes,
    Mark,
    MarksMean,
    MostUrgent,
    Periods,
    RepeatRule,
    Weekdays,
)

_ByVertex: TypeAlias = Mapping[Any, Iterable[Any]] | Iterable[Iterable[Any]] | None


class RequestOptions(TypedDict, total=False):
    """What every problem takes."""

    time_limit: float | None
    proof: bool
    strict: bool


class ColumnOptions(TypedDict, total=False):
    """How a DataFrame, or a list of dicts, is read."""

    layout: Layout
    left_column: Any
    right_column: Any
    weight_column: Any
    ignore_columns: Iterable[Any]
    values: Mapping[str, float | None]
    cells: CellsHold
    marks: MarksMean
    blanks: Mapping[str, float | str | None]
    date_order: DateOrder
    weekdays: Weekdays
    label_times: LabelTimes
    most_urgent: MostUrgent
    choice_ranks: ChoiceRanks
    hours: Mapping[str, str]
    max_per_day: int
    periods: Periods
    column_roles: Mapping[Any, str]
    row_roles: Mapping[Any, str]
    repeated_labels: RepeatRule


class GraphOptions(RequestOptions, ColumnOptions, total=False):
    """What every function that takes a graph takes."""

    left: Iterable[Any] | None
    right: Iterable[Any] | None
    no_edge: Iterable[float | str] | None
    weight: str
    """The edge attribute of a NetworkX graph, or the column of a DataFrame."""
    left_needs: _ByVertex
    right_offers: _ByVertex
    left_points: _ByVertex
    right_points: _ByVertex
    metric: Metric | None
    max_distance: float | None


class ReadOptions(ColumnOptions, total=False):
    """How a file is read."""

    sheet: str
    hidden: Hidden
    struck: Hidden
    header_row: int
    ignore_rows: Iterable[int]
    labels: LabelRule
    nouns: Iterable[str]
    decimal: Mark
    delimiter: str
    choice_separator: str
    encoding: str
    left_options: Mapping[str, Any]
    right_options: Mapping[str, Any]
    strict: bool
    # The fields of an allocation that the answer to a doubt may set.
    pair_max: int | str
    no_edge: Iterable[float | str]
    left_groups: Mapping[Any, Mapping[str, Any]]
    right_groups: Mapping[Any, Mapping[str, Any]]
