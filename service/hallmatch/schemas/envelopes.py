"""The schemas of /v1/verify and /v1/batch, whose bodies wrap other requests."""

from collections.abc import Iterable
from typing import Any

from msgspec import Raw

from hallmatch.common.errors import InvalidRequestError
from hallmatch.reading.json.document import split
from hallmatch.reading.json.tokens import OPEN_LIST, count_items
from hallmatch.schemas.base import BUDGET, StrictSchema
from hallmatch.schemas.fields import Choice, Field
from hallmatch.schemas.request import BulkField


class Document(BulkField):
    """An object that another schema loads later."""

    def __init__(self, description: str, **options: Any) -> None:
        super().__init__(description, {"type": "object"}, **options)

    def read(self, value: Any) -> Any:
        return value


def envelope_schema(name: str, problems: Iterable[str], **others: Field) -> StrictSchema:
    """A schema for `problem` and some other fields."""
    declared = {"problem": Choice(list(problems)), **others}
    schema: StrictSchema = type(name, (StrictSchema,), declared)()
    return schema


class Items(BulkField):
    def read(self, value: Any) -> list[Any]:
        limits = BUDGET.get().limits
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
