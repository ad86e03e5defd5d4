"""Diving: round up some fractional columns, solve again, and so on until none is left.

On rotas the relaxation's bound is nearly always the optimum, and the work is to find an allocation
that meets it. So a step that raises the bound is taken back and tried smaller.
"""

import math

import numpy as np

from hallmatch.model.arrays import Ints
from hallmatch.solver.allocation.integer.relaxation import LinearRelaxation, Node
from hallmatch.solver.highs.engine import Floats

_SHARE = 0.2
"""Of the fractional columns, to be rounded up in one step."""


def dive(relaxation: LinearRelaxation, node: Node) -> None:
    """Offers what it finds."""
    lower, upper = relaxation.lower.copy(), relaxation.upper.copy()
    objective, share = relaxation.objective, _SHARE

    def ceiling(bound: float) -> float:
        return objective.seen(objective.least_value(bound)) + min(objective.slack / 1000, 1e-6)

    while node.values is not None:
        if not len(columns := relaxation.fractional(values := node.values)):
            relaxation.offer(relaxation.rounded(values))
            return
        chosen, limit = (
            _nearest(relaxation, values, columns, math.ceil(share * len(columns))),
            ceiling(node.bound),
        )
        raised = lower.copy()
        raised[chosen] = np.ceil(values[chosen])
        if (up := relaxation.solve(raised, upper)).values is not None and up.bound <= limit:
            node, lower, share = up, raised, min(2 * share, _SHARE)
        elif len(chosen) > 1:
            share = len(chosen) / len(columns) / 4
        else:
            lowered = upper.copy()
            lowered[chosen] = np.floor(values[chosen])
            down = relaxation.solve(lower, lowered)
            node, lower, upper = (
                (down, lower, lowered) if down.bound <= up.bound else (up, raised, upper)
            )


def _nearest(relaxation: LinearRelaxation, values: Floats, columns: Ints, count: int) -> Ints:
    """Those nearest their ceiling, and no two at one vertex, where they would likely clash."""
    formulation = relaxation.formulation
    if len(opens := columns[np.isin(columns, formulation.opens)]):
        return opens[[(values[opens] % 1).argmax()]]
    columns = columns[(-(values[columns] % 1)).argsort(kind="stable")][:count]
    for ends in formulation.system.request.edges:
        columns = columns[
            np.sort(np.unique(ends[formulation.edges[columns]], return_index=True)[1])
        ]
    return columns
