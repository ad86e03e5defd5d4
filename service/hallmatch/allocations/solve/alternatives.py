"""The best allocation on a network that has an edge, or lacks it, with the fewest changes.

It is one more lexicographic solve, on a core of the edges (core.py), in which each goal starts from
the answer's flow and prices. One or two shortest paths then usually finish it.
"""

from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np

from hallmatch.allocations.model import Alternative, Demand
from hallmatch.allocations.solve.circulation import Circulation, goal_proof
from hallmatch.allocations.solve.constraints import restricted
from hallmatch.allocations.solve.core import Core
from hallmatch.allocations.solve.goals import Lexicographic, Pricing
from hallmatch.allocations.solve.kinks import twinned_at
from hallmatch.allocations.solve.stages import FEWEST_CHANGES
from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Amounts, Ints, Ranges
from hallmatch.core.kernels.grouping import indices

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
            if not (is_missing := core.as_good(pricings, alternative.used) > is_in_core).any():
                break
            is_in_core |= is_missing if tried < _MOST_CORES else True
        yield alternative


def _on_core(
    answer: Circulation, edges: Ints, demand: Demand, deadline: Deadline
) -> tuple[Alternative, list[Pricing]]:
    problem, flow, stages = answer.problem, answer.flow, answer.problem.stages
    if len(edges) < len(problem.pinned):
        flow = np.append(flow[edges], flow[len(problem.pinned) :])
        problem = restricted(problem, edges)
    best = Lexicographic(problem._replace(stages=[*stages, FEWEST_CHANGES]), deadline, False)
    bounds = best.ranges.low if demand.is_wanted else best.ranges.high
    bounds[edges.searchsorted(demand.edge)] = demand.is_wanted
    pricings = [
        best.pursue(stage, (flow, pricing.potentials))
        for stage, pricing in zip(stages, answer.pricings, strict=True)
    ]
    used, amounts = _nearest(best, flow)
    proof = [goal_proof(problem, *entry) for entry in zip(stages, pricings, strict=True)]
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
