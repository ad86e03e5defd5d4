"""/v1/batch: many requests in one call. They share the limits, and fail independently."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

import msgspec
from msgspec import Raw

from hallmatch.core import fields
from hallmatch.core.document import members, shallow, split
from hallmatch.core.errors import HallmatchError, InvalidRequestError, internal_error
from hallmatch.core.forms.labels import check_side, read_labels
from hallmatch.core.graph import Label
from hallmatch.core.limits import Budget, Deadline
from hallmatch.core.problem import Examples, Route, Stopwatch
from hallmatch.core.replies import describe_error
from hallmatch.core.request import Caution
from hallmatch.core.result import Answer, Result, encode
from hallmatch.core.scanner import count_items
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


@dataclass
class _Item:
    """One request of a batch, as far as it could be read."""

    id: Label | None = None
    problem: str = ""
    request: Any = None
    refusal: BatchReply | None = None


@dataclass(frozen=True, kw_only=True)
class Batch(Route):
    routes: Mapping[str, Route]
    item_schema: StrictSchema

    @classmethod
    def of(cls, routes: Mapping[str, Route], examples: Examples) -> Self:
        return cls(
            name="batch",
            summary="Answer many small requests in one call",
            request_schema=schema_of(
                "BatchRequestSchema", requests=_Items("Limits apply to all of them together.")
            ),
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

    def load(self, body: object, budget: Budget) -> list[_Item]:
        """Read all items before solving any, so that a batch over a limit is refused quickly."""
        listed = super().load(body, budget)["requests"]
        items = [self._load_item(item, index, budget) for index, item in enumerate(listed)]
        for name, route in self.routes.items():
            own = [item for item in items if item.problem == name]
            requests = route.share_limits([item.request for item in own], budget.limits)
            for item, request in zip(own, requests, strict=True):
                item.request = request
        return items

    def _load_item(self, given: object, index: int, budget: Budget) -> _Item:
        path: list[str | int] = ["requests", index]
        item_id = None
        try:
            given = members(given) if isinstance(given, Raw) else given
            item_id = _id_of(given, budget)  # First, so that it comes back with any other error.
            envelope = load(self.item_schema, given, budget)
            path.append("request")
            request = self.routes[envelope["problem"]].load(envelope["request"], budget)
            return _Item(item_id, envelope["problem"], request)
        except HallmatchError as error:
            if budget.is_overdrawn:
                raise error.nest(*path) from None
            return _Item(refusal=_failed(error.nest(*path), item_id))

    def answer(self, request: list[_Item], deadline: Deadline, stopwatch: Stopwatch) -> BatchResult:
        return BatchResult(
            [item.refusal or self._reply(item, deadline, stopwatch) for item in request]
        )

    def _reply(self, item: _Item, deadline: Deadline, stopwatch: Stopwatch) -> BatchReply:
        try:
            result = self.routes[item.problem].answer(item.request, deadline, stopwatch)
            return BatchReply(200, Raw(encode(result)), item.id)
        except HallmatchError as error:
            if error.ends_batch:
                raise
            return _failed(error, item.id)
        except Exception:
            logging.getLogger("hallmatch").exception("A request of a batch failed")
            return _failed(internal_error(), item.id)


def _failed(error: HallmatchError, item_id: Label | None) -> BatchReply:
    return BatchReply(error.status, Raw(encode(describe_error(error))), item_id)


def _id_of(item: object, budget: Budget) -> Label | None:
    given = shallow(item.get("id"), "/id") if isinstance(item, Mapping) else None
    if given is None:
        return None
    labels = read_labels([given], lambda _: "/id")
    check_side(labels, lambda _: "/id", budget.limits)
    return labels[0]
