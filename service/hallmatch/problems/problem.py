"""Route and Problem, which take a request through its stages: read, solve, check, describe."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import msgspec

from hallmatch.common.deadline import Deadline
from hallmatch.common.errors import MAX_REPORTED, HallmatchError, ProofError, VerificationError
from hallmatch.common.limits import Budget, Limits
from hallmatch.model.plan import Plan
from hallmatch.model.preview import Preview
from hallmatch.model.read_as import Counts
from hallmatch.model.request import Request
from hallmatch.model.verdict import Fault, Finding, Gap, Judgement, Standing, Unproved
from hallmatch.problems.echo import echo_of
from hallmatch.problems.short_cut import ShortCut, in_full
from hallmatch.results.long_lists import changed
from hallmatch.results.parts import Answer, Pairing, Result, proof_fields
from hallmatch.schemas.base import StrictSchema, load
from hallmatch.schemas.upload import Opened, Upload, naming_cells, open_upload, plain_cells
from hallmatch.tables.reading import Reading


class Stopwatch:
    """Seconds spent in each stage."""

    def __init__(self) -> None:
        self.seconds = {"parse": 0.0, "solve": 0.0, "verify": 0.0}
        self.deadline: Deadline | None = None
        """That of the last solve, which writing its answer also heeds."""
        self._mark = time.perf_counter()

    def lap(self, stage: str | None = None) -> None:
        """Count the time since the last lap towards stage, or towards none."""
        before, self._mark = self._mark, time.perf_counter()
        if stage:
            self.seconds[stage] += self._mark - before


@dataclass(frozen=True)
class Route(ABC):
    """An operation that the service, the command and the library offer: POST /v1/<name>."""

    name: str
    summary: str
    request_schema: StrictSchema
    result: type[Result]
    examples: dict[str, dict[str, Any]]
    """Requests by title, which /docs offers to run."""

    def parse(self, document: Any, budget: Budget) -> Any:
        return load(self.request_schema, document, budget)

    def open(self, upload: Upload, budget: Budget) -> Opened:
        return open_upload(self.request_schema, upload, budget)

    @abstractmethod
    def answer(self, request: Any, deadline: Deadline, stopwatch: Stopwatch) -> Any: ...

    def run(
        self,
        document: Any,
        limits: Limits,
        stopwatch: Stopwatch | None = None,
        keep: Callable[[Any, Reading | None], None] | None = None,
    ) -> Any:
        """`keep` gets the request and its reading, for a report."""
        stopwatch = stopwatch or Stopwatch()
        budget, is_upload = Budget(limits), isinstance(document, Upload)
        opened, previews = None, document.previews if is_upload else []
        try:
            if is_upload:
                opened = self.open(document, budget)
                document, opened = opened.document, opened._replace(document={})
            request = self.parse(document, budget)
        except HallmatchError as error:
            error.tables = previews or None
            reading = opened.reading if opened else None
            raise naming_cells(error, reading, document) if is_upload else error from None
        del document  # This may be the last reference to a large body.
        if keep:
            keep(request, opened.reading if opened else None)
        opened = opened and opened._replace(reading=None)  # It holds the file.
        stopwatch.lap("parse")
        result = self.answer(request, Deadline(limits.time_limit), stopwatch)
        return _with_read_as(result, request, opened, previews) if opened else result


def _with_read_as(result: Answer, request: Any, opened: Opened, previews: list[Preview]) -> Any:
    _, read_as, cautions, echo, _ = opened
    if read_as is None:
        return result
    read_as = replace(read_as, tables=previews) if previews else read_as
    graph: Any = request if isinstance(request, ShortCut) else getattr(request, "graph", None)
    if graph:
        edges = result.stats.edges if hasattr(result, "stats") else graph.edge_count
        counts = Counts(len(graph.left), len(graph.right), edges)
        read_as = replace(read_as, counts=counts, graph=echo_of(request, counts) if echo else None)
    warnings = [replace(w, detail=plain_cells(w.detail)) for w in (*cautions, *result.warnings)]
    return changed(result.with_reading(read_as), read_as=read_as, warnings=warnings)


Asked = TypeVar("Asked", bound=Request)
Found = TypeVar("Found")


@dataclass(frozen=True)
class Proof(Generic[Asked, Found]):
    check: Callable[[Asked, Found], Iterable[Finding]]
    read_claim: Callable[[dict[str, Any], Asked], Found]
    """Builds the answer to check from a reply sent to /v1/verify. Any field may be missing."""
    judge_plan: Callable[[Asked, Plan, Deadline], Judgement]
    """For supply_proof: every rule that a plan breaks, and how it compares with the best."""
    strengthen: Callable[[Asked, Found, Judgement, Deadline], Found | None] | None = None
    """If a claim's own proof is inconclusive, adds evidence from our solver, so that the checker
    can judge it again. Returns None if the first judgement stands."""

    def judge(self, request: Asked, answer: Found) -> Judgement:
        return judgement_of(self.check(request, answer))


def judgement_of(findings: Iterable[Finding]) -> Judgement:
    """Run a checker, which is a generator, and sort what it finds."""
    found: list[Finding] = []
    try:
        for finding in findings:
            found.append(finding)
    except ProofError as error:
        found.append(error.fault)
    if faults := [finding for finding in found if isinstance(finding, Fault)]:
        return Judgement(faults[:MAX_REPORTED])
    gaps = [finding.bound for finding in found if isinstance(finding, Gap)]
    unproved = tuple(finding.claim for finding in found if isinstance(finding, Unproved))
    standings = tuple(finding for finding in found if isinstance(finding, Standing))
    return Judgement([], max(gaps, default=None), unproved, standings)


@dataclass(frozen=True)
class Problem(Route, Generic[Asked, Found]):
    solve: Callable[[Asked, Deadline], Found]
    describe: Callable[[Asked, Found, Judgement], Answer]
    proof: Proof[Asked, Found] | None = None
    """How its answers are checked. None for the games, which have no proof."""

    def answer(self, request: Asked | ShortCut, deadline: Deadline, stopwatch: Stopwatch) -> Answer:
        """Solve, check and describe. If a short cut gives no result, fall back to `solve`."""
        options = request.options if isinstance(request, ShortCut) else request
        stopwatch.deadline = deadline = deadline.lowered_to(options.time_limit)
        deadline.check()
        if isinstance(request, ShortCut) and (result := request.answer(deadline, stopwatch.lap)):
            return self._finished(result, options, request)
        request = in_full(request)
        answer = self.solve(request, deadline)
        stopwatch.lap("solve")
        judgement = self.proof.judge(request, answer) if self.proof else Judgement([])
        stopwatch.lap("verify")
        if not judgement.verified:
            raise VerificationError.of(judgement.faults)
        result = self.describe(request, answer, judgement)
        result = self._finished(result, request, getattr(request, "graph", None))
        stopwatch.lap()
        return result

    def _finished(self, result: Answer, request: Request, graph: Any) -> Answer:
        """Add the request's warnings and sides to a result, and drop the proof if not wanted."""
        left_out = () if request.proof else proof_fields(self.result)
        changes: dict[str, Any] = dict.fromkeys(left_out, msgspec.UNSET)
        changes["warnings"] = [*request.warnings, *result.warnings]
        result = msgspec.structs.replace(result, **changes)
        if isinstance(result, Pairing):
            result.__dict__["_sides"] = graph.left, graph.right
        return result
