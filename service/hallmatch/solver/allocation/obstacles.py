"""Who falls short, and which constraints stand in the way of giving them more.

This serves where no Hall certificate need exist. Each shortage is one minimum that is missed.
"""

import numpy as np

from hallmatch.common.exact import in_units
from hallmatch.kernels.grouping import group_by, indices
from hallmatch.model.allocation import Shortage
from hallmatch.model.arrays import NONE, Adjacency, Amounts
from hallmatch.solver.allocation.integer.system import System


def list_shortages(system: System, amounts: Amounts) -> list[Shortage]:
    """The largest gap first. A shortage's `crossing` has its edges that nothing blocks."""
    rows, loads, scale = system.rows, system.loads(amounts), system.request.scale
    # For each edge: the first constraint without room for one more unit, or else a closed end.
    is_blocking = loads[rows.rows] + abs(rows.coefficients) > rows.maximums[rows.rows]
    blockers = np.full(len(amounts), len(loads))
    np.minimum.at(blockers, rows.edges[is_blocking], rows.rows[is_blocking])
    is_closed = (system.is_optional & (loads == 0))[rows.rows] & (
        rows.coefficients < rows.minimums[rows.rows]
    )
    closed = np.full(len(amounts), NONE)
    closed[rows.edges[is_closed]] = rows.rows[is_closed]

    edges_of = Adjacency(*group_by(rows.rows, rows.edges, len(loads)))
    missing = system.shortfalls(loads)
    short, shortages = indices(missing > 0), []
    for number in short[(-missing[short]).argsort(kind="stable")].tolist():
        edges = edges_of.of(number)
        edges = edges[amounts[edges] < system.request.pair_max]
        unblocked = edges[blockers[edges] == len(loads)]
        held_by = sorted(set(blockers[edges].tolist()) - {len(loads)})
        shortage = Shortage(
            needy=[int(rows.ids[number])],
            held_by=rows.ids[held_by].tolist(),
            needs=in_units(int(rows.minimums[number]), scale),
            available=in_units(int(loads[number]), scale),
            crossing=unblocked[closed[unblocked] == NONE].tolist(),
            closed=rows.ids[sorted(set(closed[unblocked].tolist()) - {NONE})].tolist(),
            is_certificate=False,
        )
        shortages.append(shortage)
    return shortages
