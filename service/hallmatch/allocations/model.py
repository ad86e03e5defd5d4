"""Many-to-many matching: amounts on edges, within constraints, optimal for each goal in turn.

A request holds the rules as the caller stated them, with numbers in place of labels. The solvers
and the checker each derive their own constraints from it, and share only the constraints' ids.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.graph import (
    NONE,
    Adjacency,
    Amounts,
    Flags,
    Ints,
    Label,
    Pairs,
    Weights,
)
from hallmatch.core.request import GraphRequest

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
    "left-minimums",
    "right-minimums",
    "rank-maximal",
]
AllocationStatus: TypeAlias = Literal["complete", "short"]
Row: TypeAlias = tuple[Label, Label, int]

WEIGHTED_GOALS = frozenset(
    {"min-weight", "max-weight", "min-largest", "max-smallest", "rank-maximal"}
)
LARGEST_SUM = 2**60
"""Of all that the edges could carry. It keeps every sum of amounts within 64 bits."""

PROOF_WORK = 30_000_000
"""The most that the leaves of a proof's cases may number, times the terms that each one sums."""
MOST_CUTS = 24
"""Of one vertex, at one leaf of a proof."""

SIDES = "left", "right"
LEFT, RIGHT, LEFT_GROUP, RIGHT_GROUP, LEFT_TIME, RIGHT_TIME, LEFT_TIE, RIGHT_TIE = range(8)
KINDS = tuple(
    side + rule for rule in ("", "_groups", "_times", "_together") for side in ("left", "right")
)
"""The kinds of constraint, as a proof names them. `kind % 2` is the side that states it."""

ConstraintIds: TypeAlias = NDArray[np.int64]
"""A constraint bounds a sum of amounts, its load. Its id packs its kind, its owner (a vertex or a
group) and its partner: a vertex of the other side if it bounds only that one's edges, or NONE."""
_ID_BITS = 30


@overload
def constraint_ids(kind: int, owners: int, partners: int = NONE) -> int: ...
@overload
def constraint_ids(kind: int, owners: NDArray[Any], partners: Any = NONE) -> ConstraintIds: ...
def constraint_ids(kind: int, owners: Any, partners: Any = NONE) -> Any:
    """One id, or an array of them."""
    owners = owners.astype(np.int64) if isinstance(owners, np.ndarray) else int(owners)
    return ((kind << _ID_BITS) + owners << _ID_BITS) + partners + 1


def parts_of(ids: Any) -> tuple[Any, Any, Any]:
    """The kind, the owner and the partner, of one id or of an array of them."""
    return ids >> 2 * _ID_BITS, (ids >> _ID_BITS) % 2**_ID_BITS, ids % 2**_ID_BITS - 1


class Groups(NamedTuple):
    """The groups of one side. Each field has an item, a list or a row for each group."""

    names: list[Label]
    members: Adjacency
    minimums: Amounts
    maximums: Amounts
    min_each: Amounts
    """2-D, with a column for each vertex of the other side."""
    max_each: Amounts
    by_size: Flags
    together: Flags

    def needy_pairs(self) -> tuple[Any, ...]:
        """The groups and the partners for which min_each is above 0."""
        is_one_for_all = self.min_each.strides[1] == 0  # Then no pass over every cell is needed.
        is_unused = is_one_for_all and not self.min_each[:, :1].any()
        return (self.min_each[:0] if is_unused else self.min_each).nonzero()


class Times(NamedTuple):
    """Of some vertices, as Python's integers in one unit."""

    vertices: Ints
    starts: Weights
    ends: Weights
    rests: Weights


class Side(SimpleNamespace):
    """One side's fields, as they were read. Bounds, sizes and history count steps of 1 / scale.

    Each `SideField` of a rule or a goal gives it an attribute, whether or not it is listed here.
    """

    minimums: Amounts
    maximums: Amounts
    has_default_maximum: Flags
    groups: Groups
    sizes: Amounts | None
    times: Times | None
    optional: Flags | None
    shares: Sequence[Fraction] | None
    history: Amounts | None


class Stage(NamedTuple):
    """One step of the lexicographic order: a goal, or for rank-maximal one of its weights."""

    goal: Goal
    weight: int | float | None = None


class ConstraintRows(NamedTuple):
    """Constraints as a sparse matrix, for the integer solver.

    The load of constraint rows[i] counts coefficients[i] times the amount of edges[i]. It is from 0
    to the maximum. The minimum is a goal.
    """

    ids: ConstraintIds
    minimums: Amounts
    maximums: Amounts
    rows: Ints
    edges: Ints
    coefficients: Amounts


class Previous(NamedTuple):
    amounts: Amounts
    """One for each edge."""
    gone: list[Row]
    """What is no longer an edge."""


