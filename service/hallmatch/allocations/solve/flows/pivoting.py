"""The pivots of the network simplex method.

The arcs of a spanning tree have reduced cost 0, which fixes the potentials. A pivot takes in an arc
of negative reduced cost, sends flow round the cycle that it closes, and drops an arc that this
fills. The tree stays strongly feasible (every node can send flow to the root), so pivots never
repeat.

Moving a subtree changes all its potentials, which is where the method usually spends its time. But
in a bipartite network most nodes are leaves, and nearly all are if one side is small. So a leaf's
potential and depth are never stored: they are read from its parent's.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.solve.flows.network import Costs
from hallmatch.core.graph import NONE, UNLIMITED, Amounts, Ints, Offsets
from hallmatch.core.kernels.compiled import inline, kernel

_SHORTLIST_PASSES = 2
"""The work spent on one shortlist, in passes over all candidates."""
_LEAST_YIELD = 1000
"""If a shortlist gives fewer pivots than one for this many candidates, the next lists them all."""


class Candidates(NamedTuple):
    """The arcs that pivots choose from. Outside the tree, each points the way that it has room."""

    tails: Offsets
    heads: Offsets
    costs: Costs
    capacities: Amounts
    arcs: Ints
    """Its number in the network, or the complement of that if it is turned round."""


class Tree(NamedTuple):
    """The root is the last node, and its own parent. A fork is a node that has children."""

    parents: Offsets
    links: Ints
    """The candidate that joins a node to its parent, or NONE for an artificial arc."""
    room_up: Amounts
    room_down: Amounts
    steps: Costs
    """A node's potential less its parent's."""
    child_counts: Ints
    guess: Costs
    """Of each potential. An artificial arc costs this, and the penalty besides."""
    potentials: Costs
    """Of forks only, as is the rest."""
    depths: Ints
    first_forks: Ints
    """With the next two, a linked list of each fork's children that are forks."""
    next_forks: Ints
    previous_forks: Ints


@kernel(long=True)
def pivot(
    tree: Tree,
    candidates: Candidates,
    penalty: int,
    start: int,
    block: int,
    allowance: int,
    potentials: Costs,
) -> tuple[int, int, int, bool]:
    """Pivot with artificial arcs at the penalty, a shortlist at a time. Fills `potentials`.

    Returns where to go on (or NONE), the pivots, the work, and whether an artificial arc is used.
    """
    root, total = tree.parents[-1], len(candidates.costs)
    queue, listed = np.empty(len(tree.parents), np.int32), np.empty(total, np.uint32)
    for node in range(root):
        if tree.links[node] == NONE:
            is_deficit = tree.room_down[node] > tree.room_up[node]
            tree.steps[node] = tree.guess[node] + (penalty if is_deficit else -penalty)
    _refresh(tree, root, queue)

    bar = pivots = work = 0
    while True:
        for node in range(root):
            potentials[node] = _potential(tree, np.uint32(node))
        count, fall = _shortlist(candidates, potentials, bar, start, listed)
        if not fall or work >= allowance:
            break
        portion = min(
            allowance - work, UNLIMITED if bar == UNLIMITED else _SHORTLIST_PASSES * total
        )
        start, made, spent = _pivot_among(tree, candidates, listed[:count], block, portion, queue)
        pivots, work = pivots + made, work + spent + total
        bar = UNLIMITED if made * _LEAST_YIELD < total else int(fall / 2)

    is_short = False
    for node in range(root):
        is_short |= tree.links[node] == NONE and min(tree.room_up[node], tree.room_down[node]) > 0
    go_on_at = start if fall else NONE
    return go_on_at, pivots, work + total, is_short


@inline
def _shortlist(
    candidates: Candidates, potentials: Costs, bar: int, start: int, listed: Offsets
) -> tuple[int, float]:
    """List the candidates with a reduced cost below the bar, going round from `start`.

    Returns their number, and the mean size of the negative reduced costs. Most candidates are far
    from entering, and reading them again and again would take most of the time. Those at 0 are
    mostly in the tree, and are left out unless the bar is UNLIMITED.
    """
    tails, heads, costs, _, _ = candidates
    count, falling, fall = 0, 0, 0.0
    for begin, end in (start, len(costs)), (0, start):
        for index in range(np.uint32(begin), np.uint32(end)):
            reduced_cost = costs[index] + potentials[tails[index]] - potentials[heads[index]]
            listed[np.uint32(count)] = index  # Kept only if the count moves on.
            count += (reduced_cost < bar) & (reduced_cost != 0) | (bar == UNLIMITED)
            falling, fall = falling + (reduced_cost < 0), fall - min(reduced_cost, 0)
    return count, fall / max(falling, 1)


