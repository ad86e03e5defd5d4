"""What a proof shows about one stage."""

from fractions import Fraction
from typing import NamedTuple

from hallmatch.allocations.model import Goal


class Outcome(NamedTuple):
    """How an allocation does on one stage."""

    goal: Goal
    worst: int | float | None
    value: Fraction
    allowed: Fraction
    """How far from the optimum it may be."""
    gap: Fraction | None
    """How far it can be. None if the ranges may have lost an optimum."""
