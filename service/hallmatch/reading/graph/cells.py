"""Weights and matrix cells that are Python values."""

import enum
import math
import numbers
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hallmatch.common.errors import InvalidRequestError, Mistake
from hallmatch.common.quoting import quote
from hallmatch.model.arrays import Flags, Weights
from hallmatch.reading.graph.labels import LARGEST_INTEGER, Place

NOT_FINITE = "NaN and infinity are not weights. To forbid a pair, leave its edge out or use null."
EXACT_FLOATS = 2**53
"""Every integer up to this is a float."""


class Use(enum.Enum):
    """What a route makes of the numbers."""

    IGNORE = enum.auto()
    NONZERO = enum.auto()
    """0, false and null mean no edge."""
    WEIGHT = enum.auto()
    """Only null means no edge."""


class Cells(NamedTuple):
    is_edge: Flags
    weights: Weights | None
    """Only for Use.WEIGHT. 0 where there is no edge."""


def read_cells(values: list[Any], use: Use, place: Place) -> Cells:
    kinds = set(map(type, values))
    if not kinds <= {int, type(None)}:
        values = [value.item() if isinstance(value, np.generic) else value for value in values]
        InvalidRequestError.raise_for(_unreadable(values, use, place))
    if use is Use.NONZERO:
        return Cells(np.fromiter(map(bool, values), np.bool_, len(values)), None)
    if use is Use.IGNORE:
        return Cells(np.ones(len(values), np.bool_), None)
    is_edge = np.array([value is not None for value in values], np.bool_)
    return Cells(is_edge, _weights([0 if value is None else value for value in values], place))


def _unreadable(values: list[Any], use: Use, place: Place) -> Iterator[Mistake]:
    for index, value in enumerate(values):
        if isinstance(value, float):
            if math.isnan(value) or (math.isinf(value) and use is not Use.IGNORE):
                yield Mistake(place(index), NOT_FINITE)
        elif isinstance(value, str):
            detail = (
                f"A weight is a number, not the string {quote(value)}. Write it without quotes, "
                "with a point for decimals and no separators, as in 1234.5."
            )
            yield Mistake(place(index), detail)
        elif isinstance(value, bool) and use is Use.NONZERO:
            continue
        elif isinstance(value, bool) or not isinstance(value, numbers.Number | None):
            yield Mistake(place(index), f"A weight is a number or null, not {quote(value)}.")
        elif not isinstance(value, int | None):
            yield Mistake(
                place(index), f"A weight is an int or a float, not a {type(value).__name__}."
            )


def _weights(values: list[int | float], place: Place) -> Weights:
    if all(isinstance(value, int) or value.is_integer() for value in values):
        # What int64 cannot hold is past the solver's bound as well, and is refused there.
        integers = list(map(int, values))
        if integers and max(max(integers), -min(integers)) >= LARGEST_INTEGER:
            integers = [max(-LARGEST_INTEGER, min(value, LARGEST_INTEGER)) for value in integers]
        return np.array(integers, np.int64)
    InvalidRequestError.raise_for(
        Mistake(
            place(index),
            f"{quote(value)} would be rounded, since other weights are fractions. Scale all "
            f"weights to integers, or keep integers within ±{EXACT_FLOATS:,}.",
        )
        for index, value in enumerate(values)
        if isinstance(value, int) and abs(value) > EXACT_FLOATS and not _is_float(value)
    )
    return np.array(values, np.float64)


def _is_float(integer: int) -> bool:
    return integer.bit_length() < 1024 and float(integer) == integer
