"""What a proof shows about one stage, and the steps in which a long one is checked."""

from collections.abc import Generator, Iterable
from fractions import Fraction
from typing import NamedTuple, TypeAlias, TypeVar

from hallmatch.allocations.model import Goal
from hallmatch.core.verdict import Progress

Value = TypeVar("Value")
Steps: TypeAlias = Generator[Progress, None, Value]
"""Work that a time limit can interrupt. `yield from` gives its result."""


class Outcome(NamedTuple):
    """How an allocation does on one stage."""

    goal: Goal
    worst: int | float | None
    value: Fraction
    allowed: Fraction
    """How far from the optimum it may be."""
    gap: Fraction | None
    """How far it can be. None if the ranges may have lost an optimum."""


def in_steps(items: Iterable[Value]) -> Steps[list[Value]]:
    """The items as a list, with a step for each, since a claim's are read only on demand."""
    found = []
    for item in items:
        found.append(item)
        yield Progress()
    return found
