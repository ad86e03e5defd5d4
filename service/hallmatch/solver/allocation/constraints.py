"""An allocation's constraints, as a network."""

import numpy as np

from hallmatch.kernels.compiled import kernel
from hallmatch.model.allocation import AllocationRequest
from hallmatch.model.arrays import Amounts, Ints, Pairs, Ranges
from hallmatch.solver.flows.network import Network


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
