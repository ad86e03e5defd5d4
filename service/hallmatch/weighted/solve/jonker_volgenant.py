"""Jonker and Volgenant's shortest augmenting paths (1987), on a matrix of floats in place.

The terms are those of assignment.py. Column reduction and a few bids (augmenting row
reduction) match most rows at two scans each. Dijkstra's algorithm then matches the rest.

All the time goes into scans of one row. Those loops have no branches, so that they compile to
vector instructions, and they compare floats by their bits, since only an integer minimum does.
"""

import math
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import NONE, Cell, Ints, Weights
from hallmatch.core.kernels.compiled import inline, kernel, matrix_kernel
from hallmatch.core.limits import WORK_SLICE, Deadline
from hallmatch.weighted.model import Cells, Floats, Matrix, MatrixAnswer, Positions, Term

_SLICE = 32 * WORK_SLICE
"""Cells to scan between two looks at the clock. A cell takes far less time than an edge."""
_BIDS_PER_ROW = 2
"""Bids after these are mostly wars over tiny differences, which one shortest path ends."""
_STEEPEST_RAISE = 1000
"""Times the duals so far. A larger raise comes from a huge cost, and would blur the price."""
_FLAT = 4
"""Two costs count as level with each other if their prices differ by this many times as much."""
_COLUMN_BITS = 31
_LAST = 2**63 - 1
_TILE = 32
"""Rows that are transposed together, so that they stay in the cache."""
_GIVEN_UP = -1

MatrixState = tuple[Positions, Floats, Floats]
"""Each row's column, the cost of that cell, and each column's price."""
_Tags = NDArray[np.int64]
"""A column's number, below a bit that is set once it is matched. Of equals, the least tag wins."""


def solve_matrix(matrix: Matrix, deadline: Deadline) -> MatrixAnswer | None:
    """The optimum in floats. None if the smaller side cannot be matched, or a cell is no cost."""
    weights, sign, threshold = matrix
    is_turned = is_solved_by_columns(weights)
    if threshold is None:
        return solve_wide(wide_form(weights), sign, is_turned, None, deadline)
    costs = np.subtract(weights.T if is_turned else weights, threshold, dtype=np.float64, order="C")
    clip = np.minimum if sign > 0 else np.maximum
    clip(costs, 0, out=costs)
    return solve_wide(costs, sign, is_turned, sign * threshold, deadline)


def is_solved_by_columns(weights: Weights) -> bool:
    height, width = weights.shape
    return height > width or (height == width and not weights.flags.c_contiguous)


def wide_form(weights: Weights) -> Weights:
    """The matrix or its transpose: no taller than wide, and contiguous by rows."""
    costs = weights.T if is_solved_by_columns(weights) else weights
    return costs if costs.flags.c_contiguous else transposed(costs.T)


def solve_wide(
    costs: Weights, sign: float, is_turned: bool, offset: float | None, deadline: Deadline
) -> MatrixAnswer | None:
    """The answer for a matrix, from its wide form, which is its transpose if `is_turned`.

    If there is an offset, it has been taken off the costs, and a cell of 0 stands for no pair.
    """
    state = by_shortest_paths(costs, sign, deadline)
    if state is None:
        return None
    (columns, p, q), rows = state, np.empty(len(costs), np.intp)
    count, highest = _settle(state, rows, is_turned, offset is not None)
    if count < len(rows):
        rows, columns = rows[:count], columns[:count]
    if is_turned:
        rows, columns, p, q = columns, rows, q, p
    return MatrixAnswer(rows, columns, Term(p, q, highest if offset is None else offset))


def by_shortest_paths(
    costs: Weights,
    sign: float,
    deadline: Deadline,
    keeps_ties: bool = False,
    allowance: int = _SLICE,
) -> MatrixState | None:
    """The optimum of a wide matrix. None if not all rows can be matched, or a cell is no cost.

    Rounding errors break ties, and a search may then pass every tied column before a free one.
    `keeps_ties` gives up three bits to prevent that: prices get a common offset, beside which a
    cost is rounded the same way in every sum. The deadline is checked after each `allowance` cells.
    """
    height, width = costs.shape
    state = np.empty(height, np.intp), np.empty(height), np.empty(width)
    waiting = _advance(costs, sign, state, True, keeps_ties, allowance)
    while waiting > 0:
        deadline.check()
        waiting = _advance(costs, sign, state, False, keeps_ties, allowance)
    return None if waiting == _GIVEN_UP else state


@matrix_kernel
def _advance(
    costs: Cells[Cell],
    sign: float,
    state: MatrixState,
    is_new: bool,
    keeps_ties: bool,
    allowance: int,
) -> int:
    """Start the matching or go on with it. Returns how many rows are still unmatched."""
    column_of, paid, prices = state
    height, width = costs.shape
    row_of, tags = np.empty(width, np.int32), np.empty(width, np.int64)
    for column in range(width):
        row_of[column], tags[column] = NONE, column
    queue = np.empty(height, np.int32)
    if is_new:
        size = _initialize(costs, sign, column_of, row_of, prices, tags, queue)
        if size == _GIVEN_UP:
            return _GIVEN_UP
        if keeps_ties and size:
            prices += math.ldexp(3.0, math.frexp(size)[1])
    waiting = 0
    for row, column in enumerate(column_of):
        waiting += column == NONE
        if column != NONE:
            row_of[column], tags[column] = row, column + _matched_bit(width)

    room = width if waiting else 0
    search = np.empty(room), np.empty(room, np.int32), queue, paid, np.empty(height)
    for root in range(height):
        if column_of[root] == NONE and allowance > 0:
            scans = _augment(costs, sign, root, column_of, row_of, prices, tags, search)
            if scans == _GIVEN_UP:
                return _GIVEN_UP
            waiting, allowance = waiting - 1, allowance - scans * width
    for row in range(0 if waiting else height):
        paid[row] = sign * costs[row, column_of[row]]
    if keeps_ties and not waiting:
        prices -= prices.min()
    return waiting


