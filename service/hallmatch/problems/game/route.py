"""/v1/game: its request schema, the validation of `play`, and its route."""

from typing import Any

import numpy as np

from hallmatch.common.errors import InvalidRequestError, pointer
from hallmatch.common.quoting import quote
from hallmatch.model import graph as model
from hallmatch.model.arrays import Ints
from hallmatch.model.game import GameRequest
from hallmatch.model.solve import Algorithm
from hallmatch.problems.examples import SHIFTS
from hallmatch.problems.game.result import GameResult, describe_game
from hallmatch.problems.problem import Problem
from hallmatch.reading.graph.labels import index_labels
from hallmatch.reading.graph.suggestions import LabelSuggester
from hallmatch.schemas.fields import Choice, Labels
from hallmatch.schemas.graph import GraphSchema
from hallmatch.solver.game import play_game


class GameRequestSchema(GraphSchema):
    play = Labels(
        "The vertices chosen after v0 v1: alternately left (Player 2) and right (Player 1).",
        load_default=list,
    )
    algorithm = Choice(Algorithm, "Whose assignment the winner follows.", load_default="auto")

    def to_model(self, loaded: dict[str, Any]) -> GameRequest:
        graph = self.take_graph(loaded)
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
    "game",
    "Say who wins the paper's game from a position, and how",
    GameRequestSchema(),
    GameResult,
    {"After one move": {**SHIFTS, "play": ["ann"]}},
    play_game,
    describe_game,
)
