"""/v1/weighted-matching."""

from typing import Any

from marshmallow import post_load

from hallmatch.checker.potentials import check_weighted_matching
from hallmatch.model.weighted_matching import (
    Objective,
    Potentials,
    Size,
    WeightedAlgorithm,
    WeightedAnswer,
    WeightedRequest,
)
from hallmatch.problems.problem import Problem, Proof
from hallmatch.results.weighted_matching import WeightedMatchingResult, describe_weighted
from hallmatch.schemas.fields import Choice
from hallmatch.schemas.graph import GraphSchema, take_graph
from hallmatch.schemas.numbering import GraphNumbering, exact_array
from hallmatch.solver.weighted.matching import solve_weighted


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


def _read_claim(loaded: dict[str, Any], request: WeightedRequest) -> WeightedAnswer:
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


WEIGHTED_MATCHING = Problem(
    "weighted-matching",
    "Find the cheapest or heaviest matching, with Egerváry's potentials as proof",
    WeightedRequestSchema(),
    WeightedMatchingResult,
    {
        "The cheapest assignment": {
            "objective": "min",
            "matrix": [[4, 1, 3], [2, 0, 5], [3, 2, None]],
        },
        "The best of any size": {
            "objective": "max",
            "size": "any",
            "adjacency": {"ann": {"mon": 9.5, "tue": 1}, "bo": {"mon": 2}},
        },
    },
    solve_weighted,
    describe_weighted,
    Proof(check_weighted_matching, _read_claim),
)
