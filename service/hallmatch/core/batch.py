"""/v1/batch: many requests in one call. They share the limits, and fail independently."""

import dataclasses
import logging
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, Self

import msgspec
from msgspec import Raw

from hallmatch.core import fields
from hallmatch.core.errors import HallmatchError, InvalidRequestError, internal_error, pointer
from hallmatch.core.forms.labels import check_side, read_labels
from hallmatch.core.graph import Label
from hallmatch.core.json.document import members, shallow, split
from hallmatch.core.json.tokens import count_items
from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.long_lists import encode
from hallmatch.core.problem import Examples, Route, Stopwatch
from hallmatch.core.replies import describe_error
from hallmatch.core.request import Caution
from hallmatch.core.result import Answer, Result
from hallmatch.core.schema import StrictSchema, load, schema_of


class _Items(fields.BulkField):
    json_schema = fields.array_of({"$ref": "#/components/schemas/BatchItem"})

    def read_within(self, value: object, budget: Budget) -> object:
        if not isinstance(shallow(value), list):
            raise InvalidRequestError.at("/requests", "requests is a list.")
        if count_items(value) > budget.limits.max_batch_size:
            what = "The batch has more than {} requests"
            raise budget.limits.exceeded("max_batch_size", what, "/requests")
        return split(value, list[Raw]) if isinstance(value, Raw) else value


class BatchRequestSchema(StrictSchema):
    requests = _Items("Limits apply to all of them together.")


class BatchReply(Result, frozen=True):
    """One reply of a batch. Its body is already JSON, which takes far less memory than objects."""

    status: Annotated[int, "The HTTP status that this request would have had on its own."]
    body: Annotated[Raw, "Its answer, or its error."]
    id: Annotated[Label | None, "As in the request, if it had one."] = None


class BatchResult(Result, frozen=True):
    results: Annotated[list[BatchReply], "In the order of the requests."]

    def server_error(self) -> str | None:
        """The error code of the first item with a 5xx status, or None."""
        failed = (item for item in self.results if item.status >= 500)
        return next((msgspec.json.decode(item.body)["code"] for item in failed), None)


class _Warned(msgspec.Struct):
    warnings: list[Caution] = []


def warnings_of(result: object) -> list[Caution]:
    """The warnings of an answer, or of all answers in a batch."""
    if isinstance(result, BatchResult):
        bodies = (msgspec.json.decode(item.body, type=_Warned) for item in result.results)
        return [caution for body in bodies for caution in body.warnings]
    return result.warnings if isinstance(result, Answer) else []


class _Job(NamedTuple):
    route: Route
    request: Any
    id: Label | None


@dataclasses.dataclass(frozen=True, kw_only=True)
class Batch(Route):
    routes: Mapping[str, Route]
    item_schema: StrictSchema

    @classmethod
    def of(cls, routes: Mapping[str, Route], examples: Examples) -> Self:
        return cls(
            name="batch",
            summary="Answer many small requests in one call",
            request_schema=BatchRequestSchema(),
            result=BatchResult,
            examples=examples,
            routes=routes,
            item_schema=schema_of(
                "BatchItemSchema",
                problem=fields.Choice(routes),
                request=fields.Document("The body that its route takes."),
                id=fields.Label("Any label, which comes back with the result.", load_default=None),
            ),
        )

    def load(self, body: object, budget: Budget) -> list[_Job | BatchReply]:
        """Read all items before solving any, so that a batch over a limit is refused quickly."""
        items = super().load(body, budget)["requests"]
        jobs = [self._parse_item(item, index, budget) for index, item in enumerate(items)]
        return _with_shares(jobs, budget.limits)

    def _parse_item(self, item: object, index: int, budget: Budget) -> _Job | BatchReply:
        path: tuple[str | int, ...] = ("requests", index)
        try:
            envelope = load(self.item_schema, item, budget)
            check_side([envelope["id"]], lambda _: "/id", budget.limits)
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
        return BatchReply(200, Raw(body), job.id)
    except HallmatchError as error:
        if error.ends_batch:
            raise
        return _failed(error, job.id)
    except Exception:
        logging.getLogger("hallmatch").exception("A request of a batch failed")
        return _failed(internal_error(), job.id)


def _failed(error: HallmatchError, item_id: Label | None) -> BatchReply:
    return BatchReply(error.status, Raw(encode(describe_error(error))), item_id)


def _id_of(item: object, limits: Limits) -> Label | None:
    """The id of an item that could not be read, if it has a valid one, to echo with the error."""
    try:
        given = members(item) if isinstance(item, Raw) else {}
        item_id = read_labels([shallow(given.get("id"))], pointer)[0]
        check_side([item_id], pointer, limits)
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
