"""Matchings that need no linear program: a graph's maximum one, a greedy one, and a better one."""

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import NONE, Adjacency, Ints, Offsets
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by, indices
from hallmatch.core.limits import WORK_SLICE, Deadline
from hallmatch.hypergraphs.model import Hypergraph
from hallmatch.paper.solve.alternating_paths import konig_cover
from hallmatch.paper.solve.push_relabel import maximum_mates

_TRIES_PER_MEMBERSHIP = 300
"""The search's work budget: cheaper than the LP and, unlike a time limit, deterministic."""
_ONE_LARGER_IN = 16
"""One try in this many may replace a hyperedge by a larger one, to escape local optima."""


def match_as_graph(hypergraph: Hypergraph, deadline: Deadline) -> tuple[Ints, Ints] | None:
    """A maximum matching and a transversal of equal size, or None if it is not bipartite."""
    starts, members = hypergraph.members
    if np.diff(starts).max(initial=0) > 2:
        return None
    # A hyperedge of one vertex v is an edge from v to its twin, count + v.
    count, one, other = len(hypergraph.vertices), members[starts[:-1]], members[starts[1:] - 1]
    other = np.where(one == other, one + count, other)
    ends = np.concatenate([one, other]), np.concatenate([other, one])
    side = _two_color(*group_by(*ends, 2 * count))
    if (side[one] == side[other]).any():
        return None
    lefts, rights = np.where(side[one], other, one), np.where(side[one], one, other)
    adjacency = Adjacency(*group_by(lefts, rights, 2 * count))
    mates = maximum_mates(adjacency, 2 * count, deadline)

    matched = indices(mates.of_left[lefts] == rights)
    _, first_of_copies = np.unique(lefts[matched], return_index=True)
    transversal = np.concatenate(konig_cover(adjacency, mates)) % count
    return np.sort(matched[first_of_copies]), np.sort(transversal)


@kernel
def _two_color(starts: Offsets, neighbors: Ints) -> Ints:
    """Two-color the graph by breadth-first search. The caller checks for conflicts."""
    color, queue = np.full(len(starts) - 1, NONE, np.int32), np.empty(len(starts), np.int32)
    for root in range(len(color)):
        if color[root] != NONE:
            continue
        color[root], queue[0] = 0, root
        head, tail = 0, 1
        while head < tail:
            vertex = queue[head]
            head += 1
            for position in range(starts[vertex], starts[vertex + 1]):
                if color[neighbors[position]] == NONE:
                    color[neighbors[position]], queue[tail] = 1 - color[vertex], neighbors[position]
                    tail += 1
    return color


def packed(hypergraph: Hypergraph, preference: NDArray[np.float64]) -> Ints:
    """A matching that takes each hyperedge that still fits, the most preferred first.

    This reproduces an integral solution of the linear program.
    """
    holder = np.full(len(hypergraph.vertices), NONE, np.int32)
    order = np.argsort(-preference, kind="stable").astype(np.int32)
    _swap_in(*hypergraph.members, holder, order, False)
    return np.unique(holder[holder != NONE])


def improved(hypergraph: Hypergraph, matching: Ints, most: int, deadline: Deadline) -> Ints:
    """Local search: add random hyperedges, each of which may evict at most one chosen hyperedge."""
    (starts, members), holder = hypergraph.members, holders(hypergraph, matching)
    wanted, tries = most - len(matching), _TRIES_PER_MEMBERSHIP * len(members)
    random = np.random.default_rng(0)
    while wanted > 0 and tries > 0 and deadline.remaining > 0:
        deadline.stop_if_abandoned()
        picks = random.integers(len(starts) - 1, size=min(tries, WORK_SLICE // 8), dtype=np.int32)
        wanted -= _swap_in(starts, members, holder, picks, True)
        tries -= len(picks)
    return np.unique(holder[holder != NONE])


def holders(hypergraph: Hypergraph, matching: Ints) -> Ints:
    """For each vertex, the hyperedge of the matching that holds it, or NONE."""
    holder = np.full(len(hypergraph.vertices), NONE, np.int32)
    _swap_in(*hypergraph.members, holder, matching, False)
    return holder


@kernel(long=True)
def _swap_in(starts: Offsets, members: Ints, holder: Ints, picks: Ints, may_evict: bool) -> int:
    """Try each pick in the matching that `holder` stands for. Returns the gain in size."""
    gained = 0
    for turn, pick in enumerate(picks):
        rival = NONE
        for position in range(starts[pick], starts[pick + 1]):
            found = holder[members[position]]
            if found == pick or (found != NONE and rival != NONE and found != rival):
                break
            rival = max(rival, found)
        else:
            if rival == NONE:
                gained += 1
            else:
                is_larger = starts[pick + 1] - starts[pick] > starts[rival + 1] - starts[rival]
                if not may_evict or (is_larger and turn % _ONE_LARGER_IN):
                    continue
                for position in range(starts[rival], starts[rival + 1]):
                    holder[members[position]] = NONE
            for position in range(starts[pick], starts[pick + 1]):
                holder[members[position]] = pick
    return gained
