"""Easier matrices with the same optima, for when floats are too coarse to prove an answer.

**Undecided pairs.** A matching costs a constant, plus its cells' slacks, plus the prices of the
columns that it leaves out. So in an optimum, none of these is above the gap that the checker has
proved. An optimum differs from our answer by alternating cycles and paths of such cells, so a pair
on none of them is in every optimum. What is left is a smaller matrix, often of tiny costs only.

**A smaller filler.** If no other cost is beyond ±r, the other costs of two matchings of n pairs
differ by at most 2nr. With any filler above that, the one with fewer fillers is the cheaper. So
every such filler puts the matchings in the same order, and a smaller one blurs less.
"""

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import Amounts, Cell, Flags, Ints
from hallmatch.core.kernels.compiled import inline, matrix_kernel
from hallmatch.weighted.model import Cells, Floats, Matrix, MatrixAnswer

_WORD = 48
_MOST_SWEEPS = 100
"""Any sweep may be the last. Stopping early only leaves more pairs undecided."""


def undecided_columns(matrix: Matrix, answer: MatrixAnswer, gap: float) -> Flags:
    """The columns of the pairs that an optimum may lack, and the free ones that it may use."""
    height, potentials = len(matrix.cells), answer.terms[0]
    bases, q = potentials[:height] + answer.offset, potentials[height:]
    reach = 3 * gap  # The gap also exceeds the rounding of any slack.
    return _undecided(matrix.cells, matrix.sign, answer.columns, bases, q, reach)


@matrix_kernel
def _undecided(
    cells: Cells[Cell], sign: float, columns: Ints, bases: Floats, q: Floats, reach: float
) -> Flags:
    """A pair is decided if its row has no other column to go to, or its column no other row."""
    height, width = cells.shape
    words = (width + _WORD - 1) // _WORD  # Sets of columns are kept as bits.
    near = np.empty((height, words), np.int64)
    for row, own in enumerate(columns):
        for word in range(words):
            begin, bits = word * _WORD, 0
            chunk, own_q = cells[row, begin : begin + _WORD], q[begin : begin + _WORD]
            for place in range(len(chunk)):
                bits |= (sign * chunk[place] - own_q[place] <= bases[row] + reach) << place
            near[row, word] = bits
        near[row, own // _WORD] &= ~(1 << own % _WORD)

    still_open, wanted = np.full(words, -1, np.int64), np.empty(words, np.int64)
    for _ in range(_MOST_SWEEPS):
        wanted[:], has_changed = 0, False
        for row, own in enumerate(columns):
            for word in range(words if _holds(still_open, own) else 0):
                wanted[word] |= near[row, word]
        for row, own in enumerate(columns):
            if not _holds(still_open, own):
                continue
            others = 0
            for word in range(words):
                others |= near[row, word] & still_open[word]
            may_stay_free = height < width and q[own] >= -reach
            if not others or not (_holds(wanted, own) or may_stay_free):
                still_open[own // _WORD] &= ~(1 << own % _WORD)
                has_changed = True
        if not has_changed:
            break

    is_undecided = np.empty(width, np.bool_)
    for column in range(width):
        is_undecided[column] = _holds(wanted, column)
    for own in columns:
        is_undecided[own] = _holds(still_open, own)
    return is_undecided


@inline
def _holds(words: Amounts, column: int) -> bool:
    return bool(words[column // _WORD] >> column % _WORD & 1)


def with_smaller_filler(matrix: Matrix, answer: MatrixAnswer) -> Matrix | None:
    """The filler is the answer's dearest cost. None unless it is that far above all others."""
    pairs, sign = len(matrix.cells), matrix.sign
    paid = matrix.cells[np.arange(pairs), answer.columns]
    filler = paid.max(keepdims=True) if sign > 0 else paid.min(keepdims=True)
    if not _shrink(paid, filler, sign, pairs):  # The pairs alone often show that it is not.
        return None
    cells = np.require(matrix.cells, requirements="W")  # Our own copy is changed in place.
    return matrix._replace(cells=cells) if _shrink(cells.ravel(), filler, sign, pairs) else None


@matrix_kernel
def _shrink(cells: NDArray[Cell], fillers: NDArray[Cell], sign: float, pairs: int) -> bool:
    """Replace the one filler by 4nr, if that is much less. Bits compare in vector instructions."""
    filler, largest = fillers[0], 0
    for index in range(len(cells)):
        cost = sign * cells[index]
        bits = int(np.float64(abs(cost)).view(np.int64))
        largest = max(largest, 0 if (cells[index] == filler) | (cost == np.inf) else bits)
    smaller = 4 * pairs * np.int64(largest).view(np.float64) if largest else 1.0
    if not 2 * smaller < sign * filler < np.inf:
        return False
    for index in range(len(cells)):
        if cells[index] == filler:
            cells[index] = sign * smaller
    return True
