"""The library's whole call for an allocation, against the call of three flow solvers.

Our time includes reading the matrix, the checker, and a result with labels. A peer gets its arrays
ready-made, with whole costs, and is timed from there to its array of flows.
"""

import multiprocessing
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

import hallmatch
from benchmarks.allocation_instances import GENERATED, OTHERS, Instance, papers, published
from benchmarks.measuring import Options, Report, megabytes, ms

_FRACTION_SCALE = 10**10
_SMALL_EDGES, _SMALL_REPEATS = 100_000, 5
"""A small instance gets this many times as many turns, each of this many calls."""
_ENOUGH_SECONDS = 3
_THREE_GOALS = {"goals": ["max-smallest", "even-right", "max-weight"]}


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


def _timed(call: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    seconds: list[float] = []
    while len(seconds) < repeats and sum(seconds) < _ENOUGH_SECONDS:
        found, started = None, time.perf_counter()  # The last result is freed outside the timing.
        found = call()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds), found


def _ours(instance: Instance, **changes: Any) -> Callable[[], Any]:
    return partial(hallmatch.allocation, instance.weights, **instance.options | changes)


def our_total(instance: Instance) -> Callable[[], float]:
    return lambda: _ours(instance)().total


def peer_totals(instance: Instance, *names: str) -> dict[str, Callable[[], float]]:
    """A call for each of these peers that can take the instance."""
    flow = _as_flow(instance)
    calls = {name: call for name in names if (call := PEERS[name](instance, flow))}
    return {name: lambda c=call: _total(instance, flow, c()) for name, call in calls.items()}


def _solve_for_peak(instance: Instance) -> int:
    _ours(instance)()
    (line,) = (
        s for s in Path("/proc/self/status").read_text().splitlines() if s.startswith("VmHWM")
    )
    return 1024 * int(line.split()[1])


def _peak_bytes(instance: Instance) -> int:
    """Of a fresh process, with Python, Numba and the instance."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_solve_for_peak, [instance])


def race(instance: Instance, repeats: int) -> tuple[float, dict[str, float]]:
    """Our seconds, and those of each peer that can take the instance."""
    flow, ours = _as_flow(instance), _ours(instance)
    calls = {name: call for name, peer in PEERS.items() if (call := peer(instance, flow))}
    is_small, expected = len(flow.weights) < _SMALL_EDGES, ours().total  # Loads the kernels.
    seconds: dict[str, list[float]] = {name: [] for name in ("ours", *calls)}
    for _ in range(repeats * (_SMALL_REPEATS if is_small else 1)):  # In turns, to share the noise.
        for name, call in {"ours": ours, **calls}.items():
            if sum(seconds[name]) < _ENOUGH_SECONDS:
                spent, found = _timed(call, _SMALL_REPEATS if is_small else 1)
                total = found.total if call is ours else _total(instance, flow, found)
                if not np.isclose(total, expected, 1e-9):
                    raise RuntimeError(f"{name} says {total}, and we say {expected}.")
                seconds[name].append(spent)
    medians = {name: statistics.median(times) for name, times in seconds.items()}
    return medians.pop("ours"), medians


def allocation(options: Options) -> Report:
    report = Report(["Instance, ms", *PEERS, "Hallmatch", "Speed-up", "Peak, MB"])
    instances = {name: make() for name, make in GENERATED.items()}
    peaks = {name: _peak_bytes(instance) for name, instance in instances.items()}
    if options.data:
        instances |= {name: instance for name, (instance, _) in published(options.data).items()}
    gains = []
    for name, instance in (instances | {name: make() for name, make in OTHERS.items()}).items():
        ours, theirs = race(instance, options.repeats)
        gains.append(min(theirs.values()) / ours)
        report.add(
            name,
            *(ms(theirs[peer]) if peer in theirs else "" for peer in PEERS),
            ms(ours),
            f"{gains[-1]:.1f}×" if gains[-1] >= 1 else f"**{gains[-1]:.2f}×, slower**",
            megabytes(peaks[name]) if name in peaks else "",
        )
    for name, instance in (
        (
            "The papers, with three goals",
            Instance(papers().weights, papers().options | _THREE_GOALS),
        ),
        ("The papers, ten times as many", papers(10)),
    ):
        seconds, _ = _timed(_ours(instance), options.repeats)
        report.add(name, *[""] * len(PEERS), ms(seconds), "", megabytes(_peak_bytes(instance)))
    del gains[len(instances) :]
    report.judge("Speed-up, geometric mean", statistics.geometric_mean(gains), at_least=1.5)
    generated = statistics.geometric_mean(gains[: len(GENERATED)])
    report.judge("The same for the generated five alone", generated, at_least=1.5)
    report.judge("Speed-up, worst instance", min(gains), at_least=0.5)
    report.judge("Peak of the generated five, GB", max(peaks.values()) / 1e9, at_most=1)
    return report
