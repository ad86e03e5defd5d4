"""The minimum-cost circulation for any finite costs, found in passes with 64-bit ones.

Each pass rounds what is left of the costs to the finest grid that fits. If that moves no cost by
more than d, then with n nodes an arc whose reduced cost is beyond ±nd has the same flow in every
optimum. So the next pass caps the reduced costs there, which frees the high bits for a finer grid.
The passes' potentials add up to the proof. Ordinary costs need one pass.

A pass uses the primal-dual method, which is here, or the network simplex method, or cost scaling.
An assignment problem goes to the solver for weighted matchings.
"""

import heapq
import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.solve.flows.cost_scaling import cost_scaling
from hallmatch.allocations.solve.flows.max_flow import find_circulation
from hallmatch.allocations.solve.flows.network import CostNetwork, Costs, Network, best_ranges
from hallmatch.allocations.solve.flows.one_to_one import as_matching
from hallmatch.allocations.solve.flows.sampling import simplex_from_samples
from hallmatch.core.graph import Amounts, Ints, Offsets, Ranges, Weights
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.limits import Deadline
from hallmatch.weighted.solve.digits import undivided

_FEW_COSTS = 16
"""Up to this many distinct costs, as with ranks or grades, phases are usually few."""
_SAMPLE = 128
_MOST_PHASES = 32
"""By then cost scaling would usually have finished."""
_PHASES_FROM_A_START = 8
_LONGEST_PATH = 2**60
"""The most that the costs along a path may add up to, which leaves room to add a few such sums."""
_UNREACHED = 2**63 - 1


class FlowOptimum(NamedTuple):
    """Optimal for costs within `error` of the real ones. Potentials are in units of 2**exponent."""

    potentials: Weights
    exponent: int
    error: Fraction
    ranges: Callable[[], Ranges]
    """The bounds within which every circulation is optimal, if there is no error."""
    algorithm: str
    first_potentials: Costs
    """Those of the first pass."""


class _Pass(NamedTuple):
    potentials: Costs
    algorithm: str
    ranges: Ranges | None = None
    """Those of all optima, if the method has found them on its way."""


