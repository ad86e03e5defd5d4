"""Loading a request with Marshmallow, with a JSON Pointer for every mistake."""

import traceback
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from marshmallow import Schema, ValidationError
from msgspec import Raw

from hallmatch.core.errors import MAX_REPORTED, InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import Body, Field, JsonSchema
from hallmatch.core.json.document import members
from hallmatch.core.limits import Budget
from hallmatch.core.sentences import suggest_name


class StrictSchema(Schema):
    """Refuses unknown fields, naming the nearest known one."""

    json_schema: ClassVar[JsonSchema] = {}
    """What openapi.yaml says beyond the fields."""

    error_messages = {"type": "Expected an object."}

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> Any:
        """The request that the loaded fields describe together."""
        return loaded

    def hint_about(self, name: str) -> str | None:
        """A sentence for whoever sent this unknown field, if the nearest name would not help."""
        return None

    def unknown_field(self, name: object) -> str:
        hint = self.hint_about(str(name)[:40]) or suggest_name(name, self.fields)
        return f"There is no field {quote(name)}. {hint}"

    def handle_error(self, error: ValidationError, data: object, **kwargs: object) -> None:
        if isinstance(data, Mapping) and isinstance(error.messages, dict):
            for name in [name for name in data if name not in self.fields][:MAX_REPORTED]:
                error.messages[name] = [self.unknown_field(name)]


def schema_of(name: str, **declared: Field) -> StrictSchema:
    """A schema with these fields. openapi.yaml shows its name."""
    schema: StrictSchema = type(name, (StrictSchema,), declared)()
    return schema


def load(schema: StrictSchema, document: object, budget: Budget) -> Any:
    """The model of a JSON object (Raw, or a mapping of Raw fields) or of a mapping of values."""
    return schema.to_model(load_fields(schema, document, budget), budget)


def load_fields(
    schema: StrictSchema, document: object, budget: Budget, partial: bool | None = None
) -> dict[str, Any]:
    """Validate each field on its own. One that is null counts as absent."""
    if isinstance(document, Raw):
        document = members(document)
    if not isinstance(document, Mapping):
        raise InvalidRequestError.at("", f"Expected an object, not {quote(document)}.")
    # A misspelled field comes first, since it explains the other mistakes.
    InvalidRequestError.raise_for(
        Mistake(pointer(name), schema.unknown_field(name))
        for name in document
        if name not in schema.fields
    )
    body = Body(schema, document, budget)
    for name in [name for name, value in body.items() if value is None]:
        del body[name]
    try:
        loaded: dict[str, Any] = schema.load(body, partial=partial)
    except ValidationError as error:
        # Marshmallow's frames hold the error, and that cycle would keep the body in memory.
        traceback.clear_frames(error.__traceback__)
        InvalidRequestError.raise_for(_mistakes(error.messages))
    return loaded


def _mistakes(messages: object, place: str = "") -> Iterator[Mistake]:
    """Flatten Marshmallow's tree of messages. A leaf is a text, or a Mistake below its field."""
    if isinstance(messages, dict):
        for key, child in messages.items():
            yield from _mistakes(child, place if key == "_schema" else place + pointer(key))
    elif isinstance(messages, list):
        for child in messages:
            yield from _mistakes(child, place)
    elif isinstance(messages, Mistake):
        yield Mistake(place + messages.pointer, messages.detail)
    else:
        yield Mistake(place, str(messages))
