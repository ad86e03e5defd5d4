"""The rule of rule.py and the gap of optimality.py for a matrix, in one pass over its cells.

An allocation that meets every minimum is the best for that goal. It is also the cheapest if, within
the tolerance, only a full cell has a negative slope and only an empty one a positive slope, and
only a load at its maximum has a positive price and only one at its minimum a negative price.

This works in floats, with a margin for their rounding, so it can only ever prove an answer right.
"""

import numpy as np

from hallmatch.checker.allocation.optimality import TERMS_PER_UNIT
from hallmatch.kernels.compiled import checked_kernel, inline, long_kernel
from hallmatch.model.arrays import Amounts, Ints, Plain
from hallmatch.model.matrix import Floats
from hallmatch.model.transport import (
    PlainCells,
    Transport,
    TransportAnswer,
    TransportVerdict,
)

_ROUNDING = 2.0**-50
"""Of the largest price: the sum of two, and an integer weight of that size, are off by less."""
_SAFETY = 1.000001
"""Covers the rounding of the bounds themselves, each of which is relative."""
_NO_SIGN = 2**63 - 1


def check_transport(request: Transport, answer: TransportAnswer) -> TransportVerdict | None:
    (weights, sign, _), (cells, amounts, stated, tolerance) = request.matrix, answer
    prices, loads = stated.astype(np.float64), np.zeros(sum(weights.shape), np.int64)
    if len(prices) != len(loads) or len(cells) != len(amounts):
        return None
    top = min(request.pair_max, request.capacity)
    if (size := _add_up(cells, amounts, top, len(weights), weights.shape[1], loads)) < 0:
        return None
    margin = _margin(prices, loads, *request.loads, tolerance)
    if not margin * _SAFETY <= tolerance:
        return None
    slack = tolerance / _SAFETY - margin
    are_right, smallest, largest, has_fractions, edge_count = _survey(
        weights, sign, prices, cells, amounts, request.pair_max, slack
    )
    step = min(smallest * 1e-6, largest * 1e-9) if has_fractions else 0.0
    # Fewer terms would do without groups, but /v1/verify must find no larger gap than this states.
    gap = TERMS_PER_UNIT * tolerance * (size + request.capacity) * _SAFETY
    if not (are_right and gap * _SAFETY <= size * step):
        return None
    return TransportVerdict(gap or 0, loads, size, not has_fractions, edge_count)


@checked_kernel
def _add_up(
    cells: Ints, amounts: Amounts, top: int, height: int, width: int, loads: Amounts
) -> int:
    """The size, or -1 unless the cells are distinct and their amounts in range. Fills `loads`."""
    size, before = 0, -1
    for index, cell in enumerate(cells):
        if not (before < cell < height * width and 0 < amounts[index] <= top):
            return -1
        loads[cell // width] += amounts[index]
        loads[height + cell % width] += amounts[index]
        size, before = size + amounts[index], cell
    return size


@checked_kernel
def _margin(prices: Floats, loads: Amounts, low: Amounts, high: Amounts, tolerance: float) -> float:
    """How far rounding can move a slope. Infinite if a load is not the best at its price."""
    largest, are_whole = 0.0, True
    for vertex, price in enumerate(prices):
        least = low[vertex] if price <= tolerance else high[vertex]
        most = high[vertex] if price >= -tolerance else low[vertex]
        if not (least <= loads[vertex] <= most and abs(price) < 1e300):
            return np.inf
        largest, are_whole = max(largest, abs(price)), are_whole & (price == np.floor(price))
    # Whole prices of this size add up exactly, and a sum of two floats always keeps its sign.
    return 0.0 if are_whole and largest < 2.0**51 else largest * _ROUNDING + 1e-300


@long_kernel
def _survey(
    weights: PlainCells[Plain],
    sign: float,
    prices: Floats,
    cells: Ints,
    amounts: Amounts,
    pair_max: int,
    slack: float,
) -> tuple[bool, float, float, bool, int]:
    """Whether each cell's amount is the best at its slope, what ε needs, and the number of edges.

    Sizes are compared by their bits, which compiles to vector instructions.
    """
    height, width = weights.shape
    falling = largest = edge_count = 0
    smallest, has_fractions, of_columns = _NO_SIGN, False, prices[height:]
    for row in range(height):
        own, price = weights[row], prices[row]
        for column in range(width):
            cost = sign * own[column]
            falling += not price + of_columns[column] + cost >= -slack
            bits = _bits(abs(cost))
            smallest = min(smallest, bits - 1 & _NO_SIGN)  # 0 becomes the largest.
            largest = max(largest, 0 if cost == np.inf else bits)
            has_fractions |= cost != np.floor(cost)
            edge_count += cost < np.inf
    are_right = _float(largest) < np.inf
    for index, cell in enumerate(cells):
        row, column = divmod(cell, width)
        slope = prices[row] + of_columns[column] + sign * weights[row, column]
        are_right &= slope <= slack
        falling -= slope < -slack and amounts[index] == pair_max
    least = _float(smallest + 1 & _NO_SIGN)
    return are_right and not falling, least, _float(largest), has_fractions, edge_count


@inline
def _bits(number: float) -> int:
    return np.float64(number).view(np.int64)  # type: ignore[return-value]


@inline
def _float(bits: int) -> float:
    return np.int64(bits).view(np.float64)
