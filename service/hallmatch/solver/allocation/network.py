"""An allocation as a circulation.

Each limit is a node, and the last node is the root. Flow leaves the root, passes down through the
limits around an edge's left end, crosses the edge, and returns up through the limits around its
right end. So there is an arc for each edge, and after those an arc for each limit, which joins it
to its parent and carries its load.

Under some potentials, an arc's slope is its cost + potential(tail) - potential(head). A circulation
is the cheapest if every arc with a positive slope is at the bottom of its range, and every arc with
a negative one at the top. A limit's price is the difference of potentials along its arc.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.kernels.compiled import kernel
from hallmatch.model.allocation import AllocationRequest, Amounts, Ranges
from hallmatch.model.arrays import Flags, Ints, Pairs, Weights

Costs: TypeAlias = NDArray[np.int64]


class Network(NamedTuple):
    tails: Ints
    heads: Ints
    parents: Ints
    """Of each limit."""
    is_on_left: Flags

    @property
    def edge_count(self) -> int:
        return len(self.tails) - len(self.parents)

    @property
    def node_count(self) -> int:
        return len(self.parents) + 1

    def prices(self, potentials: Weights) -> Weights:
        return potentials[self.heads[self.edge_count :]] - potentials[self.tails[self.edge_count :]]

    def turned(self) -> "Network":
        """With every arc the other way round. The same flow is optimal, at negated potentials."""
        return Network(self.heads, self.tails, self.parents, ~self.is_on_left)

    def on_edges(self, weights: Weights, sign: int = 1) -> Weights:
        """A cost for each arc, which is 0 for the limits. One weight stands for all."""
        costs = np.zeros(len(self.tails), weights.dtype)
        np.multiply(weights, sign, out=costs[: self.edge_count])
        return costs

    def no_costs(self) -> Costs:
        return np.zeros(len(self.tails), np.int64)


def build_network(request: AllocationRequest) -> tuple[Network, Ranges]:
    limits = request.limits
    nodes = np.arange(len(limits.parents), dtype=np.int32)
    network = Network(
        np.concatenate(
            [request.innermost.left, np.where(limits.is_on_left, limits.parents, nodes)]
        ),
        np.concatenate(
            [request.innermost.right, np.where(limits.is_on_left, nodes, limits.parents)]
        ),
        limits.parents,
        limits.is_on_left,
    )
    low = np.zeros(len(network.tails), np.int64)
    if request.pinned.any():
        low[: network.edge_count] = request.pinned
    high = _finite_tops(request.innermost, limits.parents, limits.maximums, request.pair_max)
    return network, Ranges(low, high)


@kernel
def _finite_tops(innermost: Pairs, parents: Ints, maximums: Amounts, pair_max: int) -> Amounts:
    """A maximum that others imply becomes one more than can be reached, so it never binds."""
    edge_count, root = len(innermost.left), len(parents)
    reach, held = maximums.copy(), np.zeros(root, np.int64)
    for limit in range(root):
        outer = parents[limit]
        while outer != root:
            reach[limit], outer = min(reach[limit], maximums[outer]), parents[outer]
    high = np.empty(edge_count + root, np.int64)
    for edge in range(edge_count):
        left, right = np.uint32(innermost.left[edge]), np.uint32(innermost.right[edge])
        top = min(reach[left], reach[right])
        top = pair_max if pair_max < top else top + 1
        high[edge] = top
        held[left] += top
        held[right] += top
    high[edge_count:] = 1
    for limit in range(root):
        outer = limit
        while outer != root:
            high[edge_count + outer] += held[limit]
            outer = parents[outer]
    for limit in range(root):
        high[edge_count + limit] = min(high[edge_count + limit], maximums[limit])
    return high


def best_ranges(network: Network, ranges: Ranges, costs: Costs, potentials: Costs) -> Ranges:
    """Where each arc is cheapest under these potentials."""
    return Ranges(*_best_ranges(network, ranges, costs, potentials))


@kernel
def _best_ranges(
    network: Network, ranges: Ranges, costs: Costs, potentials: Costs
) -> tuple[Amounts, Amounts]:
    low, high = np.empty_like(costs), np.empty_like(costs)
    for arc in range(len(costs)):
        tail, head = np.uint32(network.tails[arc]), np.uint32(network.heads[arc])
        slope = costs[arc] + potentials[tail] - potentials[head]
        bottom, top = ranges.low[arc], ranges.high[arc]
        low[arc] = top if slope < 0 else bottom
        high[arc] = bottom if slope > 0 else top
    return low, high
