"""From a weighted request to a market, and from its optimum to the answer."""

import math
from functools import partial

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.grouping import indices
from hallmatch.model.arrays import NO_VERTICES, Vertices, Weights
from hallmatch.model.graph import Graph
from hallmatch.model.weighted_matching import Potentials, Valued, WeightedAnswer, WeightedRequest
from hallmatch.solver.alternating import konig_cover, minimal_hall_set
from hallmatch.solver.maximum_matching import maximum_mates
from hallmatch.solver.weighted.fastest import fastest
from hallmatch.solver.weighted.fractional import solve_fractional
from hallmatch.solver.weighted.hungarian_game import hungarian_game
from hallmatch.solver.weighted.market import Market, Money, find_edges
from hallmatch.solver.weighted.sizes import Optimum, best_of_any_size, best_of_maximum_size


def solve_weighted(request: WeightedRequest, deadline: Deadline) -> WeightedAnswer:
    graph, weights = request.graph, request.graph.adjacency_weights
    assert weights is not None
    if request.size == "any":
        cover = None
    elif _is_wide_and_full(graph):
        cover = Vertices(np.arange(len(graph.left), dtype=np.int32), NO_VERTICES)
    else:
        mates = maximum_mates(graph.adjacency, len(graph.right), deadline)
        if request.size == "cover-left" and len(left_out := mates.unmatched_left()):
            hall_set = minimal_hall_set(graph.adjacency, mates.of_right, int(left_out[0]))
            return WeightedAnswer("hall_violation", hall_set=hall_set, algorithm="push-relabel")
        cover = konig_cover(graph.adjacency, mates)

    sign = 1 if request.objective == "min" else -1
    costs, is_exact = weights if sign == 1 else -weights, weights.dtype == np.int64
    cheapest = partial(_cheapest, request, cover, deadline)
    optimum, tolerance = (
        (cheapest(costs), 0) if is_exact else solve_fractional(graph, costs, cheapest)
    )

    matched_weights = weights[find_edges(*graph.adjacency, optimum.mates.of_left)]
    left, right = _nonzero(sign * optimum.left), _nonzero(sign * optimum.right)
    return WeightedAnswer(
        status="optimal",
        matching=optimum.mates.pairs(),
        matched_weights=matched_weights,
        total=(sum if is_exact else math.fsum)(matched_weights.tolist()),
        unmatched=optimum.mates.unmatched(),
        potentials=Potentials(left, right, sign * optimum.offset or 0),
        vertex_cover=cover,
        tolerance=tolerance,
        algorithm=optimum.algorithm,
    )


def _is_wide_and_full(graph: Graph) -> bool:
    """Then the left side can be matched, and is a smallest cover."""
    left_count, right_count = len(graph.left), len(graph.right)
    return left_count <= right_count and graph.edge_count == left_count * right_count


def _cheapest(
    request: WeightedRequest, cover: Vertices | None, deadline: Deadline, costs: Money
) -> Optimum:
    method = fastest if request.algorithm == "auto" else hungarian_game
    whole = Market(*request.graph.adjacency, costs, len(request.graph.right))
    if cover is None:
        return best_of_any_size(whole, method, deadline)
    return best_of_maximum_size(whole, cover, method, deadline)


def _nonzero(potentials: Weights) -> Valued:
    listed = indices(potentials != 0)
    return Valued(listed, potentials[listed])
