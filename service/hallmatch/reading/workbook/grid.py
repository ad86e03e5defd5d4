"""A sheet as the child sends it: numbers in bulk, and a code for each other cell."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hallmatch.common.exact import EXACT_FLOATS
from hallmatch.kernels.grouping import indices
from hallmatch.model.arrays import Ints
from hallmatch.reading.sheet import FLOAT, OTHER, Contents, Plain, Sheet, Shown, Values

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
    errors = [at for at, text in sent["odd"].items() if isinstance(text, str)]
    if not (whole := _reaching(grid, errors)):
        return None
    codes, numbers, top, left = whole
    others = list(sent["others"])
    for (row, column), text in sent["odd"].items():
        at = row - top, column - left
        if isinstance(text, str):
            others.append(text)
        elif text[0] and _is_inside(codes, *at) and codes[at] == _NUMBER:
            others.append(Shown(numbers[at]))
            others[-1].text = text[0]
        else:
            continue
        codes[at] = len(others) - 1
    _spread_merged(whole, sent["merges"])
    filled = indices(codes.ravel() != _BLANK)
    rows, columns = np.divmod(filled, np.int32(max(codes.shape[1], 1)))
    contents = _Coded(codes.ravel()[filled], numbers.ravel()[filled], others)
    return Sheet(part, rows + top, columns + left, contents)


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


def _spread_merged(grid: _Grid, merges: list[Any]) -> None:
    """A merged cell says the same of each row and column that it covers, unless it is a title."""
    room = grid.codes.size  # Merges that overlap could otherwise take any time.
    counts = (grid.codes != _BLANK).sum(axis=1) if merges else []
    for (first_row, first_column), (last_row, last_column) in merges:
        row, column = first_row - grid.top, first_column - grid.left
        if _is_inside(grid.codes, row, column) and counts[row] > 1:
            area = slice(row, last_row - grid.top + 1), slice(column, last_column - grid.left + 1)
            if (room := room - grid.codes[area].size) >= 0:
                for values in grid.codes, grid.numbers:
                    values[area] = values[row, column]
