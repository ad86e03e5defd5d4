"""/v1/hypergraph-matching."""

from typing import Any

from marshmallow import post_load

from hallmatch.model.hypergraph import (
    Hypergraph,
    HypergraphAnswer,
    HypergraphAssignment,
    HypergraphRequest,
    HypergraphStatus,
    OddCycle,
)
from hallmatch.reading.forms.hyperedges import assemble_hypergraph, read_hyperedges
from hallmatch.reading.forms.lists import Lists
from hallmatch.schemas.answer import AnswerSchema, Commentary, Numbering
from hallmatch.schemas.base import BUDGET, StrictSchema
from hallmatch.schemas.fields import (
    LABEL,
    Choice,
    Count,
    Label,
    Labels,
    Nested,
    Rows,
    Text,
    array_of,
)
from hallmatch.schemas.request import BulkField, RequestSchema, VertexList

_HYPEREDGE = {**array_of(LABEL), "minItems": 1, "uniqueItems": True}


class Hyperedges(BulkField):
    def read(self, value: Any) -> Lists:
        return read_hyperedges(value, BUDGET.get())


class HypergraphSchema(RequestSchema):
    hyperedges = Hyperedges(
        "An object from ids to lists of vertices, or a list whose ids are its positions.",
        {"oneOf": [{"type": "object", "additionalProperties": _HYPEREDGE}, array_of(_HYPEREDGE)]},
    )


def take_hypergraph(loaded: dict[str, Any]) -> Hypergraph:
    return assemble_hypergraph(loaded.pop("hyperedges"), loaded.pop("cover"), BUDGET.get())


class HypergraphRequestSchema(HypergraphSchema):
    cover = VertexList(
        "The paper's U: every hyperedge holds exactly one of these. Without it, the job is a "
        "maximum matching.",
        load_default=None,
    )

    @post_load
    def to_model(self, loaded: dict[str, Any], **_: Any) -> HypergraphRequest:
        return HypergraphRequest(take_hypergraph(loaded), **loaded)


class HypergraphSigmaSchema(StrictSchema):
    v0 = Choice(["e0"], allow_none=True)
    v1 = Label("The r for which σ(v1) = f_r.", allow_none=True)
    vertices = Rows(["label", "label"], "[vertex, hyperedge id]. A vertex not listed has no move.")


class HypergraphAssignmentSchema(StrictSchema):
    reachable = Labels("R, which always holds v0 and v1 too.")
    sigma = Nested(HypergraphSigmaSchema)


class OddCycleSchema(StrictSchema):
    vertices = Labels()
    hyperedges = Labels("Hyperedge i holds vertices i and i + 1, and no other of them.")


class HypergraphStatsSchema(StrictSchema):
    algorithm = Text("lp, or mip if the linear program did not settle it.")
    vertices = Count()
    hyperedges = Count()
    memberships = Count()


class HypergraphAnswerSchema(AnswerSchema):
    status = Choice(HypergraphStatus)
    matching = Labels("Ids of disjoint hyperedges.")
    transversal = Labels("As many vertices, meeting every hyperedge.", allow_none=True)
    assignment = Nested(HypergraphAssignmentSchema, "With matched and no_cover.", allow_none=True)
    odd_cycle = Nested(OddCycleSchema, "With not_balanced, unless time ran out.", allow_none=True)
    fractional_transversal = Rows(
        ["label", "number"],
        "With not_balanced: [vertex, weight], such that every hyperedge weighs at least 1.",
        allow_none=True,
    )
    stats = Commentary(HypergraphStatsSchema)

    def to_model(self, loaded: dict[str, Any], request: HypergraphRequest) -> HypergraphAnswer:
        vertices = Numbering(request.hypergraph.vertices, "vertex")
        ids = Numbering(request.hypergraph.hyperedges, "hyperedge")
        assignment, cycle = loaded.get("assignment"), loaded.get("odd_cycle")
        bound = loaded.get("fractional_transversal")
        if assignment is not None:
            sigma = assignment["sigma"]
            assignment = HypergraphAssignment(
                reachable=vertices.all(assignment["reachable"]),
                v0_moves=sigma["v0"] is not None,
                v1_move=vertices.one(sigma["v1"]),
                movers=vertices.all(sigma["vertices"][0]),
                moves=ids.all(sigma["vertices"][1]),
            )
        if cycle is not None:
            cycle = OddCycle(vertices.all(cycle["vertices"]), ids.all(cycle["hyperedges"]))
        return HypergraphAnswer(
            status=loaded.get("status"),
            matching=ids.optional(loaded.get("matching")),
            transversal=vertices.optional(loaded.get("transversal")),
            assignment=assignment,
            odd_cycle=cycle,
            fractional_transversal=None if bound is None else vertices.valued(bound),
        )
