"""The best allocation on a network that has an edge, or lacks it, with the fewest changes.

It is one more lexicographic solve, on a core of the edges, in which each goal starts from the
answer's flow and prices. One or two shortest paths then usually finish it.

This is column generation: if no edge outside the core has a reduced cost, stage by stage, that
makes it as good, then the optimum and its prices hold for the whole problem.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

import numpy as np
from numpy.typing import NDArray

from hallmatch.allocations.goals import Bottleneck, Cost, PerUnit, stages
from hallmatch.allocations.model import Alternative, Demand
from hallmatch.allocations.solve.circulation import Circulation, Lexicographic, Pricing, goal_proof
from hallmatch.allocations.solve.convex_goals import twinned_at
from hallmatch.core.graph import Amounts, Flags, Ints, Pairs, Plain, Ranges, Weights
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Deadline
from hallmatch.weighted.solve.digits import are_whole

_MOST_CORES = 4
"""After so many, all edges come in."""


def alternatives_as_flows(
    answer: Circulation, demands: Iterable[Demand], deadline: Deadline
) -> Iterator[Alternative]:
    """Each demand must fit beside the pins. Raises TimeLimitError."""
    core = Core(answer)
    for demand in demands:
        is_in_core = core.around(demand.edge)
        for tried in count(1):
            alternative, pricings = _on_core(answer, indices(is_in_core), demand, deadline)
            if is_in_core.all():
                break
            is_missing = core.as_good(pricings, alternative.used) & ~is_in_core
            if not is_missing.any():
                break
            is_in_core |= is_missing if tried < _MOST_CORES else True
        yield alternative


def _on_core(
    answer: Circulation, edges: Ints, demand: Demand, deadline: Deadline
) -> tuple[Alternative, list[Pricing]]:
    problem, flow, order = answer.problem, answer.flow, stages(answer.problem.request)
    if len(edges) < problem.edge_count:
        flow = np.append(flow[edges], flow[problem.edge_count :])
        problem = problem.restricted(edges)
    best = Lexicographic(problem, deadline, is_exact=False)
    bounds = best.ranges.low if demand.is_wanted else best.ranges.high
    bounds[edges.searchsorted(demand.edge)] = demand.is_wanted
    pricings = [
        best.pursue(stage, (flow, pricing.potentials))
        for stage, pricing in zip(order, answer.pricings, strict=True)
    ]
    used, amounts = _nearest(best, flow)
    proof = [goal_proof(problem, *entry) for entry in zip(order, pricings, strict=True)]
    return Alternative(edges[used], amounts, proof), pricings


def _nearest(best: Lexicographic, target: Amounts) -> tuple[Ints, Amounts]:
    """The edges in use, and their amounts, of the best circulation that is nearest the target."""
    network, edge_count = best.network, best.network.edge_count
    edges = indices(best.ranges.high[:edge_count] > 0)  # By now these are usually few.
    arcs: Ints = np.append(edges, np.arange(edge_count, len(target), dtype=np.int32))
    network = network._replace(tails=network.tails[arcs], heads=network.heads[arcs])
    twinned = twinned_at(target[edges], network, Ranges(*(ends[arcs] for ends in best.ranges)))
    below, above = np.full(len(twinned.edges), -1), network.on_edges(np.array([1]))
    start = target[arcs], np.zeros(network.node_count, np.int64)
    amounts = twinned.cheapest(below, above, best.deadline, start)[0][: len(edges)]
    return edges[amounts > 0], amounts[amounts > 0]


_EDGES_PER_NODE = 4
"""In the first core, besides those in use."""
_LEAST_LEFT_OUT = 20_000
"""Edges. To leave out fewer saves less than pricing them costs."""
_SAMPLE = 4096
_EXACT_FLOATS = 2**52
_Floats = NDArray[np.float64]


class Core:
    """Around an optimum. `first` flags the edges to begin with."""

    def __init__(self, optimum: Circulation) -> None:
        problem, count = optimum.problem, optimum.problem.edge_count
        self._problem, self.first = problem, np.ones(count, np.bool_)
        self._stages = stages(problem.request)
        is_used = optimum.flow[:count] > 0
        size = np.count_nonzero(is_used) + _EDGES_PER_NODE * len(problem.tree.parents)
        if count - 2 * size < _LEAST_LEFT_OUT:
            return
        request = problem.request
        weights = np.zeros(1) if request.weights is None else request.weights
        typical = _typical(weights)
        if weights.dtype == object or not 0 <= abs(weights[typical]).max() < _EXACT_FLOATS:
            return
        sample = np.random.default_rng(0).integers(count, size=_SAMPLE)
        place = size * _SAMPLE // count
        for reduced, _ in self._reduced_costs(optimum.pricings, indices(is_used), self.first):
            if place < len(seen := reduced[sample[self.first[sample]]]):
                self.first &= reduced <= np.partition(seen, place)[place]
        self.first |= is_used
        self.first[typical] = True
        if request.previous is not None:
            self.first |= request.previous.amounts > 0

    def around(self, edge: int) -> Flags:
        """With the edges that share an end with this one."""
        lefts, rights = self._problem.innermost
        is_near: Flags = self.first | (lefts == lefts[edge]) | (rights == rights[edge])
        return is_near

    def as_good(self, pricings: Sequence[Pricing], used: Ints) -> Flags:
        """The edges that these prices do not rule out."""
        is_open, is_better = np.ones_like(self.first), np.zeros_like(self.first)
        for reduced, margin in self._reduced_costs(pricings, used, is_open):
            is_better |= is_open & (reduced < margin)
            is_open &= reduced <= margin
        return is_open | is_better

    def _reduced_costs(
        self, pricings: Sequence[Pricing], used: Ints, is_open: Flags
    ) -> Iterator[tuple[_Floats, float]]:
        """Of an edge's first unit, for each stage that has any, and what may yet be a tie.

        A goal about the worst weight closes the edges that are worse, in `is_open`.
        """
        parents = self._problem.tree.parents
        for stage, (terms, _, tolerance) in zip(self._stages, pricings, strict=True):
            costs, sign = _first_unit_costs(self._problem.cost(stage), used, is_open)
            prices = np.append(sum(term.astype(np.float64) for term in terms), 0.0)
            if not (len(costs) or prices.any()):
                continue
            sums = prices[:-1] + prices[parents] + prices[np.append(parents, len(parents))[parents]]
            largest = max(float(costs.max(initial=0)), -float(costs.min(initial=0)))
            reach = 6 * abs(prices).max() + largest + 1
            is_exact = reach < _EXACT_FLOATS and are_whole(costs)
            # Fractions must be clear of the tolerance by a factor of the nodes: see fractions.py.
            margin = 0.0 if is_exact else 2 * len(prices) * tolerance + reach * 2.0**-48 + 1e-300
            yield _priced(self._problem.innermost, sums, costs, sign), margin


def _first_unit_costs(cost: Cost, used: Ints, is_open: Flags) -> tuple[Weights, float]:
    """Weights and their sign, for edges that `previous` lacks. Empty if they cost nothing."""
    if isinstance(cost, PerUnit):
        dtype = np.float64 if cost.weights.dtype == object else None
        return np.ascontiguousarray(cost.weights, dtype), float(cost.sign)
    if isinstance(cost, Bottleneck) and len(used):
        costs = cost.sign * cost.weights
        is_open &= costs <= costs[used].max()
        return (costs == costs[used].max()).astype(np.float64), 1.0
    if isinstance(cost, Bottleneck):
        is_open[:] = False
    return np.zeros(0), 1.0


def _typical(weights: Weights) -> list[int]:
    """With these edges, a core's weights get the same grid and tolerance as all of them."""
    found = [int(weights.argmin()), int(weights.argmax())]
    if weights.dtype == np.float64 and not are_whole(weights):
        found.append(int(np.where(weights == 0, np.inf, abs(weights)).argmin()))
        found.append(int((weights != np.rint(weights)).argmax()))
    return found


@kernel
def _priced(ends: Pairs, sums: _Floats, costs: NDArray[Plain], sign: float) -> _Floats:
    reduced = np.empty(len(ends.left))
    for edge in range(len(reduced)):
        cost = sign * costs[edge] if len(costs) else 0.0
        reduced[edge] = cost + sums[np.uint32(ends.left[edge])] + sums[np.uint32(ends.right[edge])]
    return reduced
