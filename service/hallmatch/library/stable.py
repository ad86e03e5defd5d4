"""Stable matching in the library."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, Unpack

from hallmatch.library.inputs import as_rows
from hallmatch.library.options import RequestOptions
from hallmatch.library.running import run
from hallmatch.stable.model import Favor
from hallmatch.stable.result import StableMatchingResult

_Preferences: TypeAlias = Mapping[Any, Iterable[Any]]


def stable_matching(
    left_preferences: _Preferences,
    right_preferences: _Preferences | None = None,
    *,
    right_max: int | str | Mapping[Any, int | str] = 1,
    favor: Favor = "left",
    seed: int | str | None = None,
    **options: Unpack[RequestOptions],
) -> StableMatchingResult:
    """The best stable matching for one side, from each vertex's list, best first.

    An inner list or set is a tie, which `seed` breaks. A tuple is a label.

    >>> residents = {"ann": ["city", "mercy"], "bo": ["city"]}
    >>> stable_matching(residents, {"city": ["bo", "ann"], "mercy": ["ann"]}).matching
    [('ann', 'mercy'), ('bo', 'city')]
    """
    return run(
        StableMatchingResult,
        left_preferences=as_rows(left_preferences),
        right_preferences=as_rows(right_preferences),
        right_max=right_max,
        favor=favor,
        seed=seed,
        **options,
    )
