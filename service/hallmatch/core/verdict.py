"""A checker's findings: faults, a bound on the optimality gap, and unproved claims."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, TypeAlias

from hallmatch.core.graph import Label


@dataclass(frozen=True, slots=True)
class Fault:
    """One condition of a proof that does not hold."""

    condition: Annotated[str, "The name of the condition that fails, such as C2."]
    detail: str


@dataclass(frozen=True, slots=True)
class Gap:
    """The proved bound on an answer's distance from the optimum."""

    bound: int | float


@dataclass(frozen=True, slots=True)
class Unproved:
    """A claim that was accepted without a proof."""

    claim: str


@dataclass(frozen=True, slots=True)
class Standing:
    """An answer's value on one goal, and the proved bound on that of any other answer."""

    value: int | float
    bound: int | float
    is_best: bool
    tolerance: int | float = 0
    worst_weight: int | float | None = None


@dataclass(frozen=True, slots=True)
class GoalValue:
    """A plan's value on one goal beside the best, as verify.GoalValue describes it."""

    goal: str
    value: int | float | None
    best: int | float | None
    weight: int | float | None = None
    worst_weight: int | float | None = None
    best_worst_weight: int | float | None = None
    bound: int | float | None = None
    detail: str | None = None


class Progress:
    """Yielded between the steps of a long check, so that its caller can keep to a time limit."""


Finding: TypeAlias = Fault | Gap | Unproved | Standing | Progress


@dataclass(frozen=True, slots=True)
class Judgement:
    faults: list[Fault]
    gap: int | float | None = None
    unproved: tuple[str, ...] = ()
    standings: tuple[Standing, ...] = ()
    goals: list[GoalValue] | None = None
    """For a plan without a proof."""

    @property
    def verified(self) -> bool:
        return not self.faults


class Plan(NamedTuple):
    """Rows, by column. Nothing about them has been checked."""

    left: list[Label]
    """For a hypergraph, the ids of hyperedges."""
    right: Sequence[Label] = ()
    amounts: Sequence[Any] = ()
    stated: Mapping[str, Any] = {}
    """What else the answer says, such as its `total`: the fields of a reply, as loaded."""
