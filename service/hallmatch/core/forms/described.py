"""A graph that is described by its vertices: by needs and offers, by points, or by both."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from hallmatch.core.distances import Metric, Table, distances, unfit_points
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import LABEL, NUMBER, BulkField, JsonSchema, array_of
from hallmatch.core.forms.entries import CellRules, Dense, dense_cells, read_numbers, read_values
from hallmatch.core.forms.labels import (
    Column,
    LabelIndex,
    check_side,
    number_labels,
    similar_labels,
)
from hallmatch.core.forms.rows import LIST, UNORDERED, Rows, read_rows
from hallmatch.core.forms.sides import build_graph
from hallmatch.core.graph import NONE, Adjacency, Flags, Ints, Label, Pairs
from hallmatch.core.json.document import shallow
from hallmatch.core.limits import SPARE_CELLS, Budget
from hallmatch.core.needs import Needs, count_lacks
from hallmatch.core.sentences import LabelSuggester

NEEDS, POINTS = ("left_needs", "right_offers"), ("left_points", "right_points")
_NUMBERS = CellRules(weighted=True)


@dataclass
class VertexLists:
    """A field with a list for each vertex of a side."""

    name: str
    keys: list[Label] | None
    """None unless it is an object by label."""
    starts: Ints
    """Where each list begins among the items of all, and where the last one ends."""
    items: Any = None
    """A Column of labels, or a Table of points."""

    def __len__(self) -> int:
        return len(self.starts) - 1

    def place(self, row: int) -> str:
        return pointer(self.name, row if self.keys is None else self.keys[row])

    def place_of_item(self, item: int) -> str:
        row = int(self.starts.searchsorted(item, "right")) - 1
        return self.place(row) + pointer(item - int(self.starts[row]))

    def refuse(self, is_wrong: Flags, detail: str) -> None:
        rows = map(int, np.flatnonzero(is_wrong))
        InvalidRequestError.raise_for(Mistake(self.place(row), detail) for row in rows)


def _by_vertex(item: JsonSchema) -> JsonSchema:
    each = array_of(item)
    return {"oneOf": [{"type": "object", "additionalProperties": each}, array_of(each)]}


class LabelLists(BulkField):
    json_schema = _by_vertex(LABEL)

    def read_within(self, value: object, budget: Budget) -> VertexLists:
        lists, rows = _read_lists(str(self.name), value, budget)
        is_list = (rows.kinds == LIST) | (rows.kinds == UNORDERED)
        lists.refuse(~is_list, 'Expected a list of labels, such as ["gpu"], or [] for none.')
        lists.items = rows.labels(slice(None), lists.place_of_item)
        return lists


class Points(BulkField):
    json_schema = _by_vertex(NUMBER)

    def read_within(self, value: object, budget: Budget) -> VertexLists:
        name, rows = str(self.name), None
        if isinstance(value, np.ndarray) and value.ndim == 2:
            budget.check(pointer(name), vertices=len(value))
            starts = np.arange(len(value) + 1, dtype=np.int32) * value.shape[1]
            lists = VertexLists(name, None, starts)
        else:
            lists, rows = _read_lists(name, value, budget)
            lists.refuse(rows.kinds != LIST, "A point is a list of coordinates, such as [3, 4.5].")
        widths = np.diff(lists.starts)
        width = int(np.bincount(widths, minlength=1).argmax())
        lists.refuse(widths == 0, "A point has at least one coordinate.")
        lists.refuse(widths != width, f"This point's length differs from the others', {width}.")

        detail = "A coordinate is a finite number, without quotes."
        try:
            if rows is None:
                cells = read_values(np.ravel(value), _NUMBERS, lists.place_of_item)  # type: ignore[call-overload]
            else:
                cells = rows.cells(slice(None), _NUMBERS, lists.place_of_item)
        except InvalidRequestError as error:  # It speaks of weights.
            raise InvalidRequestError.at(error.errors[0].pointer, detail) from None
        if not cells.is_edge.all():
            raise InvalidRequestError.at(lists.place_of_item(int(cells.is_edge.argmin())), detail)
        lists.items = cells.values.astype(np.float64).reshape(len(lists), width)
        return lists


def _read_lists(name: str, value: object, budget: Budget) -> tuple[VertexLists, Rows]:
    """The field without its items, and the rows from which to read those."""
    most_items = budget.limits.max_edges + SPARE_CELLS  # Each costs a pass over the other side.
    value = list(value) if isinstance(value, tuple) else value
    rows = read_rows(value, name, budget.vertices, most_items)
    if rows is None:
        detail = f"{name} is an object by label, or a list, not {quote(shallow(value))}."
        raise InvalidRequestError.at(pointer(name), detail)
    budget.check(pointer(name), vertices=len(rows))
    if rows.cell_count > most_items:
        raise budget.limits.exceeded("max_edges", f"{name} has more than {{}} items", pointer(name))
    lists = VertexLists(name, None, rows.starts)
    if rows.is_object:
        keys = rows.keys()
        lists.keys = [keys.labels[number] for number in keys.numbers.tolist()]
        lists.refuse(keys.numbers != np.arange(len(rows)), "This label is repeated.")
        check_side(lists.keys, lists.place, budget.limits)
    return lists, rows


def read_described(
    fields: dict[str, Any], loaded: dict[str, Any], weighted: bool, budget: Budget
) -> Dense:
    """The matrix that `fields` describe. Sets the sides, `needs` and `warnings` in `loaded`."""
    for pair in NEEDS, POINTS:
        for name, other in pair, pair[::-1]:
            if fields[name] is None and fields[other] is not None:
                raise InvalidRequestError.at(pointer(name), f"With {other}, send {name} too.")
    has_needs, has_points = fields["left_needs"] is not None, fields["left_points"] is not None
    left = _side("left", loaded["left"], [fields["left_points"], fields["left_needs"]])
    right = _side("right", loaded["right"], [fields["right_points"], fields["right_offers"]])
    place = "/left_points" if has_points else "/left_needs"
    budget.spend_on_pairs(place, len(left), len(right))
    if weighted and not has_points:
        detail = "Needs and offers give edges without weights. Send left_points and right_points."
        raise InvalidRequestError.at("/left_points", f"{detail} Or ask for no best weight.")
    loaded |= {"left": left, "right": right}

    weights: Table | None = None
    is_near: Flags | None = None
    if has_points:
        metric: Metric = fields["metric"] or "euclidean"
        farthest = fields["max_distance"]
        if farthest is not None and farthest < 0:
            raise InvalidRequestError.at("/max_distance", "max_distance is 0 or more.")
        weights = _distances(fields["left_points"], fields["right_points"], left, right, metric)
        if farthest is not None:
            is_near = np.less_equal(weights, min(farthest, sys.float_info.max))
    is_edge: Flags = np.ones((len(left), len(right)), np.bool_) if is_near is None else is_near
    if has_needs:
        needs = _needs(fields["left_needs"], fields["right_offers"], left, right, is_near, budget)
        similar = similar_labels(needs.names, "in needs and offers", "labels")
        loaded |= {"needs": needs, "warnings": tuple(similar)}
        is_edge = is_edge & (needs.lack_counts == 0)
    if weights is None or not weighted:
        return Dense(left, right, np.zeros(is_edge.shape, np.int64), is_edge, lambda _: place)
    cells = read_numbers(weights.ravel(), is_edge.ravel(), _NUMBERS)
    return dense_cells(left, right, cells, lambda _: place)


def _side(side: str, listed: list[Label] | None, fields: list[VertexLists | None]) -> list[Label]:
    """A side's labels: those listed, or else the keys of its first field, or else 0, 1, ..."""
    if listed is not None:
        return listed
    first, *others = (field for field in fields if field is not None)
    if others and (first.keys is None) != (others[0].keys is None):
        detail = (
            f"Of {first.name} and {others[0].name}, one goes by label and the other by position. "
            f"Send {side} to give the order, or write both in the same way."
        )
        raise InvalidRequestError.at(pointer(others[0].name), detail)
    return list(range(len(first))) if first.keys is None else first.keys


