"""Shortest augmenting paths on a matrix of floats in place, after Jonker and Volgenant (1987).

The terms are those of assignment.py. Column reduction gives the first prices. Dijkstra's algorithm
then matches one row at a time, most of them after a single scan.

All the time goes into scans of one row. Those loops have no branches, so that they compile to
vector instructions, and they compare floats by their bits, since only an integer minimum does.
"""

import numpy as np

from hallmatch.core.graph import NONE, Amounts, Cell, Ints, Weights
from hallmatch.core.kernels.compiled import inline, matrix_kernel
from hallmatch.core.limits import WORK_SLICE, Deadline
from hallmatch.weighted.model import Cells, Floats

_SLICE = 32 * WORK_SLICE
"""Cells to scan between two looks at the clock. A cell takes far less time than an edge."""
_FLAT = 4
"""Two costs count as level with each other if their prices differ by this many times as much."""
_LAST = 2**63 - 1
_GIVEN_UP = -1

_Tags = Amounts
"""A column's number, below a bit that is set once it is matched. Of equals, the least tag wins."""


def jonker_volgenant(cells: Weights, sign: float, deadline: Deadline) -> tuple[Ints, Floats] | None:
    """Each row's column, and the duals: that of each row, and then minus each column's price.

    None if not all rows can be matched, or a cell is no cost.
    """
    height, width = cells.shape
    column_of, duals = np.full(height, NONE, np.int32), np.empty(height + width)
    waiting = _advance(cells, sign, column_of, duals, _SLICE)
    while waiting > 0:
        deadline.check()
        waiting = _advance(cells, sign, column_of, duals, _SLICE)
    return None if waiting == _GIVEN_UP else (column_of, duals)


@matrix_kernel
def _advance(
    cells: Cells[Cell], sign: float, column_of: Ints, duals: Floats, allowance: int
) -> int:
    """Match rows in order until `allowance` cells are scanned. Returns how many are left."""
    height, width = cells.shape
    prices, row_of, tags = duals[height:], np.empty(width, np.int32), np.empty(width, np.int64)
    for column in range(width):
        row_of[column], tags[column] = NONE, column
    if column_of[0] == NONE:
        _first_prices(cells, sign, prices)
    distance, reached_from = np.empty(width), np.empty(width, np.int32)
    search = distance, reached_from, np.empty(height, np.int32), np.empty(height), np.empty(height)
    for row in range(height):
        if column_of[row] != NONE:
            row_of[column_of[row]] = row
            tags[column_of[row]] += _matched_bit(width)
        elif allowance <= 0:
            return height - row
        else:
            scans = _augment(cells, sign, row, column_of, row_of, prices, tags, search)
            if scans == _GIVEN_UP:
                return _GIVEN_UP
            allowance -= scans * width

    lowest = prices.min()  # It becomes 0, as the price of a free column is.
    for column in range(width):
        prices[column] = lowest - prices[column]
    for row, own in enumerate(column_of):
        duals[row] = sign * cells[row, own] - prices[own]
    return 0


@inline
def _first_prices(cells: Weights, sign: float, prices: Floats) -> None:
    """Column reduction: each column starts level with its cheapest row.

    Prices start at 0 instead if some columns will stay free, or if this would hide ties.
    """
    if len(cells) == len(prices):
        prices[:] = -np.inf
        for row in range(len(cells)):
            line = cells[row]
            for column in range(len(prices)):
                price = -sign * line[column]
                prices[column] = price if price > prices[column] else prices[column]
    if len(cells) < len(prices) or _hides_ties(cells, prices):
        prices[:] = 0.0


@inline
def _hides_ties(cells: Weights, prices: Floats) -> bool:
    """Whether prices differ far more than costs, for many sampled pairs of cells in a row.

    So it is where most similarities vanish, or most cells hold one filler or infinity. A search
    then passes through every cheaper column. With equal prices it would end at once at a free one.
    """
    half, flat = len(prices) // 2, 0
    for column in range(half):
        line, other = cells[column * 7 % len(prices)], column + half
        spread = abs(np.float64(line[column]) - line[other]) if line[column] != line[other] else 0.0
        flat += _FLAT * spread < abs(prices[column] - prices[other])
    return 4 * flat > half


@inline
def _augment(
    cells: Weights,
    sign: float,
    root: int,
    column_of: Ints,
    row_of: Ints,
    prices: Floats,
    tags: _Tags,
    search: tuple[Floats, Ints, Ints, Floats, Floats],
) -> int:
    """Dijkstra from a waiting row to the nearest free column. Returns the rows scanned."""
    distance, reached_from, closed, closed_at, closed_price = search
    for column in range(len(distance)):
        distance[column] = np.inf
    row, base, count = root, 0.0, 0
    while True:
        column = _relax(cells[row], sign, prices, tags, base, row, distance, reached_from)
        radius = distance[column]
        if not abs(radius) < np.inf:
            return _GIVEN_UP
        if row_of[column] == NONE:
            break
        row = row_of[column]
        base = radius - (sign * cells[row, column] + prices[column])
        closed[count], closed_at[count], closed_price[count] = column, radius, prices[column]
        prices[column] = distance[column] = np.inf  # So that no scan finds it again.
        count += 1

    for step in range(count):
        prices[closed[step]] = closed_price[step] + max(radius - closed_at[step], 0.0)
    tags[column] += _matched_bit(len(tags))
    while column != NONE:
        row = row_of[column] = reached_from[column]
        column_of[row], column = column, column_of[row]
    return count + 1


@inline
def _relax(
    costs: Weights,
    sign: float,
    prices: Floats,
    tags: _Tags,
    base: float,
    row: int,
    distance: Floats,
    reached_from: Ints,
) -> int:
    """Shorten the distances through one row. Returns the nearest column.

    A tag in place of the last bits gives the column along with the minimum. If those bits mattered,
    a second scan picks among the columns that have the very minimum.
    """
    kept_bits = -2 * _matched_bit(len(tags))
    least = tagged = _LAST
    for column in range(len(tags)):
        length, known = sign * costs[column] + prices[column] + base, distance[column]
        reached_from[column] = row if length < known else reached_from[column]
        distance[column] = length = length if length < known else known
        rank = _rank(length)
        least, tagged = min(least, rank), min(tagged, rank & kept_bits | tags[column])
    if _rank(distance[tagged & _matched_bit(len(tags)) - 1]) != least:
        tagged = _LAST
        for column in range(len(tags)):
            tagged = min(tagged, tags[column] | (0 if _rank(distance[column]) == least else _LAST))
    return tagged & _matched_bit(len(tags)) - 1


@inline
def _matched_bit(width: int) -> int:
    """A power of two above every column's number."""
    return 1 << 16 if width < 1 << 16 else 1 << 31


@inline
def _rank(number: float) -> int:
    """An integer in the same order as the floats."""
    bits = np.float64(number).view(np.int64)
    return bits ^ (bits >> 63 & _LAST)  # type: ignore[return-value]
