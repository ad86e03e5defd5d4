"""Sparse weighted graphs: the whole library call, check and result included, against OR-Tools."""

import statistics
from functools import partial

import numpy as np
from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment
from scipy.sparse import coo_array, csr_array

import hallmatch
from benchmarks import families
from benchmarks.measuring import Options, Report, fastest_call, ms, speedup
from hallmatch.warm_up import warm_up

_PATIENCE = 0.1
"""Seconds for which a call is repeated, for each of --repeats."""
_STEPS = 10**7
"""OR-Tools takes only integers, and overflows on much finer ones."""


def sparse(options: Options) -> Report:
    report, gains = Report(["Graph", "Rows", "Edges", "OR-Tools", "Hallmatch", "Speed-up"]), []
    warm_up()
    sizes = (100_000, families.SPARSE), (25_000, families.SMALLER_SPARSE)
    for size, name, family in ((n, *each) for n, kinds in sizes for each in kinds.items()):
        instance = family(size, np.random.default_rng(1))
        matrix = csr_array((instance.weights, (instance.left, instance.right)))
        edges, unit = matrix.tocoo(), 1 if matrix.dtype.kind == "i" else matrix.data.max() / _STEPS
        calls = (
            partial(ortools_total, edges, np.rint(edges.data / unit).astype(np.int64)),
            partial(
                lambda matrix: hallmatch.weighted_matching(matrix, objective="min").total, matrix
            ),
        )
        (peer, theirs), (ours, total) = (
            fastest_call(call, _PATIENCE * options.repeats) for call in calls
        )
        if abs(theirs * unit - total) > (0 if unit == 1 else unit * matrix.shape[0]):
            raise RuntimeError(f"OR-Tools says {theirs * unit}, and we say {total}.")
        gains.append(peer / ours)
        report.add(
            name,
            f"{matrix.shape[0]:,}",
            f"{matrix.nnz:,}",
            ms(peer),
            ms(ours),
            speedup(peer / ours),
        )
    report.publish("Geometric mean", statistics.geometric_mean(gains), at_least=2)
    smaller = statistics.geometric_mean(gains[len(families.SPARSE) :])
    report.publish("The same at 25,000 rows", smaller, at_least=2)
    report.publish("At worst", min(gains), at_least=0.5)
    return report


def ortools_total(edges: coo_array, costs: np.ndarray) -> int:
    assignment = SimpleLinearSumAssignment()
    assignment.add_arcs_with_cost(edges.row, edges.col, costs)
    if (status := assignment.solve()) != assignment.OPTIMAL:
        raise RuntimeError(f"OR-Tools ends with {status}.")
    return assignment.optimal_cost()
