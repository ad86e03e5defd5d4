"""Minimum- or maximum-weight matching, proved by a dual solution (Egerváry's potentials)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from hallmatch.model.arrays import Ints, Pairs, Vertices, Weights
from hallmatch.model.graph import Graph
from hallmatch.model.request import Request
from hallmatch.model.solve import HallSet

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


class Valued(NamedTuple):
    """values[i] belongs to vertices[i]. A vertex that is not listed has 0."""

    vertices: Ints
    values: Weights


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
