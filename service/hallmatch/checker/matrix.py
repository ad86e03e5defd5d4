"""The bound of gap.py for a matrix, in one pass over its cells.

This works in floats, with a margin for their rounding, so it can only ever prove an answer right.
Where it cannot, the request goes to the general solver and the exact checker.
"""

import numpy as np

from hallmatch.kernels.compiled import checked_kernel, inline, long_kernel
from hallmatch.model.arrays import NONE
from hallmatch.model.matrix import (
    Cell,
    Cells,
    Floats,
    Matrix,
    MatrixAnswer,
    MatrixVerdict,
    Positions,
    Real,
)

_ROUNDING = 2.0**-51
"""Of the potentials' sizes: three sums and an integer's conversion are off by 2⁻⁵³ of that each."""
_SAFETY = 1.000001
"""Covers the rounding of the bounds themselves, each of which is relative."""
_NO_SIGN = 2**63 - 1


def check_matrix(matrix: Matrix, answer: MatrixAnswer) -> MatrixVerdict | None:
    weights, sign, threshold = matrix
    rows, columns, (p, q, offset), correction = answer
    p2, q2, offset2 = correction or (p, q, 0.0)
    if not weights.flags.c_contiguous:  # The conditions treat both sides alike.
        weights, rows, columns, p, q, p2, q2 = weights.T, columns, rows, q, p, q2, p2
    pairs, most_pairs = len(rows), min(weights.shape)
    if not (len(p), len(q)) == weights.shape == (len(p2), len(q2)) or pairs != len(columns):
        return None
    if pairs < most_pairs if threshold is None else (offset, offset2) != (sign * threshold, 0):
        return None

    # A sum of two floats has the right sign, and is 0 only if it should be.
    whole_p, whole_q = (p + p2, q + q2) if correction else (p, q)
    if not _has_right_signs(rows, columns, whole_p, whole_q):
        return None
    slack_sum, worst, margin = _pair_slacks(weights, sign, rows, columns, p, q, offset)
    shortfall, smallest, largest, has_fractions, edge_count = _survey(weights, sign, p, q, offset)
    tolerance = max(shortfall, worst) + margin
    gap = slack_sum + pairs * margin + most_pairs * (shortfall + margin)
    if correction and weights.dtype != np.int64:
        tolerance = max(tolerance, float(abs(p2).max()), float(abs(q2).max()))
        partner = np.full(len(p), NONE, np.intp)
        partner[rows] = columns
        slack_sum, v = _fine_slacks(weights, sign, partner, p, q, offset, p2, q2, offset2)
        gap = slack_sum + most_pairs * v
    elif correction:
        return None

    step = min(smallest * 1e-6, largest * 1e-9) if has_fractions else 0.0
    most_tolerance = 0.9e-9 * largest + abs(offset) * 2.0**-49
    is_exact = not has_fractions and offset % 1 == 0  # Its proof is then written in integers.
    if not (gap * _SAFETY**2 <= pairs * step and (is_exact or tolerance <= most_tolerance)):
        return None
    return MatrixVerdict(gap * _SAFETY, tolerance * _SAFETY, not has_fractions, edge_count)


@checked_kernel
def _has_right_signs(rows: Positions, columns: Positions, p: Floats, q: Floats) -> bool:
    """Whether the pairs are a matching, no potential is positive, and the unmatched have none."""
    is_sound = True
    for ends, potentials in (rows, p), (columns, q):
        is_matched = np.zeros(len(potentials), np.bool_)
        for end in ends:
            if not 0 <= end < len(potentials) or is_matched[end]:
                return False
            is_matched[end] = True
        for vertex, potential in enumerate(potentials):
            is_sound &= potential == 0 or (potential < 0 and is_matched[vertex])
    return is_sound


@checked_kernel
def _pair_slacks(
    weights: Cells[Cell],
    sign: float,
    rows: Positions,
    columns: Positions,
    p: Floats,
    q: Floats,
    offset: float,
) -> tuple[float, float, float]:
    """The sum and the worst of the pairs' absolute slacks, and the margin for any slack."""
    size, is_exact = abs(offset), offset == np.floor(offset)
    for potentials in p, q:
        most = 0.0
        for potential in potentials:
            is_exact &= potential == np.floor(potential)
            most = max(most, abs(potential))
        size += most
    slack_sum = worst = 0.0
    for pair in range(len(rows)):
        cost = sign * weights[rows[pair], columns[pair]]
        slack = abs(cost - (p[rows[pair]] + offset + q[columns[pair]]))
        slack_sum, worst = slack_sum + slack, max(worst, slack)
    # Whole potentials of this size add up exactly, and a difference always keeps its sign.
    margin = 0.0 if is_exact and size < 2.0**52 else size * _ROUNDING + 1e-300
    return slack_sum, worst, margin if size < 1e300 else np.inf


@long_kernel
def _survey(
    weights: Cells[Cell], sign: float, p: Floats, q: Floats, offset: float
) -> tuple[float, float, float, bool, int]:
    """The most that a slack falls below 0, or NaN, and what ε needs, and the number of edges.

    Its indices come from the arrays' own lengths. Floats that are not negative are compared by
    their bits, which compiles to vector instructions.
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


@long_kernel
def _fine_slacks(
    weights: Cells[Real],
    sign: float,
    partner: Positions,
    p: Floats,
    q: Floats,
    offset: float,
    p2: Floats,
    q2: Floats,
    offset2: float,
) -> tuple[float, float]:
    """With a correction: bounds on the sum of the pairs' slacks, and on any slack's shortfall."""
    slack_sum, shortfall = 0.0, 0
    for row in range(len(p)):
        cells = weights[row]
        base = _less(_less(_less((-p[row], 0.0, 0.0), offset), p2[row]), offset2)
        for column in range(len(q)):
            cost = sign * cells[column]
            high, low, doubt = _less(_less(_less(base, q[column]), -cost), q2[column])
            below = 2 * doubt - (high + low)
            shortfall = max(shortfall, 0 if below <= 0 or cost == np.inf else _bits(abs(below)))
        if partner[row] != NONE:
            cost, own, own2 = sign * cells[partner[row]], q[partner[row]], q2[partner[row]]
            high, low, doubt = _less(_less(_less(base, own), -cost), own2)
            slack_sum += abs(high + low) + doubt
    return slack_sum, _float(shortfall)


@inline
def _less(total: tuple[float, float, float], term: float) -> tuple[float, float, float]:
    """A total is two floats, and a bound on what they miss."""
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
