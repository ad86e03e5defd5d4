"""The request and answer of a weighted matching, and their forms for a whole matrix."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.forms.entries import Dense
from hallmatch.core.forms.sides import assemble_graph
from hallmatch.core.graph import (
    Cell,
    Graph,
    HallSet,
    Label,
    Needs,
    Pairs,
    Valued,
    Vertices,
    Weights,
)
from hallmatch.core.limits import CEILINGS, Budget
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

    @property
    def sign(self) -> int:
        """A weight times this is a cost."""
        return 1 if self.objective == "min" else -1


@dataclass(frozen=True)
class WholeMatrix:
    """A graph that came as a matrix. Its edges are listed only if something asks for them."""

    dense: Dense
    left: list[Label]
    right: list[Label]

    @cached_property
    def graph(self) -> Graph:
        paid_for = Budget(CEILINGS)  # The request's budget was charged when the matrix was read.
        return assemble_graph(self.dense.entries(), self.left, self.right, True, paid_for)


@dataclass(frozen=True, slots=True)
class WeightedRequest(WeightedOptions):
    given: Graph | WholeMatrix
    needs: Needs | None = None

    @property
    def graph(self) -> Graph:
        return self.given.graph if isinstance(self.given, WholeMatrix) else self.given

    @property
    def side_labels(self) -> tuple[list[Label], list[Label]]:
        return self.given.left, self.given.right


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
    gap: int | float | None = None
    """A duality gap that the checker must confirm. A reply has the one that it proved."""
    vertex_cover: Vertices | None = None
    tolerance: int | float | None = None
    hall_set: HallSet | None = None
    algorithm: str = ""
    is_claim: bool = False
    """Whether a caller sent it. Then its pairs can be judged alone, if its proof is too loose."""


Cells: TypeAlias = Annotated[NDArray[Cell], "2-D", "read-only"]
Floats: TypeAlias = NDArray[np.float64]
Positions: TypeAlias = NDArray[np.intp]
Terms: TypeAlias = Annotated[Floats, "2-D"]
"""Each row is one Term laid flat: p, then q, then the offset."""


class Matrix(NamedTuple):
    weights: Weights
    """2-D, of a Cell type, and contiguous by rows or by columns."""
    sign: float
    """A weight times this is a cost. An infinite cost is no edge."""
    threshold: float | None
    """None if the smaller side must be matched. Otherwise any size will do."""


class Term(NamedTuple):
    """Egerváry's potentials for the costs, one for each row and each column."""

    p: Floats
    q: Floats
    offset: float


class MatrixAnswer(NamedTuple):
    rows: Positions
    columns: Positions
    """The pairs, in row order."""
    potentials: Term
    corrections: Terms = np.empty((0, 0))
    """Further terms to be added exactly, where one float for each potential is too coarse."""


class MatrixVerdict(NamedTuple):
    """What the checker has proved of an answer, and has seen on its way through the cells."""

    gap: float
    tolerance: float
    is_whole: bool
    edge_count: int
