"""The minimum-cost circulation for any finite costs, found in passes with 64-bit ones.

Each pass rounds what is left of the costs to the finest grid that fits. If that moves no cost by
more than d, then with n nodes an arc whose reduced cost is beyond ±nd has the same flow in every
optimum. So the next pass caps the reduced costs there, which frees the high bits for a finer grid.
The passes' potentials add up to the proof. Ordinary costs need one pass.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.solve.flows.cost_scaling import cost_scaling
from hallmatch.allocations.solve.flows.network import CostNetwork, Costs, Network, best_ranges
from hallmatch.allocations.solve.flows.network_simplex import network_simplex
from hallmatch.allocations.solve.flows.primal_dual import LONGEST_PATH, primal_dual
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Amounts, Ranges, Weights
from hallmatch.weighted.solve.digits import undivided

_FEW_COSTS = 16
"""Up to this many distinct costs, as with ranks or grades, phases are usually few."""
_SAMPLE = 128
_MOST_PHASES = 32
"""By then cost scaling would usually have finished."""
_PHASES_FROM_A_START = 8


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


def min_cost_flow(
    network: Network,
    ranges: Ranges,
    flow: Amounts,
    arc_costs: Weights,
    deadline: Deadline,
    precision: Callable[[], Fraction] = Fraction,
    start: Costs | None = None,
) -> FlowOptimum:
    """Changes `flow` to an optimum. `precision` says how far costs may be moved, for that flow.

    `start` has the first potentials of an optimum for the same costs, which `flow` is near.
    """
    node_count = network.node_count
    bound, rest = LONGEST_PATH // node_count, undivided(arc_costs)
    exponent = rest.exponent_within(bound)
    costs, rest = rest.split(exponent)
    first, algorithm = None, "primal-dual"
    if start is not None:
        first = primal_dual(network, ranges, costs, flow, _PHASES_FROM_A_START, deadline, start)
    if first is None:
        first, algorithm = _one_pass(CostNetwork(network, ranges, costs), flow, False, deadline)
    potentials = first
    summed: Weights = potentials
    while rest.largest and rest.largest > precision():
        finer = rest.exponent_within(bound // (2 * node_count + 2))
        shift, exponent = exponent - finer, finer
        cap = 2 * node_count * math.ceil(rest.largest / Fraction(2) ** finer) + 1
        digits, rest = rest.split(finer)
        reduced_costs = costs + potentials[network.tails] - potentials[network.heads]
        costs = np.where(
            abs(reduced_costs) > cap >> shift,
            np.sign(reduced_costs) * cap,
            reduced_costs << min(shift, 63),
        )
        costs += digits
        potentials, algorithm = _one_pass(CostNetwork(network, ranges, costs), flow, True, deadline)
        summed = (summed.astype(object) << shift) + potentials
    return FlowOptimum(
        summed,
        exponent,
        rest.largest,
        lambda: best_ranges(network, ranges, costs, potentials),
        algorithm,
        first,
    )


def _one_pass(
    problem: CostNetwork, flow: Amounts, is_warm: bool, deadline: Deadline
) -> tuple[Costs, str]:
    """The method that is usually fastest on such costs, and cost scaling if that runs long."""
    network, ranges, costs = problem
    sample = costs[: network.edge_count : network.edge_count // _SAMPLE + 1]
    if len(set(sample.tolist())) <= _FEW_COSTS:
        potentials = primal_dual(network, ranges, costs, flow, _MOST_PHASES, deadline)
        if potentials is not None:
            return potentials, "primal-dual"
    elif (potentials := network_simplex(problem, flow, is_warm, deadline)) is not None:
        return potentials, "network-simplex"
    return cost_scaling(problem, flow, deadline), "cost-scaling"
