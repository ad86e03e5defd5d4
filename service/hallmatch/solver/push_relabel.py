"""A maximum matching by push-relabel."""

import numpy as np

from hallmatch.model.arrays import NONE, Adjacency, indices
from hallmatch.model.compiled import kernel
from hallmatch.model.deadline import Deadline
from hallmatch.solver.mates import Mates
from hallmatch.solver.transpose import transpose

_UNREACHABLE = 1 << 30


def push_relabel(
    by_left: Adjacency, mates: Mates, deadline: Deadline, by_right: Adjacency | None = None
) -> None:
    """Grow mates into a maximum matching."""
    right_count = len(mates.of_right)
    by_right = by_right or transpose(by_left, right_count)
    active = indices(mates.of_left == NONE)
    distance = np.empty(right_count, np.int32)
    while len(active):
        deadline.check()
        _measure(*by_right, *mates, distance)
        active = _push(*by_left, *mates, distance, active, len(by_left.targets) + right_count)


@kernel
def _measure(starts, lefts, mate_of_left, mate_of_right, distance):
    queue = np.empty(len(distance), np.int32)
    head = tail = 0
    for right in range(len(distance)):
        distance[right] = _UNREACHABLE
        if mate_of_right[right] == NONE:
            distance[right] = 0
            queue[tail] = right
            tail += 1
    while head < tail:
        right = queue[head]
        head += 1
        for position in range(starts[right], starts[right + 1]):
            mate = mate_of_left[lefts[position]]
            if mate != NONE and distance[mate] == _UNREACHABLE:
                distance[mate] = distance[right] + 1
                queue[tail] = mate
                tail += 1


@kernel
def _push(starts, rights, mate_of_left, mate_of_right, distance, active, allowance):
    count = len(active)
    while count and allowance > 0:
        kept = 0
        for slot in range(count):
            left = active[slot]
            best, nearest, second = NONE, _UNREACHABLE, _UNREACHABLE
            for position in range(starts[left], starts[left + 1]):
                right = rights[position]
                if distance[right] < nearest:
                    best, nearest, second = right, distance[right], nearest
                elif distance[right] < second:
                    second = distance[right]
            allowance -= starts[left + 1] - starts[left] + 1
            if best == NONE:
                continue
            evicted = mate_of_right[best]
            mate_of_left[left], mate_of_right[best] = best, left
            distance[best] = min(second + 1, _UNREACHABLE)
            if evicted != NONE:
                mate_of_left[evicted] = NONE
                active[kept] = evicted
                kept += 1
        count = kept
    return active[:count]
