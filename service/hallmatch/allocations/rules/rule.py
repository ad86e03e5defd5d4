"""What every rule has, and helpers for writing its rows."""

from collections.abc import Iterable, Iterator
from typing import Any, ClassVar

import numpy as np

from hallmatch.allocations.model import (
    AllocationRequest,
    ConstraintIds,
    ConstraintRows,
    Refusals,
    Side,
)
from hallmatch.allocations.sides import StatedSide
from hallmatch.core.exact import in_units
from hallmatch.core.fields import Field
from hallmatch.core.graph import Adjacency, Amounts, Ints
from hallmatch.core.kernels.grouping import group_by
from hallmatch.core.request import Caution
from hallmatch.core.sentences import amount


class Rule:
    """Each method is called once for each side."""

    kind: ClassVar[int | None] = None
    """Of its constraints on the left side, if it has any. The right side's is the next."""

    def fields(self, side: str, other: str) -> dict[str, Field]:
        return {}

    def read(self, stated: StatedSide) -> dict[str, Any]:
        """Some fields of the Side. Raises InvalidRequestError for a mistake."""
        return {}

    def cautions(self, request: AllocationRequest, stated: StatedSide) -> Iterator[Caution]:
        yield from ()

    def fits_a_flow(self, side: Side) -> bool:
        """Whether the flow solver can take the rule as it is stated. It never reads `rows`."""
        raise NotImplementedError

    def term_count(self, request: AllocationRequest, side: int) -> int:
        """How many terms its constraints have at most. It is counted without building them."""
        return 0

    def rows(self, request: AllocationRequest, side: int) -> Iterator[ConstraintRows]:
        yield from ()

    def sentence(self, request: AllocationRequest, side: int, ids: Refusals) -> Iterator[str]:
        """Clauses that say how some of its constraints stand in the way of a minimum."""
        yield from ()


def no_room(request: AllocationRequest, refusals: Iterable[tuple[int, int]]) -> str:
    """What some constraints of one kind refuse, and why."""
    steps, maximums = (
        [amount(in_units(n, request.scale)) for n in sorted({min(numbers), max(numbers)})]
        for numbers in zip(*refusals, strict=True)
    )
    more = "more" if steps == ["1"] else f"another {' to '.join(steps)}"
    limit = "a maximum" if len(maximums) == 1 else "maximums"
    return f"no room for {more} within {limit} of {' to '.join(maximums)}"


def sizes_at(request: AllocationRequest, side: int) -> Amounts:
    """For each edge, the size of its end on one side."""
    sizes = request.sides[side].sizes
    return (
        np.full(len(request.pinned), request.scale) if sizes is None else sizes[request.edges[side]]
    )


def degrees(request: AllocationRequest, side: int) -> Amounts:
    return np.bincount(request.edges[side], minlength=len(request.labels(side)))


def spans(firsts: Any, lengths: Any) -> Any:
    """The ranges from firsts[i] with lengths[i] items, one after another."""
    return np.arange(lengths.sum()) + (firsts - (lengths.cumsum() - lengths)).repeat(lengths)


def edges_of_lists(request: AllocationRequest, side: int, lists: Adjacency) -> tuple[Ints, Ints]:
    """(list, edge) for every edge whose end on that side is in one of the lists."""
    ends = request.edges[side]
    starts, edges = group_by(ends, np.arange(len(ends), dtype=np.int32), len(request.labels(side)))
    firsts = starts[lists.targets].astype(np.int64)
    lengths = starts[lists.targets + 1] - firsts
    return lists.owners().repeat(lengths), edges[spans(firsts, lengths)]


def rows_by_id(
    terms: ConstraintIds, edges: Ints, coefficients: Amounts, maximum: int
) -> ConstraintRows:
    """Constraints with one maximum and no minimum, from the id that each term belongs to."""
    ids, rows = np.unique(terms, return_inverse=True)
    return ConstraintRows(
        ids, 0 * ids, np.full_like(ids, maximum), rows.astype(np.int32), edges, coefficients
    )
