"""Who falls short, and which constraints stand in the way of giving them more.

This serves where no Hall certificate need exist. Each shortage is one minimum that is missed.
"""

import numpy as np

from hallmatch.allocations.model import Shortage
from hallmatch.allocations.solve.integer.system import System
from hallmatch.core.exact import in_units
from hallmatch.core.graph import NONE, Adjacency, Amounts, Ints
from hallmatch.core.kernels.grouping import group_by, indices


def list_shortages(system: System, amounts: Amounts) -> list[Shortage]:
    """The largest gap first. A shortage's `crossing` has its edges that nothing blocks."""
    rows, loads, scale = system.rows, system.loads(amounts), system.request.scale
    bundles = _bundles(system)
    steps = _steps(system, bundles)
    # For each edge: a term of the first constraint without room for one more unit of its bundle.
    terms = indices(loads[rows.rows] + abs(steps) > rows.maximums[rows.rows])
    terms = terms[rows.rows[terms].argsort(kind="stable")]
    blocked, firsts = np.unique(bundles[rows.edges[terms]], return_index=True)
    blockers = np.full(len(amounts), NONE)
    blockers[blocked] = terms[firsts]
    blockers = blockers[bundles]
    # A tie is to blame too where the edge alone would have fitted.
    is_tie, is_dragged = system.is_tie[rows.rows], blockers != NONE
    is_over = loads[rows.rows] + rows.coefficients > rows.maximums[rows.rows]
    is_dragged[rows.edges[is_over & ~is_tie]] = False
    ties, terms = np.full(len(amounts), NONE), indices(is_tie & is_dragged[rows.edges])
    ties[rows.edges[terms]] = terms
    is_closed = (system.is_optional & (loads == 0))[rows.rows] & (steps < rows.minimums[rows.rows])
    closed = np.full(len(amounts), NONE)
    closed[rows.edges[is_closed]] = rows.rows[is_closed]

    edges_of = Adjacency(*group_by(rows.rows, rows.edges, len(loads)))
    missing = system.shortfalls(loads)
    short, shortages = indices(missing > 0), []
    for number in short[(-missing[short]).argsort(kind="stable")].tolist():
        edges = edges_of.of(number)
        edges = edges[amounts[edges] < system.request.pair_max]
        unblocked, blocking = edges[blockers[edges] == NONE], {*blockers[edges], *ties[edges]}
        refusals = {
            int(rows.ids[rows.rows[term]]): (int(steps[term]), int(rows.maximums[rows.rows[term]]))
            for term in sorted(blocking - {NONE}, key=lambda term: (rows.rows[term], -steps[term]))
        }
        shortage = Shortage(
            needy=[int(rows.ids[number])],
            held_by=list(refusals),
            needs=in_units(int(rows.minimums[number]), scale),
            available=in_units(int(loads[number]), scale),
            crossing=unblocked[closed[unblocked] == NONE].tolist(),
            closed=rows.ids[sorted(set(closed[unblocked].tolist()) - {NONE})].tolist(),
            is_certificate=False,
            refusals=refusals,
        )
        shortages.append(shortage)
    return shortages


def _bundles(system: System) -> Ints:
    """For each edge, the first of those that ties make it grow with."""
    rows, bundles = system.rows, np.arange(len(system.upper), dtype=np.int32)
    ties, edges = (column[system.is_tie[rows.rows]] for column in (rows.rows, rows.edges))
    firsts = np.full(len(rows.ids), len(bundles), np.int32)
    while True:
        np.minimum.at(firsts, ties, bundles[edges])
        if (bundles[edges] == firsts[ties]).all():
            return bundles
        np.minimum.at(bundles, edges, firsts[ties])


def _steps(system: System, bundles: Ints) -> Amounts:
    """For each term, what one more unit of its edge's bundle adds to its constraint."""
    rows = system.rows
    if not system.is_tie.any():
        return rows.coefficients
    keys = rows.rows.astype(np.int64) << 32 | bundles[rows.edges]
    places, sums = np.unique(keys, return_inverse=True)[1], np.zeros(len(keys), np.int64)
    np.add.at(sums, places, rows.coefficients)
    return sums[places]
