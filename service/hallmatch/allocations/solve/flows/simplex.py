"""The network simplex method with column generation, for costs of any variety.

Most of an optimum lies among each node's best few arcs. So the pivots see only those candidates,
and after each round of pivots, one pass over all arcs adds those of most negative reduced cost.

Artificial arcs carry what the first tree cannot place. Their penalty (the big M) starts small and
grows until they carry nothing, so the cheap conflicts are resolved first, and prices stay no larger
than they need be. It ends above the cost of any path at the latest.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.solve.flows.network import Costs
from hallmatch.allocations.solve.flows.pivoting import Candidates, Tree, pivot
from hallmatch.core.graph import NONE, UNLIMITED, Amounts, Flags, Ints, Ranges
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.limits import WORK_SLICE, Deadline

_MOST_PICKS = 4
"""New candidates for each node in a round. More slow the pivots by more than they save."""
_FEW_CANDIDATES = 5000
"""With so few, the rounds that a small first penalty adds cost more than the pivots it saves."""
_BLOCK = 10
"""Candidates compared for a pivot. Half as many are added whenever there has been a pivot for
each node, since then hasty pivots are undoing each other."""
_ROUND = 16
"""A round's work, in passes over all arcs. Pivoting longer on old candidates is largely wasted."""
_PATIENCE = 8
"""Rounds, after which arcs that are not yet wanted come in too. Along a band, each round would
otherwise find only the next few."""
_LEFT_TURNS = 8
"""Each fills one more arc of every left node, and costs a pass over the candidates."""


class Arcs(NamedTuple):
    steepest: Callable[[Costs, int], Candidates]
    """Given potentials and a bound: a few new arcs for each node, with reduced costs below it."""
    total: int
    largest_cost: int
    """The largest absolute cost."""


class Effort(NamedTuple):
    guess: Costs
    """The nearer it is to the optimal potentials, the fewer pivots are needed."""
    budget: int
    """Arcs that may be read, and steps taken along the tree."""
    is_rough: bool
    """Whether excess may be left where cancelling it would cost more than the largest cost."""
    deadline: Deadline


class Basis(NamedTuple):
    potentials: Costs
    arcs: Ints
    """All that have been candidates. The others are where they started."""
    amounts: Amounts
    """What each of those carries above the bottom of its range."""


def should_turn(loads: Ranges, is_on_left: Flags) -> bool:
    """Whether to swap the sides: the one with less choice in its loads should pick edges first."""
    signs = np.where(is_on_left, 1, -1)
    return bool((loads.low @ signs, -(loads.high @ signs), np.add.reduce(signs)) < (0, 0, 0))


