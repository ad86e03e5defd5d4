"""Strict Marshmallow fields, which never coerce a value and read long lists in bulk.

Marshmallow's own Int reads 1.7 as 1 and "3" as 3, and its List handles one item at a time.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from numbers import Integral
from operator import itemgetter
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np
from marshmallow import ValidationError, fields
from msgspec import Raw

from hallmatch.core import graph
from hallmatch.core.document import decode, items_in_runs, shallow
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.forms.labels import Place, read_labels
from hallmatch.core.limits import Budget, Limits
from hallmatch.core.sentences import suggest_name

JsonSchema: TypeAlias = dict[str, Any]
ColumnKind: TypeAlias = Literal["label", "label or null", "number"]

LABEL: JsonSchema = {"$ref": "#/components/schemas/Label"}
NUMBER: JsonSchema = {"type": "number"}
MOST_LISTED = 1000
"""Each column, row or word that an option lists costs a search."""


def array_of(items: JsonSchema) -> JsonSchema:
    return {"type": "array", "items": items}


def tuple_of(*items: JsonSchema, least: int | None = None) -> JsonSchema:
    least = len(items) if least is None else least
    return {"type": "array", "prefixItems": list(items), "minItems": least, "maxItems": len(items)}


class Field(fields.Field[Any]):
    """The base of our fields. It is required unless it has a `load_default`.

    Its messages name it, as an error's `detail` is often shown without its pointer.
    """

    json_schema: JsonSchema = {}
    """What openapi.yaml says of its values."""
    takes_text = False
    """Whether it may be huge, and so is handed its JSON text undecoded."""

    default_error_messages = {"required": "The field {name} is required."}

    def __init__(
        self, description: str = "", json_schema: JsonSchema | None = None, **options: Any
    ) -> None:
        options.setdefault("required", "load_default" not in options)
        options.setdefault("metadata", {"description": description} if description else {})
        super().__init__(**options)
        self.json_schema = json_schema or self.json_schema

    def read(self, value: Any) -> object:
        """The loaded value. Errors have pointers relative to this field."""
        return value

    def decoded(self, text: Raw, limits: Limits) -> object:
        """The field's JSON text, decoded as far as `read` needs it."""
        if self.takes_text and len(text) > len("null"):
            return text
        kind = self.json_schema.get("type")
        if self.json_schema is LABEL or kind in ("string", "boolean", "integer", "number"):
            return shallow(text, pointer(str(self.name)))  # A list is refused whatever it holds.
        return decode(text, limits, str(self.name))

    def expected(self, what: str, value: object) -> InvalidRequestError:
        return InvalidRequestError.at("", f"{self.name} must be {what}, not {quote(value)}.")

    def expect_list(self, value: Any, what: str) -> Any:
        found = shallow(value)
        if not isinstance(found, list | tuple):
            raise self.expected(what, found)
        return value

    def make_error(self, key: str, **kwargs: object) -> ValidationError:
        return super().make_error(key, name=self.name, **kwargs)

    def _deserialize(self, value: object, attr: str | None, data: Any, **kwargs: object) -> object:
        try:
            return self.read(value)
        except InvalidRequestError as error:
            raise ValidationError(error.errors) from None


class BulkField(Field):
    """A field that counts against the limits as it is read. Its errors have absolute pointers.

    By default, the value stays undecoded, for a later step that knows how to read it.
    """

    takes_text = True

    def read_within(self, value: Any, budget: Budget) -> object:
        return value

    def _deserialize(self, value: object, attr: str | None, data: Any, **kwargs: object) -> object:
        return self.read_within(value, data.budget)


class Document(BulkField):
    """An object that another schema loads later."""

    json_schema = {"type": "object"}


class Text(Field):
    json_schema = {"type": "string"}

    def read(self, value: object) -> str:
        if not isinstance(value, str):
            raise self.expected("a string", value)
        return value


class Seed(Text):
    """Loads the seed as the text that tickets are made from, so 7 and "7" are the same seed.

    As a kind of Text, it is taken from a form or a flag as it was typed, leading zeros and all.
    """

    json_schema = {"oneOf": [{"type": "integer"}, {"type": "string", "minLength": 1}]}

    def read(self, value: object) -> str:
        if isinstance(value, str) and value:
            return value
        if isinstance(value, Integral) and not isinstance(value, bool):
            return str(value)
        raise self.expected("a whole number, or a string that is not empty", value)


