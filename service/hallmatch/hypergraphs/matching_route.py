"""/v1/hypergraph-matching: its request schema, its reader of claimed answers, and its route."""

from typing import Any

from hallmatch.core.examples import BUNDLES
from hallmatch.core.fields import LABEL, array_of
from hallmatch.core.forms.adjacency import Lists
from hallmatch.core.forms.cautions import similar_labels
from hallmatch.core.graph_schema import BulkField, RequestSchema, VertexList
from hallmatch.core.limits import Budget
from hallmatch.core.numbering import Numbering
from hallmatch.core.problem import Checker, Problem
from hallmatch.hypergraphs.check.answer import check_hypergraph_matching
from hallmatch.hypergraphs.hyperedges import assemble_hypergraph, read_hyperedges
from hallmatch.hypergraphs.matching_result import (
    HypergraphMatchingResult,
    describe_hypergraph_matching,
)
from hallmatch.hypergraphs.model import (
    Hypergraph,
    HypergraphAnswer,
    HypergraphAssignment,
    HypergraphRequest,
    OddCycle,
)
from hallmatch.hypergraphs.plans import judge_hyperedges
from hallmatch.hypergraphs.solve.matching import match_hypergraph, with_evidence_on_balance

_HYPEREDGE = {**array_of(LABEL), "minItems": 1, "uniqueItems": True}


class Hyperedges(BulkField):
    def read_within(self, value: Any, budget: Budget) -> Lists:
        return read_hyperedges(value, budget)


class HypergraphSchema(RequestSchema):
    hyperedges = Hyperedges(
        "An object from ids to lists of vertices, or a list whose ids are its positions.",
        {"oneOf": [{"type": "object", "additionalProperties": _HYPEREDGE}, array_of(_HYPEREDGE)]},
    )


def take_hypergraph(loaded: dict[str, Any], budget: Budget) -> Hypergraph:
    hypergraph = assemble_hypergraph(loaded.pop("hyperedges"), loaded.pop("cover"), budget)
    loaded["warnings"] = tuple(similar_labels(hypergraph.vertices, "of the hypergraph"))
    return hypergraph


class HypergraphRequestSchema(HypergraphSchema):
    cover = VertexList(
        "The paper's U: every hyperedge holds exactly one of these. Without it, the job is a "
        "maximum matching.",
        load_default=None,
    )

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> HypergraphRequest:
        return HypergraphRequest(take_hypergraph(loaded, budget), **loaded)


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
    name="hypergraph-matching",
    summary="Give every job one of its bundles, sharing no resource",
    request_schema=HypergraphRequestSchema(),
    result=HypergraphMatchingResult,
    examples={
        "Bundles": BUNDLES,
        "A triangle, which is not balanced": {"hyperedges": [[1, 2], [2, 3], [3, 1]]},
    },
    solve=match_hypergraph,
    describe=describe_hypergraph_matching,
    checker=Checker(
        check=check_hypergraph_matching,
        read_claim=_read_claim,
        judge_plan=judge_hyperedges,
        strengthen=with_evidence_on_balance,
    ),
)
