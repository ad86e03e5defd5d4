"""The field `adjacency`: {left: [right, ...]} or {left: {right: weight, ...}}."""

from typing import Any

import numpy as np

from hallmatch.common.errors import InvalidRequestError, Mistake
from hallmatch.common.limits import Budget
from hallmatch.common.quoting import quote
from hallmatch.kernels.grouping import indices
from hallmatch.reading.forms.lists import Lists, read_lists, scan_lists
from hallmatch.reading.forms.rows import Rows
from hallmatch.reading.graph.cells import CellRules, Cells, plain_edges
from hallmatch.reading.graph.entries import FIRST, Entries
from hallmatch.reading.graph.labels import Column
from hallmatch.reading.json.document import shallow


def read_adjacency(value: Any, rules: CellRules, budget: Budget) -> Entries:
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
