"""Sparse weighted graphs: the whole library call, check and result included, against OR-Tools."""

import statistics
from collections.abc import Callable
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
_WAYS = {"indices": lambda result: result.to_indices(), "labels": lambda result: result.matching}


def sparse(options: Options) -> Report:
    report = Report(["Graph", "Rows", "Edges", "OR-Tools", *(f"Pairs as {way}" for way in _WAYS)])
    gains = {way: [] for way in _WAYS}
    patience = _PATIENCE * options.repeats
    warm_up()
    sizes = (100_000, families.SPARSE), (25_000, families.SMALLER_SPARSE)
    for size, name, family in ((n, *each) for n, kinds in sizes for each in kinds.items()):
        instance = family(size, np.random.default_rng(1))
        matrix = csr_array((instance.weights, (instance.left, instance.right)))
        edges, unit = matrix.tocoo(), 1 if matrix.dtype.kind == "i" else matrix.data.max() / _STEPS
        costs = np.rint(edges.data / unit).astype(np.int64)
        peer, theirs = fastest_call(partial(ortools_total, edges, costs), patience)
        cells = []
        for way, take_pairs in _WAYS.items():
            ours, total = fastest_call(partial(own_total, matrix, take_pairs), patience)
            if abs(theirs * unit - total) > (0 if unit == 1 else unit * matrix.shape[0]):
                raise RuntimeError(f"OR-Tools says {theirs * unit}, and we say {total}.")
            gains[way].append(peer / ours)
            cells.append(f"{speedup(peer / ours)} ({ms(ours)} ms)")
        report.add(name, f"{matrix.shape[0]:,}", f"{matrix.nnz:,}", ms(peer), *cells)
    for way, each in gains.items():
        smaller = statistics.geometric_mean(each[len(families.SPARSE) :])
        report.publish(f"Geometric mean, as {way}", statistics.geometric_mean(each), at_least=2)
        report.publish(f"The same at 25,000 rows, as {way}", smaller, at_least=2)
        report.publish(f"At worst, as {way}", min(each), at_least=0.5)
    return report


def own_total(matrix: csr_array, take_pairs: Callable) -> float:
    result = hallmatch.weighted_matching(matrix, objective="min")
    take_pairs(result)
    return result.total


def ortools_total(edges: coo_array, costs: np.ndarray) -> int:
    assignment = SimpleLinearSumAssignment()
    assignment.add_arcs_with_cost(edges.row, edges.col, costs)
    if (status := assignment.solve()) != assignment.OPTIMAL:
        raise RuntimeError(f"OR-Tools ends with {status}.")
    return assignment.optimal_cost()
