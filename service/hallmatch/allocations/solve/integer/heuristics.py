"""Better allocations from the relaxation: by diving, and by solving parts of the best again."""

import math

import numpy as np

from hallmatch.allocations.solve.integer.formulation import Formulation
from hallmatch.allocations.solve.integer.relaxation import (
    LinearRelaxation,
    Node,
    fractional,
    relaxation_of,
)
from hallmatch.core.graph import NO_VERTICES, Ints
from hallmatch.core.highs.engine import Floats, Program
from hallmatch.core.highs.running import solve
from hallmatch.core.highs.scaled import Rows
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline

_SHARE = 0.2
"""Of the fractional columns, to be rounded up in one step."""
_PATIENCE = 16
"""Steps that may be taken back. After that the bound is out of reach, and any step will do."""
_MOST_FREE = 500
"""Integer columns of a part that is solved again."""
_GOOD_ENOUGH = 0.02
"""A gap, as a share of the bound, at which a hasty dive needs no careful one after it."""
_OPTIONS = (
    ("mip_max_nodes", 50),
    ("mip_heuristic_run_feasibility_jump", False),
    ("mip_detect_symmetry", False),
)


def dive(relaxation: LinearRelaxation, node: Node, is_hasty: bool = False) -> None:
    """Round up some fractional columns, solve again, and so on. Offer the allocation at the end.

    On rotas the relaxation's bound is nearly always the optimum, and the work is to find an
    allocation that meets it. So a step that raises the bound is taken back and tried smaller.
    A hasty dive keeps all that the node has whole, and takes a step back only from a dead end.
    """
    lower, upper = relaxation.lower.copy(), relaxation.upper.copy()
    formulation, objective = relaxation.formulation, relaxation.objective
    share, patience = _SHARE, _PATIENCE
    is_evened = relaxation.squares_in_play()[formulation.has_patterns].any()
    patterns = formulation.patterns if is_evened else NO_VERTICES
    if is_hasty and node.values is not None:
        integers, patience = formulation.is_integer, 0
        lower[integers] = np.floor(node.values[integers] + 1e-6)
    while node.values is not None and node.bound <= relaxation.cutoff():
        values = node.values
        columns = fractional(values, formulation.opens, patterns, formulation.amounts)
        if not len(columns):
            relaxation.offer(formulation.rounded(values))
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
        down = relaxation.estimate(lower, lowered)
        if down.bound <= up.bound:
            node, upper = down, lowered
        else:
            node, lower = up, raised


def _nearest(relaxation: LinearRelaxation, values: Floats, columns: Ints, count: int) -> Ints:
    """Those nearest their ceiling, and no two at one vertex, where they would likely clash."""
    formulation = relaxation.formulation
    columns = columns[(-(values[columns] % 1)).argsort(kind="stable")][:count]
    if columns[0] not in formulation.amounts:
        return columns[:1]
    for ends in formulation.system.request.edges:
        columns = columns[np.sort(np.unique(ends[columns], return_index=True)[1])]
    return columns


def search_between(relaxation: LinearRelaxation, root: Node, deadline: Deadline) -> None:
    """Solve again the columns on which the best allocation and the relaxation differ.

    This is known as relaxation induced neighborhood search. It often finds the optimum that a dive
    misses by a step or two, far sooner than branching on everything does.
    """
    if root.values is None:
        return
    formulation, best = relaxation.formulation, relaxation.best.as_columns()
    is_different = (abs(root.values - best) > 1e-6) & formulation.is_integer
    if not 0 < is_different.sum() <= _MOST_FREE:
        return
    first, whole = formulation.program, relaxation.program.program()
    is_free, columns = is_different.copy(), first.columns
    for _ in range(3):  # An amount moves a load, and that its segments, and those its square.
        is_touched = np.zeros(len(first.row_lower), np.bool_)
        is_touched[first.rows[is_free[columns]]] = True
        is_free[columns[is_touched[first.rows] & ~formulation.is_integer[columns]]] = True

    free, is_kept = np.flatnonzero(is_free), is_free[whole.columns]
    fixed = whole.values * best[whole.columns] * ~is_kept
    kept_rows, rows = np.unique(whole.rows[is_kept], return_inverse=True)
    taken = np.bincount(whole.rows, fixed, len(whole.row_lower))[kept_rows]
    program = Program(
        whole.costs[free],
        relaxation.lower[free],
        relaxation.upper[free],
        whole.row_lower[kept_rows] - taken,
        whole.row_upper[kept_rows] - taken,
        np.append(0, np.diff(whole.starts)[free].cumsum()),
        rows,
        whole.values[is_kept],
        is_integer=formulation.is_integer[free],
        first_guess=(indices(formulation.is_integer[free]), best[is_different]),
        gap=relaxation.objective.slack,
        options=_OPTIONS,
    )
    values = solve(program, deadline).values
    if values is not None:
        best[free] = values
        relaxation.offer(formulation.rounded(best))


def search_same_counts(relaxation: LinearRelaxation, deadline: Deadline) -> None:
    """Solve again, while each squared load that is held keeps its count of partners of each size.

    A held sum of squares then holds of itself, and the relaxation is nearly whole again.
    """
    formulation, rows = relaxation.formulation, relaxation.formulation.system.rows
    is_held = np.any([objective.has_square for objective in relaxation.held], axis=0)
    terms = indices(np.isin(rows.rows, formulation.even[is_held]))
    terms = terms[np.lexsort((rows.coefficients[terms], rows.rows[terms]))]
    is_first = (np.diff(rows.rows[terms]) != 0) | (np.diff(rows.coefficients[terms]) != 0)
    starts, edges = indices(np.append(True, is_first)), rows.edges[terms]
    counts = np.add.reduceat(relaxation.best.amounts[edges], starts).astype(float)

    simpler = Formulation(formulation.system, formulation.near, is_squared=~is_held)
    with relaxation_of(simpler, relaxation.program.deadline) as narrow:
        narrow.start_from(relaxation.best.amounts, relaxation.lower, relaxation.upper)
        narrow.program.add_rows(Rows(counts, starts, edges, np.ones(len(edges))), is_exact=True)
        for objective, value in relaxation.held.items():
            if not objective.has_square.any():
                narrow.pursue(objective)
                narrow.hold(value)
        narrow.pursue(relaxation.objective)
        root = narrow.solve(narrow.lower, narrow.upper)
        for is_hasty in True, False:
            dive(narrow, root, is_hasty)
            if not narrow.rules_out(root):
                search_between(narrow, root, deadline)
            if narrow.cutoff() - root.bound <= _GOOD_ENOUGH * abs(root.bound):
                break
        relaxation.offer(narrow.best.amounts)
