"""The network simplex method with column generation, for costs of any variety.

Most of an optimum lies among each node's best few arcs. So the pivots see only those candidates,
and after each round of pivots, one pass over all arcs adds those of most negative reduced cost.

Artificial arcs carry what the first tree cannot place. Their penalty (the big M) starts small and
grows until they carry nothing, so the cheap conflicts are resolved first, and prices stay no larger
than they need be. It ends above the cost of any path at the latest.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.allocations.solve.flows.network import CostNetwork, Costs, Network
from hallmatch.allocations.solve.flows.pivoting import Candidates, Tree, pivot
from hallmatch.core.graph import NONE, UNLIMITED, Amounts, Flags, Ints, Offsets, Ranges
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.limits import WORK_SLICE, Deadline

_Waiting: TypeAlias = NDArray[np.int8]
"""For each arc: 1 at the bottom of its range, -1 at the top, and 0 if closed or a candidate."""

_WORK_PER_ARC, _WORK_PER_NODE, LEAST_BUDGET = 50, 400, 2_000_000
"""The budget of arcs read and steps along the tree, which is about what cost scaling would take."""
_MOST_PICKS, _MOST_PICKS_WITH_A_GUESS = 4, 16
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


def network_simplex(
    problem: CostNetwork,
    flow: Amounts,
    deadline: Deadline,
    *,
    guess: Costs | None = None,
    budget: int = 0,
    is_warm: bool = False,
    is_rough: bool = False,
) -> Costs | None:
    """Changes `flow` to an optimum and returns its potentials, unless that exceeds the budget.

    The nearer `guess` is to those potentials, the fewer pivots are needed. A warm flow is near an
    optimum already. A rough run leaves excess that would cost more than the largest cost to cancel.
    """
    network, ranges, costs = problem
    edge_count, node_count, sign = network.edge_count, network.node_count, 1
    budget = max(budget or _WORK_PER_ARC * len(flow) + _WORK_PER_NODE * node_count, LEAST_BUDGET)
    guess = np.zeros(node_count, np.int64) if guess is None else guess
    loads = Ranges(ranges.low[edge_count:], ranges.high[edge_count:])
    if _should_turn(loads, network.is_on_left):
        network, sign, guess = network.turned(), -1, -guess
    if not is_warm:
        prices = network.prices(guess)
        is_full = (prices > 0) | (prices == 0) & network.is_on_left
        flow[:edge_count] = ranges.low[:edge_count]
        flow[edge_count:] = np.where(is_full, loads.high, loads.low)
    waiting, excess, largest_cost = _start(network, ranges, costs, flow)
    picks, potentials = _picks(network, ranges, flow, has_guess=bool(guess.any())), guess.copy()

    def steepest(below: int) -> Candidates:
        arcs = _steepest(network, costs, waiting, potentials, picks, below)
        return Candidates(*_candidates(network, ranges, costs, arcs))

    highest_penalty = largest_cost + 1
    if not is_rough:
        highest_penalty = largest_cost * node_count + 1 + int(guess.max()) - int(guess.min())
    candidates = steepest(UNLIMITED)
    tree = _first_tree(candidates, network.is_on_left, excess, guess)
    penalty = min(_first_penalty(candidates, guess), highest_penalty)
    start = pivots = rounds = 0
    while budget > 0:
        start, round_end = max(start, 0), max(budget - _ROUND * len(flow), 0)
        while start != NONE and budget > round_end:
            deadline.check()
            block = _BLOCK + _BLOCK // 2 * pivots // node_count
            start, made, work, is_short = pivot(
                tree, candidates, penalty, start, block, min(budget, WORK_SLICE), potentials
            )
            pivots, budget = pivots + made, budget - work
        added, budget = steepest(0), budget - len(flow) // 2
        if len(added.arcs):
            candidates, rounds = _joined(candidates, added), rounds + 1
            if rounds % _PATIENCE == 0:
                candidates = _joined(candidates, steepest(largest_cost))
        elif start == NONE and (not is_short or penalty == highest_penalty):
            assert is_rough or not is_short, "The goal `minimums` has left a feasible flow."
            _write_flow(tree, candidates, ranges, flow)
            return sign * potentials
        if start == NONE and is_short:
            penalty = min(penalty * (2 if len(added.arcs) else 4), highest_penalty)
    return None


def _should_turn(loads: Ranges, is_on_left: Flags) -> bool:
    """Whether to swap the sides: the one with less choice in its loads should pick edges first."""
    signs = np.where(is_on_left, 1, -1)
    return bool((loads.low @ signs, -(loads.high @ signs), np.add.reduce(signs)) < (0, 0, 0))


def _picks(network: Network, ranges: Ranges, flow: Amounts, has_guess: bool) -> int:
    """Returns how many new candidates a node gets in a round: a power of two."""
    edge_count = network.edge_count
    picks = min(1 << (edge_count // (4 * network.node_count)).bit_length(), _MOST_PICKS)
    if not has_guess:
        return picks
    # A guess helps only if each vertex starts with all the edges that it fills.
    load, top = flow[edge_count:][network.is_on_left].mean(), ranges.high[:edge_count].mean()
    spare = int(3 * max(load / max(top, 1) - 1, 0))
    return max(picks, min(1 << spare.bit_length(), _MOST_PICKS_WITH_A_GUESS))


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
def _start(
    network: Network, ranges: Ranges, costs: Costs, flow: Amounts
) -> tuple[_Waiting, Amounts, int]:
    """Put each arc at an end of its range. Also returns the excess, and the largest cost."""
    waiting, largest_cost = np.empty(len(flow), np.int8), 0
    excess = np.zeros(len(network.parents) + 1, np.int64)
    for arc in range(len(flow)):
        low, high = ranges.low[arc], ranges.high[arc]
        if low < flow[arc] < high:
            flow[arc] = low
        direction = -1 if flow[arc] == high else 1
        waiting[arc] = 0 if low == high else direction
        largest_cost = max(largest_cost, abs(costs[arc]))
        if flow[arc]:
            excess[network.tails[arc]] -= flow[arc]
            excess[network.heads[arc]] += flow[arc]
    return waiting, excess, largest_cost


@kernel(long=True)
def _steepest(
    network: Network, costs: Costs, waiting: _Waiting, potentials: Costs, picks: int, below: int
) -> Ints:
    """All waiting constraint arcs, and about `picks` edges of least reduced cost for each node.

    Edges are hashed into that many classes, a power of two, and a node keeps its best of each.
    """
    edge_count, constraint_count = len(costs) - len(network.parents), len(network.parents)
    reduced_costs = np.full(constraint_count * picks, below)
    best = np.full(constraint_count * picks, NONE, np.int32)
    for edge in range(edge_count):
        tail, head = np.uint32(network.tails[edge]), np.uint32(network.heads[edge])
        reduced_cost = waiting[edge] * (costs[edge] + potentials[tail] - potentials[head])
        if reduced_cost < below and waiting[edge]:
            dealt = (edge * 0x9E3779B1 >> 24) & picks - 1  # A plain remainder follows the columns.
            for slot in np.uint64(tail * picks + dealt), np.uint64(head * picks + dealt):
                if reduced_cost < reduced_costs[slot]:
                    reduced_costs[slot], best[slot] = reduced_cost, edge
    arcs, count = np.empty(len(best) + constraint_count, np.int32), 0
    for node in range(constraint_count):
        for pick in range(picks + 1):
            arc = best[node * picks + pick] if pick < picks else edge_count + node
            if arc != NONE and waiting[arc]:
                arcs[count], waiting[arc] = arc if waiting[arc] > 0 else ~arc, 0
                count += 1
    return arcs[:count]


@kernel
def _candidates(
    network: Network, ranges: Ranges, costs: Costs, arcs: Ints
) -> tuple[Offsets, Offsets, Costs, Amounts, Ints]:
    tails, heads = np.empty(len(arcs), np.uint32), np.empty(len(arcs), np.uint32)
    own_costs, capacities = np.empty(len(arcs), np.int64), np.empty(len(arcs), np.int64)
    for index, signed in enumerate(arcs):
        arc = max(signed, ~signed)
        tail, head, cost = network.tails[arc], network.heads[arc], costs[arc]
        if signed < 0:
            tail, head, cost = head, tail, -cost
        tails[index], heads[index], own_costs[index] = tail, head, cost
        capacities[index] = ranges.high[arc] - ranges.low[arc]
    return tails, heads, own_costs, capacities, arcs


@kernel
def _write_flow(tree: Tree, candidates: Candidates, ranges: Ranges, flow: Amounts) -> None:
    """An arc that has never been a candidate is where it started."""
    for signed in candidates.arcs:
        arc = max(signed, ~signed)
        flow[arc] = ranges.high[arc] if signed < 0 else ranges.low[arc]
    for node, link in enumerate(tree.links):
        if link != NONE:
            sent = tree.room_down[node] if candidates.tails[link] == node else tree.room_up[node]
            signed = candidates.arcs[link]
            flow[max(signed, ~signed)] += -sent if signed < 0 else sent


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
