"""From an answer that is right to a float's last digits, an easier matrix with the same optima.

A cell's slack is its cost, plus its column's price, less its row's dual. A matching costs a
constant, plus its slacks, plus the prices of the columns that it leaves out. If no slack is below
-v and ours are about 0, then an optimum of n pairs has no term above 2nv. So cells with a larger
slack are dropped, and larger prices are capped. An optimum differs from ours by alternating cycles
and paths of the other cells, so a pair on none is decided. The slacks of the undecided rest are the
next matrix, which floats solve some 11 digits further.

No error adds up. Duals are rounded to a grid, a power of two that shrinks from round to round. So
an exact slack differs from the caller's cost by whole steps, and its float tells by how many.
"""

import math
from typing import Annotated, TypeAlias

import numpy as np

from hallmatch.core.graph import NONE, Amounts, Cell, Ints, Offsets, Weights
from hallmatch.core.kernels.compiled import inline, matrix_kernel
from hallmatch.weighted.model import Cells, Floats, Positions

_GRID_SHARE = 2.0**-49
"""Of the duals' sizes. A slack that is worked out in floats is then off by under half a step."""
_DOUBT = 16
"""v, in steps of the grid."""
_CHUNK = 48
"""Cells to a word of bits."""
_MOST_SWEEPS = 100

_Costs: TypeAlias = Annotated[Floats, "2-D"]
_Bits: TypeAlias = Annotated[Amounts, "2-D"]
_Places = tuple[Offsets, Offsets]


class Undecided:
    """What is left to solve of a contiguous matrix that is no taller than wide."""

    costs, _grid = np.empty((0, 0)), math.inf
    _places = np.empty(0, np.uint32), np.empty(0, np.uint32)
    """The rows and the columns of the matrix that the costs stand for. At first, all are left."""

    def __init__(self, weights: Weights, sign: float) -> None:
        self.column_of = np.empty(len(weights), np.intp)
        """An exact optimum, once a round leaves no costs."""
        is_across = not weights.flags.c_contiguous
        self._matrix = weights.T if is_across else weights, is_across, sign, self.column_of

    def narrow(self, columns: Positions, prices: Floats) -> bool:
        """One round, given each remaining row's column. False if that is wrong, or too far off."""
        self.costs, self._places, self._grid = _narrow(
            *self._matrix, self.costs, self._places, self._grid, columns, prices
        )
        return self._grid > 0


