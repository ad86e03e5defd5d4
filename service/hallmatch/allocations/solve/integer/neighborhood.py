"""A small integer program on the columns where the best allocation and the relaxation differ.

This is known as relaxation induced neighborhood search. It often finds the optimum that a dive
misses by a step or two, far sooner than branching on everything does.
"""

import numpy as np

from hallmatch.allocations.solve.integer.relaxation import LinearRelaxation, Node
from hallmatch.core.deadline import Deadline
from hallmatch.core.highs.engine import Program
from hallmatch.core.highs.running import solve

_MOST_FREE = 500
_OPTIONS = (
    ("mip_max_nodes", 50),
    ("mip_heuristic_run_feasibility_jump", False),
    ("mip_detect_symmetry", False),
)


def search_between(relaxation: LinearRelaxation, root: Node, deadline: Deadline) -> None:
    """Offers what it finds."""
    if root.values is None or relaxation.best is None:
        return
    best, integers = relaxation.best_as_columns(), relaxation.integers
    is_free = np.ones(len(best), np.bool_)
    is_free[integers] = abs(root.values - best)[integers] > 1e-6
    if not 0 < np.count_nonzero(is_free[integers]) <= _MOST_FREE:
        return
    whole, free = relaxation.program.program(), np.flatnonzero(is_free)
    lengths = np.diff(whole.starts)
    fixed = whole.values * (best * ~is_free).repeat(lengths)
    taken, is_kept = np.bincount(whole.rows, fixed, len(whole.row_lower)), is_free.repeat(lengths)
    program = Program(
        whole.costs[free],
        relaxation.lower[free],
        relaxation.upper[free],
        whole.row_lower - taken,
        whole.row_upper - taken,
        np.append(0, lengths[free].cumsum()),
        whole.rows[is_kept],
        whole.values[is_kept],
        is_integer=np.isin(free, integers),
        first_guess=(np.arange(len(free), dtype=np.int32), best[free]),
        gap=relaxation.objective.slack,
        options=_OPTIONS,
    )
    if (values := solve(program, deadline).values) is not None:
        best[free] = values
        relaxation.offer(relaxation.rounded(best))
