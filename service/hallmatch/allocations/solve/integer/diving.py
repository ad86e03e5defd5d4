"""Diving: round up some fractional columns, solve again, and so on until none is left.

On rotas the relaxation's bound is nearly always the optimum, and the work is to find an allocation
that meets it. So a step that raises the bound is taken back and tried smaller.
"""

import math

import numpy as np

from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation, Node
from hallmatch.core.graph import Ints
from hallmatch.core.highs.engine import Floats

_SHARE = 0.2
"""Of the fractional columns, to be rounded up in one step."""
_PATIENCE = 16
"""Steps that may be taken back. After that the bound is out of reach, and any step will do."""


def dive(relaxation: LinearRelaxation, node: Node) -> None:
    """Offers what it finds."""
    lower, upper = relaxation.lower.copy(), relaxation.upper.copy()
    objective, share, patience = relaxation.objective, _SHARE, _PATIENCE
    while (values := node.values) is not None and node.bound <= relaxation.cutoff():
        if not len(columns := relaxation.fractional(values)):
            relaxation.offer(relaxation.rounded(values))
            return
        limit = objective.seen(objective.least_value(node.bound)) + min(objective.slack / 1e3, 1e-6)
        chosen = _nearest(relaxation, values, columns, math.ceil(share * len(columns)))
        raised = lower.copy()
        raised[chosen] = np.ceil(values[chosen])
        up = relaxation.estimate(raised, upper)
        if up.values is not None and (up.bound <= limit or patience <= 0):
            node, lower, share = up, raised, min(2 * share, _SHARE)
            continue
        patience -= 1
        if len(chosen) > 1:
            share = len(chosen) / len(columns) / 4
            continue
        lowered = upper.copy()
        lowered[chosen] = np.floor(values[chosen])
        if (down := relaxation.estimate(lower, lowered)).bound <= up.bound:
            node, upper = down, lowered
        else:
            node, lower = up, raised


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
