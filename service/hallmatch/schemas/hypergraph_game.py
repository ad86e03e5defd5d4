"""/v1/hypergraph-game."""

from functools import partial
from typing import Any

from marshmallow import post_load

from hallmatch.common.errors import InvalidRequestError, pointer
from hallmatch.common.quoting import quote
from hallmatch.common.strong_path import StrongPath
from hallmatch.model.arrays import NONE
from hallmatch.model.game import Player
from hallmatch.model.hypergraph import Hypergraph, HypergraphGameRequest, Move
from hallmatch.reading.graph.labels import index_labels, read_labels
from hallmatch.schemas.base import BUDGET
from hallmatch.schemas.fields import LABEL, Choice, Field, array_of, expect_list, tuple_of
from hallmatch.schemas.game import PositionSchema, illegal_move
from hallmatch.schemas.hypergraph_matching import HypergraphSchema, take_hypergraph
from hallmatch.schemas.request import VertexList

_MOVE = {"oneOf": [LABEL, tuple_of(LABEL, LABEL)]}


class OneMove(Field):
    json_schema = _MOVE


class Moves(Field):
    json_schema = array_of(_MOVE)

    def read(self, value: Any) -> list[Any]:
        moves = expect_list(value, "a list of moves")
        for turn, move in enumerate(moves):
            if turn == 0:
                moves[0] = read_labels([move], pointer)
            elif isinstance(move, list | tuple) and len(move) == 2:
                moves[turn] = read_labels(list(move), partial(pointer, turn))
            else:
                detail = "After the first, each move is [vertex, hyperedge id]."
                raise InvalidRequestError.at(pointer(turn), detail)
        return moves


class HypergraphGameRequestSchema(HypergraphSchema):
    cover = VertexList("The paper's U: every hyperedge holds exactly one of these.")
    play = Moves(
        "The moves after v0 e0. Player 1 opens with a vertex r of the cover, which stands for v1 "
        "and f_r. Every later move is [vertex, hyperedge id].",
        load_default=list,
    )

    @post_load
    def to_model(self, loaded: dict[str, Any], **_: Any) -> HypergraphGameRequest:
        hypergraph = take_hypergraph(loaded)
        BUDGET.get().spend_on_reply(hypergraph.hyperedges, hypergraph.members.owners())
        return HypergraphGameRequest(
            hypergraph, _legal_play(hypergraph, loaded.pop("play")), **loaded
        )


class HypergraphGameAnswerSchema(PositionSchema):
    legal_moves = Moves()
    winner = Choice(
        Player, "null where it cannot be proved; the summary says why.", allow_none=True
    )
    winning_move = OneMove("If the player to move is the winner.", allow_none=True)
    strategy_move = OneMove("The move of Proposition 5, proved to win or not.", allow_none=True)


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
