"""Weights and matrix cells: which of them are edges, and their exact values."""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake
from hallmatch.core.exact import exact_weights, in_common_type, is_float
from hallmatch.core.forms.labels import Place
from hallmatch.core.graph import Flags, Ints, Weights
from hallmatch.core.quoting import quote

NOT_FINITE = "NaN and infinity are not weights. To forbid a pair, leave its edge out or use null."

_READ_AS_WRITTEN = 2**59
"""Up to here, an integer written with a point or an exponent is read exactly. Above, it is the
nearest float: that is what a program which prints 2.0 ** 60 as 1.152921504606847e+18 means."""


@dataclass(frozen=True, slots=True)
class CellRules:
    """How a request interprets its cells. null and false are never edges."""

    weighted: bool
    no_edge: tuple[int | float | str, ...] = ()
    is_matrix: bool = False

    def for_matrix(self) -> "CellRules":
        no_edge = self.no_edge if self.weighted else (*self.no_edge, 0)
        return replace(self, no_edge=no_edge, is_matrix=True)

    def forbids(self, value: object) -> bool:
        if value is None or value is False:
            return True
        if isinstance(value, float) and math.isnan(value):
            return any(listed != listed for listed in self.no_edge)
        if isinstance(value, float) and value == 0 and value:  # 1e-999, which only rounds to 0.
            return False
        return isinstance(value, int | float | str) and value in self.no_edge


class Cells(NamedTuple):
    is_edge: Flags
    values: Weights
    """The numbers, whether or not they count as weights. 0 where there is no edge."""

    def overwritten(self, at: Ints, others: "Cells") -> "Cells":
        values, replacements = in_common_type(self.values, others.values)
        is_edge, values = self.is_edge.copy(), values.copy()
        is_edge[at], values[at] = others.is_edge, replacements
        return Cells(is_edge, values)


def plain_edges(count: int) -> Cells:
    """Cells for edges that were given without a weight."""
    return Cells(np.ones(count, np.bool_), np.ones(count, np.int64))


def read_numbers(numbers: Weights, is_given: Flags, rules: CellRules) -> Cells:
    """Cells from an int64 or float64 array. The values that are edges must be finite."""
    is_edge = is_given & ~forbidden(numbers, rules) if rules.no_edge else is_given
    weights = numbers if is_edge.all() else np.where(is_edge, numbers, 0)
    if not rules.weighted:
        return Cells(is_edge, weights)
    # The first few nearly always show that there are fractions.
    is_whole = weights.dtype == np.float64 and _fit_int64(weights[:64]) and _fit_int64(weights)
    return Cells(is_edge, weights.astype(np.int64) if is_whole else weights)


def _fit_int64(floats: Weights) -> bool:
    return bool(((floats == np.rint(floats)) & (abs(floats) < 2**63)).all())


def forbidden(numbers: Weights, rules: CellRules) -> Flags:
    """Which of some int64 or float64 values are exactly one of `no_edge`."""
    found = np.zeros(numbers.shape, np.bool_)
    for listed in rules.no_edge:
        if isinstance(listed, str):
            continue
        if listed != listed:
            found |= np.isnan(numbers)
        elif numbers.dtype == np.int64:
            if listed % 1 == 0:
                found |= numbers == int(listed)
        elif is_float(listed):
            found |= numbers == float(listed)
    return found


def read_cells(
    values: list[Any], rules: CellRules, place: Place, beside_fractions: bool = False
) -> Cells:
    """Cells from Python values. `beside_fractions`: the graph has fractional weights elsewhere."""
    if not set(map(type, values)) <= {int, float, bool, type(None)}:
        values = [value.item() if isinstance(value, np.generic) else value for value in values]
    if rules.no_edge:
        is_edge = [not rules.forbids(value) for value in values]
    else:
        is_edge = [value is not None and value is not False for value in values]
    kept = [value if is_kept else 0 for value, is_kept in zip(values, is_edge, strict=True)]
    InvalidRequestError.raise_for(_unreadable(kept, rules, place))
    if not rules.weighted:
        kept = [math.ulp(0) if v == 0 and v else v for v in kept]  # 1e-999 is not 0.
    elif not beside_fractions and all(isinstance(v, int) or v.is_integer() for v in kept):
        kept = [
            int(v if isinstance(v, int) or abs(v) <= _READ_AS_WRITTEN else float(v)) for v in kept
        ]
    return Cells(np.array(is_edge, np.bool_), exact_weights(kept))


def read_values(values: Weights, rules: CellRules, place: Place) -> Cells:
    """Cells from a flat array, vectorized where possible. The result may share its memory."""
    everywhere, kind = np.ones(len(values), np.bool_), values.dtype.kind
    if kind == "b" and not rules.weighted:
        return read_numbers(values.astype(np.int64), values, rules)
    if (kind == "i" and values.min(initial=0) > -(2**63)) or (
        kind == "u" and values.max(initial=0) < 2**63
    ):
        return read_numbers(np.ascontiguousarray(values, np.int64), everywhere, rules)
    if kind == "f" and values.itemsize <= 8:
        floats = np.ascontiguousarray(values, np.float64)
        is_finite = np.isfinite(floats)
        if is_finite.all() or (is_finite | forbidden(floats, rules)).all():
            return read_numbers(floats, everywhere, rules)
    return read_cells(values.tolist(), rules, place)


def complaint(value: object, rules: CellRules) -> str | None:
    """The reason why a value is not a valid weight, or None if it is one."""
    if isinstance(value, float):
        may_be_infinite = not (rules.weighted or rules.is_matrix)
        return None if math.isfinite(value) or (may_be_infinite and value == value) else NOT_FINITE
    if isinstance(value, str):
        return (
            f"A weight is a number, not the string {quote(value)}. Write a number without quotes, "
            "as in 1234.5. If it means that there is no edge, use null, or list it in no_edge."
        )
    if value is True:
        return "A weight is a number or null, not true." if rules.weighted else None
    if isinstance(value, int):
        is_too_large = rules.weighted and abs(value) > sys.float_info.max
        return "This weight is beyond the largest float, about 1.8e308." if is_too_large else None
    if isinstance(value, Number):
        return f"A weight is an int or a float, not a {type(value).__name__}."
    return f"A weight is a number or null, not {quote(value)}."


def _unreadable(values: list[Any], rules: CellRules, place: Place) -> Iterator[Mistake]:
    for index, value in enumerate(values):
        is_ordinary = type(value) in (int, float) and -1e300 < value < 1e300
        detail = None if is_ordinary else complaint(value, rules)
        if detail:
            yield Mistake(place(index), detail)
