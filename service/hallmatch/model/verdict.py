"""What a checker finds."""

from dataclasses import dataclass
from typing import Annotated


@dataclass(frozen=True, slots=True)
class Fault:
    """One condition of a proof that does not hold."""

    condition: Annotated[str, "The name of the condition that fails, such as C2."]
    detail: str
