"""A strong odd cycle: the witness that a hypergraph is not balanced.

A balanced matrix has only integral basic solutions, so the fractional part of one holds such a
cycle. In the incidence graph it is a cycle without chords. Shortest paths have no chords, so the
search closes shortest paths into cycles, under ever new random lengths, until one comes out odd.
"""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import NONE, Adjacency, Flags, Ints, Offsets
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by
from hallmatch.core.limits import Deadline
from hallmatch.hypergraphs.model import Hypergraph, OddCycle

_NOISE = 1e-7


class Relaxation(NamedTuple):
    """An optimal basic solution of the LP, and its dual. Balance makes both integral."""

    matching: NDArray[np.float64]
    transversal: NDArray[np.float64]


def find_odd_cycle(
    hypergraph: Hypergraph, relaxation: Relaxation, deadline: Deadline
) -> OddCycle | None:
    """None if time runs out. The seed is fixed, so a request always gets the same cycle."""
    vertex_count = len(hypergraph.vertices)
    node_count = vertex_count + len(hypergraph.hyperedges)
    vertices, hyperedges = hypergraph.members.targets, hypergraph.members.owners()
    scopes = []
    for scope in _search_scopes(vertices, hyperedges, relaxation):
        kept = scope & _first_copies(hypergraph, hyperedges[scope], vertices[scope])[hyperedges]
        ends = vertices[kept], hyperedges[kept] + vertex_count
        tails, heads = np.concatenate(ends), np.concatenate(ends[::-1])
        scopes.append((Adjacency(*group_by(tails, heads, node_count)), ends))

    random = np.random.default_rng(0)
    for attempt in count():
        incidence, (members, owners) = scopes[attempt % len(scopes)]
        membership = random.integers(len(members))
        # Uniform lengths find short cycles; very uneven ones force the path into detours.
        lengths = np.ones(node_count)
        if attempt:
            lengths = random.random(node_count) ** -float(attempt % 5)
        cycle = _close_odd_path(
            *incidence, lengths, int(members[membership]), int(owners[membership])
        )
        if len(cycle):
            return OddCycle(cycle[::2].copy(), cycle[1::2] - vertex_count)
        deadline.stop_if_abandoned()
        if deadline.remaining <= 0:
            break
    return None


def _search_scopes(vertices: Ints, hyperedges: Ints, relaxation: Relaxation) -> list[Flags]:
    """Masks of incidences to search: the primal's and the dual's fractional parts, then all."""
    places = []
    for values, variables, constraints in (
        (relaxation.matching, hyperedges, vertices),
        (relaxation.transversal, vertices, hyperedges),
    ):
        share = values[variables]
        is_tight = abs(np.bincount(constraints, share) - 1) < _NOISE
        places.append((share > _NOISE) & (share < 1 - _NOISE) & is_tight[constraints])
    return [kept for kept in places if kept.any()] + [np.ones(len(vertices), np.bool_)]


def _first_copies(hypergraph: Hypergraph, hyperedges: Ints, vertices: Ints) -> Flags:
    """The first of each set of hyperedges that hold the same vertices, in these incidences.

    A copy of the closing hyperedge would nearly always be the shortest path, and it is never odd.
    """
    codes = np.random.default_rng(0).integers(2**64, size=len(hypergraph.vertices), dtype=np.uint64)
    hashes = np.zeros(len(hypergraph.hyperedges), np.uint64)
    np.add.at(hashes, hyperedges, codes[vertices])
    is_first = np.zeros(len(hashes), np.bool_)
    is_first[np.unique(hashes, return_index=True)[1]] = True
    return is_first


@kernel(long=True)
def _close_odd_path(
    starts: Offsets, neighbors: Ints, lengths: NDArray[np.float64], origin: int, closing: int
) -> Ints:
    """Dijkstra from a vertex of the hyperedge `closing`, to its other vertices and not past them.

    Returns a cycle as vertex, hyperedge, vertex, ..., closing; or nothing if all came out even.
    """
    is_goal = np.zeros(len(lengths), np.bool_)
    for position in range(starts[closing], starts[closing + 1]):
        is_goal[neighbors[position]] = neighbors[position] != origin
    parent = np.full(len(lengths), NONE, np.int32)
    depth = np.zeros(len(lengths), np.int32)
    depth[origin] = depth[closing] = 1
    heap = [(0.0, np.int64(origin))]
    while heap:
        distance, node = heapq.heappop(heap)
        if is_goal[node]:
            if depth[node] % 4 == 1:  # With `closing`, the cycle has 4k + 2 nodes.
                cycle = np.full(depth[node] + 1, closing, np.int32)
                while node != NONE:
                    cycle[depth[node] - 1], node = node, parent[node]
                return cycle
            continue
        for position in range(starts[node], starts[node + 1]):
            neighbor = np.int64(neighbors[position])
            if not depth[neighbor]:  # Lengths are on nodes, so the first way in is the shortest.
                parent[neighbor], depth[neighbor] = node, depth[node] + 1
                heapq.heappush(heap, (distance + lengths[neighbor], neighbor))
    return np.empty(0, np.int32)
