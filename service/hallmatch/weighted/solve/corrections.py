"""Answers for a matrix: one in floats, and for when that proves too little, more precise ones.

Those take further passes as in passes.py, which explains the cap. Each adds a term to the duals.

`_exactly` is for tiny weights. One of those makes the promised ε so small that no rounding is
allowed at all. But only a cell whose reduced cost is nearly 0 can be in an optimum, and a row
usually has about two. So those are listed, and solved in integers on finer and finer grids until
nothing is left of their costs. Shortest paths find the least prices, so cells far above the cap
can be dropped. A pass's duals are multiples of its grid, so no sum is rounded.

`_refined` is for huge costs in the optimum, which blur all others. The first answer's reduced costs
are the same problem without the large numbers, so floats solve that far more finely.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hallmatch.core.graph import NONE, Adjacency, Cell, Ints, Offsets, Weights
from hallmatch.core.kernels.compiled import inline, kernel, matrix_kernel
from hallmatch.core.limits import WORK_SLICE, Deadline
from hallmatch.weighted.model import Cells, Floats, Matrix, MatrixAnswer, Terms
from hallmatch.weighted.solve.assignment import AssignmentProblem, Costs
from hallmatch.weighted.solve.jonker_volgenant import jonker_volgenant
from hallmatch.weighted.solve.shortest_paths import augment

_FEW_CELLS, _FEW_SHARE = 2000, 6
"""Nearly tight cells are few up to this many, and one in this many of all besides."""
_SMALLEST_FLOAT = 5e-324
_GRID_SHARE = 2.0**-49
"""Of the largest dual that a pass can find. A float then holds the sum of a few exactly."""
_REACH = 4
"""Times the cap: no later pass can make a cell tight that has a larger reduced cost."""
_FIRST_ERROR = 128
"""Steps of the first grid by which the first answer may be off."""
_MOST_PASSES = 64
"""/v1/verify takes no more corrections."""
_CHUNK = 64
"""Cells that one vector loop tests at a time. Only a chunk with a hit is read cell by cell."""


class _Solution(NamedTuple):
    """A matching of every row."""

    columns: Ints
    duals: Terms
    """Each row's dual, and then minus each column's price."""


def ever_more_precise(matrix: Matrix, deadline: Deadline) -> Iterator[MatrixAnswer]:
    """Answers for the checker to try, the quickest first. None come if a row cannot be matched."""
    cells = matrix.cells if matrix.threshold is None else _clipped(matrix)
    sign, found = matrix.sign, jonker_volgenant(cells, matrix.sign, deadline)
    if found is None:
        return
    first = _Solution(found[0], found[1][np.newaxis])
    yield _answer(matrix, first)
    exact = _exactly(cells, sign, first, _FEW_CELLS + cells.size // _FEW_SHARE, deadline)
    finer = exact or _refined(cells, sign, first, deadline)
    if finer:
        yield _answer(matrix, finer, is_corrected=True)
    last = None if exact else _exactly(cells, sign, first, cells.size, deadline)
    if last:
        yield _answer(matrix, last, is_corrected=True)


def _clipped(matrix: Matrix) -> Weights:
    """For any size: no cell is worse than the threshold, and one that equals it is no pair.

    A spare column, which stays at price 0, keeps each row's dual within the threshold.
    """
    cells, sign, threshold, _ = matrix
    assert threshold is not None
    is_whole = cells.dtype == np.int64 and threshold % 1 == 0 and abs(threshold) < 2**63
    clipped = np.empty((len(cells), cells.shape[1] + 1), np.int64 if is_whole else np.float64)
    clipped[:, -1] = threshold
    better = np.minimum if sign > 0 else np.maximum
    better(cells, clipped[0, -1], out=clipped[:, :-1], dtype=clipped.dtype)
    return clipped


@np.errstate(all="ignore")  # After an overflow, the checker refuses the answer.
def _answer(matrix: Matrix, solution: _Solution, is_corrected: bool = False) -> MatrixAnswer:
    """The solution with potentials: a row's is its dual less the offset, and is not positive."""
    (cells, sign, threshold, _), (columns, duals) = matrix, solution
    height, width = cells.shape
    offset = _bound_on_sums(duals[:, :height]) if threshold is None else sign * threshold
    terms = duals.copy()
    terms[0, :height] -= offset
    if threshold is not None and len(terms) <= 2:  # Rounding may have left a potential above 0.
        terms[-1, :height] = np.minimum(terms[-1, :height], -terms[:-1, :height].sum(axis=0))
    if is_corrected:  # One more term has what that subtraction has lost.
        terms = np.vstack([terms, np.zeros_like(terms[0])])
        terms[-1, :height] = _lost_in_sums(duals[0, :height], -offset)
    if threshold is None:
        return MatrixAnswer(columns, terms, offset)

    paid = cells[np.arange(height), np.minimum(columns, width - 1)]
    is_single = (columns == width) | (sign * paid.astype(np.float64) >= offset)
    terms[:, np.flatnonzero(is_single)] = terms[:, height + columns[is_single]] = 0
    return MatrixAnswer(np.where(is_single, NONE, columns), terms[:, :-1].copy(), offset)


