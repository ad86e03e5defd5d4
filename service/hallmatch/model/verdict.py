"""What a checker finds."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Fault:
    """One condition of a proof that does not hold."""

    condition: str
    detail: str
