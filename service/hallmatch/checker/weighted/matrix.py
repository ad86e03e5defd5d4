"""The optimality check for a dense matrix: the duality gap of gap.py, in one pass over the cells.

This works in floats, with a margin for their rounding, so it can only ever prove an answer right.
Where it cannot, the request goes to the general solver and the exact checker.
"""

import numpy as np

from hallmatch.kernels.compiled import inline, long_kernel
from hallmatch.model.arrays import Flags, Weights
from hallmatch.model.matrix import (
    Cell,
    Cells,
    Floats,
    Matrix,
    MatrixAnswer,
    MatrixVerdict,
    Positions,
)

_ROUNDING = 2.0**-51
"""Of the potentials' sizes: three sums and an integer's conversion are off by 2⁻⁵³ of that each."""
_SAFETY = 1.000001
"""Covers the rounding of the bounds themselves, each of which is relative."""
_NO_SIGN = 2**63 - 1

_Term = tuple[Floats, Floats, float]
_Total = tuple[float, float, float]
"""Two floats, and a bound on what they miss."""


def check_matrix(matrix: Matrix, answer: MatrixAnswer) -> MatrixVerdict | None:
    weights, sign, threshold = matrix
    rows, columns, (p, q, offset), correction = answer
    p2, q2, offset2 = correction or (p, q, 0.0)
    if threshold is not None and (offset, offset2) != (sign * threshold, 0):
        return None
    if not weights.flags.c_contiguous:  # The conditions treat both sides alike.
        weights, rows, columns, p, q, p2, q2 = weights.T, columns, rows, q, p, q2, p2
    terms = (p, q, offset), (p2, q2, offset2)
    is_proved, verdict = _judge(
        weights, sign, rows, columns, *terms, correction is not None, threshold is not None
    )
    return MatrixVerdict(*verdict) if is_proved else None


@long_kernel
def _judge(
    weights: Cells[Cell],
    sign: float,
    rows: Positions,
    columns: Positions,
    term: _Term,
    correction: _Term,
    is_corrected: bool,
    is_any_size: bool,
) -> tuple[bool, tuple[float, float, bool, int]]:
    """Every length and every index of the answer is tested before it is used."""
    (p, q, offset), (p2, q2, _), refusal = term, correction, (False, (0.0, 0.0, False, 0))
    pairs, most_pairs = len(rows), min(weights.shape)
    if not (
        (len(p), len(q)) == weights.shape == (len(p2), len(q2))
        and pairs == len(columns)
        and (pairs == most_pairs or is_any_size)
        and _has_right_signs(rows, p, p2, np.zeros(len(p), np.bool_))
        and _has_right_signs(columns, q, q2, np.zeros(len(q), np.bool_))
    ):
        return refusal

    margin = _margin(term)
    slack_sum = worst = 0.0
    for pair in range(pairs):
        cost = sign * weights[rows[pair], columns[pair]]
        slack = abs(cost - (p[rows[pair]] + offset + q[columns[pair]]))
        slack_sum, worst = slack_sum + slack, max(worst, slack)
        if not is_corrected and 0 < abs(cost) * 1e-6 < margin:
            return refusal  # ε is smaller still, so the pass over the cells can be spared.
    shortfall, smallest, largest, has_fractions, edge_count = _survey(weights, sign, p, q, offset)
    tolerance = max(shortfall, worst) + margin
    gap = slack_sum + pairs * margin + most_pairs * (shortfall + margin)
    if is_corrected:
        tolerance = max(tolerance, _largest(p2), _largest(q2))
        slack_sum, v = _fine_slacks(weights, sign, rows, columns, term, correction)
        gap = slack_sum + most_pairs * v

    step = min(smallest * 1e-6, largest * 1e-9) if has_fractions else 0.0
    most_tolerance = 0.9e-9 * largest + abs(offset) * 2.0**-49
    is_exact = not has_fractions and offset % 1 == 0  # Its proof is then written in integers.
    is_proved = gap * _SAFETY**2 <= pairs * step and (is_exact or tolerance <= most_tolerance)
    return is_proved, (gap * _SAFETY, tolerance * _SAFETY, not has_fractions, edge_count)


