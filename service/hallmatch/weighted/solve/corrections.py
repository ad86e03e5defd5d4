"""More precise answers for a matrix, from a first one that is right to a float's last digits.

Both are passes as in passes.py, which explains the cap. Each pass adds a term to the potentials.

`exactly` is for tiny weights. One of those makes the promised ε so small that no rounding is
allowed at all. But only a cell whose reduced cost is nearly 0 can be in an optimum, and a row
usually has about two. So those are listed, and solved in integers on finer and finer grids until
nothing is left of their costs. Shortest paths find the least prices, so cells far above the cap
can be dropped. A pass's duals are multiples of its grid, so no sum is rounded.

`refined` is for huge costs in the optimum, which blur all others. The first answer's reduced costs
are the same problem without the large numbers, so floats solve that far more finely.
"""

import math
from typing import Annotated, TypeAlias

import numpy as np

from hallmatch.core.graph import NONE, Cell, Ints, Offsets
from hallmatch.core.kernels.compiled import inline, kernel, matrix_kernel
from hallmatch.core.limits import WORK_SLICE, Deadline
from hallmatch.weighted.model import (
    Cells,
    Floats,
    Matrix,
    MatrixAnswer,
    Positions,
    Term,
    Terms,
)
from hallmatch.weighted.solve.assignment import AssignmentProblem, Costs
from hallmatch.weighted.solve.jonker_volgenant import is_solved_by_columns, solve_wide, wide_form
from hallmatch.weighted.solve.shortest_paths import augment

_SMALLEST_FLOAT = 5e-324
_GRID_SHARE = 2.0**-49
"""Of the largest dual that a pass can find. A float then holds the sum of a few exactly."""
_REACH = 4
"""Times the cap: no later pass can make a cell tight that has a larger reduced cost."""
_FIRST_ERROR = 128
"""Steps of the first grid by which the first answer may be off."""
_FEW_ROWS = 16
"""Listing stops once it is this many rows' share ahead of the cells allowed."""
_MOST_TERMS = 64
"""What /v1/verify accepts."""
_CHUNK = 64
"""Cells that one vector loop tests at a time. Only a chunk with a hit is read cell by cell."""

_Listed = tuple[Offsets, Ints, Costs, Floats]
"""The listed cells of a wide matrix: each row's start, and each cell's column, its cost on the grid
and its remainder. With a threshold, the column `width + row` stands for leaving that row alone."""
_Solution = tuple[Ints, Ints, Costs, Costs]
"""Each row's column, each column's row, its price, and its stake: the part of its earlier price
that this pass has taken off its costs."""


_Slacks: TypeAlias = Annotated[Floats, "2-D"]
_Side = tuple[Positions, Floats, Floats]
"""Its end of each pair, its potentials, and room for its stakes."""


def exactly(
    matrix: Matrix, first: MatrixAnswer, most_cells: int, deadline: Deadline
) -> MatrixAnswer | None:
    """The exact optimum of a matrix of floats.

    None if more than about `most_cells` are nearly tight, or the first answer is too far off.
    """
    (weights, sign, threshold), (rows, columns, (p, q, _), _) = matrix, first
    left_count, is_turned = len(p), is_solved_by_columns(weights)
    if is_turned:
        rows, columns, p, q = columns, rows, q, p
    single = math.inf if threshold is None else sign * threshold
    cells = wide_form(weights)
    listed, solution, grid = _first_pass(cells, sign, single, rows, columns, q, most_cells)
    if not grid:
        return None

    height, first_grid, count = len(p), grid, 0
    terms, every_row = np.empty((4, height + len(q) + 1)), np.arange(height, dtype="i4")
    problem = AssignmentProblem(*listed[:3], len(solution[1]))
    while True:
        grid = _next_pass(listed, solution, grid, terms[count], is_turned)
        if not grid:
            break
        count += 1
        if count == len(terms) - 1:  # One more is kept for the threshold.
            if len(terms) == _MOST_TERMS:
                return None
            terms = np.concatenate([terms, terms])
        done = 0
        while done < height:
            deadline.check()
            done += augment(problem, *solution[:3], every_row[done:], WORK_SLICE)[0]

    count = _take_out_offset(terms, count + 1, height, is_turned, single, first_grid)
    potentials = Term(terms[0, :left_count], terms[0, left_count:-1], terms.item(0, -1))
    return MatrixAnswer(*_pairs(solution[0], len(q), is_turned), potentials, terms[1:count])


