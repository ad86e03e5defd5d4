"""Schemas derived from result classes, to document replies and to read them for /v1/verify."""

from functools import cache, partial
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Literal, Union, get_args, get_origin, get_type_hints

from msgspec import Raw, Struct, structs

from hallmatch.core import fields
from hallmatch.core.envelope_schemas import Document
from hallmatch.core.graph import Label
from hallmatch.core.read_as import EchoedBounds, EchoedEdges, OptionValues
from hallmatch.core.result import Mark, Number
from hallmatch.core.schema import StrictSchema


class _Bounds(fields.Field):
    json_schema = fields.array_of({"type": ["number", "string"]})


_PLAIN_FIELDS: dict[Any, Any] = {
    bool: fields.Flag,
    int: fields.Count,
    str: fields.Text,
    Number: fields.Number,
    list[Number]: fields.Numbers,
    Label: fields.Label,
    list[Label]: fields.Labels,
    Raw: Document,
    OptionValues: Document,
    EchoedBounds: _Bounds,
    EchoedEdges: partial(fields.RowList, ["label", "label", "number"], last_is_optional=True),
}
_COLUMNS: dict[Any, str] = {Label: "label", Label | None: "label or null"}


class _Ignored(fields.Nested):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        return value


@cache
def reply_schema(result: Any) -> type[StrictSchema]:
    """A result's schema. Text in `Annotated` describes a field; a default of None is optional."""
    hints = get_type_hints(result, include_extras=True)
    is_struct = issubclass(result, Struct)
    omitted = {f.name for f in structs.fields(result) if f.default is None} if is_struct else ()
    declared = {
        name: _field(hint, name not in omitted)
        for name, hint in hints.items()
        if get_origin(hint) is not ClassVar
        and Mark.PRIVATE not in getattr(hint, "__metadata__", ())
    }
    name = result.__name__.replace("Result", "Answer")
    return type(f"{name}Schema", (StrictSchema,), declared)


def _field(hint: Any, is_always_there: bool) -> Any:
    hint, *notes = get_args(hint) if get_origin(hint) is Annotated else [hint]
    kinds = get_args(hint) if get_origin(hint) in (Union, UnionType) else [hint]
    kind = Union[tuple(kind for kind in kinds if kind is not NoneType)]  # type: ignore[valid-type]  # noqa: UP007
    options: dict[str, Any] = {
        "description": " ".join(note for note in notes if isinstance(note, str)),
        "required": is_always_there and not {Mark.OPTIONAL, Mark.PROOF} & set(notes),
        "allow_none": is_always_there and NoneType in kinds,
    }
    for note in notes:
        if isinstance(note, type):
            return note(**options)
    if kind in _PLAIN_FIELDS:
        return _PLAIN_FIELDS[kind](**options)
    if get_origin(kind) is Literal:
        return fields.Choice(kind, **options)
    item = get_args(kind)[0] if get_origin(kind) is list else kind
    if get_origin(item) is tuple:
        columns = [_COLUMNS.get(column, "number") for column in get_args(item)]
        return fields.RowList(columns, last_is_optional=Mark.SHORT_ROWS in notes, **options)
    if get_origin(item) in (Union, UnionType):  # A move of the hypergraph game.
        return (fields.MoveField if item is kind else fields.Moves)(**options)
    nested = _Ignored if Mark.IGNORED in notes else fields.Nested
    return nested(reply_schema(item), many=item is not kind, **options)
