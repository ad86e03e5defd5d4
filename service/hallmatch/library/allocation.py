"""The library's function for allocations."""

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import IO, Any, Literal, TypeAlias, Unpack

import numpy as np

from hallmatch.allocations.goals import use_of_weights
from hallmatch.allocations.result import AllocationResult
from hallmatch.allocations.rules.table import SIDE_FIELDS
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.result import Answer
from hallmatch.files.frames import by_index, is_frame, is_series, rows_of
from hallmatch.library.arrays import as_array
from hallmatch.library.files import pairs_in
from hallmatch.library.inputs import GraphLike, as_document, as_list, as_side, with_bad_infinity
from hallmatch.library.options import GraphOptions
from hallmatch.library.running import run_on_graph

Goal: TypeAlias = Literal[
    "minimums",
    "most",
    "min-weight",
    "max-weight",
    "even-left",
    "even-right",
    "keep",
    "min-largest",
    "max-smallest",
    "left-minimums",
    "right-minimums",
    "rank-maximal",
    "left-priority",
    "right-priority",
    "penalties",
    "lottery",
]
_Maximum: TypeAlias = float | Literal["unlimited"]
_Maximums: TypeAlias = _Maximum | Mapping[Any, _Maximum] | Iterable[_Maximum] | None
_Numbers: TypeAlias = float | Mapping[Any, float | None] | Iterable[float | None] | None
_Times: TypeAlias = Mapping[Any, Sequence[Any] | None] | Iterable[Sequence[Any] | None] | None
_Groups: TypeAlias = Mapping[Any, Mapping[str, Any]] | None
_Rows: TypeAlias = Iterable[Sequence[Any]] | None
_File: TypeAlias = str | os.PathLike[str] | IO[bytes]

_HOLDS = {f"{side}_{each.suffix}": each.holds for side in ("left", "right") for each in SIDE_FIELDS}


class AllocationOptions(GraphOptions, total=False):
    """The fields of /v1/allocation."""

    left_min: _Numbers
    right_min: _Numbers
    left_max: _Maximums
    right_max: _Maximums
    pair_max: _Maximum
    left_groups: _Groups
    right_groups: _Groups
    left_times: _Times
    right_times: _Times
    rest: float | timedelta | Mapping[Any, float | timedelta] | None
    left_sizes: _Numbers
    right_sizes: _Numbers
    left_optional: bool | Iterable[Any] | None
    right_optional: bool | Iterable[Any] | None
    left_shares: _Numbers
    right_shares: _Numbers
    left_history: _Numbers
    right_history: _Numbers
    left_priority: _Numbers
    right_priority: _Numbers
    goals: Goal | str | Iterable[Goal | str] | None
    """Any other string names a group, as "even-left:nights" does."""
    pinned: _Rows | _File
    forbidden: _Rows
    previous: _Rows | Answer | _File
    explain: _Rows
    seed: int | str | None


def allocation(
    graph: GraphLike | None = None, **options: Unpack[AllocationOptions]
) -> AllocationResult:
    """Match many to many within bounds, as well as possible for each of `goals` in turn.

    The graph is given as to the other functions, and the keywords are the fields of
    /v1/allocation. `previous` may be an earlier result, and it or `pinned` a saved answer or a
    report.

    >>> staff = {"ann": ["mon", "tue"], "bo": ["mon"]}
    >>> allocation(staff, left_max=2, right_min={"mon": 2, "tue": 1}).allocation
    [('ann', 'mon', 1), ('ann', 'tue', 1), ('bo', 'mon', 1)]
    >>> allocation(staff, left_max=2, right_min={"mon": 3}).shortages[0].detail
    'mon needs 3, but only ann and bo can be paired with it.'
    """
    fields = {name: _as_field(name, value) for name, value in options.items()}
    goals = fields.get("goals")
    weights = use_of_weights(goals) if isinstance(goals, list) else None
    if weights is not None:
        fields["no_edge"] = with_bad_infinity(fields.get("no_edge"), is_gain=weights == "gains")
    return run_on_graph(AllocationResult, graph, **fields)


def _as_field(name: str, value: Any) -> Any:
    """A keyword's value as a request has it, with lists and dicts for Python's other containers."""
    holds = _HOLDS.get(name)
    if holds == "flag":
        return as_side(name, value)
    if holds == "groups" and isinstance(value, Mapping):
        return {group: as_document(terms) for group, terms in value.items()}
    if holds is not None or name == "rest":
        return _by_vertex(value)
    if name in ("pinned", "previous"):
        return _rows(pairs_in(name, value))
    if name in ("forbidden", "explain"):
        return _rows(value)
    if name == "goals":
        return [value] if isinstance(value, str) else as_list(value)
    return int(value) if isinstance(value, np.integer) else value


def _by_vertex(values: Any) -> Any:
    if is_series(values):
        if not values.index.is_unique:
            detail = "A Series of bounds needs distinct labels as its index."
            raise InvalidRequestError.at("", detail)
        return by_index(values)
    values = as_array(values)
    is_kept = isinstance(values, Mapping) or (isinstance(values, np.ndarray) and values.ndim == 1)
    return values if is_kept else as_list(values)


def _rows(rows: Any) -> Any:
    if isinstance(rows, AllocationResult):
        return rows.allocation
    if isinstance(rows, Answer) and hasattr(rows, "matching"):
        return [row[:2] for row in rows.matching or ()]
    if is_frame(rows):  # As to_frame gives it.
        return rows_of(rows, ["left", "right", "amount"])
    return list(rows.items()) if isinstance(rows, Mapping) else as_list(rows)
