"""The optimality check for a dense matrix: the duality gap of gap.py, in one pass over the cells.

This works in floats, with a margin for their rounding, so it can only ever prove an answer right.
Where it cannot, the request goes to the general solver and the exact checker.
"""

import numpy as np

from hallmatch.core.graph import Cell, Flags, Weights
from hallmatch.core.kernels.compiled import inline, matrix_kernel
from hallmatch.weighted.model import (
    Cells,
    Floats,
    Matrix,
    MatrixAnswer,
    MatrixVerdict,
    Positions,
    Terms,
    WeightedOptions,
)

_ROUNDING = 2.0**-51
"""Of the potentials' sizes: three sums and an integer's conversion are off by 2⁻⁵³ of that each."""
_SAFETY = 1.000001
"""Covers the rounding of the bounds themselves, each of which is relative."""
_NO_SIGN = 2**63 - 1
_CHUNK = 48

_BLOCK = 2**16
"""Cells compared at a time, so that no array of the matrix's size is made."""
_Term = tuple[Floats, Floats, float]
_More = tuple[Terms, int, int]
"""The corrections, and where in each of them p and q begin."""
_Total = tuple[float, float, float]
"""Two floats, and a bound on what their sum misses."""


def stated_matrix(
    options: WeightedOptions, values: Weights, is_edge: Flags | None, cells: Weights
) -> Matrix | None:
    """The matrix that the checker reads, from the request as the caller stated it.

    To spare a large second copy it uses `cells`, the solver's conversion of the values, once it has
    seen each edge's very weight there, and an infinite cost in each other cell. None if that is not
    so, or if a Matrix cannot state these options.
    """
    sign = {"min": 1.0, "max": -1.0}[options.objective]
    threshold = float(options.threshold) if options.size == "any" else None
    height, width = values.shape
    if options.threshold != (threshold or 0) or (options.size == "cover-left" and height > width):
        return None
    if is_edge is None and cells is values:
        return Matrix(values, sign, threshold)
    if cells.shape != values.shape:
        return None
    if is_edge is None and cells.dtype == values.dtype and values.size <= _BLOCK:
        return Matrix(values.copy("C" if cells.flags.c_contiguous else "F"), sign, threshold)
    step = 1 + _BLOCK // (width or 1)
    for block in (slice(row, row + step) for row in range(0, height, step)):
        is_same = cells[block] == values[block]
        if (cells.dtype.kind == "f") != (values.dtype.kind == "f") and values.itemsize == 8:
            is_same &= abs(values[block] * 1.0) < 2**53  # Larger ones were compared rounded.
        if is_edge is not None:
            is_same = np.where(is_edge[block], is_same, cells[block] == sign * np.inf)
        if not is_same.all():
            return None
    return Matrix(cells, sign, threshold)


def check_matrix(matrix: Matrix, answer: MatrixAnswer) -> MatrixVerdict | None:
    """What is proved of the answer, or None if that is less than the promise."""
    weights, sign, threshold = matrix
    rows, columns, (p, q, offset), corrections = answer
    if threshold is not None and (offset != sign * threshold or corrections[:, -1:].any()):
        return None
    more = corrections, 0, len(p)
    if not weights.flags.c_contiguous:  # The conditions treat both sides alike.
        weights, rows, columns, p, q, more = weights.T, columns, rows, q, p, (more[0], len(p), 0)
    is_proved, verdict = _judge(
        weights, sign, rows, columns, (p, q, offset), more, threshold is not None
    )
    return MatrixVerdict(*verdict) if is_proved else None


