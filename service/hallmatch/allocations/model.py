"""Many-to-many matching: amounts on edges, within constraints, optimal for each goal in turn.

A request holds the rules as the caller stated them, with numbers in place of labels. The solvers
and the checker each derive their own constraints from it, and share only their names.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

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

AllocationStatus: TypeAlias = Literal["complete", "short"]
Row: TypeAlias = tuple[Label, Label, int]

LARGEST_SUM = 2**60
"""Of all that the edges could carry. It keeps every sum of amounts within 64 bits."""

PROOF_WORK = 30_000_000
"""The most that the leaves of a proof's cases may number, times the terms that each one sums."""
MOST_CUTS = 24
"""Of one vertex, at one leaf of a proof."""

SIDES = "left", "right"
LEFT, RIGHT = range(2)


class Kind(NamedTuple):
    """The rule that a constraint comes from, and the side that states it."""

    side: int
    rule: str = ""
    """Empty for a vertex's own bounds."""
    is_of_groups: bool = False
    """Whether such a constraint is named after a group, and not after a vertex."""
    is_of_members: bool = False
    """Or after one member of one group."""

    @property
    def name(self) -> str:
        """As a reply has it, such as left or right_times."""
        return f"{SIDES[self.side]}_{self.rule}" if self.rule else SIDES[self.side]


class Constraint(NamedTuple):
    """Names a bound on a sum of amounts. That sum is the constraint's load."""

    kind: Kind
    owner: int
    """A vertex or a group of the kind's side, or a place among all its groups' members."""
    partner: int = NONE
    """A vertex of the other side, if only the edges to that one count."""


@dataclass(frozen=True)
class ConstraintList:
    """Constraints by column. A constraint's number is its position."""

    kinds: tuple[Kind, ...]
    """Each once."""
    kind_numbers: Ints
    """For each constraint, the position of its kind in `kinds`."""
    owners: Ints
    partners: Ints

    @classmethod
    def of_kind(cls, kind: Kind, owners: ArrayLike, partners: ArrayLike = NONE) -> Self:
        owners = np.asarray(owners, np.int32)
        count = len(owners)
        return cls((kind,), np.zeros(count, np.int32), owners, np.full(count, partners, np.int32))

    @classmethod
    def of(cls, constraints: Sequence[Constraint]) -> Self:
        kinds: dict[Kind, int] = {}
        rows = [(kinds.setdefault(kind, len(kinds)), *rest) for kind, *rest in constraints]
        return cls(tuple(kinds), *np.array(rows, np.int32).reshape(-1, 3).T)

    @classmethod
    def joined(cls, lists: Sequence[Self]) -> Self:
        if not lists:
            return cls.of([])
        kinds = tuple(dict.fromkeys(kind for each in lists for kind in each.kinds))
        return cls(
            kinds,
            np.concatenate([each.by_kind(kinds.index, np.int32) for each in lists]),
            np.concatenate([each.owners for each in lists]),
            np.concatenate([each.partners for each in lists]),
        )

    def __len__(self) -> int:
        return len(self.owners)

    def __getitem__(self, number: int) -> Constraint:
        kind = self.kinds[self.kind_numbers[number]]
        return Constraint(kind, int(self.owners[number]), int(self.partners[number]))

    def __iter__(self) -> Iterator[Constraint]:
        kinds = map(self.kinds.__getitem__, self.kind_numbers.tolist())
        return map(Constraint, kinds, self.owners.tolist(), self.partners.tolist())

    def take(self, numbers: NDArray[Any]) -> "ConstraintList":
        columns = self.kind_numbers, self.owners, self.partners
        return ConstraintList(self.kinds, *(column[numbers] for column in columns))

    def by_kind(self, value_of: Callable[[Kind], object], dtype: type = np.bool_) -> NDArray[Any]:
        """For each constraint, the value that its kind has."""
        return np.array([value_of(kind) for kind in self.kinds], dtype).take(self.kind_numbers)

    def numbers_of(self, kind: Kind) -> Ints:
        return np.flatnonzero(self.by_kind(kind.__eq__)).astype(np.int32)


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
    penalties: list[Fraction]
    """0 if it has none. Otherwise its max, max_each and together are the soft ones that follow."""
    soft_maximums: Amounts
    soft_max_each: Amounts
    soft_together: Flags
    is_evened: Flags
    """Whether a goal evens out what the vertices of the other side get from it."""
    member_names: list[Label]
    """For each of members.targets, "/group/member", if some group has a soft together."""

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
    priority: tuple[Weights, int] | None
    """As they are written: whole numerators, and their denominator."""


