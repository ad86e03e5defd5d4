"""An allocation's constraints as a laminar family, and the flow network that this gives.

The constraints around an edge's left end are nested: a right group with that vertex as partner, the
vertex, and its group. Likewise on the right. So they form a tree, with a node for each constraint.
"""

from typing import NamedTuple

import numpy as np

from hallmatch.allocations.model import (
    LEFT,
    LEFT_GROUP,
    RIGHT,
    AllocationRequest,
    ConstraintIds,
    Stage,
    constraint_ids,
    parts_of,
)
from hallmatch.allocations.solve.flows.network import Network
from hallmatch.allocations.solve.stages import stages
from hallmatch.core.graph import NONE, UNLIMITED, Amounts, Flags, Ints, Pairs, Ranges, Weights
from hallmatch.core.kernels.compiled import kernel


class ConstraintTree(NamedTuple):
    """Left vertices come first, then right ones, then groups, then groups with one partner."""

    ids: ConstraintIds
    minimums: Amounts
    maximums: Amounts
    parents: Ints
    """The next larger constraint, or the number of constraints if there is none."""
    is_on_left: Flags
    """Whether it is around the left ends of its edges. Its minimum belongs to that side."""
    history: Amounts


class FlowProblem(NamedTuple):
    """All that the goals are solved on. The fields after `innermost` are the request's."""

    tree: ConstraintTree
    innermost: Pairs
    """For each edge, the smallest constraint around each end."""
    weights: Weights | None
    pinned: Amounts
    previous: Amounts | None
    pair_max: int
    capacity: int
    stages: list[Stage]


def flow_problem(request: AllocationRequest) -> FlowProblem:
    previous = None if request.previous is None else request.previous.amounts
    tree, innermost = build_tree(request)
    bounds = request.pair_max, request.capacity
    return FlowProblem(
        tree, innermost, request.weights, request.pinned, previous, *bounds, stages(request)
    )


def restricted(problem: FlowProblem, edges: Ints) -> FlowProblem:
    """With only these edges, in this order."""
    return problem._replace(
        innermost=Pairs(*(ends[edges] for ends in problem.innermost)),
        weights=None if problem.weights is None else problem.weights[edges],
        pinned=problem.pinned[edges],
        previous=None if problem.previous is None else problem.previous[edges],
    )


def build_tree(request: AllocationRequest) -> tuple[ConstraintTree, Pairs]:
    """A group and a partner make a constraint only if an edge joins them, or min_each is set."""
    edges, sides = request.edges, request.sides
    starts = np.cumsum([0, *(len(request.owners(kind)) for kind in range(4))]).tolist()
    innermost, parts, groups_of = [edges.left, edges.right + starts[RIGHT]], [], []
    for kind, side in enumerate(sides):
        groups_of.append(group_of := np.full(len(side.maximums), NONE, np.int32))
        group_of[side.groups.members.targets] = side.groups.members.owners()
        parents = np.where(group_of == NONE, NONE, group_of + starts[LEFT_GROUP + kind])
        ids = constraint_ids(kind, np.arange(len(parents)))
        parts.append(_part(ids, side.minimums, side.maximums, parents, kind == LEFT, side.history))
    grouped = [(kind, side.groups) for kind, side in enumerate(sides) if side.groups.names]
    for kind, groups in grouped:
        ids = constraint_ids(LEFT_GROUP + kind, np.arange(len(groups.names)))
        parents = np.full(len(ids), NONE, np.int32)
        parts.append(_part(ids, groups.minimums, groups.maximums, parents, kind == LEFT))

    for kind, groups in grouped:
        other, first = RIGHT - kind, sum(len(part.ids) for part in parts)
        owners, partners = groups_of[kind][edges[kind]], edges[other]
        is_bounded = groups.max_each[owners, partners] < UNLIMITED
        held = np.flatnonzero(
            (owners != NONE) & (is_bounded | (groups.min_each[owners, partners] > 0))
        )
        of_edges = constraint_ids(LEFT_GROUP + kind, owners[held], partners[held])
        ids = np.append(of_edges, constraint_ids(LEFT_GROUP + kind, *groups.needy_pairs()))
        ids, numbers = np.unique(ids, return_inverse=True)
        _, owners, partners = parts_of(ids)
        parents = (partners + starts[other]).astype(np.int32)
        minimums = groups.min_each[owners, partners] * (sides[other].maximums[partners] > 0)
        parts.append(
            _part(ids, minimums, groups.max_each[owners, partners], parents, other == LEFT)
        )
        innermost[other] = innermost[other].copy()
        innermost[other][held] = first + numbers[: len(held)]

    tree = ConstraintTree(*map(np.concatenate, zip(*parts, strict=True)))
    tree.parents[tree.parents == NONE] = len(tree.parents)
    return tree, Pairs(*innermost)


def _part(
    ids: ConstraintIds,
    minimums: Amounts,
    maximums: Amounts,
    parents: Ints,
    is_on_left: bool,
    history: Amounts | None = None,
) -> ConstraintTree:
    return ConstraintTree(
        ids,
        minimums,
        maximums,
        parents,
        np.full(len(ids), is_on_left),
        0 * ids if history is None else history,
    )


def build_network(problem: FlowProblem) -> tuple[Network, Ranges]:
    (_, _, maximums, parents, is_on_left, _), innermost = problem.tree, problem.innermost
    nodes = np.arange(len(parents), dtype=np.int32)
    tails = np.concatenate([innermost.left, np.where(is_on_left, parents, nodes)])
    heads = np.concatenate([innermost.right, np.where(is_on_left, nodes, parents)])
    low = np.zeros(len(tails), np.int64)
    if problem.pinned.any():
        low[: len(problem.pinned)] = problem.pinned
    high = _finite_maximums(innermost, parents, maximums, problem.pair_max)
    return Network(tails, heads, parents, is_on_left), Ranges(low, high)


@kernel
def _finite_maximums(innermost: Pairs, parents: Ints, maximums: Amounts, pair_max: int) -> Amounts:
    """A maximum that others imply becomes one more than can be reached, so it never binds."""
    edge_count, root = len(innermost.left), len(parents)
    reach, held = maximums.copy(), np.zeros(root, np.int64)
    for node in range(root):
        outer = parents[node]
        while outer != root:
            reach[node], outer = min(reach[node], maximums[outer]), parents[outer]
    high = np.empty(edge_count + root, np.int64)
    for edge in range(edge_count):
        left, right = np.uint32(innermost.left[edge]), np.uint32(innermost.right[edge])
        top = min(reach[left], reach[right])
        top = pair_max if pair_max < top else top + 1
        high[edge] = top
        held[left] += top
        held[right] += top
    high[edge_count:] = 1
    for node in range(root):
        outer = node
        while outer != root:
            high[edge_count + outer] += held[node]
            outer = parents[outer]
    for node in range(root):
        high[edge_count + node] = min(high[edge_count + node], maximums[node])
    return high
