"""The pairs of a report's grid, which a planner may have edited."""

from itertools import takewhile
from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.graph import Ints
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote
from hallmatch.files.formulas import unescaped
from hallmatch.files.sheet import Sheet, key_of, text_of
from hallmatch.files.tables.report_marks import (
    ACROSS,
    DOWN,
    KEY,
    LOADS,
    MARK,
    Form,
    amount_in,
    form_in,
    unspelled,
)

_MOST_TOP_ROWS, _MOST_LAST_CELLS = 40, 40
_ARROWS = DOWN, ACROSS, "?"  # The last is what a code page leaves of them.


def report_pairs(sheet: Sheet, is_escaped: bool, budget: Budget) -> list[list[Any]] | None:
    """Rows of left, right and amount, or None if the sheet is no report."""
    top = np.arange(sheet.start_of(_MOST_TOP_ROWS), dtype=np.int32)
    for heading in _cells_with(sheet, top, LOADS)[:_MOST_TOP_ROWS]:
        column = indices(sheet.columns == sheet.columns[heading])
        for cell, value in zip(column.tolist(), sheet.values(column), strict=True):
            if form := form_in(value):
                return _Grid(sheet, cell, is_escaped).pairs(form, budget)
    bottom = np.arange(len(sheet.rows), dtype=np.int32)[-_MOST_LAST_CELLS:]
    if any(text_of(value).startswith(KEY) for value in sheet.values(bottom)):
        raise _damaged(f"/{sheet.part}")
    return None


def _damaged(place: str) -> InvalidRequestError:
    detail = (
        f"The report has lost {quote(LOADS)} before its row or above its column of counts, or the "
        'cell where they cross, such as "9 pairs in all". Put it back: the counts may be outdated.'
    )
    return InvalidRequestError.at(place, detail)


def _cells_with(sheet: Sheet, cells: Ints, text: str) -> list[int]:
    values, which = sheet.contents.distinct(cells)
    return cells[which == values.index(text)].tolist() if text in values else []


class _Grid:
    def __init__(self, sheet: Sheet, crossing: int, is_escaped: bool) -> None:
        self._sheet, self._is_escaped = sheet, is_escaped
        self._row, self._column = int(sheet.rows[crossing]), int(sheet.columns[crossing])
        self._heading_rows = self._headed(indices(sheet.columns == self._column), sheet.rows)
        self._name_columns = self._headed(sheet.cells_of(self._row), sheet.columns)
        if not self._name_columns:
            raise _damaged(sheet.place(crossing))

    def _headed(self, loads: Ints, positions: Ints) -> list[int]:
        """Where a line of loads has its heading, and the arrows that continue it."""
        values = self._sheet.values(loads)
        if LOADS not in values:
            return []
        first = values.index(LOADS)
        count = 1 + len(list(takewhile(_ARROWS.__contains__, values[first + 1 :])))
        return positions[loads[first : first + count]].tolist()  # type: ignore[no-any-return]

    def pairs(self, form: Form, budget: Budget) -> list[list[Any]]:
        sheet = self._sheet
        is_heading = np.isin(sheet.rows, self._heading_rows)
        is_name = np.isin(sheet.columns, self._name_columns)
        is_inside = (sheet.rows != self._row) & (sheet.columns != self._column)
        cells = indices(is_inside & ~is_heading & ~is_name)
        budget.check(f"/{sheet.part}", edges=len(cells))
        names = self._parts(indices(is_inside & is_name & ~is_heading), sheet.rows, sheet.columns)
        headings = self._parts(
            indices(is_inside & is_heading & ~is_name), sheet.columns, sheet.rows
        )
        labels = _joined(names), _joined(_spanned(headings, self._heading_rows))
        key = " ".join(key_of(label) for label in labels[0].values() if label.startswith(KEY))
        values, which = sheet.contents.distinct(cells)
        amounts = [amount_in(self._plain(value), form.has_amounts, key) for value in values]
        found = []
        for cell, number in zip(cells.tolist(), which.tolist(), strict=True):
            if (amount := amounts[number]) == 0:
                continue
            ends = [labels[0].get(int(sheet.rows[cell])), labels[1].get(int(sheet.columns[cell]))]
            if sheet.rows[cell] < self._heading_rows[0] and (None in ends or amount is None):
                continue  # A title, and not a row that was moved up.
            if None in ends:
                lack = "name in its row" if ends[0] is None else "heading above it"
                raise self._unclear(cell, f"has no {lack}. Fill that in")
            if amount is None:
                advice = "a whole number" if form.has_amounts else MARK
                raise self._unclear(cell, f"is not what the report's key allows. Type {advice}")
            found.append([ends[form.row_side], ends[1 - form.row_side], amount])
        return found

    def _plain(self, value: Any) -> Any:
        return unescaped(value) if self._is_escaped and isinstance(value, str) else value

    def _parts(self, cells: Ints, lines: Ints, places: Ints) -> dict[int, dict[int, str]]:
        """For each row or column, the parts of its label by their place."""
        parts: dict[int, dict[int, str]] = {}
        for cell, value in zip(cells.tolist(), self._sheet.values(cells), strict=True):
            text = unspelled(self._plain(value)) if isinstance(value, str) else text_of(value)
            parts.setdefault(int(lines[cell]), {})[int(places[cell])] = text
        return parts

    def _unclear(self, cell: int, why: str) -> InvalidRequestError:
        sheet = self._sheet
        detail = f"{sheet.shown(cell)} {why}, or clear the cell."
        return InvalidRequestError.at(sheet.place(cell), detail)


def _spanned(headings: dict[int, dict[int, str]], rows: list[int]) -> dict[int, dict[int, str]]:
    """A merged heading that was saved as CSV leaves blanks above the headings that it spans."""
    before: dict[int, str] = {}
    for _, parts in sorted(headings.items()):
        parts |= {row: before[row] for row in rows if row < min(parts) and row in before}
        before = parts
    return headings


def _joined(parts: dict[int, dict[int, str]]) -> dict[int, str]:
    return {line: " ".join(texts[n] for n in sorted(texts)) for line, texts in parts.items()}