@inline
def _initialize(
    costs: Weights,
    sign: float,
    column_of: Positions,
    row_of: Ints,
    prices: Floats,
    tags: _Tags,
    queue: Ints,
) -> float:
    """Column reduction and the first bids. Returns the duals' size, unless a row has no cost."""
    height, width = costs.shape
    for row in range(height):
        column_of[row], queue[row] = NONE, row
    is_level = height == width
    for column in range(width):
        prices[column] = -np.inf if is_level else 0.0
    if is_level:  # Every column will be matched, so each may start level with its cheapest row.
        for row in range(height):
            _level(costs[row], sign, prices)
        is_level = not _hides_ties(costs, prices)
        for column in range(0 if is_level else width):
            prices[column] = 0.0

    count, bids, usual = height, _BIDS_PER_ROW * height, 0.0
    while count and bids > 0:
        bids, kept = bids - count, 0
        for slot in range(count):
            row = queue[slot]
            column = _cheapest(costs[row], sign, prices, tags)
            price, rival = prices[column], row_of[column]
            best = sign * costs[row, column] + price
            if not abs(best) < np.inf:
                return _GIVEN_UP
            usual = max(usual, abs(best) + abs(price))
            if rival != NONE or is_level:
                prices[column] = np.inf
                other = _cheapest(costs[row], sign, prices, tags)
                lead = sign * costs[row, other] + prices[other] - best
                is_useful = 0 < lead <= _STEEPEST_RAISE * usual
                prices[column] = price + lead if is_useful else price
                if rival != NONE and not is_useful:
                    continue
            column_of[row], row_of[column], tags[column] = column, row, column + _matched_bit(width)
            if rival != NONE:
                column_of[rival], queue[kept] = NONE, rival
                kept += 1
        count = kept
    return usual


@inline
def _augment(
    costs: Weights,
    sign: float,
    root: int,
    column_of: Positions,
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
        column = _relax(costs[row], sign, prices, tags, base, row, distance, reached_from)
        radius = distance[column]
        if not abs(radius) < np.inf:
            return _GIVEN_UP
        if row_of[column] == NONE:
            break
        row = row_of[column]
        base = radius - (sign * costs[row, column] + prices[column])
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
def _hides_ties(costs: Weights, prices: Floats) -> bool:
    """Whether prices differ far more than costs, for many sampled pairs of cells in a row.

    So it is where most similarities vanish, or most cells hold one filler or infinity. A search
    then passes through every cheaper column. With equal prices it would end at once at a free one.
    """
    half, flat = len(prices) // 2, 0
    for column in range(half):
        line, other = costs[column * 7 % len(prices)], column + half
        spread = abs(np.float64(line[column]) - line[other]) if line[column] != line[other] else 0.0
        flat += _FLAT * spread < abs(prices[column] - prices[other])
    return 4 * flat > half


@inline
def _level(costs: Weights, sign: float, prices: Floats) -> None:
    for column in range(len(prices)):
        price = -sign * costs[column]
        prices[column] = price if price > prices[column] else prices[column]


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
    return 1 << 16 if width < 1 << 16 else 1 << _COLUMN_BITS


@inline
def _rank(number: float) -> int:
    """An integer in the same order as the floats."""
    bits = np.float64(number).view(np.int64)
    return bits ^ (bits >> 63 & _LAST)  # type: ignore[return-value]


@kernel
def _settle(
    state: MatrixState, rows: Positions, is_turned: bool, has_singles: bool
) -> tuple[int, float]:
    """Turn the state into pairs and potentials, in place. Returns their number, and the offset."""
    columns, paid, prices = state
    height, width = len(paid), len(prices)
    lowest, offset, count = 0.0, 0.0, 0  # With columns to spare, the free ones are the cheapest.
    for column in range(width if height == width else 0):
        lowest = min(lowest, prices[column]) if column else prices[0]
    for column in range(width):
        prices[column] = lowest - prices[column]
    for row, column in enumerate(columns):
        if has_singles and paid[row] == 0:
            prices[column] = 0
            continue
        paid[row] -= prices[column]
        offset = 0.0 if has_singles else max(offset, paid[row])
        rows[count], columns[count] = row, column
        count += 1
    for row in range(height):
        paid[row] = min(paid[row] - offset, 0.0)

    if is_turned:  # The pairs go in the order of the columns.
        row_of, place = np.full(width, NONE, np.int32), 0
        for pair in range(count):
            row_of[columns[pair]] = rows[pair]
        for column in range(width):
            if row_of[column] != NONE:
                rows[place], columns[place] = row_of[column], column
                place += 1
    return count, offset


def transposed(cells: Weights) -> Weights:
    """A transposed copy, in half the time that NumPy can take."""
    turned = np.empty(cells.shape[::-1], cells.dtype)  # Unlike Numba, NumPy uses huge pages.
    _transpose(cells, turned)
    return turned


@kernel
def _transpose(cells: Cells[Cell], turned: Annotated[NDArray[Cell], "2-D"]) -> None:
    for top in range(0, len(cells), _TILE):
        band = cells[top : top + _TILE]
        for column in range(len(turned)):
            target = turned[column, top : top + _TILE]
            for row in range(len(band)):
                target[row] = band[row, column]
