"""From numbered edges to the adjacency arrays of a Graph."""

import numpy as np

from hallmatch.kernels.compiled import kernel
from hallmatch.kernels.grouping import group_by
from hallmatch.model.arrays import NONE, Adjacency, Ints, Offsets, Pairs, Weights
from hallmatch.model.graph import Graph, Label


def build_graph(
    left: list[Label], right: list[Label], edges: Pairs, weights: Weights | None = None
) -> Graph:
    """Of an edge that is repeated, the adjacency arrays keep the first copy."""
    starts, targets = group_by(edges.left, edges.right, len(left))
    edge_count = _drop_repeats(starts, targets, len(right))
    adjacency_weights = None
    if weights is not None:
        owners, kept_weights = edges.left, weights
        if edge_count < len(weights):
            is_first = first_copies(edges) == np.arange(len(weights))
            owners, kept_weights = owners[is_first], weights[is_first]
        _, adjacency_weights = group_by(owners, kept_weights, len(left))
    adjacency = Adjacency(starts, targets[:edge_count])
    return Graph(left, right, edges, weights, adjacency, adjacency_weights)


def first_copies(edges: Pairs) -> Ints:
    """For each edge, the position of the first edge that has the same two ends."""
    keys = edges.left.astype(np.int64) << 32 | edges.right
    _, first, copy_of = np.unique(keys, return_index=True, return_inverse=True)
    return first[copy_of].astype(np.int32)


@kernel
def _drop_repeats(starts: Offsets, targets: Ints, right_count: int) -> int:
    """Close up the lists in place, and return their new total length."""
    last_seen_by = np.full(right_count, NONE, np.int32)
    kept, begin = 0, starts[0]
    for left in range(len(starts) - 1):
        for position in range(begin, starts[left + 1]):
            right = targets[position]
            if last_seen_by[right] != left:
                last_seen_by[right] = left
                targets[kept] = right
                kept += 1
        begin = starts[left + 1]
        starts[left + 1] = kept
    return kept
