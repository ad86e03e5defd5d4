"""Checks a Hall certificate: a set of left vertices that is larger than its neighborhood."""

import numpy as np

from hallmatch.core.check.sets import Faults, as_set, same_set
from hallmatch.core.graph import Flags, Graph, HallSet, Ints
from hallmatch.core.kernels.compiled import checked_kernel
from hallmatch.core.verdict import Fault


def check_hall_set(graph: Graph, hall_set: HallSet) -> Faults:
    group = as_set(hall_set.left, graph.left, "hall_certificate.left")
    neighbors = _neighborhood(*graph.edges, group, len(graph.right))
    if (count := np.count_nonzero(neighbors)) >= len(hall_set.left):
        detail = f"The group has size {len(hall_set.left)} and its neighborhood size {count}."
        yield Fault("hall_deficiency", f"{detail} Hall's condition holds for it.")
    if hall_set.neighbors is not None:
        where = "hall_certificate.neighbors"
        listed = as_set(hall_set.neighbors, graph.right, where)
        yield from same_set(listed, neighbors, graph.right, "hall_neighbors", where)


@checked_kernel
def _neighborhood(lefts: Ints, rights: Ints, group: Flags, right_count: int) -> Flags:
    neighbors = np.zeros(right_count, np.bool_)
    for edge in range(len(lefts)):
        if group[lefts[edge]]:
            neighbors[rights[edge]] = True
    return neighbors
