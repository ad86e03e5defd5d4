"""A sheet with a role for each row and column."""

from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import filterfalse, groupby
from typing import Literal, TypeAlias

import numpy as np

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.read_as import Layout
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Cell, Position, Sheet, column_letters, key_of, text_of

Axis: TypeAlias = Literal["row", "column"]

_MOST_HEADING_ROWS, _MOST_BLOCKS = 20, 400


@dataclass
class Block:
    """Rows under one set of headings. A rota may stack a block for each week."""

    heading_rows: list[int]
    headings: dict[int, list[Position]]
    """The cells of each column's heading, from the top."""
    rows: list[int] = field(default_factory=list)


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
    headings: dict[int, list[Position]] = field(default_factory=dict)
    is_settled: bool = False
    """Whether every line has its role."""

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
        others = {row for row, role in self.row_roles.items() if role != "edges"}
        return list(filterfalse(others.__contains__, self.rows[bisect(self.rows, top) :]))

    def roles(self, axis: Axis) -> dict[int, str]:
        return self.row_roles if axis == "row" else self.column_roles

    def columns_of(self, role: str) -> list[int]:
        return sorted(column for column, own in self.column_roles.items() if own == role)

    def rows_of(self, role: str) -> list[int]:
        return sorted(row for row, own in self.row_roles.items() if own == role)

    def cell(self, row: int, column: int) -> Cell:
        return self.sheet.cells[self.sheet.grid.item(row, column)]

    def filled(self, row: int) -> list[int]:
        """The columns in which a row holds anything."""
        return self.sheet.grid[row].nonzero()[0].tolist()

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

    def joined(self, cells: Sequence[Position]) -> str:
        """The texts of some cells. One that is merged over several counts once."""
        texts = (text_of(self.cell(*cell)) for cell in cells)
        return " ".join(text for text, _ in groupby(texts) if text)

    def blocks(self) -> list[Block]:
        """Rows of headings are joined, unless a row of edges lies between them."""
        body = self.body
        runs = groupby(self.rows_of("heading"), key=lambda row: bisect(body, row))
        starts = {start: list(rows) for start, rows in runs}
        if len(starts) > _MOST_BLOCKS:
            raise self.refusal(f"A table may have at most {_MOST_BLOCKS} blocks of headings.")
        starts = {0: [], **starts}
        ends = [*list(starts)[1:], len(body)]
        return [
            Block(rows, self._headings_in(rows), body[start:end])
            for (start, rows), end in zip(starts.items(), ends, strict=True)
        ]

    def _headings_in(self, rows: list[int]) -> dict[int, list[Position]]:
        """An upper heading spans the blanks after it, unless its row has merged cells to say so."""
        if len(rows) > _MOST_HEADING_ROWS:
            raise self.refusal(f"Headings may take at most {_MOST_HEADING_ROWS} rows.")
        headings: dict[int, list[Position]] = {}
        for row in reversed(rows):
            is_merged = any(a.top == row and a.left < a.right for a in self.sheet.merged)
            spanning = None
            for column in self.columns:
                if self.cell(row, column) is not None:
                    headings.setdefault(column, []).insert(0, (row, column))
                    spanning = None if is_merged or column == self.columns[0] else column
                elif spanning is not None and column in headings:
                    headings[column].insert(0, (row, spanning))
        return dict(sorted(headings.items()))

    def first_cell(self, axis: Axis, line: int) -> Position:
        """A column's heading, or else the first cell of a line that holds anything."""
        if axis == "row":
            return line, self.filled(line)[0]
        if line in self.headings:
            return self.headings[line][-1]
        return next(row for row in self.rows if self.cell(row, line) is not None), line

    def name(self, axis: Axis, line: int) -> str:
        """For a sentence, as in: column G ("Turns")."""
        if axis == "column":
            text = self.heading(line)
        else:
            text = text_of(self.cell(*self.first_cell(axis, line)))
        return f"{axis} {line_name(axis, line)}" + (f" ({quote(text)})" if text else "")

    def refusal(self, detail: str, advice: str | None = None) -> InvalidRequestError:
        """An error about the table as a whole."""
        return InvalidRequestError.at(f"/{self.sheet.part}", detail, advice)


def line_name(axis: Axis, line: int) -> str:
    """A row's number or a column's letters."""
    return str(line + 1) if axis == "row" else column_letters(line)
