"""Building a Graph's adjacency arrays (CSR) from its list of edges."""

import numpy as np

from hallmatch.kernels.compiled import kernel
from hallmatch.kernels.grouping import group_by, group_values
from hallmatch.model.arrays import NONE, Adjacency, Flags, Ints, Offsets, Pairs, Weights
from hallmatch.model.graph import Graph, Label


def build_graph(
    left: list[Label], right: list[Label], edges: Pairs, weights: Weights | None = None
) -> Graph:
    """Build a Graph. The adjacency arrays keep only the first copy of a repeated edge."""
    starts = np.empty(len(left) + 1, np.uint32)
    if _find_starts(*edges, starts, len(right)):
        # Copies, so that a solver which writes to its arrays cannot change what the checker reads.
        adjacency = Adjacency(starts, edges.right.copy())
        copied = None if weights is None else weights.copy()
        return Graph(left, right, len(edges.left), edges, weights, adjacency, copied)
    starts, targets = group_by(edges.left, edges.right, len(left))
    edge_count = _drop_repeats(starts, targets, len(right))
    adjacency_weights = None
    if weights is not None:
        kept: slice | Flags = slice(None)
        if edge_count < len(weights):
            kept = first_copies(edges, len(left), len(right)) == np.arange(len(weights))
        adjacency_weights = group_values(edges.left[kept], weights[kept], len(left))
    adjacency = Adjacency(starts, targets[:edge_count])
    return Graph(left, right, int(edge_count), edges, weights, adjacency, adjacency_weights)


def first_copies(edges: Pairs, left_count: int, right_count: int) -> Ints:
    """For each edge, the position of the first edge that has the same two ends."""
    _, by_left = group_by(edges.left, np.arange(len(edges.left), dtype=np.int32), left_count)
    return _first_copies(edges, by_left, right_count)


@kernel
def _find_starts(lefts: Ints, rights: Ints, starts: Offsets, right_count: int) -> bool:
    """Fill in `starts` and return True if the edges are sorted by left end and have no repeats."""
    last_seen_by, current = np.full(right_count, NONE, np.int32), NONE
    for edge in range(len(lefts)):
        left, right = lefts[edge], np.uint32(rights[edge])
        if left < current or last_seen_by[right] == left:
            return False
        last_seen_by[right] = left
        while current < left:
            current += 1
            starts[current] = edge
    for left in range(current + 1, len(starts)):
        starts[left] = len(lefts)
    return True


@kernel
def _first_copies(edges: Pairs, by_left: Ints, right_count: int) -> Ints:
    first, latest = np.empty_like(by_left), np.full(right_count, NONE, np.int32)
    for edge in by_left:
        earlier = latest[edges.right[edge]]
        if earlier == NONE or edges.left[earlier] != edges.left[edge]:
            earlier = latest[edges.right[edge]] = edge
        first[edge] = earlier
    return first


@kernel
def _drop_repeats(starts: Offsets, targets: Ints, right_count: int) -> int:
    """Remove repeated targets from each list, in place, and return the new total length."""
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