class Choice(Field):
    def __init__(self, choices: Any, description: str = "", **options: Any) -> None:
        """`choices` is a Literal type, or the names themselves."""
        self.choices = get_args(choices) or tuple(choices)
        kind = "string" if isinstance(self.choices[0], str) else "integer"
        super().__init__(description, {"type": kind, "enum": list(self.choices)}, **options)
        listed = ", ".join(map(str, self.choices))
        self.error_messages["required"] = f"The field {{name}} is required. It is one of: {listed}."

    def read(self, value: object) -> str | int:
        if isinstance(value, str | int) and value in self.choices:
            return value
        hint = suggest_name(value, map(str, self.choices))
        raise InvalidRequestError.at("", f"{quote(value)} is not an option for {self.name}. {hint}")


class Flag(Field):
    json_schema = {"type": "boolean"}

    def read(self, value: object) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise self.expected("true or false", value)
        return bool(value)


class Number(Field):
    json_schema = NUMBER

    def read(self, value: object) -> int | float:
        return _read_numbers([value], lambda _: "")[0]


class Numbers(Field):
    json_schema = array_of(NUMBER)

    def read(self, value: object) -> list[int | float]:
        return _read_numbers(list(self.expect_list(value, "a list of numbers")), pointer)


class Count(Field):
    json_schema = {"type": "integer", "minimum": 0}

    def read(self, value: object) -> int:
        if not isinstance(value, int) or isinstance(value, bool) or value < 0:
            raise self.expected("a whole number, 0 or more", value)
        return value


class Seconds(Field):
    json_schema = {"type": "number", "exclusiveMinimum": 0}

    def read(self, value: Any) -> float:
        is_number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
        if not (is_number and value > 0):
            raise self.expected("a number of seconds above 0", value)
        return float(min(value, 1e300))


class Label(Field):
    json_schema = LABEL

    def read(self, value: object) -> graph.Label:
        return read_labels([value], lambda _: "")[0]


class Labels(Field):
    json_schema = array_of(LABEL)
    takes_text = True

    def read(self, value: object) -> list[graph.Label]:
        return read_label_list(self.expect_list(value, "a list of labels"))


class PerVertex(Field):
    """One number for a whole side, or one for each vertex. As text, commas make it a list."""


class FlagOrLabels(Field):
    """All of a side, none of it, or the vertices that are listed."""

    json_schema = {"oneOf": [{"type": "boolean"}, array_of(LABEL)]}

    def read(self, value: object) -> object:
        if isinstance(value, bool | np.bool_):
            return bool(value)
        return self.expect_list(value, "true, or a list of labels")


class RowList(Field):
    """A list of short lists, such as [[left, right], ...], loaded as one list for each column."""

    takes_text = True

    def __init__(
        self,
        columns: Iterable[ColumnKind],
        description: str = "",
        *,
        last_is_optional: bool = False,
        **options: Any,
    ) -> None:
        self.columns = list(columns)
        self.least = len(self.columns) - 1 if last_is_optional else len(self.columns)
        row = tuple_of(*(_COLUMN_SCHEMAS[column] for column in self.columns), least=self.least)
        super().__init__(description, array_of(row), **options)

    def read(self, value: object) -> list[list[object]]:
        found: list[list[object]] = [[] for _ in self.columns]
        for first, rows in items_in_runs(self.expect_list(value, "a list")):
            first_row = rows[0] if first == 0 and rows else None
            if isinstance(first_row, list | tuple) and len(first_row) == self.least:
                del found[self.least :]
            self._check_shape(rows, first, len(found))
            for index, column in enumerate(found):
                read = _COLUMN_READERS[self.columns[index]]
                column += read(list(map(itemgetter(index), rows)), partial(_place, first, [index]))
        return found

    def _check_shape(self, rows: list[Any], first: int, width: int) -> None:
        if not set(map(type, rows)) <= {list, tuple} or not set(map(len, rows)) <= {width}:
            shape = ", ".join(self.columns[:width])
            InvalidRequestError.raise_for(
                Mistake(pointer(index), f"Each item of {self.name} must be [{shape}].")
                for index, row in enumerate(rows, first)
                if not isinstance(row, list | tuple) or len(row) != width
            )


