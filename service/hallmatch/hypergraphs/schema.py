"""The two hypergraph routes: what each request holds, and which functions answer it."""

from typing import Any

from hallmatch.core.errors import quote
from hallmatch.core.forms.labels import LabelIndex, similar_labels
from hallmatch.core.graph import NONE, Label
from hallmatch.core.graph_schema import RequestSchema, VertexList
from hallmatch.core.limits import Budget
from hallmatch.core.problem import Checker, Problem
from hallmatch.hypergraphs import result
from hallmatch.hypergraphs.check import check_hypergraph_matching
from hallmatch.hypergraphs.claims import judge_hyperedges, read_claim
from hallmatch.hypergraphs.fields import Hyperedges, Moves, assemble_hypergraph
from hallmatch.hypergraphs.model import (
    Hypergraph,
    HypergraphGameRequest,
    HypergraphRequest,
    Move,
    StrongPath,
)
from hallmatch.hypergraphs.solve.game import play_hypergraph_game
from hallmatch.hypergraphs.solve.matching import match_hypergraph, with_evidence_on_balance
from hallmatch.paper.schema import illegal_move

BUNDLES = {
    "hyperedges": {
        "a1": ["jobA", "gpu1", "disk1"],
        "a2": ["jobA", "gpu2"],
        "b1": ["jobB", "gpu1"],
    },
    "cover": ["jobA", "jobB"],
}
_VERTEX_RULES = (
    "in the cover",
    "the vertex that Player 1 opened with",
    "a new vertex of the last hyperedge, and of no earlier one",
)
"""What a move's vertex must be: in the first turn, in the second, and from then on."""


class HypergraphSchema(RequestSchema):
    hyperedges = Hyperedges(
        "An object from ids to lists of vertices, or a list whose ids are its positions."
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


HYPERGRAPH_MATCHING = Problem(
    name="hypergraph-matching",
    summary="Give every job one of its bundles, sharing no resource",
    request_schema=HypergraphRequestSchema(),
    result=result.HypergraphMatchingResult,
    examples={
        "Bundles": BUNDLES,
        "A triangle, which is not balanced": {"hyperedges": [[1, 2], [2, 3], [3, 1]]},
    },
    solve=match_hypergraph,
    describe=result.describe_hypergraph_matching,
    checker=Checker(
        check=check_hypergraph_matching,
        read_claim=read_claim,
        judge_plan=judge_hyperedges,
        strengthen=with_evidence_on_balance,
    ),
)


class HypergraphGameRequestSchema(HypergraphSchema):
    cover = VertexList("The paper's U: every hyperedge holds exactly one of these.")
    play = Moves(
        "The moves after v0 e0. Player 1 opens with a vertex r of the cover, which stands for v1 "
        "and f_r. Every later move is [vertex, hyperedge id].",
        load_default=list,
    )

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> HypergraphGameRequest:
        hypergraph = take_hypergraph(loaded, budget)
        budget.spend_on_reply(hypergraph.hyperedges, hypergraph.members.owners())
        return HypergraphGameRequest(
            hypergraph, _legal_play(hypergraph, loaded.pop("play")), **loaded
        )


def _legal_play(hypergraph: Hypergraph, play: list[list[Label]]) -> list[Move]:
    """The moves of a play, as numbers. Raises at the first illegal one."""
    vertices = LabelIndex(hypergraph.vertices).numbers
    ids = LabelIndex(hypergraph.hyperedges).numbers
    path = StrongPath(hypergraph)
    for turn, (label, *rest) in enumerate(play):
        vertex = vertices.get(label, NONE)
        if vertex not in path.next_vertices():
            rule = _VERTEX_RULES[min(turn, 2)]
            raise illegal_move(turn, f"{quote(label)} is not {rule}.")
        hyperedge = ids.get(rest[0], NONE) if rest else NONE
        if hyperedge not in path.next_hyperedges(vertex):
            rule = f"a hyperedge that holds {quote(label)} and no vertex chosen before it"
            raise illegal_move(turn, f"{quote(rest[0])} is not {rule}.")
        path.push(Move(vertex, hyperedge))
    return path.moves


HYPERGRAPH_GAME = Problem(
    name="hypergraph-game",
    summary="Play the paper's game on a hypergraph",
    request_schema=HypergraphGameRequestSchema(),
    result=result.HypergraphGameResult,
    examples={"After the opening": {**BUNDLES, "play": ["jobA"]}},
    solve=play_hypergraph_game,
    describe=result.describe_hypergraph_game,
    checker=None,
)
