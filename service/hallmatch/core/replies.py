"""The reply to a request that failed, and the schemas of replies.

A reply's schema is derived from its class. It documents the reply, and reads it for /v1/verify.
"""

from collections.abc import Callable
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Literal, Union, get_args, get_origin, get_type_hints

from msgspec import Raw, Struct, structs

from hallmatch.core import fields
from hallmatch.core.errors import HallmatchError, Mistake, VerificationError
from hallmatch.core.graph import Label
from hallmatch.core.read_as import Doubt, Preview
from hallmatch.core.result import Mark, Number, Result
from hallmatch.core.schema import Nested, StrictSchema


class Error(Result, frozen=True):
    type: str
    title: str
    status: int
    detail: str
    code: Annotated[str, "What programs should branch on."]
    errors: Annotated[list[Mistake], "The first 20 at most."]
    advice: Annotated[str | None, "For whoever writes the request: which option to send."] = None
    verified: Annotated[bool | None, "false, with verification_failed only."] = None
    doubt: Annotated[Doubt | None, "The first of the doubts."] = None
    doubts: Annotated[
        list[Doubt] | None, "If a file could mean several things: each question that is open."
    ] = None
    tables: Annotated[list[Preview] | None, "With echo: each table, as far as it was read."] = None


def describe_error(error: HallmatchError) -> Error:
    return Error(
        type=f"urn:hallmatch:error:{error.code}",
        title=error.code.replace("_", " ").capitalize().replace("json", "JSON"),
        status=error.status,
        detail=error.detail,
        code=error.code,
        errors=error.errors,
        advice=error.advice,
        verified=False if isinstance(error, VerificationError) else None,
        doubt=error.doubts[0] if error.doubts else None,
        doubts=error.doubts or None,
        tables=error.tables,
    )


_FIELD_OF_TYPE: dict[object, Callable[..., fields.Field]] = {
    bool: fields.Flag,
    int: fields.Count,
    str: fields.Text,
    Number: fields.Number,
    list[Number]: fields.Numbers,
    Label: fields.Label,
    list[Label]: fields.Labels,
    Raw: fields.Document,
}
_COLUMNS: dict[object, fields.ColumnKind] = {Label: "label", Label | None: "label or null"}
_JSON_TYPES = {str: "string", int: "number", float: "number"}


class _Ignored(Nested):
    def _deserialize(self, value: object, *args: object, **kwargs: object) -> object:
        return value


@cache
def reply_schema(result: type) -> type[StrictSchema]:
    """A result's schema. A field whose default is None is optional.

    In a field's `Annotated`, a text describes it, and a subclass of Field says how it is read.
    """
    omitted = set()
    if issubclass(result, Struct):
        omitted = {field.name for field in structs.fields(result) if field.default is None}
    declared = {}
    described = get_type_hints(result, include_extras=True)
    for name, bare in get_type_hints(result).items():
        notes = list(getattr(described[name], "__metadata__", ()))
        if get_origin(bare) is not ClassVar and Mark.PRIVATE not in notes:
            declared[name] = _field(bare, notes, is_always_there=name not in omitted)
    title = result.__name__.replace("Result", "Answer")
    return type(f"{title}Schema", (StrictSchema,), declared)


def _field(hint: object, notes: list[object], is_always_there: bool) -> fields.Field:
    kinds = _alternatives(hint)
    kind: Any = Union[tuple(each for each in kinds if each is not NoneType)]  # noqa: UP007
    options: dict[str, Any] = {
        "description": " ".join(note for note in notes if isinstance(note, str)),
        "required": is_always_there and Mark.OPTIONAL not in notes and Mark.PROOF not in notes,
        "allow_none": is_always_there and NoneType in kinds,
    }
    for note in notes:
        if isinstance(note, type) and issubclass(note, fields.Field):
            return note(**options)
    if kind in _FIELD_OF_TYPE:
        return _FIELD_OF_TYPE[kind](**options)
    if get_origin(kind) is Literal:
        return fields.Choice(kind, **options)
    if get_origin(kind) is dict:
        return fields.Document(**options)

    is_list = get_origin(kind) is list
    items = _alternatives(get_args(kind)[0] if is_list else kind)
    if all(get_origin(item) is tuple for item in items):
        longest = max(map(get_args, items), key=len)
        columns = [_COLUMNS.get(column, "number") for column in longest]
        may_be_short = len(items) > 1 or Mark.SHORT_ROWS in notes
        return fields.RowList(columns, last_is_optional=may_be_short, **options)
    if is_list and all(item in _JSON_TYPES for item in items):
        types = sorted({_JSON_TYPES[item] for item in items})
        item_schema = {"type": types if len(types) > 1 else types[0]}
        return fields.Field(json_schema=fields.array_of(item_schema), **options)
    nested = _Ignored if Mark.IGNORED in notes else Nested
    return nested(reply_schema(items[0]), many=is_list, **options)


def _alternatives(hint: object) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