def min_cost_flow(
    network: Network,
    ranges: Ranges,
    flow: Amounts,
    arc_costs: Weights,
    deadline: Deadline,
    precision: Callable[[], Fraction] = Fraction,
    start: Costs | None = None,
    is_total: bool = True,
) -> FlowOptimum:
    """Changes `flow` to an optimum. `precision` says how far costs may be moved, for that flow.

    `start` has the first potentials of an optimum for the same costs, which `flow` is near.
    Only a total of weights goes to the matching solver. Other goals have few costs, or twin arcs.
    """
    node_count = network.node_count
    bound, rest = _LONGEST_PATH // node_count, undivided(arc_costs)
    exponent = rest.exponent_within(bound)
    costs, rest = rest.split(exponent)
    problem, first = CostNetwork(network, ranges, costs), None
    if start is not None:
        first = _primal_dual(problem, flow, _PHASES_FROM_A_START, deadline, start)
    if first is None and is_total:
        matched = as_matching(problem, flow, deadline)
        first = None if matched is None else _Pass(*matched)
    last = first = first or _one_pass(problem, flow, False, deadline)
    summed: Weights = first.potentials
    while rest.largest and rest.largest > precision():
        finer = rest.exponent_within(bound // (2 * node_count + 2))
        shift, exponent = exponent - finer, finer
        cap = 2 * node_count * math.ceil(rest.largest / Fraction(2) ** finer) + 1
        digits, rest = rest.split(finer)
        reduced_costs = costs + last.potentials[network.tails] - last.potentials[network.heads]
        costs = np.where(
            abs(reduced_costs) > cap >> shift,
            np.sign(reduced_costs) * cap,
            reduced_costs << min(shift, 63),
        )
        costs += digits
        last = _one_pass(CostNetwork(network, ranges, costs), flow, True, deadline)
        summed = (summed.astype(object) << shift) + last.potentials
    return FlowOptimum(
        summed,
        exponent,
        rest.largest,
        lambda: last.ranges or best_ranges(network, ranges, costs, last.potentials),
        last.algorithm,
        first.potentials,
    )


def _one_pass(problem: CostNetwork, flow: Amounts, is_warm: bool, deadline: Deadline) -> _Pass:
    """The method that is usually fastest on such costs, and cost scaling if that runs long."""
    edge_count = problem.network.edge_count
    sample = problem.costs[: edge_count : edge_count // _SAMPLE + 1]
    if len(set(sample.tolist())) <= _FEW_COSTS:
        found = _primal_dual(problem, flow, _MOST_PHASES, deadline)
    else:
        potentials = simplex_from_samples(problem, flow, is_warm, deadline)
        found = None if potentials is None else _Pass(potentials, "network-simplex")
    return found or _Pass(cost_scaling(problem, flow, deadline), "cost-scaling")


def _primal_dual(
    problem: CostNetwork, flow: Amounts, phases: int, deadline: Deadline, start: Costs | None = None
) -> _Pass | None:
    """Changes `flow` to an optimum and returns its potentials, unless the phases run out.

    This is Ford and Fulkerson's method, for costs with few distinct values. Each phase is a maximum
    flow on the arcs of reduced cost 0. Then Dijkstra's algorithm shifts the potentials until the
    shortest paths from the excess to the deficits have reduced cost 0 too.
    """
    network, ranges, costs = problem
    potentials = np.zeros(network.node_count, np.int64) if start is None else start.copy()
    if network.edge_count and start is None:
        # The cheapest edges start at reduced cost 0, and none below.
        potentials[:-1][network.is_on_left] = -costs[: network.edge_count].min()
    turned = network.turned()
    for _ in range(phases):
        tight = best_ranges(network, ranges, costs, potentials)
        cut = find_circulation(network, tight, flow, deadline)
        if cut is None:
            return _Pass(potentials, "primal-dual", tight)
        # A search gives a path to each node that it finds, so look for the more numerous kind.
        if np.count_nonzero(cut.excess > 0) <= np.count_nonzero(cut.excess < 0):
            residual = _residual_graph(network, ranges, costs, flow, potentials)
            potentials += _distances(*residual, cut.excess)
        else:
            residual = _residual_graph(turned, ranges, costs, flow, -potentials)
            potentials -= _distances(*residual, -cut.excess)
        potentials -= potentials[-1]
        if abs(potentials).max() > _LONGEST_PATH:
            break
    return None


@kernel(long=True)
def _residual_graph(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts, potentials: Costs
) -> tuple[Offsets, Ints, Costs]:
    """For each node, the nodes that it can send more flow to, and at what reduced cost."""
    tails, heads = network.tails, network.heads
    starts = np.zeros(len(potentials) + 2, np.uint32)
    for arc in range(len(flow)):
        starts[np.uint32(tails[arc] + 2)] += flow[arc] < ranges.high[arc]
        starts[np.uint32(heads[arc] + 2)] += flow[arc] > ranges.low[arc]
    for node in range(len(potentials)):
        starts[node + 2] += starts[node + 1]
    targets, reduced_costs = np.empty(starts[-1], np.int32), np.empty(starts[-1], np.int64)
    for arc in range(len(flow)):
        tail, head = tails[arc], heads[arc]
        reduced_cost = costs[arc] + potentials[tail] - potentials[head]
        if flow[arc] < ranges.high[arc]:
            targets[starts[tail + 1]], reduced_costs[starts[tail + 1]] = head, reduced_cost
            starts[tail + 1] += 1
        if flow[arc] > ranges.low[arc]:
            targets[starts[head + 1]], reduced_costs[starts[head + 1]] = tail, -reduced_cost
            starts[head + 1] += 1
    return starts[:-1], targets, reduced_costs


@kernel(long=True)
def _distances(starts: Offsets, targets: Ints, reduced_costs: Costs, excess: Amounts) -> Costs:
    """From the nearest excess, but no more than the farthest deficit's."""
    distances = np.full(len(excess), _UNREACHED)
    level, count, wanted = np.empty(len(excess), np.int32), 0, 0  # Ties bypass the heap.
    for source in range(len(excess)):
        wanted += excess[source] < 0
        if excess[source] > 0:
            distances[source], level[count] = 0, source
            count += 1
    heap: list[tuple[int, np.int32]] = [(0, np.int32(0))]
    heap.pop()  # That told Numba its type.
    radius = 0
    while wanted and (count or heap):
        if count:
            count -= 1
            node = level[count]
        else:
            distance, node = heapq.heappop(heap)
            if distance > distances[node]:
                continue
            radius = distance
        wanted -= excess[node] < 0
        for place in range(starts[node], starts[node + 1]):
            other, distance = targets[place], radius + reduced_costs[place]
            if distance < distances[other]:
                distances[other] = distance
                if distance == radius:
                    level[count] = other
                    count += 1
                else:
                    heapq.heappush(heap, (distance, other))
    capped: Costs = np.minimum(distances, radius)
    return capped
