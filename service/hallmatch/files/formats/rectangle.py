"""The guard on a table's size, whatever its format."""

from collections.abc import Iterable

from hallmatch.core.errors import TooLargeError
from hallmatch.core.limits import SPARE_CELLS, Budget, Limits
from hallmatch.files.sheet import Cell

_SPARE_BLANKS = 4_000_000
_MOST_COLUMNS = 100_000
_FIRST_FEW = 8


def most_spanned(size: int, limits: Limits) -> int:
    """How many cells, blank or not, the table in a file of `size` bytes may span."""
    return min(size, limits.max_cells) + _SPARE_BLANKS


def rectangle(part: str, rows: Iterable[list[Cell]], size: int, budget: Budget) -> list[list[Cell]]:
    """Equally long rows for a Sheet, from those of a file of `size` bytes, within the limits."""
    limits = budget.limits
    room = most_spanned(size, limits)
    kept: list[list[Cell]] = []
    width = filled = matrix_cells = 0
    for number, row in enumerate(rows):
        while row and row[-1] is None:
            row.pop()
        if not row:
            continue
        width = max(width, len(row))
        count = len(row) - row.count(None)
        filled += count
        if count > _FIRST_FEW:  # So long a row is one of a matrix, where each cell is an edge.
            matrix_cells += count - _FIRST_FEW
        if filled > limits.max_cells or matrix_cells > limits.max_edges + SPARE_CELLS:
            raise limits.too_many_cells(f"/{part}")
        if width > _MOST_COLUMNS:
            raise TooLargeError.at(f"/{part}", f"The table has over {_MOST_COLUMNS:,} columns.")
        if (number + 1) * width > room:
            raise stretched(part, limits)
        while len(kept) < number:
            kept.append([])
        kept.append(row)
    # A blank or a repeated cell may cost its sender nothing, so it counts as it would in a CSV.
    budget.spend_on_unpacking(f"/{part}", max(len(kept) * width + filled - size - 1, 0))
    for row in kept:
        if len(row) < width:
            row.extend([None] * (width - len(row)))
    return kept


def stretched(part: str, limits: Limits) -> TooLargeError:
    what = (
        "The table stretches far beyond its file's size, or over more cells than {} edges need. "
        "Delete any cells far outside it"
    )
    return limits.exceeded("max_edges", what, f"/{part}")
