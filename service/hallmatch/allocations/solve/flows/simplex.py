"""The network simplex method with column generation, for costs of any variety.

Most of an optimum lies among each node's best few arcs. So the pivots see only those candidates,
and after each round of pivots, one pass over all arcs adds those of most negative reduced cost.

Artificial arcs carry what the first tree cannot place. Their penalty (the big M) starts small and
grows until they carry nothing, so the cheap conflicts are resolved first, and prices stay no larger
than they need be. It ends above the cost of any path at the latest.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from hallmatch.allocations.solve.flows.initial_tree import first_tree
from hallmatch.allocations.solve.flows.network import Costs
from hallmatch.allocations.solve.flows.pivoting import Candidates, Tree, pivot
from hallmatch.core.deadline import WORK_SLICE, Deadline
from hallmatch.core.graph import NONE, UNLIMITED, Amounts, Flags, Ints, Ranges
from hallmatch.core.kernels.compiled import kernel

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
    return min(1 << (edge_count // (4 * node_count)).bit_length(), _MOST_PICKS)


def simplex(arcs: Arcs, is_on_left: Flags, excess: Amounts, effort: Effort) -> Basis | None:
    """The cheapest flow that cancels `excess`, which it overwrites. None if over the budget."""
    guess, budget, is_rough, deadline = effort
    node_count, potentials = len(excess), guess.copy()
    highest_penalty = arcs.largest_cost * (1 if is_rough else node_count) + 1
    highest_penalty += 0 if is_rough else int(guess.max()) - int(guess.min())
    candidates = arcs.steepest(potentials, UNLIMITED)
    tree = first_tree(candidates, is_on_left, excess, guess)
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
    columns: Iterable[Any] = zip(first, second, strict=True)
    return Candidates(*map(np.concatenate, columns))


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
        arcs[index], amounts[index] = (
            max(signed, ~signed),
            candidates.capacities[index] * (signed < 0),
        )
    for node, link in enumerate(tree.links):
        if link != NONE:
            sent = tree.room_down[node] if candidates.tails[link] == node else tree.room_up[node]
            amounts[link] += -sent if candidates.arcs[link] < 0 else sent
    return arcs, amounts
