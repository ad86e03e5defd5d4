"""Errors of uploaded files: a malformed file, or an ambiguous one."""

from collections.abc import Iterable, Mapping
from typing import Self

from hallmatch.core.errors import HallmatchError, InvalidRequestError, Mistake
from hallmatch.core.read_as import Candidate, Doubt


class MalformedFileError(HallmatchError, ValueError):
    """The file is broken, or in no format that is read."""

    status, code = 400, "malformed_file"


class DoubtError(InvalidRequestError):
    """The file is ambiguous. `doubt` names the option that settles it, and its possible values."""

    @property
    def doubt(self) -> Doubt:
        return self.doubts[0]

    @classmethod
    def about(cls, place: str, detail: str, doubt: Doubt, others: Iterable[Mistake] = ()) -> Self:
        error = cls(detail, [Mistake(place, detail), *others])
        error.doubts = [doubt]
        return error


def doubt(
    place: str,
    detail: str,
    option: str,
    candidates: Mapping[str, str],
    others: Iterable[Mistake] = (),
) -> DoubtError:
    """The error for a doubt that one option settles. `candidates` has its values' meanings."""
    listed = [
        Candidate(value, meaning, {} if option == "values" else {option: value})
        for value, meaning in candidates.items()
    ]
    return DoubtError.about(place, detail, Doubt(option, listed), others)
