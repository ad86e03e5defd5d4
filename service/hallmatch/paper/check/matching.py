"""Checks that pairs form a matching: edges of the graph, no two of which share a vertex."""

from typing import NamedTuple

import numpy as np

from hallmatch.core.check.sets import Faults, as_set, same_set
from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NONE, Flags, Graph, Ints, Pairs, Vertices
from hallmatch.core.kernels.compiled import checked_kernel
from hallmatch.core.quoting import quote


class Covered(NamedTuple):
    """A set of vertices, as a boolean mask for each side."""

    left: Flags
    right: Flags


def check_matching(graph: Graph, matching: Pairs) -> Covered:
    """The vertices that the matching covers. Raises ProofError if it is not a matching."""
    return locate_matching(graph, matching)[0]


def locate_matching(graph: Graph, matching: Pairs) -> tuple[Covered, Ints]:
    """Like check_matching, but also returns each pair's index in graph.edges."""
    covered = Covered(
        as_set(matching.left, graph.left, "the matching", "matching_disjoint"),
        as_set(matching.right, graph.right, "the matching", "matching_disjoint"),
    )
    located = np.empty(len(matching.left), np.int32)
    if (pair := _locate(*graph.edges, *matching, len(graph.left), located)) != NONE:
        edge = name_edge(graph, matching.left[pair], matching.right[pair])
        raise ProofError("matching_edges", f"{edge} is matched, but is not an edge.")
    return covered, located


def as_sets(graph: Graph, vertices: Vertices, where: str) -> Covered:
    return Covered(
        as_set(vertices.left, graph.left, f"{where}.left"),
        as_set(vertices.right, graph.right, f"{where}.right"),
    )


def check_unmatched(graph: Graph, covered: Covered, unmatched: Vertices) -> Faults:
    listed = as_sets(graph, unmatched, "unmatched")
    yield from same_set(listed.left, ~covered.left, graph.left, "unmatched", "unmatched.left")
    yield from same_set(listed.right, ~covered.right, graph.right, "unmatched", "unmatched.right")


def are_matched(graph: Graph, matching: Pairs, pairs: Pairs) -> Flags:
    """Which of the pairs are in the matching."""
    mate = np.full(len(graph.left), NONE, np.int32)
    mate[matching.left] = matching.right
    found: Flags = mate[pairs.left] == pairs.right
    return found


def name_edge(graph: Graph, left: int, right: int) -> str:
    return f"[{quote(graph.left[left])}, {quote(graph.right[right])}]"


@checked_kernel
def _locate(tails: Ints, heads: Ints, keys: Ints, values: Ints, key_count: int, found: Ints) -> int:
    """Find each (key, value) among the (tail, head). Returns the first that is not there, or NONE.

    The keys are distinct.
    """
    awaited, place = np.full(key_count, NONE, np.int32), np.full(key_count, NONE, np.int32)
    for pair in range(len(keys)):
        awaited[keys[pair]] = values[pair]
    for edge in range(len(tails) if len(keys) else 0):
        tail = np.uint32(tails[edge])
        if awaited[tail] == heads[edge]:
            place[tail] = edge
    for pair in range(len(keys)):
        found[pair] = place[keys[pair]]
        if found[pair] == NONE:
            return pair
    return NONE
