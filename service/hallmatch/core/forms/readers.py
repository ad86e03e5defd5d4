"""The readers of `edges`, `matrix`, and named lists such as `adjacency` and `hyperedges`."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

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
    plain_edges,
)
from hallmatch.core.forms.labels import Column
from hallmatch.core.forms.rows import LIST, OBJECT, UNORDERED, Picks, Rows, read_rows
from hallmatch.core.graph import NONE, Adjacency, Flags, Ints, Label
from hallmatch.core.json.document import repeated_key, shallow
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import indices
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


@dataclass(frozen=True, slots=True)
class Lists:
    """List r is called names[r], and holds the members from starts[r] up to starts[r + 1]."""

    field: str
    names: list[Label]
    starts: Ints
    members: Column
    is_object: Flags
    """The lists that were written as objects, with their members as the keys."""

    @property
    def numbered(self) -> Adjacency:
        return Adjacency(self.starts.view(np.uint32), self.members.numbers)

    def place_of_list(self, row: int) -> str:
        return pointer(self.field, self.names[row])

    def place_of_member(self, member: int) -> str:
        row = int(np.searchsorted(self.starts, member, side="right")) - 1
        label = self.members.labels[self.members.numbers[member]]
        step = label if self.is_object[row] else member - int(self.starts[row])
        return self.place_of_list(row) + pointer(step)

    def first_repeat(self, among: Flags) -> int:
        """The first member that is repeated within one of the lists `among`, or NONE."""
        return _first_repeat(self.starts, self.members.numbers, len(self.members.labels), among)


def scan_lists(value: object, field: str, budget: Budget) -> Rows | None:
    """Scan a field's rows, and refuse it as soon as it exceeds the limits."""
    rows = read_rows(value, field, budget.vertices, 2 * budget.edges)
    if rows is not None:
        budget.check(pointer(field), edges=(rows.cell_count + 1) // 2, vertices=len(rows))
    return rows


def read_lists(rows: Rows, field: str, shape: str, budget: Budget) -> Lists:
    """Read each row as a list of labels. `shape` describes a valid row, for error messages."""
    names: list[Label] = distinct_keys(rows, field) if rows.is_object else list(range(len(rows)))
    is_object = rows.kinds == OBJECT
    InvalidRequestError.raise_for(
        Mistake(pointer(field, names[row]), f"Expected {shape}, not {quote(rows.sample(row))}.")
        for row in indices(~is_object & (rows.kinds != LIST) & (rows.kinds != UNORDERED))
    )
    starts, picks = _members(rows, is_object)
    budget.spend(pointer(field), edges=int(starts[-1]))

    def place(member: int) -> str:
        row = int(np.searchsorted(starts, member, side="right")) - 1
        step = member - int(starts[row])
        key = rows.sample_cell(int(rows.starts[row]) + 2 * step) if is_object[row] else step
        return pointer(field, names[row], key)

    lists = Lists(field, names, starts, rows.labels(picks, place), is_object)
    member = lists.first_repeat(among=is_object) if is_object.any() else NONE
    if member != NONE:
        key = str(lists.members.labels[lists.members.numbers[member]])
        raise InvalidRequestError.at(place(member), repeated_key(key).detail)
    return lists


def distinct_keys(rows: Rows, field: str) -> list[Label]:
    keys = rows.keys()
    if len(keys.labels) < len(rows):
        row = np.argmax(keys.numbers != np.arange(len(rows)))
        raise repeated_key(str(keys.labels[keys.numbers[row]])).nest(field)
    return keys.labels


def _members(rows: Rows, is_object: Flags) -> tuple[Ints, Picks]:
    """Where each list's members start, and their cells. An object's members are its keys."""
    if not is_object.any():
        return rows.starts, slice(None)
    if is_object.all():
        return rows.starts // 2, slice(0, None, 2)
    strides = np.where(is_object, 2, 1).astype(np.int32)
    counts = np.diff(rows.starts) // strides
    starts = np.append(0, counts.cumsum()).astype(np.int32)
    steps = np.arange(starts[-1], dtype=np.int32) - starts[:-1].repeat(counts)
    return starts, rows.starts[:-1].repeat(counts) + steps * strides.repeat(counts)


@kernel(checked=True)
def _first_repeat(starts: Ints, numbers: Ints, label_count: int, among: Flags) -> int:
    last_seen_in = np.full(label_count, NONE, np.int32)
    for row in among.nonzero()[0]:
        for member in range(starts[row], starts[row + 1]):
            if last_seen_in[numbers[member]] == row:
                return member
            last_seen_in[numbers[member]] = row
    return NONE


def read_adjacency(value: object, rules: CellRules, budget: Budget) -> Entries:
    rows = scan_lists(value, "adjacency", budget)
    if rows is None or not rows.is_object:
        found = quote(shallow(value))
        detail = f"adjacency is an object from left labels to their neighbors, not {found}."
        raise InvalidRequestError.at("/adjacency", detail)
    shape = "a list of neighbors, or an object from neighbors to weights"
    lists = read_lists(rows, "adjacency", shape, budget)
    if rules.weighted:
        InvalidRequestError.raise_for(
            Mistake(lists.place_of_list(row), 'Weights are needed here: {"neighbor": weight}.')
            for row in indices(~lists.is_object & (np.diff(lists.starts) > 0))
        )
    owners = lists.numbered.owners()

    def place(entry: int, part: int) -> str:
        return lists.place_of_list(owners[entry]) if part == FIRST else lists.place_of_member(entry)

    first = Column(lists.names, owners)
    if not rules.weighted and not lists.is_object.any():
        return Entries("adjacency", first, lists.members, None, place)
    cells = _cells(rows, lists, rules)
    return Entries("adjacency", first, lists.members, cells, place, lists.is_object[owners])


def _cells(rows: Rows, lists: Lists, rules: CellRules) -> Cells:
    count = len(lists.members.numbers)
    if rows.cell_count == 2 * count:
        return rows.cells(slice(1, None, 2), rules, lists.place_of_member)
    # Only some members are keys. The value of the nth is shifted by the n values before it.
    keys = indices(lists.is_object.repeat(np.diff(lists.starts)))
    picks = (keys + np.arange(1, len(keys) + 1)).astype(np.int32)
    cells = rows.cells(picks, rules, lambda n: lists.place_of_member(keys[n]))
    return plain_edges(count).overwritten(keys, cells)
