"""What every request has, whatever its problem."""

from dataclasses import dataclass
from typing import Annotated


@dataclass(frozen=True, slots=True)
class Caution:
    """A warning: something in the request was read in a way that may not have been meant."""

    code: Annotated[str, "What programs should branch on. More may be added."]
    detail: Annotated[str, "Where it is, and what to send instead."]


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    time_limit: float | None = None
    proof: bool = True
    """Whether the reply shows the proof. It is checked in any case."""
    warnings: tuple[Caution, ...] = ()
