"""The library's whole call for an allocation, against the call of three flow solvers.

Our time includes reading the matrix, the checker, and taking the pairs as indices or as labels. A
peer gets its arrays ready-made, with whole costs, and is timed from there to its array of flows.
"""

import multiprocessing
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

import hallmatch
from benchmarks.allocation_instances import (
    GENERATED,
    ONE_TO_ONE,
    Instance,
    papers,
    published,
    sorted_customers,
)
from benchmarks.measuring import (
    Options,
    Report,
    fastest_call,
    fastest_call_apart,
    megabytes,
    ms,
    peer_ms,
    speedup,
)
from hallmatch.warm_up import warm_up

_FRACTION_SCALE = 10**10
_PATIENCE = 0.1
"""Seconds for which a call is repeated, for each of --repeats."""
_CAP_SECONDS = 3
_THREE_GOALS = {"goals": ["max-smallest", "even-right", "max-weight"]}
_WAYS = {"indices": lambda result: result.to_indices(), "labels": lambda result: result.allocation}


class _Flow(NamedTuple):
    """Left vertices, right ones, and a hub for the loads above the minimums. Edges come first."""

    tails: np.ndarray
    heads: np.ndarray
    capacities: np.ndarray
    costs: np.ndarray
    supplies: np.ndarray
    weights: np.ndarray


def _as_flow(instance: Instance) -> _Flow:
    matrix, options = instance
    left_count, hub = matrix.shape[0], sum(matrix.shape)
    if scipy.sparse.issparse(matrix):
        (lefts, rights), weights = matrix.tocoo().coords, matrix.data
    else:
        (lefts, rights), weights = np.indices(matrix.shape).reshape(2, -1), matrix.ravel()
    least, spare = [], []
    for side, count in zip(("left", "right"), matrix.shape, strict=True):
        least.append(np.broadcast_to(options.get(f"{side}_min", 0), count))
        spare.append(options.get(f"{side}_max", least[-1]) - least[-1])
    if least[0].sum() + spare[0].sum() == least[1].sum():  # Every supply is needed.
        least[0], spare[0] = least[0] + spare[0], 0 * spare[0]
    supplies = np.concatenate([least[0], -least[1], [least[1].sum() - least[0].sum()]])
    loose = np.flatnonzero(room := np.concatenate(spare))
    costs = weights if weights.dtype.kind == "i" else np.rint(weights * _FRACTION_SCALE)
    costs = costs.max() - costs if options["goals"] == ["max-weight"] else costs
    pair_max = abs(supplies[:-1]).max() if "pair_max" in options else 1
    columns = (
        [lefts, np.where(loose < left_count, hub, loose)],
        [rights + left_count, np.where(loose < left_count, loose, hub)],
        [np.full(len(costs), pair_max), room[loose]],
        [costs, 0 * loose],
        [supplies],
    )
    return _Flow(*(np.concatenate(parts).astype(np.int64) for parts in columns), weights)


def _ortools(_: Instance, flow: _Flow) -> Callable[[], Any]:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    tails, heads = flow.tails.astype(np.int32), flow.heads.astype(np.int32)

    def solve() -> np.ndarray:
        solver = SimpleMinCostFlow()
        arcs = solver.add_arcs_with_capacity_and_unit_cost(
            tails, heads, flow.capacities, flow.costs
        )
        solver.set_nodes_supplies(np.arange(len(flow.supplies)), flow.supplies)
        solver.solve()
        return solver.flows(arcs)

    return solve


def _lemon(_: Instance, flow: _Flow) -> Callable[[], Any]:
    from pylmcf.pylmcf_cpp import lmcf

    return partial(lmcf, flow.supplies, flow.tails, flow.heads, flow.capacities, flow.costs)


def _pot(instance: Instance, flow: _Flow) -> Callable[[], Any] | None:
    """It has no pair_max, so it fits only if that never binds. A further row takes spare room."""
    import ot

    (rows, columns), options = instance.weights.shape, instance.options
    if "pair_max" in options:
        masses, costs = (options["left_max"], options["right_min"]), instance.weights.astype(float)
    elif np.all(options.get("left_min") == 1):
        seats = np.full(columns, options["right_max"])
        masses = np.append(np.ones(rows), seats.sum() - rows), seats
        if scipy.sparse.issparse(instance.weights):  # Its costs may not be stored zeros.
            costs = scipy.sparse.vstack([instance.weights, np.ones((1, columns))], "coo", float)
        else:
            costs = np.vstack([instance.weights, np.ones(columns)])
    else:
        return None
    return partial(ot.emd, *(mass.astype(float) for mass in masses), costs, numItermax=10**9)


