"""The simplex method for a matrix: where its candidates come from, and where its flow goes.

The network is that of network.py. Its nodes are the rows, the columns and the root, and its arcs
the cells, row by row, and then the limits.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.compiled import inline, long_kernel
from hallmatch.kernels.transposing import transposed
from hallmatch.model.arrays import NONE, UNLIMITED, Amounts, Ints, Offsets, Ranges
from hallmatch.solver.flows.network import Costs
from hallmatch.solver.flows.pivoting import Candidates
from hallmatch.solver.flows.simplex import Arcs, picks_for, should_turn, simplex
from hallmatch.solver.flows.sinkhorn import CostMatrix, guessed_potentials

NO_EDGE = UNLIMITED + 1
"""As a cell's cost. A cell that has become a candidate gets it too."""


class Shipments(NamedTuple):
    cells: Ints
    """Those that carry something, numbered row by row, in any order."""
    amounts: Amounts
    prices: Costs


def matrix_simplex(
    costs: CostMatrix, dearest: int, loads: Ranges, pair_max: int, deadline: Deadline
) -> Shipments | None:
    """None if the loads cannot be met. Uses up `costs`, of which none is beyond ±`dearest`."""
    (height, width), root = costs.shape, len(loads.low)
    if not should_turn(loads, np.arange(root) < height):
        return _from_rows(costs, dearest, loads, pair_max, deadline)
    loads = Ranges(*(np.concatenate([end[height:], end[:height]]) for end in loads))
    if (found := _from_rows(transposed(costs), dearest, loads, pair_max, deadline)) is None:
        return None
    columns, rows = np.divmod(found.cells, height)
    prices = np.concatenate([found.prices[width:], found.prices[:width]])
    return Shipments(rows * width + columns, found.amounts, prices)


def _from_rows(
    costs: CostMatrix, dearest: int, loads: Ranges, pair_max: int, deadline: Deadline
) -> Shipments | None:
    guess = guessed_potentials(costs, loads, dearest)
    is_row = np.arange(len(loads.low)) < len(costs)
    first_loads = np.where(is_row == (guess[:-1] >= 0), loads.high, loads.low)
    excess, picks = np.zeros(len(guess), np.int64), picks_for(costs.size, len(guess))
    excess[:-1] = np.where(is_row, first_loads, -first_loads)

    def steepest(potentials: Costs, below: int) -> Candidates:
        return Candidates(*_steepest(costs, *loads, pair_max, potentials, picks, below))

    found = simplex(Arcs(steepest, costs.size, dearest), is_row, excess, guess, deadline)
    if found is None:
        return None
    used, prices = ((found.amounts > 0) & (found.arcs < costs.size)).nonzero(), found.potentials
    prices[len(costs) :] *= -1
    return Shipments(found.arcs[used], found.amounts[used], prices[:-1])


@long_kernel
def _steepest(
    waiting: CostMatrix,
    low: Amounts,
    high: Amounts,
    pair_max: int,
    potentials: Costs,
    picks: int,
    below: int,
) -> tuple[Offsets, Offsets, Costs, Amounts, Ints]:
    """As in network_simplex.py. Only the first call, which has no bound, takes the limits."""
    (height, width), root = waiting.shape, len(low)
    slopes, best = np.full(root * picks, below), np.full(root * picks, NONE, np.int32)
    _find_best(waiting, potentials, picks, below, slopes, best)
    room, count = len(best) + root, 0
    tails, heads = np.empty(room, np.uint32), np.empty(room, np.uint32)
    costs, spans = np.empty(room, np.int64), np.empty(room, np.int64)
    arcs = np.empty(room, np.int32)
    for node in range(root):
        for slot in range(node * picks, (node + 1) * picks):
            other = int(np.int64(best[slot]))
            row, column = (node, other) if node < height else (other, node - height)
            if other != NONE and waiting[row, column] != NO_EDGE:
                tails[count], heads[count], arcs[count] = row, height + column, row * width + column
                spans[count] = min(pair_max, high[row] + 1, high[height + column] + 1)
                costs[count], waiting[row, column] = waiting[row, column], NO_EDGE
                count += 1
        if below == UNLIMITED and low[node] < high[node]:
            arc, has_room_up = height * width + node, potentials[node] >= 0
            tails[count], heads[count] = (node, root) if has_room_up else (root, node)
            costs[count], spans[count] = 0, high[node] - low[node]
            arcs[count] = arc if has_room_up else ~arc
            count += 1
    return tails[:count], heads[:count], costs[:count], spans[:count], arcs[:count]


@inline
def _find_best(
    waiting: CostMatrix, potentials: Costs, picks: int, below: int, slopes: Costs, best: Ints
) -> None:
    """For each node and class, the other end of its steepest cell.

    A tie goes to the cell nearest the diagonal, or nodes that are alike would all pick the same.
    """
    height, width = waiting.shape
    of_columns = potentials[height:]
    for row in range(height):
        costs, own, least = waiting[row], potentials[row], below
        for column in range(width):  # This loop has no branch, and is all that most rows need.
            least = min(least, costs[column] + own - of_columns[column])
        for column in range(width if least < below else 0):
            slope = costs[column] + own - of_columns[column]
            if slope < below:
                dealt = ((row * width + column) * 0x9E3779B1 >> 24) & picks - 1
                slot, is_above = np.uint64(row * picks + dealt), row * width < column * height
                if slope < slopes[slot] + (not is_above):
                    slopes[slot], best[slot] = slope, column
                slot = np.uint64((height + column) * picks + dealt)
                if slope < slopes[slot] + is_above:
                    slopes[slot], best[slot] = slope, row
