"""A minimum-cost circulation in which an edge's cost has a kink at some amount.

Such an edge gets a twin arc for the units below the kink, which are the cheaper ones.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.solve.convex_goals import Start
from hallmatch.allocations.solve.flows.min_cost_flow import FlowOptimum, min_cost_flow
from hallmatch.allocations.solve.flows.network import Network
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Amounts, Ints, Ranges, Weights
from hallmatch.core.kernels.grouping import indices


class Twinned(NamedTuple):
    """The twins come first among the arcs."""

    network: Network
    ranges: Ranges
    edges: Ints
    """Those that have a twin."""

    def merged(self, values: Amounts) -> Amounts:
        sums = values[len(self.edges) :].copy()
        sums[self.edges] += values[: len(self.edges)]
        return sums

    def cheapest(
        self, below: Weights, above: Weights, deadline: Deadline, start: Start | None = None
    ) -> tuple[Amounts, FlowOptimum]:
        """`below` has a cost for each twin, and `above` one for each arc of the plain network."""
        (low, high), count, potentials = self.ranges, len(self.edges), None
        if start is None:  # Starting at the kinks leaves little to do.
            flow = np.append(high[:count], low[count:])
        else:
            near, potentials = start
            twins = np.clip(near[self.edges] - low[count + self.edges], 0, high[:count])
            flow = np.append(twins, near)
            flow[count + self.edges] -= twins
        costs = np.append(below, above)
        optimum = min_cost_flow(self.network, self.ranges, flow, costs, deadline, start=potentials)
        return self.merged(flow), optimum


def twinned_at(kinks: Amounts, network: Network, ranges: Ranges) -> Twinned:
    low, high = ranges
    edges = indices(kinks > low[: network.edge_count])
    spans = np.minimum(kinks[edges], high[edges]) - low[edges]
    twinned = network._replace(
        tails=np.concatenate([network.tails[edges], network.tails]),
        heads=np.concatenate([network.heads[edges], network.heads]),
    )
    split = Ranges(np.concatenate([0 * spans, low]), np.concatenate([spans, high]))
    split.high[len(edges) + edges] -= spans
    return Twinned(twinned, split, edges)
