"""/v1/weighted-matching."""

from typing import Any

from marshmallow import post_load

from hallmatch.model.weighted_matching import (
    Objective,
    Potentials,
    Size,
    WeightedAlgorithm,
    WeightedAnswer,
    WeightedRequest,
    WeightedStatus,
)
from hallmatch.schemas.answer import (
    AnswerSchema,
    Commentary,
    GraphNumbering,
    HallCertificateSchema,
    SidesSchema,
    StatsSchema,
    exact_array,
)
from hallmatch.schemas.base import StrictSchema
from hallmatch.schemas.fields import Choice, Nested, Number, Rows
from hallmatch.schemas.graph import GraphSchema, take_graph


class WeightedRequestSchema(GraphSchema):
    weighted = True

    objective = Choice(Objective)
    size = Choice(
        Size,
        "The best among the matchings with the most pairs, those that cover the left side, or all.",
        load_default="maximum",
    )
    algorithm = Choice(
        WeightedAlgorithm,
        "hungarian-game is the paper's Hungarian method over ComputeAssignment.",
        load_default="auto",
    )

    @post_load
    def to_model(self, loaded: dict[str, Any], **_: Any) -> WeightedRequest:
        return WeightedRequest(take_graph(loaded), **loaded)


class PotentialsSchema(StrictSchema):
    left = Rows(["label", "number"], "[vertex, p]. A vertex that is not listed has 0.")
    right = Rows(["label", "number"], "[vertex, q].")
    offset = Number()


class WeightedAnswerSchema(AnswerSchema):
    status = Choice(WeightedStatus, "With hall_violation, the parts of an optimal answer are null.")
    matching = Rows(
        ["label", "label", "number"],
        "[left, right, weight], in left order. /v1/verify does without the weights.",
        last_is_optional=True,
        allow_none=True,
    )
    total = Number(allow_none=True)
    unmatched = Nested(SidesSchema, allow_none=True)
    potentials = Nested(PotentialsSchema, "Egerváry's proof of optimality.", allow_none=True)
    vertex_cover = Nested(SidesSchema, "Shows that no matching is larger.", allow_none=True)
    tolerance = Number("Slack allowed per condition. 0 for integer weights.", allow_none=True)
    hall_certificate = Nested(HallCertificateSchema, allow_none=True)
    stats = Commentary(StatsSchema)

    def to_model(self, loaded: dict[str, Any], request: WeightedRequest) -> WeightedAnswer:
        numbering = GraphNumbering(request.graph)
        columns, potentials = loaded.get("matching"), loaded.get("potentials")
        if potentials is not None:
            potentials = Potentials(
                numbering.left.valued(potentials["left"]),
                numbering.right.valued(potentials["right"]),
                potentials["offset"],
            )
        return WeightedAnswer(
            status=loaded.get("status"),
            matching=numbering.pairs(columns),
            matched_weights=exact_array(columns[2]) if columns and len(columns) == 3 else None,
            total=loaded.get("total"),
            unmatched=numbering.sides(loaded.get("unmatched")),
            potentials=potentials,
            vertex_cover=numbering.sides(loaded.get("vertex_cover")),
            tolerance=loaded.get("tolerance"),
            hall_set=numbering.hall_set(loaded.get("hall_certificate")),
        )
