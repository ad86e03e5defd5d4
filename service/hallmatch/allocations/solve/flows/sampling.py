"""A start for the network simplex method, from the potentials of a sample of the network.

Where vertices agree on what is best, prices have far to go, and pivots move them in tiny steps. So
a dense network that is not solved at once starts again from the potentials of a sample of itself.

A sample keeps one in every few vertices of the larger side, which stands for them all: its bounds
and those of its edges are multiplied. The other side is unchanged, and so gets about the right
prices. A bad guess can cost time, but cannot change the optimum.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.solve.flows.network import CostNetwork, Costs, Network
from hallmatch.allocations.solve.flows.network_simplex import LEAST_BUDGET, network_simplex
from hallmatch.core.graph import UNLIMITED, Amounts, Flags, Ints, Ranges
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline

_HASTY_WORK_PER_ARC = 14
"""The budget before sampling, which is about what sampling adds where it does not help."""
_LOPSIDED = 16
"""With one side this many times as large, sampling always helps."""
_SHARE = 4
_LEAST_DEGREE = 64
"""Edges for each node of the smaller side. With fewer, a sample says little about its price."""
_LEAST_EDGES = 1000


def simplex_from_samples(
    problem: CostNetwork, flow: Amounts, is_warm: bool, deadline: Deadline
) -> Costs | None:
    """Changes `flow` to an optimum and returns its potentials, unless that takes too long."""
    if is_warm or not _is_dense(problem.network):
        return network_simplex(problem, flow, deadline, is_warm=is_warm)
    smaller, larger = sorted(problem.network.side_sizes)
    hasty = _HASTY_WORK_PER_ARC * len(flow)
    if larger < _LOPSIDED * smaller or hasty < LEAST_BUDGET // 2:
        potentials = network_simplex(problem, flow, deadline, budget=hasty)
        if potentials is not None:
            return potentials

    samples: list[Sample] = []
    while sample := _draw_sample(samples[-1].problem if samples else problem):
        samples.append(sample)
    guess = None
    for sample in reversed(samples):
        empty = sample.problem.network.no_costs()
        rough = network_simplex(sample.problem, empty, deadline, guess=guess, is_rough=True)
        if rough is None:
            return None
        guess = sample.guess(rough)
    return network_simplex(problem, flow, deadline, guess=guess)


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
    tails, heads = network.tails.take(arcs), network.heads.take(arcs)
    factors = np.where(is_thinned.take(tails) | is_thinned.take(heads), _SHARE, 1)
    wider = Ranges(factors * ranges.low.take(arcs), factors * ranges.high.take(arcs))
    parents, is_on_left = numbers[network.parents[nodes[:-1]]], network.is_on_left[nodes[:-1]]
    smaller = Network(numbers.take(tails), numbers.take(heads), parents, is_on_left)
    return Sample(CostNetwork(smaller, wider, costs.take(arcs)), nodes, whole)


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
