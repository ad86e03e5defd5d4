"""The linear and integer programs, as HiGHS takes them. A has a row for each vertex."""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from hallmatch.model.arrays import Adjacency, Ints, indices
from hallmatch.model.deadline import Deadline
from hallmatch.model.hypergraph import Hypergraph
from hallmatch.solver.transpose import transpose


class Relaxation(NamedTuple):
    """An optimal basic solution. Both halves are integral if the hypergraph is balanced."""

    matching: NDArray[np.float64]
    transversal: NDArray[np.float64]


def solve_relaxation(hypergraph: Hypergraph, deadline: Deadline) -> Relaxation:
    """max Σx subject to Ax ≤ 1 and x ≥ 0, with its dual."""
    deadline.check()
    if not hypergraph.hyperedges:
        return Relaxation(np.zeros(0), np.zeros(len(hypergraph.vertices)))
    highs = _program(hypergraph.members, len(hypergraph.vertices), deadline, packing=True)
    highs.run()
    if (status := highs.getModelStatus()) == highspy.HighsModelStatus.kTimeLimit:
        raise deadline.exceeded()
    if status != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended a feasible, bounded program with {status}.")
    solution = highs.getSolution()
    return Relaxation(np.array(solution.col_value), np.array(solution.row_dual))


def best_matching(hypergraph: Hypergraph, start: Ints, deadline: Deadline) -> Ints:
    """The largest matching found in time."""
    highs = _program(hypergraph.members, len(hypergraph.vertices), deadline, True, integer=True)
    highs.setSolution(len(start), start, np.ones(len(start)))
    found = _run_integer(highs, deadline)
    return start if found is None or len(found) < len(start) else found


def transversal_of_size(hypergraph: Hypergraph, size: int, deadline: Deadline) -> Ints | None:
    by_vertex = transpose(hypergraph.members, len(hypergraph.vertices))
    highs = _program(by_vertex, len(hypergraph.hyperedges), deadline, False, integer=True)
    highs.setOptionValue("objective_bound", size + 0.5)
    found = _run_integer(highs, deadline)
    return found if found is not None and len(found) == size else None


def _run_integer(highs: highspy.Highs, deadline: Deadline) -> Ints | None:
    if deadline.remaining <= 0:
        return None
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    return indices(np.array(highs.getSolution().col_value) > 0.5)


def _program(
    columns: Adjacency, row_count: int, deadline: Deadline, packing: bool, integer: bool = False
) -> highspy.Highs:
    """Most columns with each row at most 1, or fewest columns with each row at least 1."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)  # A forked worker hangs if its parent used threads.
    highs.setOptionValue("time_limit", max(deadline.remaining, 0.0))
    count, ones, unbounded = len(columns.starts) - 1, np.ones(row_count), np.full(row_count, np.inf)
    highs.passModel(
        count,
        row_count,
        len(columns.targets),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMaximize if packing else highspy.ObjSense.kMinimize),
        0.0,
        np.ones(count),
        np.zeros(count),
        # In the relaxation, the duals of upper bounds would take part of the transversal.
        np.full(count, 1.0 if integer else np.inf),
        -unbounded if packing else ones,
        ones if packing else unbounded,
        columns.starts.astype(np.int32),
        columns.targets,
        np.ones(len(columns.targets)),
        np.full(count, integer, np.int32),
    )
    return highs
