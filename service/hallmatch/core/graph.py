"""Graphs and answers as arrays, and weights without rounding. A side counts from vertex 0."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Label: TypeAlias = str | int
Ints: TypeAlias = NDArray[np.int32]
Offsets: TypeAlias = NDArray[np.uint32]
"""Unsigned, which spares Numba's loops the test for a negative index: up to three times faster."""
Grid: TypeAlias = Annotated[Ints, "2-D"]
Bytes: TypeAlias = Annotated[NDArray[np.uint8], "read-only"]
Amounts: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Weights: TypeAlias = NDArray[Any]
"""Exact values: int64 if it holds them all (and their negatives), else float64, else objects."""
Plain = TypeVar("Plain", np.int64, np.float64)
"""The kinds of Weights that a kernel can take."""
Cell = TypeVar("Cell", np.float64, np.float32, np.int64)
"""The kinds of matrix that a kernel can take."""

NONE = -1
"""No vertex: the paper's ⊥."""

UNLIMITED = 2**62
"""Stands for "no upper bound"."""

LARGEST_AMOUNT = 2**40

NO_VERTICES: Ints = np.empty(0, np.int32)

EXACT_FLOATS = 2**53
"""Every integer up to this is exactly representable as a float64."""

as_integers = np.frompyfunc(int, 1, 1)
"""Converts an array of integral floats, of any size, to Python integers."""


class Pairs(NamedTuple):
    """Edges: left[i] with right[i]."""

    left: Ints
    right: Ints


class Vertices(NamedTuple):
    """Some vertices of each side."""

    left: Ints
    right: Ints


class Ranges(NamedTuple):
    """The lower and upper bounds of some arcs, edges or loads."""

    low: Amounts
    high: Amounts

    @property
    def is_open(self) -> Flags:
        return self.low < self.high


class Adjacency(NamedTuple):
    """Compressed sparse rows (CSR): the list of vertex v is targets[starts[v]:starts[v + 1]]."""

    starts: Offsets
    targets: Ints

    def of(self, vertex: int) -> Ints:
        return self.targets[self.starts[vertex] : self.starts[vertex + 1]]

    def owners(self) -> Ints:
        """For each entry of targets, the vertex whose list it is in."""
        return np.arange(len(self.starts) - 1, dtype=np.int32).repeat(
            self.starts[1:] - self.starts[:-1]
        )


@dataclass(frozen=True, slots=True)
class Graph:
    left: list[Label]
    right: list[Label]
    edge_count: int
    """The number of distinct edges."""

    edges: Pairs
    """As sent, repeats included. This is what checkers read."""
    weights: Weights | None
    """The weight of each of `edges`."""

    adjacency: Adjacency
    """The right neighbors of each left vertex, without repeats. This is what solvers read."""
    adjacency_weights: Weights | None
    """The weight of each of adjacency.targets. Neither shares memory with `edges` or `weights`."""


@dataclass(frozen=True, slots=True)
class Needs:
    """What left vertices need and right vertices offer, and how much of it each pair lacks."""

    names: list[Label]
    """All that is needed or offered. The lists below hold positions in it, without repeats."""
    needed: Adjacency
    offered: Adjacency
    lack_counts: Grid
    """For each left vertex and each right one: how many of the needs are not offered."""
    is_near: Flags | None
    """Likewise, whether they are within max_distance. None if there is none."""


class HallSet(NamedTuple):
    """Left vertices that outnumber their neighbors."""

    left: Ints
    neighbors: Ints | None
    """Another solver's answer may leave these out."""


class Valued(NamedTuple):
    """values[i] belongs to vertices[i]. A vertex that is not listed has 0."""

    vertices: Ints
    values: Weights


def is_float(number: int | float) -> bool:
    return isinstance(number, float) or (
        abs(number) <= sys.float_info.max and float(number) == number
    )


def exact_weights(numbers: list[int | float]) -> Weights:
    """An array of the first of int64, float64 and object that holds every number exactly."""
    integers = [number for number in numbers if isinstance(number, int)]
    largest = max(max(integers), -min(integers)) if integers else 0
    if len(integers) == len(numbers) and largest < 2**63:
        return np.array(numbers, np.int64)
    if largest <= EXACT_FLOATS or all(map(is_float, integers)):
        return np.array(numbers, np.float64)
    return np.array([n if isinstance(n, int) else float(n) for n in numbers], object)


def in_common_type(one: Weights, other: Weights) -> tuple[Weights, Weights]:
    """Convert two arrays to one dtype, exactly. NumPy's promotion would round large integers."""
    if one.dtype == other.dtype:
        return one, other
    kind = np.float64 if _are_floats(one) and _are_floats(other) else object
    return one.astype(kind, copy=False), other.astype(kind, copy=False)


def _are_floats(values: Weights) -> bool:
    if values.dtype != np.int64:
        return bool(values.dtype == np.float64)
    large: Weights = abs(values[abs(values) > EXACT_FLOATS])
    return bool((large // (large & -large) < EXACT_FLOATS).all())  # Without the trailing zeros.


def as_written(number: int | float) -> Fraction:
    """The shortest decimal that a float stands for, so that 0.1 is one tenth."""
    return Fraction(number) if number % 1 == 0 else Fraction(repr(float(number)))


def over_one_denominator(numbers: Sequence[Fraction]) -> tuple[Weights, int]:
    """The numerators, as Python's integers, and the least common denominator."""
    denominator = math.lcm(*{number.denominator for number in numbers})
    numerators = [number.numerator * (denominator // number.denominator) for number in numbers]
    return np.array(numerators, object), denominator


def decimal_weights(weights: Weights) -> tuple[Weights, int]:
    """Weights as they are written, as numerators over one denominator."""
    if weights.dtype == np.int64:
        return weights.astype(object), 1
    distinct, which = np.unique(weights, return_inverse=True)
    numerators, denominator = over_one_denominator(list(map(as_written, distinct.tolist())))
    return numerators[which], denominator


def in_units(steps: int, scale: int) -> int | float:
    """A count of steps of 1 / scale, as the number that a caller would write."""
    return steps // scale if steps % scale == 0 else steps / scale
