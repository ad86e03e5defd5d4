"""Loading a request: from raw fields to a model, with a JSON Pointer for every mistake."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from marshmallow import Schema, ValidationError, fields, missing
from msgspec import Raw

from hallmatch.common.errors import MAX_REPORTED, InvalidRequestError, Mistake, pointer
from hallmatch.common.limits import Budget
from hallmatch.common.quoting import quote
from hallmatch.reading.graph.suggestions import suggest_name
from hallmatch.reading.json.document import decode, members, shallow

BUDGET: ContextVar[Budget] = ContextVar("budget")
"""The budget of the request being loaded. Marshmallow has no other way to hand it to a field."""

_CAPACITY = re.compile(r"(?i).*(capacit|quota|suppl[yi]|demand|slots|seats).*|(.*_)?(caps?|needs?)")
_ABOUT_LOADS = re.compile(
    rf"{_CAPACITY.pattern}|(left|right|pair)_(min|max|groups)|pinned|goals|previous"
)
_LOAD_FIELDS = "capacities as left_max and right_max, and needs as left_min and right_min"

if TYPE_CHECKING:
    AnyField = fields.Field[Any]
else:
    AnyField = fields.Field  # It is not generic in marshmallow 3.


class RawField(AnyField):
    """A field that may be huge, and so is handed its JSON text undecoded."""


class PlainField(AnyField):
    """A field that takes only a scalar."""


class StrictSchema(Schema):
    """Refuses unknown fields, naming the nearest known one."""

    json_schema: ClassVar[dict[str, Any]] = {}
    """What openapi.yaml says beyond the fields."""

    error_messages = {"type": "Expected an object."}

    def to_model(self, loaded: dict[str, Any]) -> Any:
        return loaded

    def read_fields(self, values: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
        """Load the named fields. Marshmallow's `load` also spends time on each absent field, which
        came to a quarter of a small request.
        """
        loaded, messages = self._defaults.copy(), {}
        for name in names:
            if name in values or not (name in loaded or self.partial):
                try:
                    value = self.fields[name].deserialize(values.get(name, missing), name, values)
                except ValidationError as error:
                    messages[name] = error.messages
                    continue
                if value is not missing:
                    loaded[name] = value
        if messages:
            InvalidRequestError.raise_for(_mistakes(messages))
        return loaded

    @cached_property
    def _defaults(self) -> dict[str, Any]:
        defaults = ((name, field.load_default) for name, field in self.fields.items())
        return {n: value for n, value in defaults if value is not missing and not callable(value)}

    def unknown_field(self, name: object) -> str:
        is_graph = "adjacency" in self.fields
        if is_graph and "pair_max" not in self.fields and _ABOUT_LOADS.fullmatch(str(name)[:40]):
            hint = f"Here each vertex is matched at most once. /v1/allocation takes {_LOAD_FIELDS}."
        elif is_graph and _CAPACITY.fullmatch(str(name)[:40]):
            hint = f"Use {_LOAD_FIELDS}."
        else:
            hint = suggest_name(name, self.fields)
        return f"There is no field {quote(name)}. {hint}"

    def handle_error(self, error: ValidationError, data: Any, **kwargs: Any) -> None:
        if isinstance(data, Mapping) and isinstance(error.messages, dict):
            for name in [name for name in data if name not in self.fields][:MAX_REPORTED]:
                error.messages[name] = [self.unknown_field(name)]


def load(schema: StrictSchema, document: Any, budget: Budget) -> Any:
    """Load a JSON object (Raw, or a mapping of Raw fields) or a mapping of Python values.

    A field that is null counts as absent.
    """
    if isinstance(document, Raw):
        document = members(document)
    if not isinstance(document, Mapping):
        raise InvalidRequestError.at("", f"Expected an object, not {quote(document)}.")
    known = schema.fields
    if not document.keys() <= known.keys():
        InvalidRequestError.raise_for(
            Mistake(pointer(name), schema.unknown_field(name))
            for name in document
            if name not in known
        )
    values = {name: v for name, v in opened(schema, document, budget).items() if v is not None}
    token = BUDGET.set(budget)
    try:
        return schema.to_model(schema.read_fields(values, known))
    finally:
        BUDGET.reset(token)


def opened(schema: Schema, document: Mapping[str, Any], budget: Budget) -> dict[str, Any]:
    """Decode each of the document's values as far as its field needs."""
    values = dict(document)
    for name, value in document.items():
        if not isinstance(value, Raw) or (field := schema.fields.get(name)) is None:
            continue
        if isinstance(field, PlainField):  # A list or an object is refused whatever it holds.
            values[name] = shallow(value, pointer(name))
        elif not isinstance(field, RawField) or len(value) <= len("null"):
            values[name] = decode(value, budget.limits, name)
    return values


def _mistakes(messages: Any) -> Iterator[Mistake]:
    """Flatten Marshmallow's tree of messages. A leaf is a text, or a Mistake below its field."""
    stack = [("", messages)]
    while stack:
        place, node = stack.pop()
        if isinstance(node, dict):
            for key, child in reversed(node.items()):
                stack.append((place if key == "_schema" else place + pointer(key), child))
        elif isinstance(node, list):
            stack.extend((place, child) for child in reversed(node))
        elif isinstance(node, Mistake):
            yield Mistake(place + node.pointer, node.detail)
        else:
            yield Mistake(place, node)