@inline
def _has_right_signs(ends: Positions, first: Floats, second: Floats, is_matched: Flags) -> bool:
    """Whether the ends are distinct, no potential is positive, and the unmatched have none.

    A potential is first + second. A sum of two floats has the right sign, and is 0 only if it
    should be.
    """
    for end in ends:
        if not 0 <= end < len(first) or is_matched[end]:
            return False
        is_matched[end] = True
    is_sound = True
    for vertex in range(len(first)):
        potential = first[vertex] + second[vertex]
        is_sound &= (potential == 0) | (potential < 0) & is_matched[vertex]
    return is_sound


@inline
def _margin(term: _Term) -> float:
    """How far rounding can move any slack."""
    p, q, offset = term
    size = abs(offset) + _largest(p) + _largest(q)
    # Whole potentials of this size add up exactly, and a difference always keeps its sign.
    if size < 2.0**52 and offset == np.floor(offset) and _are_whole(p) and _are_whole(q):
        return 0.0
    return size * _ROUNDING + 1e-300 if size < 1e300 else np.inf


@inline
def _largest(numbers: Floats) -> float:
    """In absolute value, or NaN."""
    largest = 0
    for index in range(len(numbers)):
        largest = max(largest, _bits(abs(numbers[index])))
    return _float(largest)


@inline
def _are_whole(numbers: Floats) -> bool:
    are_whole = True
    for index in range(len(numbers)):
        are_whole &= numbers[index] == np.floor(numbers[index])
    return are_whole


@inline
def _survey(
    weights: Weights, sign: float, p: Floats, q: Floats, offset: float
) -> tuple[float, float, float, bool, int]:
    """The most that a slack falls below 0, or NaN, and what ε needs, and the number of edges.

    Floats that are not negative are compared by their bits, which compiles to vector instructions.
    """
    shortfall = largest = edge_count = 0
    smallest, has_fractions = _NO_SIGN, False
    for row in range(len(p)):
        cells, base = weights[row], p[row] + offset
        for column in range(len(q)):
            cost = sign * cells[column]
            below = base + q[column] - cost
            shortfall = max(shortfall, 0 if below <= 0 else _bits(abs(below)))
            smallest = min(smallest, _bits(abs(cost)) - 1 & _NO_SIGN)  # 0 becomes the largest.
            largest = max(largest, _bits(abs(cost)) if cost < np.inf else 0)
            has_fractions |= cost != np.floor(cost)
            edge_count += cost < np.inf
    least = _float(smallest + 1 & _NO_SIGN)
    return _float(shortfall), least, _float(largest), has_fractions, edge_count


@inline
def _fine_slacks(
    weights: Weights, sign: float, rows: Positions, columns: Positions, term: _Term, more: _Term
) -> tuple[float, float]:
    """With a correction: bounds on the sum of the pairs' slacks, and on any slack's shortfall."""
    (p, q, offset), (p2, q2, offset2) = term, more
    slack_sum, shortfall = 0.0, 0
    for row in range(len(p)):
        cells, base = weights[row], _base(p[row], offset, p2[row], offset2)
        for column in range(len(q)):
            slack, doubt = _fine_slack(cells[column], sign, base, q[column], q2[column])
            below, is_no_edge = 2 * doubt - slack, sign * cells[column] == np.inf
            shortfall = max(shortfall, 0 if below <= 0 or is_no_edge else _bits(abs(below)))
    for pair in range(len(rows)):
        row, column = rows[pair], columns[pair]
        base = _base(p[row], offset, p2[row], offset2)
        slack, doubt = _fine_slack(weights[row, column], sign, base, q[column], q2[column])
        slack_sum += abs(slack) + doubt
    return slack_sum, _float(shortfall)


@inline
def _base(p: float, offset: float, p2: float, offset2: float) -> _Total:
    return _less(_less(_less((-p, 0.0, 0.0), offset), p2), offset2)


@inline
def _fine_slack(cell: float, sign: float, base: _Total, q: float, q2: float) -> tuple[float, float]:
    """With a bound on its error. An integer may be no float, so it comes in two parts."""
    total = _less(base, q)
    if isinstance(cell, int):
        total = _less(_less(total, -sign * (cell >> 32 << 32)), -sign * (cell & 0xFFFFFFFF))
    else:
        total = _less(total, -sign * cell)
    high, low, doubt = _less(total, q2)
    return high + low, doubt


@inline
def _less(total: _Total, term: float) -> _Total:
    high, lost = _two_sum(total[0], -term)
    low, lost = _two_sum(total[1], lost)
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
