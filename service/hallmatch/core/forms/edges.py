"""Items of `edges` that are objects, such as SQL rows or DataFrame records written as JSON."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer
from hallmatch.core.forms.cells import CellRules, Cells, plain_edges
from hallmatch.core.forms.entries import FIRST, SECOND, WEIGHT, Entries
from hallmatch.core.forms.rows import LIST, OBJECT, Picks, Rows, read_rows
from hallmatch.core.graph import NONE, Ints
from hallmatch.core.json.document import repeated_key, shallow
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote


class Keys(NamedTuple):
    left: str = "left"
    right: str = "right"
    weight: str = "weight"
    ignored: tuple[str, ...] = ()


def find_parts(rows: Rows, keys: Keys, weighted: bool) -> list[Ints]:
    """For each of FIRST, SECOND and WEIGHT, the index of its cell in every row, or NONE."""
    widths, is_object = np.diff(rows.starts), rows.kinds == OBJECT
    parts = [np.where(~is_object & (widths > p), rows.starts[:-1] + p, NONE) for p in range(3)]
    pair_counts = widths // 2 * is_object
    owners = np.arange(len(rows), dtype=np.int32).repeat(pair_counts)
    steps = np.arange(len(owners)) - (pair_counts.cumsum() - pair_counts)[owners]
    key_cells = (rows.starts[owners] + 2 * steps).astype(np.int32)
    found = rows.labels(key_cells, lambda n: pointer("edges", int(owners[n])))
    for part, key in enumerate(keys[:3]):
        at = indices(found.numbers == (found.labels.index(key) if key in found.labels else NONE))
        if len(twice := indices(np.diff(owners[at]) == 0)):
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


_CELLS_OF_AN_OBJECT = 8
"""Tokens allowed for an edge written as an object: four keys and their values."""


def read_edges(value: Any, rules: CellRules, budget: Budget, keys: Keys = Keys()) -> Entries:  # noqa: B008
    rows = read_rows(value, "edges", budget.edges, 3 * budget.edges)
    width = NONE if rows is None else rows.common_width(LIST)
    if rows is not None and not rows.is_object and width == NONE and OBJECT in rows.kinds:
        if rows.cell_count > 3 * budget.edges:
            del rows
            most = min(_CELLS_OF_AN_OBJECT * budget.edges + 10_000, 2**31 - 2)
            rows = read_rows(value, "edges", budget.edges, most)
            if rows is None or rows.cell_count > most:
                raise budget.limits.too_many_cells("/edges")
        return _read_with_objects(rows, rules, budget, keys)
    if rows is None or rows.is_object:
        detail = f"edges is a list of [left, right] pairs, not {quote(shallow(value))}."
        hint = "" if rows is None else " For an object of neighbor lists, use adjacency."
        raise InvalidRequestError.at("/edges", detail + hint)
    budget.check("/edges", edges=(rows.cell_count + 2) // 3)
    budget.spend("/edges", edges=len(rows))
    if width != 3 and (width != 2 or rules.weighted):
        InvalidRequestError.raise_for(_misshapen(rows, least=3 if rules.weighted else 2))
        width = NONE

    def column(part: int) -> Picks:
        return rows.starts[:-1] + part if width == NONE else slice(part, None, width)

    first, second = (rows.labels(column(p), partial(_place, part=p)) for p in (FIRST, SECOND))
    if width == 3:
        cells = rows.cells(column(WEIGHT), rules, partial(_place, part=WEIGHT))
        return Entries("edges", first, second, cells, _place)
    return Entries("edges", first, second, None if width == 2 else _some_cells(rows, rules), _place)


def _read_with_objects(rows: Rows, rules: CellRules, budget: Budget, keys: Keys) -> Entries:
    budget.spend("/edges", edges=len(rows))
    InvalidRequestError.raise_for(_misshapen(rows, least=3 if rules.weighted else 2))
    parts = find_parts(rows, keys, rules.weighted)

    def place(entry: int, part: int) -> str:
        return pointer("edges", entry, str(keys[part]) if rows.kinds[entry] == OBJECT else part)

    first, second = (rows.labels(parts[p], partial(place, part=p)) for p in (FIRST, SECOND))
    if not len(weighted := indices(parts[WEIGHT] != NONE)):
        return Entries("edges", first, second, None, place)
    some = rows.cells(parts[WEIGHT][weighted], rules, lambda n: place(weighted[n], WEIGHT))
    cells = plain_edges(len(rows)).overwritten(weighted, some)
    return Entries("edges", first, second, cells, place)


def _place(entry: int, part: int) -> str:
    return pointer("edges", entry, part)


def _some_cells(rows: Rows, rules: CellRules) -> Cells:
    """The cells of an edge list in which only some edges have a weight."""
    triples = indices(np.diff(rows.starts) == 3)
    cells = rows.cells(rows.starts[triples] + WEIGHT, rules, lambda n: _place(triples[n], WEIGHT))
    return plain_edges(len(rows)).overwritten(triples, cells)


def _misshapen(rows: Rows, least: int) -> Iterator[Mistake]:
    shape = "[left, right] or [left, right, weight]" if least == 2 else "[left, right, weight]"
    widths = np.diff(rows.starts)
    is_wrong = (rows.kinds != LIST) | (widths < least) | (widths > 3)
    for row in indices(is_wrong & (rows.kinds != OBJECT)):
        if rows.kinds[row] == LIST:
            detail = f"An edge is {shape} here, but this one has length {widths[row]}."
        else:
            detail = f"An edge is {shape}, not {quote(rows.sample(row))}."
        yield Mistake(pointer("edges", row), detail)
