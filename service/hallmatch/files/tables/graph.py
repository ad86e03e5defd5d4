"""The pairs of a wide or a long table whose roles are settled."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hallmatch.core.forms.entries import CellRules
from hallmatch.core.graph import Ints, Label
from hallmatch.core.limits import Budget
from hallmatch.core.request import Caution
from hallmatch.files.sheet import Position, key_of, text_of
from hallmatch.files.tables.cells import Values, read_values
from hallmatch.files.tables.forms import one_column_each, one_row_each
from hallmatch.files.tables.labels import Labels, numbered, row_labels, unlabelled_doubt
from hallmatch.files.tables.roles import other_side
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import MISSING


@dataclass(frozen=True, eq=False)
class TableGraph:
    """A table's entries, each of which is a pair. Which are edges depends on the problem."""

    table: Table
    named: dict[str, Labels]
    """For each side, where the table names its vertices."""
    ends: dict[str, Ints]
    """For each side, the number of each entry's label."""
    at: Ints
    """The cell of each entry."""
    values: Values | None = None
    """Of those cells, if they say more than that there is a pair."""
    ranks: Ints | None = None
    cautions: list[Caution] = field(default_factory=list)
    added: dict[str, list[Label]] = field(default_factory=dict)
    """The vertices that only a side's table has."""

    def labels(self, side: str) -> list[Label]:
        return self.named[side].labels + self.added.get(side, [])

    def position(self, entry: int) -> Position:
        return self.table.sheet.position(self.at[entry])

    def place(self, entry: int) -> str:
        return self.table.sheet.place(*self.position(entry))

    def pairs(self) -> Iterator[tuple[Label, Label]]:
        """The labels of each entry."""
        left, right = self.labels("left"), self.labels("right")
        for one, other in zip(self.ends["left"].tolist(), self.ends["right"].tolist(), strict=True):
            yield left[one], right[other]

    def texts(self) -> dict[tuple[Label, Label], str]:
        """The text of each pair's cell, if that is filled."""
        cells = zip(self.pairs(), self.table.sheet.values(self.at), strict=True)
        return {pair: text_of(cell) for pair, cell in cells if cell is not None}

    def amounts(self) -> list[list[Any]]:
        """The edges as the rows of a plan, with their numbers as amounts."""
        amounts = [1] * len(self.at)
        if self.values is not None:
            cells = self.values.weights(CellRules(weighted=False), self.table.options)
            amounts = (cells.values * cells.is_edge).tolist()
        rows = zip(self.pairs(), amounts, strict=True)
        return [[*pair] if amount == 1 else [*pair, amount] for pair, amount in rows if amount]


def read_wide(table: Table, budget: Budget) -> TableGraph:
    """Every cell of the grid is an entry."""
    sheet, rows, grid = table.sheet, table.edge_rows, table.columns_of("edges")
    if not grid:
        left, right = table.options.nouns
        raise table.refusal(
            f"The table has no column for any {right}. It needs a row for each {left} with a "
            f"column for each {right}, or a row for each pair, or each {left}'s choices."
        )
    budget.check(f"/{sheet.part}", vertices=len(table.blocks) * len(grid))
    budget.spend(f"/{sheet.part}", edges=len(rows) * len(grid))
    if table.columns_of(table.row_side):
        down = one_row_each(table, budget.limits)
    else:
        down = numbered(table, rows, sheet.crossing(rows, grid[:1]))
    across = one_column_each(table, budget.limits)

    at, of_rows, of_columns = [], [], []
    row_blocks = table.block_of(down.lines)
    column_blocks = table.block_of(across.at[:, -1] // sheet.width)
    for block in range(len(table.blocks)):
        own, headed = row_blocks == block, column_blocks == block
        unheaded = sheet.crossing(down.lines[own], np.setdiff1d(grid, across.lines[headed])).ravel()
        for cell in unheaded[sheet.grid.take(unheaded) > 0]:
            advice = "Or give its column another role in column_roles."
            raise sheet.refusal(sheet.position(cell), "has no heading above it. Add one", advice)
        at.append(sheet.crossing(down.lines[own], across.lines[headed]).ravel())
        of_rows.append(down.numbers[own].repeat(headed.sum()))
        of_columns.append(np.tile(across.numbers[headed], own.sum()))
    side, other, cells = table.row_side, other_side(table.row_side), np.concatenate(at)
    ends = {side: np.concatenate(of_rows), other: np.concatenate(of_columns)}
    return TableGraph(table, {side: down, other: across}, ends, cells, read_values(table, cells))


def read_long(table: Table, budget: Budget) -> TableGraph:
    """Each row is an entry. One without a right label names a left vertex that has no edges."""
    sheet, weights = table.sheet, table.columns_of("weight")
    if len(weights) > 1:
        raise table.refusal("More than one column has the role weight.")
    budget.check(f"/{sheet.part}", edges=len(table.edge_rows) // 2)
    lefts = row_labels(table, "left", budget.limits)
    rights = row_labels(table, "right", budget.limits, may_lack=True)
    budget.spend(f"/{sheet.part}", edges=len(rights.lines))
    is_paired = np.isin(lefts.lines, rights.lines, kind="table")
    named = {"left": lefts, "right": rights}
    ends = {"left": lefts.numbers[is_paired], "right": rights.numbers}
    if not weights:
        return TableGraph(table, named, ends, rights.at[:, -1])
    alone = lefts.lines[~is_paired]
    is_stray = [key_of(table.cell(row, weights[0])) not in MISSING for row in alone.tolist()]
    if any(is_stray):
        raise unlabelled_doubt(table, alone[is_stray])
    cells = sheet.crossing(rights.lines, weights).ravel()
    return TableGraph(table, named, ends, cells, read_values(table, cells))


def complement(graph: TableGraph, budget: Budget) -> TableGraph:
    """For a list of what is not possible: all other pairs, each at the cell of its left label."""
    shape = len(graph.labels("left")), len(graph.labels("right"))
    budget.spend_on_pairs("/graph", *shape)
    is_possible = np.ones(shape, np.bool_)
    is_possible[graph.ends["left"], graph.ends["right"]] = False
    left, right = (ends.astype(np.int32) for ends in is_possible.nonzero())
    named = graph.named["left"]
    at = named.at[list(named.firsts.values()), -1].take(left, mode="clip")
    return replace(graph, ends={"left": left, "right": right}, at=at, ranks=None, cautions=[])
