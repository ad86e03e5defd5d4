"""The linear and integer programs of a hypergraph. A has a row for each vertex."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Adjacency, Ints
from hallmatch.core.highs.engine import Program
from hallmatch.core.highs.running import solve
from hallmatch.core.kernels.grouping import indices, transpose
from hallmatch.hypergraphs.model import Hypergraph


class Relaxation(NamedTuple):
    """An optimal basic solution. Both halves are integral if the hypergraph is balanced."""

    matching: NDArray[np.float64]
    transversal: NDArray[np.float64]


def solve_relaxation(hypergraph: Hypergraph, deadline: Deadline) -> Relaxation:
    """max Σx subject to Ax ≤ 1 and x ≥ 0, with its dual."""
    if not hypergraph.hyperedges:
        return Relaxation(np.zeros(0), np.zeros(len(hypergraph.vertices)))
    solution = solve(_program(hypergraph.members, len(hypergraph.vertices), packing=True), deadline)
    if solution.status == "stopped":
        raise deadline.exceeded()
    if solution.values is None or solution.duals is None:
        raise RuntimeError(f"HiGHS ended a feasible, bounded program as {solution.status}.")
    return Relaxation(solution.values, solution.duals)


def best_matching(
    hypergraph: Hypergraph, start: Ints, deadline: Deadline, cover: Ints | None
) -> Ints:
    """The largest matching found in time. With a cover, no time is spent on any that misses it."""
    program = _program(hypergraph.members, len(hypergraph.vertices), packing=True)
    if cover is None:
        program = program._replace(first_guess=(start, np.ones(len(start))))
    else:
        program.row_lower[cover] = 1
    found = _chosen_columns(program, deadline)
    return start if found is None or len(found) < len(start) else found


def transversal_of_size(hypergraph: Hypergraph, size: int, deadline: Deadline) -> Ints | None:
    by_vertex = transpose(hypergraph.members, len(hypergraph.vertices))
    program = _program(by_vertex, len(hypergraph.hyperedges), packing=False)
    program = program._replace(options=(("objective_bound", size + 0.5),))
    found = _chosen_columns(program, deadline)
    return found if found is not None and len(found) == size else None


def _program(columns: Adjacency, row_count: int, packing: bool) -> Program:
    """Most columns with each row at most 1 if `packing`, or else fewest with each at least 1."""
    ones, row_ones = np.ones(len(columns.starts) - 1), np.ones(row_count)
    least, most = (-np.inf * row_ones, row_ones) if packing else (row_ones, np.inf * row_ones)
    # With upper bounds on the columns, their duals would take part of the transversal.
    upper, values = np.inf * ones, np.ones(len(columns.targets))
    return Program(ones, 0 * ones, upper, least, most, *columns, values, maximize=packing)


def _chosen_columns(program: Program, deadline: Deadline) -> Ints | None:
    binary = program._replace(upper=program.costs, is_integer=program.costs > 0)
    values = solve(binary, deadline).values
    return None if values is None else indices(values > 0.5)