def _bound_on_sums(terms: Terms) -> float:
    """A float, 0 or more, that no sum of the terms exceeds."""
    tops = np.maximum.reduce(terms, axis=1, initial=0).tolist()
    bound: float = sum(tops)
    while len(tops) > 1 and bound < 1e308 and math.fsum([*tops, -bound]) > 0:
        bound = math.nextafter(bound, math.inf)
    return bound


def _exactly(
    cells: Weights, sign: float, first: _Solution, most_cells: int, deadline: Deadline
) -> _Solution | None:
    """The exact optimum of a matrix of floats. None if over `most_cells` are nearly tight."""
    height, width = cells.shape
    duals, q = first.duals[0, :height], first.duals[0, height:]
    size = float(abs(duals).max()) - 2 * float(q.min())
    if cells.dtype == np.int64 or not size < 1e300:
        return None
    grid = max(math.ldexp(_GRID_SHARE, math.frexp(size)[1]) if size else 0, _SMALLEST_FLOAT)
    bars = duals + 4 * _REACH * height * _FIRST_ERROR * grid
    listed = Adjacency(*_cells_below(cells, sign, bars, q, most_cells))
    if len(listed.targets) > most_cells:
        return None

    remainders = sign * cells[listed.owners(), listed.targets].astype(np.float64)
    costs, prices = np.rint(remainders / grid), np.rint(-q / grid).astype(np.int64)
    remainders -= costs * grid
    problem = AssignmentProblem(*listed, costs.astype(np.int64), width)
    column_of, row_of = first.columns.copy(), np.empty(width, np.int32)
    stakes, every_row = np.zeros(width, np.int64), np.arange(height, dtype=np.int32)
    terms = []
    for _ in range(_MOST_PASSES):
        term, grid = _next_pass(problem, remainders, column_of, prices, stakes, grid)
        terms.append(term)
        if not grid:
            return _Solution(column_of, np.array(terms))
        column_of[:] = row_of[:] = NONE
        done = 0
        while done < height:
            deadline.check()
            done += augment(problem, column_of, row_of, prices, every_row[done:], WORK_SLICE)[0]
    return None


@matrix_kernel
def _cells_below(
    cells: Cells[Cell], sign: float, bars: Floats, q: Floats, most: int
) -> tuple[Offsets, Ints]:
    """Each row's columns whose net cost is within its bar. It stops when there are too many."""
    starts, columns = np.zeros(len(bars) + 1, np.uint32), np.empty(most + len(q) + 1, np.int32)
    count = 0
    for row, bar in enumerate(bars):
        for begin in range(0, len(q), _CHUNK):
            chunk, own_q, hits = cells[row, begin : begin + _CHUNK], q[begin : begin + _CHUNK], 0
            for place in range(len(chunk)):
                hits += sign * chunk[place] - own_q[place] <= bar
            for place in range(len(chunk) if hits else 0):
                columns[count] = begin + place  # Kept only if the count moves on.
                count += sign * chunk[place] - own_q[place] <= bar
        starts[row + 1] = count
        if count > most:
            break
    return starts, columns[:count]


