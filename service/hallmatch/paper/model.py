"""The requests and answers of the paper's routes, with vertices as numbers.

A part of an answer is None where it does not apply, or where another solver's answer left it out.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from hallmatch.core.graph import Adjacency, HallSet, Ints, Pairs, Vertices
from hallmatch.core.request import GraphRequest

Algorithm: TypeAlias = Literal["auto", "game", "game-literal", "push-relabel"]
SolveStatus: TypeAlias = Literal["matched", "hall_violation"]

INTRODUCTION, DELETION = 0, 1


@dataclass(frozen=True, slots=True)
class SolveRequest(GraphRequest):
    algorithm: Algorithm = "auto"
    trace_length: int | None = None
    """Most steps to record, or None for no trace."""


class Sigma(NamedTuple):
    """The winning move from each vertex that has one."""

    v0: Literal["v1"] | None
    v1: int
    """A left vertex, or NONE."""
    left: Pairs
    """σ(left[i]) = right[i]."""
    right: Pairs
    """σ(right[i]) = left[i]."""


class Assignment(NamedTuple):
    """The game's winning strategy, the paper's (R, σ). R always holds v0 and v1."""

    reachable: Vertices
    sigma: Sigma


class Steps(NamedTuple):
    """Passes of Algorithm 1, as rows (INTRODUCTION, z, w) and (DELETION, v[k-1], v[k]).

    Vertices share one numbering: first the left side, then the right side, v1 and v0.
    """

    rows: Ints
    truncated: bool


@dataclass(frozen=True, slots=True)
class SolveAnswer:
    status: SolveStatus | None
    matching: Pairs | None
    hall_certificate: HallSet | None
    assignment: Assignment | None
    algorithm: str = ""
    iterations: int = 0
    steps: Steps | None = None


@dataclass(frozen=True, slots=True)
class MaximumMatchingAnswer:
    size: int | None
    matching: Pairs | None
    unmatched: Vertices | None
    vertex_cover: Vertices | None


class Blocks(NamedTuple):
    """The irreducible blocks, in order: each one's left vertices, and their matched partners."""

    left: Adjacency
    right: Adjacency


@dataclass(frozen=True, slots=True)
class DecompositionAnswer(MaximumMatchingAnswer):
    crowded: Vertices | None
    blocks: Blocks | None
    spare: Vertices | None
    forced_edges: Pairs | None
    impossible_edges: Pairs | None
