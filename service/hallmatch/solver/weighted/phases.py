"""The Hungarian method with every waiting buyer at once, for a square market with many ties.

Ties are the auction's worst case, and this one's best: a maximum matching of the best buys serves
thousands in one phase. Then guided prices give each buyer who still waits a new way to an item.
"""

from hallmatch.common.deadline import Deadline
from hallmatch.solver.push_relabel import push_relabel
from hallmatch.solver.weighted.assignment import HIGHEST_PRICE, Market, Sale, tight_edges
from hallmatch.solver.weighted.price_update import Guide

_LEAST_PROGRESS = 0.2
"""The share of the waiting that a phase must serve. Thirty such phases cost about one auction."""
_SLOW_PHASES = 3
"""Are borne with, as the last few buyers often need a phase each."""


def by_phases(square: Market, sale: Sale, deadline: Deadline) -> Sale:
    """From a sale of best buys, one with as many more buyers served as go quickly."""
    guide, sale, slow_phases = Guide(square), sale.copy(), 0
    waiting = len(sale.mates.unmatched_left())
    while waiting and slow_phases < _SLOW_PHASES:
        deadline.check()
        guided, _ = guide.guided(sale, 0)
        if guided.prices.max() > HIGHEST_PRICE:
            break
        sale = guided
        push_relabel(tight_edges(square, sale.prices), sale.mates, deadline)
        before, waiting = waiting, len(sale.mates.unmatched_left())
        slow_phases += waiting > (1 - _LEAST_PROGRESS) * before
    return sale
