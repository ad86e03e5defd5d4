"""Named lists of labels: the fields `adjacency` and `hyperedges`."""

from dataclasses import dataclass

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer
from hallmatch.core.forms.cells import CellRules, Cells, plain_edges
from hallmatch.core.forms.entries import FIRST, Entries
from hallmatch.core.forms.labels import Column
from hallmatch.core.forms.rows import LIST, OBJECT, UNORDERED, Picks, Rows, read_rows
from hallmatch.core.graph import NONE, Adjacency, Flags, Ints, Label
from hallmatch.core.json.document import repeated_key, shallow
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote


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
