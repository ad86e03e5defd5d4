"""Replies as CSV or xlsx: asked for by Accept, by `view`, or by a route's path for tables."""

from dataclasses import dataclass, replace
from functools import partial
from typing import cast

from flask import Response, request
from msgspec import Raw
from werkzeug.datastructures import MIMEAccept

from hallmatch.allocations.model import AllocationAnswer, AllocationRequest
from hallmatch.allocations.route import ALLOCATION
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.problem import Route, Stopwatch
from hallmatch.core.result import Pairing, present
from hallmatch.core.verify import Claim, Verify
from hallmatch.files.formats.opening import open_json, unpacked
from hallmatch.files.jobs import Job, load_job
from hallmatch.files.reports.report import Source
from hallmatch.files.reports.views import CSV, XLSX, is_report, table_file, within_a_sheet
from hallmatch.files.upload import Upload
from hallmatch.routes import ROUTES
from hallmatch.web.visit import Visit, Work

VIEW, ANSWER = "view", "answer"
TABLE_HEADERS = {
    "Hallmatch-Status": "The answer's status, or maximum where it has none.",
    "Hallmatch-Verified": "The checker's verdict, true.",
    "Hallmatch-Warnings": "The codes of any warnings, with commas between them.",
}
_JSON = "application/json"
_BYTES_PER_REPORTED_PAIR = 50
_LEAST_SECONDS = 1
"""A search may use all of its time, and its best answer is still to be written."""


def has_tables(route: Route) -> bool:
    return issubclass(route.result, Pairing)


def table_path(route: Route) -> str:
    """It never replies with JSON, so that generated clients get one type for each operation."""
    return f"/v1/{route.name}/table"


@dataclass(frozen=True)
class Table:
    """The kind of table that a caller wants."""

    media_type: str
    is_report: bool

    def narrowed(self, limits: Limits) -> Limits:
        return within_a_sheet(limits) if self.media_type == XLSX else limits

    def prepare(self, job: Job, visit: Visit) -> Work:
        """The work of answering with this table. Too large a report is refused before that."""
        source = None
        if self.is_report:
            source = Source()
            source.keep(job.request, job.reading)
        return partial(self._answer, job, source, visit)

    def _answer(
        self,
        job: Job,
        source: Source | None,
        visit: Visit,
        deadline: Deadline,
        stopwatch: Stopwatch,
    ) -> Response:
        deadline = deadline.lowered_to(job.request.time_limit)
        result = job.answer(deadline, stopwatch)
        if self.is_report:
            visit.reserve(len(result.pairs()) * _BYTES_PER_REPORTED_PAIR)
        deadline = Deadline(max(deadline.remaining, _LEAST_SECONDS), deadline.stop_if_abandoned)
        ending = "csv" if self.media_type == CSV else "xlsx"
        reply = Response(table_file(result, ending, source, deadline), mimetype=self.media_type)
        name = "report" if self.is_report else "answer"
        reply.headers["Content-Disposition"] = f'attachment; filename="{name}.{ending}"'
        reply.headers["Hallmatch-Status"] = getattr(result, "status", "maximum")
        reply.headers["Hallmatch-Verified"] = str(result.verified).lower()
        if result.warnings:
            codes = dict.fromkeys(caution.code for caution in result.warnings)
            reply.headers["Hallmatch-Warnings"] = ",".join(codes)
        return reply


def table_wanted(route: Route, document: Upload | dict[str, Raw]) -> Table | None:
    """The table that the request asks for, or None for JSON, which wins ties."""
    wants_report = _wants_report(document)
    if not has_tables(route):
        if wants_report:
            detail = "Only matchings and allocations have a report."
            raise InvalidRequestError.at(f"/{VIEW}", detail)
        return None
    tables = [XLSX, CSV] if wants_report else [CSV, XLSX]
    if request.path == table_path(route):
        return Table(_accepted().best_match(tables, tables[0]), wants_report)
    accept = request.headers.get("Accept", "").lower()
    if "csv" in accept or "sheet" in accept:  # Most requests are spared the parsing.
        preferred = _accepted().best_match([_JSON, CSV, XLSX], _JSON)
        if preferred != _JSON:
            return Table(preferred, wants_report)
    if not wants_report:
        return None
    preferred_table = _accepted().best_match(tables)
    if preferred_table and _JSON not in _accepted().values():
        return Table(preferred_table, wants_report)
    detail = f"A report is a table, not JSON. Send Accept: {CSV} or {XLSX}, or leave view out."
    raise InvalidRequestError.at(f"/{VIEW}", detail)


def without_view(document: Upload | dict[str, Raw]) -> Upload | dict[str, Raw]:
    if not isinstance(document, Upload):
        return document
    return replace(document, texts=[(name, text) for name, text in document.texts if name != VIEW])


def load_saved_answer(route: Route, upload: Upload, budget: Budget) -> Job:
    """For a form with the file `answer`: a job that checks that answer, in place of solving."""
    files = {name: file for name, file in upload.files.items() if name != ANSWER}
    job = load_job(route, without_view(replace(upload, files=files)), budget)
    verify, checker = cast(Verify, ROUTES["verify"]), present(ALLOCATION.checker)
    saved = open_json(ANSWER, unpacked(ANSWER, upload.files[ANSWER], budget))
    claim = verify.load_answer(Claim(route.name, job.request, saved, False), budget)

    def checked(request: AllocationRequest, deadline: Deadline) -> AllocationAnswer:
        verdict = verify.answer(claim, deadline, Stopwatch())
        if verdict.faults:
            raise InvalidRequestError.at(f"/{ANSWER}", verdict.faults[0].detail)
        answer = checker.read_claim(claim.answer, request)
        if answer.shortages is None:  # The checker works out everything else.
            raise InvalidRequestError.at(f"/{ANSWER}", "Send the whole answer to this request.")
        return answer

    return replace(job, route=replace(ALLOCATION, solve=checked))


def takes_saved_answer(route: Route) -> bool:
    return route is ALLOCATION


def _wants_report(document: Upload | dict[str, Raw]) -> bool:
    """`view` may be in the URL or in a form."""
    options = document.texts if isinstance(document, Upload) else request.args.items(multi=True)
    views = {text for name, text in options if name == VIEW and text}
    if len(views) > 1:
        raise InvalidRequestError.at(f"/{VIEW}", f"{VIEW} is given twice.")
    return any(is_report(view) for view in views)


def _accepted() -> MIMEAccept:
    """The header Accept, without parameters such as a charset."""
    listed = request.accept_mimetypes or [("*/*", 1)]
    return MIMEAccept([(kind.partition(";")[0], quality) for kind, quality in listed])
