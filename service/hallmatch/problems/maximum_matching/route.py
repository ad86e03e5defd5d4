"""/v1/maximum-matching and /v1/decomposition: request schemas, readers of claims, and routes."""

from itertools import chain
from typing import Any

import numpy as np

from hallmatch.checker.decomposition import check_decomposition
from hallmatch.checker.vertex_cover import check_maximum_matching
from hallmatch.model.arrays import Adjacency
from hallmatch.model.graph import Label
from hallmatch.model.maximum_matching import (
    Blocks,
    DecompositionAnswer,
    GraphRequest,
    MaximumMatchingAnswer,
)
from hallmatch.problems.examples import SHIFTS, STAFF
from hallmatch.problems.maximum_matching.result import (
    DecompositionResult,
    MaximumMatchingResult,
    describe_decomposition,
    describe_maximum_matching,
)
from hallmatch.problems.plans.matchings import judge_matching
from hallmatch.problems.problem import Problem, Proof
from hallmatch.schemas.base import BUDGET
from hallmatch.schemas.graph import GraphSchema
from hallmatch.schemas.numbering import GraphNumbering, Numbering
from hallmatch.solver.decomposition import decompose
from hallmatch.solver.maximum_matching import solve_maximum_matching


class GraphRequestSchema(GraphSchema):
    def to_model(self, loaded: dict[str, Any]) -> GraphRequest:
        return GraphRequest(self.take_graph(loaded), **loaded)


class DecompositionRequestSchema(GraphSchema):
    def to_model(self, loaded: dict[str, Any]) -> GraphRequest:
        graph = self.take_graph(loaded)
        BUDGET.get().spend_on_reply(graph.left, graph.edges.left)
        BUDGET.get().spend_on_reply(graph.right, graph.edges.right)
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
    "maximum-matching",
    "Match as many as possible, with König's vertex cover as proof",
    GraphRequestSchema(),
    MaximumMatchingResult,
    {"Three people, two shifts": STAFF},
    solve_maximum_matching,
    describe_maximum_matching,
    Proof(check_maximum_matching, _read_maximum, judge_matching),
)


DECOMPOSITION = Problem(
    "decomposition",
    "Find all bottlenecks, and the forced and impossible edges (Dulmage-Mendelsohn)",
    DecompositionRequestSchema(),
    DecompositionResult,
    {"Three people, two shifts": STAFF, "Forced choices": SHIFTS},
    decompose,
    describe_decomposition,
    Proof(check_decomposition, _read_decomposition, judge_matching),
)