@matrix_kernel
def _first_pass(
    cells: Cells[Cell],
    sign: float,
    single: float,
    rows: Positions,
    matched: Positions,
    q: Floats,
    most_cells: int,
) -> tuple[_Listed, _Solution, float]:
    """The nearly tight cells and the first answer on a grid, and that grid. It is 0 on failure."""
    height, width = cells.shape
    count = width + (height if single < np.inf else 0)
    column_of, duals = np.empty(height, np.int32), np.empty(height)
    prices, size = np.zeros(count, np.int64), abs(single) if single < np.inf else 0.0
    for row in range(height):
        column_of[row], duals[row] = width + row, single
    for pair, row in enumerate(rows):
        column_of[row], cost = matched[pair], sign * cells[row, matched[pair]]
        duals[row], size = cost - q[matched[pair]], max(size, abs(cost) - q[matched[pair]])
    grid = max(_power_above(size) * _GRID_SHARE, _SMALLEST_FLOAT)
    is_sound, reach = size < 1e300, 4 * _REACH * height * _FIRST_ERROR * grid

    starts, listed = np.zeros(height + 1, np.uint32), 0
    columns = np.empty(2 * count, np.int32)
    for row in range(height):
        if listed * height > most_cells * (row + _FEW_ROWS):
            is_sound = False
            break
        if listed + width >= len(columns):
            columns = np.concatenate((columns, columns))
        bar = duals[row] + reach
        for begin in range(0, width, _CHUNK):
            line, own_q, hits = cells[row, begin : begin + _CHUNK], q[begin : begin + _CHUNK], 0
            for place in range(len(line)):
                hits += sign * line[place] - own_q[place] <= bar
            for place in range(len(line) if hits else 0):
                if sign * line[place] - own_q[place] <= bar:
                    columns[np.uint32(listed)] = begin + place
                    listed += 1
        columns[listed] = width + row  # Kept only if the count moves on.
        starts[row + 1] = listed = listed + (single <= bar)

    costs, remainders = np.empty(listed * is_sound, np.int64), np.empty(listed * is_sound)
    for row in range(height if is_sound else 0):
        for edge in range(starts[row], starts[row + 1]):
            column = columns[edge]
            cost, price = (
                (sign * cells[row, column], -q[column]) if column < width else (single, 0.0)
            )
            is_sound &= cost + price >= duals[row] - (_FIRST_ERROR - 2) * grid
            costs[edge], remainders[edge] = _split(cost, grid)
            prices[column] = _split(price, grid)[0]
    grid = grid if is_sound else 0.0
    row_of, stakes = np.empty(count, np.int32), np.zeros(count, np.int64)
    return (starts, columns, costs, remainders), (column_of, row_of, prices, stakes), grid


@kernel
def _next_pass(
    listed: _Listed, solution: _Solution, grid: float, term: Floats, is_turned: bool
) -> float:
    """Write the duals into `term`, and restate the problem on a finer grid: that, or 0 if done."""
    (starts, columns, costs, remainders), (column_of, row_of, prices, stakes) = listed, solution
    height, width = len(column_of), len(term) - 1 - len(column_of)
    p, q = (term[width:], term) if is_turned else (term, term[height:])
    term[-1], violation, remainder = 0.0, 0, 0.0
    for column in range(width):
        q[column] = (stakes[column] - prices[column]) * grid
    for row in range(height):
        dual = 0
        for edge in range(starts[row], starts[row + 1]):
            costs[edge] += prices[columns[edge]]
            dual += costs[edge] if columns[edge] == column_of[row] else 0
        for edge in range(starts[row], starts[row + 1]):
            costs[edge] -= dual
            violation = max(violation, -costs[edge])
            remainder = max(remainder, abs(remainders[edge]))
        p[row] = dual * grid
    if not (violation or remainder):
        return 0.0

    cap = _power_above(2 * height * (violation * grid + remainder))
    finer = max(_REACH * cap * _GRID_SHARE, _SMALLEST_FLOAT)
    for column in range(len(prices)):  # In a square problem every column stays matched anyway.
        stake = min(prices[column] * grid, cap) if height < len(prices) else 0.0
        stakes[column], prices[column], row_of[column] = int(stake / finer), 0, NONE
    begin = kept = 0
    for row in range(height):
        for edge in range(begin, starts[row + 1]):
            if costs[edge] * grid <= _REACH * cap:
                digit, remainders[kept] = _split(remainders[edge], finer)
                costs[kept] = int(costs[edge] * grid / finer) + digit - stakes[columns[edge]]
                columns[kept] = columns[edge]
                kept += 1
        begin, starts[row + 1], column_of[row] = int(starts[row + 1]), kept, NONE
    return finer


@kernel
def _take_out_offset(
    terms: Terms, count: int, height: int, is_turned: bool, single: float, grid: float
) -> int:
    """Turn the rows' duals into potentials, none of them positive. Returns the number of terms."""
    begin = terms.shape[1] - 1 - height if is_turned else 0
    highest = 0.0
    for term in range(count):
        most = 0.0
        for row in range(begin, begin + height):
            most = max(most, terms[term, row])
        highest += (np.floor(most / grid) + (term > 0)) * grid
    on_grid = highest if single == np.inf else _split(single, grid)[0] * grid
    terms[0, -1] = offset = highest if single == np.inf else single
    for place in range(terms.shape[1]):
        is_row = begin <= place < begin + height
        terms[0, place] -= on_grid * is_row
        terms[count, place] = (on_grid - offset) * is_row
    return max(count + (on_grid != offset), 2)  # Only a corrected answer is checked with no margin.


