"""Errors of uploaded files: a malformed file, or one that leaves questions open."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from hallmatch.core.errors import HallmatchError, InvalidRequestError, Mistake
from hallmatch.core.read_as import Candidate, Doubt

_MOST_DOUBTS = 50


class MalformedFileError(HallmatchError, ValueError):
    """The file is broken, or in no format that is read."""

    status, code = 400, "malformed_file"


class Question(NamedTuple):
    """A doubt, and the pointer of the cell that raised it."""

    place: str
    doubt: Doubt


class DoubtError(InvalidRequestError):
    """The file could mean several things. `doubts` has each question with its possible answers."""

    @property
    def doubt(self) -> Doubt:
        return self.doubts[0]

    @classmethod
    def asking(cls, questions: Sequence[Question]) -> Self:
        mistakes = [
            Mistake(place, f"{asked.question} {asked.reason}" if asked.reason else asked.question)
            for place, asked in questions
        ]
        error = cls(mistakes[0].detail, mistakes)
        error.doubts = [question.doubt for question in questions[:_MOST_DOUBTS]]
        error.advice = advice_on(error.doubt)
        return error


def advice_on(asked: Doubt) -> str:
    """How a program answers a doubt."""
    if asked.option == "values":
        return 'Send the option values, as in {"Prefer": 1, "No": null}, where null is no edge.'
    return f"Set the option {asked.option}, as one of the doubt's candidates does."


def ask(
    place: str,
    question: str,
    option: str,
    candidates: list[Candidate],
    reason: str | None = None,
    lines: Sequence[str] = (),
) -> DoubtError:
    """The error for one doubt."""
    asked = Doubt(option, question, candidates, list(lines), reason)
    return DoubtError.asking([Question(place, asked)])


def doubt(
    place: str, question: str, option: str, meanings: Mapping[str, str], reason: str | None = None
) -> DoubtError:
    """The error for a doubt that one option settles, from the meaning of each of its values."""
    if option == "values":
        candidates = [Candidate(meaning, {}, word) for word, meaning in meanings.items()]
    else:
        candidates = [Candidate(meaning, {option: value}) for value, meaning in meanings.items()]
    return ask(place, question, option, candidates, reason)
