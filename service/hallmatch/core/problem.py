"""The way of every request: load, solve, check, describe."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, TypeVar

import msgspec

from hallmatch.core.errors import MAX_REPORTED, ProofError, VerificationError
from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.request import Request
from hallmatch.core.result import Answer, Origin, Pairing, Result, proof_fields
from hallmatch.core.schema import StrictSchema, load
from hallmatch.core.verdict import Fault, Figures, Finding, Gap, Judgement, Plan, Unproved

Asked = TypeVar("Asked", bound=Request)
Found = TypeVar("Found")
Examples: TypeAlias = dict[str, dict[str, Any]]
"""Requests by title, which /docs offers to run."""


class Stopwatch:
    """Seconds spent in each stage."""

    def __init__(self) -> None:
        self.seconds = {"parse": 0.0, "solve": 0.0, "verify": 0.0}
        self._mark = time.perf_counter()

    def lap(self, stage: str | None = None) -> None:
        """Count the time since the last lap towards stage, or towards none."""
        before, self._mark = self._mark, time.perf_counter()
        if stage:
            self.seconds[stage] += self._mark - before


@dataclass(frozen=True, kw_only=True)
class Route(ABC):
    """An operation that the service, the command and the library offer: POST /v1/<name>."""

    name: str
    summary: str
    request_schema: StrictSchema
    result: type[Result]
    examples: Examples

    def load(self, body: object, budget: Budget) -> Any:
        """The request in a body: a JSON object, or a mapping with the same fields."""
        return load(self.request_schema, body, budget)

    def share_limits(self, requests: list[Any], limits: Limits) -> list[Any]:
        """This route's requests in one batch, each cut down to its share of a common limit."""
        return requests

    @abstractmethod
    def answer(self, request: Any, deadline: Deadline, stopwatch: Stopwatch) -> Any:
        """The result for a request that `load` gave."""

    def run(self, body: object, limits: Limits) -> Any:
        """Load a body and answer it."""
        request = self.load(body, Budget(limits))
        return self.answer(request, Deadline(limits.time_limit), Stopwatch())


@dataclass(frozen=True, kw_only=True)
class Checker(Generic[Asked, Found]):
    """How a problem's answers are checked, our own and those sent to /v1/verify."""

    check: Callable[[Asked, Found], Iterable[Finding]]
    read_claim: Callable[[dict[str, Any], Asked], Found]
    """Builds the answer to check from a reply sent to /v1/verify. Any field may be missing."""
    judge_plan: Callable[[Asked, Plan, Deadline], Judgement]
    """For supply_proof: every rule that a plan breaks, and how it compares with the best."""
    strengthen: Callable[[Asked, Found, Judgement, Deadline], Found | None] | None = None
    """Adds evidence from our solver to a claim that its own proof leaves open, so that the
    checker can judge it again. Returns None if the first judgement stands."""


@dataclass(frozen=True, kw_only=True)
class Problem(Route, Generic[Asked, Found]):
    result: type[Answer]
    solve: Callable[[Asked, Deadline], Found]
    checker: Checker[Asked, Found] | None
    """None for the games, which have no proof."""
    describe: Callable[[Asked, Found, Judgement], Answer]

    def answer(self, request: Asked, deadline: Deadline, stopwatch: Stopwatch) -> Answer:
        request.refuse_warnings_if_strict()
        deadline = deadline.lowered_to(request.time_limit)
        deadline.check()
        return _finished(self.checked_result(request, deadline, stopwatch), request)

    def checked_result(self, request: Asked, deadline: Deadline, stopwatch: Stopwatch) -> Answer:
        """Solve, check and describe. An answer that fails its check is withheld."""
        answer = self.solve(request, deadline)
        stopwatch.lap("solve")
        judgement = judgement_of(self.checker.check(request, answer) if self.checker else ())
        stopwatch.lap("verify")
        if not judgement.verified:
            raise VerificationError.of(judgement.faults)
        return self.describe(request, answer, judgement)


def judgement_of(findings: Iterable[Finding], deadline: Deadline | None = None) -> Judgement:
    """Run a checker, which is a generator, and sort what it finds."""
    found: list[Finding] = []
    try:
        for finding in findings:
            found.append(finding)
            if deadline:
                deadline.check()
    except ProofError as error:
        found.append(error.fault)
    faults = [finding for finding in found if isinstance(finding, Fault)]
    if faults:
        return Judgement(faults[:MAX_REPORTED])
    gaps = [finding.bound for finding in found if isinstance(finding, Gap)]
    unproved = tuple(finding.claim for finding in found if isinstance(finding, Unproved))
    figures = next((finding.value for finding in found if isinstance(finding, Figures)), None)
    return Judgement([], max(gaps, default=None), unproved, figures=figures)


def _finished(result: Answer, request: Request) -> Answer:
    """Add the request's warnings and labels to a result, and drop the proof if it is not wanted."""
    changes: dict[str, object] = {"warnings": [*request.warnings, *result.warnings]}
    if not request.proof:
        changes |= dict.fromkeys(proof_fields(type(result)), msgspec.UNSET)
    if isinstance(result, Pairing):
        changes["origin"] = Origin(*request.side_labels)
    return msgspec.structs.replace(result, **changes)
