"""The request and answer for a position of the paper's game on a graph."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from hallmatch.model.arrays import Ints
from hallmatch.model.graph import Graph
from hallmatch.model.request import Request
from hallmatch.model.solve import Algorithm

Player: TypeAlias = Literal[1, 2]


def opponent(player: Player) -> Player:
    return 2 if player == 1 else 1


@dataclass(frozen=True, slots=True)
class GameRequest(Request):
    graph: Graph
    play: Ints
    """A legal path after v0 v1: a left vertex, a right one, a left one, and so on."""
    algorithm: Algorithm = "auto"

    @property
    def to_move(self) -> Player:
        """Player 2 chooses left vertices, and Player 1 right ones."""
        return 1 if len(self.play) % 2 else 2


@dataclass(frozen=True, slots=True)
class GameAnswer:
    legal_moves: Ints
    winning_move: int
    """NONE if the player to move loses."""
