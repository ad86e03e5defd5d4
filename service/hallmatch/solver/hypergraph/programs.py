"""The linear and integer programs of a hypergraph. A has a row for each vertex."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.grouping import indices, transpose
from hallmatch.model.arrays import Ints
from hallmatch.model.hypergraph import Hypergraph
from hallmatch.solver.highs import engine
from hallmatch.solver.highs.child import run_in_child
from hallmatch.solver.highs.engine import Program, Solution

_LARGEST_IN_PROCESS = 5000
"""Memberships. Above this, one step of the integer solver can take it seconds past its limit."""
_QUICK_AND_MODEST = {False: (400, 50_000), True: (100, 400)}
"""For linear and for integer programs: the memberships up to which a run usually takes some
milliseconds, and less than a second. HiGHS cannot be paused, so a service must know beforehand."""


class Relaxation(NamedTuple):
    """An optimal basic solution. Both halves are integral if the hypergraph is balanced."""

    matching: NDArray[np.float64]
    transversal: NDArray[np.float64]


def solve_relaxation(hypergraph: Hypergraph, deadline: Deadline) -> Relaxation:
    """max Σx subject to Ax ≤ 1 and x ≥ 0, with its dual."""
    if not hypergraph.hyperedges:
        return Relaxation(np.zeros(0), np.zeros(len(hypergraph.vertices)))
    program = Program(*hypergraph.members, len(hypergraph.vertices), packing=True)
    if (solution := _run(program, deadline)) is None:
        raise deadline.exceeded()
    return Relaxation(*map(np.array, solution))


def best_matching(
    hypergraph: Hypergraph, start: Ints, deadline: Deadline, cover: Ints | None
) -> Ints:
    """The largest matching found in time. With a cover, no time is spent on any that misses it."""
    program = Program(
        *hypergraph.members,
        len(hypergraph.vertices),
        packing=True,
        integer=True,
        first_guess=start if cover is None else None,
        full_rows=cover,
    )
    found = _chosen_columns(program, deadline)
    return start if found is None or len(found) < len(start) else found


def transversal_of_size(hypergraph: Hypergraph, size: int, deadline: Deadline) -> Ints | None:
    by_vertex = transpose(hypergraph.members, len(hypergraph.vertices))
    program = Program(
        *by_vertex, len(hypergraph.hyperedges), packing=False, integer=True, cutoff=size + 0.5
    )
    found = _chosen_columns(program, deadline)
    return found if found is not None and len(found) == size else None


def _chosen_columns(program: Program, deadline: Deadline) -> Ints | None:
    solution = _run(program, deadline) if deadline.remaining > 0 else None
    return None if solution is None else indices(np.array(solution[0]) > 0.5)


def _run(program: Program, deadline: Deadline) -> Solution | None:
    size, (quick, modest) = len(program.rows), _QUICK_AND_MODEST[program.integer]
    if size > quick:
        deadline.clock.expect_work(is_long=size > modest)
    if program.integer and size > _LARGEST_IN_PROCESS and math.isfinite(deadline.remaining):
        return run_in_child(program, deadline)
    return engine.run(program, deadline.remaining, deadline.clock.now)
