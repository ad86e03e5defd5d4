"""Better allocations from the relaxation: by diving, and by solving parts of the best again."""

import math

import numpy as np

from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation, Node, relaxation_of
from hallmatch.core.graph import Ints
from hallmatch.core.highs.engine import Floats, Program
from hallmatch.core.highs.running import solve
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
    objective, share, patience = relaxation.objective, _SHARE, _PATIENCE
    if is_hasty and node.values is not None:
        integers, patience = relaxation.integers, 0
        lower[integers] = np.floor(node.values[integers] + 1e-6)
    while node.values is not None and node.bound <= relaxation.cutoff():
        values, columns = node.values, relaxation.fractional(node.values)
        if not len(columns):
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
        down = relaxation.estimate(lower, lowered)
        if down.bound <= up.bound:
            node, upper = down, lowered
        else:
            node, lower = up, raised


def _nearest(relaxation: LinearRelaxation, values: Floats, columns: Ints, count: int) -> Ints:
    """Those nearest their ceiling, and no two at one vertex, where they would likely clash."""
    formulation = relaxation.formulation
    opens = columns[np.isin(columns, formulation.opens)]
    if len(opens):
        return opens[[(values[opens] % 1).argmax()]]
    columns = columns[(-(values[columns] % 1)).argsort(kind="stable")][:count]
    for ends in formulation.system.request.edges:
        columns = columns[np.sort(np.unique(ends[columns], return_index=True)[1])]
    return columns


def search_between(relaxation: LinearRelaxation, root: Node, deadline: Deadline) -> None:
    """Solve again the columns on which the best allocation and the relaxation differ.

    This is known as relaxation induced neighborhood search. It often finds the optimum that a dive
    misses by a step or two, far sooner than branching on everything does.
    """
    if root.values is None or relaxation.best is None:
        return
    integers = relaxation.integers
    differing = integers[abs(root.values - relaxation.best_as_columns())[integers] > 1e-6]
    if 0 < len(differing) <= _MOST_FREE:
        _solve_among(relaxation, differing, deadline)


def search_some_vertices(
    relaxation: LinearRelaxation, root: Node, random: np.random.Generator, deadline: Deadline
) -> None:
    """Solve again the edges of some vertices: a few at random, or a run, such as some days."""
    if relaxation.best is None:
        return
    formulation = relaxation.formulation
    ends = formulation.system.request.edges[random.integers(2)]
    places = np.arange(ends.max(initial=0) + 1)
    if random.integers(2):
        places = random.permutation(places)
    else:
        places = np.roll(places, random.integers(len(places)))
    columns = formulation.amounts[places[ends].argsort(kind="stable")]
    hopeless, _ = relaxation.narrowed_bounds(root, relaxation.cutoff())
    is_unused = relaxation.best_as_columns()[hopeless] == 0
    columns = columns[~np.isin(columns, hopeless[is_unused])][:_MOST_FREE]
    _solve_among(relaxation, np.append(columns, formulation.opens), deadline)


def search_same_counts(relaxation: LinearRelaxation, deadline: Deadline) -> None:
    """Solve again, while each squared load that is held keeps its count of partners of each size.

    A held sum of squares then holds of itself, and the relaxation is nearly whole again.
    """
    formulation, best = relaxation.formulation, relaxation.best_as_columns()
    held = np.concatenate([each.objective.columns for each in relaxation.held])
    is_held = np.isin(formulation.squares, held)
    loads, sizes, columns = relaxation.load_terms(formulation.loads[is_held])
    order = np.lexsort((sizes, loads))
    loads, sizes, columns = loads[order], sizes[order], columns[order]
    starts = np.flatnonzero(np.append(True, (np.diff(loads) != 0) | (np.diff(sizes) != 0)))
    counts = np.add.reduceat(best[columns], starts)

    with relaxation_of(formulation, relaxation.program.deadline) as narrow:
        narrow.program.add_rows(counts, starts, columns, np.ones(len(columns)), is_exact=True)
        narrow.lower, narrow.upper = relaxation.lower.copy(), relaxation.upper.copy()
        squares = formulation.squares[is_held]
        narrow.lower[squares] = narrow.upper[squares] = best[squares]
        for objective, value, _ in relaxation.held:
            if not np.isin(squares, objective.columns).any():
                narrow.pursue(objective)
                narrow.hold(value)
        narrow.pursue(relaxation.objective)
        narrow.offer(relaxation.best)
        root = narrow.solve(narrow.lower, narrow.upper)
        for is_hasty in True, False:
            dive(narrow, root, is_hasty)
            if not narrow.rules_out(root):
                search_between(narrow, root, deadline)
            if narrow.cutoff() - root.bound <= _GOOD_ENOUGH * abs(root.bound):
                break
        relaxation.offer(narrow.best)


def _solve_among(relaxation: LinearRelaxation, integers: Ints, deadline: Deadline) -> None:
    """Offer the best that HiGHS quickly finds with the other integer columns fixed."""
    formulation, first = relaxation.formulation, relaxation.first_program
    best, whole = relaxation.best_as_columns(), relaxation.program.program()
    touched = np.unique(first.rows[np.isin(first.columns, integers)])
    is_free = np.zeros(len(best), np.bool_)
    is_free[first.columns[np.isin(first.rows, touched)]] = True
    is_free[formulation.squares] = is_free[formulation.loads]
    is_free[formulation.is_integer] = False
    is_free[integers] = True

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
        first_guess=(np.arange(len(free), dtype=np.int32), best[free]),
        gap=relaxation.objective.slack,
        options=_OPTIONS,
    )
    values = solve(program, deadline).values
    if values is not None:
        best[free] = values
        relaxation.offer(relaxation.rounded(best))