PEERS = {"OR-Tools": _ortools, "LEMON": _lemon, "POT": _pot}


def _total(instance: Instance, flow: _Flow, found: Any) -> float:
    if found.ndim == 1:
        return found[: len(flow.weights)] @ flow.weights
    plan = found.tocsr() if scipy.sparse.issparse(found) else found
    return (instance.weights * plan[: instance.weights.shape[0]]).sum()


def _own_total(instance: Instance, way: str) -> float:
    result = hallmatch.allocation(instance.weights, **instance.options)
    _WAYS[way](result)
    return result.total


def _own_seconds(instance: Instance, patience: float) -> tuple[dict[str, float], float]:
    """For each way to take the pairs. Also returns the total."""
    seconds = {}
    for way in _WAYS:
        seconds[way], total = fastest_call(partial(_own_total, instance, way), patience)
    return seconds, total


def _own_matching(instance: Instance) -> Any:
    return hallmatch.weighted_matching(instance.weights, objective="min").to_indices()


def flow_totals(instance: Instance) -> list[Callable[[], float]]:
    """Calls of the two peers that take any instance."""
    flow = _as_flow(instance)
    calls = (peer(instance, flow) for peer in (_lemon, _ortools))
    return [lambda call=call: _total(instance, flow, call()) for call in calls]


def _peer_seconds(instance: Instance, total: float, patience: float) -> dict[str, float]:
    """Of each peer that can take the instance. Infinite for one that was stopped."""
    flow, seconds = _as_flow(instance), {}
    for name, peer in PEERS.items():
        if call := peer(instance, flow):
            seconds[name], found = fastest_call_apart(call, patience, _CAP_SECONDS)
            if found is not None and not np.isclose(_total(instance, flow, found), total, 1e-9):
                raise RuntimeError(f"{name} disagrees with our total of {total}.")
    return seconds


def _solve_for_peak(instance: Instance) -> int:
    _own_total(instance, "labels")
    (line,) = (
        s for s in Path("/proc/self/status").read_text().splitlines() if s.startswith("VmHWM")
    )
    return 1024 * int(line.split()[1])


def _peak_bytes(instance: Instance) -> int:
    """Of a fresh process, with Python, Numba and the instance."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_solve_for_peak, [instance])


def allocation(options: Options) -> Report:
    report = Report(["Instance, ms", *PEERS, *(f"Pairs as {way}" for way in _WAYS), "Peak, MB"])
    patience = _PATIENCE * options.repeats
    instances = {name: make() for name, make in (GENERATED | ONE_TO_ONE).items()}
    if options.data:
        instances |= {name: instance for name, (instance, _) in published(options.data).items()}
    warm_up()
    gains: dict[str, list[float]] = {way: [] for way in _WAYS}
    for name, instance in instances.items():
        ours, total = _own_seconds(instance, 2 * patience)
        theirs = _peer_seconds(instance, total, patience)
        cells = [peer_ms(theirs[peer], _CAP_SECONDS) if peer in theirs else "" for peer in PEERS]
        for way, seconds in ours.items():
            gains[way].append(min(*theirs.values(), _CAP_SECONDS) / seconds)
            cells.append(f"{speedup(gains[way][-1])} ({ms(seconds)} ms)")
        report.add(name, *cells, "")
        if name in ONE_TO_ONE:
            matching, _ = fastest_call(partial(_own_matching, instance), 2 * patience)
            what = f"{name}, our time over that of weighted_matching"
            report.publish(what, ours["indices"] / matching, at_most=2)
    for name, instance in {
        "The papers, with three goals": Instance(papers().weights, papers().options | _THREE_GOALS),
        "The papers, ten times as many": papers(10),
        "A million customers by size, 5 depots": sorted_customers(10**6),
    }.items():
        cells = [f"{ms(seconds)} ms" for seconds in _own_seconds(instance, patience)[0].values()]
        report.add(name, *[""] * len(PEERS), *cells, megabytes(_peak_bytes(instance)))
    for way, each in gains.items():
        mean, large = statistics.geometric_mean, each[: len(GENERATED)]
        report.publish(f"Geometric mean, as {way}", mean(each))
        report.publish(f"At worst, as {way}", min(each))
        what = f"Over 100,000 edges and not one to one, as {way}"
        report.publish(f"{what}, geometric mean", mean(large), at_least=1.5)
        report.publish(f"{what}, at worst", min(large), at_least=1 / 3)
    return report
