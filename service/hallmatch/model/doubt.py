"""A question about how to read a file, with its possible answers."""

from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias

OptionValues: TypeAlias = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Candidate:
    value: Annotated[
        str,
        "As much of it as the doubt's option can say alone, as a form field takes it. "
        "For the option values, a word to map.",
    ]
    meaning: Annotated[str, "How the file would then be read."]
    options: Annotated[OptionValues, "To be sent in place of the options of the same names."]


@dataclass(frozen=True, slots=True)
class Doubt:
    option: Annotated[str, "The option that it is mainly about."]
    candidates: Annotated[list[Candidate], "The likeliest first."]
