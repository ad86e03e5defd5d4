"""From a solver's answer to its result, and from a caller's claim back to an answer.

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

from collections.abc import Mapping
from functools import cache
from inspect import signature
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, TypeVar, Union, get_args, get_origin, get_type_hints

from hallmatch.core.errors import ProofError
from hallmatch.core.exact import exact_array
from hallmatch.core.forms.labels import LabelIndex
from hallmatch.core.graph import NONE, Ints, Label, Pairs
from hallmatch.core.long_lists import LazyList
from hallmatch.core.request import RIGHT_VERTEX, Request
from hallmatch.core.result import LabelOf, Result, shown_numbers

Reply = TypeVar("Reply", bound=Result)
Found = TypeVar("Found")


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
        for name, (kind, has_default) in _fields(answer).items():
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
            self.numbers(noun, column) if noun else exact_array(column)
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
