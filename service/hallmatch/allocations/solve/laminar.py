"""An allocation's constraints as a laminar family, and the flow network that this gives.

The constraints around an edge's left end are nested: a right group with that vertex as partner, the
vertex, and its group. Likewise on the right. So they form a tree, with a node for each constraint.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.goals import Bottleneck, Cost, Losses, PerUnit, cost_of, is_left_need
from hallmatch.allocations.model import RIGHT, AllocationRequest, ConstraintList, Kind, Stage
from hallmatch.allocations.rules.groups import group_kind, rows_for_each_partner
from hallmatch.allocations.solve.flows.network import Network
from hallmatch.core.graph import NONE, Amounts, Ints, Pairs, Ranges
from hallmatch.core.kernels.compiled import kernel


class ConstraintTree(NamedTuple):
    """Left vertices come first, then right ones, then groups, then groups with one partner."""

    constraints: ConstraintList
    minimums: Amounts
    maximums: Amounts
    parents: Ints
    """The next larger constraint, or the number of constraints if there is none."""


class FlowProblem(NamedTuple):
    request: AllocationRequest
    tree: ConstraintTree
    innermost: Pairs
    """For each edge, the smallest constraint around each end."""
    edges: Ints | slice = slice(None)
    """Those of the request's edges that it has, in its own order."""

    @property
    def edge_count(self) -> int:
        return len(self.innermost.left)

    def restricted(self, edges: Ints) -> "FlowProblem":
        """A whole problem with only these edges, in this order."""
        innermost = Pairs(self.innermost.left[edges], self.innermost.right[edges])
        return self._replace(innermost=innermost, edges=edges)

    def cost(self, stage: Stage) -> Cost:
        cost = cost_of(stage, self.request, self.tree.constraints)
        if isinstance(cost, PerUnit | Bottleneck):
            return cost._replace(weights=cost.weights[self.edges])
        return Losses(cost.wanted[self.edges]) if isinstance(cost, Losses) else cost


def flow_problem(request: AllocationRequest) -> FlowProblem:
    """For a request whose groups are disjoint."""
    edges, sides = request.edges, request.sides
    counts = [len(side.maximums) for side in sides] + [len(side.groups.names) for side in sides]
    firsts = list(accumulate(counts, initial=0))
    first_vertex, first_group = firsts[:2], firsts[2:4]
    parts = []
    for number, side in enumerate(sides):
        group_of = np.full(len(side.maximums), NONE, np.int32)
        group_of[side.groups.members.targets] = side.groups.members.owners()
        vertices = ConstraintList.of_kind(Kind(number), np.arange(len(group_of)))
        parents = np.where(group_of == NONE, NONE, group_of + first_group[number])
        parts.append(ConstraintTree(vertices, side.minimums, side.maximums, parents))

    grouped = [(number, side.groups) for number, side in enumerate(sides) if side.groups.names]
    for number, groups in grouped:
        totals = ConstraintList.of_kind(group_kind(number), np.arange(len(groups.names)))
        parents = np.full(len(totals), NONE, np.int32)
        parts.append(ConstraintTree(totals, groups.minimums, groups.maximums, parents))

    innermost = [edges.left, edges.right + first_vertex[RIGHT]]
    for number, _ in grouped:
        other, rows = 1 - number, rows_for_each_partner(request, number)
        innermost[other] = innermost[other].copy()
        innermost[other][rows.edges] = sum(len(part.parents) for part in parts) + rows.rows
        parents = rows.constraints.partners + first_vertex[other]
        parts.append(ConstraintTree(rows.constraints, rows.minimums, rows.maximums, parents))

    lists, *columns = zip(*parts, strict=True)
    tree = ConstraintTree(ConstraintList.joined(lists), *map(np.concatenate, columns))
    tree.parents[tree.parents == NONE] = len(tree.parents)
    return FlowProblem(request, tree, Pairs(*innermost))


def build_network(problem: FlowProblem) -> tuple[Network, Ranges]:
    request, (constraints, _, maximums, parents), innermost, edges = problem
    is_on_left = is_left_need(constraints)  # Those lie around the left ends of their edges.
    nodes = np.arange(len(parents), dtype=np.int32)
    tails = np.concatenate([innermost.left, np.where(is_on_left, parents, nodes)])
    heads = np.concatenate([innermost.right, np.where(is_on_left, nodes, parents)])
    low = np.zeros(len(tails), np.int64)
    if request.pinned.any():
        low[: problem.edge_count] = request.pinned[edges]
    high = _finite_maximums(innermost, parents, maximums, request.pair_max)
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
