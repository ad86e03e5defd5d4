"""Which of a table's pairs are edges for the problem at hand, and what they weigh."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hallmatch.core.forms.entries import (
    FIRST,
    WEIGHT,
    CellRules,
    Cells,
    Dense,
    Entries,
    dense_cells,
)
from hallmatch.core.forms.labels import Column
from hallmatch.core.read_as import Candidate
from hallmatch.files.errors import ask, doubt
from hallmatch.files.sheet import Position, cell_name, key_of
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.vocabulary import DENIAL, INFINITIES

_WEIGHED_GOAL = re.compile(r"(min|max)(-.*)?|rank-maximal")


def edges_of(
    graph: TableGraph, rules: CellRules, given: Mapping[str, Any], as_matrix: bool
) -> Entries | Dense:
    """`given` has the request's other fields. A matrix needs an entry for each pair, in order."""
    _check_denial(graph, rules)
    cells = _cells(graph, rules, given)

    def place(entry: int, part: int = WEIGHT) -> str:
        row, column = graph.position(entry)
        cell = graph.table.first_cell("row", row) if part == FIRST else (row, column)
        return graph.table.sheet.place(*cell)

    if cells is None or graph.table.layout != "wide":
        return Entries("edges", graph.left, graph.right, cells, place)
    if as_matrix:
        return dense_cells(graph.left.labels, graph.right.labels, cells, place)
    kept = np.flatnonzero(cells.is_edge)  # Where rows are merged, a blank denies nothing.
    left, right = (Column(side.labels, side.numbers[kept]) for side in (graph.left, graph.right))
    edges = Cells(cells.is_edge[kept], cells.values[kept])
    return Entries("edges", left, right, edges, lambda n, part: place(int(kept[n]), part))


def _cells(graph: TableGraph, rules: CellRules, given: Mapping[str, Any]) -> Cells | None:
    table = graph.table
    aims = map(str, [given.get("objective"), *(given.get("goals") or ())])
    aim = next(filter(_WEIGHED_GOAL.fullmatch, aims), "min")
    if graph.ranks is not None:
        if aim in ("max", "max-weight") and (graph.ranks > 1).any():
            raise table.refusal(
                "A first choice weighs 1 and a second 2, so the most weight means last choices.",
                "Ask for the least weight. For points of your own, send a row for each pair.",
            )
        listed = [rank for rank in rules.no_edge if not isinstance(rank, str) and 0 < rank < 2**31]
        is_edge = ~np.isin(graph.ranks, listed)
        return Cells(is_edge, graph.ranks.astype(np.int64) * is_edge)
    if graph.values is None:
        if rules.weighted and len(graph.rows):
            question = "This problem needs weights, and the table has none. Does it list choices?"
            meanings = {"choices": "Yes: the first choice weighs 1, the second 2, and so on"}
            raise doubt(table.sheet.place(*graph.position(0)), question, "layout", meanings)
        return Cells(np.ones(0, np.bool_), np.ones(0, np.int64)) if rules.weighted else None
    is_maximizing = aim.startswith("max")
    if rules.weighted:  # An infinite weight on the bad side is no edge.
        signs = ["-"] if is_maximizing else ["", "+"]
        words = [sign + word for sign in signs for word in INFINITIES]
        rules = replace(rules, no_edge=(*rules.no_edge, *words))
    is_a_mark = table.layout == "wide" or table.options.marks is not None
    cells = graph.values.weights(rules.for_matrix() if is_a_mark else rules, table.options)
    is_zero_stated = given.get("no_edge") is not None or "0" in table.options.values
    if not is_zero_stated and not (rules.weighted and is_maximizing):
        _check_zeros(graph, cells, rules)
    if not rules.weighted:
        _check_colours(graph, cells)
    return cells


def _check_zeros(graph: TableGraph, cells: Cells, rules: CellRules) -> None:
    """Ask what 0 means among ones, and where many costs are 0 and nothing else says no."""
    is_zero = cells.is_edge & (cells.values == 0)
    zeros = np.flatnonzero(is_zero)
    if not len(zeros) or 0 in graph.table.options.values.values():
        return
    if rules.weighted:
        is_diagonal = (graph.left.numbers[zeros] == graph.right.numbers[zeros]).all()
        is_open = cells.is_edge.all() and 3 * len(zeros) >= len(is_zero) and not is_diagonal
        is_open = is_open and graph.table.layout == "wide" and len(zeros) > 1
    else:
        is_open = (is_zero | ~cells.is_edge | (cells.values == 1)).all()
    if is_open:
        sheet, cell = graph.table.sheet, graph.position(int(zeros[0]))
        candidates = [
            Candidate("The pair is not possible", {"no_edge": [0]}),
            Candidate("The pair is possible, and costs nothing", {"no_edge": []}),
        ]
        question = f"What does 0 mean, as in {cell_name(*cell)}?"
        raise ask(sheet.place(*cell), question, "no_edge", candidates)


def _check_denial(graph: TableGraph, rules: CellRules) -> None:
    """Ask whether marks say no, under a title or a heading such as "Cannot work"."""
    table = graph.table
    if table.options.marks == "cannot" and (graph.values is None or rules.weighted):
        left, right = table.options.nouns
        raise table.refusal(
            f"To say what is not possible, the table needs a row for each {left} and a column for "
            f"each {right}, with marks, and no goal may use weights."
        )
    is_mapped = "" in table.options.values or None in table.options.values.values()
    if table.options.marks or is_mapped or rules.weighted:
        return
    cells: list[Position] = [table.first_cell("row", row) for row in table.rows_of("ignore")[:20]]
    cells = [cell for cell in cells if len(table.filled(cell[0])) <= 2]
    grid = table.columns_of("edges")
    for column, role in table.column_roles.items():
        if role in ("left", "right", "weight", "choice"):
            cells += table.headings.get(column, [])
    if len(grid) > 1 and all(DENIAL.search(key_of(table.heading(column))) for column in grid):
        cells += table.headings[grid[0]]
    for cell in cells:
        if DENIAL.search(key_of(table.cell(*cell))):
            question = f"Under {table.sheet.shown(*cell)}, what does an entry mean?"
            meanings = {"cannot": "The pair is not possible, and the others are"}
            meanings["can"] = "The pair is possible"
            raise doubt(table.sheet.place(*cell), question, "marks", meanings)


def _check_colours(graph: TableGraph, cells: Cells) -> None:
    """Colours cannot be read. Those of whole rows or columns are only a pattern."""
    table = graph.table
    if not table.sheet.fills or table.layout != "wide" or table.options.marks:
        return
    body, grid = set(table.body), set(table.columns_of("edges"))
    fills = table.sheet.fills
    by_row: dict[int, set[str | None]] = {}
    by_column: dict[int, set[str | None]] = {}
    for row, column in zip(graph.rows.tolist(), graph.columns.tolist(), strict=True):
        if table.cell(row, column) is None:
            by_row.setdefault(row, set()).add(fills.get((row, column)))
            by_column.setdefault(column, set()).add(fills.get((row, column)))
    for row, column in fills:
        if row in body and column in grid and len(by_row.get(row, ())) > 1 < len(by_column[column]):
            reason = "A colour cannot be read. If it is a mark, type one into such cells."
            question = f"Does the colour of {cell_name(row, column)} mean anything?"
            if not cells.is_edge.any():
                raise table.refusal(f"The table has colours, and no marks. {reason}")
            candidates = [Candidate("No, only what is written counts", {"marks": "can"})]
            raise ask(table.sheet.place(row, column), question, "marks", candidates, reason)
