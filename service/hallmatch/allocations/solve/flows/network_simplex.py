"""The network's side of the simplex method: its start, its candidate arcs and its budget.

Where vertices agree on what is best, prices have far to go, and pivots move them in tiny steps. So
a dense network that is not solved at once starts again from the potentials of a sample of itself.

A sample keeps one in every few vertices of the larger side, which stands for them all: its bounds
and those of its edges are multiplied. The other side is unchanged, and so gets about the right
prices. A bad guess can cost time, but cannot change the optimum.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.allocations.solve.flows.network import CostNetwork, Costs, Network
from hallmatch.allocations.solve.flows.pivoting import Candidates
from hallmatch.allocations.solve.flows.simplex import Arcs, Effort, picks_for, should_turn, simplex
from hallmatch.core.graph import NONE, UNLIMITED, Amounts, Flags, Ints, Offsets, Ranges
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline

_Waiting: TypeAlias = NDArray[np.int8]
"""For each arc: 1 at the bottom of its range, -1 at the top, and 0 if closed or a candidate."""

_WORK_PER_ARC, _WORK_PER_NODE = 50, 400
"""The budget, which is about what cost scaling would take."""
_HASTY_WORK_PER_ARC = 14
"""The budget before sampling, which is about what sampling adds where it does not help."""
_LEAST_BUDGET = 2_000_000
_MOST_PICKS = 16
_LOPSIDED = 16
"""With one side this many times as large, sampling always helps."""
_SHARE = 4
_LEAST_DEGREE = 64
"""Edges for each node of the smaller side. With fewer, a sample says little about its price."""
_LEAST_EDGES = 1000


def network_simplex(
    problem: CostNetwork, flow: Amounts, is_warm: bool, deadline: Deadline
) -> Costs | None:
    """Changes `flow` to an optimum and returns its potentials, unless that takes too long.

    A warm flow is near an optimum already.
    """

    def solve(
        own: CostNetwork, flow: Amounts, guess: Costs | None, budget: int = 0
    ) -> Costs | None:
        arcs, nodes = len(own.costs), own.network.node_count
        budget = max(budget or _WORK_PER_ARC * arcs + _WORK_PER_NODE * nodes, _LEAST_BUDGET)
        guess = np.zeros(nodes, np.int64) if guess is None else guess
        return _solve(own, flow, is_warm, Effort(guess, budget, own is not problem, deadline))

    if is_warm or not _is_dense(problem.network):
        return solve(problem, flow, None)
    smaller, larger = sorted(problem.network.side_sizes)
    hasty = _HASTY_WORK_PER_ARC * len(flow)
    if larger < _LOPSIDED * smaller or hasty < _LEAST_BUDGET // 2:
        potentials = solve(problem, flow, None, hasty)
        if potentials is not None:
            return potentials

    samples: list[Sample] = []
    while sample := _draw_sample(samples[-1].problem if samples else problem):
        samples.append(sample)
    guess = None
    for sample in reversed(samples):
        rough = solve(sample.problem, sample.problem.network.no_costs(), guess)
        if rough is None:
            return None
        guess = sample.guess(rough)
    return solve(problem, flow, guess)


def _solve(problem: CostNetwork, flow: Amounts, is_warm: bool, effort: Effort) -> Costs | None:
    network, ranges, costs = problem
    edge_count, sign = network.edge_count, 1
    loads = Ranges(ranges.low[edge_count:], ranges.high[edge_count:])
    if should_turn(loads, network.is_on_left):
        network, sign, effort = network.turned(), -1, effort._replace(guess=-effort.guess)
    if not is_warm:
        prices = network.prices(effort.guess)
        is_full = (prices > 0) | (prices == 0) & network.is_on_left
        flow[:edge_count] = ranges.low[:edge_count]
        flow[edge_count:] = np.where(is_full, loads.high, loads.low)
    waiting, excess, largest_cost = _start(network, ranges, costs, flow)
    picks = picks_for(edge_count, network.node_count)
    if effort.guess.any():  # It helps only if each vertex starts with all the edges that it fills.
        load, top = flow[edge_count:][network.is_on_left].mean(), ranges.high[:edge_count].mean()
        spare = int(3 * max(load / max(top, 1) - 1, 0))
        picks = max(picks, min(1 << spare.bit_length(), _MOST_PICKS))

    def steepest(potentials: Costs, below: int) -> Candidates:
        arcs = _steepest(network, costs, waiting, potentials, picks, below)
        return Candidates(*_candidates(network, ranges, costs, arcs))

    found = simplex(Arcs(steepest, len(costs), largest_cost), network.is_on_left, excess, effort)
    if found is None:
        return None
    flow[found.arcs] = ranges.low[found.arcs] + found.amounts
    return sign * found.potentials


@kernel
def _start(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts
) -> tuple[_Waiting, Amounts, int]:
    """Put each arc at an end of its range. Also returns the excess, and the largest cost."""
    waiting, largest_cost = np.empty(len(flow), np.int8), 0
    excess = np.zeros(len(network.parents) + 1, np.int64)
    for arc in range(len(flow)):
        low, high = ranges.low[arc], ranges.high[arc]
        if low < flow[arc] < high:
            flow[arc] = low
        direction = -1 if flow[arc] == high else 1
        waiting[arc] = 0 if low == high else direction
        largest_cost = max(largest_cost, abs(costs[arc]))
        if flow[arc]:
            excess[network.tails[arc]] -= flow[arc]
            excess[network.heads[arc]] += flow[arc]
    return waiting, excess, largest_cost


@kernel(long=True)
def _steepest(
    network: Network, costs: Costs, waiting: _Waiting, potentials: Costs, picks: int, below: int
) -> Ints:
    """All waiting constraint arcs, and about `picks` edges of least reduced cost for each node.

    Edges are hashed into that many classes, a power of two, and a node keeps its best of each.
    """
    edge_count, constraint_count = len(costs) - len(network.parents), len(network.parents)
    reduced_costs = np.full(constraint_count * picks, below)
    best = np.full(constraint_count * picks, NONE, np.int32)
    for edge in range(edge_count):
        tail, head = np.uint32(network.tails[edge]), np.uint32(network.heads[edge])
        reduced_cost = waiting[edge] * (costs[edge] + potentials[tail] - potentials[head])
        if reduced_cost < below and waiting[edge]:
            dealt = (edge * 0x9E3779B1 >> 24) & picks - 1  # A plain remainder follows the columns.
            for slot in np.uint64(tail * picks + dealt), np.uint64(head * picks + dealt):
                if reduced_cost < reduced_costs[slot]:
                    reduced_costs[slot], best[slot] = reduced_cost, edge
    arcs, count = np.empty(len(best) + constraint_count, np.int32), 0
    for node in range(constraint_count):
        for pick in range(picks + 1):
            arc = best[node * picks + pick] if pick < picks else edge_count + node
            if arc != NONE and waiting[arc]:
                arcs[count], waiting[arc] = arc if waiting[arc] > 0 else ~arc, 0
                count += 1
    return arcs[:count]


@kernel
def _candidates(
    network: Network, ranges: Ranges, costs: Costs, arcs: Ints
) -> tuple[Offsets, Offsets, Costs, Amounts, Ints]:
    tails, heads = np.empty(len(arcs), np.uint32), np.empty(len(arcs), np.uint32)
    own_costs, capacities = np.empty(len(arcs), np.int64), np.empty(len(arcs), np.int64)
    for index, signed in enumerate(arcs):
        arc = max(signed, ~signed)
        tail, head, cost = network.tails[arc], network.heads[arc], costs[arc]
        if signed < 0:
            tail, head, cost = head, tail, -cost
        tails[index], heads[index], own_costs[index] = tail, head, cost
        capacities[index] = ranges.high[arc] - ranges.low[arc]
    return tails, heads, own_costs, capacities, arcs


class Sample(NamedTuple):
    problem: CostNetwork
    nodes: Ints
    """The number that each of its nodes has in the whole network."""
    whole: CostNetwork

    def guess(self, potentials: Costs) -> Costs:
        """Potentials for the whole network, from those of the sample."""
        network, ranges, costs = self.whole
        sign, network = _larger_side_first(network)
        guess = np.zeros(network.node_count, np.int64)
        guess[self.nodes] = sign * potentials
        _fit_left_side(network, ranges, costs, _outermost(network), guess)
        return sign * guess


def _is_dense(network: Network) -> bool:
    return network.edge_count >= max(_LEAST_DEGREE * min(network.side_sizes), _LEAST_EDGES)


def _draw_sample(whole: CostNetwork) -> Sample | None:
    """None unless the network is dense, and the sample much smaller."""
    network, ranges, costs = whole
    if not _is_dense(network) or ranges.high.sum(dtype=float) * _SHARE > 2**60:
        return None
    is_thinned = np.append(_larger_side_first(network)[1].is_on_left, False)
    hashes = _outermost(network) * np.int64(0x9E3779B1) % 2**32  # Evenly spread, with no period.
    is_kept = np.append(hashes < 2**32 // _SHARE, True) | ~is_thinned
    arcs = _arcs_among(network, is_kept)
    if 2 * len(arcs) > len(costs):
        return None
    nodes, numbers = indices(is_kept), np.cumsum(is_kept, dtype=np.int32) - 1
    tails, heads, low, high, own_costs = _sampled_arcs(whole, arcs, numbers, is_thinned)
    parents, is_on_left = numbers[network.parents[nodes[:-1]]], network.is_on_left[nodes[:-1]]
    smaller = Network(tails, heads, parents, is_on_left)
    return Sample(CostNetwork(smaller, Ranges(low, high), own_costs), nodes, whole)


@kernel
def _sampled_arcs(
    whole: CostNetwork, arcs: Ints, numbers: Ints, is_thinned: Flags
) -> tuple[Ints, Ints, Amounts, Amounts, Costs]:
    """The tails, heads, bounds and costs that these arcs have in the sample."""
    network, ranges, costs = whole
    tails, heads = np.empty_like(arcs), np.empty_like(arcs)
    low, high = np.empty(len(arcs), np.int64), np.empty(len(arcs), np.int64)
    for index, arc in enumerate(arcs):
        tail, head = network.tails[arc], network.heads[arc]
        factor = _SHARE if is_thinned[tail] or is_thinned[head] else 1
        tails[index], heads[index] = numbers[tail], numbers[head]
        low[index], high[index] = factor * ranges.low[arc], factor * ranges.high[arc]
    return tails, heads, low, high, costs[arcs]


def _larger_side_first(network: Network) -> tuple[int, Network]:
    """The network with its larger side on the left, and the sign that this gives potentials."""
    left_count, right_count = network.side_sizes
    return (1, network) if left_count > right_count else (-1, network.turned())


def _outermost(network: Network) -> Ints:
    """The largest constraint around each one."""
    root = len(network.parents)
    tops = np.arange(root, dtype=np.int32)
    outer = network.parents
    while outer.min() < root:
        tops = np.where(outer < root, outer, tops)
        outer = network.parents[tops]
    return tops


@kernel(long=True)
def _arcs_among(network: Network, is_kept: Flags) -> Ints:
    arcs, count = np.empty(len(network.tails) + 1, np.int32), 0
    for arc in range(len(network.tails)):
        arcs[count] = arc  # Kept only if the count moves on.
        count += is_kept[np.uint32(network.tails[arc])] & is_kept[np.uint32(network.heads[arc])]
    return arcs[:count]


@kernel(long=True)
def _fit_left_side(
    network: Network, ranges: Ranges, costs: Costs, tops: Ints, potentials: Costs
) -> None:
    """Give each outermost left constraint, and all within, the potential of its best edge."""
    best = np.full(len(tops), -UNLIMITED)
    for edge in range(len(costs) - len(tops)):
        top = np.uint32(tops[np.uint32(network.tails[edge])])
        gain = potentials[np.uint32(network.heads[edge])] - costs[edge]
        if gain > best[top] and ranges.low[edge] < ranges.high[edge]:
            best[top] = gain
    for node, top in enumerate(tops):
        if network.is_on_left[node]:
            potentials[node] = 0 if best[top] == -UNLIMITED else best[top]
