"""The readers of `edges`, `adjacency` and `matrix`."""

from typing import NamedTuple

import numpy as np

from hallmatch.core.document import repeated_key
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.forms.entries import (
    FIRST,
    SECOND,
    WEIGHT,
    CellRules,
    Cells,
    Dense,
    Entries,
    dense_cells,
)
from hallmatch.core.forms.labels import Column
from hallmatch.core.forms.rows import ALL, LIST, OBJECT, Picks, Rows, read_lists, read_rows
from hallmatch.core.graph import NONE, Flags, Ints
from hallmatch.core.kernels.grouping import find_repeats, indices
from hallmatch.core.limits import SPARE_CELLS, Budget

_CELLS_OF_AN_OBJECT = 8
"""Tokens allowed for an edge written as an object: four keys and their values."""


class Keys(NamedTuple):
    """The keys of edges that are objects, such as SQL rows or a DataFrame's records."""

    left: str = "left"
    right: str = "right"
    weight: str = "weight"
    ignored: tuple[str, ...] = ()


def read_edges(value: object, rules: CellRules, budget: Budget, keys: Keys) -> Entries:
    rows = _edge_rows(value, budget)
    budget.spend("/edges", edges=len(rows))

    def place(entry: int, part: int) -> str:
        return pointer("edges", entry, str(keys[part]) if rows.kinds[entry] == OBJECT else part)

    width, least = rows.common_width(), 3 if rules.weighted else 2
    if least <= width <= 3:  # The usual case, which needs no search.
        first, second = (rows.labels(slice(part, None, width)) for part in (FIRST, SECOND))
        cells = rows.cells(slice(WEIGHT, None, 3), rules) if width == 3 else None
        return Entries("edges", first, second, cells, place)

    is_list = (rows.kinds == LIST) & (rows.widths >= least) & (rows.widths <= 3)
    shape = "[left, right, weight]" if rules.weighted else "[left, right] or [left, right, weight]"
    rows.expect(is_list | (rows.kinds == OBJECT), shape)
    lefts, rights, weights = _find_parts(rows, keys, rules.weighted)
    first, second = rows.labels(lefts), rows.labels(rights)
    has_weight = weights != NONE
    is_plain = not rules.weighted and not has_weight.any()
    cells = None if is_plain else _cells(rows, has_weight, weights[has_weight], rules)
    return Entries("edges", first, second, cells, place)


