"""Errors of uploaded files: a malformed file, or an ambiguous one."""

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
    """The file is ambiguous. `doubt` names the option that settles it, and its possible values."""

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
