"""What every rule has, and helpers for writing its rows."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hallmatch.allocations.model import AllocationRequest, ConstraintList, Kind, Refusal, Refusals
from hallmatch.allocations.sides import SideField, StatedSide
from hallmatch.core.exact import in_units
from hallmatch.core.fields import Field
from hallmatch.core.graph import Adjacency, Amounts, Ints
from hallmatch.core.kernels.grouping import group_by
from hallmatch.core.sentences import amount


class ConstraintRows(NamedTuple):
    """Constraints as a sparse matrix, for the integer solver.

    The load of constraint rows[i] counts coefficients[i] times the amount of edges[i]: that is a
    term. A load is from 0 to its maximum. Its minimum is a goal.
    """

    constraints: ConstraintList
    minimums: Amounts
    maximums: Amounts
    rows: Ints
    edges: Ints
    coefficients: Amounts


@dataclass(frozen=True)
class Constraining:
    """The constraints that a rule expands into. Each function is called once for each side."""

    name: str
    """The `rule` of their Kind. A reply lists them under this name, after that of their side."""
    term_count: Callable[[AllocationRequest, int], int]
    """How many terms they have at most, counted without building them."""
    rows: Callable[[AllocationRequest, int], Iterator[ConstraintRows]]
    sentence: Callable[[AllocationRequest, int, Refusals], Iterator[str]]
    """Clauses that say how some of them stand in the way of a minimum."""
    about: str = ""
    """How a reply names one, for openapi.yaml."""
    are_ties: bool = False
    """Whether they make amounts equal, with terms of both signs and a maximum of 0."""


@dataclass(frozen=True)
class Rule:
    fields: tuple[SideField, ...] = ()
    shared_fields: Mapping[str, Field] = field(default_factory=dict)
    """Those that belong to neither side."""
    validate: Callable[[AllocationRequest, StatedSide], None] | None = None
    """Called for each side once every field is read, to refuse what does not go together."""
    constraints: Constraining | None = None


def no_room(request: AllocationRequest, refusals: Iterable[Refusal]) -> str:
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
        np.full(request.edge_count, request.scale) if sizes is None else sizes[request.edges[side]]
    )


def degrees(request: AllocationRequest, side: int) -> Amounts:
    return np.bincount(request.edges[side], minlength=len(request.labels(side)))


def spans(firsts: Amounts, lengths: Amounts) -> Amounts:
    """The ranges from firsts[i] with lengths[i] items, one after another."""
    offsets = firsts - (lengths.cumsum() - lengths)
    items: Amounts = np.arange(lengths.sum()) + offsets.repeat(lengths)
    return items


def edges_of_lists(request: AllocationRequest, side: int, lists: Adjacency) -> tuple[Ints, Ints]:
    """(list, edge) for every edge whose end on that side is in one of the lists."""
    ends = request.edges[side]
    starts, edges = group_by(ends, np.arange(len(ends), dtype=np.int32), len(request.labels(side)))
    firsts = starts[lists.targets].astype(np.int64)
    lengths = starts[lists.targets + 1] - firsts
    return lists.owners().repeat(lengths), edges[spans(firsts, lengths)]


def distinct_constraints(kind: Kind, owners: Ints, partners: Ints) -> tuple[ConstraintList, Ints]:
    """A constraint for each distinct owner and partner, and for each given pair its number."""
    width = int(partners.max(initial=0)) + 1
    pairs, numbers = np.unique(owners.astype(np.int64) * width + partners, return_inverse=True)
    return ConstraintList.of_kind(kind, pairs // width, pairs % width), numbers.astype(np.int32)


def rows_by_partner(
    request: AllocationRequest, kind: Kind, owners: Ints, edges: Ints, signs: Amounts, maximum: int
) -> ConstraintRows:
    """Constraints on counts of pairs. Term i belongs to owners[i] and the other end of edges[i]."""
    constraints, rows = distinct_constraints(kind, owners, request.edges[1 - kind.side][edges])
    minimums = np.zeros(len(constraints), np.int64)
    maximums = np.full(len(constraints), maximum * request.scale)
    return ConstraintRows(constraints, minimums, maximums, rows, edges, signs * request.scale)
