"""The library's function for allocations."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import IO, Any, Literal, TypeAlias, Unpack

import numpy as np

from hallmatch.allocations.model import WEIGHTED_GOALS, Goal
from hallmatch.allocations.result import AllocationResult
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.result import Answer
from hallmatch.files.tables.pandas import by_index, is_frame, is_series, rows_of
from hallmatch.library.arrays import as_array
from hallmatch.library.files import ColumnOptions, pairs_in
from hallmatch.library.inputs import as_document, as_list
from hallmatch.library.running import run_on_graph

_Maximum: TypeAlias = float | Literal["unlimited"]
_Bounds: TypeAlias = _Maximum | Mapping[Any, _Maximum | None] | Iterable[_Maximum | None] | None
_Times: TypeAlias = Mapping[Any, Sequence[Any] | None] | Iterable[Sequence[Any] | None] | None
_File: TypeAlias = str | os.PathLike[str] | IO[bytes]
_Groups: TypeAlias = Mapping[Any, Mapping[str, Any]] | None


def allocation(
    graph: Any,
    *,
    left_min: _Bounds = None,
    left_max: _Bounds = None,
    right_min: _Bounds = None,
    right_max: _Bounds = None,
    pair_max: _Maximum = 1,
    pinned: Iterable[Sequence[Any]] | _File | None = None,
    left_groups: _Groups = None,
    right_groups: _Groups = None,
    left_times: _Times = None,
    right_times: _Times = None,
    rest: float | timedelta | Mapping[Any, float | timedelta] | None = None,
    left_sizes: _Bounds = None,
    right_sizes: _Bounds = None,
    left_optional: bool | Iterable[Any] | None = None,
    right_optional: bool | Iterable[Any] | None = None,
    left_shares: _Bounds = None,
    right_shares: _Bounds = None,
    left_history: _Bounds = None,
    right_history: _Bounds = None,
    forbidden: Iterable[Sequence[Any]] | None = None,
    goals: Goal | Iterable[Goal] = ("most",),
    previous: Iterable[Sequence[Any]] | Answer | _File | None = None,
    seed: int | None = None,
    explain: Iterable[Sequence[Any]] | None = None,
    left: Iterable[Any] | None = None,
    right: Iterable[Any] | None = None,
    no_edge: Iterable[float | str] = (),
    weight: str = "weight",
    proof: bool = True,
    time_limit: float | None = None,
    **table: Unpack[ColumnOptions],
) -> AllocationResult:
    """Match many to many within bounds, as well as possible for each of `goals` in turn.

    The graph is given as to the other functions. `previous` may be an earlier result, and it or
    `pinned` a saved answer or a report.

    >>> staff = {"ann": ["mon", "tue"], "bo": ["mon"]}
    >>> allocation(staff, left_max=2, right_min={"mon": 2, "tue": 1}).allocation
    [('ann', 'mon', 1), ('ann', 'tue', 1), ('bo', 'mon', 1)]
    >>> allocation(staff, left_max=2, right_min={"mon": 3}).shortages[0].detail
    'mon needs 3, but only ann and bo can be paired with it.'
    """
    if weight is None:
        raise InvalidRequestError.at("/weight", "Name an attribute. Only some goals use it.")
    listed_goals = [goals] if isinstance(goals, str) else as_list(goals)
    if isinstance(no_edge := as_list(no_edge), list) and isinstance(listed_goals, list):
        no_edge += _bad_infinity(listed_goals)
    return run_on_graph(
        AllocationResult,
        graph,
        left,
        right,
        weight,
        no_edge=no_edge,
        left_min=_bounds(left_min),
        left_max=_bounds(left_max),
        right_min=_bounds(right_min),
        right_max=_bounds(right_max),
        pair_max=pair_max,
        pinned=_rows(pairs_in("pinned", pinned)),
        left_groups=_groups(left_groups),
        right_groups=_groups(right_groups),
        left_times=_bounds(left_times),
        right_times=_bounds(right_times),
        left_sizes=_bounds(left_sizes),
        right_sizes=_bounds(right_sizes),
        left_shares=_bounds(left_shares),
        right_shares=_bounds(right_shares),
        left_history=_bounds(left_history),
        right_history=_bounds(right_history),
        rest=_bounds(rest),
        left_optional=as_list(left_optional),
        right_optional=as_list(right_optional),
        forbidden=_rows(forbidden),
        goals=listed_goals,
        previous=_rows(pairs_in("previous", previous)),
        explain=_rows(explain),
        seed=int(seed) if isinstance(seed, np.integer) else seed,
        proof=proof,
        time_limit=time_limit,
        **table,
    )


def _bad_infinity(goals: list[Any]) -> list[float]:
    """As in weighted_matching, it forbids its pair. The first goal with weights says which."""
    weighted = [goal for goal in goals if isinstance(goal, str) and goal in WEIGHTED_GOALS]
    return [math.inf if goal.startswith("min") else -math.inf for goal in weighted[:1]]


def _bounds(bounds: Any) -> Any:
    if is_series(bounds):
        if not bounds.index.is_unique:
            raise InvalidRequestError.at(
                "", "A Series of bounds needs distinct labels as its index."
            )
        return by_index(bounds)
    bounds = as_array(bounds)
    is_kept = isinstance(bounds, Mapping) or (isinstance(bounds, np.ndarray) and bounds.ndim == 1)
    return bounds if is_kept else as_list(bounds)


def _groups(groups: Any) -> Any:
    if not isinstance(groups, Mapping):
        return groups
    return {name: as_document(group) for name, group in groups.items()}


def _rows(rows: Any) -> Any:
    if isinstance(rows, AllocationResult):
        return rows.allocation
    if isinstance(rows, Answer) and hasattr(rows, "matching"):
        return [row[:2] for row in rows.matching or ()]
    if is_frame(rows):  # As to_frame gives it.
        return rows_of(rows, ["left", "right", "amount"])
    return list(rows.items()) if isinstance(rows, Mapping) else as_list(rows)
