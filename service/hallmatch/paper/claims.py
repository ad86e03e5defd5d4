"""The answers that callers send to /v1/verify: reading one, and judging one that has no proof.

Goals are named and signed as an allocation's, so a larger matching has a lower value of `most`.
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.check.sets import Findings
from hallmatch.core.errors import MAX_REPORTED
from hallmatch.core.graph import NONE, Adjacency, Graph, Ints, Label, Pairs, Vertices
from hallmatch.core.limits import Deadline
from hallmatch.core.plans import (
    OUT_OF_TIME,
    GraphNumbering,
    Numbering,
    checked_optimum,
    find_pairs,
    judged,
    numbered_plan,
)
from hallmatch.core.problem import judgement_of
from hallmatch.core.request import GraphRequest
from hallmatch.core.result import present
from hallmatch.core.sentences import count
from hallmatch.core.verdict import Fault, GoalValue, Judgement, Plan
from hallmatch.paper.check.covering import check_solve
from hallmatch.paper.check.decomposition import check_decomposition
from hallmatch.paper.check.matching import (
    broken_by_pairs,
    check_maximum_matching,
    check_stated_matching,
)
from hallmatch.paper.model import (
    Assignment,
    Blocks,
    DecompositionAnswer,
    MaximumMatchingAnswer,
    SolveAnswer,
    SolveRequest,
)
from hallmatch.paper.solve.decomposition import decompose
from hallmatch.paper.solve.push_relabel import solve_maximum_matching


def read_solve(loaded: Mapping[str, Any], request: SolveRequest) -> SolveAnswer:
    numbering = GraphNumbering(request.graph)
    assignment = loaded.get("assignment")
    return SolveAnswer(
        status=loaded.get("status"),
        matching=numbering.pairs(loaded.get("matching")),
        hall_set=numbering.hall_set(loaded.get("hall_certificate")),
        assignment=None if assignment is None else _assignment(assignment, numbering),
    )


def _assignment(loaded: Mapping[str, Any], numbering: GraphNumbering) -> Assignment:
    left, right = numbering.left, numbering.right
    reachable, sigma = loaded["reachable"], loaded["sigma"]
    return Assignment(
        reachable=Vertices(left.all(reachable["left"]), right.all(reachable["right"])),
        v0_moves=sigma["v0"] is not None,
        v1_move=left.one(sigma["v1"]),
        left_moves=Pairs(left.all(sigma["left"][0]), right.all(sigma["left"][1])),
        right_moves=Pairs(left.all(sigma["right"][1]), right.all(sigma["right"][0])),
    )


def read_maximum(loaded: Mapping[str, Any], request: GraphRequest) -> MaximumMatchingAnswer:
    numbering = GraphNumbering(request.graph)
    return MaximumMatchingAnswer(
        size=loaded.get("size"),
        matching=numbering.pairs(loaded.get("matching")),
        unmatched=numbering.sides(loaded.get("unmatched")),
        vertex_cover=numbering.sides(loaded.get("vertex_cover")),
    )


def read_decomposition(loaded: Mapping[str, Any], request: GraphRequest) -> DecompositionAnswer:
    numbering = GraphNumbering(request.graph)
    blocks = None
    if "blocks" in loaded:
        blocks = Blocks(
            _lists([block["left"] for block in loaded["blocks"]], numbering.left),
            _lists([block["right"] for block in loaded["blocks"]], numbering.right),
        )
    return DecompositionAnswer(
        maximum=read_maximum(loaded, request),
        crowded=numbering.sides(loaded.get("crowded")),
        blocks=blocks,
        spare=numbering.sides(loaded.get("spare")),
        forced_edges=numbering.pairs(loaded.get("forced_edges")),
        impossible_edges=numbering.pairs(loaded.get("impossible_edges")),
    )


def _lists(lists: list[list[Label]], numbering: Numbering) -> Adjacency:
    starts = np.cumsum([0, *map(len, lists)], dtype=np.uint32)
    return Adjacency(starts, numbering.all(list(chain.from_iterable(lists))))


def judge_solve(request: SolveRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """Whether the plan covers the left side, and nothing else in the answer denies that."""
    pairs, _, faults = read_plan(request.graph, plan, must_cover_left=True)

    def check_stated() -> Findings:
        stated = read_solve(stated_fields(plan, "status", "hall_certificate"), request)
        yield from check_solve(request, replace(stated, matching=pairs))

    faults = faults or judgement_of(check_stated()).faults
    return _judge_size(request.graph, pairs, faults, deadline)


def judge_maximum(request: GraphRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """Whether the plan is a maximum matching, with the `size` and `unmatched` that it states."""
    pairs, _, faults = read_plan(request.graph, plan, must_cover_left=False)

    def check_stated() -> Findings:
        stated = read_maximum(stated_fields(plan, "size", "unmatched"), request)
        yield from check_stated_matching(request.graph, replace(stated, matching=pairs))

    faults = faults or judgement_of(check_stated()).faults
    return _judge_size(request.graph, pairs, faults, deadline)


def judge_decomposition(request: GraphRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """Like judge_maximum. Parts that the answer states are checked, with ours for the others."""
    judgement = judge_maximum(request, plan, deadline)
    parts = stated_fields(plan, "crowded", "blocks", "spare", "forced_edges", "impossible_edges")
    if not judgement.verified or not parts:
        return judgement
    pairs = read_plan(request.graph, plan, must_cover_left=False).pairs

    def check_stated() -> Findings:
        stated, ours = read_decomposition(parts, request), decompose(request, deadline)
        # Every maximum matching has the same blocks, but may pair their vertices differently.
        partner = np.full(len(request.graph.left), NONE, np.int32)
        partner[pairs.left] = pairs.right
        lefts = present(ours.blocks).left
        completed = replace(
            stated,
            maximum=replace(ours.maximum, matching=pairs, unmatched=None),
            crowded=stated.crowded or ours.crowded,
            blocks=stated.blocks or Blocks(lefts, Adjacency(lefts.starts, partner[lefts.targets])),
            spare=stated.spare or ours.spare,
        )
        yield from check_decomposition(request, completed)

    return replace(judgement, faults=judgement_of(check_stated(), deadline).faults)


def _judge_size(graph: Graph, pairs: Pairs, faults: list[Fault], deadline: Deadline) -> Judgement:
    request = GraphRequest(graph)
    best = checked_optimum(solve_maximum_matching, check_maximum_matching, request, deadline)
    size = size_goal(len(pairs.left), None if best is None else best[0].size)
    return judged(faults or too_small(size, "pair"), [size])


class PlanPairs(NamedTuple):
    pairs: Pairs
    edges: Ints
    """Each pair's index in graph.edges, or NONE."""
    faults: list[Fault]
    """The rules of a matching that the plan breaks."""


def read_plan(graph: Graph, plan: Plan, must_cover_left: bool) -> PlanPairs:
    pairs, _, faults = numbered_plan(plan, graph, has_amounts=False)
    edges = find_pairs(graph.edges, pairs)
    faults += islice(broken_by_pairs(graph, pairs, edges, must_cover_left), MAX_REPORTED)
    return PlanPairs(pairs, edges, faults)


def stated_fields(plan: Plan, *names: str) -> dict[str, Any]:
    """Those of the named fields that the plan's answer has."""
    return {name: plan.stated[name] for name in names if plan.stated.get(name) is not None}


def size_goal(own: int, best: int | None) -> GoalValue:
    return GoalValue("most", -own, None if best is None else -best)


def too_small(size: GoalValue, noun: str) -> list[Fault]:
    """A fault, unless the plan is known to be as large as the best."""
    if size.best is None:
        return [OUT_OF_TIME]
    own, best = -int(present(size.value)), -int(size.best)
    if own >= best:
        return []
    detail = f"the matching has {count(own, noun)}, where {best:,} can be had"
    return [Fault("gap", f"Every rule holds, but {detail}.")]
