"""The Hungarian method for all unmatched rows at once, for a square problem with many ties.

Ties are the auction's worst case, and this one's best: a maximum matching of the tight edges adds
thousands of pairs in one phase. A price update then gives every unmatched row a new tight path.
"""

from hallmatch.core.deadline import Deadline
from hallmatch.paper.solve.push_relabel import push_relabel
from hallmatch.weighted.solve.assignment import (
    HIGHEST_PRICE,
    AssignmentProblem,
    PrimalDual,
    tight_edges,
)
from hallmatch.weighted.solve.price_update import PriceUpdate

_LEAST_PROGRESS = 0.2
"""The share of the unmatched rows that a phase must match. Thirty such phases cost an auction."""
_SLOW_PHASES = 3
"""How many slower phases are allowed, as the last few rows often need a phase each."""


def by_phases(square: AssignmentProblem, state: PrimalDual, deadline: Deadline) -> PrimalDual:
    """Grow a matching of tight edges for as long as the phases make good progress."""
    update, state, slow_phases = PriceUpdate(square), state.copy(), 0
    waiting = len(state.mates.unmatched_left())
    while waiting and slow_phases < _SLOW_PHASES:
        deadline.check()
        updated, _ = update.applied(state, 0)
        if updated.prices.max() > HIGHEST_PRICE:
            break
        state = updated
        push_relabel(tight_edges(square, state.prices), state.mates, deadline)
        before, waiting = waiting, len(state.mates.unmatched_left())
        slow_phases += waiting > (1 - _LEAST_PROGRESS) * before
    return state
