"""/v1/hypergraph-game: its request schema, the validation of `play`, and its route."""

from typing import Any

from hallmatch.common.quoting import quote
from hallmatch.common.strong_path import StrongPath
from hallmatch.model.arrays import NONE
from hallmatch.model.hypergraph import Hypergraph, HypergraphGameRequest, Move
from hallmatch.problems.examples import BUNDLES
from hallmatch.problems.game.route import illegal_move
from hallmatch.problems.hypergraph_game.result import HypergraphGameResult, describe_hypergraph_game
from hallmatch.problems.hypergraph_matching.route import HypergraphSchema, take_hypergraph
from hallmatch.problems.problem import Problem
from hallmatch.reading.graph.labels import index_labels
from hallmatch.schemas.base import BUDGET
from hallmatch.schemas.fields import Moves
from hallmatch.schemas.request import VertexList
from hallmatch.solver.hypergraph.game import play_hypergraph_game


class HypergraphGameRequestSchema(HypergraphSchema):
    cover = VertexList("The paper's U: every hyperedge holds exactly one of these.")
    play = Moves(
        "The moves after v0 e0. Player 1 opens with a vertex r of the cover, which stands for v1 "
        "and f_r. Every later move is [vertex, hyperedge id].",
        load_default=list,
    )

    def to_model(self, loaded: dict[str, Any]) -> HypergraphGameRequest:
        hypergraph = take_hypergraph(loaded)
        BUDGET.get().spend_on_reply(hypergraph.hyperedges, hypergraph.members.owners())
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
    "hypergraph-game",
    "Play the paper's game on a hypergraph",
    HypergraphGameRequestSchema(),
    HypergraphGameResult,
    {"After the opening": {**BUNDLES, "play": ["jobA"]}},
    play_hypergraph_game,
    describe_hypergraph_game,
)
