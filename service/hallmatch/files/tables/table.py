"""A sheet with a role for each row and column."""

from bisect import bisect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any, Literal, TypeAlias

import numpy as np

from hallmatch.core.errors import InvalidRequestError, printable
from hallmatch.core.graph import Ints, Label
from hallmatch.core.read_as import Layout
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Cell, Position, Sheet, column_letters, key_of, text_of

Axis: TypeAlias = Literal["row", "column"]
AXES: tuple[Axis, Axis] = "column", "row"
Headings: TypeAlias = dict[int, list[Position]]
"""The cells of each column's heading, from the top."""

_MOST_HEADING_ROWS, _MOST_BLOCKS, _LONGEST_NAME = 20, 400, 60


@dataclass(eq=False)
class Table:
    """Rows and columns count from 0. Inference fills in the roles."""

    sheet: Sheet
    options: TableOptions
    layout: Layout = "wide"
    row_side: str = "left"
    """The side whose vertices are the rows of a wide table."""
    row_roles: dict[int, str] = field(default_factory=dict)
    """In the end, a row that is not listed holds edges."""
    column_roles: dict[int, str] = field(default_factory=dict)
    heading_rows: list[int] = field(default_factory=list)
    """Those at the top."""
    headings: Headings = field(default_factory=dict)
    is_settled: bool = False
    """Whether every line has its role."""
    superseded: list[int] = field(default_factory=list)
    """The rows of a form whose sender has sent a later one."""

    @cached_property
    def rows(self) -> list[int]:
        """Those that hold anything."""
        return np.flatnonzero(self.sheet.grid.any(axis=1)).tolist()

    @cached_property
    def columns(self) -> list[int]:
        """Those that hold anything."""
        return np.flatnonzero(self.sheet.grid.any(axis=0)).tolist()

    @property
    def body(self) -> list[int]:
        """The rows of edges."""
        top = self.heading_rows[0] if self.heading_rows else -1
        rows = self.rows[bisect(self.rows, top) :]
        others = {row for row, role in self.row_roles.items() if role != "edges" and row > top}
        return [row for row in rows if row not in others] if others else rows

    @cached_property
    def edge_rows(self) -> Ints:
        """The body, once the roles are settled."""
        return np.array(self.body, np.int64)

    def roles(self, axis: Axis) -> dict[int, str]:
        return self.row_roles if axis == "row" else self.column_roles

    def columns_of(self, role: str) -> list[int]:
        return sorted(column for column, own in self.column_roles.items() if own == role)

    def rows_of(self, role: str) -> list[int]:
        return sorted(row for row, own in self.row_roles.items() if own == role)

    def lines_by_role(self, axis: Axis) -> dict[str, list[int]]:
        """In order, and without those of edges, which may be millions."""
        lines: dict[str, list[int]] = {}
        for line, role in sorted(item for item in self.roles(axis).items() if item[1] != "edges"):
            lines.setdefault(role, []).append(line)
        return lines

    def as_labels(self, cells: list[Any]) -> list[Label]:
        return cells if self.sheet.keeps_labels else list(map(text_of, cells))

    def cell(self, row: int, column: int) -> Cell:
        return self.sheet.cells[self.sheet.grid.item(row, column)]

    def filled(self, row: int) -> list[int]:
        """The columns in which a row holds anything."""
        return np.flatnonzero(self.sheet.grid[row]).tolist()

    def rows_where(self, column: int, test: Callable[[Cell], object]) -> list[int]:
        """The rows whose cell in a column passes a test. Each distinct cell is tested once."""
        numbers, cells = self.sheet.grid[:, column], self.sheet.cells
        present = np.flatnonzero(np.bincount(numbers)).tolist()
        passed = [number for number in present if test(cells[number])]
        return np.flatnonzero(np.isin(numbers, passed)).tolist()

    def take_headings(self, rows: list[int]) -> None:
        self.heading_rows, self.headings = rows, self._headings_in(rows)
        self.row_roles.update(dict.fromkeys(rows, "heading"))

    def heading(self, column: int) -> str:
        """Joined, if it has several rows. Empty if there is none."""
        return self.joined(self.headings.get(column, ()))

    def own_heading(self, column: int) -> str:
        """The key of a heading's lowest cell, without what spans it from above."""
        cells = self.headings.get(column)
        return key_of(self.cell(*cells[-1])) if cells else ""

    def joined(self, cells: Iterable[Position]) -> str:
        """The texts of some cells. One that is merged over several counts once."""
        texts = (text_of(self.cell(*cell)) for cell in cells)
        return " ".join(text for text, _ in groupby(texts) if text)

    @cached_property
    def blocks(self) -> dict[int, Headings]:
        """Each set of headings, by its first row. A rota may stack a block for each week."""
        runs = groupby(self.rows_of("heading"), key=self.edge_rows.searchsorted)
        runs_after: dict[int, list[int]] = {0: []}
        runs_after |= {int(edges_above): list(rows) for edges_above, rows in runs}
        if len(runs_after) > _MOST_BLOCKS:
            raise self.refusal(f"A table may have at most {_MOST_BLOCKS} blocks of headings.")
        return {min(rows, default=-1): self._headings_in(rows) for rows in runs_after.values()}

    def block_of(self, rows: Ints | int) -> Any:
        """The number of the block that a row lies in, or that each of some rows does."""
        return np.searchsorted(list(self.blocks)[1:], rows, "right")

    def _headings_in(self, rows: list[int]) -> Headings:
        """An upper heading spans the blanks after it, or as far as it is merged if any is."""
        if len(rows) > _MOST_HEADING_ROWS:
            raise self.refusal(f"Headings may take at most {_MOST_HEADING_ROWS} rows.")
        headings: Headings = {}
        for row in reversed(rows):
            merged = {
                a.left: a.right for a in self.sheet.merged if a.top == row and a.left < a.right
            }
            spanning = reach = -1
            for column in self.columns:
                if self.cell(row, column) is not None:
                    headings.setdefault(column, []).insert(0, (row, column))
                    spanning, reach = column, merged.get(column, -1) if merged else self.sheet.width
                elif column <= reach and column in headings and spanning != self.columns[0]:
                    headings[column].insert(0, (row, spanning))
        return dict(sorted(headings.items()))

    def first_cell(self, axis: Axis, line: int) -> Position:
        """A column's heading, or else the first cell of a line that holds anything."""
        if axis == "row":
            return line, self.filled(line)[0]
        if line in self.headings:
            return self.headings[line][-1]
        return int(self.sheet.grid[:, line].nonzero()[0][0]), line

    def name(self, axis: Axis, line: int) -> str:
        """For a sentence, as in: column G ("Turns")."""
        if axis == "column":
            text = self.heading(line)
        else:
            text = text_of(self.cell(*self.first_cell(axis, line)))
        return f"{axis} {line_name(axis, line)}" + (f" ({in_quotes(text)})" if text else "")

    def refusal(self, detail: str, advice: str | None = None) -> InvalidRequestError:
        """An error about the table as a whole."""
        return InvalidRequestError.at(f"/{self.sheet.part}", detail, advice)


def in_quotes(text: str) -> str:
    """A heading as its owner would know it, without the escapes of JSON."""
    text = " ".join(text.split())
    return f'"{printable(text[:_LONGEST_NAME])}{"…" if len(text) > _LONGEST_NAME else ""}"'


def line_name(axis: Axis, line: int) -> str:
    """A row's number or a column's letters."""
    return str(line + 1) if axis == "row" else column_letters(line)
