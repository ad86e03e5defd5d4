"""A smaller copy of a dense network, whose optimal potentials are a good guess at the real ones.

One in every few vertices of the larger side is kept, and stands for them all: its bounds and those
of its edges are multiplied. The other side is unchanged, and so gets about the right prices. A bad
guess can cost time, but cannot change the optimum.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.solve.flows.network import CostNetwork, Costs, Network
from hallmatch.core.graph import UNLIMITED, Flags, Ints, Ranges
from hallmatch.core.kernels.compiled import long_kernel
from hallmatch.core.kernels.grouping import indices

_SHARE = 4
_LEAST_DEGREE = 64
"""Edges for each node of the smaller side. With fewer, a sample says little about its price."""
_LEAST_EDGES = 1000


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


def is_dense(network: Network) -> bool:
    return network.edge_count >= max(_LEAST_DEGREE * min(network.side_sizes), _LEAST_EDGES)


def draw_sample(whole: CostNetwork) -> Sample | None:
    """None unless the network is dense, and the sample much smaller."""
    network, ranges, costs = whole
    if not is_dense(network) or ranges.high.sum(dtype=float) * _SHARE > 2**60:
        return None
    is_thinned = np.append(_larger_side_first(network)[1].is_on_left, False)
    hashes = _outermost(network) * np.int64(0x9E3779B1) % 2**32  # Evenly spread, with no period.
    is_kept = np.append(hashes < 2**32 // _SHARE, True) | ~is_thinned
    if 2 * len(arcs := _arcs_among(network, is_kept)) > len(costs):
        return None
    nodes, numbers = indices(is_kept), np.cumsum(is_kept, dtype=np.int32) - 1
    tails, heads, constraints = network.tails[arcs], network.heads[arcs], nodes[:-1]
    factors = np.where(is_thinned[tails] | is_thinned[heads], _SHARE, 1)
    parents, is_on_left = numbers[network.parents[constraints]], network.is_on_left[constraints]
    smaller = Network(numbers[tails], numbers[heads], parents, is_on_left)
    bounds = Ranges(ranges.low[arcs] * factors, ranges.high[arcs] * factors)
    return Sample(CostNetwork(smaller, bounds, costs[arcs]), nodes, whole)


def _larger_side_first(network: Network) -> tuple[int, Network]:
    """The network with its larger side on the left, and the sign that this gives potentials."""
    left_count, right_count = network.side_sizes
    return (1, network) if left_count > right_count else (-1, network.turned())


def _outermost(network: Network) -> Ints:
    """The largest constraint around each one."""
    root = len(network.parents)
    tops = np.arange(root, dtype=np.int32)
    while (outer := network.parents[tops]).min() < root:
        tops = np.where(outer < root, outer, tops)
    return tops


@long_kernel
def _arcs_among(network: Network, is_kept: Flags) -> Ints:
    arcs, count = np.empty(len(network.tails) + 1, np.int32), 0
    for arc in range(len(network.tails)):
        arcs[count] = arc  # Kept only if the count moves on.
        count += is_kept[np.uint32(network.tails[arc])] & is_kept[np.uint32(network.heads[arc])]
    return arcs[:count]


@long_kernel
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
