"""The least total of fractional costs, and a tolerance for its proof.

A reduced cost within the tolerance t counts as 0. Each allocated unit passes seven arcs at most,
so this may cost 7t for each unit of ours and of a rival's, and must stay within the promised kε.

If goals follow, the ranges that t leaves must also hold every exact optimum. With n nodes they do
if no reduced cost lies between t and nt, since then no cycle of small ones makes up for a closed
arc. So t is moved until it lies in such a gap. 0.1 + 0.2 still ties with 0.3, as people expect.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.solve.flows.min_cost_flow import FlowOptimum, min_cost_flow
from hallmatch.allocations.solve.flows.network import Costs, Network
from hallmatch.allocations.solve.laminar import FlowProblem
from hallmatch.core.graph import Amounts, Ints, Ranges, Weights
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline
from hallmatch.weighted.solve.digits import as_terms, finest_step, rounded_down

_ARCS_PER_UNIT = 8
"""One more than there are, so that the gap can be rounded up."""
_NOISE = Fraction(1, 2**44)
"""Of the largest price: what some hundreds of roundings to floats can add up to."""
_SHARES = 16
"""Rounding each of an edge's six prices takes one share of the tolerance, and its cost half."""


class FractionalOptimum(NamedTuple):
    terms: list[Weights]
    tolerance: float
    ranges: Ranges
    algorithm: str
    first_potentials: Costs


def cheapest_as_last_goal(
    problem: FlowProblem,
    network: Network,
    ranges: Ranges,
    flow: Amounts,
    costs: Weights,
    deadline: Deadline,
) -> FractionalOptimum:
    """For the last goal, which needs no more passes than the promise does."""
    step = finest_step(costs)

    def allowed() -> Fraction:
        return _allowed(step, int(flow[: network.edge_count].sum()), problem.request.capacity)

    optimum = min_cost_flow(network, ranges, flow, costs, deadline, lambda: allowed() / 2)
    prices = network.prices(optimum.potentials)
    tolerance = min(allowed(), 2 * optimum.error + _noise(prices, optimum))
    return _stated(prices, optimum, tolerance, ranges)


def cheapest_with_ties(
    problem: FlowProblem,
    network: Network,
    ranges: Ranges,
    flow: Amounts,
    costs: Weights,
    deadline: Deadline,
    start: Costs | None = None,
) -> FractionalOptimum:
    optimum = min_cost_flow(network, ranges, flow, costs, deadline, start=start)
    prices, step = network.prices(optimum.potentials), finest_step(costs)
    unit, spread = Fraction(2) ** optimum.exponent, 2 * network.node_count

    def in_a_gap(tolerance: Fraction) -> tuple[Fraction, Ranges]:
        arcs, reduced = _small_reduced_costs(network, ranges, costs, optimum, spread * tolerance)

        def ties() -> Ranges:
            low, high = flow.copy(), flow.copy()
            kept = arcs[reduced <= tolerance // unit]
            low[kept], high[kept] = ranges.low[kept], ranges.high[kept]
            return Ranges(low, high)

        # Later goals may make the allocation smaller, and the promise with it.
        tolerance = min(
            tolerance, _allowed(step, _least_size(problem, ties()), problem.request.capacity)
        )
        most = spread * tolerance // unit  # In integers, since thousands may be compared.
        least, lowest = most // (2 * spread), 0
        for size in sorted(set(reduced.tolist()), reverse=True):
            if least < size <= most:
                lowest, most, least = size, size // 2, size // (4 * spread)
        if lowest:
            tolerance = lowest * unit / (2 * spread)
        tolerance = as_float(tolerance)
        return tolerance, ties()

    noise = min(step, _noise(prices, optimum))
    found = in_a_gap(noise)
    if found[0] < noise / spread:  # It may have sunk below the rounding of the weights.
        found = max(found, in_a_gap(min(step, 4 * spread * noise)), key=lambda gap: gap[0])
    return _stated(prices, optimum, *found)


def cheapest_exactly(
    network: Network, ranges: Ranges, flow: Amounts, costs: Weights, deadline: Deadline
) -> FractionalOptimum:
    optimum = min_cost_flow(network, ranges, flow, costs, deadline)
    return _stated(network.prices(optimum.potentials), optimum, Fraction(0), optimum.ranges())


def _allowed(step: Fraction, size: int, capacity: int) -> Fraction:
    return as_float(step * size / (_ARCS_PER_UNIT * (size + capacity) or 1))


def _noise(prices: Weights, optimum: FlowOptimum) -> Fraction:
    return int(abs(prices).max(initial=0)) * Fraction(2) ** optimum.exponent * _NOISE


def as_float(tolerance: Fraction) -> Fraction:
    """The largest float that is no larger."""
    nearest = float(tolerance)
    return Fraction(nearest if nearest <= tolerance else math.nextafter(nearest, 0))


def _stated(
    prices: Weights, optimum: FlowOptimum, tolerance: Fraction, ranges: Ranges
) -> FractionalOptimum:
    tolerance = as_float(tolerance)
    terms = as_terms(prices, optimum.exponent, tolerance / _SHARES)
    return FractionalOptimum(
        terms, float(tolerance), ranges, optimum.algorithm, optimum.first_potentials
    )


def _least_size(problem: FlowProblem, ranges: Ranges) -> int:
    """No unit counts twice among the edges, or among the constraints of one kind and depth."""
    edge_count, constraints = problem.edge_count, problem.tree.constraints
    loads, layers = (
        ranges.low[edge_count:],
        2 * constraints.kind_numbers + (constraints.partners >= 0),
    )
    sums = [int(loads[layers == layer].sum()) for layer in range(layers.max(initial=0) + 1)]
    return max(int(ranges.low[:edge_count].sum()), *sums)


def _small_reduced_costs(
    network: Network, ranges: Ranges, costs: Weights, optimum: FlowOptimum, bound: Fraction
) -> tuple[Ints, Weights]:
    """Open arcs, among them all with a reduced cost within the bound, and its exact size."""
    potentials, exponent = optimum.potentials.astype(object), optimum.exponent
    largest = max(
        abs(potentials).max(),
        Fraction(abs(costs).max(keepdims=True).item()) / Fraction(2) ** exponent,
    )
    shift = max(int(largest).bit_length() - 59, 0)  # For a rough look in 64 bits.
    coarse = (potentials >> shift).astype(np.int64)
    rough = coarse[network.tails] - coarse[network.heads]
    rough += rounded_down(costs, exponent + shift).astype(np.int64)
    is_small = abs(rough) <= bound // Fraction(2) ** (exponent + shift) + 3
    arcs = indices(is_small & ranges.is_open)
    reduced = potentials[network.tails[arcs]] - potentials[network.heads[arcs]]
    reduced += rounded_down(costs[arcs], exponent).astype(object)
    return arcs, abs(reduced)