@matrix_kernel
def _narrow(
    weights: Cells[Cell],
    is_across: bool,
    sign: float,
    column_of: Positions,
    costs: _Costs,
    places: _Places,
    last_grid: float,
    found: Positions,
    hints: Floats,
) -> tuple[_Costs, _Places, float]:
    """If `is_across`, the matrix is the transpose of `weights`. The costs are overwritten."""
    is_first, refusal = last_grid == np.inf, (costs, places, 0.0)
    whole = weights.T if is_across else weights
    height, width = whole.shape if is_first else costs.shape
    if (len(found), len(hints)) != (height, width):
        return refusal
    duals, prices, size = np.empty(height), np.zeros(width), 0.0
    row_of = np.full(width, NONE, np.int32)
    for row, column in enumerate(found):
        if not 0 <= column < width or row_of[column] != NONE:
            return refusal
        row_of[column], prices[column] = row, hints[column]
        duals[row] = sign * whole[row, column] if is_first else costs[row, column]
        own_size = abs(duals[row]) + abs(hints[column])
        if not own_size < 1e306 or (hints[column] < 0 and height < width):
            return refusal
        size = max(size, own_size)
        column_of[row if is_first else places[0][row]] = column if is_first else places[1][column]
    grid = max(math.ldexp(_GRID_SHARE, math.frexp(size)[1]) if size else 0.0, 5e-324)
    if grid >= last_grid:
        return refusal
    for row, column in enumerate(found):
        prices[column] -= _remainder(prices[column], grid)
        duals[row] += prices[column]
        duals[row] -= _remainder(duals[row], grid)

    reach, cells = 2 * height * _DOUBT * grid, np.empty(width, weights.dtype)
    near = np.empty((height + 2, (width + _CHUNK - 1) // _CHUNK), np.int64)
    for row in range(height):
        span = duals[row] - _DOUBT * grid, duals[row] + reach
        for column in range(width if is_first and is_across else 0):
            cells[column] = weights[column, row]
        if not (
            _mark(cells if is_across else weights[row], sign, prices, span, near[row])
            if is_first
            else _mark(costs[row], 1.0, prices, span, near[row])
        ):
            return refusal
    room = np.empty(height, np.uint32), np.empty(width, np.uint32)
    cheap = reach if height < width else -np.inf
    counts = _on_cycles(near, found, row_of, prices, cheap, room)
    rows, columns = room[0][: counts[0]], room[1][: counts[1]]
    stated = rows.copy(), columns.copy()
    if not is_first:
        _gather(places[0], rows, stated[0])
        _gather(places[1], columns, stated[1])
    space = np.empty(len(rows) * len(columns)) if is_first else costs.reshape(-1)
    rest, is_optimal = space[: len(rows) * len(columns)].reshape(counts), True
    own_prices, stakes = np.empty(len(columns)), np.empty(len(columns))
    for place, column in enumerate(columns):
        own_prices[place], row_of[column] = prices[column], place  # From here on, its place.
        stakes[place] = max(min(prices[column], reach), 0.0)
    rough = np.empty(len(columns))
    for place, row in enumerate(rows):
        _gather(whole[stated[0][place]], stated[1], cells)
        if not is_first:
            _gather(costs[row], columns, rough)
        for at in range(len(columns) if is_first else 0):
            rough[at] = sign * cells[at]
        own, bounds = row_of[found[row]], (duals[row], grid, reach)
        is_optimal &= _restate(cells, sign, rough, own, own_prices, stakes, bounds, rest[place])
    return np.empty((0, 0)) if is_optimal else rest, stated, grid


@inline
def _mark(
    costs: Weights, sign: float, prices: Floats, span: tuple[float, float], near: Amounts
) -> bool:
    """Set a bit for each net cost within the span. False if one is below it, or is no number."""
    (floor, bar), is_sound = span, True
    for word in range(len(near)):
        begin, bits = word * _CHUNK, 0
        cells, own = costs[begin : begin + _CHUNK], prices[begin : begin + _CHUNK]
        for place in range(len(cells)):
            net = sign * cells[place] + own[place]
            bits |= (net <= bar) << place | (1 - (net >= floor)) << _CHUNK
        near[word] = bits
        is_sound &= bits >> _CHUNK == 0
    return is_sound


@inline
def _on_cycles(
    near: _Bits, found: Positions, row_of: Ints, prices: Floats, cheap: float, room: _Places
) -> tuple[int, int]:
    """List and count the undecided rows and columns. One up to the price `cheap` may be left out.

    A pair is decided if its row has no other column to go to, or no other row can take its column.
    The last two rows of `near` are room for sets of columns.
    """
    (rows, columns), words, count = room, near.shape[1], len(found)
    is_open, is_wanted = near[-1], near[-2]
    for word in range(words):
        is_open[word] = -1
    for row, column in enumerate(found):
        rows[row] = row
        near[row, column // _CHUNK] &= ~(1 << column % _CHUNK)
    for _ in range(_MOST_SWEEPS):
        for word in range(words):
            is_wanted[word] = 0
        for row in rows[:count]:
            for word in range(words):
                is_wanted[word] |= near[row, word]
        before, count = count, 0
        for row in rows[:before]:
            word, bit, others = found[row] // _CHUNK, 1 << found[row] % _CHUNK, 0
            if is_wanted[word] & bit or prices[found[row]] <= cheap:
                for other in range(words):
                    others |= near[row, other] & is_open[other]
            is_open[word] &= -1 if others else ~bit
            rows[count] = row  # Kept only if the count moves on.
            count += others != 0
        if count == before:
            break
    width = 0
    for column in range(len(prices) if count else 0):
        columns[width] = column
        bits = is_wanted if row_of[column] == NONE else is_open
        width += bits[column // _CHUNK] >> column % _CHUNK & 1
    return count, width


@inline
def _gather(items: Weights, chosen: Offsets, picked: Weights) -> None:
    for place in range(len(chosen)):
        picked[place] = items[chosen[place]]


@inline
def _restate(
    cells: Weights,
    sign: float,
    costs: Floats,
    own: int,
    prices: Floats,
    stakes: Floats,
    bounds: tuple[float, float, float],
    line: Floats,
) -> bool:
    """Write a row of the next matrix. Returns whether its own cell has the least slack."""
    (dual, grid, reach), is_least = bounds, True
    least, least_low = _exactly(costs[own] + prices[own] - dual, cells[own], sign, grid)
    for at in range(len(line)):
        slack = costs[at] + prices[at] - dual
        high, low = _exactly(slack, cells[at], sign, grid)
        line[at] = high - stakes[at] + low if slack <= reach else np.inf
        is_least &= (slack > reach) | (high > least) | (high == least) & (low >= least_low)
    return is_least


@inline
def _exactly(slack: float, cell: float, sign: float, grid: float) -> tuple[float, float]:
    """A cell's small slack, as whole steps and the cost's remainder. Remainders span one step."""
    if isinstance(cell, int):
        low = sign * (cell & int(max(min(grid, 2.0**52), 1.0)) - 1)
    else:
        low = _remainder(sign * cell, grid)
    return slack - low - _remainder(slack - low, grid), low


@inline
def _remainder(number: float, grid: float) -> float:
    """What exceeds the nearest multiple of the grid. Beside 2⁵² steps, a sum has no finer bits."""
    shift = math.copysign(2.0**52 * grid, number)
    return number - (number + shift - shift) if abs(number) < abs(shift) else 0.0
