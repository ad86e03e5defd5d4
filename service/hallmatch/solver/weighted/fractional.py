"""Costs with fractions, solved as integer multiples of a power of two."""

import math
import sys
from collections.abc import Callable

import numpy as np

from hallmatch.common.errors import InvalidRequestError
from hallmatch.model.arrays import Weights
from hallmatch.model.graph import Graph
from hallmatch.model.weighted_matching import RELATIVE_TOLERANCE, integer_bound
from hallmatch.solver.weighted.market import Money, find_edges
from hallmatch.solver.weighted.sizes import Optimum

_FINEST_EXPONENT = -1074  # Of the smallest float.
_WORTH_SOLVING_AGAIN = 1024


def solve_fractional(
    graph: Graph, costs: Weights, cheapest: Callable[[Money], Optimum]
) -> tuple[Optimum, float]:
    """The optimum with its potentials as floats, and the tolerance that they need."""
    most_tolerance = RELATIVE_TOLERANCE * float(np.abs(costs).max())
    while True:
        largest = float(np.abs(costs).max())
        exponent = max(
            math.frexp(largest)[1] - integer_bound(graph).bit_length() + 1, _FINEST_EXPONENT
        )
        integers = np.rint(np.ldexp(costs, -exponent)).astype(np.int64)
        optimum = cheapest(integers)
        # A huge cost that stands for "forbidden" leaves no bits for the others. No matching with
        # an edge that costs this much can beat the one found, so cap the costs and solve again.
        paid = costs[find_edges(*graph.adjacency, optimum.mates.of_left)]
        cap = 2 * (float(np.abs(paid).sum()) + (len(paid) + 1) * abs(float(costs.min())))
        if not 0 < cap < largest / _WORTH_SOLVING_AGAIN:
            break
        costs = np.minimum(costs, cap)

    left, right = np.ldexp(optimum.left, exponent), np.ldexp(optimum.right, exponent)
    offset = math.ldexp(optimum.offset, exponent)
    # What rounding can have cost: of the costs to integers, and of the potentials to floats.
    tolerance = float(np.abs(np.ldexp(integers, exponent) - costs).max())
    tolerance += (
        2 * sys.float_info.epsilon * float(largest - left.min() - right.min() + abs(offset))
    )
    if tolerance > most_tolerance:
        detail = (
            "The proof for this graph needs potentials so much larger than its weights that floats "
            "cannot hold them precisely. Scale the weights to integers, which are exact."
        )
        raise InvalidRequestError.at("", detail)
    return optimum._replace(left=left, right=right, offset=offset), tolerance
