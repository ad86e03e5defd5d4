"""A sheet's table: its headings, and the cells below them that count."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from hallmatch.common.errors import InvalidRequestError, TooLargeError
from hallmatch.common.file_errors import doubt
from hallmatch.common.quoting import quote
from hallmatch.kernels.grouping import indices
from hallmatch.model.arrays import NONE, Ints
from hallmatch.reading.options import TableOptions
from hallmatch.reading.sheet import Sheet, column_letters, key_of, text_of
from hallmatch.tables.headings import Row, find_start, rows_from

_MOST_LISTED = 100
_MOST_COLUMNS = 100_000
"""Each costs a Python object or two. A spreadsheet has 16,384 at most."""
_NOTE = re.compile(r"[*#(].*|.*:.*|\S+(\s+\S+){3,}|.*\.", re.DOTALL)
_PLAINLY_A_NOTE = re.compile(r"[*#] .*|.*: .*|\S+(\s+\S+){4,}", re.DOTALL)
_ROW_COUNT = re.compile(r"\(\d+ rows?( affected)?\)")


class Table:
    """Rows and columns are taken out of it as they turn out not to be data."""

    def __init__(self, sheet: Sheet, options: TableOptions) -> None:
        self.sheet, self.options = sheet, options
        if sheet.columns.max(initial=0) >= _MOST_COLUMNS and not sheet.keeps_labels:
            detail = f"The table has over {_MOST_COLUMNS:,} columns. Give each edge a row instead."
            raise TooLargeError.at(f"/{sheet.part}", detail)
        first_row, has_headings = find_start(sheet, options)
        self.header_row = first_row if has_headings else None
        self.first_row = first_row + has_headings
        cells = sheet.cells_of(first_row) if has_headings else np.empty(0, np.int32)
        self.heading_cells: dict[int, int] = dict(
            zip(sheet.columns[cells].tolist(), cells.tolist(), strict=True)
        )
        self.headings: dict[int, Any] = dict(
            zip(self.heading_cells, sheet.values(cells), strict=True)
        )
        self.skipped_rows: list[int] = np.unique(sheet.rows[: sheet.start_of(first_row)]).tolist()
        self.ignored: list[int] = []

        self._column_of = sheet.columns.copy()  # NONE for a cell that is not data.
        self._column_of[: sheet.start_of(self.first_row)] = NONE
        self._sample = rows_from(sheet, sheet.start_of(self.first_row))
        self.skip_rows(row - 1 for row in options.ignore_rows if row > self.first_row)
        self.skip_rows(row.number for row in self._sample[:1] if row.is_rule)
        self._skip_notes()
        is_used = np.zeros(int(sheet.columns.max()) + 2, np.bool_)
        is_used[self._column_of] = True
        is_used[list(self.headings)] = True
        self.columns: list[int] = indices(is_used[:-1]).tolist()
        self.ignore([self.find(name, "ignore_columns") for name in options.ignore_columns])

    def cells(self, column: int | None = None) -> Ints:
        return indices(self._column_of != NONE if column is None else self._column_of == column)

    def cells_in_row(self, row: int) -> Ints:
        cells = self.sheet.cells_of(row)
        return cells.compress(self._column_of[cells] != NONE)

    def take_rows(self, rows: Iterable[int]) -> None:
        for row in rows:
            self._column_of[self.sheet.start_of(row) : self.sheet.start_of(row + 1)] = NONE

    def skip_rows(self, rows: Iterable[int]) -> None:
        self.take_rows(rows := list(rows))
        self.skipped_rows += rows

    def take_columns(self, columns: Iterable[int]) -> None:
        if taken := set(columns):
            self._column_of[np.isin(self._column_of, list(taken))] = NONE
            self.columns = [column for column in self.columns if column not in taken]

    def ignore(self, columns: list[int]) -> None:
        self.take_columns(columns)
        self.ignored += columns

    @property
    def sample(self) -> list[Row]:
        skipped = set(self.skipped_rows)
        return [row for row in self._sample if row.number not in skipped]

    def title(self, column: int) -> str:
        return text_of(self.headings[column]) if column in self.headings else column_letters(column)

    @cached_property
    def keys(self) -> dict[int, str]:
        return {column: key_of(heading) for column, heading in self.headings.items()}

    def key(self, column: int) -> str:
        return self.keys.get(column, "")

    def top_cell(self, column: int) -> int:
        """Its heading, or else its first cell."""
        if column in self.heading_cells:
            return self.heading_cells[column]
        return int(self.cells(column)[0]) if len(self.cells(column)) else 0

    def candidates(self, columns: Iterable[int]) -> dict[str, str]:
        listed = list(columns)[:_MOST_LISTED]
        return {self.title(column)[:200]: f"Column {column_letters(column)}" for column in listed}

    def find(self, name: Any, option: str) -> int:
        """The column with this heading, in any case if need be, or else with this letter."""
        text, key = text_of(name), key_of(name)
        found = [column for column, other in self.keys.items() if other == key]
        found = [column for column in found if self.title(column) == text] or found
        if len(found) > 1:
            one, other = (self.sheet.name(self.heading_cells[column]) for column in found[:2])
            detail = f"Both {one} and {other} say {quote(text)}. Give {option} a column's letter."
            raise InvalidRequestError.at(f"/{option}", detail)
        found = found or [c for c in self.columns[:20_000] if column_letters(c) == text]
        if found and (option == "ignore_columns" or found[0] in self.columns):
            return found[0]
        candidates = self.candidates(self.columns)
        detail = (
            f"{option} names {quote(text)}, but the table's columns are "
            f"{', '.join(map(quote, list(candidates)[:20]))}{', …' * (len(candidates) > 20)}."
        )
        raise doubt(f"/{option}", detail, option, candidates)

    def check_headed(self, columns: Iterable[int]) -> None:
        """A cell beyond the headings is often half of a value that has a separator in it."""
        if self.header_row is None:
            return
        for column in columns:
            if column not in self.headings and len(cells := self.cells(column)):
                cell, letters = int(cells[0]), column_letters(column)
                detail = (
                    f"{self.shown(cell)} has no heading above it in row {self.header_row + 1}. "
                    f"Add one, put quotes around a value that holds the delimiter, set header_row "
                    f"if the headings are in another row, or name {letters} in ignore_columns."
                )
                readings = {letters: "The column is left out"}
                raise doubt(self.sheet.place(cell), detail, "ignore_columns", readings)

    def shown(self, cell: int) -> str:
        return f"{quote(text_of(self.sheet.value(cell)))} in {self.sheet.name(cell)}"

    def _skip_notes(self) -> None:
        """Lone cells below the table: a footnote must not become a vertex without edges."""
        sheet, first = self.sheet, self.sheet.start_of(self.first_row)
        lone: list[int] = []
        for cell in range(len(sheet.rows) - 1, max(first, len(sheet.rows) - _MOST_LISTED), -1):
            if sheet.rows[cell - 1] == sheet.rows[cell]:
                break
            lone.insert(0, cell)
        if sheet.keeps_labels or sheet.columns.min() == sheet.columns.max():
            return
        is_apart = False
        for cell in lone:
            row, text = int(sheet.rows[cell]), text_of(sheet.value(cell))
            is_apart |= bool(row > sheet.rows[cell - 1] + 1)
            is_note = (_NOTE if is_apart else _PLAINLY_A_NOTE).fullmatch(text[:200])
            if self._column_of[cell] == NONE or self.options.notes == "keep":
                continue
            if (
                Row(row, {0: text}, 1).is_rule
                or _ROW_COUNT.fullmatch(text)
                or ((is_apart or is_note) and self.options.notes == "ignore")
            ):
                self.skip_rows([row])
            elif is_note:
                detail = (
                    f"{self.shown(cell)} could be a note below the table, or a vertex without "
                    "edges. Set the option notes to ignore or to keep."
                )
                readings = {"ignore": "It is a note", "keep": "It is a vertex"}
                raise doubt(sheet.place(cell), detail, "notes", readings)
