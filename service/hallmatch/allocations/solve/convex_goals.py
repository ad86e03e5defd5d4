"""Goals with convex costs: the minimums, even loads, and staying near given amounts.

Given potentials, each arc has a range in which it is cheapest. If a circulation fits those ranges,
it is the optimum. If none does, some nodes are stuck with an excess, and lowering their potentials
by a step opens ways out. So the work is a few maximum flows, with no arc for each unit of load.

An edge whose cost has a kink at some amount gets a twin arc for the units below the kink, which
are the cheaper ones.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from hallmatch.allocations.solve.flows.max_flow import find_circulation
from hallmatch.allocations.solve.flows.min_cost_flow import FlowOptimum, min_cost_flow
from hallmatch.allocations.solve.flows.network import Costs, Network, best_ranges
from hallmatch.core.graph import UNLIMITED, Amounts, Ints, Ranges, Weights
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline

Start: TypeAlias = tuple[Amounts, Costs]
"""The optimal flow and potentials of a similar problem."""

_STEPS_FROM_A_START = 6


class ConvexOptimum(NamedTuple):
    potentials: Costs
    ranges: Ranges
    """Those of the best allocations."""


def least_unmet(
    network: Network,
    ranges: Ranges,
    flow: Amounts,
    minimums: Amounts,
    deadline: Deadline,
    start: Start | None = None,
) -> ConvexOptimum:
    """Changes `flow` to an optimum, and uses up `ranges`."""
    vertices = indices(minimums != 0)
    wanted = minimums[vertices]

    def best_loads(prices: Costs, _step: int) -> Ranges:
        least = np.where(prices > 0, UNLIMITED, wanted * (prices == 0))
        return Ranges(least, np.where(prices >= 0, UNLIMITED, wanted * (prices == -1)))

    return _descend(network, ranges, flow, vertices, best_loads, 1, deadline, start)


def most_even(
    network: Network,
    ranges: Ranges,
    flow: Amounts,
    vertices: Ints,
    history: Amounts,
    deadline: Deadline,
    start: Start | None = None,
) -> ConvexOptimum:
    """Changes `flow`, which is a circulation, to an optimum, and uses up `ranges`.

    The next unit of load costs 2 × (history + load) + 1. That is rounded down to a step, which
    starts near the largest and halves, so each bit of a load takes a few maximum flows.
    """

    def best_loads(prices: Costs, step: int) -> Ranges:
        return Ranges(prices // 2 - history, (prices + step) // 2 - history)

    largest = int((flow[network.edge_count + vertices] + history).max(initial=0))
    return _descend(
        network, ranges, flow, vertices, best_loads, 1 << largest.bit_length(), deadline, start
    )


def _descend(
    network: Network,
    ranges: Ranges,
    flow: Amounts,
    vertices: Ints,
    best_loads: Callable[[Costs, int], Ranges],
    step: int,
    deadline: Deadline,
    start: Start | None,
) -> ConvexOptimum:
    """From a start it first tries a few of the smallest steps."""
    arcs = network.edge_count + vertices
    low, high = ranges.low[arcs], ranges.high[arcs]

    def is_fitted(best: Ranges, potentials: Costs, step: int) -> bool:
        """Whether a circulation fits. If none does, the potentials move."""
        loads = best_loads(network.prices(potentials)[vertices], step)
        best.low[arcs], best.high[arcs] = (np.minimum(np.maximum(end, low), high) for end in loads)
        stuck = find_circulation(network, best, flow, deadline)
        if stuck is not None:
            potentials -= step * (stuck.nodes.astype(np.int64) - stuck.nodes[-1])
        return stuck is None

    if start is not None:
        flow[:], potentials = start[0], start[1].copy()
        for _ in range(_STEPS_FROM_A_START):
            best = best_ranges(network, ranges, network.no_costs(), potentials)
            if is_fitted(best, potentials, 1):
                return ConvexOptimum(potentials, best)
    potentials, best = np.zeros(network.node_count, np.int64), ranges
    while step:
        if is_fitted(best, potentials, step):
            step //= 2
        else:
            best = best_ranges(network, ranges, network.no_costs(), potentials)
    return ConvexOptimum(potentials, best)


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
        optimum = min_cost_flow(
            self.network, self.ranges, flow, costs, deadline, start=potentials, is_total=False
        )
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