def picks_for(edge_count: int, node_count: int) -> int:
    """Returns how many new candidates a node gets in a round: a power of two."""
    return min(1 << (edge_count // (4 * node_count)).bit_length(), _MOST_PICKS)


def simplex(arcs: Arcs, is_on_left: Flags, excess: Amounts, effort: Effort) -> Basis | None:
    """The cheapest flow that cancels `excess`, which it overwrites. None if over the budget."""
    guess, budget, is_rough, deadline = effort
    node_count, potentials = len(excess), guess.copy()
    highest_penalty = arcs.largest_cost + 1
    if not is_rough:
        highest_penalty = arcs.largest_cost * node_count + 1 + int(guess.max()) - int(guess.min())
    candidates = arcs.steepest(potentials, UNLIMITED)
    tree = _first_tree(candidates, is_on_left, excess, guess)
    penalty = min(_first_penalty(candidates, guess), highest_penalty)
    start = pivots = rounds = 0
    while budget > 0:
        start, round_end = max(start, 0), max(budget - _ROUND * arcs.total, 0)
        while start != NONE and budget > round_end:
            deadline.check()
            block = _BLOCK + _BLOCK // 2 * pivots // node_count
            start, made, work, is_short = pivot(
                tree, candidates, penalty, start, block, min(budget, WORK_SLICE), potentials
            )
            pivots, budget = pivots + made, budget - work
        added, budget = arcs.steepest(potentials, 0), budget - arcs.total // 2
        if len(added.arcs):
            candidates, rounds = _joined(candidates, added), rounds + 1
            if rounds % _PATIENCE == 0:
                candidates = _joined(candidates, arcs.steepest(potentials, arcs.largest_cost))
        elif start == NONE and (not is_short or penalty == highest_penalty):
            assert is_rough or not is_short, "The goal `minimums` has left a feasible flow."
            return Basis(potentials, *_read_flow(tree, candidates))
        if start == NONE and is_short:
            penalty = min(penalty * (2 if len(added.arcs) else 4), highest_penalty)
    return None


def _joined(first: Candidates, second: Candidates) -> Candidates:
    columns = (np.concatenate([getattr(first, n), getattr(second, n)]) for n in first._fields)
    return Candidates._make(columns)


def _first_penalty(candidates: Candidates, guess: Costs) -> int:
    """From the spread of the middle half of the candidates' costs."""
    count = len(candidates.costs)
    tails, heads, costs = (column[:: count // 64 + 1] for column in candidates[:3])
    sample = sorted(filter(None, (costs + guess.take(tails) - guess.take(heads)).tolist())) or [0]
    spread: int = sample[3 * len(sample) // 4] - sample[len(sample) // 4]
    return (spread // 8 if count > _FEW_CANDIDATES else spread) + 1


@kernel
def _read_flow(tree: Tree, candidates: Candidates) -> tuple[Ints, Amounts]:
    arcs, amounts = np.empty_like(candidates.arcs), np.empty_like(candidates.capacities)
    for index, signed in enumerate(candidates.arcs):
        arcs[index] = max(signed, ~signed)
        amounts[index] = candidates.capacities[index] if signed < 0 else 0
    for node, link in enumerate(tree.links):
        if link != NONE:
            sent = tree.room_down[node] if candidates.tails[link] == node else tree.room_up[node]
            amounts[link] += -sent if candidates.arcs[link] < 0 else sent
    return arcs, amounts


def _first_tree(candidates: Candidates, is_on_left: Flags, excess: Amounts, guess: Costs) -> Tree:
    """Returns a greedy spanning tree, without potentials. Changes `candidates` and `excess`.

    Each left node fills its cheapest arcs with its excess, and hangs by the first that has room
    left over. Then each right node does the same with its arc to the root. Whatever is left over
    goes to the root, or comes from there, by an artificial arc.
    """
    count = len(excess)
    links, *fork_lists = np.full((4, count), NONE, np.int32)
    child_counts, depths = np.zeros((2, count), np.int32)
    room_up, room_down, steps, potentials = np.zeros((4, count), np.int64)
    parents = np.full(count, count - 1, np.uint32)
    of_all = parents, links, room_up, room_down, steps, child_counts, guess
    tree = Tree(*of_all, potentials, depths, *fork_lists)
    _build(tree, candidates, is_on_left, excess)
    return tree


@kernel
def _build(tree: Tree, candidates: Candidates, is_on_left: Flags, excess: Amounts) -> None:
    tails, heads, costs, capacities, arcs = candidates
    root = len(is_on_left)
    cheapest, least = np.empty(root + 1, np.int32), np.empty(root + 1, np.int64)
    turns_left = _LEFT_TURNS
    while turns_left >= 0:
        least[root] = -UNLIMITED
        for node in range(root):
            is_due = is_on_left[node] == (turns_left > 0) and tree.links[node] == NONE
            cheapest[node] = NONE
            least[node] = UNLIMITED if is_due and excess[node] >= 0 else -UNLIMITED
        for index in range(len(costs)):
            tail, head = tails[index], heads[index]
            cost = costs[index] - tree.guess[head]
            if cost < least[tail] and (head == root or is_on_left[tail] > is_on_left[head]):
                least[tail], cheapest[tail] = cost, index
        has_filled = False
        for node in range(root):
            index = int(cheapest[node])
            if index == NONE:
                continue
            head, amount = heads[index], min(excess[node], capacities[index])
            excess[node] -= amount
            excess[head] += amount
            if amount == capacities[index]:
                tails[index], heads[index], has_filled = head, node, True
                costs[index], arcs[index] = -costs[index], ~arcs[index]
            else:
                tree.parents[node], tree.links[node], tree.steps[node] = head, index, -costs[index]
                tree.room_up[node], tree.room_down[node] = capacities[index] - amount, amount
        turns_left = turns_left - 1 if has_filled or not turns_left else 0
    for node in range(root + 1):
        tree.child_counts[tree.parents[node]] += 1
        if tree.links[node] == NONE:
            tree.room_up[node] = -excess[node] if excess[node] < 0 else UNLIMITED
            tree.room_down[node] = UNLIMITED if excess[node] < 0 else excess[node]
    for node in range(root):  # Only the root's children have children.
        if tree.child_counts[node]:
            after = tree.next_forks[node] = tree.first_forks[root]
            tree.first_forks[root] = node
            if after != NONE:
                tree.previous_forks[after] = node
