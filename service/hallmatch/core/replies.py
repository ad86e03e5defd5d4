"""What follows from the declaration of a result, and the reply to a request that failed.

`reply_schema` documents a result, and loads a caller's claim for /v1/verify. `labelled` makes a
result from a solver's answer, and `ClaimReader` an answer from a claim.

An answer has vertex numbers where its result has labels. Their fields go by the same names, and
the type of the result's field says how one becomes the other:

    In the result               In the answer
    Left, or Left | None        A number, or NONE
    list[Left]                  An array of numbers
    list[tuple[Left, ...]]      A NamedTuple with an array for each column, such as Pairs or Valued
    A Result, or a list of it   A record whose fields again go by the same names, or a list of it
    Anything else               The same value

`Left` stands for any type that is marked with `LabelOf`.
"""

from collections.abc import Callable, Mapping
from functools import cache
from inspect import signature
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    ClassVar,
    Literal,
    NamedTuple,
    TypeVar,
    Union,
    cast,
    get_args,
    get_origin,
    get_type_hints,
)

from msgspec import Raw, Struct, structs

from hallmatch.core import fields
from hallmatch.core.errors import HallmatchError, Mistake, ProofError, VerificationError
from hallmatch.core.forms.labels import LabelIndex
from hallmatch.core.graph import NONE, Ints, Label, Pairs, exact_weights
from hallmatch.core.read_as import Doubt, Preview
from hallmatch.core.request import RIGHT_VERTEX, Request
from hallmatch.core.result import LabelOf, LazyList, Mark, Number, Result, shown_numbers
from hallmatch.core.schema import Nested, StrictSchema

Reply = TypeVar("Reply", bound=Result)
Found = TypeVar("Found")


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


class _Shape(NamedTuple):
    """What the type of a result's field says about the labels in it."""

    is_list: bool
    part: type[Result] | None
    """The class of its value, or of each item."""
    noun: str | None
    """What its value, or each item, is the label of."""
    columns: list[str | None]
    """For a list of rows: the noun of each column, or None for a column of numbers."""


@cache
def _shapes(result: type[Result]) -> dict[str, _Shape]:
    """The fields of a result that hold labels of the request."""
    shapes = {}
    for name, hint in get_type_hints(result, include_extras=True).items():
        item = _bare(hint)
        is_list = get_origin(item) is list
        if is_list:
            item = _bare(get_args(item)[0])
        part = item if isinstance(item, type) and issubclass(item, Result) else None
        columns = list(map(_noun, get_args(item))) if get_origin(item) is tuple else []
        if _noun(item) or any(columns) or (part and _shapes(part)):
            shapes[name] = _Shape(is_list, part, _noun(item), columns)
    return shapes


def _bare(hint: Any) -> Any:
    """A type without its description, and without None as an alternative."""
    if get_origin(hint) is Annotated and not _noun(hint):
        hint = get_args(hint)[0]
    if get_origin(hint) in (Union, UnionType):
        others = [each for each in get_args(hint) if each is not NoneType]
        return others[0] if len(others) == 1 else hint
    return hint


def _noun(hint: object) -> str | None:
    marks = getattr(hint, "__metadata__", ())
    return next((mark.noun for mark in marks if isinstance(mark, LabelOf)), None)


def labelled(result: type[Reply], answer: object, request: Request, /, **given: object) -> Reply:
    """The result with the `given` fields, and otherwise with the answer's of the same names."""
    shapes = _shapes(result)
    for name in result.__struct_fields__:
        if name not in given and hasattr(answer, name):
            value = getattr(answer, name)
            has_labels = name in shapes and value is not None
            given[name] = _with_labels(shapes[name], value, request) if has_labels else value
    return result(**given)


def _with_labels(shape: _Shape, value: Any, request: Request) -> object:
    if shape.part and shape.is_list:
        return [labelled(shape.part, item, request) for item in value]
    if shape.part:
        return labelled(shape.part, value, request)
    if shape.noun and shape.is_list:
        return LazyList((request.labels_of(shape.noun), value))
    if shape.noun:
        return None if value == NONE else request.labels_of(shape.noun)[value]
    if isinstance(value, Pairs) and shape.columns[0] == RIGHT_VERTEX:
        value = value.right, value.left
    columns = [
        (request.labels_of(noun), column) if noun else shown_numbers(column)
        for noun, column in zip(shape.columns, value, strict=True)
    ]
    return LazyList(*columns)


class ClaimReader:
    """Numbers the labels of what a caller claims. One that is unknown raises a ProofError."""

    def __init__(self, request: Request, *, spelled: bool = False) -> None:
        """With `spelled`, the label 7 may be written "7", and the other way around."""
        self._request, self._spelled = request, spelled
        self._indexes: dict[str, LabelIndex] = {}

    def read(
        self,
        answer: type[Found],
        result: type[Result],
        claim: Mapping[str, Any],
        /,
        **given: object,
    ) -> Found:
        """The answer with the `given` fields, and otherwise with the claim's of the same names.

        `claim` was loaded with the schema of `result`. What it lacks is the default, or else None.
        """
        shapes = _shapes(result)
        for name, (kind, has_default) in _fields(cast(type, answer)).items():
            value = claim.get(name)
            if name in given or (value is None and has_default):
                continue
            given[name] = self._numbered(shapes[name], value, kind) if name in shapes else value
        return answer(**given)

    def numbers(self, noun: str, labels: list[Label]) -> Ints:
        """The positions of some labels in `request.labels_of(noun)`."""
        if noun not in self._indexes:
            self._indexes[noun] = LabelIndex(self._request.labels_of(noun))
        index = self._indexes[noun]
        numbers = index.find_spelled(labels) if self._spelled else index.find(labels)
        if NONE in numbers:
            raise ProofError("unknown_label", index.unknown(labels[numbers.argmin()], noun))
        return numbers

    def _numbered(self, shape: _Shape, value: Any, kind: Any) -> object:
        if shape.noun and not shape.is_list:
            return NONE if value is None else int(self.numbers(shape.noun, [value])[0])
        if value is None:
            return None
        if shape.noun:
            return self.numbers(shape.noun, value)
        if shape.part and shape.is_list:
            return [self.read(get_args(kind)[0], shape.part, item) for item in value]
        if shape.part:
            return self.read(kind, shape.part, value)
        columns: list[object] = [
            self.numbers(noun, column) if noun else exact_weights(column)
            for noun, column in zip(shape.columns, value, strict=False)
        ]
        columns += [None] * (len(shape.columns) - len(columns))  # Rows may lack their last item.
        if kind is Pairs and shape.columns[0] == RIGHT_VERTEX:
            columns.reverse()
        return kind(*columns)


@cache
def _fields(answer: type) -> dict[str, tuple[object, bool]]:
    """The type of each field of a dataclass or a NamedTuple, and whether it has a default."""
    hints = get_type_hints(answer)
    return {
        name: (_bare(hints[name]), parameter.default is not parameter.empty)
        for name, parameter in signature(answer).parameters.items()
    }