def _edge_rows(value: object, budget: Budget) -> Rows:
    """The rows of `edges`, if they are within the limits."""
    shape = "a list of [left, right] pairs"
    rows = read_rows(value, "edges", shape, budget.edges, 3 * budget.edges)
    if rows.is_object:
        detail = f"edges is {shape}. For an object of neighbor lists, use adjacency."
        raise InvalidRequestError.at("/edges", detail)
    if rows.cell_count <= 3 * budget.edges:
        return rows
    if OBJECT not in rows.kinds:
        budget.check("/edges", edges=(rows.cell_count + 2) // 3)
    del rows  # The scan stopped too early for objects. Its memory is needed for the next.
    most_cells = min(_CELLS_OF_AN_OBJECT * budget.edges + SPARE_CELLS, 2**31 - 2)
    rows = read_rows(value, "edges", shape, budget.edges, most_cells)
    if rows.cell_count > most_cells:
        raise budget.limits.too_many_cells("/edges")
    return rows


def _find_parts(rows: Rows, keys: Keys, weighted: bool) -> list[Ints]:
    """For each of FIRST, SECOND and WEIGHT, its cell in every row, or NONE."""
    is_object = rows.kinds == OBJECT
    list_lengths = np.where(is_object, 0, rows.widths)
    values, owners = rows.value_cells()
    found = rows.labels(values - 1)
    parts = []
    for part, key in enumerate(keys[:3]):
        at = indices(found.numbers == (found.labels.index(key) if key in found.labels else NONE))
        holders = owners.take(at)
        for twice in indices(np.diff(holders) == 0):
            raise repeated_key(key).nest("edges", int(holders[twice]))
        cells = np.where(list_lengths > part, rows.starts[:-1] + part, NONE)
        cells.put(holders, values.take(at))
        parts.append(cells)
        if part != WEIGHT or weighted or key != "weight":
            option = f"{Keys._fields[part]}_column"
            detail = f"This edge has no {quote(key)}. If its key is another, name that in {option}."
            rows.refuse(is_object & (cells == NONE), detail)
    if keys[:3] == Keys()[:3]:  # Other keys are refused unless the caller named the keys.
        InvalidRequestError.raise_for(
            Mistake(
                found.place_of_label(rows.place_of(values))(number),
                f"An edge has left, right and weight, but not {quote(key)}. Name it in "
                "weight_column if it is the weight, or else in ignore_columns.",
            )
            for number, key in enumerate(found.labels)
            if key not in keys[:3] and key not in keys.ignored
        )
    return parts


def _cells(rows: Rows, has_weight: Flags, weights: Picks, rules: CellRules) -> Cells:
    """The cells of some entries, of which those without a weight are edges."""
    given = rows.cells(weights, rules)
    if has_weight.all():
        return given
    plain = Cells(np.ones(len(has_weight), np.bool_), np.ones(len(has_weight), np.int64))
    return plain.overwritten(indices(has_weight), given)


def read_adjacency(value: object, rules: CellRules, budget: Budget) -> Entries:
    shape = "an object from left labels to their neighbors"
    rows = read_lists(value, "adjacency", shape, budget)
    if not rows.is_object:
        raise InvalidRequestError.at("/adjacency", f"adjacency is {shape}, not a list.")
    names, is_object = rows.names, rows.kinds == OBJECT
    shape = "a list of neighbors, or an object from neighbors to weights"
    rows.expect(is_object | rows.is_collection, shape)
    if rules.weighted:
        rows.refuse(
            ~is_object & (rows.widths > 0), 'Weights are needed here: {"neighbor": weight}.'
        )

    counts = np.where(is_object, rows.widths // 2, rows.widths)
    budget.spend("/adjacency", edges=int(counts.sum()))
    owners = np.arange(len(rows), dtype=np.int32).repeat(counts)
    neighbors: Picks
    weights: Picks
    if rows.cell_count == len(owners):
        neighbors, weights = ALL, slice(0)
    elif rows.cell_count == 2 * len(owners):
        neighbors, weights = slice(0, None, 2), slice(1, None, 2)
    else:
        weights, _ = rows.value_cells()
        neighbors = np.delete(np.arange(rows.cell_count, dtype=np.int32), weights)
    first, second = Column(names, owners), rows.labels(neighbors)

    def place(entry: int, part: int) -> str:
        return rows.place(owners[entry]) if part == FIRST else rows.place_of(neighbors)(entry)

    if not rules.weighted and not is_object.any():
        return Entries("adjacency", first, second, None, place)
    is_key = is_object.repeat(counts)
    starts = np.append(0, counts.cumsum()).astype(np.uint32)
    repeats, _ = find_repeats(starts, second.numbers, len(second.labels))
    for entry in repeats[is_key[repeats]]:
        key = str(second.labels[second.numbers[entry]])
        raise InvalidRequestError.at(place(entry, SECOND), repeated_key(key).detail)
    return Entries("adjacency", first, second, _cells(rows, is_key, weights, rules), place, is_key)


def read_matrix(value: object, rules: CellRules, budget: Budget) -> Dense:
    rows = read_rows(value, "matrix", "a list of rows", budget.vertices, budget.edges)
    if rows.is_object:
        raise InvalidRequestError.at("/matrix", "matrix is a list of rows, not an object.")
    budget.check("/matrix", vertices=len(rows))
    budget.spend("/matrix", edges=rows.cell_count)
    width = rows.common_width()
    if width == NONE:
        rows.expect(rows.kinds == LIST, "a row, which is a list of cells")
        detail = f"The matrix is ragged: this row's length is not the first's, {rows.widths[0]}."
        rows.refuse(rows.widths != rows.widths[0], detail)

    def place(cell: int) -> str:
        return pointer("matrix", *divmod(cell, width))

    return dense_cells(rows.names, list(range(width)), rows.cells(ALL, rules.for_matrix()), place)