@matrix_kernel
def _judge(
    weights: Cells[Cell],
    sign: float,
    rows: Positions,
    columns: Positions,
    term: _Term,
    more: _More,
    is_any_size: bool,
) -> tuple[bool, tuple[float, float, bool, int]]:
    """Every length and every index of the answer is tested before it is used."""
    (p, q, offset), (corrections, p_at, q_at) = term, more
    pairs, most_pairs, refusal = len(rows), min(weights.shape), (False, (0.0, 0.0, False, 0))
    is_corrected, p_tops, q_tops = len(corrections) > 0, np.empty(len(p)), np.empty(len(q))
    if not (
        (len(p), len(q)) == weights.shape
        and (corrections.shape[1] == len(p) + len(q) + 1 or not is_corrected)
        and pairs == len(columns)
        and (pairs == most_pairs or is_any_size)
        and _has_right_signs(rows, p, corrections, p_at, np.zeros(len(p), np.bool_), p_tops)
        and _has_right_signs(columns, q, corrections, q_at, np.zeros(len(q), np.bool_), q_tops)
    ):
        return refusal

    margin = _margin(term)
    slack_sum = worst = 0.0
    for pair in range(pairs):
        cost = sign * weights[rows[pair], columns[pair]]
        slack = abs(cost - (p[rows[pair]] + offset + q[columns[pair]]))
        slack_sum, worst = slack_sum + slack, max(worst, slack)
    for column in range(len(q) if len(p) and not is_corrected else 0):
        if 0 < abs(weights[0, column] * 1e-6) < margin:
            return refusal  # ε is smaller still, so the pass over the cells can be spared.
    shortfall, smallest, largest, has_fractions, edge_count = _survey(weights, sign, p, q, offset)
    tolerance = max(shortfall, worst) + margin
    gap = slack_sum + pairs * margin + most_pairs * (shortfall + margin)
    if is_corrected:
        moved = 0.0
        for correction in corrections:
            moved += _largest(correction[:-1])
        tolerance, slack_sum = max(tolerance, moved), 0.0
        for pair in range(pairs):
            slack, doubt = _fine_slack(weights, sign, rows[pair], columns[pair], term, more)
            slack_sum += abs(slack) + doubt
        gap = slack_sum + most_pairs * _fine_shortfall(weights, sign, term, more, p_tops, q_tops)

    step = min(smallest * 1e-6, largest * 1e-9) if has_fractions else 0.0
    most_tolerance = 0.9e-9 * largest + abs(offset) * 2.0**-49
    is_exact = not has_fractions and offset % 1 == 0  # Its proof is then written in integers.
    is_proved = gap * _SAFETY**2 <= pairs * step and (is_exact or tolerance <= most_tolerance)
    return is_proved, (gap * _SAFETY, tolerance * _SAFETY, not has_fractions, edge_count)


@inline
def _has_right_signs(
    ends: Positions, first: Floats, corrections: Terms, at: int, is_matched: Flags, tops: Floats
) -> bool:
    """Whether the ends are distinct, no potential is positive, and the unmatched have none.

    Fills `tops` with an upper bound on each potential. A sum of two floats has the right sign, and
    is 0 only if it should be.
    """
    for end in ends:
        if not 0 <= end < len(first) or is_matched[end]:
            return False
        is_matched[end] = True
    is_sound = True
    for vertex in range(len(first)):
        total = first[vertex], 0.0, 0.0
        for correction in range(len(corrections)):
            total = _plus(total, corrections[correction, at + vertex])
        potential, doubt = total[0] + total[1], 2 * total[2]
        is_sound &= (potential == 0) & (doubt == 0) | (potential < -doubt) & is_matched[vertex]
        tops[vertex] = potential * (1 - 2 * _ROUNDING) + doubt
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
def _fine_shortfall(
    weights: Weights, sign: float, term: _Term, more: _More, p_tops: Floats, q_tops: Floats
) -> float:
    """With corrections: a bound on how far any slack falls below 0, or NaN.

    Only a cell that is not plainly above its potentials has all their terms added up.
    """
    offset, shortfall = (term[2], 0.0, 0.0), 0
    for correction in more[0]:
        offset = _plus(offset, correction[-1])
    top = offset[0] + 2 * (_ROUNDING * abs(offset[0]) + abs(offset[1]) + offset[2]) + 1e-300
    for row in range(len(p_tops)):
        base = p_tops[row] + top
        for begin in range(0, len(q_tops), _CHUNK):
            cells, tops = weights[row, begin : begin + _CHUNK], q_tops[begin : begin + _CHUNK]
            in_doubt = 0  # A bit for each cell.
            for place in range(len(cells)):
                cost = sign * cells[place]
                in_doubt |= (1 - ((cost > base + tops[place]) | (cost == np.inf))) << place
            while in_doubt:
                column = begin + (_bits(float(in_doubt & -in_doubt)) >> 52) - 1023  # The lowest.
                in_doubt &= in_doubt - 1
                slack, doubt = _fine_slack(weights, sign, row, column, term, more)
                below = 2 * doubt - slack
                shortfall = max(shortfall, 0 if below <= 0 else _bits(abs(below)))
    return _float(shortfall)


@inline
def _fine_slack(
    weights: Weights, sign: float, row: int, column: int, term: _Term, more: _More
) -> tuple[float, float]:
    """With a bound on its error. An integer may be no float, so it comes in two parts."""
    (p, q, offset), (corrections, p_at, q_at), cell = term, more, weights[row, column]
    if isinstance(cell, int):
        total = _plus((-sign * (cell >> 32 << 32), 0.0, 0.0), -sign * (cell & 0xFFFFFFFF))
    else:
        total = -sign * cell, 0.0, 0.0
    total = _plus(_plus(_plus(total, offset), p[row]), q[column])
    for index in range(len(corrections)):
        total = _plus(_plus(total, corrections[index, -1]), corrections[index, p_at + row])
        total = _plus(total, corrections[index, q_at + column])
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
