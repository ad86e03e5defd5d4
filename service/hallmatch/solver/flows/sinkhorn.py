"""Nearly right potentials for a matrix, by Sinkhorn's scaling, to start the simplex method from.

Each row spreads its load over the columns in proportion to exp(-slope / ε), for an ε well below
most costs. Rows and columns then take turns at moving their potentials just so far that their loads
come within their ranges. A node's scale is the factor by which it has changed its shares.

A bad guess can cost time, but cannot change the optimum. All sums run in one order, so that the
choice among equally good answers does not depend on the CPU.
"""

import math
from typing import Annotated, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.kernels.compiled import inline, long_kernel
from hallmatch.kernels.transposing import transposed
from hallmatch.model.arrays import Amounts, Ranges
from hallmatch.solver.flows.network import Costs

CostMatrix: TypeAlias = Annotated[Costs, "2-D"]
_Shares: TypeAlias = NDArray[np.float32]
_ShareTable: TypeAlias = Annotated[_Shares, "2-D"]

_FEW_CELLS = 2000
"""With fewer, guessing takes longer than the pivots that it saves."""
_SAMPLE = np.arange(64) * 0x9E3779B1
_SHARPNESS = 5
"""ε is the lower quartile of what cells cost above their row's cheapest, divided by this."""
_MOST_ROUNDS = 12
_SETTLED = 1.1
"""A round that changes no column's scale by a larger factor is the last."""
_FEW_ROUNDS = 3
"""If these are enough, as with independent costs, the guess would be mostly noise."""
_WIDEST = 27.0
"""Shares and scales stay within this many ε, so their products are ordinary float32s."""


def guessed_potentials(costs: CostMatrix, loads: Ranges, dearest: int) -> Costs:
    """Of the rows, the columns and the root. A cell that costs more than `dearest` is no edge."""
    potentials = np.zeros(sum(costs.shape) + 1, np.int64)
    if costs.size < _FEW_CELLS:
        return potentials
    least, cells = np.minimum.reduce(costs, 1, initial=dearest), _SAMPLE % costs.size
    above = (costs.take(cells) - least.take(cells // costs.shape[1])).tolist()
    if sample := sorted(cost for cost in above if 0 < cost <= 2 * dearest):
        epsilon, shares = sample[len(sample) // 4] / _SHARPNESS, np.empty(costs.shape, np.float32)
        _fill_shares(costs, least, epsilon, shares)
        _scale(shares, transposed(shares), least, *loads, epsilon, potentials)
    return potentials


@long_kernel
def _fill_shares(costs: CostMatrix, least: Costs, epsilon: float, shares: _ShareTable) -> None:
    """exp(-x) is close to (1 - x / 256) ** 256, which takes only multiplications."""
    step, one, lowest = np.float32(1 / 256 / epsilon), np.float32(1), np.float32(1 - _WIDEST / 256)
    for row in range(len(costs)):
        own, filled, cheapest = costs[row], shares[row], least[row]
        for column in range(len(own)):
            share = max(one - np.float32(own[column] - cheapest) * step, lowest)
            for _ in range(8):
                share *= share
            filled[column] = share


@long_kernel
def _scale(
    by_row: _ShareTable,
    by_column: _ShareTable,
    least: Costs,
    low: Amounts,
    high: Amounts,
    epsilon: float,
    potentials: Costs,
) -> None:
    """A cell carries its share times both its ends' scales and maximums, over the rows' total."""
    height, count, total, widest = len(by_row), len(low), 1.0, math.exp(_WIDEST)
    for row in range(height):
        total += high[row]
    unpriced, scales = np.empty(count), np.empty(count)
    weights, sums = np.empty(count, np.float32), np.empty(count, np.float32)
    for node in range(count):
        exponent = -least[node] / epsilon if node < height else 0.0
        unpriced[node] = scales[node] = math.exp(min(max(exponent, -_WIDEST), _WIDEST))
        weights[node] = high[node] / total
    for turn in range(2 * _MOST_ROUNDS):
        begin, end = (height, count) if turn % 2 else (0, height)
        others = weights[:height] if turn % 2 else weights[height:]
        _add_rows(by_row if turn % 2 else by_column, others, sums[begin:end])
        change = 1.0
        for node in range(begin, end):
            full = 1 / (sums[node] + 1 / widest)
            scale = min(max(unpriced[node], full * low[node] / max(high[node], 1)), full)
            if turn > 1 and scale != unpriced[node]:  # Going half as far again saves many rounds.
                scale *= math.sqrt(min(max(scale / scales[node], 0.25), 4.0))
            scale = min(max(scale, 1 / widest), widest)
            change = max(change, scale / scales[node], scales[node] / scale)
            scales[node], weights[node] = scale, scale * high[node] / total
        if turn % 2 and change < _SETTLED:
            break
    for node in range(count if turn > 2 * _FEW_ROUNDS else 0):
        if scales[node] != unpriced[node]:
            gain = int(epsilon * np.rint(64 * math.log(scales[node])) / 64)
            potentials[node] = -gain - least[node] if node < height else gain


@inline
def _add_rows(table: _ShareTable, weights: _Shares, sums: _Shares) -> None:
    for column in range(len(sums)):
        sums[column] = 0
    for row in range(len(table)):
        own, weight = table[row], weights[row]
        for column in range(len(sums)):
            sums[column] += weight * own[column]
