"""Named lists of labels: the fields `adjacency` and `hyperedges`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
from msgspec import Raw

from hallmatch.common.errors import InvalidRequestError, Mistake, pointer
from hallmatch.common.limits import Budget
from hallmatch.common.quoting import quote
from hallmatch.kernels.compiled import checked_kernel
from hallmatch.model.arrays import NONE, Adjacency, Flags, Ints
from hallmatch.model.graph import Label
from hallmatch.reading.graph.labels import Column, number_labels, read_labels
from hallmatch.reading.json.token_labels import number_tokens
from hallmatch.reading.json.tokens import Table, count_items, scan_table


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

    def first_repeat(self) -> int:
        """The first member that is in its list twice, or NONE."""
        return _first_repeat(self.starts, self.members.numbers, len(self.members.labels))


def scan_lists(value: Any, field: str, budget: Budget) -> Table | None:
    """The compiled reader's first step. Refuses what is past the limits without reading on."""
    if not isinstance(value, Raw):
        return None
    table = scan_table(value, budget.vertices, 2 * budget.edges)
    if table:
        members = (len(table.cells) + 1) // 2 if table.object_rows else len(table.cells)
        budget.check(pointer(field), edges=members, vertices=table.row_count)
    else:
        budget.check(pointer(field), vertices=count_items(value))
    return table


def lists_from_table(table: Table, field: str) -> Lists | None:
    """None unless the rows are all lists or all objects, and no key is repeated."""
    if table.object_rows not in (0, table.row_count):
        return None
    step = 2 if table.object_rows else 1
    picks = np.arange(0, len(table.cells), step, dtype=np.int32)
    members = number_tokens(table.text, table.cells, picks)
    names: list[Label] = []
    if not table.is_object:
        names.extend(range(table.row_count))
    elif keys := number_tokens(table.text, table.keys, np.arange(table.row_count, dtype=np.int32)):
        names = keys.labels
    if not members or len(names) < table.row_count:
        return None
    is_object = np.full(table.row_count, table.object_rows > 0)
    lists = Lists(field, names, table.starts // step, members, is_object)
    return None if table.object_rows and lists.first_repeat() != NONE else lists


def lists_from_values(rows: Mapping[Any, Any], field: str, shape: str, budget: Budget) -> Lists:
    """`shape` says what a row should be, for the message when it is not."""
    keys, values = list(rows), list(rows.values())

    def place_of_row(row: int) -> str:
        return pointer(field, keys[row])

    if not set(map(type, values)) <= {list, dict}:
        InvalidRequestError.raise_for(
            Mistake(place_of_row(row), f"Expected {shape}, not {quote(value)}.")
            for row, value in enumerate(values)
            if not isinstance(value, Collection) or isinstance(value, str | bytes)
        )
    starts = np.cumsum([0, *map(len, values)])
    budget.spend(pointer(field), edges=int(starts[-1]))
    is_object = np.array([isinstance(value, Mapping) for value in values], np.bool_)
    flat = list(chain.from_iterable(values))
    names = read_labels(keys, place_of_row)
    # Its members are not yet known to be labels, but it can say where each of them is.
    unread = Column(flat, np.arange(len(flat), dtype=np.int32))
    lists = Lists(field, names, starts.astype(np.int32), unread, is_object)
    return replace(lists, members=number_labels(read_labels(flat, lists.place_of_member)))


@checked_kernel
def _first_repeat(starts: Ints, numbers: Ints, label_count: int) -> int:
    last_seen_in = np.full(label_count, NONE, np.int32)
    for row in range(len(starts) - 1):
        for member in range(starts[row], starts[row + 1]):
            if last_seen_in[numbers[member]] == row:
                return member
            last_seen_in[numbers[member]] = row
    return NONE
