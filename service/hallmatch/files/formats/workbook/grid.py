"""A sheet as the child sends it: numbers in bulk, and a code for each other cell."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.exact import EXACT_FLOATS
from hallmatch.core.graph import Flags, Ints
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.request import Caution
from hallmatch.files.formats.workbook.details import Details, Position
from hallmatch.files.sheet import (
    FLOAT,
    OTHER,
    Area,
    CellError,
    Coloured,
    Contents,
    Plain,
    Sheet,
    Shown,
    Values,
    cell_name,
)

_NUMBER, _BLANK = -1, 0
_SPARE_CELLS = 100_000


class _Coded(Contents):
    """Cell n is others[codes[n]], or numbers[n] where its code is _NUMBER."""

    def __init__(self, codes: Ints, numbers: NDArray[np.float64], others: list[Any]) -> None:
        self._codes, self._numbers = codes, numbers
        self._others = np.fromiter(others, object, len(others))

    def distinct(self, cells: Ints) -> tuple[list[Any], Ints]:
        codes, each = self._codes[cells], np.arange(len(cells), dtype=np.int32)
        if (is_number := codes == _NUMBER).any() or len(cells) < len(self._others):
            values = self._others[codes]
            values[is_number] = self._numbers[cells[is_number]]
            return Values(values).distinct(each)
        firsts = np.full(len(self._others), len(cells), np.int32)
        np.minimum.at(firsts, codes, each)
        order = firsts.argsort()[: np.count_nonzero(firsts < len(cells))]
        firsts[order] = np.arange(len(order))
        return self._others[order].tolist(), firsts[codes]

    def plain(self, cells: Ints) -> Plain:
        floats = self._numbers[cells]
        is_odd = (self._codes[cells] != _NUMBER) | ~(abs(floats) < EXACT_FLOATS)
        floats[is_odd] = 0
        kinds = np.where(is_odd, np.uint8(OTHER), np.uint8(FLOAT))
        return Plain(kinds, np.zeros(len(cells), np.int64), floats)


class _Grid(NamedTuple):
    codes: Ints
    numbers: NDArray[np.float64]
    top: int
    left: int


def sheet_of(part: str, sent: dict[str, Any]) -> Sheet | None:
    """None if formulas without values lie far outside the rest."""
    is_number = np.frombuffer(sent["is_number"], np.bool_).reshape(sent["shape"])
    grid = _Grid(
        np.full(sent["shape"], _NUMBER, np.int32), np.zeros(sent["shape"]), *sent["corner"]
    )
    grid.codes[~is_number] = np.frombuffer(sent["codes"], np.intc)
    grid.numbers[is_number] = np.frombuffer(sent["numbers"])
    details: Details = sent["details"]
    if not (whole := _reaching(grid, list(details.errors))):
        return None
    codes, numbers, top, left = whole
    others = list(sent["others"])
    for (row, column), text in details.shown.items():
        if _is_inside(codes, *(at := (row - top, column - left))) and codes[at] == _NUMBER:
            codes[at] = len(others)
            others.append(Shown(numbers[at]))
            others[-1].text = text
    for (row, column), text in details.errors.items():
        codes[row - top, column - left] = len(others)
        others.append(CellError(text))
    merged = tuple(Area(*first, *last) for first, last in details.merges)
    is_merged = _spread_merged(whole, merged)
    filled = indices(codes.ravel() != _BLANK)
    rows, columns = np.divmod(filled, np.int32(max(codes.shape[1], 1)))
    contents = _Coded(codes.ravel()[filled], numbers.ravel()[filled], others)
    sheet = Sheet(part, rows + top, columns + left, contents, merged=merged)
    return replace(
        sheet,
        coloured=_coloured(details, sheet, whole, is_merged),
        cautions=tuple(_doubtful_formulas(details.doubtful)),
    )


def _coloured(details: Details, sheet: Sheet, grid: _Grid, is_merged: Flags) -> Coloured | None:
    if not details.coloured or not len(sheet.rows):
        return None
    cells = np.frombuffer(details.coloured, np.intc).reshape(-1, 3)
    first, last = (sheet.rows[0], sheet.columns.min()), (sheet.rows[-1], sheet.columns.max())
    cells = cells[((cells[:, :2] >= first) & (cells[:, :2] <= last)).all(axis=1)]
    at = cells[:, 0] - grid.top, cells[:, 1] - grid.left
    cells = cells[(grid.codes[at] == _BLANK) & ~is_merged[at]]
    return Coloured(*cells[np.lexsort((cells[:, 1], cells[:, 0]))].T.copy()) if len(cells) else None


def _doubtful_formulas(positions: list[Position]) -> Iterator[Caution]:
    if positions:
        names = ", ".join(cell_name(*at) for at in positions[:5])
        more = f" and {len(positions) - 5:,} more" if len(positions) > 5 else ""
        yield Caution(
            "uncalculated_formulas",
            f"No spreadsheet has calculated this workbook, so the 0 or blank saved for the formula "
            f"in {names}{more} may not be its result. Open the file, recalculate it and save it.",
        )


def _is_inside(codes: Ints, row: int, column: int) -> bool:
    return bool(0 <= row < codes.shape[0] and 0 <= column < codes.shape[1])


def _reaching(grid: _Grid, positions: list[tuple[int, int]]) -> _Grid | None:
    """To the library a formula without a value is nothing, so it may lie outside the range."""
    if not positions:
        return grid
    corner, shape = (grid.top, grid.left), grid.codes.shape
    margins = [
        (start - min(start, *along), max(start + length - 1, *along) - (start + length - 1))
        for start, length, along in zip(corner, shape, zip(*positions, strict=True), strict=True)
    ]
    size = math.prod(length + sum(margin) for length, margin in zip(shape, margins, strict=True))
    top, left = (start - margin[0] for start, margin in zip(corner, margins, strict=True))
    if top < 0 or size > 2 * grid.codes.size + _SPARE_CELLS:
        return None
    return _Grid(np.pad(grid.codes, margins), np.pad(grid.numbers, margins), top, left)


def _spread_merged(grid: _Grid, merged: tuple[Area, ...]) -> Flags:
    """Repeat a merged cell over its range, unless it is a title. Gives the cells in any range."""
    room = grid.codes.size  # Merges that overlap could otherwise take any time.
    counts = (grid.codes != _BLANK).sum(axis=1) if merged else []
    is_merged = np.zeros(grid.codes.shape, np.bool_)
    for top, left, bottom, right in merged:
        row, column = top - grid.top, left - grid.left
        area = slice(row, bottom - grid.top + 1), slice(column, right - grid.left + 1)
        if _is_inside(grid.codes, row, column) and (room := room - grid.codes[area].size) >= 0:
            is_merged[area] = grid.codes[row, column] != _BLANK
            if counts[row] > 1:
                for values in grid.codes, grid.numbers:
                    values[area] = values[row, column]
    return is_merged
