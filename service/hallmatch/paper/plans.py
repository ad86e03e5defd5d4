"""Judging a plan that is to be a matching. Its goals are named and signed as an allocation's."""

from itertools import islice

from hallmatch.core.deadline import Deadline
from hallmatch.core.errors import MAX_REPORTED
from hallmatch.core.graph import Graph, Ints
from hallmatch.core.plans import (
    OUT_OF_TIME,
    checked_optimum,
    find_pairs,
    judged,
    numbered_plan,
)
from hallmatch.core.request import GraphRequest
from hallmatch.core.result import present
from hallmatch.core.sentences import count
from hallmatch.core.verdict import Fault, GoalValue, Judgement, Plan
from hallmatch.paper.check.plans import broken_by_pairs
from hallmatch.paper.check.vertex_cover import check_maximum_matching
from hallmatch.paper.model import SolveRequest
from hallmatch.paper.solve.maximum_matching import solve_maximum_matching


def judge_matching(
    request: GraphRequest | SolveRequest, plan: Plan, deadline: Deadline
) -> Judgement:
    """For /v1/solve it must cover the left side, and otherwise be a maximum matching."""
    graph = request.graph
    edges, faults = edges_and_faults(graph, plan, isinstance(request, SolveRequest))
    best = checked_optimum(
        solve_maximum_matching, check_maximum_matching, GraphRequest(graph), deadline
    )
    size = size_goal(len(edges), None if best is None else best[0].size)
    return judged(faults or too_small(size, "pair"), [size])


def edges_and_faults(graph: Graph, plan: Plan, must_cover_left: bool) -> tuple[Ints, list[Fault]]:
    """Each pair's edge, or NONE."""
    pairs, _, faults = numbered_plan(plan, graph, has_amounts=False)
    edges = find_pairs(graph.edges, pairs)
    return edges, [
        *faults,
        *islice(broken_by_pairs(graph, pairs, edges, must_cover_left), MAX_REPORTED),
    ]


def size_goal(own: int, best: int | None) -> GoalValue:
    return GoalValue("most", -own, None if best is None else -best)


def too_small(size: GoalValue, noun: str) -> list[Fault]:
    if size.best is None:
        return [OUT_OF_TIME]
    own, best = -int(present(size.value)), -int(size.best)
    detail = (
        f"Every rule holds, but the matching has {count(own, noun)}, where {best:,} can be had."
    )
    return [Fault("gap", detail)] * (own < best)
