"""A checker's findings: faults, a bound on the optimality gap, and unproved claims."""

from dataclasses import dataclass
from typing import Annotated, TypeAlias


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


Finding: TypeAlias = Fault | Gap | Unproved


@dataclass(frozen=True, slots=True)
class Judgement:
    faults: list[Fault]
    gap: int | float | None = None
    unproved: tuple[str, ...] = ()

    @property
    def verified(self) -> bool:
        return not self.faults
