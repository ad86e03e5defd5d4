"""What a graph's weights must satisfy together."""

import numpy as np

from hallmatch.common.errors import InvalidRequestError, Mistake
from hallmatch.kernels.grouping import indices
from hallmatch.model.arrays import Flags, Pairs, Weights
from hallmatch.model.graph import Graph
from hallmatch.model.weighted_matching import weight_bound
from hallmatch.reading.graph.building import first_copies
from hallmatch.reading.graph.labels import Place


def check_magnitudes(weights: Weights, graph: Graph, place: Place) -> None:
    bound = weight_bound(graph)
    if len(weights) and max(weights.max(), -weights.min()) > bound:
        shown = f"{bound:,}, to be solved exactly" if isinstance(bound, int) else f"{bound:g}"
        detail = (
            f"This weight is too large: in this graph, weights must be within ±{shown}. "
            "To forbid a pair, leave its edge out or use null."
        )
        too_large = indices(np.abs(weights) > bound)
        InvalidRequestError.raise_for(Mistake(place(entry), detail) for entry in too_large)


def check_repeats(edges: Pairs, is_edge: Flags, weights: Weights, place: Place) -> None:
    first = first_copies(edges)
    differs = (is_edge != is_edge[first]) | (weights != weights[first])
    InvalidRequestError.raise_for(
        Mistake(
            place(entry), f"This edge is repeated, with another weight at {place(first[entry])}."
        )
        for entry in indices(differs)
    )
