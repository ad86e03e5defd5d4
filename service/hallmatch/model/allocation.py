"""Many-to-many matching: amounts on edges, within limits, that are best for some goals in turn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hallmatch.model.arrays import Adjacency, Amounts, Flags, Ints, Pairs, Weights
from hallmatch.model.graph import Graph, Label
from hallmatch.model.request import Request

Goal: TypeAlias = Literal[
    "minimums",
    "most",
    "min-weight",
    "max-weight",
    "even-left",
    "even-right",
    "keep",
    "min-largest",
    "max-smallest",
]
AllocationStatus: TypeAlias = Literal["complete", "short"]
Row: TypeAlias = tuple[Label, Label, int]

WEIGHTED_GOALS = frozenset({"min-weight", "max-weight", "min-largest", "max-smallest"})
LARGEST_AMOUNT = 2**40
LARGEST_SUM = 2**60
"""Of all that the edges could carry. It keeps every sum of amounts within 64 bits."""

LEFT, RIGHT, LEFT_GROUP, RIGHT_GROUP = range(4)
KINDS = ("left", "right", "left_groups", "right_groups")


class LimitTable(NamedTuple):
    """A limit is a set of edges with a maximum: a vertex, a group, or a group with one partner.

    Left vertices come first, then right ones. The limits around an edge's left end lie one inside
    the next: a right group with that vertex as partner, the vertex, and its group. Likewise on
    the right.
    """

    kinds: NDArray[np.int8]
    owners: Ints
    """The number of the vertex or the group, among those of its kind."""
    partners: Ints
    """A vertex of the other side, or NONE."""
    minimums: Amounts
    maximums: Amounts
    parents: Ints
    """The next larger limit, or the number of limits if there is none."""
    is_on_left: Flags
    """Whether it is around the left ends of its edges."""


class Previous(NamedTuple):
    amounts: Amounts
    """One for each edge."""
    gone: list[Row]
    """What is no longer an edge."""


@dataclass(frozen=True, slots=True)
class AllocationRequest(Request):
    graph: Graph
    edges: Pairs
    """As sent, without repeats."""
    weights: Weights | None
    """One for each of edges, if a goal uses them."""
    names: tuple[list[Label], ...]
    """For each of KINDS, the labels or the groups' names."""
    limits: LimitTable
    innermost: Pairs
    """For each edge, the smallest limit around each end."""
    pair_max: int
    pinned: Amounts
    """One for each edge."""
    capacity: int
    """No allocation is larger."""
    goals: tuple[Goal, ...]
    """Beginning with minimums."""
    previous: Previous | None = None
    seed: int | None = None


class Prices(NamedTuple):
    """values[i] belongs to limits[i]. A limit that is not listed has 0."""

    limits: Ints
    values: Weights


class GoalProof(NamedTuple):
    goal: Goal
    value: int | float | None
    tolerance: int | float | None
    terms: Sequence[Prices]
    """The prices, and then any corrections. They add up."""
    worst_weight: int | float | None = None


class Shortages(NamedTuple):
    """Each field has one item, or one list, for each shortage."""

    vertices: Adjacency
    """As limits."""
    held_by: Adjacency
    needs: Sequence[int | None]
    available: Sequence[int | None]


class Changes(NamedTuple):
    added: list[Row]
    removed: list[Row]


@dataclass(frozen=True, slots=True)
class AllocationAnswer:
    """A part is None where it does not apply, or where another solver's answer left it out."""

    used: Ints | None
    """The edges that carry something."""
    amounts: Amounts | None
    """One for each of used."""
    proof: Sequence[GoalProof] | None
    status: AllocationStatus | None = None
    size: int | None = None
    total: int | float | None = None
    loads: Weights | None = None
    """Of the left vertices and then the right ones."""
    unmet: int | None = None
    shortages: Shortages | None = None
    changes: Changes | None = None
    gap: int | float | None = None
    """What a caller's answer claims."""
    witness: "AllocationAnswer | None" = None
    """An exact optimum, to hold against an answer whose own proof is too loose."""
    crossing: Adjacency | None = None
    """For each shortage's sentence: the edges that are full, and the complements of pinned ones."""
    algorithm: str = ""
