"""The field `adjacency`: {left: [right, ...]} or {left: {right: weight, ...}}."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hallmatch.common.errors import InvalidRequestError, Mistake
from hallmatch.common.limits import Budget
from hallmatch.common.quoting import quote
from hallmatch.kernels.grouping import indices
from hallmatch.reading.forms.lists import Lists, lists_from_table, lists_from_values, scan_lists
from hallmatch.reading.graph.cells import Cells, Use, read_cells
from hallmatch.reading.graph.entries import FIRST, Entries
from hallmatch.reading.graph.labels import Column
from hallmatch.reading.json.document import decode
from hallmatch.reading.json.token_cells import read_cell_tokens
from hallmatch.reading.json.tokens import Table


def read_adjacency(value: Any, weighted: bool, budget: Budget) -> Entries:
    use = Use.WEIGHT if weighted else Use.IGNORE
    table = scan_lists(value, "adjacency", budget)
    if table and (entries := _from_table(table, use)):
        budget.spend("/adjacency", edges=len(entries.second.numbers))
        return entries
    return _from_values(decode(value, budget.limits, "adjacency"), use, budget)


def _from_table(table: Table, use: Use) -> Entries | None:
    if not table.is_object or not (lists := lists_from_table(table, "adjacency")):
        return None
    if not table.object_rows:
        return None if use is Use.WEIGHT else _entries(lists, None)
    picks = np.arange(1, len(table.cells), 2, dtype=np.int32)
    cells = read_cell_tokens(table.text, table.cells, picks, use)
    return _entries(lists, cells) if cells else None


def _from_values(rows: Any, use: Use, budget: Budget) -> Entries:
    if not isinstance(rows, Mapping):
        detail = f"adjacency is an object from left labels to their neighbors, not {quote(rows)}."
        raise InvalidRequestError.at("/adjacency", detail)
    shape = "a list of neighbors, or an object from neighbors to weights"
    lists = lists_from_values(rows, "adjacency", shape, budget)
    if use is Use.WEIGHT:
        InvalidRequestError.raise_for(
            Mistake(lists.place_of_list(row), 'Weights are needed here: {"neighbor": weight}.')
            for row in indices(~lists.is_object & (np.diff(lists.starts) > 0))
        )
    elif not lists.is_object.any():
        return _entries(lists, None)
    weights = [
        weight
        for row in rows.values()
        for weight in (row.values() if isinstance(row, Mapping) else [1] * len(row))
    ]
    return _entries(lists, read_cells(weights, use, lists.place_of_member))


def _entries(lists: Lists, cells: Cells | None) -> Entries:
    owners = lists.numbered.owners()

    def place(entry: int, part: int) -> str:
        return lists.place_of_list(owners[entry]) if part == FIRST else lists.place_of_member(entry)

    second_is_key = None if cells is None else lists.is_object[owners]
    first = Column(lists.names, owners)
    return Entries("adjacency", first, lists.members, cells, place, second_is_key)
