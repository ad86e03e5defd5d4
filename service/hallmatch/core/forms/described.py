"""A graph that is described by its vertices: by needs and offers, by points, or by both."""

import math
import sys
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.forms.entries import CellRules, Dense, dense_cells, read_numbers
from hallmatch.core.forms.labels import LabelIndex, check_side, number_labels, similar_labels
from hallmatch.core.forms.rows import ALL, LIST, Rows, read_rows
from hallmatch.core.forms.sides import build_graph
from hallmatch.core.graph import NONE, Adjacency, Flags, Grid, Ints, Label, Needs, Offsets, Pairs
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import transpose
from hallmatch.core.limits import SPARE_CELLS, Budget

Metric: TypeAlias = Literal["euclidean", "manhattan", "cosine", "haversine"]
Table: TypeAlias = Annotated[NDArray[np.float64], "2-D"]

NEEDS, POINTS = ("left_needs", "right_offers"), ("left_points", "right_points")

_NUMBERS = CellRules(weighted=True)
_EARTH_RADIUS = 6371.0088
"""The mean radius, in kilometers."""
_LARGEST = 1e150
"""A sum of the squares of larger coordinates could overflow."""
_EUCLIDEAN, _MANHATTAN, _DOT_PRODUCT = range(3)


class _Side:
    """One side's labels, and its fields that have a list for each vertex."""

    def __init__(self, name: str, given: Mapping[str, Any], listed: Any, budget: Budget) -> None:
        """The labels are those listed, or else the keys of the first field, or else 0, 1, ..."""
        self.name = name
        own = [field for field in (*POINTS, *NEEDS) if field in given and field.startswith(name)]
        fields = [_read_field(given[field], field, budget) for field in own]
        self.points, self.needs = fields[0], fields[-1]  # Each is used only if it was given.
        if listed is None and self.points.is_object != self.needs.is_object:
            detail = (
                f"Of {own[0]} and {own[1]}, one goes by label and the other by position. "
                f"Send {name} to give the order, or write both in the same way."
            )
            raise InvalidRequestError.at(pointer(own[1]), detail)
        self.labels: list[Label] = fields[0].names if listed is None else listed

    def vertices(self, rows: Rows) -> Ints:
        """For each row of a field, the number of its vertex."""
        if rows.is_object:
            return LabelIndex(self.labels).find_keys(rows.names, rows.field, self.name)
        if len(rows) != len(self.labels):
            lengths = f"has length {len(rows)}, but that of {self.name} is {len(self.labels)}"
            raise InvalidRequestError.at(pointer(rows.field), f"{rows.field} {lengths}.")
        return np.arange(len(rows), dtype=np.int32)


def _read_field(value: object, field: str, budget: Budget) -> Rows:
    most = budget.limits.max_edges + SPARE_CELLS  # Each item costs a pass over the other side.
    rows = read_rows(value, field, "an object by label, or a list", budget.vertices, most)
    budget.check(pointer(field), vertices=len(rows))
    if rows.cell_count > most:
        what = f"{field} has more than {{}} items"
        raise budget.limits.exceeded("max_edges", what, pointer(field))
    check_side(rows.names, rows.place, budget.limits)
    return rows


def read_described(
    given: Mapping[str, Any], loaded: dict[str, Any], weighted: bool, budget: Budget
) -> Dense:
    """The matrix that the `given` fields describe. Sets sides, needs and warnings in `loaded`."""
    for name, other in NEEDS, NEEDS[::-1], POINTS, POINTS[::-1]:
        if name not in given and other in given:
            raise InvalidRequestError.at(pointer(name), f"With {other}, send {name} too.")
    left, right = (_Side(name, given, loaded[name], budget) for name in ("left", "right"))
    loaded |= {"left": left.labels, "right": right.labels}
    shape = len(left.labels), len(right.labels)
    has_points = "left_points" in given
    place = "/left_points" if has_points else "/left_needs"
    budget.spend_on_pairs(place, *shape)
    if weighted and not has_points:
        detail = "Needs and offers give edges without weights. Send left_points and right_points."
        raise InvalidRequestError.at("/left_points", f"{detail} Or ask for no best weight.")

    weights = _distances(left, right, given.get("metric", "euclidean")) if has_points else None
    is_near = None
    if weights is not None and "max_distance" in given:
        if given["max_distance"] < 0:
            raise InvalidRequestError.at("/max_distance", "max_distance is 0 or more.")
        is_near = np.less_equal(weights, min(given["max_distance"], sys.float_info.max))
    is_edge = np.ones(shape, np.bool_) if is_near is None else is_near
    if "left_needs" in given:
        needs = _needs(left, right, is_near, budget)
        similar = similar_labels(needs.names, "in needs and offers", "labels")
        loaded |= {"needs": needs, "warnings": tuple(similar)}
        is_edge = is_edge & (needs.lack_counts == 0)
    if weights is None or not weighted:
        return Dense(left.labels, right.labels, np.zeros(shape, np.int64), is_edge, lambda _: place)
    cells = read_numbers(weights.ravel(), is_edge.ravel(), _NUMBERS)
    return dense_cells(left.labels, right.labels, cells, lambda _: place)