@kernel
def _pairs(column_of: Ints, width: int, is_turned: bool) -> tuple[Positions, Positions]:
    """In the order of the caller's rows."""
    partners, count = np.full(width if is_turned else len(column_of), NONE, np.int32), 0
    for row, column in enumerate(column_of):
        if column < width:
            partners[column if is_turned else row] = row if is_turned else column
    rows, columns = np.empty(len(column_of), np.intp), np.empty(len(column_of), np.intp)
    for row, column in enumerate(partners):
        if column != NONE:
            rows[count], columns[count] = row, column
            count += 1
    return rows[:count], columns[:count]


@inline
def _split(number: float, grid: float) -> tuple[int, float]:
    """The nearest multiple of the grid, in steps, and the exact remainder."""
    steps = np.rint(number / grid)
    return int(steps), number - steps * grid


@inline
def _power_above(number: float) -> float:
    return math.ldexp(1.0, math.frexp(number)[1]) if number else 0.0


def refined(matrix: Matrix, first: MatrixAnswer, deadline: Deadline) -> MatrixAnswer | None:
    """The optimum of the first answer's reduced costs, whose potentials are one correction."""
    weights, sign, threshold = matrix
    rows, columns, (p, q, offset), _ = first
    is_turned, is_by_columns = is_solved_by_columns(weights), not weights.flags.c_contiguous
    slacks = np.empty(weights.shape[::-1] if is_turned else weights.shape)
    cells, own, other = (weights.T, q, p) if is_by_columns else (weights, p, q)
    shortfall = _fill(cells, sign, own, other, offset, slacks, is_by_columns != is_turned)

    p_stake, q_stake = np.empty(len(p)), np.empty(len(q))
    left, right = (rows, p, p_stake), (columns, q, q_stake)
    sides = (right, left) if is_turned else (left, right)
    error = _restate(slacks, *sides, shortfall, threshold is not None)
    if error == 0:  # Only the checker's margin was in the way, and a correction has none.
        return first._replace(corrections=np.zeros((1, len(p) + len(q) + 1)))
    second = solve_wide(slacks, 1.0, is_turned, None if threshold is None else 0.0, deadline)
    if second is None:
        return None
    p2, q2, offset2 = second.potentials
    correction = np.concatenate([p2 + p_stake, q2 + q_stake, [offset2]])
    return MatrixAnswer(second.rows, second.columns, first.potentials, correction[None])


@matrix_kernel
def _fill(
    cells: Cells[Cell],
    sign: float,
    p: Floats,
    q: Floats,
    offset: float,
    slacks: _Slacks,
    is_across: bool,
) -> float:
    """cost - p - offset - q for each cell, as if worked out with twice a float's digits.

    Returns the most that any falls below 0, found among the bits so that the loop has no branch.
    """
    line, shortfall = np.empty(len(q)), 0
    for row in range(len(p)):
        base, base_error = _sum_and_error(p[row], offset)
        own, target = cells[row], line if is_across else slacks[row]
        for column in range(len(q)):
            cell = own[column]
            tail = cell % 2048 if isinstance(cell, int) else 0  # The rest fits into a float.
            cost = sign * (cell - tail)
            both, error = _sum_and_error(base, q[column])
            slack, last_error = _sum_and_error(cost, -both)
            slack += last_error - error - base_error + sign * tail
            target[column] = slack = slack if cost < np.inf else cost
            shortfall = max(shortfall, int(np.float64(-slack).view(np.int64)))
        for column in range(len(q) if is_across else 0):
            slacks[column, row] = line[column]
    return np.int64(shortfall).view(np.float64)


@kernel(long=True)
def _restate(
    slacks: _Slacks, by_row: _Side, by_column: _Side, shortfall: float, has_singles: bool
) -> float:
    """Make the slacks into the second pass's costs. Returns the first pass's error.

    A vertex that a rival may leave out keeps as much of its potential as could be at stake.
    """
    (rows, p, p_stake), (columns, q, q_stake) = by_row, by_column
    error = shortfall
    for pair in range(len(rows)):
        error = max(error, slacks[rows[pair], columns[pair]])
    cap, top = 4 * len(p) * error, 0.0 if has_singles else np.inf
    for column in range(len(q)):
        q_stake[column] = min(-q[column], cap) if has_singles or len(p) < len(q) else 0.0
    for row in range(len(p)):
        stake = p_stake[row] = min(-p[row], cap) if has_singles else 0.0
        line = slacks[row]
        for column in range(len(q)):
            cost = line[column] - stake - q_stake[column]
            line[column] = top if cost > top else cost
    return error


@inline
def _sum_and_error(one: float, other: float) -> tuple[float, float]:
    large, small = (one, other) if abs(one) >= abs(other) else (other, one)
    return large + small, small - (large + small - large)
