"""A sheet seen as a table: its headings, and the cells of the rows that hold edges."""

from collections.abc import Iterable, Mapping
from copy import copy
from itertools import groupby
from typing import Any, Self

import numpy as np

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.graph import NONE, Ints
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.quoting import quote
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, column_letters, key_of, text_of

_MOST_HEADING_ROWS = 20
MOST_BLOCKS = 400
_FEW_ROWS = 200


class Table:
    def __init__(self, sheet: Sheet, options: TableOptions, rows: Mapping[int, str]) -> None:
        """`rows` has the roles of the rows that hold no edges."""
        self.sheet, self.options = sheet, options
        self.runs = _runs_of_headings(sheet, rows)
        """The rows of headings of each block. Blocks are stacked, as the weeks of a rota are."""
        self._take_headings(self.runs[0])
        self._column_of = sheet.columns.copy()  # NONE for a cell of another row than edges.
        self._distinct: dict[int, tuple[Ints, list[Any], Ints]] = {}
        self._take_out(list(rows))
        is_used = np.zeros(int(sheet.columns.max(initial=0)) + 2, np.bool_)
        is_used[self._column_of] = True
        is_used[list(self.headings)] = True
        for run in self.runs[1:]:
            is_used[sheet.columns[sheet.cells_of(run[-1])]] = True
        self.columns: list[int] = indices(is_used[:-1]).tolist()

    def _take_headings(self, rows: list[int]) -> None:
        self.heading_rows, self.heading_cells = rows, dict[int, int]()
        self.headings = self._joined_headings()
        self.keys = {column: key_of(heading) for column, heading in self.headings.items()}

    @property
    def is_stacked(self) -> bool:
        return len(self.runs) > 1

    def blocks(self) -> list[Self]:
        """The table under the headings of each block."""
        lower = [copy(self) for _ in self.runs[1:]]
        for table, run in zip(lower, self.runs[1:], strict=True):
            table._take_headings(run)
        return [self, *lower]

    def block_of(self, cells: Ints) -> Any:
        starts = [run[0] for run in self.runs[1:]]
        return np.searchsorted(starts, self.sheet.rows[cells], "right")

    def without_rows(self, rows: Iterable[int]) -> Self:
        if not (listed := list(rows)):
            return self
        table = copy(self)
        table._column_of, table._distinct = self._column_of.copy(), {}
        table._take_out(listed)
        return table

    def _take_out(self, rows: list[int]) -> None:
        if len(rows) > _FEW_ROWS:
            self._column_of[np.isin(self.sheet.rows, rows)] = NONE
            return
        for row in rows:
            self._column_of[self.sheet.start_of(row) : self.sheet.start_of(row + 1)] = NONE

    def _joined_headings(self) -> dict[int, Any]:
        sheet, parts = self.sheet, dict[int, list[Any]]()
        for row in reversed(self.heading_rows):
            cells = sheet.cells_of(row)
            columns = sheet.columns[cells].tolist()
            found = dict(zip(columns, sheet.values(cells), strict=True))
            self.heading_cells = (
                dict(zip(columns, cells.tolist(), strict=True)) | self.heading_cells
            )
            for column, value in self._spread(row, found, list(parts)).items():
                parts.setdefault(column, []).insert(0, value)
        return {
            column: listed[0] if len(listed) == 1 else _joined(listed)
            for column, listed in sorted(parts.items())
        }

    def _spread(self, row: int, found: dict[int, Any], below: list[int]) -> dict[int, Any]:
        """An upper heading spans the blanks after it, or as far as its cell is merged."""
        if not below:
            return found
        ends = {a.left: a.right for a in self.sheet.merged if a.top <= row <= a.bottom}
        first, spread, last = int(self.sheet.columns.min()), dict(found), None
        for column in sorted({*found, *below}):
            if column in found:
                last = column
            elif last not in (None, first) and (not ends or column <= ends.get(last, NONE)):
                spread[column] = found[last]
        return spread

    def cells(self, column: int | None = None, limit: int | None = None) -> Ints:
        """The cells of a column or of all columns, among the sheet's first `limit` cells."""
        columns = self._column_of[:limit]
        return indices(columns != NONE if column is None else columns == column)

    def cells_in(self, columns: list[int]) -> Ints:
        if len(columns) == 1:
            return self.cells(columns[0])
        if columns and self.columns[self.columns.index(columns[0]) :] == columns:
            return indices(self._column_of >= columns[0])  # The usual grid, without a look-up.
        is_wanted = np.zeros(self.columns[-1] + 2, np.bool_)
        is_wanted[columns] = True
        return indices(is_wanted.take(self._column_of))

    def holds_edges(self, cell: int) -> bool:
        return bool(self._column_of[cell] != NONE)

    def distinct(self, column: int) -> tuple[Ints, list[Any], Ints]:
        """A column's cells, their distinct values, and which of those each cell has."""
        if column not in self._distinct:
            cells = self.cells(column)
            self._distinct[column] = cells, *self.sheet.contents.distinct(cells)
        return self._distinct[column]

    def title(self, column: int) -> str:
        return text_of(self.headings[column]) if column in self.headings else column_letters(column)

    def key(self, column: int) -> str:
        return self.keys.get(column, "")

    def top_cell(self, column: int) -> int:
        """A column's heading, or else its first cell."""
        if column in self.heading_cells:
            return self.heading_cells[column]
        return int(np.argmax(self._column_of == column))

    def shown(self, cell: int) -> str:
        return self.sheet.shown(cell)

    def column_name(self, column: int) -> str:
        """For a sentence."""
        return (
            quote(self.title(column)) if column in self.headings else f"column {self.title(column)}"
        )

    def row_name(self, row: int) -> str:
        """For a sentence."""
        first = self.sheet.value(self.sheet.start_of(row))
        is_named = isinstance(first, str) and any(map(str.isalpha, first))
        return f"row {row + 1}" + f" ({quote(text_of(first))})" * is_named


def _runs_of_headings(sheet: Sheet, rows: Mapping[int, str]) -> list[list[int]]:
    """Rows of headings are joined, unless a row of edges lies between them."""
    runs, last = [list[int]()], NONE
    end = max((row for row, role in rows.items() if role == "heading"), default=NONE)
    for row in sorted(row for row in rows if row <= end):
        if runs[-1] and sheet.start_of(last + 1) < sheet.start_of(row):
            runs.append([])
        runs[-1] += [row] * (rows[row] == "heading")
        last = row
        if len(runs[-1]) > _MOST_HEADING_ROWS or len(runs) > MOST_BLOCKS:
            detail = (
                f"At most {_MOST_HEADING_ROWS} rows can hold headings, in each of at most "
                f"{MOST_BLOCKS} blocks."
            )
            raise InvalidRequestError.at("/row_roles", detail)
    return list(filter(None, runs)) or [[]]


def _joined(parts: list[Any]) -> str:
    """A cell that is merged over several rows counts once."""
    return " ".join(text for text, _ in groupby(map(text_of, parts)))
