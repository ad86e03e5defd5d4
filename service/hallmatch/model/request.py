"""The fields that every request has, whatever its problem."""

from dataclasses import dataclass, fields
from typing import Annotated, Any

from hallmatch.model.doubt import Doubt


@dataclass(frozen=True, slots=True)
class Caution:
    """A warning: something in the request was read in a way that may not have been meant."""

    code: Annotated[str, "What programs should branch on. More may be added."]
    detail: Annotated[str, "Where it is, and what to send instead."]
    doubt: Annotated[Doubt | None, "For assumed_reading: the readings to choose from."] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    time_limit: float | None = None
    proof: bool = True
    """Whether the reply shows the proof. It is checked in any case."""
    warnings: tuple[Caution, ...] = ()


def fields_of(options: Request) -> dict[str, Any]:
    return {field.name: getattr(options, field.name) for field in fields(options)}
