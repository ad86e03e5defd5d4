"""Deferred acceptance (Gale and Shapley, 1962), in time and memory linear in the lists.

The favored side proposes down its lists. The other holds the best proposals that it has room for,
and rejects the rest. What is held at the end is the proposers' best stable matching.
"""

import numpy as np

from hallmatch.core.forms.labels import draw_order
from hallmatch.core.graph import NONE, Adjacency, Amounts, Flags, Ints, Label, Pairs
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by, indices
from hallmatch.core.limits import Deadline
from hallmatch.stable.model import Preferences, StableAnswer, StableRequest


def solve_stable_matching(request: StableRequest, deadline: Deadline) -> StableAnswer:
    left = _strict_lists(request.left, request.right.labels, request.seed)
    deadline.check()
    right = _strict_lists(request.right, request.left.labels, request.seed)
    deadline.check()
    in_right, in_left = _returned_entries(left, right)
    deadline.check()

    one_each = np.ones(len(request.left.labels), np.int64)
    if request.favor == "left":
        is_held = _deferred_acceptance(left, one_each, in_right, right, request.places)
        left_entries = np.sort(in_left[is_held])
    else:
        is_held = _deferred_acceptance(right, request.places, in_left, left, one_each)
        left_entries = indices(is_held)
    lefts = left.starts.searchsorted(left_entries, side="right") - 1
    return StableAnswer(Pairs(lefts.astype(np.int32), left.targets[left_entries]))


def _strict_lists(side: Preferences, partners: list[Label], seed: str | None) -> Adjacency:
    """The lists with each tie in the order of the draw, by a radix sort."""
    if seed is None or not side.has_ties:
        return side.lists
    drawn_as = np.empty(len(partners), np.int32)
    drawn_as[draw_order(seed, partners)] = np.arange(len(partners))
    order = np.arange(len(side.choices), dtype=np.int32)
    for keys in drawn_as[side.lists.targets], side.choices, side.lists.owners():
        _, order = group_by(keys[order], order, int(keys.max()) + 1)
    return Adjacency(side.lists.starts, side.lists.targets[order])


def _returned_entries(left: Adjacency, right: Adjacency) -> tuple[Ints, Ints]:
    """For each entry of either side, the other side's entry for the same pair, or NONE."""
    entries = np.arange(len(left.targets), dtype=np.int32)
    naming = Adjacency(*group_by(left.targets, entries, len(right.starts) - 1))
    _, named_by = group_by(left.targets, left.owners(), len(right.starts) - 1)
    return _pair_entries(naming, named_by, right, len(left.starts) - 1)


@kernel
def _pair_entries(
    naming: Adjacency, named_by: Ints, right: Adjacency, left_count: int
) -> tuple[Ints, Ints]:
    """`naming` has the left entries that name each right vertex, and `named_by` their owners."""
    in_right = np.full(len(naming.targets), NONE, np.int32)
    in_left = np.full(len(right.targets), NONE, np.int32)
    latest_entry = np.full(left_count, NONE, np.int32)
    for vertex in range(len(right.starts) - 1):
        for entry in range(right.starts[vertex], right.starts[vertex + 1]):
            latest_entry[right.targets[entry]] = entry
        for position in range(naming.starts[vertex], naming.starts[vertex + 1]):
            returned = latest_entry[named_by[position]]
            if returned >= right.starts[vertex]:  # Otherwise it is in an earlier list.
                in_right[naming.targets[position]] = returned
                in_left[returned] = naming.targets[position]
    return in_right, in_left


@kernel
def _deferred_acceptance(
    proposers: Adjacency, quotas: Amounts, returned: Ints, receivers: Adjacency, places: Amounts
) -> Flags:
    """Which of the receivers' entries are held at the end. `returned` has each proposal's entry."""
    is_held = np.zeros(len(receivers.targets), np.bool_)
    room = places.copy()
    next_proposal = proposers.starts[:-1].copy()
    # A receiver rejects its entries from here on. This only moves up, so the scans are linear.
    rejected_from = receivers.starts[1:].copy()

    for first in range(len(quotas)):
        for _ in range(min(quotas[first], proposers.starts[first + 1] - proposers.starts[first])):
            proposer = first
            while next_proposal[proposer] < proposers.starts[proposer + 1]:
                receiver = proposers.targets[next_proposal[proposer]]
                entry = returned[next_proposal[proposer]]
                next_proposal[proposer] += 1
                if entry == NONE or entry >= rejected_from[receiver]:
                    continue
                is_held[entry] = True
                if room[receiver] > 0:
                    room[receiver] -= 1
                    break
                worst = np.int64(rejected_from[receiver]) - 1
                while not is_held[worst]:
                    worst -= 1
                is_held[worst] = False
                rejected_from[receiver] = worst
                proposer = receivers.targets[worst]
    return is_held
