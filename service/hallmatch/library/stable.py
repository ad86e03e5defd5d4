"""Stable matching in the library."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, Unpack

from hallmatch.files.tables.pandas import is_frame
from hallmatch.library.files import GraphFile
from hallmatch.library.inputs import PandasObject, as_rows
from hallmatch.library.options import RequestOptions
from hallmatch.library.running import run, run_on_table
from hallmatch.stable.model import Favor
from hallmatch.stable.result import StableMatchingResult

_Preferences: TypeAlias = Mapping[Any, Iterable[Any]]


def stable_matching(
    left_preferences: _Preferences | GraphFile | PandasObject,
    right_preferences: _Preferences | None = None,
    *,
    right_max: int | str | Mapping[Any, int | str] | None = None,
    favor: Favor = "left",
    seed: int | str | None = None,
    **options: Unpack[RequestOptions],
) -> StableMatchingResult:
    """The best stable matching for one side, from each vertex's list, best first.

    An inner list or set is a tie, which `seed` breaks. A tuple is a label. A table of choices,
    from `read` or as a DataFrame, may stand for the lists. `right_max` is 1 by default.

    >>> residents = {"ann": ["city", "mercy"], "bo": ["city"]}
    >>> stable_matching(residents, {"city": ["bo", "ann"], "mercy": ["ann"]}).matching
    [('ann', 'mercy'), ('bo', 'city')]
    """
    fields: dict[str, Any] = {"right_max": right_max, "favor": favor, "seed": seed, **options}
    fields["right_preferences"] = as_rows(right_preferences)
    if isinstance(left_preferences, GraphFile) or is_frame(left_preferences):
        return run_on_table(StableMatchingResult, left_preferences, **fields)
    return run(StableMatchingResult, left_preferences=as_rows(left_preferences), **fields)