@inline
def _pivot_among(
    tree: Tree, candidates: Candidates, listed: Offsets, block: int, allowance: int, queue: Ints
) -> tuple[int, int, int]:
    """Block search: pivot on each block's best arc. Returns where to go on, pivots and work.

    Where pivots are laborious, blocks grow, so that choosing takes about as long as pivoting.
    """
    tails, heads, costs, _, _ = candidates
    unseen, start, scanned, recent_work, pivots, spent = len(listed), 0, 0, 0, 0, 0
    while unseen > 0 and spent < allowance:
        end = min(start + block + recent_work // 24, len(listed))
        entering, steepest = NONE, 0
        for place in range(np.uint32(start), np.uint32(end)):
            index = listed[place]
            reduced_cost = (
                costs[index] + _potential(tree, tails[index]) - _potential(tree, heads[index])
            )
            if reduced_cost < steepest:
                entering, steepest = int(np.int64(index)), reduced_cost
        unseen, scanned = unseen - (end - start), scanned + end - start
        start = end if end < len(listed) else 0
        if entering != NONE:
            unseen, work = len(listed), _enter(tree, candidates, entering, queue)
            recent_work += work - recent_work // 16
            pivots, spent, scanned = pivots + 1, spent + work + scanned, 0
    return int(np.int64(listed[start])), pivots, spent


@inline
def _potential(tree: Tree, node: int | np.uint32) -> int:
    return tree.potentials[tree.parents[node]] + tree.steps[node]  # type: ignore[no-any-return]


@inline
def _depth(tree: Tree, node: int) -> int:
    is_root = tree.parents[node] == node
    return tree.depths[tree.parents[node]] + (not is_root)  # type: ignore[no-any-return]


@inline
def _enter(tree: Tree, candidates: Candidates, entering: int, queue: Ints) -> int:
    """One pivot. The cycle runs down from its top to the tail, and up again from the head."""
    tail, head = candidates.tails[entering], candidates.heads[entering]
    capacity = candidates.capacities[entering]
    down, up, down_depth, up_depth = tail, head, _depth(tree, tail), _depth(tree, head)
    down_block, up_block, down_room, up_room, work = tail, head, capacity, capacity + 1, 0
    while down != up:  # Of several arcs that fill at once, the last along the cycle must leave.
        if down_depth > up_depth:
            if tree.room_down[down] < down_room:
                down_block, down_room = down, tree.room_down[down]
            down, down_depth = tree.parents[down], down_depth - 1
        else:
            if tree.room_up[up] <= up_room:
                up_block, up_room = up, tree.room_up[up]
            up, up_depth = tree.parents[up], up_depth - 1
        work += 1
    amount = min(down_room, up_room)
    if amount:
        _send_up(tree, tail, up, -amount)
        _send_up(tree, head, up, amount)

    if up_room > amount == capacity:
        _turn(candidates, entering)
        return work
    node, last = (head, up_block) if up_room == amount else (tail, down_block)
    _rehang(tree, candidates, entering, amount, node, last)
    return work + _refresh(tree, node, queue)


@inline
def _send_up(tree: Tree, node: int, top: int, amount: int) -> None:
    while node != top:
        tree.room_up[node] -= amount
        tree.room_down[node] += amount
        node = tree.parents[node]


@inline
def _turn(candidates: Candidates, index: int) -> None:
    tails, heads, costs, _, arcs = candidates
    tails[index], heads[index] = heads[index], tails[index]
    costs[index], arcs[index] = -costs[index], ~arcs[index]


@inline
def _rehang(tree: Tree, candidates: Candidates, link: int, sent: int, node: int, last: int) -> None:
    """Cut `last` from its parent, and hang its subtree by `node`, an end of the entering link."""
    leaving = int(np.int64(tree.links[last]))
    if leaving != NONE and (candidates.tails[leaving] == last) != (tree.room_up[last] > 0):
        _turn(candidates, leaving)
    parent, step = candidates.tails[link], candidates.costs[link]
    up, down = sent, candidates.capacities[link] - sent
    if parent == node:
        parent, step, up, down = candidates.heads[link], -step, down, up
    while True:  # Each node on the way to `last` becomes the parent of the next.
        old_parent, old_up, old_down = tree.parents[node], tree.room_up[node], tree.room_down[node]
        _move(tree, node, parent)
        tree.room_up[node], tree.room_down[node] = up, down
        tree.links[node], link = link, tree.links[node]
        tree.steps[node], step = step, -tree.steps[node]
        if node == last:
            return
        node, parent, up, down = old_parent, node, old_down, old_up


@inline
def _move(tree: Tree, node: int, parent: int) -> None:
    """The root counts as its own child, so it is always a fork."""
    old_parent = tree.parents[node]
    if tree.child_counts[node]:
        _unlist(tree, node)
    tree.child_counts[old_parent] -= 1
    if not tree.child_counts[old_parent]:
        _unlist(tree, old_parent)
    if not tree.child_counts[parent]:
        _enlist(tree, parent)
        tree.potentials[parent] = _potential(tree, parent)
        tree.depths[parent] = _depth(tree, parent)
    tree.child_counts[parent] += 1
    tree.parents[node] = parent
    if tree.child_counts[node]:
        _enlist(tree, node)


@inline
def _enlist(tree: Tree, fork: int) -> None:
    after = tree.first_forks[tree.parents[fork]]
    tree.first_forks[tree.parents[fork]] = fork
    tree.previous_forks[fork], tree.next_forks[fork] = NONE, after
    if after != NONE:
        tree.previous_forks[after] = fork


@inline
def _unlist(tree: Tree, fork: int) -> None:
    before, after = tree.previous_forks[fork], tree.next_forks[fork]
    if before == NONE:
        tree.first_forks[tree.parents[fork]] = after
    else:
        tree.next_forks[before] = after
    if after != NONE:
        tree.previous_forks[after] = before


@inline
def _refresh(tree: Tree, top: int, queue: Ints) -> int:
    """Store the potentials and depths of the forks from `top` down, and count them."""
    queue[0], done, count = top, 0, 1
    while done < count:
        fork = np.uint32(queue[done])
        parent = tree.parents[fork]
        tree.potentials[fork] = tree.potentials[parent] + tree.steps[fork]
        tree.depths[fork] = tree.depths[parent] + 1
        done += 1
        child = tree.first_forks[fork]
        while child != NONE:
            queue[count] = child
            count += 1
            child = tree.next_forks[np.uint32(child)]
    return count
