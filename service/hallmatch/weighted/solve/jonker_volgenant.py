"""Jonker and Volgenant's shortest augmenting paths (1987), on a matrix of floats in place.

The terms are those of assignment.py. Column reduction and a few bids (augmenting row
reduction) match most rows at two scans each. Dijkstra's algorithm then matches the rest.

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
_BIDS_PER_ROW = 2
"""Bids after these are mostly wars over tiny differences, which one shortest path ends."""
_STEEPEST_RAISE = 1000
"""Times the duals so far. A larger raise comes from a huge cost, and would blur the price."""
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
    column_of, duals = np.empty(height, np.int32), np.empty(height + width)
    waiting = _advance(cells, sign, column_of, duals, True, _SLICE)
    while waiting > 0:
        deadline.check()
        waiting = _advance(cells, sign, column_of, duals, False, _SLICE)
    return None if waiting == _GIVEN_UP else (column_of, duals)


@matrix_kernel
def _advance(
    cells: Cells[Cell], sign: float, column_of: Ints, duals: Floats, is_new: bool, allowance: int
) -> int:
    """Start the matching or go on with it. Returns how many rows are still unmatched."""
    height, width = cells.shape
    prices, queue = duals[height:], np.empty(height, np.int32)
    row_of, tags = np.empty(width, np.int32), np.empty(width, np.int64)
    for column in range(width):
        row_of[column], tags[column] = NONE, column
    if is_new:
        is_level = _first_prices(cells, sign, prices)
        if not _first_bids(cells, sign, column_of, row_of, prices, tags, queue, is_level):
            return _GIVEN_UP
    waiting = 0
    for row, column in enumerate(column_of):
        waiting += column == NONE
        if column != NONE:
            row_of[column], tags[column] = row, column + _matched_bit(width)

    search = np.empty(width), np.empty(width, np.int32), queue, np.empty(height), np.empty(height)
    for root in range(height):
        if column_of[root] == NONE and allowance > 0:
            scans = _augment(cells, sign, root, column_of, row_of, prices, tags, search)
            if scans == _GIVEN_UP:
                return _GIVEN_UP
            waiting, allowance = waiting - 1, allowance - scans * width
    if not waiting:
        _finish(cells, sign, column_of, duals)
    return waiting


@inline
def _first_prices(cells: Weights, sign: float, prices: Floats) -> bool:
    """Column reduction: each column starts level with its cheapest row. Returns whether it does.

    Prices start at 0 instead if some columns will stay free, or if this would hide ties.
    """
    if len(cells) == len(prices):
        prices[:] = -np.inf
        for row in range(len(cells)):
            line = cells[row]
            for column in range(len(prices)):
                price = -sign * line[column]
                prices[column] = price if price > prices[column] else prices[column]
        if not _hides_ties(cells, prices):
            return True
    prices[:] = 0.0
    return False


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
def _first_bids(
    cells: Weights,
    sign: float,
    column_of: Ints,
    row_of: Ints,
    prices: Floats,
    tags: _Tags,
    queue: Ints,
    is_level: bool,
) -> bool:
    """Each waiting row takes its best column, and raises that price to its second best.

    Returns False if a row has no finite cost.
    """
    height, width = cells.shape
    for row in range(height):
        column_of[row], queue[row] = NONE, row
    count, bids, usual = height, _BIDS_PER_ROW * height, 0.0
    while count and bids > 0:
        bids, kept = bids - count, 0
        for slot in range(count):
            row = queue[slot]
            column = _cheapest(cells[row], sign, prices, tags)
            price, rival = prices[column], row_of[column]
            best = sign * cells[row, column] + price
            if not abs(best) < np.inf:
                return False
            usual = max(usual, abs(best) + abs(price))
            if rival != NONE or is_level:
                prices[column] = np.inf
                other = _cheapest(cells[row], sign, prices, tags)
                lead = sign * cells[row, other] + prices[other] - best
                is_useful = 0 < lead <= _STEEPEST_RAISE * usual
                prices[column] = price + lead if is_useful else price
                if rival != NONE and not is_useful:
                    continue
            column_of[row], row_of[column], tags[column] = column, row, column + _matched_bit(width)
            if rival != NONE:
                column_of[rival], queue[kept] = NONE, rival
                kept += 1
        count = kept
    return True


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
def _finish(cells: Weights, sign: float, column_of: Ints, duals: Floats) -> None:
    """Turn the prices into the duals. The lowest price becomes 0, as that of a free column is."""
    prices, lowest = duals[len(cells) :], np.inf
    for price in prices:
        lowest = min(lowest, price)
    for column in range(len(prices)):
        prices[column] = lowest - prices[column]
    for row, column in enumerate(column_of):
        duals[row] = sign * cells[row, column] - prices[column]


@inline
def _cheapest(costs: Weights, sign: float, prices: Floats, tags: _Tags) -> int:
    """The column of least net cost.

    A tag in place of the last bits gives the column along with the minimum. If those bits mattered,
    a second scan picks among the columns that have the very minimum.
    """
    kept_bits = -2 * _matched_bit(len(tags))
    least = tagged = _LAST
    for column in range(len(tags)):
        rank = _rank(sign * costs[column] + prices[column])
        least, tagged = min(least, rank), min(tagged, rank & kept_bits | tags[column])
    found = tagged & _matched_bit(len(tags)) - 1
    if _rank(sign * costs[found] + prices[found]) != least:
        tagged = _LAST
        for column in range(len(tags)):
            is_least = _rank(sign * costs[column] + prices[column]) == least
            tagged = min(tagged, tags[column] | (0 if is_least else _LAST))
    return min(tagged & _matched_bit(len(tags)) - 1, len(tags) - 1)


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
    """Shorten the distances through one row, and find the nearest column as _cheapest does."""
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
