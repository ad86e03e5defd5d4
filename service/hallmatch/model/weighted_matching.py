"""The cheapest or heaviest matching, with Egerváry's potentials as its proof."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from hallmatch.model.arrays import Ints, Pairs, Vertices, Weights
from hallmatch.model.graph import Graph
from hallmatch.model.solve import HallSet

Objective: TypeAlias = Literal["min", "max"]
Size: TypeAlias = Literal["maximum", "cover-left", "any"]
WeightedAlgorithm: TypeAlias = Literal["auto", "hungarian-game"]
WeightedStatus: TypeAlias = Literal["optimal", "hall_violation"]

RELATIVE_TOLERANCE = 1e-9
"""Most slack per condition when weights have fractions, as a share of the largest weight."""


@dataclass(frozen=True, slots=True)
class WeightedRequest:
    graph: Graph
    objective: Objective
    size: Size = "maximum"
    algorithm: WeightedAlgorithm = "auto"
    time_limit: float | None = None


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
    vertex_cover: Vertices | None = None
    tolerance: int | float | None = None
    hall_set: HallSet | None = None
    algorithm: str = ""


def integer_bound(graph: Graph) -> int:
    """The largest absolute integer weight that 64-bit arithmetic can solve exactly.

    A potential adds up weights along an alternating path, and the solver adds up a few potentials.
    Nothing it computes exceeds 16 (n + 1) times the largest weight, for a smaller side of n.
    """
    return 2**59 // (min(len(graph.left), len(graph.right)) + 1)


def weight_bound(graph: Graph) -> int | float:
    """Fractions are bounded only so that totals and potentials stay finite."""
    is_exact = graph.weights is None or graph.weights.dtype == np.int64
    return integer_bound(graph) if is_exact else 1e290
