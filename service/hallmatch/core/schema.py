"""Loading a request with Marshmallow, with a JSON Pointer for every mistake."""

import traceback
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar

from marshmallow import Schema, ValidationError, fields, missing
from msgspec import Raw

from hallmatch.core.document import items_in_runs, members, shallow
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import Field, JsonSchema, Labels
from hallmatch.core.limits import Budget
from hallmatch.core.sentences import suggest_name


class StrictSchema(Schema):
    """Refuses unknown fields, naming the nearest known one."""

    json_schema: ClassVar[JsonSchema] = {}
    """What openapi.yaml says beyond the fields."""

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> Any:
        """The request that the loaded fields describe together."""
        return loaded

    def hint_about(self, name: str) -> str | None:
        """A sentence for whoever sent this unknown field, if the nearest name would not help."""
        return None

    def unknown_field(self, name: object) -> str:
        hint = self.hint_about(str(name)[:40]) or suggest_name(name, self.fields)
        return f"There is no field {quote(name)}. {hint}"

    @cached_property
    def required(self) -> set[str]:
        return {name for name, field in self.fields.items() if field.required}

    @cached_property
    def defaults(self) -> dict[str, Any]:
        stated = {name: field.load_default for name, field in self.fields.items()}
        return {name: default for name, default in stated.items() if default is not missing}


def schema_of(name: str, **declared: Field) -> StrictSchema:
    """A schema with these fields. openapi.yaml shows its name."""
    schema: StrictSchema = type(name, (StrictSchema,), declared)()
    return schema


class _Body(dict[str, object]):
    """An object's fields, and the request's budget. Marshmallow hands it to each as `data`."""

    budget: Budget


def load(schema: StrictSchema, document: object, budget: Budget) -> Any:
    """The model of a JSON object (Raw, or a mapping of Raw fields) or of a mapping of values."""
    return schema.to_model(load_fields(schema, document, budget), budget)


def load_fields(
    schema: StrictSchema, document: object, budget: Budget, partial: bool = False
) -> dict[str, Any]:
    """Validate each field on its own. One that is null counts as absent, if it may be absent."""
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
    partial = partial or bool(schema.partial)
    required = set() if partial else schema.required
    body = _Body()
    body.budget = budget
    for name, value in document.items():
        field = schema.fields[name]
        if isinstance(value, Raw) and isinstance(field, Field):
            value = field.decoded(value, budget.limits)
        if value is not None or (name in required and field.allow_none):
            body[name] = value
    try:
        # A partial load skips the absent fields, which would take a tenth of a small request.
        loaded: dict[str, Any] = schema.load(body, many=False, partial=required <= body.keys())
    except ValidationError as error:
        # Marshmallow's frames hold the error, and that cycle would keep the body in memory.
        traceback.clear_frames(error.__traceback__)
        InvalidRequestError.raise_for(_mistakes(error.messages))
    if partial:
        return loaded
    defaults = schema.defaults.items()
    return {name: value() if callable(value) else value for name, value in defaults} | loaded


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


class Nested(Field, fields.Nested):
    """An object, or with `many` a list of objects, that another schema describes."""

    takes_text = True
    schema: StrictSchema

    def __init__(self, schema: type[StrictSchema], description: str = "", **options: Any) -> None:
        super().__init__(description, nested=schema, **options)

    def _deserialize(self, value: object, attr: str | None, data: Any, *_: Any, **__: Any) -> Any:
        try:
            return (self._load_list if self.many else self._load_object)(value, data.budget)
        except InvalidRequestError as error:
            raise ValidationError(error.errors) from None

    def _load_list(self, value: object, budget: Budget) -> object:
        # Marshmallow takes twenty times as long, and a decomposition may have a million blocks.
        has_only_labels = all(isinstance(field, Labels) for field in self.schema.fields.values())
        loaded = []
        for first, items in items_in_runs(self.expect_list(value, "a list")):
            for index, item in enumerate(items, first):
                try:
                    is_plain = has_only_labels and self._holds_plain_labels(item)
                    loaded.append(item if is_plain else self._load_object(item, budget))
                except InvalidRequestError as error:
                    raise error.nest(index) from None
        return loaded

    def _load_object(self, value: object, budget: Budget) -> object:
        budget.deadline.check()
        found = shallow(value)
        if not isinstance(found, Mapping):
            raise self.expected("a list of objects" if self.many else "an object", found)
        return load(self.schema, value, budget)

    def _holds_plain_labels(self, item: object) -> bool:
        return (
            type(item) is dict
            and item.keys() == self.schema.fields.keys()
            and all(type(v) is list and {*map(type, v)} <= {str, int} for v in item.values())
        )
