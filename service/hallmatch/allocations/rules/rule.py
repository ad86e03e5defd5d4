"""What every rule has, and helpers for writing its rows."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hallmatch.allocations.model import (
    AllocationRequest,
    ConstraintIds,
    ConstraintRows,
    Refusals,
)
from hallmatch.allocations.sides import SideField, StatedSide
from hallmatch.core.exact import in_units
from hallmatch.core.graph import Adjacency, Amounts, Ints
from hallmatch.core.kernels.grouping import group_by
from hallmatch.core.schema import AnyField
from hallmatch.core.sentences import amount


@dataclass(frozen=True)
class Constraining:
    """The constraints that a rule expands into. Each function is called once for each side."""

    kind: int
    term_count: Callable[[AllocationRequest, int], int]
    """How many terms they have at most, counted without building them."""
    rows: Callable[[AllocationRequest, int], Iterator[ConstraintRows]]
    sentence: Callable[[AllocationRequest, int, Refusals], Iterator[str]]
    """Clauses that say how some of them stand in the way of a minimum."""


@dataclass(frozen=True)
class Rule:
    fields: tuple[SideField, ...] = ()
    shared_fields: Mapping[str, AnyField] = field(default_factory=dict)
    """Those that belong to neither side."""
    validate: Callable[[AllocationRequest, StatedSide], None] | None = None
    """Called for each side once every field is read, to refuse what does not go together."""
    constraints: Constraining | None = None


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
