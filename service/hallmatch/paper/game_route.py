"""/v1/game: its request schema, the validation of `play`, and its route."""

from typing import Any

import numpy as np

from hallmatch.core import graph as model
from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.examples import SHIFTS
from hallmatch.core.fields import Choice, Labels
from hallmatch.core.forms.labels import index_labels
from hallmatch.core.graph import Ints
from hallmatch.core.graph_schema import GraphSchema
from hallmatch.core.limits import Budget
from hallmatch.core.problem import Problem
from hallmatch.core.quoting import quote
from hallmatch.core.suggestions import LabelSuggester
from hallmatch.paper.game_result import GameResult, describe_game
from hallmatch.paper.model import Algorithm, GameRequest
from hallmatch.paper.solve.game import play_game


class GameRequestSchema(GraphSchema):
    play = Labels(
        "The vertices chosen after v0 v1: alternately left (Player 2) and right (Player 1).",
        load_default=list,
    )
    algorithm = Choice(Algorithm, "Whose assignment the winner follows.", load_default="auto")

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> GameRequest:
        graph = self.take_graph(loaded, budget)
        return GameRequest(graph, _legal_play(graph, loaded.pop("play")), **loaded)


def _legal_play(graph: model.Graph, play: list[model.Label]) -> Ints:
    sides = graph.left, graph.right
    unused = [index_labels(labels) for labels in sides] if play else []
    path: list[int] = []
    for turn, label in enumerate(play):
        side = turn % 2
        if label not in unused[side]:
            if label in sides[side]:
                raise illegal_move(turn, f"{quote(label)} has been chosen already.")
            name = ("left", "right")[side]
            missing = LabelSuggester(sides[side], name).missing(label)
            raise illegal_move(turn, f"Player {2 - side} chooses a {name} vertex here. {missing}")
        path.append(unused[side].pop(label))
        if turn > 0:
            left, right = (path[-2], path[-1]) if side else (path[-1], path[-2])
            if right not in graph.adjacency.of(left):
                raise illegal_move(
                    turn, f"{quote(label)} is not a neighbor of {quote(play[turn - 1])}."
                )
    return np.array(path, np.int32)


def illegal_move(turn: int, reason: str) -> InvalidRequestError:
    return InvalidRequestError.at(pointer("play", turn), f"Illegal move. {reason}")


GAME = Problem(
    name="game",
    summary="Say who wins the paper's game from a position, and how",
    request_schema=GameRequestSchema(),
    result=GameResult,
    examples={"After one move": {**SHIFTS, "play": ["ann"]}},
    solve=play_game,
    describe=describe_game,
    checker=None,
)
