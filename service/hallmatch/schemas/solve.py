"""/v1/solve."""

from typing import Any

from marshmallow import post_load

from hallmatch.model.arrays import Pairs, Vertices
from hallmatch.model.solve import Algorithm, Assignment, SolveAnswer, SolveRequest, SolveStatus
from hallmatch.schemas.answer import (
    AnswerSchema,
    Commentary,
    GraphNumbering,
    HallCertificateSchema,
    SidesSchema,
    StatsSchema,
)
from hallmatch.schemas.base import BUDGET, StrictSchema
from hallmatch.schemas.fields import Choice, Count, Flag, Label, Nested, Rows
from hallmatch.schemas.graph import GraphSchema, take_graph


class SolveRequestSchema(GraphSchema):
    algorithm = Choice(
        Algorithm,
        "auto runs the game under a work budget, then push-relabel if need be.",
        load_default="auto",
    )
    trace = Flag("Add the steps of ComputeAssignment to the answer.", load_default=False)

    @post_load
    def to_model(self, loaded: dict[str, Any], **_: Any) -> SolveRequest:
        trace_length = BUDGET.get().limits.max_trace_steps if loaded.pop("trace") else None
        return SolveRequest(take_graph(loaded), trace_length=trace_length, **loaded)


class SigmaSchema(StrictSchema):
    v0 = Choice(["v1"], allow_none=True)
    v1 = Label("A left vertex.", allow_none=True)
    left = Rows(["label", "label"], "[left vertex, its move]. A vertex not listed has no move.")
    right = Rows(["label", "label"], "[right vertex, its move].")


class AssignmentSchema(StrictSchema):
    reachable = Nested(SidesSchema, "R, which always holds v0 and v1 too.")
    sigma = Nested(SigmaSchema)


class SolveStatsSchema(StatsSchema):
    iterations = Count("Passes of ComputeAssignment's loop.")


class TraceVertexSchema(StrictSchema):
    side = Choice(["left", "right", "v1", "v0"])
    label = Label("null for v0 and v1.", allow_none=True)


class TraceStepSchema(StrictSchema):
    kind = Choice(
        ["introduction", "deletion"],
        "An introduction appends first, then second if any, to the path. A deletion removes both "
        "from its end, and sets σ(first) = second and σ(second) = ⊥.",
    )
    first = Nested(TraceVertexSchema)
    second = Nested(TraceVertexSchema, allow_none=True)


class TraceSchema(StrictSchema):
    steps = Nested(TraceStepSchema, "The path starts as v0 v1.", many=True)
    truncated = Flag("Whether steps were left out to keep within HALLMATCH_MAX_TRACE_STEPS.")


class SolveAnswerSchema(AnswerSchema):
    status = Choice(SolveStatus)
    matching = Rows(["label", "label"], "[left, right], in left order.", allow_none=True)
    hall_certificate = Nested(HallCertificateSchema, allow_none=True)
    assignment = Nested(AssignmentSchema, "The paper's (R, σ).")
    stats = Commentary(SolveStatsSchema)
    trace = Commentary(TraceSchema, "Only on request.", required=False)

    def to_model(self, loaded: dict[str, Any], request: SolveRequest) -> SolveAnswer:
        numbering = GraphNumbering(request.graph)
        assignment = loaded.get("assignment")
        return SolveAnswer(
            status=loaded.get("status"),
            matching=numbering.pairs(loaded.get("matching")),
            hall_set=numbering.hall_set(loaded.get("hall_certificate")),
            assignment=None if assignment is None else _assignment(assignment, numbering),
        )


def _assignment(loaded: dict[str, Any], numbering: GraphNumbering) -> Assignment:
    left, right = numbering.left, numbering.right
    reachable, sigma = loaded["reachable"], loaded["sigma"]
    return Assignment(
        reachable=Vertices(left.all(reachable["left"]), right.all(reachable["right"])),
        v0_moves=sigma["v0"] is not None,
        v1_move=left.one(sigma["v1"]),
        left_moves=Pairs(left.all(sigma["left"][0]), right.all(sigma["left"][1])),
        right_moves=Pairs(left.all(sigma["right"][1]), right.all(sigma["right"][0])),
    )
