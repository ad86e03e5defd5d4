"""An allocation as a circulation, and the terms of the flow algorithms.

Each constraint is a node, and the last node is the root. The constraints of each side form a
laminar family, and so a tree. Flow leaves the root, passes down through the constraints around an
edge's left end, crosses the edge, and returns up through those around its right end. So there is an
arc for each edge, and after those an arc for each constraint, which joins it to its parent and
carries its load.

An arc's *reduced cost* is its cost + potential(tail) - potential(head). By complementary slackness,
a circulation is the cheapest if every arc with a positive reduced cost is at its lower bound, and
every arc with a negative one at its upper bound. A constraint's *price* is the difference of
potentials along its arc.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import Flags, Ints, Ranges, Weights
from hallmatch.core.kernels.compiled import kernel

Costs: TypeAlias = NDArray[np.int64]


class Network(NamedTuple):
    tails: Ints
    heads: Ints
    parents: Ints
    """Of each constraint."""
    is_on_left: Flags

    @property
    def edge_count(self) -> int:
        return len(self.tails) - len(self.parents)

    @property
    def node_count(self) -> int:
        return len(self.parents) + 1

    @property
    def side_sizes(self) -> tuple[int, int]:
        left_count = int(np.count_nonzero(self.is_on_left))
        return left_count, len(self.parents) - left_count

    def prices(self, potentials: Weights) -> Weights:
        heads, tails = self.heads[self.edge_count :], self.tails[self.edge_count :]
        prices: Weights = potentials.take(heads) - potentials.take(tails)
        return prices

    def turned(self) -> "Network":
        """With every arc the other way round. The same flow is optimal, at negated potentials."""
        return Network(self.heads, self.tails, self.parents, ~self.is_on_left)

    def on_edges(self, weights: Weights, sign: int = 1) -> Weights:
        """A cost for each arc, which is 0 for the constraints. One weight stands for all."""
        costs = np.empty(len(self.tails), weights.dtype)
        costs[self.edge_count :] = 0
        np.multiply(weights, sign, out=costs[: self.edge_count])
        return costs

    def no_costs(self) -> Costs:
        return np.zeros(len(self.tails), np.int64)


class CostNetwork(NamedTuple):
    """A minimum-cost circulation problem with 64-bit costs."""

    network: Network
    ranges: Ranges
    costs: Costs


def best_ranges(network: Network, ranges: Ranges, costs: Costs, potentials: Costs) -> Ranges:
    """The flows that complementary slackness allows on each arc, under these potentials."""
    # NumPy asks for huge pages, so its large arrays are cheaper to fill than Numba's.
    best = Ranges(np.empty_like(costs), np.empty_like(costs))
    _fill_best_ranges(network, ranges, costs, potentials, best)
    return best


@kernel
def _fill_best_ranges(
    network: Network, ranges: Ranges, costs: Costs, potentials: Costs, best: Ranges
) -> None:
    (tails, heads, _, _), (bottoms, tops), (low, high) = network, ranges, best
    for arc in range(len(costs)):
        tail, head = np.uint32(tails[arc]), np.uint32(heads[arc])
        reduced_cost = costs[arc] + potentials[tail] - potentials[head]
        bottom, top = bottoms[arc], tops[arc]
        low[arc] = top if reduced_cost < 0 else bottom
        high[arc] = bottom if reduced_cost > 0 else top
