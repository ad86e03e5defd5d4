"""A checker's findings: faults, a bound on the optimality gap, and unproved claims."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, TypeAlias

import msgspec

from hallmatch.core.graph import Label

Number: TypeAlias = int | float


@dataclass(frozen=True, slots=True)
class Fault:
    """One condition of a proof that does not hold."""

    condition: Annotated[str, "The name of the condition that fails, such as C2."]
    detail: str


@dataclass(frozen=True, slots=True)
class Gap:
    """The proved bound on an answer's distance from the optimum."""

    bound: Number


@dataclass(frozen=True, slots=True)
class Unproved:
    """A claim that was accepted without a proof."""

    claim: str


@dataclass(frozen=True, slots=True)
class Figures:
    """What a checker has worked out, such as loads and totals, for the result to state."""

    value: Any


class GoalValue(msgspec.Struct, frozen=True, omit_defaults=True):
    """A plan's value on one goal, beside the best. Values are costs: lower is better."""

    goal: str
    value: Annotated[Number | None, "null if it takes the weight of a pair that is no edge."]
    best: Annotated[Number | None, "That of the best plan. null if time ran out first."]
    weight: Annotated[Number | None, "For rank-maximal: the weight whose pairs it counts."] = None
    worst_weight: Annotated[
        Number | None, "For min-largest and max-smallest. The value is the amount at that weight."
    ] = None
    best_worst_weight: Number | None = None
    bound: Annotated[Number | None, "If best is not proved: the lowest that it can be."] = None
    detail: Annotated[str | None, "If the plan misses minimums: who is short, and of what."] = None


class Progress:
    """Yielded between the steps of a long check, so that its caller can keep to a time limit."""


Finding: TypeAlias = Fault | Gap | Unproved | Figures | Progress


@dataclass(frozen=True, slots=True)
class Judgement:
    faults: list[Fault]
    gap: Number | None = None
    unproved: tuple[str, ...] = ()
    goals: list[GoalValue] | None = None
    """For a plan without a proof."""
    figures: Any = None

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