@dataclass(frozen=True, slots=True)
class AllocationRequest(GraphRequest):
    edges: Pairs
    """As sent, without repeats."""
    weights: Weights | None
    """One for each of edges, if a goal uses them."""
    sides: tuple[Side, Side]
    pair_max: int
    pinned: Amounts
    """One for each edge."""
    capacity: int
    """No allocation is larger. The checker works out its own bound."""
    goals: tuple[Goal, ...]
    """Beginning with minimums."""
    added_goals: tuple[str, ...] = ()
    """Those of `goals` that the service added. A saved answer may have no proof for them."""
    previous: Previous | None = None
    other_previous: Previous | None = None
    """Only for checking a claim: the other reading of a third column, as amounts or as weights."""
    seed: int | None = None
    scale: int = 1
    """What one pair adds to a load. It is 1,000 where there are sizes, to keep decimals whole."""
    forbidden: Pairs | None = None
    """These are no longer among `edges`."""
    explain: Pairs | None = None
    """They need not be edges."""
    closed: Sequence[int] = ()
    """Edges that may carry nothing. With them the checker judges an explanation's allocation."""

    def labels(self, side: int) -> list[Label]:
        return self.graph.right if side else self.graph.left

    def owners(self, kind: int) -> list[Label]:
        """The names of those that own the constraints of one of KINDS."""
        is_group = kind in (LEFT_GROUP, RIGHT_GROUP)
        return self.sides[kind % 2].groups.names if is_group else self.labels(kind % 2)


class Cut(NamedTuple):
    """A mixed-integer rounding of a vertex's maximum or minimum, with its price."""

    vertex: int
    """By the id of its constraint."""
    of_minimum: bool
    divisor: int
    full: Ints
    """The partners whose edges are counted down from the most that they can carry."""
    price: int | float = 0


class Prices(NamedTuple):
    """Dual values: values[i] belongs to constraints[i]. One that is not listed has 0."""

    constraints: ConstraintIds
    values: Weights
    cuts: Sequence[Cut] = ()


class Case(NamedTuple):
    """A node of a proof's branch-and-bound tree, which lists its nodes in preorder.

    A split on an edge is followed by the cases for an amount of at most `at_most`, and then those
    for more. A split on an optional vertex is followed by those for closed, and then for open.
    """

    edge: int = NONE
    at_most: int = 0
    vertex: int = NONE
    """By the id of its constraint."""
    prices: Prices | None = None
    """Only a leaf has them."""
    goal_prices: Sequence[int | float] = ()
    """For each earlier stage."""


class GoalProof(NamedTuple):
    stage: Stage
    terms: Sequence[Prices]
    """The prices, and then any corrections. They add up."""
    tolerance: int | float | None = None
    goal_prices: Sequence[int | float] = ()
    cases: Sequence[Case] = ()
    value: int | float | None = None
    """This and the rest are what a caller's answer claims. Ours get the checker's figures."""
    bound: int | float | None = None
    worst_weight: int | float | None = None


Refusals = Mapping[int, tuple[int, int]]
"""By a constraint's id: the least step that it has no room for, and its maximum."""


class Shortage(NamedTuple):
    """Constraints whose minimums are not met, and those that hold them back, by id."""

    needy: list[int]
    held_by: list[int]
    needs: int | float | None
    available: int | float | None
    crossing: Sequence[int] = ()
    """For its sentence: the edges that are full, and the complements of pinned ones."""
    closed: Sequence[int] = ()
    """For its sentence: optional vertices that could help, but are closed."""
    is_certificate: bool = True
    """Whether it is a Hall certificate, or only lists one minimum that is missed."""
    refusals: Refusals | None = None
    """For its sentence, if it is no certificate: about each of `held_by`."""


class Changes(NamedTuple):
    added: list[Row]
    removed: list[Row]


class Demand(NamedTuple):
    """For an explanation: that an edge carry something, or else nothing."""

    edge: int
    is_wanted: bool


class Alternative(NamedTuple):
    """The best allocation that meets a demand, with the fewest changes from the answer."""

    used: Ints
    amounts: Amounts
    proof: Sequence[GoalProof]
    is_nearest: bool = True
    """False if the search for fewer changes did not finish."""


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
    """Of the left vertices and then the right ones, in the caller's unit."""
    unmet: int | float | None = None
    shortages: Sequence[Shortage] | None = None
    changes: Changes | None = None
    profile: Sequence[tuple[int | float, int]] | None = None
    optimal: bool = True
    """What it claims. An answer that does not is verified whatever its bounds."""
    is_search_finished: bool = True
    gap: int | float | None = None
    """What a caller's answer claims."""
    witness: "Witness | None" = None
    alternatives: Mapping[int, Alternative | None] | None = None
    """For the edges of `explain` whose search ended. None where it showed that there is none."""
    algorithm: str = ""


class Witness(NamedTuple):
    """Our own evidence about an answer whose proof is too loose."""

    optimum: AllocationAnswer
    """With an exact proof."""
    margin: GoalProof | None = None
    """If the answer's total is a little above the optimum: prices that bound each unit's share."""
    proof: Sequence[GoalProof] = ()
    """Then also prices for every stage, among the allocations that tie with it on the total."""
