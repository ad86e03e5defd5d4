"""Many-to-many matching: amounts on edges, within constraints, optimal for each goal in turn.

A request holds the rules as the caller stated them, with numbers in place of labels. The solvers
and the checker each derive their own constraints from it, and share only the constraints' ids.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from hallmatch.model.arrays import NONE, Adjacency, Amounts, Ints, Pairs, Weights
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
    maximums: Amounts
    max_each: Amounts
    """2-D, with a column for each vertex of the other side."""


class Side(NamedTuple):
    minimums: Amounts
    maximums: Amounts
    groups: Groups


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
    sides: tuple[Side, Side]
    pair_max: int
    pinned: Amounts
    """One for each edge."""
    capacity: int
    """No allocation is larger. The checker works out its own bound."""
    goals: tuple[Goal, ...]
    """Beginning with minimums."""
    previous: Previous | None = None
    seed: int | None = None

    def labels(self, side: int) -> list[Label]:
        return self.graph.right if side else self.graph.left

    def owners(self, kind: int) -> list[Label]:
        """The names of those that own the constraints of one of KINDS."""
        is_group = kind in (LEFT_GROUP, RIGHT_GROUP)
        return self.sides[kind % 2].groups.names if is_group else self.labels(kind % 2)


class Prices(NamedTuple):
    """Dual values: values[i] belongs to constraints[i]. One that is not listed has 0."""

    constraints: ConstraintIds
    values: Weights


class GoalProof(NamedTuple):
    goal: Goal
    value: int | float | None
    tolerance: int | float | None
    terms: Sequence[Prices]
    """The prices, and then any corrections. They add up."""
    worst_weight: int | float | None = None


class Shortage(NamedTuple):
    """A Hall certificate: vertices in need, and the constraints that hold them back, by id."""

    needy: list[int]
    held_by: list[int]
    needs: int | None
    available: int | None
    crossing: Sequence[int] = ()
    """For its sentence: the edges that are full, and the complements of pinned ones."""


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
    shortages: Sequence[Shortage] | None = None
    changes: Changes | None = None
    gap: int | float | None = None
    """What a caller's answer claims."""
    witness: "AllocationAnswer | None" = None
    """An exact optimum, to hold against an answer whose own proof is too loose."""
    algorithm: str = ""
