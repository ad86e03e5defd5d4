"""The request, answer and verdict of a weighted matching that is solved on a dense matrix."""

from typing import Annotated, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import Cell, Weights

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
