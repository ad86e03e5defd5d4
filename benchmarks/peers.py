"""Other libraries, each timed in a process of its own, since some hang or overflow the stack.

A peer builds its graph and returns the call to be timed, which gives a size or a total cost.
"""

import multiprocessing
import statistics
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import NamedTuple

import igraph
import lap
import networkx
import numpy as np
import scipy.optimize
import scipy.sparse
from ortools.graph.python import linear_sum_assignment, max_flow
from scipy.sparse import csgraph

from benchmarks.families import Instance

Peer = Callable[[Instance], Callable[[], int]]

CAP_SECONDS = 3
_BUILD_SECONDS = 120
_ENOUGH_SECONDS = 6


class Timing(NamedTuple):
    seconds: float | None
    """The median, or None if the peer gave no answer."""
    answer: int | None = None
    failure: str = ""


class NonEdgeError(Exception):
    """A peer's answer pairs two vertices that have no edge."""


def time_peer(peer: Peer, instance: Instance, repeats: int) -> Timing:
    instance = _by_left(instance)
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_measure, args=(peer, instance, repeats, sender))
    process.start()
    sender.close()
    runs: list[tuple[float, int]] = []
    failure, patience = f"> {CAP_SECONDS} s", _BUILD_SECONDS
    try:
        while receiver.poll(patience):
            message = receiver.recv()
            patience = CAP_SECONDS if message == "built" else _BUILD_SECONDS
            if isinstance(message, tuple):
                runs.append(message)
            elif message != "built":
                failure = message
                break
    except EOFError:
        failure = "crashed"
    finally:
        process.kill()
        process.join()
    if not runs:
        return Timing(None, failure=failure)
    return Timing(statistics.median(seconds for seconds, _ in runs), runs[0][1])


def _by_left(instance: Instance) -> Instance:
    """Our solve stage starts from edges grouped by their left end, so the peers do too."""
    order = np.lexsort((instance.right, instance.left))
    weights = None if instance.weights is None else instance.weights[order]
    return Instance(instance.left[order], instance.right[order], weights)


def _measure(peer: Peer, instance: Instance, repeats: int, sender: Connection) -> None:
    give_up = time.perf_counter() + _ENOUGH_SECONDS
    try:
        for _ in range(repeats):
            solve = peer(instance)  # Built anew, so that no run reuses a result.
            sender.send("built")
            started = time.perf_counter()
            answer = solve()
            sender.send((time.perf_counter() - started, int(answer)))
            if time.perf_counter() > give_up:
                break
        sender.send("done")
    except RecursionError:
        sender.send("stack overflow")
    except NonEdgeError:
        sender.send("uses a non-edge")


def _csr(instance: Instance, values: np.ndarray) -> scipy.sparse.csr_array:
    ends = instance.left.astype(np.int32), instance.right.astype(np.int32)
    return scipy.sparse.csr_array((values, ends), shape=instance.shape)


def _igraph(instance: Instance) -> tuple[igraph.Graph, list[bool]]:
    left_count, right_count = instance.shape
    edges = np.column_stack([instance.left, instance.right + left_count])
    return igraph.Graph(left_count + right_count, edges), [False] * left_count + [
        True
    ] * right_count


def scipy_matching(instance: Instance) -> Callable[[], int]:
    matrix = _csr(instance, np.ones(len(instance.left)))
    return lambda: np.count_nonzero(csgraph.maximum_bipartite_matching(matrix, "column") >= 0)


def igraph_matching(instance: Instance) -> Callable[[], int]:
    graph, types = _igraph(instance)
    # The method of Graph would wrap this result in a Matching, which takes time in Python.
    match = igraph.GraphBase._maximum_bipartite_matching
    return lambda: (len(types) - match(graph, types, None, -1).count(-1)) // 2


def ortools_matching(instance: Instance) -> Callable[[], int]:
    left_count, right_count = instance.shape
    source, sink = left_count + right_count, left_count + right_count + 1
    tails = np.concatenate(
        [np.full(left_count, source), instance.left, left_count + np.arange(right_count)]
    )
    heads = np.concatenate(
        [np.arange(left_count), left_count + instance.right, np.full(right_count, sink)]
    )
    flow = max_flow.SimpleMaxFlow()
    flow.add_arcs_with_capacity(tails, heads, np.ones(len(tails), np.int64))

    def solve() -> int:
        flow.solve(source, sink)
        return flow.optimal_flow()

    return solve


def networkx_matching(instance: Instance) -> Callable[[], int]:
    left_count = instance.shape[0]
    graph = networkx.Graph(
        zip(instance.left.tolist(), (instance.right + left_count).tolist(), strict=True)
    )
    return lambda: len(networkx.bipartite.hopcroft_karp_matching(graph, range(left_count))) // 2


def _dense(instance: Instance) -> np.ndarray | None:
    """Missing pairs get a prohibitive cost. None if fewer than one in twenty is an edge."""
    if 20 * len(instance.left) < instance.shape[0] * instance.shape[1]:
        return None
    costs = np.full(instance.shape, float(instance.weights.max() * instance.shape[0]))
    costs[instance.left, instance.right] = instance.weights
    return costs


def scipy_assignment(instance: Instance) -> Callable[[], int]:
    if (costs := _dense(instance)) is not None:
        return lambda: costs[scipy.optimize.linear_sum_assignment(costs)].sum()
    matrix = _csr(instance, instance.weights.astype(float))
    return lambda: matrix[csgraph.min_weight_full_bipartite_matching(matrix)].sum()


def lap_assignment(instance: Instance) -> Callable[[], int]:
    if (costs := _dense(instance)) is not None:
        return lambda: lap.lapjv(costs)[0]
    matrix = _csr(instance, instance.weights.astype(float))
    size, parts = instance.shape[0], (matrix.data, matrix.indptr, matrix.indices)

    def solve() -> int:
        paid = matrix[np.arange(size), lap.lapmod(size, *parts, return_cost=False)[0]]
        if not paid.all():  # No weight is 0.
            raise NonEdgeError
        return paid.sum()

    return solve


def ortools_assignment(instance: Instance) -> Callable[[], int]:
    assignment = linear_sum_assignment.SimpleLinearSumAssignment()
    assignment.add_arcs_with_cost(instance.left, instance.right, instance.weights)

    def solve() -> int:
        assignment.solve()
        return assignment.optimal_cost()

    return solve


MATCHING: dict[str, Peer] = {
    "SciPy": scipy_matching,
    "igraph": igraph_matching,
    "OR-Tools": ortools_matching,
    "NetworkX": networkx_matching,
}
ASSIGNMENT: dict[str, Peer] = {
    "SciPy": scipy_assignment,
    "OR-Tools": ortools_assignment,
    "lap": lap_assignment,
}