def _needs(left: _Side, right: _Side, is_near: Flags | None, budget: Budget) -> Needs:
    """A vertex that an object leaves out needs nothing, or offers nothing."""
    for rows in left.needs, right.needs:
        rows.expect(rows.is_collection, 'a list of labels, such as ["gpu"], or [] for none')
    needs, offers = left.needs.labels(), right.needs.labels()
    names, numbers = number_labels(needs.labels + offers.labels)

    def place(number: int) -> str:
        side, items = (left, needs) if number < len(needs.labels) else (right, offers)
        return items.place_of_label(side.needs.place_of_cell)(items.labels.index(names[number]))

    def by_vertex(side: _Side, items: Ints) -> Adjacency:
        owners = side.vertices(side.needs).repeat(side.needs.widths)
        return build_graph(side.labels, names, Pairs(owners, items)).adjacency

    check_side(names, place, budget.limits)
    needed = by_vertex(left, needs.numbers)
    offered = by_vertex(right, numbers[len(needs.labels) + offers.numbers])
    lack_counts = np.empty((len(left.labels), len(right.labels)), np.int32)
    _count_lacks(lack_counts, *needed, *transpose(offered, len(names)))
    return Needs(names, needed, offered, lack_counts, is_near)


@kernel(long=True)
def _count_lacks(
    counts: Grid, need_starts: Offsets, needs: Ints, offerer_starts: Offsets, offerers: Ints
) -> None:
    for left in range(len(counts)):
        own = needs[need_starts[left] : need_starts[left + 1]]
        for right in range(counts.shape[1]):
            counts[left, right] = len(own)
        for need in own:
            for right in offerers[offerer_starts[need] : offerer_starts[need + 1]]:
                counts[left, right] -= 1


def _points(side: _Side, metric: Metric) -> Table:
    """A row for each vertex. Refuses points that the metric cannot measure."""
    rows = side.points
    rows.expect((rows.kinds == LIST) & (rows.widths > 0), "a list of coordinates, such as [3, 4.5]")
    width = 2 if metric == "haversine" else int(np.bincount(rows.widths, minlength=1).argmax())
    rows.expect(rows.widths == width, f"{width} coordinates")
    detail = "A coordinate is a finite number, without quotes."
    try:
        cells = rows.cells(ALL, _NUMBERS)
    except InvalidRequestError as error:  # It speaks of weights.
        raise InvalidRequestError.at(error.errors[0].pointer, detail) from None
    if not cells.is_edge.all():
        raise InvalidRequestError.at(rows.place_of_cell(int(cells.is_edge.argmin())), detail)

    points = cells.values.astype(np.float64).reshape(len(rows), width)
    sizes = abs(points).max(axis=1, initial=0)
    rows.refuse(sizes > _LARGEST, "A coordinate is beyond 1e150. Use a larger unit.")
    if metric == "cosine":
        rows.refuse(sizes == 0, "A zero vector has no direction, and so no cosine distance.")
    if metric == "haversine":
        order = "A point is [latitude, longitude], in degrees."
        rows.refuse(abs(points[:, 0]) > 90, f"A latitude is from -90 to 90. {order}")
        rows.refuse(abs(points[:, 1]) > 360, f"A longitude is from -360 to 360. {order}")

    row_of = np.full(len(side.labels), NONE)
    row_of[side.vertices(rows)] = np.arange(len(rows))
    InvalidRequestError.raise_for(
        Mistake(pointer(rows.field), f"{rows.field} has no point for {quote(side.labels[vertex])}.")
        for vertex in np.flatnonzero(row_of == NONE)
    )
    return points.take(row_of, axis=0)


def _distances(left_side: _Side, right_side: _Side, metric: Metric) -> Table:
    """A row for each left vertex and a column for each right one, in 64-bit floats."""
    left, right = _points(left_side, metric), _points(right_side, metric)
    if not len(left) or not len(right):
        return np.zeros((len(left), len(right)))
    width = left.shape[1]
    right_side.points.expect(
        right_side.points.widths == width, f"{width} coordinates, as on the left"
    )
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
    table = np.zeros((len(left), len(right)))
    _fill(table, left.copy(), right.T.copy(), kind)
    return table


@kernel(long=True)
def _fill(table: Table, left: Table, right_by_axis: Table, kind: int) -> None:
    """Finish one row at a time, while it is in the cache. The inner loops are vectorized."""
    for row in range(len(left)):
        sums = table[row]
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
