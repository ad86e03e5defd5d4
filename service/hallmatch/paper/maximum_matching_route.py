"""/v1/maximum-matching and /v1/decomposition: request schemas, readers of claims, and routes."""

from itertools import chain
from typing import Any

import numpy as np

from hallmatch.core.examples import SHIFTS, STAFF
from hallmatch.core.graph import Adjacency, Label
from hallmatch.core.graph_schema import GraphSchema
from hallmatch.core.limits import Budget
from hallmatch.core.numbering import GraphNumbering, Numbering
from hallmatch.core.problem import Checker, Problem
from hallmatch.core.request import GraphRequest
from hallmatch.paper.check.decomposition import check_decomposition
from hallmatch.paper.check.vertex_cover import check_maximum_matching
from hallmatch.paper.maximum_matching_result import (
    DecompositionResult,
    MaximumMatchingResult,
    describe_decomposition,
    describe_maximum_matching,
)
from hallmatch.paper.model import Blocks, DecompositionAnswer, MaximumMatchingAnswer
from hallmatch.paper.plans import judge_matching
from hallmatch.paper.solve.decomposition import decompose
from hallmatch.paper.solve.maximum_matching import solve_maximum_matching


class GraphRequestSchema(GraphSchema):
    def to_model(self, loaded: dict[str, Any], budget: Budget) -> GraphRequest:
        return GraphRequest(self.take_graph(loaded, budget), **loaded)


class DecompositionRequestSchema(GraphSchema):
    def to_model(self, loaded: dict[str, Any], budget: Budget) -> GraphRequest:
        graph = self.take_graph(loaded, budget)
        budget.spend_on_reply(graph.left, graph.edges.left)
        budget.spend_on_reply(graph.right, graph.edges.right)
        return GraphRequest(graph, **loaded)


def _read_maximum(loaded: dict[str, Any], request: GraphRequest) -> MaximumMatchingAnswer:
    numbering = GraphNumbering(request.graph)
    return MaximumMatchingAnswer(
        size=loaded.get("size"),
        matching=numbering.pairs(loaded.get("matching")),
        unmatched=numbering.sides(loaded.get("unmatched")),
        vertex_cover=numbering.sides(loaded.get("vertex_cover")),
    )


def _read_decomposition(loaded: dict[str, Any], request: GraphRequest) -> DecompositionAnswer:
    numbering = GraphNumbering(request.graph)
    blocks = None
    if "blocks" in loaded:
        blocks = Blocks(
            _lists([block["left"] for block in loaded["blocks"]], numbering.left),
            _lists([block["right"] for block in loaded["blocks"]], numbering.right),
        )
    return DecompositionAnswer(
        maximum=_read_maximum(loaded, request),
        crowded=numbering.sides(loaded.get("crowded")),
        blocks=blocks,
        spare=numbering.sides(loaded.get("spare")),
        forced_edges=numbering.pairs(loaded.get("forced_edges")),
        impossible_edges=numbering.pairs(loaded.get("impossible_edges")),
    )


def _lists(lists: list[list[Label]], numbering: Numbering) -> Adjacency:
    starts = np.cumsum([0, *map(len, lists)], dtype=np.uint32)
    return Adjacency(starts, numbering.all(list(chain.from_iterable(lists))))


MAXIMUM_MATCHING = Problem(
    name="maximum-matching",
    summary="Match as many as possible, with König's vertex cover as proof",
    request_schema=GraphRequestSchema(),
    result=MaximumMatchingResult,
    examples={"Three people, two shifts": STAFF},
    solve=solve_maximum_matching,
    describe=describe_maximum_matching,
    checker=Checker(
        check=check_maximum_matching, read_claim=_read_maximum, judge_plan=judge_matching
    ),
)


DECOMPOSITION = Problem(
    name="decomposition",
    summary="Find all bottlenecks, and the forced and impossible edges (Dulmage-Mendelsohn)",
    request_schema=DecompositionRequestSchema(),
    result=DecompositionResult,
    examples={"Three people, two shifts": STAFF, "Forced choices": SHIFTS},
    solve=decompose,
    describe=describe_decomposition,
    checker=Checker(
        check=check_decomposition, read_claim=_read_decomposition, judge_plan=judge_matching
    ),
)
