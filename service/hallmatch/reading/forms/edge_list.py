"""The field `edges`: [[left, right], [left, right, weight], ...]."""

from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np
from msgspec import Raw

from hallmatch.common.errors import InvalidRequestError, Mistake, pointer
from hallmatch.common.limits import Budget
from hallmatch.common.quoting import quote
from hallmatch.reading.graph.cells import Use, read_cells
from hallmatch.reading.graph.entries import FIRST, SECOND, WEIGHT, Entries
from hallmatch.reading.graph.labels import number_labels, read_labels
from hallmatch.reading.json.document import decode
from hallmatch.reading.json.token_cells import read_cell_tokens
from hallmatch.reading.json.token_labels import number_tokens
from hallmatch.reading.json.tokens import Table, count_items, scan_table


def read_edges(value: Any, weighted: bool, budget: Budget) -> Entries:
    if isinstance(value, Raw) and (table := scan_table(value, budget.edges, 3 * budget.edges)):
        budget.check("/edges", edges=max(table.row_count, (len(table.cells) + 2) // 3))
        if entries := _from_table(table, weighted):
            budget.spend("/edges", edges=table.row_count)
            return entries
    budget.check("/edges", edges=count_items(value))
    return _from_values(decode(value, budget.limits, "edges"), weighted, budget)


def _place(entry: int, part: int) -> str:
    return pointer("edges", entry, part)


def _from_table(table: Table, weighted: bool) -> Entries | None:
    text, spans, begins = table.text, table.cells, table.starts[:-1]
    width = table.common_width
    if table.is_object or table.object_rows or width not in (2, 3) or (weighted and width == 2):
        return None
    cells = None
    if width == 3:
        use = Use.WEIGHT if weighted else Use.IGNORE
        if not (cells := read_cell_tokens(text, spans, begins + WEIGHT, use)):
            return None
    first = number_tokens(text, spans, begins)
    second = number_tokens(text, spans, begins + SECOND)
    return Entries("edges", first, second, cells, _place) if first and second else None


def _from_values(edges: Any, weighted: bool, budget: Budget) -> Entries:
    if not isinstance(edges, list):
        detail = f"edges is a list of [left, right] pairs, not {quote(edges)}."
        hint = " For an object of neighbor lists, use adjacency." if isinstance(edges, dict) else ""
        raise InvalidRequestError.at("/edges", detail + hint)
    budget.spend("/edges", edges=len(edges))
    allowed = {3} if weighted else {2, 3}
    if not set(map(type, edges)) <= {list, tuple} or not set(map(len, edges)) <= allowed:
        InvalidRequestError.raise_for(_misshapen(edges, allowed))

    first, second = (
        number_labels(read_labels(list(map(itemgetter(part), edges)), partial(_place, part=part)))
        for part in (FIRST, SECOND)
    )
    cells = None
    if weighted or 3 in map(len, edges):
        weights = [edge[WEIGHT] if len(edge) == 3 else 1 for edge in edges]
        use = Use.WEIGHT if weighted else Use.IGNORE
        cells = read_cells(weights, use, partial(_place, part=WEIGHT))
    return Entries("edges", first, second, cells, _place)


def _misshapen(edges: list[Any], allowed: set[int]) -> Iterator[Mistake]:
    shape = "[left, right] or [left, right, weight]" if 2 in allowed else "[left, right, weight]"
    for index, edge in enumerate(edges):
        if not isinstance(edge, list | tuple | np.ndarray):
            yield Mistake(pointer("edges", index), f"An edge is {shape}, not {quote(edge)}.")
        elif len(edge) not in allowed:
            detail = f"An edge is {shape} here, but this one has length {len(edge)}."
            yield Mistake(pointer("edges", index), detail)
