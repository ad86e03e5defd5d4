"""The fields `edges` and `matrix`, which are lists of rows."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer
from hallmatch.core.forms.cells import CellRules, plain_edges
from hallmatch.core.forms.entries import FIRST, SECOND, WEIGHT, Dense, Entries, dense_cells
from hallmatch.core.forms.rows import LIST, OBJECT, Rows, read_rows
from hallmatch.core.graph import NONE, Ints
from hallmatch.core.json.document import repeated_key, shallow
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import SPARE_CELLS, Budget
from hallmatch.core.quoting import quote

_CELLS_OF_AN_OBJECT = 8
"""Tokens allowed for an edge written as an object: four keys and their values."""


class Keys(NamedTuple):
    """The keys of edges that are objects, such as SQL rows or a DataFrame's records."""

    left: str = "left"
    right: str = "right"
    weight: str = "weight"
    ignored: tuple[str, ...] = ()


def read_edges(value: object, rules: CellRules, budget: Budget, keys: Keys) -> Entries:
    rows = _scan_edges(value, budget)
    budget.spend("/edges", edges=len(rows))

    def place(entry: int, part: int) -> str:
        return pointer("edges", entry, str(keys[part]) if rows.kinds[entry] == OBJECT else part)

    places = [partial(place, part=part) for part in (FIRST, SECOND, WEIGHT)]
    width = rows.common_width(LIST)
    if width == 3 or (width == 2 and not rules.weighted):  # The usual case, which needs no search.
        first = rows.labels(slice(FIRST, None, width), places[FIRST])
        second = rows.labels(slice(SECOND, None, width), places[SECOND])
        cells = rows.cells(slice(WEIGHT, None, 3), rules, places[WEIGHT]) if width == 3 else None
        return Entries("edges", first, second, cells, place)

    InvalidRequestError.raise_for(_misshapen_edges(rows, rules.weighted))
    parts = _find_parts(rows, keys, rules.weighted)
    first = rows.labels(parts[FIRST], places[FIRST])
    second = rows.labels(parts[SECOND], places[SECOND])
    weighted = indices(parts[WEIGHT] != NONE)
    if not len(weighted) and not rules.weighted:
        return Entries("edges", first, second, None, place)
    given = rows.cells(parts[WEIGHT][weighted], rules, lambda n: place(weighted[n], WEIGHT))
    cells = plain_edges(len(rows)).overwritten(weighted, given)
    return Entries("edges", first, second, cells, place)


def _scan_edges(value: object, budget: Budget) -> Rows:
    """The rows of `edges`, if they are within the limits."""
    rows = read_rows(value, "edges", budget.edges, 3 * budget.edges)
    if rows is None or rows.is_object:
        detail = f"edges is a list of [left, right] pairs, not {quote(shallow(value))}."
        hint = "" if rows is None else " For an object of neighbor lists, use adjacency."
        raise InvalidRequestError.at("/edges", detail + hint)
    if rows.cell_count <= 3 * budget.edges:
        return rows
    if OBJECT not in rows.kinds:
        budget.check("/edges", edges=(rows.cell_count + 2) // 3)
    del rows  # The scan stopped too early for objects. Its memory is needed for the next.
    most = min(_CELLS_OF_AN_OBJECT * budget.edges + SPARE_CELLS, 2**31 - 2)
    rows = read_rows(value, "edges", budget.edges, most)
    if rows is None or rows.cell_count > most:
        raise budget.limits.too_many_cells("/edges")
    return rows


def _find_parts(rows: Rows, keys: Keys, weighted: bool) -> list[Ints]:
    """For each of FIRST, SECOND and WEIGHT, the index of its cell in every row, or NONE."""
    widths, is_object = np.diff(rows.starts), rows.kinds == OBJECT
    parts = [np.where(~is_object & (widths > p), rows.starts[:-1] + p, NONE) for p in range(3)]
    key_counts = np.where(is_object, widths // 2, 0)
    owners = np.arange(len(rows), dtype=np.int32).repeat(key_counts)
    steps = np.arange(len(owners)) - (key_counts.cumsum() - key_counts)[owners]
    key_cells = (rows.starts[owners] + 2 * steps).astype(np.int32)
    found = rows.labels(key_cells, lambda n: pointer("edges", int(owners[n])))
    for part, key in enumerate(keys[:3]):
        at = indices(found.numbers == (found.labels.index(key) if key in found.labels else NONE))
        twice = indices(np.diff(owners[at]) == 0)
        if len(twice):
            raise repeated_key(key).nest("edges", int(owners[at[twice[0]]]))
        parts[part][owners[at]] = key_cells[at] + 1
        if part != WEIGHT or weighted or key != "weight":
            option = f"{Keys._fields[part]}_column"
            detail = f"This edge has no {quote(key)}. If its key is another, name that in {option}."
            InvalidRequestError.raise_for(
                Mistake(pointer("edges", row), detail)
                for row in indices(is_object & (parts[part] == NONE))
            )
    if keys[:3] == Keys()[:3]:  # Other keys are refused unless the caller named the keys.
        InvalidRequestError.raise_for(
            Mistake(
                pointer("edges", int(owners[np.argmax(found.numbers == number)]), key),
                f"An edge has left, right and weight, but not {quote(key)}. Name it in "
                "weight_column if it is the weight, or else in ignore_columns.",
            )
            for number, key in enumerate(found.labels)
            if key not in keys[:3] and key not in keys.ignored
        )
    return [part.astype(np.int32) for part in parts]


def _misshapen_edges(rows: Rows, weighted: bool) -> Iterator[Mistake]:
    shape = "[left, right, weight]" if weighted else "[left, right] or [left, right, weight]"
    widths = np.diff(rows.starts)
    is_wrong = (rows.kinds != LIST) | (widths < (3 if weighted else 2)) | (widths > 3)
    for row in indices(is_wrong & (rows.kinds != OBJECT)):
        if rows.kinds[row] == LIST:
            detail = f"An edge is {shape} here, but this one has length {widths[row]}."
        else:
            detail = f"An edge is {shape}, not {quote(rows.sample(row))}."
        yield Mistake(pointer("edges", row), detail)


def read_matrix(value: object, rules: CellRules, budget: Budget) -> Dense:
    rows = read_rows(value, "matrix", budget.vertices, budget.edges)
    if rows is None or rows.is_object:
        detail = f"matrix is a list of rows, not {quote(shallow(value))}."
        raise InvalidRequestError.at("/matrix", detail)
    budget.check("/matrix", vertices=len(rows))
    budget.spend("/matrix", edges=rows.cell_count)
    width = rows.common_width(LIST)
    if width == NONE:
        InvalidRequestError.raise_for(_misshapen_rows(rows))

    def place(cell: int) -> str:
        return pointer("matrix", *divmod(cell, width))

    cells = rows.cells(slice(None), rules.for_matrix(), place)
    return dense_cells(list(range(len(rows))), list(range(width)), cells, place)


def _misshapen_rows(rows: Rows) -> Iterator[Mistake]:
    widths = np.diff(rows.starts)
    is_ragged = (widths != widths[0]) & (rows.kinds[0] == LIST)
    for row in indices((rows.kinds != LIST) | is_ragged):
        if rows.kinds[row] == LIST:
            detail = f"The matrix is ragged: this row has length {widths[row]}, not {widths[0]}."
        else:
            detail = f"A row is a list of cells, not {quote(rows.sample(row))}."
        yield Mistake(pointer("matrix", row), detail)
