"""What the reader of every format returns: Entries (pairs) or Dense (a matrix), with Cells."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.forms.labels import Column, Place
from hallmatch.core.graph import (
    Flags,
    Ints,
    Label,
    Pairs,
    Weights,
    exact_weights,
    in_common_type,
    is_float,
)

NOT_FINITE = "NaN and infinity are not weights. To forbid a pair, leave its edge out or use null."

_READ_AS_WRITTEN = 2**59
"""Up to here, an integer written with a point or an exponent is read exactly. Above, it is the
nearest float: that is what a program which prints 2.0 ** 60 as 1.152921504606847e+18 means."""

Form: TypeAlias = Literal["edges", "adjacency", "matrix"]

FIRST, SECOND, WEIGHT = range(3)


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
    may_be_whole = rules.weighted and not beside_fractions
    if may_be_whole and all(isinstance(v, int) or v.is_integer() for v in kept):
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


@dataclass(frozen=True, slots=True)
class Entries:
    """Pairs of labels as they were written, before the lists `left` and `right` are applied."""

    form: Form
    first: Column
    second: Column
    cells: Cells | None
    """None if every entry is an edge without a weight."""
    place: Callable[[int, int], str]
    """The JSON Pointer of an entry's FIRST, SECOND or WEIGHT."""
    second_is_key: Flags | None = None
    """Where the second label was an object's key, and so had to be a string."""


@dataclass(frozen=True, slots=True)
class Dense:
    """A dense matrix of cells. The short cuts solve it in place, without listing its edges."""

    rows: list[Label]
    columns: list[Label]
    values: Weights
    """2-D."""
    is_edge: Flags | None
    """2-D, or None if it would be true everywhere."""
    place: Place
    """The JSON Pointer of a cell, given its row-major index."""
    pending: CellRules | None = None
    """Rules still to be applied. A caller's array may hold NaN or infinities, and looking for
    them would take about as long as solving."""

    def entries(self) -> Entries:
        lefts, rights = every_position((len(self.rows), len(self.columns)))
        is_edge = np.ones(len(lefts), np.bool_) if self.is_edge is None else self.is_edge.ravel()
        if self.pending is None:
            cells = Cells(is_edge, self.values.ravel())
        else:
            cells = read_values(np.where(is_edge, self.values.ravel(), 0), self.pending, self.place)
            cells = cells._replace(is_edge=cells.is_edge & is_edge)
        first, second = Column(self.rows, lefts), Column(self.columns, rights)
        return Entries("matrix", first, second, cells, lambda cell, _part: self.place(cell))


def dense_cells(rows: list[Label], columns: list[Label], cells: Cells, place: Place) -> Dense:
    """Build a Dense from all cells of a matrix, in row-major order."""
    shape = len(rows), len(columns)
    is_edge = None if cells.is_edge.all() else cells.is_edge.reshape(shape)
    return Dense(rows, columns, cells.values.reshape(shape), is_edge, place)


def every_position(shape: tuple[int, int]) -> Pairs:
    """The (row, column) of every cell, in row-major order."""
    rows, columns = np.empty((2, *shape), np.int32)
    rows.T[:], columns[:] = (np.arange(length, dtype=np.int32) for length in shape)
    return Pairs(rows.ravel(), columns.ravel())


def matrix_entries(shape: tuple[int, int], positions: Pairs, cells: Cells | None) -> Entries:
    """The Entries of a sparse matrix, given as positions and their cells."""

    def place(entry: int, _: int) -> str:
        return pointer("matrix", positions.left[entry], positions.right[entry])

    rows = Column(list(range(shape[0])), positions.left)
    columns = Column(list(range(shape[1])), positions.right)
    return Entries("matrix", rows, columns, cells, place)
