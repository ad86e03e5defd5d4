"""/v1/batch: many requests in one call. They share the limits, and fail independently."""

import dataclasses
import logging
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import msgspec

from hallmatch.core import fields
from hallmatch.core.deadline import Deadline
from hallmatch.core.envelope_schemas import BatchRequestSchema, Document, envelope_schema
from hallmatch.core.envelopes import BatchReply, BatchResult, describe_error
from hallmatch.core.errors import HallmatchError, internal_error, pointer
from hallmatch.core.examples import SHIFTS, STAFF
from hallmatch.core.forms.labels import check_side, read_labels
from hallmatch.core.graph import Label
from hallmatch.core.json.document import members, shallow
from hallmatch.core.limits import Budget, Limits
from hallmatch.core.long_lists import encode
from hallmatch.core.problem import Route, Stopwatch
from hallmatch.core.schema import StrictSchema, load


class _Job(NamedTuple):
    route: Route
    request: Any
    id: Label | None


@dataclasses.dataclass(frozen=True, kw_only=True)
class Batch(Route):
    routes: Mapping[str, Route]
    item_schema: StrictSchema

    @classmethod
    def of(cls, routes: Mapping[str, Route]) -> Self:
        return cls(
            name="batch",
            summary="Answer many small requests in one call",
            request_schema=BatchRequestSchema(),
            result=BatchResult,
            examples={
                "Two requests": {
                    "requests": [
                        {"problem": "solve", "request": SHIFTS},
                        {"problem": "maximum-matching", "request": STAFF},
                    ]
                }
            },
            routes=routes,
            item_schema=envelope_schema(
                "BatchItemSchema",
                routes,
                request=Document("The body that its route takes."),
                id=fields.Label("Any label, which comes back with the result.", load_default=None),
            ),
        )

    def load(self, body: object, budget: Budget) -> list[_Job | BatchReply]:
        """Read all items before solving any, so that a batch over a limit is refused quickly."""
        items = super().load(body, budget)["requests"]
        jobs = [self._parse_item(item, index, budget) for index, item in enumerate(items)]
        return _share_trace_steps(_with_shares(jobs, budget.limits), budget.limits.max_trace_steps)

    def _parse_item(self, item: Any, index: int, budget: Budget) -> _Job | BatchReply:
        path: tuple[str | int, ...] = ("requests", index)
        try:
            envelope = load(self.item_schema, item, budget)
            _check_id(envelope["id"], budget.limits)
            path += ("request",)
            route = self.routes[envelope["problem"]]
            return _Job(route, route.load(envelope["request"], budget), envelope["id"])
        except HallmatchError as error:
            if budget.is_overdrawn:
                raise error.nest(*path) from None
            return _failed(error.nest(*path), _id_of(item, budget.limits))

    def answer(
        self, request: list[_Job | BatchReply], deadline: Deadline, stopwatch: Stopwatch
    ) -> BatchResult:
        return BatchResult([_result(job, deadline, stopwatch) for job in request])


def _result(job: _Job | BatchReply, deadline: Deadline, stopwatch: Stopwatch) -> BatchReply:
    if isinstance(job, BatchReply):
        return job
    try:
        body = encode(job.route.answer(job.request, deadline, stopwatch))
        return BatchReply(200, msgspec.Raw(body), job.id)
    except HallmatchError as error:
        if error.ends_batch:
            raise
        return _failed(error, job.id)
    except Exception:
        logging.getLogger("hallmatch").exception("A request of a batch failed")
        return _failed(internal_error(), job.id)


def _failed(error: HallmatchError, item_id: Label | None) -> BatchReply:
    return BatchReply(error.status, msgspec.Raw(encode(describe_error(error))), item_id)


def _check_id(item_id: Label | None, limits: Limits) -> None:
    if item_id is not None:
        check_side([item_id], lambda _: "/id", limits)


def _id_of(item: Any, limits: Limits) -> Label | None:
    """The id of an item that could not be read, if it has a valid one, to echo with the error."""
    try:
        given = members(item) if isinstance(item, msgspec.Raw) else {}
        item_id = read_labels([shallow(given.get("id"))], pointer)[0]
        _check_id(item_id, limits)
        return item_id
    except HallmatchError:
        return None


def _with_shares(jobs: list[_Job | BatchReply], limits: Limits) -> list[_Job | BatchReply]:
    """The jobs, after each route has shared the limits out among its own."""
    by_route: dict[str, dict[int, _Job]] = {}
    for index, job in enumerate(jobs):
        if isinstance(job, _Job):
            by_route.setdefault(job.route.name, {})[index] = job
    for alike in by_route.values():
        route = next(iter(alike.values())).route
        requests = route.share_limits([job.request for job in alike.values()], limits)
        for (index, job), request in zip(alike.items(), requests, strict=True):
            jobs[index] = job._replace(request=request)
    return jobs


def _share_trace_steps(jobs: list[_Job | BatchReply], steps: int) -> list[_Job | BatchReply]:
    traced = {
        index: job
        for index, job in enumerate(jobs)
        if isinstance(job, _Job) and getattr(job.request, "trace_length", None) is not None
    }
    for index, job in traced.items():
        shared = dataclasses.replace(job.request, trace_length=steps // len(traced))
        jobs[index] = job._replace(request=shared)
    return jobs