@kernel
def _next_pass(
    problem: AssignmentProblem,
    remainders: Floats,
    column_of: Ints,
    prices: Costs,
    stakes: Costs,
    grid: float,
) -> tuple[Floats, float]:
    """The last pass's duals, and a finer grid, or 0 if done. Restates the problem on that grid.

    A column's stake is the part of its earlier price that a pass has taken off its costs.
    """
    starts, columns, costs, width = problem
    height = len(column_of)
    term, violation, remainder = np.empty(height + width), 0, 0.0
    for column in range(width):
        term[height + column] = (stakes[column] - prices[column]) * grid
    for row in range(height):
        dual = 0
        for edge in range(starts[row], starts[row + 1]):
            costs[edge] += prices[columns[edge]]
            dual += costs[edge] if columns[edge] == column_of[row] else 0
        for edge in range(starts[row], starts[row + 1]):
            costs[edge] -= dual
            violation = max(violation, -costs[edge])
            remainder = max(remainder, abs(remainders[edge]))
        term[row] = dual * grid
    if not (violation or remainder):
        return term, 0.0

    cap = math.ldexp(1.0, math.frexp(2 * height * (violation * grid + remainder))[1])
    finer = max(_REACH * cap * _GRID_SHARE, _SMALLEST_FLOAT)
    for column in range(width):  # In a square problem every column stays matched anyway.
        stake = min(prices[column] * grid, cap) if height < width else 0.0
        stakes[column], prices[column] = int(stake / finer), 0
    begin = kept = 0
    for row in range(height):
        for edge in range(begin, starts[row + 1]):
            if costs[edge] * grid <= _REACH * cap:
                digit = np.rint(remainders[edge] / finer)
                costs[kept] = int(costs[edge] * grid / finer) + int(digit) - stakes[columns[edge]]
                columns[kept], remainders[kept] = columns[edge], remainders[edge] - digit * finer
                kept += 1
        begin, starts[row + 1] = int(starts[row + 1]), kept
    return term, finer


@np.errstate(all="ignore")
def _refined(cells: Weights, sign: float, first: _Solution, deadline: Deadline) -> _Solution | None:
    """The optimum of the first solution's reduced costs, whose duals are a second term."""
    height, width = cells.shape
    duals, q = first.duals[0, :height], first.duals[0, height:]
    reduced = np.empty(cells.shape)
    _reduce(cells, sign, duals, q, reduced)
    error = float(max(-reduced.min(), reduced[np.arange(height), first.columns].max()))
    if error == 0:  # Only the checker's margin was in the way, and a corrected answer gets none.
        return first
    stakes = np.minimum(-q, 4 * height * error if height < width else 0)
    reduced -= stakes
    found = jonker_volgenant(reduced, 1.0, deadline)
    if found is None:
        return None
    columns, correction = found
    correction[height:] += stakes
    return _Solution(columns, np.vstack([first.duals, correction]))


@matrix_kernel
def _reduce(cells: Cells[Cell], sign: float, duals: Floats, q: Floats, reduced: Terms) -> None:
    """Fill in cost - dual - q for each cell, as if worked out with twice a float's digits."""
    for row, dual in enumerate(duals):
        line, target = cells[row], reduced[row]
        for column in range(len(q)):
            cell = line[column]
            tail = cell % 2048 if isinstance(cell, int) else 0  # The rest fits into a float.
            cost, both = sign * (cell - tail), dual + q[column]
            lost = _lost_in_sum(cost, -both) - _lost_in_sum(dual, q[column]) + sign * tail
            target[column] = cost - both + lost if cost < np.inf else cost


@kernel
def _lost_in_sums(numbers: Floats, addend: float) -> Floats:
    lost = np.empty_like(numbers)
    for index, number in enumerate(numbers):
        lost[index] = _lost_in_sum(number, addend)
    return lost


@inline
def _lost_in_sum(one: float, other: float) -> float:
    """Exactly what rounding takes from the sum of two floats."""
    large, small = (one, other) if abs(one) >= abs(other) else (other, one)
    return small - (large + small - large)
