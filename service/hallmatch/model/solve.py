"""The request and answer of /v1/solve: match every left vertex, or prove that impossible."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from hallmatch.model.arrays import Ints, Pairs, Vertices
from hallmatch.model.graph import Graph
from hallmatch.model.request import Request

Algorithm: TypeAlias = Literal["auto", "game", "game-literal", "push-relabel"]
SolveStatus: TypeAlias = Literal["matched", "hall_violation"]

INTRODUCTION, DELETION = 0, 1


@dataclass(frozen=True, slots=True)
class SolveRequest(Request):
    graph: Graph
    algorithm: Algorithm = "auto"
    trace_length: int | None = None
    """Most steps to record, or None for no trace."""


class HallSet(NamedTuple):
    """Left vertices that outnumber their neighbors."""

    left: Ints
    neighbors: Ints | None
    """Another solver's answer may leave these out."""


class Assignment(NamedTuple):
    """The game's winning strategy, the paper's (R, σ). R always holds v0 and v1."""

    reachable: Vertices
    v0_moves: bool
    """Whether σ(v0) = v1."""
    v1_move: int
    """σ(v1): a left vertex, or NONE."""
    left_moves: Pairs
    """σ(left[i]) = right[i]."""
    right_moves: Pairs
    """σ(right[i]) = left[i]."""


class Steps(NamedTuple):
    """Passes of Algorithm 1, as rows (INTRODUCTION, z, w) and (DELETION, v[k-1], v[k]).

    Vertices share one numbering: first the left side, then the right side, v1 and v0.
    """

    rows: Ints
    truncated: bool


@dataclass(frozen=True, slots=True)
class SolveAnswer:
    """A part is None where it does not apply, or where another solver's answer left it out."""

    status: SolveStatus | None
    matching: Pairs | None
    hall_set: HallSet | None
    assignment: Assignment | None
    algorithm: str = ""
    iterations: int = 0
    trace: Steps | None = None
