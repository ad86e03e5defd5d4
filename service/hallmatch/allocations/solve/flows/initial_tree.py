"""A greedy first spanning tree for the network simplex method.

Each left node fills its cheapest arcs with its excess, and hangs by the first that has room left
over. Then each right node does the same with its arc to the root. Whatever is left over goes to the
root, or comes from there, by an artificial arc.
"""

import numpy as np

from hallmatch.allocations.solve.flows.network import Costs
from hallmatch.allocations.solve.flows.pivoting import Candidates, Tree
from hallmatch.core.graph import NONE, UNLIMITED, Amounts, Flags
from hallmatch.core.kernels.compiled import kernel

_LEFT_TURNS = 8
"""Each fills one more arc of every left node, and costs a pass over the candidates."""


def first_tree(candidates: Candidates, is_on_left: Flags, excess: Amounts, guess: Costs) -> Tree:
    """Reverses the candidates that it fills, and overwrites `excess`. Potentials are set later."""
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
