"""The paper's Hungarian method: ComputeAssignment runs on the tight edges, and its Hall set says
which prices to raise.

Rows join one at a time. The earlier ones can be matched, so there is only one minimal Hall set, and
it grows with each change of prices. That bounds the runs of the game by n², whatever the costs.
"""

import numpy as np

from hallmatch.core.graph import NO_VERTICES, Ints
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import transpose
from hallmatch.core.limits import Deadline
from hallmatch.core.result import present
from hallmatch.paper.solve.alternating_paths import Mates
from hallmatch.paper.solve.compute_assignment import ComputeAssignment
from hallmatch.paper.solve.covering import from_game
from hallmatch.weighted.solve.assignment import (
    INFINITE,
    AssignmentProblem,
    Costs,
    PrimalDual,
    squared,
    tight_edges,
    unsquared,
)


def hungarian_game(problem: AssignmentProblem, deadline: Deadline) -> tuple[PrimalDual, str]:
    square = squared(problem)
    count = square.column_count
    column_of, prices = NO_VERTICES, np.zeros(count, np.int64)
    joined = 1
    while joined <= count:
        tight = tight_edges(square._replace(starts=square.starts[: joined + 1]), prices)
        game = ComputeAssignment(tight, transpose(tight, count))
        game.run(deadline)
        answer = from_game(game)
        if answer.matching:
            column_of, joined = answer.matching.right, joined + 1
        else:
            group, wanted = present(answer.hall_certificate)
            prices[wanted] += _least_slack(square, prices, group, present(wanted))
    mates = Mates.from_left(column_of, count)
    return unsquared(problem, square, PrimalDual(mates, prices)), "hungarian-game"


@kernel
def _least_slack(problem: AssignmentProblem, prices: Costs, group: Ints, wanted: Ints) -> int:
    """How far the wanted columns' prices can rise before the group gets another tight edge."""
    is_wanted = np.zeros(len(prices), np.bool_)
    for column in wanted:
        is_wanted[column] = True
    least = INFINITE
    for row in group:
        best = best_other = INFINITE
        for edge in range(problem.starts[row], problem.starts[row + 1]):
            net_cost = problem.costs[edge] + prices[problem.columns[edge]]
            best = min(best, net_cost)
            if not is_wanted[problem.columns[edge]]:
                best_other = min(best_other, net_cost)
        if best_other != INFINITE:
            least = min(least, best_other - best)
    return least
