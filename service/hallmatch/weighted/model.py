"""Minimum- or maximum-weight matching, proved by a dual solution (Egerváry's potentials)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from hallmatch.core.graph import Graph, HallSet, Label, Pairs, Valued, Vertices, Weights
from hallmatch.core.request import Request

Objective: TypeAlias = Literal["min", "max"]
Size: TypeAlias = Literal["maximum", "cover-left", "any"]
WeightedAlgorithm: TypeAlias = Literal["auto", "hungarian-game"]
WeightedStatus: TypeAlias = Literal["optimal", "hall_violation"]


@dataclass(frozen=True, slots=True, kw_only=True)
class WeightedOptions(Request):
    objective: Objective
    size: Size = "maximum"
    algorithm: WeightedAlgorithm = "auto"
    threshold: int | float = 0
    """For size any: a pair's value is the margin by which its weight is better than this."""


@dataclass(frozen=True, slots=True)
class WeightedRequest(WeightedOptions):
    graph: Graph

    @property
    def side_labels(self) -> tuple[list[Label], list[Label]]:
        return self.graph.left, self.graph.right


class Potentials(NamedTuple):
    left: Valued
    right: Valued
    offset: int | float


@dataclass(frozen=True, slots=True)
class WeightedAnswer:
    """A part is None where it does not apply, or where another solver's answer left it out."""

    status: WeightedStatus | None
    matching: Pairs | None = None
    matched_weights: Weights | None = None
    total: int | float | None = None
    unmatched: Vertices | None = None
    potentials: Potentials | None = None
    corrections: Sequence[Potentials] = ()
    """Further terms of the potentials, where one float each is too coarse."""
    witness: Sequence[Potentials] = ()
    """Our own exact potentials, which /v1/verify computes if the claimed ones are too loose."""
    rival: Pairs | None = None
    """With those, our own optimum. No part of it may be much better than the claim's."""
    gap: int | float | None = None
    """The duality gap that a caller claims. Our own answers report the checker's."""
    vertex_cover: Vertices | None = None
    tolerance: int | float | None = None
    hall_set: HallSet | None = None
    algorithm: str = ""
