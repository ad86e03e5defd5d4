"""The optimality check for a matrix: the duality gap of gap.py, in one pass over the cells.

This works in floats, with a margin for their rounding, so it can only ever prove an answer right.
Where it cannot, the request goes to the general solver and the exact checker. An answer with
corrections gets no margin: its terms are added up with twice a float's digits, and a bound on
what even that misses.
"""

import math
from typing import NamedTuple

import numpy as np

from hallmatch.core.graph import NONE, Cell, Ints, Weights
from hallmatch.core.kernels.compiled import inline, kernel, matrix_kernel
from hallmatch.weighted.model import Cells, Floats, Matrix, MatrixAnswer, Terms

_ROUNDING = 2.0**-51
"""Of the potentials' sizes: three sums and an integer's conversion are off by 2⁻⁵³ of that each."""
_SAFETY = 1.000001
"""Covers the rounding of the bounds themselves, each of which is relative."""
_NO_SIGN = 2**63 - 1
_CHUNK = 64
"""Cells that one vector loop tests at a time."""

_Total = tuple[float, float, float]
"""Two floats, and a bound on what their sum misses."""


class MatrixVerdict(NamedTuple):
    """What is proved of an answer, and what the checker has seen on its way through the cells."""

    is_proved: bool
    gap: float
    step: float
    """ε, which is 0 for whole weights."""
    tolerance: float
    is_whole: bool
    edge_count: int


def check_matrix(
    matrix: Matrix, answer: MatrixAnswer, largest_step: float = math.inf
) -> MatrixVerdict | None:
    """The verdict, or None if the pairs are no matching or the potentials have the wrong signs."""
    (cells, sign, threshold, _), (columns, terms, offset) = matrix, answer
    height, width = cells.shape
    if len(columns) != height or terms.shape[1] != height + width or not len(terms):
        return None
    pairs, tops, margin, has_whole_terms = _inspect(columns, terms, offset)
    is_allowed = pairs == height if threshold is None else offset == sign * threshold
    if pairs == NONE or not is_allowed:
        return None

    slacks, (smallest, largest, is_whole, edge_count) = _survey(cells, sign, *answer)
    slack_sum, worst, shortfall = slacks
    tolerance = max(shortfall, worst) + margin
    gap = slack_sum + pairs * margin + height * (shortfall + margin)
    if len(terms) > 1:
        tolerance = max(tolerance, float(abs(terms[1:]).max(axis=1).sum()))
        gap = _corrected_gap(cells, sign, columns, terms, offset, tops)

    step = 0.0 if is_whole else min(smallest * 1e-6, largest * 1e-9, largest_step)
    if is_whole and offset % 1 == 0:  # Such a proof is written in integers, with no tolerance.
        is_presentable = has_whole_terms
    else:
        is_presentable = tolerance <= 0.9e-9 * largest + abs(offset) * 2.0**-49
    is_proved = is_presentable and gap * _SAFETY**2 <= pairs * step
    return MatrixVerdict(is_proved, gap * _SAFETY, step, tolerance * _SAFETY, is_whole, edge_count)


@kernel
def _inspect(columns: Ints, terms: Terms, offset: float) -> tuple[int, Floats, float, bool]:
    """The number of pairs, a bound on each potential, the margin, and whether all are whole.

    The number is NONE unless the columns are distinct, no potential is positive, and the unmatched
    have none. The margin is how far rounding can move a slack under the first term.
    """
    height, count = len(columns), terms.shape[1]
    is_matched, tops, pairs = np.zeros(count, np.bool_), np.empty(count), 0
    for row, column in enumerate(columns):
        if column != NONE:
            if not 0 <= column < count - height or is_matched[height + column]:
                return NONE, tops, 0.0, False
            is_matched[row] = is_matched[height + column] = True
            pairs += 1

    largest, are_whole = 0.0, offset == np.floor(offset)
    for vertex in range(count):
        largest, total = max(largest, abs(terms[0, vertex])), (terms[0, vertex], 0.0, 0.0)
        for term in range(len(terms)):
            total = _plus(total, terms[term, vertex]) if term else total
            are_whole &= terms[term, vertex] == np.floor(terms[term, vertex])
        # A sum of two floats has the right sign, and is 0 only if it should be.
        potential, doubt = total[0] + total[1], 2 * total[2]
        if not ((potential < -doubt and is_matched[vertex]) or potential == doubt == 0):
            return NONE, tops, 0.0, False
        tops[vertex] = potential * (1 - 2 * _ROUNDING) + doubt

    size = abs(offset) + 2 * largest
    if are_whole and size < 2.0**52:  # These add up exactly, and a difference keeps its sign.
        return pairs, tops, 0.0, are_whole
    return pairs, tops, size * _ROUNDING + 1e-300 if size < 1e300 else np.inf, are_whole


