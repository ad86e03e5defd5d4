"""What the routes, the command line, the library and openapi.yaml know about a problem."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import msgspec

from hallmatch.common.deadline import Deadline
from hallmatch.common.errors import MAX_REPORTED, ProofError, VerificationError
from hallmatch.common.limits import Budget, Limits
from hallmatch.model.request import Request
from hallmatch.model.verdict import Fault, Finding, Gap, Judgement, Unproved
from hallmatch.results.parts import Answer, Result, proof_fields
from hallmatch.schemas.base import StrictSchema, load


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


@dataclass(frozen=True)
class Route(ABC):
    """Something that can be asked for by name, as POST /v1/<name>."""

    name: str
    summary: str
    request_schema: StrictSchema
    result: type[Result]
    examples: dict[str, dict[str, Any]]
    """Requests by title, which /docs offers to run."""

    def parse(self, document: Any, budget: Budget) -> Any:
        return load(self.request_schema, document, budget)

    @abstractmethod
    def answer(self, request: Any, deadline: Deadline, stopwatch: Stopwatch) -> Any: ...

    def run(self, document: Any, limits: Limits, stopwatch: Stopwatch | None = None) -> Any:
        stopwatch = stopwatch or Stopwatch()
        request = self.parse(document, Budget(limits))
        del document  # This may be the last reference to a large body.
        stopwatch.lap("parse")
        return self.answer(request, Deadline(limits.time_limit), stopwatch)


Asked = TypeVar("Asked", bound=Request)
Found = TypeVar("Found")


@dataclass(frozen=True)
class Proof(Generic[Asked, Found]):
    check: Callable[[Asked, Found], Iterable[Finding]]
    read_claim: Callable[[dict[str, Any], Asked], Found]
    """From the fields of a reply, any of which may be missing."""
    strengthen: Callable[[Asked, Found, Judgement, Deadline], Found | None] | None = None
    """For a claim whose own proof has not settled the matter: the claim with evidence from the
    solver, for the checker to judge again. None if the judgement stands."""

    def judge(self, request: Asked, answer: Found) -> Judgement:
        found: list[Finding] = []
        try:
            for finding in self.check(request, answer):
                found.append(finding)
        except ProofError as error:
            found.append(error.fault)
        if faults := [finding for finding in found if isinstance(finding, Fault)]:
            return Judgement(faults[:MAX_REPORTED])
        gaps = [finding.bound for finding in found if isinstance(finding, Gap)]
        unproved = tuple(finding.claim for finding in found if isinstance(finding, Unproved))
        return Judgement([], max(gaps, default=None), unproved)


@dataclass(frozen=True)
class Problem(Route, Generic[Asked, Found]):
    solve: Callable[[Asked, Deadline], Found]
    describe: Callable[[Asked, Found, Judgement], Answer]
    proof: Proof[Asked, Found] | None = None
    """The games have none."""

    def answer(self, request: Asked, deadline: Deadline, stopwatch: Stopwatch) -> Answer:
        deadline = deadline.lowered_to(request.time_limit)
        deadline.check()
        answer = self.solve(request, deadline)
        stopwatch.lap("solve")
        judgement = self.proof.judge(request, answer) if self.proof else Judgement([])
        stopwatch.lap("verify")
        if not judgement.verified:
            raise VerificationError.of(judgement.faults)
        result = self.finished(request, self.describe(request, answer, judgement))
        stopwatch.lap()
        return result

    def finished(self, request: Request, result: Answer) -> Answer:
        """With what the request adds to every reply, and less what it leaves out."""
        left_out = () if request.proof else proof_fields(self.result)
        changes: dict[str, Any] = dict.fromkeys(left_out, msgspec.UNSET)
        return msgspec.structs.replace(result, warnings=list(request.warnings), **changes)
