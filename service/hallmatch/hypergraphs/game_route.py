"""/v1/hypergraph-game: its request schema, the validation of `play`, and its route."""

from typing import Any

from hallmatch.core.examples import BUNDLES
from hallmatch.core.fields import Moves
from hallmatch.core.forms.labels import index_labels
from hallmatch.core.graph import NONE
from hallmatch.core.graph_schema import VertexList
from hallmatch.core.limits import Budget
from hallmatch.core.problem import Problem
from hallmatch.core.quoting import quote
from hallmatch.hypergraphs.game_result import HypergraphGameResult, describe_hypergraph_game
from hallmatch.hypergraphs.matching_route import HypergraphSchema, take_hypergraph
from hallmatch.hypergraphs.model import Hypergraph, HypergraphGameRequest, Move
from hallmatch.hypergraphs.solve.game import play_hypergraph_game
from hallmatch.hypergraphs.strong_path import StrongPath
from hallmatch.paper.game_route import illegal_move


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


def _legal_play(hypergraph: Hypergraph, play: list[Any]) -> list[Move]:
    vertices, ids = index_labels(hypergraph.vertices), index_labels(hypergraph.hyperedges)
    path = StrongPath(hypergraph)
    for turn, (label, *rest) in enumerate(play):
        vertex = vertices.get(label, NONE)
        if vertex not in path.next_vertices():
            rule = {0: "in the cover", 1: "the vertex that Player 1 opened with"}.get(
                turn, "a new vertex of the last hyperedge, and of no earlier one"
            )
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
    result=HypergraphGameResult,
    examples={"After the opening": {**BUNDLES, "play": ["jobA"]}},
    solve=play_hypergraph_game,
    describe=describe_hypergraph_game,
    checker=None,
)
