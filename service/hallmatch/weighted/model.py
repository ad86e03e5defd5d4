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
    EXACT_FLOATS,
    Cell,
    Flags,
    Graph,
    HallSet,
    Ints,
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

_TILE = 256
"""Columns that are copied together, so that a transposed copy stays in the cache."""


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
class WeightedRequest(Request):
    given: Graph | WholeMatrix
    objective: Objective
    size: Size = "maximum"
    algorithm: WeightedAlgorithm = "auto"
    threshold: int | float = 0
    """For size any: a pair's value is the margin by which its weight is better than this."""
    needs: Needs | None = None

    @property
    def sign(self) -> int:
        """A weight times this is a cost."""
        return 1 if self.objective == "min" else -1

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


class WeightedPairs(NamedTuple):
    left: Ints
    right: Ints
    weights: Weights | None
    """Another solver's answer may leave these out."""

    @property
    def ends(self) -> Pairs:
        return Pairs(self.left, self.right)


@dataclass(frozen=True, slots=True)
class WeightedAnswer:
    """A part is None where it does not apply, or where another solver's answer left it out."""

    status: WeightedStatus | None
    matching: WeightedPairs | None = None
    total: int | float | None = None
    unmatched: Vertices | None = None
    potentials: Potentials | None = None
    corrections: Sequence[Potentials] = ()
    """Further terms of the potentials, where one float each is too coarse."""
    gap: int | float | None = None
    """A duality gap that the checker must confirm. A reply has the one that it proved."""
    vertex_cover: Vertices | None = None
    tolerance: int | float | None = None
    hall_certificate: HallSet | None = None
    algorithm: str = ""
    is_claim: bool = False
    """Whether a caller sent it. Then its pairs can be judged alone, if its proof is too loose."""


Cells: TypeAlias = Annotated[NDArray[Cell], "2-D", "read-only"]
Floats: TypeAlias = NDArray[np.float64]
Terms: TypeAlias = Annotated[Floats, "2-D"]
"""Arrays to be added up exactly. Each has a number for every row, and then for every column."""


class Matrix(NamedTuple):
    """A request's matrix, as both its solver and its checker read it."""

    cells: Weights
    """Of a Cell type, contiguous by rows, and no taller than wide. Only a copy is writeable."""
    sign: float
    """A cell times this is a cost. An infinite cost is no edge."""
    threshold: float | None = None
    """None if every row must be matched. Otherwise any size will do."""
    is_turned: bool = False
    """Whether the rows are the right side."""


class MatrixAnswer(NamedTuple):
    columns: Ints
    """Each row's column, or NONE."""
    terms: Terms
    """Egerváry's potentials for the costs, followed by any corrections."""
    offset: float


def load_matrix(values: Weights, is_edge: Flags | None, sign: int) -> Matrix | None:
    """The caller's array, or a copy if need be. None if no type of cell holds its values."""
    kind = _cell_type(values, has_gaps=is_edge is not None)
    if kind is None:
        return None
    height, width = values.shape
    is_turned = height > width or (height == width and np.isfortran(values))
    wide = values.T if is_turned else values
    if is_edge is None and wide.dtype == kind and wide.flags.c_contiguous and wide.flags.aligned:
        cells = wide.view()
        cells.flags.writeable = False
        return Matrix(cells, float(sign), None, is_turned)
    cells = np.empty(wide.shape, kind)
    for begin in range(0, max(height, width), _TILE):
        cells[:, begin : begin + _TILE] = wide[:, begin : begin + _TILE]
    if is_edge is not None:
        np.copyto(cells.T if is_turned else cells, sign * np.inf, where=~is_edge)
    return Matrix(cells, float(sign), None, is_turned)


def _cell_type(values: Weights, has_gaps: bool) -> type | None:
    """The type that holds every value exactly, and also infinity if there are gaps."""
    if values.dtype.kind not in "fiub" or values.itemsize > 8 or not values.size:
        return None
    if values.itemsize <= (4 if values.dtype.kind == "f" else 2):
        return np.float32
    if values.dtype.kind == "f":
        return np.float64
    if has_gaps:
        return np.float64 if max(int(values.max()), -int(values.min())) <= EXACT_FLOATS else None
    return np.int64 if values.dtype.kind == "i" or values.max() < 2**63 else None
