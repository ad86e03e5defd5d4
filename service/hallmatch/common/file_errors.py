"""What can go wrong with a file, beyond what can with JSON."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated

from hallmatch.common.errors import HallmatchError, InvalidRequestError, Mistake


class MalformedFileError(HallmatchError, ValueError):
    """The file is broken, or in no format that is read."""

    status, code = 400, "malformed_file"


@dataclass(frozen=True, slots=True)
class Candidate:
    value: Annotated[str, "As a form field takes it. For the option values, a word to map."]
    meaning: Annotated[str, "How the file would then be read."]


@dataclass(frozen=True, slots=True)
class Doubt:
    option: Annotated[str, "The option that settles it."]
    candidates: list[Candidate]


class DoubtError(InvalidRequestError):
    """A file could mean several things, and an option can say which."""

    doubt: Doubt


def doubt(
    place: str,
    detail: str,
    option: str,
    candidates: Mapping[str, str],
    others: Iterable[Mistake] = (),
) -> DoubtError:
    error = DoubtError(detail, [Mistake(place, detail), *others])
    error.doubt = Doubt(option, [Candidate(*pair) for pair in candidates.items()])
    return error