@matrix_kernel
def _survey(
    cells: Cells[Cell], sign: float, columns: Ints, terms: Terms, offset: float
) -> tuple[tuple[float, float, float], tuple[float, float, bool, int]]:
    """Figures on the slacks under the first term, and on the costs.

    Slacks: the sum and the largest of the matched ones, and the most that any falls below 0.
    Costs: the least and the largest nonzero size, whether all are whole, and how many are finite.
    Sizes are compared by their bits, which keeps a NaN and compiles to vector instructions.
    """
    q, slack_sum, worst = terms[0, len(cells) :], 0.0, 0.0
    shortfall = largest = edge_count = 0
    smallest, has_fractions = _NO_SIGN, False
    for row, own in enumerate(columns):
        line, base = cells[row], terms[0, row] + offset
        if own != NONE:
            slack = abs(sign * line[own] - (base + q[own]))
            slack_sum, worst = slack_sum + slack, max(worst, slack)
        for column in range(len(q)):
            cost = sign * line[column]
            below = base + q[column] - cost
            shortfall = max(shortfall, 0 if below <= 0 else _bits(abs(below)))
            smallest = min(smallest, _bits(abs(cost)) - 1 & _NO_SIGN)  # 0 becomes the largest.
            largest = max(largest, _bits(abs(cost)) if cost < np.inf else 0)
            has_fractions |= cost != np.floor(cost)
            edge_count += cost < np.inf
    costs = _float(smallest + 1 & _NO_SIGN), _float(largest), not has_fractions, edge_count
    return (slack_sum, worst, _float(shortfall)), costs


@matrix_kernel
def _corrected_gap(
    cells: Cells[Cell], sign: float, columns: Ints, terms: Terms, offset: float, tops: Floats
) -> float:
    """The gap under all terms, or NaN. They are added up only for cells that may be tight."""
    q_tops, slack_sum, shortfall = tops[len(cells) :], 0.0, 0
    for row, own in enumerate(columns):
        base = tops[row] + (offset + 2 * _ROUNDING * abs(offset) + 1e-300)
        if own != NONE:
            slack, doubt = _fine_slack(cells, sign, row, own, terms, offset)
            slack_sum += abs(slack) + doubt
        for begin in range(0, len(q_tops), _CHUNK):
            chunk, own_tops = cells[row, begin : begin + _CHUNK], q_tops[begin : begin + _CHUNK]
            clear = 0
            for place in range(len(chunk)):
                clear += _is_above(sign * chunk[place], base + own_tops[place])
            for place in range(len(chunk) if clear < len(chunk) else 0):
                if not _is_above(sign * chunk[place], base + own_tops[place]):
                    slack, doubt = _fine_slack(cells, sign, row, begin + place, terms, offset)
                    below = 2 * doubt - slack
                    shortfall = max(shortfall, 0 if below <= 0 else _bits(abs(below)))
    return slack_sum + len(cells) * _float(shortfall)


@inline
def _is_above(cost: float, bound: float) -> bool:
    return (cost > bound) | (cost == np.inf)


@inline
def _fine_slack(
    cells: Weights, sign: float, row: int, column: int, terms: Terms, offset: float
) -> tuple[float, float]:
    """With a bound on its error. An integer may be no float, so it comes in two parts."""
    cell = cells[row, column]
    if isinstance(cell, int):
        total = _plus((-sign * (cell >> 32 << 32), 0.0, 0.0), -sign * (cell & 0xFFFFFFFF))
    else:
        total = -sign * cell, 0.0, 0.0
    total = _plus(total, offset)
    for term in range(len(terms)):
        total = _plus(_plus(total, terms[term, row]), terms[term, len(cells) + column])
    return -(total[0] + total[1]), total[2]


@inline
def _plus(total: _Total, term: float) -> _Total:
    if term == 0:
        return total
    high, lost = _two_sum(total[0], term)
    low, lost = _two_sum(total[1], lost)
    high, low = _two_sum(high, low)
    return high, low, total[2] + abs(lost)


@inline
def _two_sum(one: float, other: float) -> tuple[float, float]:
    """Knuth's: the rounded sum, and exactly what the rounding lost."""
    rounded = one + other
    taken = rounded - one
    return rounded, (one - (rounded - taken)) + (other - taken)


@inline
def _bits(number: float) -> int:
    return np.float64(number).view(np.int64)  # type: ignore[return-value]


@inline
def _float(bits: int) -> float:
    return np.int64(bits).view(np.float64)
