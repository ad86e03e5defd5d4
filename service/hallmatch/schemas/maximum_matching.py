"""/v1/maximum-matching and /v1/decomposition."""

from itertools import chain
from typing import Any

import numpy as np
from marshmallow import post_load

from hallmatch.model.arrays import Adjacency
from hallmatch.model.decomposition import Blocks, DecompositionAnswer
from hallmatch.model.graph import Label
from hallmatch.model.maximum_matching import GraphRequest, MaximumMatchingAnswer
from hallmatch.schemas.answer import (
    AnswerSchema,
    Commentary,
    GraphNumbering,
    Numbering,
    SidesSchema,
    StatsSchema,
)
from hallmatch.schemas.base import BUDGET
from hallmatch.schemas.fields import Count, Nested, Rows
from hallmatch.schemas.graph import GraphSchema, take_graph


class GraphRequestSchema(GraphSchema):
    @post_load
    def to_model(self, loaded: dict[str, Any], **_: Any) -> GraphRequest:
        return GraphRequest(take_graph(loaded), **loaded)


class DecompositionRequestSchema(GraphSchema):
    @post_load
    def to_model(self, loaded: dict[str, Any], **_: Any) -> GraphRequest:
        graph = take_graph(loaded)
        BUDGET.get().spend_on_reply(graph.left, graph.edges.left)
        BUDGET.get().spend_on_reply(graph.right, graph.edges.right)
        return GraphRequest(graph, **loaded)


class MaximumMatchingAnswerSchema(AnswerSchema):
    size = Count()
    matching = Rows(["label", "label"], "[left, right], in left order.")
    unmatched = Nested(SidesSchema)
    vertex_cover = Nested(SidesSchema, "As many vertices as pairs, meeting every edge (König).")
    stats = Commentary(StatsSchema)

    def to_model(self, loaded: dict[str, Any], request: GraphRequest) -> Any:
        numbering = GraphNumbering(request.graph)
        return MaximumMatchingAnswer(
            size=loaded.get("size"),
            matching=numbering.pairs(loaded.get("matching")),
            unmatched=numbering.sides(loaded.get("unmatched")),
            vertex_cover=numbering.sides(loaded.get("vertex_cover")),
        )


class DecompositionAnswerSchema(MaximumMatchingAnswerSchema):
    crowded = Nested(SidesSchema, "Left vertices that can be left out, and their neighbors.")
    blocks = Nested(SidesSchema, "Irreducible, with left[i] matched to right[i].", many=True)
    spare = Nested(SidesSchema, "Right vertices that can be left out, and their neighbors.")
    forced_edges = Rows(["label", "label"], "In every maximum matching.")
    impossible_edges = Rows(["label", "label"], "In no maximum matching.")

    def to_model(self, loaded: dict[str, Any], request: GraphRequest) -> DecompositionAnswer:
        numbering = GraphNumbering(request.graph)
        blocks = None
        if "blocks" in loaded:
            blocks = Blocks(
                _lists([block["left"] for block in loaded["blocks"]], numbering.left),
                _lists([block["right"] for block in loaded["blocks"]], numbering.right),
            )
        return DecompositionAnswer(
            maximum=super().to_model(loaded, request),
            crowded=numbering.sides(loaded.get("crowded")),
            blocks=blocks,
            spare=numbering.sides(loaded.get("spare")),
            forced_edges=numbering.pairs(loaded.get("forced_edges")),
            impossible_edges=numbering.pairs(loaded.get("impossible_edges")),
        )


def _lists(lists: list[list[Label]], numbering: Numbering) -> Adjacency:
    starts = np.cumsum([0, *map(len, lists)], dtype=np.uint32)
    return Adjacency(starts, numbering.all(list(chain.from_iterable(lists))))
