"""A DataFrame's contents, whether it came from pandas or as JSON."""

from typing import Any, NamedTuple

from numpy.typing import NDArray


class Frame(NamedTuple):
    headings: list[Any]
    levels: list[list[Any]]
    """Of the index. None of them, if it only counts the rows."""
    level_names: list[Any]
    values: NDArray[Any]
    """2-D, of objects. A missing value is ""."""
