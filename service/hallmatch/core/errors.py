"""Everything that can go wrong with a request, and how messages show a caller's values.

Each class of error is one `code` of the HTTP contract.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Annotated, ClassVar, Self

from hallmatch.core.read_as import Doubt, Preview
from hallmatch.core.verdict import Fault

MAX_REPORTED = 20
"""Most faults that one reply lists."""

_LONGEST = 60


@dataclass(frozen=True, slots=True)
class Mistake:
    """One thing wrong with a request, and its place."""

    pointer: Annotated[str, "A JSON Pointer into the request, such as /edges/17/1."]
    detail: str


class ProofError(Exception):
    """A fault in a proof that makes further checking of it impossible."""

    def __init__(self, condition: str, detail: str) -> None:
        self.fault = Fault(condition, detail)


def pointer(*path: str | int) -> str:
    """The JSON Pointer (RFC 6901) of a path. Very long keys are cut, so as not to echo them."""
    texts = (step if isinstance(step, str) else quote(step) for step in path)
    steps = (text if len(text) <= 200 else f"{text[:200]}…" for text in texts)
    return "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in steps)


class HallmatchError(Exception):
    """The base of all errors that Hallmatch raises on purpose."""

    status: int = 500
    code: str = "internal_error"
    ends_batch: ClassVar[bool] = False
    """Whether it concerns the whole call, and not just one request of a batch."""

    def __init__(self, detail: str, errors: Iterable[Mistake] = ()) -> None:
        super().__init__(detail)
        self.detail = detail
        self.errors = list(islice(errors, MAX_REPORTED))
        self.advice: str | None = None
        """For programs: which option to send. `detail` is the sentence for people."""
        self.doubts: list[Doubt] = []
        """If a file could mean several things: every question that is open so far."""
        self.tables: list[Preview] | None = None
        """With the option echo: the tables, as far as they were read."""

    def __str__(self) -> str:
        text = f"{self.detail} {self.advice}" if self.advice else self.detail
        if self.errors and self.errors[0].pointer:
            return f"{self.errors[0].pointer}: {text}"
        return text

    @classmethod
    def at(cls, place: str, detail: str, advice: str | None = None) -> Self:
        """The error for one mistake, whose place is a JSON Pointer."""
        error = cls(detail, [Mistake(place, detail)])
        error.advice = advice
        return error

    @classmethod
    def raise_for(cls, mistakes: Iterable[Mistake]) -> None:
        """Raise if there are any mistakes, consuming at most MAX_REPORTED of them."""
        first = list(islice(mistakes, MAX_REPORTED))
        if first:
            raise cls(first[0].detail, first)

    def nest(self, *path: str | int) -> Self:
        """Prefix the errors' pointers with `path`, for a document nested in a larger one."""
        self.errors = [Mistake(pointer(*path) + e.pointer, e.detail) for e in self.errors]
        return self


def internal_error() -> HallmatchError:
    """What a caller sees of an exception that nobody expected."""
    return HallmatchError("Something went wrong in Hallmatch. The log has the details.")


class MalformedJsonError(HallmatchError, ValueError):
    """The body is not JSON."""

    status, code = 400, "malformed_json"


class TooLargeError(HallmatchError, ValueError):
    """The request is past a limit."""

    status, code = 413, "too_large"


class InvalidRequestError(HallmatchError, ValueError):
    """The request cannot be understood. `errors` lists the mistakes and their places."""

    status, code = 422, "invalid_request"


class TimeLimitError(HallmatchError):
    """Solving took longer than the time limit."""

    status, code = 422, "time_limit_exceeded"


class VerificationError(HallmatchError):
    """The checker rejected a solver's answer. This is a bug in Hallmatch."""

    status, code = 500, "verification_failed"

    @classmethod
    def of(cls, faults: Iterable[Fault]) -> Self:
        conditions = ", ".join(sorted({fault.condition for fault in faults}))
        return cls(
            f"The checker rejected the solver's answer ({conditions}), so it is withheld. "
            "This is a bug in Hallmatch."
        )


class HallmatchWarning(UserWarning):
    """The Python warning that the library issues for each of an answer's `warnings`."""


def quote(value: object) -> str:
    """A value as JSON would write it, so that 1 and "1" look different."""
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list):
        return "a list"
    if isinstance(value, str):
        shown = printable(json.dumps(value[:_LONGEST], ensure_ascii=False))
        return shown if len(value) <= _LONGEST else shown[:-1] + '…"'
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, int) and abs(value) >= 10**_LONGEST:
        return "a huge integer"
    text = " ".join(str(value).split())
    return text if len(text) <= _LONGEST else text[:_LONGEST] + "…"


def printable(text: str) -> str:
    """Escape every character that could start a new line or control a terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
