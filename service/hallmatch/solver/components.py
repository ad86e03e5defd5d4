"""The blocks of a matched graph."""

import numpy as np

from hallmatch.kernels.compiled import kernel
from hallmatch.model.arrays import NONE, Flags, Ints, Offsets


@kernel
def strong_components(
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
