"""Two matchings differ by exchanges: alternating paths and cycles, each of which can be made alone.

With fractions, an exchange may gain ε for each pair that it moves, or what rounding its own weights
could account for. The pairs that it leaves alone earn nothing.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from hallmatch.core.check.sets import required
from hallmatch.core.graph import Ints
from hallmatch.weighted.model import WeightedRequest

_ROUNDING = Fraction(1, 2**48)


def gainful_exchange(
    request: WeightedRequest, ours: Ints, rival: Ints, step: Fraction
) -> tuple[int, Fraction] | None:
    """An edge of an exchange that gains more than that, and its gain. `step` is ε.

    The matchings are indices of edges. Unless any size will do, both are maximum.
    """
    weights, sign = required(request.graph.weights, "weights"), 1 - 2 * (request.objective == "min")
    given_up, threshold = set(ours.tolist()), Fraction(request.threshold)
    for exchange in _exchanges(request, np.setxor1d(ours, rival)):
        values = [Fraction(weights.item(edge)) - threshold for edge in exchange]
        gain = sign * sum(-v if e in given_up else v for e, v in zip(exchange, values, strict=True))
        rounding = min(_ROUNDING * sum(map(abs, values)), step * len(ours))
        if gain > max(step * len(exchange) / 2, rounding):
            return exchange[0], Fraction(gain)
    return None


def _exchanges(request: WeightedRequest, differing: Ints) -> Iterator[list[int]]:
    """The connected components of some edges."""
    lefts, rights = (ends[differing].tolist() for ends in request.graph.edges)
    ends_of = {e: (u, ~v) for e, u, v in zip(differing.tolist(), lefts, rights, strict=True)}
    edges_at = defaultdict(list)
    for edge, ends in ends_of.items():
        for end in ends:
            edges_at[end].append(edge)
    for start in differing.tolist():
        component, waiting = [], [start]
        while waiting:
            if (edge := waiting.pop()) in ends_of:
                component.append(edge)
                waiting += (other for end in ends_of.pop(edge) for other in edges_at[end])
        if component:
            yield component
