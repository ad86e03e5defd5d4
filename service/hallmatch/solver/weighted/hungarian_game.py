"""The paper's Hungarian method: ComputeAssignment runs on the tight edges, and its Hall set says
which prices to raise.

Buyers join one at a time. The earlier ones can be served, so there is only one minimal Hall set,
and it grows with each change of prices. That bounds the runs of the game by n², whatever the costs.
"""

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.compiled import kernel
from hallmatch.kernels.grouping import transpose
from hallmatch.model.arrays import NO_VERTICES, Ints
from hallmatch.solver.compute_assignment import ComputeAssignment
from hallmatch.solver.mates import Mates
from hallmatch.solver.solve import from_game
from hallmatch.solver.weighted.assignment import (
    INFINITE,
    Market,
    Money,
    Sale,
    squared,
    tight_edges,
    unsquared,
)


def hungarian_game(market: Market, deadline: Deadline) -> tuple[Sale, str]:
    square = squared(market)
    count = square.item_count
    item_of, prices = NO_VERTICES, np.zeros(count, np.int64)
    joined = 1
    while joined <= count:
        tight = tight_edges(square._replace(starts=square.starts[: joined + 1]), prices)
        game = ComputeAssignment(tight, transpose(tight, count))
        game.run(deadline)
        assignment, hall_set = from_game(tight, game)
        if hall_set is None:
            item_of = assignment.left_moves.right
            joined += 1
        else:
            assert hall_set.neighbors is not None
            prices[hall_set.neighbors] += _least_slack(
                square, prices, hall_set.left, hall_set.neighbors
            )
    mates = Mates.from_left(item_of, count)
    return unsquared(market, square, Sale(mates, prices)), "hungarian-game"


@kernel
def _least_slack(market: Market, prices: Money, group: Ints, wanted: Ints) -> int:
    """How far the wanted items' prices can rise before a buyer of the group likes another."""
    is_wanted = np.zeros(len(prices), np.bool_)
    for item in wanted:
        is_wanted[item] = True
    least = INFINITE
    for buyer in group:
        best = best_other = INFINITE
        for edge in range(market.starts[buyer], market.starts[buyer + 1]):
            outlay = market.costs[edge] + prices[market.items[edge]]
            best = min(best, outlay)
            if not is_wanted[market.items[edge]]:
                best_other = min(best_other, outlay)
        if best_other != INFINITE:
            least = min(least, best_other - best)
    return least
