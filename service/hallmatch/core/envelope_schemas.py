"""The schemas of /v1/verify and /v1/batch, whose bodies wrap other requests."""

from collections.abc import Iterable
from typing import Any

from msgspec import Raw

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.fields import Choice, Field
from hallmatch.core.graph_schema import BulkField
from hallmatch.core.json.document import split
from hallmatch.core.json.tokens import OPEN_LIST, count_items
from hallmatch.core.limits import Budget
from hallmatch.core.schema import StrictSchema


class Document(BulkField):
    """An object that another schema loads later."""

    def __init__(self, description: str, **options: Any) -> None:
        super().__init__(description, {"type": "object"}, **options)


def envelope_schema(name: str, problems: Iterable[str], **others: Field) -> StrictSchema:
    """A schema for `problem` and some other fields."""
    declared = {"problem": Choice(list(problems)), **others}
    schema: StrictSchema = type(name, (StrictSchema,), declared)()
    return schema


class Items(BulkField):
    def read_within(self, value: Any, budget: Budget) -> list[Any]:
        limits = budget.limits
        if not isinstance(value, Raw) or memoryview(value)[0] != OPEN_LIST:
            if isinstance(value, list):
                return value
            raise InvalidRequestError.at("/requests", "requests is a list.")
        if count_items(value) > limits.max_batch_size:
            raise limits.exceeded(
                "max_batch_size", "The batch has more than {} requests", "/requests"
            )
        items: list[Raw] = split(value, list[Raw])
        return items


class BatchRequestSchema(StrictSchema):
    requests = Items(
        "Limits apply to all of them together.",
        {"type": "array", "items": {"$ref": "#/components/schemas/BatchItem"}},
    )
