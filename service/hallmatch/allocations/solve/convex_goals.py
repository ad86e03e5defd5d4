"""Goals whose cost is convex in the loads: the minimums, and even loads.

Given potentials, each arc has a range in which it is cheapest. If a circulation fits those ranges,
it is the optimum. If none does, some nodes are stuck with an excess, and lowering their potentials
by a step opens ways out. So the work is a few maximum flows, with no arc for each unit of load.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from hallmatch.allocations.solve.flows.max_flow import find_circulation
from hallmatch.allocations.solve.flows.network import Costs, Network, best_ranges
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import UNLIMITED, Amounts, Ints, Ranges
from hallmatch.core.kernels.grouping import indices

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
    arcs, costs = network.edge_count + vertices, network.no_costs()
    low, high = ranges.low[arcs], ranges.high[arcs]

    def is_fitted(best: Ranges, potentials: Costs, step: int) -> bool:
        """Whether a circulation fits. If none does, the potentials move."""
        loads = best_loads(network.prices(potentials)[vertices], step)
        best.low[arcs], best.high[arcs] = (np.minimum(np.maximum(end, low), high) for end in loads)
        if (stuck := find_circulation(network, best, flow, deadline)) is not None:
            potentials -= step * (stuck.nodes.astype(np.int64) - stuck.nodes[-1])
        return stuck is None

    if start is not None:
        flow[:], potentials = start[0], start[1].copy()
        for _ in range(_STEPS_FROM_A_START):
            if is_fitted(best := best_ranges(network, ranges, costs, potentials), potentials, 1):
                return ConvexOptimum(potentials, best)
    potentials, best = np.zeros(network.node_count, np.int64), ranges
    while step:
        if is_fitted(best, potentials, step):
            step //= 2
        else:
            best = best_ranges(network, ranges, costs, potentials)
    return ConvexOptimum(potentials, best)
