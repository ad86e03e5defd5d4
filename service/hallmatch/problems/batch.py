"""/v1/batch: many requests in one call. They share the limits, and fail independently."""

import dataclasses
import logging
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import msgspec

from hallmatch.common.deadline import Deadline
from hallmatch.common.errors import HallmatchError, internal_error, pointer
from hallmatch.common.limits import Budget, Limits
from hallmatch.model.graph import Label
from hallmatch.model.solve import SolveRequest
from hallmatch.problems.examples import SHIFTS, STAFF
from hallmatch.problems.problem import Route, Stopwatch
from hallmatch.reading.graph.labels import check_side, read_labels
from hallmatch.reading.json.document import members, shallow
from hallmatch.results.envelopes import BatchItem, BatchResult, describe_error
from hallmatch.results.long_lists import encode
from hallmatch.schemas import fields
from hallmatch.schemas.base import StrictSchema, load
from hallmatch.schemas.envelopes import BatchRequestSchema, Document, envelope_schema


class _Job(NamedTuple):
    route: Route
    request: Any
    id: Label | None


@dataclasses.dataclass(frozen=True)
class Batch(Route):
    routes: Mapping[str, Route]
    item_schema: StrictSchema

    @classmethod
    def of(cls, routes: Mapping[str, Route]) -> Self:
        return cls(
            "batch",
            "Answer many small requests in one call",
            BatchRequestSchema(),
            BatchResult,
            {
                "Two requests": {
                    "requests": [
                        {"problem": "solve", "request": SHIFTS},
                        {"problem": "maximum-matching", "request": STAFF},
                    ]
                }
            },
            routes,
            envelope_schema(
                "BatchItemSchema",
                routes,
                request=Document("The body that its route takes."),
                id=fields.Label("Any label, which comes back with the result.", load_default=None),
            ),
        )

    def parse(self, document: Any, budget: Budget) -> list[_Job | BatchItem]:
        """Read all items before solving any, so that a batch over a limit is refused quickly."""
        items = super().parse(document, budget)["requests"]
        jobs = [self._parse_item(item, index, budget) for index, item in enumerate(items)]
        return _share_trace_steps(jobs, budget.limits.max_trace_steps)

    def _parse_item(self, item: Any, index: int, budget: Budget) -> _Job | BatchItem:
        path: tuple[str | int, ...] = ("requests", index)
        try:
            envelope = load(self.item_schema, item, budget)
            _check_id(envelope["id"], budget.limits)
            path += ("request",)
            route = self.routes[envelope["problem"]]
            return _Job(route, route.parse(envelope["request"], budget), envelope["id"])
        except HallmatchError as error:
            if budget.is_overdrawn:
                raise error.nest(*path) from None
            return _failed(error.nest(*path), _id_of(item, budget.limits))

    def answer(
        self, request: list[_Job | BatchItem], deadline: Deadline, stopwatch: Stopwatch
    ) -> BatchResult:
        return BatchResult([_result(job, deadline, stopwatch) for job in request])


def _result(job: _Job | BatchItem, deadline: Deadline, stopwatch: Stopwatch) -> BatchItem:
    if isinstance(job, BatchItem):
        return job
    try:
        body = encode(job.route.answer(job.request, deadline, stopwatch))
        return BatchItem(200, msgspec.Raw(body), job.id)
    except HallmatchError as error:
        if error.ends_batch:
            raise
        return _failed(error, job.id)
    except Exception:
        logging.getLogger("hallmatch").exception("A request of a batch failed")
        return _failed(internal_error(), job.id)


def _failed(error: HallmatchError, item_id: Label | None) -> BatchItem:
    return BatchItem(error.status, msgspec.Raw(encode(describe_error(error))), item_id)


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


def _share_trace_steps(jobs: list[_Job | BatchItem], steps: int) -> list[_Job | BatchItem]:
    traced = {
        index: job
        for index, job in enumerate(jobs)
        if isinstance(job, _Job)
        and isinstance(job.request, SolveRequest)
        and job.request.trace_length is not None
    }
    for index, job in traced.items():
        shared = dataclasses.replace(job.request, trace_length=steps // len(traced))
        jobs[index] = job._replace(request=shared)
    return jobs
