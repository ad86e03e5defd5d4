"""A maximum matching by Goldberg and Tarjan's push-relabel, with double pushes.

Each right vertex has a distance: a lower bound on how many matched edges an alternating path needs
from there to a free right vertex. An unmatched left vertex takes its nearest neighbor, and evicts
that one's mate. Now and then a breadth-first search makes the distances exact (global relabeling).
"""

import numpy as np

from hallmatch.core.graph import NONE, Adjacency, Ints, Offsets
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import prefetch_lists, transpose
from hallmatch.core.limits import Deadline
from hallmatch.core.request import GraphRequest
from hallmatch.paper.model import MaximumMatchingAnswer
from hallmatch.paper.solve.alternating_paths import Mates, konig_cover

_UNREACHABLE = _TAKEN = 1 << 30
_HUB_FACTOR = 32
"""A hub has this many times the average degree."""


def solve_maximum_matching(request: GraphRequest, deadline: Deadline) -> MaximumMatchingAnswer:
    """A largest matching of the graph, with König's vertex cover as its proof."""
    graph = request.graph
    mates = maximum_mates(graph.adjacency, len(graph.right), deadline)
    pairs, cover = mates.pairs(), konig_cover(graph.adjacency, mates)
    return MaximumMatchingAnswer(len(pairs.left), pairs, mates.unmatched(), cover)


def maximum_mates(
    by_left: Adjacency, right_count: int, deadline: Deadline, by_right: Adjacency | None = None
) -> Mates:
    """A maximum matching. Pass by_right if it is at hand; it is built only when needed."""
    left_count = len(by_left.starts) - 1
    mates = Mates(np.full(left_count, NONE, np.int32), np.full(right_count, NONE, np.int32))
    push_relabel(by_left, mates, deadline, by_right)
    return mates


def push_relabel(
    by_left: Adjacency, mates: Mates, deadline: Deadline, by_right: Adjacency | None = None
) -> None:
    """Grow mates into a maximum matching, in O(nm) time at worst."""
    # Edges to scan between two searches, so that pushing and searching take about equal time.
    allowance = (len(by_left.targets) + len(mates.of_right)) // 2 + 1
    distance, waiting, hubs = _match_greedily(*by_left, *mates)
    # Most graphs with room to spare are finished by these pushes, without being transposed.
    if len(waiting):
        waiting = _push(*by_left, *mates, distance, waiting, allowance)
    if len(hubs):
        waiting = np.concatenate([waiting, _push(*by_left, *mates, distance, hubs, allowance)])
    while len(waiting):
        deadline.check()
        by_right = by_right or transpose(by_left, len(distance))
        _measure_distances(*by_right, *mates, distance)
        waiting = _push(*by_left, *mates, distance, waiting, allowance)


@kernel
def _match_greedily(
    starts: Offsets, rights: Ints, mate_of_left: Ints, mate_of_right: Ints
) -> tuple[Ints, Ints, Ints]:
    """Give each left vertex the free neighbor that the fewest later ones could use.

    Returns first distances, the left vertices that got nothing, and the hubs. Those come last:
    they have choice to spare, and each eviction would mean reading a long list again.
    """
    hub_degree = _HUB_FACTOR * (len(rights) // (len(mate_of_left) + 1) + 1)
    suitors, distance = np.empty_like(mate_of_right), np.empty_like(mate_of_right)
    for right, mate in enumerate(mate_of_right):
        suitors[right] = 0 if mate == NONE else _TAKEN
    for right in rights:
        suitors[right] += 1
    is_hub = np.empty(len(mate_of_left), np.bool_)
    for left in range(len(mate_of_left)):
        is_hub[left] = starts[left + 1] - starts[left] > hub_degree
        for position in range(starts[left], starts[left + is_hub[left]]):
            suitors[rights[position]] -= 1
    for left in range(len(mate_of_left)):
        if is_hub[left]:
            continue
        best, fewest = NONE, _TAKEN
        for position in range(starts[left], starts[left + 1]):
            right = rights[position]
            suitors[right] -= 1
            best = right if suitors[right] < fewest else best
            fewest = min(fewest, suitors[right])
        if mate_of_left[left] == NONE and best != NONE:
            mate_of_left[left], mate_of_right[best] = best, left
            suitors[best] += _TAKEN
    for right, mate in enumerate(mate_of_right):
        distance[right] = mate != NONE
    waiting, hubs = np.empty_like(mate_of_left), np.empty_like(mate_of_left)
    waiting_count = hub_count = 0
    for left, mate in enumerate(mate_of_left):
        waiting[waiting_count] = hubs[hub_count] = left  # Kept only if the count moves on.
        waiting_count += mate == NONE and not is_hub[left]
        hub_count += mate == NONE and is_hub[left]
    return distance, waiting[:waiting_count], hubs[:hub_count]


@kernel(long=True)
def _measure_distances(
    starts: Offsets, lefts: Ints, mate_of_left: Ints, mate_of_right: Ints, distance: Ints
) -> None:
    """Global relabeling: a breadth-first search backwards from the free right vertices."""
    queue = np.empty(len(distance) + 1, np.int32)
    head = tail = 0
    for right in range(len(distance)):
        is_free = mate_of_right[right] == NONE
        distance[right] = 0 if is_free else _UNREACHABLE
        queue[tail] = right
        tail += is_free
    unseen_mate = mate_of_left.copy()  # NONE once a left vertex has been seen.
    while head < tail:
        level = distance[queue[head]] + 1
        level_end = tail
        for slot in range(head, level_end):
            prefetch_lists(starts, lefts, queue, slot, tail)
            right = queue[slot]
            for position in range(starts[right], starts[right + 1]):
                left = lefts[position]
                queue[tail] = unseen_mate[left]  # Kept only if the count moves on.
                tail += unseen_mate[left] != NONE
                unseen_mate[left] = NONE
        for slot in range(level_end, tail):
            distance[queue[slot]] = level
        head = level_end


@kernel(long=True)
def _push(
    starts: Offsets,
    rights: Ints,
    mate_of_left: Ints,
    mate_of_right: Ints,
    distance: Ints,
    waiting: Ints,
    allowance: int,
) -> Ints:
    """Serve the waiting left vertices in rounds. Returns those still waiting, less the hopeless."""
    count = len(waiting)
    while count and allowance > 0:
        kept = 0
        for slot in range(count):
            prefetch_lists(starts, rights, waiting, slot, count)
            left = waiting[slot]
            best, nearest, second = NONE, _UNREACHABLE, _UNREACHABLE
            for position in range(starts[left], starts[left + 1]):
                right = rights[position]
                found = distance[right]
                second = min(second, max(found, nearest))
                best = right if found < nearest else best
                nearest = min(nearest, found)
            allowance -= starts[left + 1] - starts[left] + 1
            if best == NONE:
                continue
            evicted = mate_of_right[best]
            mate_of_left[left], mate_of_right[best] = best, left
            distance[best] = min(second + 1, _UNREACHABLE)
            if evicted != NONE:
                mate_of_left[evicted] = NONE
                waiting[kept] = evicted
                kept += 1
        count = kept
    return waiting[:count]
