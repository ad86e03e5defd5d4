"""What the routes, the command line, the library and openapi.yaml know about a problem."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from hallmatch.common.deadline import Deadline
from hallmatch.common.errors import MAX_REPORTED, ProofError, VerificationError
from hallmatch.common.limits import Budget, Limits
from hallmatch.model.verdict import Fault
from hallmatch.results.parts import Result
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


class _Timed(Protocol):
    @property
    def time_limit(self) -> float | None: ...


Request = TypeVar("Request", bound=_Timed)
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Proof(Generic[Request, Answer]):
    check: Callable[[Request, Answer], Iterable[Fault]]
    read_claim: Callable[[dict[str, Any], Request], Answer]
    """From the fields of a reply, any of which may be missing."""


@dataclass(frozen=True)
class Problem(Route, Generic[Request, Answer]):
    solve: Callable[[Request, Deadline], Answer]
    describe: Callable[[Request, Answer, bool], Any]
    proof: Proof[Request, Answer] | None = None
    """The games have none."""

    def answer(self, request: Request, deadline: Deadline, stopwatch: Stopwatch) -> Any:
        deadline = deadline.lowered_to(request.time_limit)
        deadline.check()
        answer = self.solve(request, deadline)
        stopwatch.lap("solve")
        faults = self.faults(request, answer)
        stopwatch.lap("verify")
        if faults:
            conditions = ", ".join(sorted({fault.condition for fault in faults}))
            raise VerificationError(
                f"The checker rejected the solver's answer ({conditions}), so it is withheld. "
                "This is a bug in Hallmatch."
            )
        result = self.describe(request, answer, not faults)
        stopwatch.lap()
        return result

    def faults(self, request: Request, answer: Answer) -> list[Fault]:
        found: list[Fault] = []
        try:
            for fault in self.proof.check(request, answer) if self.proof else ():
                found.append(fault)
        except ProofError as error:
            found.append(error.fault)
        return found[:MAX_REPORTED]
