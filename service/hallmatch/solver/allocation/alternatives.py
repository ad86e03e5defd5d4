"""The best allocation on a network that has an edge, or lacks it, with the fewest changes.

It is one more lexicographic solve, in which each goal starts from the answer's flow and prices.
One or two shortest paths then usually finish it.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.grouping import indices
from hallmatch.model.allocation import Alternative, Demand
from hallmatch.model.arrays import Amounts, Ints, Ranges
from hallmatch.solver.allocation.circulation import Circulation, goal_proof
from hallmatch.solver.allocation.goals import Lexicographic
from hallmatch.solver.allocation.kinks import twinned_at
from hallmatch.solver.allocation.stages import FEWEST_CHANGES


def alternatives_as_flows(
    answer: Circulation, demands: Iterable[Demand], deadline: Deadline
) -> Iterator[Alternative]:
    """Each demand must fit beside the pins. Raises TimeLimitError."""
    stages = answer.problem.stages
    problem = answer.problem._replace(stages=[*stages, FEWEST_CHANGES])
    for edge, is_wanted in demands:
        best = Lexicographic(problem, deadline, is_exact=False)
        (best.ranges.low if is_wanted else best.ranges.high)[edge] = is_wanted
        proof = [
            goal_proof(problem, stage, best.pursue(stage, (answer.flow, pricing.potentials)))
            for stage, pricing in zip(stages, answer.pricings, strict=True)
        ]
        yield Alternative(*_nearest(best, answer.flow), proof)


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
