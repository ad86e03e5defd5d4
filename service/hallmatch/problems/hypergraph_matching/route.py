"""/v1/hypergraph-matching: its request schema, its reader of claimed answers, and its route."""

from typing import Any

from hallmatch.checker.hypergraph.answer import check_hypergraph_matching
from hallmatch.model.hypergraph import (
    Hypergraph,
    HypergraphAnswer,
    HypergraphAssignment,
    HypergraphRequest,
    OddCycle,
)
from hallmatch.problems.examples import BUNDLES
from hallmatch.problems.hypergraph_matching.result import (
    HypergraphMatchingResult,
    describe_hypergraph_matching,
)
from hallmatch.problems.plans.matchings import judge_hyperedges
from hallmatch.problems.problem import Problem, Proof
from hallmatch.reading.forms.hyperedges import assemble_hypergraph, read_hyperedges
from hallmatch.reading.forms.lists import Lists
from hallmatch.reading.graph.cautions import similar_labels
from hallmatch.schemas.base import BUDGET
from hallmatch.schemas.fields import LABEL, array_of
from hallmatch.schemas.numbering import Numbering
from hallmatch.schemas.request import BulkField, RequestSchema, VertexList
from hallmatch.solver.hypergraph.matching import match_hypergraph, with_evidence_on_balance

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
    hypergraph = assemble_hypergraph(loaded.pop("hyperedges"), loaded.pop("cover"), BUDGET.get())
    loaded["warnings"] = tuple(similar_labels(hypergraph.vertices, "of the hypergraph"))
    return hypergraph


class HypergraphRequestSchema(HypergraphSchema):
    cover = VertexList(
        "The paper's U: every hyperedge holds exactly one of these. Without it, the job is a "
        "maximum matching.",
        load_default=None,
    )

    def to_model(self, loaded: dict[str, Any]) -> HypergraphRequest:
        return HypergraphRequest(take_hypergraph(loaded), **loaded)


def _read_claim(loaded: dict[str, Any], request: HypergraphRequest) -> HypergraphAnswer:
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
        cover_possible=loaded.get("cover_possible"),
        fractional_transversal=None if bound is None else vertices.valued(bound),
    )


HYPERGRAPH_MATCHING = Problem(
    "hypergraph-matching",
    "Give every job one of its bundles, sharing no resource",
    HypergraphRequestSchema(),
    HypergraphMatchingResult,
    {
        "Bundles": BUNDLES,
        "A triangle, which is not balanced": {"hyperedges": [[1, 2], [2, 3], [3, 1]]},
    },
    match_hypergraph,
    describe_hypergraph_matching,
    Proof(check_hypergraph_matching, _read_claim, judge_hyperedges, with_evidence_on_balance),
)