def _vertices(lists: VertexLists, labels: list[Label]) -> Ints:
    """For each list of a field, the number of its vertex."""
    side = lists.name.partition("_")[0]
    if lists.keys is None:
        if len(lists) != len(labels):
            detail = f"{lists.name} has length {len(lists)}, but that of {side} is {len(labels)}."
            raise InvalidRequestError.at(pointer(lists.name), detail)
        return np.arange(len(labels), dtype=np.int32)
    numbers, suggester = LabelIndex(labels).find_spelled(lists.keys), LabelSuggester(labels, side)
    InvalidRequestError.raise_for(
        Mistake(lists.place(row), suggester.missing(lists.keys[row]))
        for row in np.flatnonzero(numbers == NONE).tolist()
    )
    return numbers


def _distances(
    of_left: VertexLists,
    of_right: VertexLists,
    left: list[Label],
    right: list[Label],
    metric: Metric,
) -> Table:
    lefts, rights = _in_order(of_left, left, metric), _in_order(of_right, right, metric)
    if not left or not right:
        return np.zeros((len(left), len(right)))
    if lefts.shape[1] != rights.shape[1]:
        detail = f"This point has length {rights.shape[1]}, and the left ones {lefts.shape[1]}."
        raise InvalidRequestError.at(of_right.place(0), detail)
    return distances(lefts, rights, metric)


def _in_order(points: VertexLists, labels: list[Label], metric: Metric) -> Table:
    """A row for each vertex of the side. Refuses points that the metric cannot measure."""
    row_of = np.full(len(labels), NONE)
    row_of[_vertices(points, labels)] = np.arange(len(points))
    InvalidRequestError.raise_for(
        Mistake(pointer(points.name), f"{points.name} has no point for {quote(labels[vertex])}.")
        for vertex in np.flatnonzero(row_of == NONE)
    )
    table: Table = points.items
    if not labels:
        return table
    if metric == "haversine" and table.shape[1] != 2:
        detail = "For haversine, a point is [latitude, longitude]."
        raise InvalidRequestError.at(points.place(0), detail)
    for is_unfit, detail in unfit_points(table, metric):
        points.refuse(is_unfit, detail)
    return table.take(row_of, axis=0)


def _needs(
    needs: VertexLists,
    offers: VertexLists,
    left: list[Label],
    right: list[Label],
    is_near: Flags | None,
    budget: Budget,
) -> Needs:
    """A vertex that an object leaves out needs nothing, or offers nothing."""
    names = LabelIndex(number_labels(needs.items.labels + offers.items.labels).labels)

    def place(number: int) -> str:
        lists = needs if number < len(needs.items.labels) else offers
        own_number = lists.items.labels.index(names.labels[number])
        return str(lists.items.place_of_label(lists.place_of_item)(own_number))

    def by_vertex(lists: VertexLists, labels: list[Label]) -> Adjacency:
        items: Column = lists.items
        owners = _vertices(lists, labels).repeat(np.diff(lists.starts))
        pairs = Pairs(owners, names.find(items.labels)[items.numbers])
        return build_graph(labels, names.labels, pairs).adjacency

    check_side(names.labels, place, budget.limits)
    needed, offered = by_vertex(needs, left), by_vertex(offers, right)
    lack_counts = count_lacks(needed, offered, len(names.labels))
    return Needs(names.labels, needed, offered, lack_counts, is_near)