class Stage(NamedTuple):
    """One step of the lexicographic order: a goal, or for rank-maximal one of its weights."""

    goal: str
    weight: int | float | None = None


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
    goals: tuple[str, ...]
    """Beginning with minimums."""
    added_goals: tuple[str, ...] = ()
    """Those of `goals` that the service added. A saved answer may have no proof for them."""
    previous: Previous | None = None
    other_previous: Previous | None = None
    """Only for checking a claim: the other reading of a third column, as amounts or as weights."""
    drawn: "AllocationRequest | None" = None
    """With a seed: the same request in the order of the draw, which is the one to solve."""
    positions: tuple[Ints, Ints] | None = None
    """In such a request: where the caller listed each vertex."""
    lottery_fee: int = 0
    scale: int = 1
    """What one pair adds to a load. It is 1,000 where there are sizes, to keep decimals whole."""
    forbidden: Pairs | None = None
    """These are no longer among `edges`."""
    removed: Pairs | None = None
    """Those of `forbidden` that were edges."""
    explain: Pairs | None = None
    """They need not be edges."""
    closed: Sequence[int] = ()
    """Edges that may carry nothing. With them the checker judges an explanation's allocation."""

    def as_drawn(self) -> "AllocationRequest":
        return self.drawn or self

    def labels(self, side: int) -> list[Label]:
        return self.graph.right if side else self.graph.left

    def owners(self, kind: Kind) -> list[Label]:
        """The names of those that may own a constraint of this kind."""
        groups = self.sides[kind.side].groups
        if kind.is_of_members:
            return groups.member_names
        return groups.names if kind.is_of_groups else self.labels(kind.side)

    def owner_of(self, constraint: Constraint) -> Label:
        return self.owners(constraint.kind)[constraint.owner]

    def partner_of(self, constraint: Constraint) -> Label | None:
        kind, _, partner = constraint
        return None if partner == NONE else self.labels(1 - kind.side)[partner]

    @property
    def edge_count(self) -> int:
        return len(self.edges.left)


class Cut(NamedTuple):
    """A mixed-integer rounding of a vertex's maximum or minimum, with its price."""

    vertex: Constraint
    of_minimum: bool
    divisor: int
    full: Ints
    """The partners whose edges are counted down from the most that they can carry."""
    price: int | float = 0


class Prices(NamedTuple):
    """Dual values: values[i] belongs to constraints[i]. One that is not listed has 0."""

    constraints: ConstraintList
    values: Weights
    cuts: Sequence[Cut] = ()


class Case(NamedTuple):
    """A node of a proof's branch-and-bound tree, which lists its nodes in preorder.

    A split on an edge is followed by the cases for an amount of at most `at_most`, and then those
    for more. A split on an optional vertex is followed by those for closed, and then for open.
    """

    edge: int = NONE
    at_most: int = 0
    vertex: Constraint | None = None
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


class Refusal(NamedTuple):
    """The least step that a constraint has no room for, and its maximum."""

    step: int
    maximum: int


Refusals: TypeAlias = Mapping[Constraint, Refusal]


class Shortage(NamedTuple):
    """Constraints whose minimums are not met, and those that hold them back.

    It is a Hall certificate, or else lists one minimum that is missed. The fields after `available`
    only serve its sentence.
    """

    needy: list[Constraint]
    held_by: list[Constraint]
    needs: int | float | None
    available: int | float | None
    other_edges: Sequence[int] = ()
    """Those that no constraint holds back. In a certificate they are full."""
    pins: Sequence[int] = ()
    """Pinned edges that take up room in `held_by`."""
    closed: Sequence[Constraint] = ()
    """Optional vertices that could help, but are closed."""
    refusals: Refusals | None = None
    """About each of `held_by`. None for a certificate."""


class Changes(NamedTuple):
    added: list[Row]
    removed: list[Row]


class Broken(NamedTuple):
    """By how much a rule with a penalty is broken, and what that costs, in the caller's units."""

    group: Label
    partner: Label | None
    by: int | float
    penalty: int | float
    side: str | None
    """A claim may leave this and the rule out."""
    rule: str | None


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
    broken: Sequence[Broken] | None = None
    lottery: tuple[list[Label], list[Label]] | None = None
    """What a caller's answer claims."""
    is_drawn: bool = True
    """False for a saved answer without a lottery. Its numbers are those of the listed order."""
    optimal: bool = True
    """What it claims. An answer that does not is verified whatever its bounds."""
    is_search_finished: bool = True
    gap: int | float | None = None
    """What a caller's answer claims."""
    alternatives: Mapping[int, Alternative | None] | None = None
    """For the edges of `explain` whose search ended. None where it showed that there is none."""
    algorithm: str = ""
