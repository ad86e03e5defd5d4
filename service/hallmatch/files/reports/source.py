"""What a report shows that is not in the answer: the rules, and the input's own table."""

from typing import Any

from hallmatch.allocations.model import AllocationRequest
from hallmatch.core.errors import TooLargeError
from hallmatch.files.tables.reading import Reading

_MOST_CELLS, _LONGEST_SIDE = 500_000, 16_000
"""A sheet has 16,384 columns."""


class Source:
    """Keeps a request and its reading, between `Route.run` and the writing of its report."""

    def __init__(self) -> None:
        self.allocation: AllocationRequest | None = None
        self.reading: Reading | None = None

    def keep(self, request: Any, reading: Reading | None) -> None:
        """Refuses a graph that is too large before it is solved."""
        check_grid(*_shape(request))
        self.keep_if_small(request, reading)

    def keep_if_small(self, request: Any, reading: Reading | None) -> None:
        """For the library, whose caller may ask for a report later."""
        if _fits(*_shape(request)):
            self.allocation = request if isinstance(request, AllocationRequest) else None
            self.reading = reading


def _shape(request: Any) -> tuple[int, int]:
    left, right = request.side_labels
    return len(left), len(right)


def _fits(left: int, right: int) -> bool:
    return left * right <= _MOST_CELLS and max(left, right) <= _LONGEST_SIDE


def check_grid(left: int, right: int) -> None:
    if not _fits(left, right):
        detail = (
            f"A report's grid may have {_MOST_CELLS:,} cells and {_LONGEST_SIDE:,} rows or "
            f"columns, and this one would be {left:,} by {right:,}. Leave view out to get a row "
            "for each pair."
        )
        raise TooLargeError.at("/view", detail)