class AmountList(NamedTuple):
    """Pairs of labels, with an amount each."""

    left: list[graph.Label]
    right: list[graph.Label]
    amounts: list[Any]


class AmountRows(Field):
    """[left, right] or [left, right, amount]. The amounts are read once the graph is known."""

    json_schema = array_of(tuple_of(LABEL, LABEL, NUMBER, least=2))
    widths: tuple[int, ...] = (2, 3)
    shape = "[left, right] or [left, right, amount]"

    def read(self, value: object) -> AmountList:
        rows = self.expect_list(value, f"a list of {self.shape}")
        for index, row in enumerate(rows):
            if not isinstance(row, list | tuple) or len(row) not in self.widths:
                detail = f"Each item of {self.name} is {self.shape}."
                raise InvalidRequestError.at(pointer(index), detail)
        return AmountList(
            read_labels([row[0] for row in rows], lambda index: pointer(index, 0)),
            read_labels([row[1] for row in rows], lambda index: pointer(index, 1)),
            [row[2] if len(row) == 3 else 1 for row in rows],
        )


class ColumnName(Field):
    """A DataFrame's columns can be named by any hashable value."""

    json_schema = {"type": "string"}

    def read(self, value: object) -> object:
        if isinstance(value, list | Mapping | set | bool | float):
            raise self.expected("the name of a column", value)
        return value


class ColumnNames(Field):
    json_schema = array_of({"type": "string"})

    def read(self, value: object) -> tuple[Hashable, ...]:
        names = [value] if isinstance(value, str) else self.expect_list(value, "a list of names")
        if len(names) > MOST_LISTED or any(isinstance(n, list | Mapping | None) for n in names):
            raise self.expected(f"a list of at most {MOST_LISTED:,} names", value)
        return tuple(names)


def column_fields() -> dict[str, Field]:
    """The options that name a table's columns, or the keys of edges that are objects."""
    about = "The column, or the key of edges that are objects, with the"
    return {
        "left_column": ColumnName(f"{about} left labels.", load_default=None),
        "right_column": ColumnName(f"{about} right labels.", load_default=None),
        "weight_column": ColumnName(f"{about} weights.", load_default=None),
        "ignore_columns": ColumnNames("Columns or keys to leave out.", load_default=None),
    }


def read_label_list(value: object) -> list[graph.Label]:
    """The labels in a list, which may still be JSON text."""
    labels = []
    for first, items in items_in_runs(value):
        items[-1:] = map(shallow, items[-1:])  # Only the last of a run can still be undecoded.
        labels += read_labels(items, partial(_place, first, []))
    return labels


def _place(first: int, below: list[int], row: int) -> str:
    """The pointer of a row in a run that starts at `first`, or of something below that row."""
    return pointer(first + row, *below)


def _read_labels_or_nulls(values: list[object], place: Place) -> list[graph.Label | None]:
    labels = read_labels(["" if value is None else value for value in values], place)
    return [None if value is None else label for value, label in zip(values, labels, strict=True)]


def _read_numbers(values: list[Any], place: Place) -> list[int | float]:
    numbers = [value.item() if isinstance(value, np.generic) else value for value in values]
    InvalidRequestError.raise_for(
        Mistake(place(index), f"Expected a finite number, not {quote(number)}.")
        for index, number in enumerate(numbers)
        if type(number) is not int and not (isinstance(number, float) and math.isfinite(number))
    )
    return numbers


_COLUMN_SCHEMAS: dict[ColumnKind, JsonSchema] = {
    "label": LABEL,
    "label or null": {"oneOf": [LABEL, {"type": "null"}]},
    "number": NUMBER,
}
_COLUMN_READERS: dict[ColumnKind, Callable[[list[object], Place], Sequence[object]]] = {
    "label": read_labels,
    "label or null": _read_labels_or_nulls,
    "number": _read_numbers,
}
