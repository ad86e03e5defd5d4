"""An allocation on a whole matrix with nothing but bounds, for the least or the greatest total."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, NamedTuple, TypeAlias

from numpy.typing import NDArray

from hallmatch.model.allocation import AllocationRequest, Amounts, Goal, Ranges
from hallmatch.model.arrays import Ints, Plain, Weights
from hallmatch.model.matrix import NamedMatrix
from hallmatch.model.request import Request

PlainCells: TypeAlias = Annotated[NDArray[Plain], "2-D", "read-only"]


@dataclass(frozen=True, slots=True)
class TransportRequest(Request):
    listed: Callable[[], AllocationRequest]
    """The same request with its edges listed, for whatever the short cut does not settle."""
    matrix: NamedMatrix
    """Of PlainCells."""
    loads: Ranges
    """Of the rows, and then the columns."""
    pair_max: int
    capacity: int
    """No allocation is larger. Times the number of cells, it is below 2⁶⁰."""
    goal: Goal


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
