"""The distance from each of some points to each of some others, in 64-bit floats."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import Flags
from hallmatch.core.kernels.compiled import kernel

Metric: TypeAlias = Literal["euclidean", "manhattan", "cosine", "haversine"]
Table: TypeAlias = Annotated[NDArray[np.float64], "2-D"]

_EARTH_RADIUS = 6371.0088
"""The mean radius, in kilometers."""
_LARGEST = 1e150
"""A sum of the squares of larger coordinates could overflow."""
_EUCLIDEAN, _MANHATTAN, _DOT_PRODUCT = range(3)


def unfit_points(points: Table, metric: Metric) -> Iterator[tuple[Flags, str]]:
    """For each thing that the metric demands: which points fail it, and a sentence about it."""
    sizes = abs(points).max(axis=1)
    yield sizes > _LARGEST, "A coordinate is beyond 1e150. Use a larger unit."
    if metric == "cosine":
        yield sizes == 0, "A zero vector has no direction, and so no cosine distance."
    if metric == "haversine":
        order = "A point is [latitude, longitude], in degrees."
        yield abs(points[:, 0]) > 90, f"A latitude is from -90 to 90. {order}"
        yield abs(points[:, 1]) > 360, f"A longitude is from -360 to 360. {order}"


def distances(left: Table, right: Table, metric: Metric) -> Table:
    """A row for each left point and a column for each right one. Each point is a row."""
    if metric == "haversine":
        arcs = _all_pairs(_on_sphere(left), _on_sphere(right), _EUCLIDEAN)
        np.arcsin(np.minimum(arcs, 1, out=arcs), out=arcs)
        arcs *= 2 * _EARTH_RADIUS
        return arcs
    if metric == "cosine":
        left, right = _near_unit_length(left), _near_unit_length(right)
        cosines = _all_pairs(left, right, _DOT_PRODUCT)
        cosines /= np.sqrt(np.outer(_squared_lengths(left), _squared_lengths(right)))
        return np.clip(1 - cosines, 0, 2, out=cosines)
    return _all_pairs(left, right, _EUCLIDEAN if metric == "euclidean" else _MANHATTAN)


def _on_sphere(points: Table) -> Table:
    """Points on a sphere of diameter 1, where a chord is the sine of half its angle."""
    latitude, longitude = np.radians(points).T
    ring = np.cos(latitude)
    axes = ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)
    return np.asarray(np.column_stack(axes) / 2)


def _near_unit_length(points: Table) -> Table:
    """Each scaled by a power of two, which is exact and keeps its squares within range."""
    _, exponents = np.frexp(abs(points).max(axis=1, keepdims=True))
    return np.asarray(np.ldexp(points, -exponents))


def _squared_lengths(points: Table) -> NDArray[np.float64]:
    """Summed in the order of the dot products, so that equal points are at distance 0."""
    return np.cumsum(points * points, axis=1)[:, -1]


def _all_pairs(left: Table, right: Table, kind: int) -> Table:
    table = np.empty((len(left), len(right)))
    _fill(table, left.copy(), right.T.copy(), kind)
    return table


@kernel(long=True)
def _fill(table: Table, left: Table, right_by_axis: Table, kind: int) -> None:
    """Finish one row at a time, while it is in the cache. The inner loops are vectorized."""
    for row in range(len(left)):
        sums = table[row]
        sums[:] = 0.0
        for axis in range(len(right_by_axis)):
            own, others = left[row, axis], right_by_axis[axis]
            if kind == _EUCLIDEAN:
                for column in range(len(sums)):
                    sums[column] += (own - others[column]) * (own - others[column])
            elif kind == _MANHATTAN:
                for column in range(len(sums)):
                    sums[column] += abs(own - others[column])
            else:
                for column in range(len(sums)):
                    sums[column] += own * others[column]
        if kind == _EUCLIDEAN:
            for column in range(len(sums)):
                sums[column] = math.sqrt(sums[column])
