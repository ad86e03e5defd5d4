"""The Dulmage-Mendelsohn decomposition, in linear time after a maximum matching."""

import numpy as np

from hallmatch.common.deadline import Deadline
from hallmatch.kernels.compiled import kernel
from hallmatch.kernels.grouping import group_by, indices, transpose
from hallmatch.model.arrays import NONE, Adjacency, Flags, Ints, Offsets, Pairs, Vertices
from hallmatch.model.maximum_matching import Blocks, DecompositionAnswer, GraphRequest
from hallmatch.solver.alternating import cover_around, reach_from_unmatched
from hallmatch.solver.maximum_matching import maximum_mates, with_cover


def decompose(request: GraphRequest, deadline: Deadline) -> DecompositionAnswer:
    by_left, right_count = request.graph.adjacency, len(request.graph.right)
    by_right = transpose(by_left, right_count)
    mates = maximum_mates(by_left, right_count, deadline, by_right)
    crowded_left, crowded_right = reach_from_unmatched(by_left, mates)
    spare_right, spare_left = reach_from_unmatched(by_right, mates.mirrored())

    in_block = ~(crowded_left | spare_left)
    left_part, block_count = _strong_components(*by_left, mates.of_right, in_block)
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

    return DecompositionAnswer(
        maximum=with_cover(mates, cover_around(crowded_left, crowded_right)),
        crowded=Vertices(indices(crowded_left), indices(crowded_right)),
        blocks=Blocks(Adjacency(starts, lefts), Adjacency(starts, rights)),
        spare=Vertices(indices(spare_left), indices(spare_right)),
        forced_edges=Pairs(lefts[alone], rights[alone]),
        impossible_edges=Pairs(owners[crosses], by_left.targets[crosses]),
    )


@kernel
def _strong_components(
    starts: Offsets, rights: Ints, mate_of_right: Ints, in_block: Flags
) -> tuple[Ints, int]:
    """Tarjan's algorithm, on arrows from each left vertex to the mates of its neighbors.

    It finishes a component only after all that it reaches, which is the order of the blocks.
    """
    count = len(in_block)
    component = np.full(count, NONE, np.int32)
    arrival = np.full(count, NONE, np.int32)
    lowest = np.empty(count, np.int32)  # The earliest arrival of an open vertex that it reaches.
    next_edge = starts.copy()
    path, still_open = np.empty(count, np.int32), np.empty(count, np.int32)
    clock = components = open_count = 0

    for root in range(count):
        if not in_block[root] or arrival[root] != NONE:
            continue
        path[0], depth = root, 1
        while depth:
            vertex = path[depth - 1]
            if arrival[vertex] == NONE:
                arrival[vertex] = lowest[vertex] = clock
                clock += 1
                still_open[open_count] = vertex
                open_count += 1
            if next_edge[vertex] < starts[vertex + 1]:
                successor = mate_of_right[rights[next_edge[vertex]]]
                if in_block[successor] and arrival[successor] == NONE:
                    path[depth] = successor  # This edge is looked at again on the way back.
                    depth += 1
                    continue
                if in_block[successor] and component[successor] == NONE:
                    lowest[vertex] = min(lowest[vertex], lowest[successor])
                next_edge[vertex] += 1
                continue
            depth -= 1
            if lowest[vertex] == arrival[vertex]:
                while component[vertex] == NONE:
                    open_count -= 1
                    component[still_open[open_count]] = components
                components += 1
    return component, components
