"""The answers that callers send to /v1/verify: reading one, and judging one that has no proof.

Goals are named and signed as an allocation's, so a larger matching has a lower value of `most`.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np

from hallmatch.core.check import Findings
from hallmatch.core.errors import MAX_REPORTED
from hallmatch.core.graph import NONE, Adjacency, Graph, Ints, Pairs
from hallmatch.core.limits import Deadline
from hallmatch.core.plans import OUT_OF_TIME, checked_optimum, find_pairs, judged, numbered_plan
from hallmatch.core.problem import judgement_of
from hallmatch.core.replies import ClaimReader
from hallmatch.core.request import LEFT_VERTEX, RIGHT_VERTEX, GraphRequest
from hallmatch.core.result import present
from hallmatch.core.sentences import Wording, count
from hallmatch.core.verdict import Fault, GoalValue, Judgement, Plan
from hallmatch.paper.check.covering import check_solve
from hallmatch.paper.check.decomposition import check_decomposition
from hallmatch.paper.check.matching import (
    broken_by_pairs,
    check_maximum_matching,
    check_stated_matching,
)
from hallmatch.paper.model import (
    Blocks,
    DecompositionAnswer,
    MaximumMatchingAnswer,
    SolveAnswer,
    SolveRequest,
)
from hallmatch.paper.result import DecompositionResult, MaximumMatchingResult, SolveResult
from hallmatch.paper.solve.decomposition import decompose
from hallmatch.paper.solve.push_relabel import solve_maximum_matching

_PARTS = "crowded", "blocks", "spare", "forced_edges", "impossible_edges"


def read_solve(claim: Mapping[str, Any], request: SolveRequest) -> SolveAnswer:
    return ClaimReader(request).read(SolveAnswer, SolveResult, claim)


def read_maximum(claim: Mapping[str, Any], request: GraphRequest) -> MaximumMatchingAnswer:
    return ClaimReader(request).read(MaximumMatchingAnswer, MaximumMatchingResult, claim)


def read_decomposition(claim: Mapping[str, Any], request: GraphRequest) -> DecompositionAnswer:
    reader = ClaimReader(request)

    def lists_of(side: str, noun: str) -> Adjacency:
        lists = [block[side] for block in claim["blocks"]]
        starts = np.cumsum([0, *map(len, lists)], dtype=np.uint32)
        return Adjacency(starts, reader.numbers(noun, list(chain.from_iterable(lists))))

    blocks = None
    if "blocks" in claim:
        blocks = Blocks(lists_of("left", LEFT_VERTEX), lists_of("right", RIGHT_VERTEX))
    return reader.read(DecompositionAnswer, DecompositionResult, claim, blocks=blocks)


def judge_solve(request: SolveRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """Whether the plan covers the left side, and nothing else in the answer denies that."""

    def check_stated(pairs: Pairs) -> Findings:
        stated = read_solve(stated_fields(plan, "status", "hall_certificate"), request)
        yield from check_solve(request, replace(stated, matching=pairs))

    return _judge(request, plan, deadline, check_stated, must_cover_left=True)


def judge_maximum(request: GraphRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """Whether the plan is a maximum matching, and whatever its answer states is true."""

    def check_stated(pairs: Pairs) -> Findings:
        stated = read_maximum(stated_fields(plan, "size", "unmatched"), request)
        yield from check_stated_matching(request.graph, replace(stated, matching=pairs))
        if stated_fields(plan, *_PARTS):
            yield from _check_parts(request, stated_fields(plan, *_PARTS), pairs, deadline)

    return _judge(request, plan, deadline, check_stated, must_cover_left=False)


def _check_parts(
    request: GraphRequest, parts: dict[str, Any], pairs: Pairs, deadline: Deadline
) -> Findings:
    """Checks the parts of a decomposition that an answer states, with ours for the others."""
    stated, ours = read_decomposition(parts, request), decompose(request, deadline)
    if len(pairs.left) != ours.size:
        return  # Its size is then the fault.
    # Every maximum matching has the same blocks, but may pair their vertices differently.
    partner = np.full(len(request.graph.left), NONE, np.int32)
    partner[pairs.left] = pairs.right
    lefts = present(ours.blocks).left
    blocks = Blocks(lefts, Adjacency(lefts.starts, partner[lefts.targets]))
    changes: dict[str, Any] = {"blocks": blocks} | {name: getattr(stated, name) for name in parts}
    yield from check_decomposition(
        request, replace(ours, matching=pairs, unmatched=None, **changes)
    )


def _judge(
    request: GraphRequest,
    plan: Plan,
    deadline: Deadline,
    check_stated: Callable[[Pairs], Findings],
    must_cover_left: bool,
) -> Judgement:
    """The rules that the plan breaks, or else its false statements, or else its lack of pairs."""
    pairs, _, faults = read_plan(request.graph, plan, must_cover_left)
    faults = faults or judgement_of(check_stated(pairs)).faults
    best = checked_optimum(solve_maximum_matching, check_maximum_matching, request, deadline)
    size = size_goal(len(pairs.left), None if best is None else best[0].size)
    return judged(faults or too_small(size, "pair"), [size])


def read_plan(graph: Graph, plan: Plan, must_cover_left: bool) -> tuple[Pairs, Ints, list[Fault]]:
    """Its pairs, the position of each in graph.edges or NONE, and the rules that it breaks."""
    pairs, _, faults = numbered_plan(plan, graph, Wording(), has_amounts=False)
    edges = find_pairs(graph.edges, pairs)
    faults += islice(broken_by_pairs(graph, pairs, edges, must_cover_left), MAX_REPORTED)
    return pairs, edges, faults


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
