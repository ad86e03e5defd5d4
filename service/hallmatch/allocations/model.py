"""Many-to-many matching: amounts on edges, within constraints, optimal for each goal in turn.

A request holds the rules as the caller stated them, with numbers in place of labels. The solvers
and the checker each derive their own constraints from it, and share only their names.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from types import SimpleNamespace
from typing import Any, Final, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hallmatch.core.graph import NONE, Adjacency, Amounts, Flags, Graph, Ints, Label, Pairs, Weights
from hallmatch.core.request import GraphRequest

Row: TypeAlias = tuple[Label, Label, int]

LARGEST_SUM = 2**60
"""Of all that the edges could carry. It keeps every sum of amounts within 64 bits."""
PROOF_WORK = 30_000_000
"""The most that the leaves of a proof's cases may number, times the terms that each one sums."""
MOST_CUTS = 24
"""Of one vertex, at one leaf of a proof."""
MOST_PATTERNS = 128
"""Of one vertex: counts of its partners of each size, which a bound goes through one by one."""

SIDES: Final = "left", "right"
LEFT, RIGHT = range(2)


class Kind(NamedTuple):
    """The rule that a constraint comes from, and the side that states it."""

    side: int
    rule: str = ""
    """Empty for a vertex's own bounds."""

    @property
    def name(self) -> str:
        """As a reply has it, such as left or right_times."""
        return f"{SIDES[self.side]}_{self.rule}" if self.rule else SIDES[self.side]


class Constraint(NamedTuple):
    """Names a bound on a sum of amounts. That sum is the constraint's load."""

    kind: Kind
    owner: int
    """A position in `request.owners(kind)`, which are usually the vertices of the kind's side."""
    partner: int = NONE
    """A vertex of the other side, if only the edges to that one count."""


@dataclass(frozen=True)
class ConstraintList:
    """Constraints by column. A constraint's number is its position."""

    kinds: tuple[Kind, ...]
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
    counts_each: Flags
    """Whether what each of those gets from it counts: for min_each, max_each or an even goal."""
    by_size: Flags
    together: Flags
    is_soft: Flags
    """Whether its max, max_each and together may be broken, at its penalty for each unit."""
    penalties: list[Fraction]
    needy: tuple[NDArray[Any], ...]
    """The groups and the partners for which min_each is above 0."""
    member_names: list[Label]
    """For each of members.targets, "/group/member", if some group has a soft together."""


class Times(NamedTuple):
    """Of the vertices that have a time, as Python's integers in one unit."""

    vertices: Ints
    starts: Weights
    ends: Weights
    rests: Weights


class Side(SimpleNamespace):
    """One side's fields, as they were read. Bounds, sizes and history count steps of 1 / scale.

    Each `SideField` of a rule or a goal gives it an attribute, whether or not it is listed here.
    """

    fits_a_flow: bool
    """Whether each field that it has says so."""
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
    other_reading: "Previous | None" = None
    """How a saved answer may have read the third column: as amounts, or as weights."""


@dataclass(frozen=True, slots=True)
class AllocationRequest(GraphRequest):
    """With a seed, its vertices are numbered in the order of the draw, and its edges are sorted.

    The solvers then meet the very same problem however it was listed, so no tie depends on that.
    """

    listed: Graph
    """The graph in the caller's order."""
    positions: tuple[Ints, Ints] | None
    """With a seed: where `listed` has each vertex."""
    edges: Pairs
    """Without repeats."""
    weights: Weights | None
    """One for each of edges, if a goal uses them."""
    sides: tuple[Side, Side]
    scale: int
    """What one pair adds to a load. It is 1,000 where there are sizes, to keep decimals whole."""
    pair_max: int
    pinned: Amounts
    """One for each edge."""
    forbidden: Pairs | None
    """These are no longer among `edges`."""
    removed: Pairs | None
    """Those of `forbidden` that were edges."""
    previous: Previous | None
    explain: Pairs | None
    """They need not be edges."""
    goals: tuple[str, ...]
    """Beginning with minimums."""
    added_goals: tuple[str, ...]
    """Those of `goals` that the service added. A saved answer may have no proof for them."""
    lottery_fee: int = 0
    capacity: int = 0
    """No allocation is larger. The checker works out its own bound."""

    @property
    def side_labels(self) -> tuple[list[Label], list[Label]]:
        return self.listed.left, self.listed.right

    @property
    def edge_count(self) -> int:
        return len(self.edges.left)

    def labels(self, side: int) -> list[Label]:
        return self.graph.right if side else self.graph.left

    def as_listed(self, side: int, values: NDArray[Any]) -> NDArray[Any]:
        """A value for each vertex of a side, put in the caller's order."""
        return values if self.positions is None else values[self.positions[side].argsort()]

    def owners(self, kind: Kind) -> list[Label]:
        """The names of those that may own a constraint of this kind."""
        groups = self.sides[kind.side].groups
        if kind.rule == "apart":
            return groups.member_names
        return groups.names if kind.rule == "groups" else self.labels(kind.side)

    def owner_of(self, constraint: Constraint) -> Label:
        return self.owners(constraint.kind)[constraint.owner]

    def partner_of(self, constraint: Constraint) -> Label | None:
        kind, _, partner = constraint
        return None if partner == NONE else self.labels(1 - kind.side)[partner]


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
    stated: Mapping[str, Any] = {}
    """In a caller's answer: the entry as it was sent, whose figures are checked too."""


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
    """The amounts and the evidence. A caller's answer may leave out any part.

    Whatever follows from the amounts, such as the loads and the total, is left to the checker.
    """

    used: Ints | None
    """The edges that carry something."""
    amounts: Amounts | None
    """One for each of used."""
    proof: Sequence[GoalProof] | None
    shortages: Sequence[Shortage] | None = None
    optimal: bool = True
    """What it claims. An answer that does not is verified whatever its bounds."""
    is_search_finished: bool = True
    algorithm: str = ""
    alternatives: Mapping[int, Alternative | None] = field(default_factory=dict)
    """For the edges of `explain` whose search ended. None where it showed that there is none."""
    stated: Mapping[str, Any] = field(default_factory=dict)
    """In a caller's answer: its fields as they were sent, whose figures are checked too."""
