"""From a weighted request to a market in integers, and from its optimum to the answer."""

import math
import sys

import numpy as np

from hallmatch.model.arrays import NO_VERTICES, Vertices, Weights, indices
from hallmatch.model.deadline import Deadline
from hallmatch.model.errors import InvalidRequestError
from hallmatch.model.graph import Graph
from hallmatch.model.weighted_matching import (
    RELATIVE_TOLERANCE,
    Potentials,
    Valued,
    WeightedAnswer,
    WeightedRequest,
    integer_bound,
)
from hallmatch.solver.alternating import konig_cover, minimal_hall_set
from hallmatch.solver.maximum_matching import maximum_mates
from hallmatch.solver.weighted.fastest import fastest
from hallmatch.solver.weighted.hungarian_game import hungarian_game
from hallmatch.solver.weighted.market import Market, Money, find_edges
from hallmatch.solver.weighted.sizes import Optimum, best_of_any_size, best_of_maximum_size

_FINEST_EXPONENT = -1074  # Of the smallest float.


def solve_weighted(request: WeightedRequest, deadline: Deadline) -> WeightedAnswer:
    graph, weights = request.graph, request.graph.adjacency_weights
    assert weights is not None
    method = fastest if request.algorithm == "auto" else hungarian_game
    sign = 1 if request.objective == "max" else -1
    integers, exponent = _as_integers(graph, weights)
    whole = Market(*graph.adjacency, -integers if sign == 1 else integers, len(graph.right))

    cover = None
    if request.size == "any":
        optimum = best_of_any_size(whole, method, deadline)
    else:
        if len(graph.left) <= len(graph.right) and graph.edge_count == len(graph.left) * len(
            graph.right
        ):
            cover = Vertices(
                np.arange(len(graph.left), dtype=np.int32), NO_VERTICES
            )  # A full matrix.
        else:
            mates = maximum_mates(graph.adjacency, len(graph.right), deadline)
            if request.size == "cover-left" and len(left_out := mates.unmatched().left):
                hall_set = minimal_hall_set(graph.adjacency, mates.of_right, int(left_out[0]))
                return WeightedAnswer("hall_violation", hall_set=hall_set, algorithm="push-relabel")
            cover = konig_cover(graph.adjacency, mates)
        optimum = best_of_maximum_size(whole, cover, method, deadline)

    matching = optimum.mates.pairs()
    matched_weights = weights[find_edges(*graph.adjacency, optimum.mates.of_left)]
    return WeightedAnswer(
        status="optimal",
        matching=matching,
        matched_weights=matched_weights,
        total=(sum if exponent is None else math.fsum)(matched_weights.tolist()),
        unmatched=optimum.mates.unmatched(),
        potentials=_potentials(optimum, sign, exponent),
        vertex_cover=cover,
        tolerance=0 if exponent is None else _tolerance(weights, integers, optimum, exponent),
        algorithm=optimum.algorithm,
    )


def _as_integers(graph: Graph, weights: Weights) -> tuple[Money, int | None]:
    """Fractions become multiples of 2 ** exponent, as fine as the integer bound allows."""
    if weights.dtype == np.int64:
        return weights, None
    _, magnitude = math.frexp(np.abs(weights).max())
    exponent = max(magnitude - integer_bound(graph).bit_length() + 1, _FINEST_EXPONENT)
    return np.rint(np.ldexp(weights, -exponent)).astype(np.int64), exponent


def _potentials(optimum: Optimum, sign: int, exponent: int | None) -> Potentials:
    def listed(values: Money) -> Valued:
        nonzero = indices(values != 0)
        signed = sign * values[nonzero]
        return Valued(nonzero, signed if exponent is None else np.ldexp(signed, exponent))

    offset = sign * optimum.offset
    scaled_offset = offset if exponent is None else math.ldexp(offset, exponent)
    return Potentials(listed(optimum.left), listed(optimum.right), scaled_offset)


def _tolerance(weights: Weights, integers: Money, optimum: Optimum, exponent: int) -> float:
    """What rounding can have cost: of the weights to integers, and of the potentials to floats."""
    largest = float(np.abs(weights).max())
    reach = int(optimum.left.max()) + int(optimum.right.max()) + abs(optimum.offset)
    tolerance = float(np.abs(np.ldexp(integers, exponent) - weights).max())
    tolerance += 2 * sys.float_info.epsilon * (largest + math.ldexp(reach, exponent))
    if tolerance > RELATIVE_TOLERANCE * largest:
        detail = (
            "The proof for this graph needs potentials so much larger than its weights that floats "
            "cannot hold them precisely. Scale the weights to integers, which are exact."
        )
        raise InvalidRequestError.at("", detail)
    return tolerance
