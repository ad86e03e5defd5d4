"""Strongly connected components of a matched graph: its Dulmage-Mendelsohn blocks."""

import numpy as np

from hallmatch.core.graph import NONE, Flags, Ints, Offsets
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.prefetch import prefetch

_CLOSED = 2**31 - 1
_LOOK_AHEAD = 3
"""Edges whose ends' lists start loading on arrival. The search usually takes one of the first."""


@kernel
def strong_components(
    starts: Offsets, rights: Ints, mate_of_right: Ints, in_block: Flags
) -> tuple[Ints, int]:
    """Tarjan's algorithm, on arrows from each left vertex to the mates of its neighbors.

    It finishes a component only after all that it reaches, which is the order of the blocks.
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
