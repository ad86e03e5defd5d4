"""The Dulmage-Mendelsohn decomposition, in linear time after a maximum matching.

Alternating paths from the unmatched left vertices reach the crowded part, and those from the
unmatched right vertices the spare part. The strong components of what remains are the blocks.
An edge between two parts is in no maximum matching, and a block of one pair is in every one.
"""

import numpy as np

from hallmatch.core.graph import NONE, Adjacency, Flags, Ints, Offsets, Pairs, Vertices
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by, indices, prefetch, transpose
from hallmatch.core.limits import Deadline
from hallmatch.core.request import GraphRequest
from hallmatch.paper.model import Blocks, DecompositionAnswer
from hallmatch.paper.solve.alternating_paths import reach_from_unmatched
from hallmatch.paper.solve.push_relabel import maximum_mates

_CLOSED = 2**31 - 1
_LOOK_AHEAD = 3
"""Edges whose ends' lists start loading on arrival. The search usually takes one of the first."""


def decompose(request: GraphRequest, deadline: Deadline) -> DecompositionAnswer:
    """The graph's crowded part, blocks and spare part, and its forced and impossible edges."""
    by_left, right_count = request.graph.adjacency, len(request.graph.right)
    by_right = transpose(by_left, right_count)
    mates = maximum_mates(by_left, right_count, deadline, by_right)
    crowded_left, crowded_right = reach_from_unmatched(by_left, mates)
    spare_right, spare_left = reach_from_unmatched(by_right, mates.mirrored())

    in_block = ~(crowded_left | spare_left)
    left_part, block_count = strong_components(*by_left, mates.of_right, in_block)
    members = indices(in_block)
    starts, lefts = group_by(left_part[members], members, block_count)
    rights = mates.of_left[lefts]
    alone = starts[:-1][np.diff(starts) == 1]

    # Parts are numbered in order: crowded is NONE, then come the blocks, then spare.
    left_part[spare_left] = block_count
    right_part = np.where(spare_right, block_count, NONE)
    right_part[rights] = left_part[lefts]
    owners = by_left.owners()
    crosses = left_part[owners] != right_part[by_left.targets]

    matching = mates.pairs()
    return DecompositionAnswer(
        size=len(matching.left),
        matching=matching,
        unmatched=mates.unmatched(),
        vertex_cover=Vertices(indices(~crowded_left), indices(crowded_right)),
        crowded=Vertices(indices(crowded_left), indices(crowded_right)),
        blocks=Blocks(Adjacency(starts, lefts), Adjacency(starts, rights)),
        spare=Vertices(indices(spare_left), indices(spare_right)),
        forced_edges=Pairs(lefts[alone], rights[alone]),
        impossible_edges=Pairs(owners[crosses], by_left.targets[crosses]),
    )


@kernel
def strong_components(
    starts: Offsets, rights: Ints, mate_of_right: Ints, in_block: Flags
) -> tuple[Ints, int]:
    """Each left vertex's strong component, and how many there are, by Tarjan's algorithm.

    Arrows lead from each left vertex to the mates of its neighbors. A component is numbered after
    all that it reaches, which is the order of the blocks.
    """
    count = len(in_block)
    component, place = np.full(count, NONE, np.int32), np.empty(count, np.int32)
    for vertex in range(count):  # A place in still_open, while the vertex is there.
        place[vertex] = NONE if in_block[vertex] else _CLOSED
    path, still_open = np.empty((count, 3), np.uint32), np.empty(count, np.int32)
    components = open_count = 0

    for root in range(count):
        if place[root] != NONE:
            continue
        vertex, depth = root, 0
        edge = lowest = 0  # The lowest place of an open vertex that this one reaches.
        while depth >= 0:
            if place[vertex] == NONE:
                edge, lowest = starts[vertex], open_count
                place[vertex], still_open[open_count] = open_count, vertex
                open_count += 1
                for ahead in range(edge, min(starts[vertex + 1], edge + _LOOK_AHEAD)):
                    prefetch(rights, starts[np.uint32(mate_of_right[np.uint32(rights[ahead])])])
            successor = NONE
            while successor == NONE and edge < starts[vertex + 1]:
                other = mate_of_right[np.uint32(rights[edge])]
                edge += 1
                if place[other] == NONE:
                    successor = other
                else:
                    lowest = min(lowest, place[other])
            if successor != NONE:
                path[depth, 0], path[depth, 1], path[depth, 2] = vertex, edge, lowest
                vertex, depth = successor, depth + 1
                continue
            if lowest == place[vertex]:
                for member in still_open[lowest:open_count]:
                    component[member], place[member] = components, _CLOSED
                components, open_count = components + 1, lowest
            depth -= 1
            if depth >= 0:
                vertex, edge = path[depth, 0], path[depth, 1]
                lowest = min(lowest, path[depth, 2])
                prefetch(rights, path[max(depth - 8, 0), 1])
    return component, components
