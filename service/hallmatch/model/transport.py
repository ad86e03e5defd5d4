"""An allocation on a whole matrix with nothing but bounds, for the least or the greatest total."""

from typing import Annotated, NamedTuple, TypeAlias

from numpy.typing import NDArray

from hallmatch.model.arrays import Amounts, Ints, Plain, Ranges, Weights
from hallmatch.model.matrix import Matrix

PlainCells: TypeAlias = Annotated[NDArray[Plain], "2-D", "read-only"]


class Transport(NamedTuple):
    matrix: Matrix
    """Of PlainCells."""
    loads: Ranges
    """The bounds of the rows, and then of the columns."""
    pair_max: int
    capacity: int
    """No allocation is larger. Times the number of cells, it is below 2⁶⁰."""


class TransportAnswer(NamedTuple):
    """It meets every minimum, so that goal needs no prices."""

    cells: Ints
    """Those that carry something, numbered row by row and in that order."""
    amounts: Amounts
    prices: Weights
    """Of the rows, and then the columns."""
    tolerance: float


class TransportVerdict(NamedTuple):
    """What the checker has proved of an answer, and has seen on its way."""

    gap: float
    loads: Amounts
    size: int
    is_whole: bool
    edge_count: int
