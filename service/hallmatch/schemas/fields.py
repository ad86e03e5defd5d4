"""Fields that convert nothing silently, and take long lists in bulk.

Marshmallow's own Int reads 1.7 as 1 and "3" as 3, and its List handles one item at a time.
"""

import math
from collections.abc import Callable, Iterable
from functools import partial
from operator import itemgetter
from typing import Any, get_args

import numpy as np
from marshmallow import ValidationError, fields

from hallmatch.common.errors import InvalidRequestError, Mistake, pointer
from hallmatch.common.quoting import quote
from hallmatch.reading.graph.labels import Place, read_labels
from hallmatch.reading.graph.suggestions import suggest_name
from hallmatch.schemas.base import PlainField

LABEL = {"$ref": "#/components/schemas/Label"}
NUMBER = {"type": "number"}


def array_of(items: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": items}


def tuple_of(*items: dict[str, Any], least: int | None = None) -> dict[str, Any]:
    least = len(items) if least is None else least
    return {"type": "array", "prefixItems": list(items), "minItems": least, "maxItems": len(items)}


class Field(fields.Field[Any]):
    """`read` returns the value, or raises InvalidRequestError with places below the field."""

    json_schema: dict[str, Any]
    default_error_messages = {
        "required": "This field is required.",
        "null": "This field cannot be null.",
    }

    def __init__(self, description: str = "", **options: Any) -> None:
        options.setdefault("required", "load_default" not in options)
        super().__init__(metadata={"description": description} if description else {}, **options)

    def read(self, value: Any) -> Any:
        raise NotImplementedError

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        try:
            return self.read(value)
        except InvalidRequestError as error:
            raise ValidationError(error.errors) from None


def _expected(what: str, value: Any, place: str = "") -> InvalidRequestError:
    return InvalidRequestError.at(place, f"Expected {what}, not {quote(value)}.")


class Text(Field, PlainField):
    json_schema = {"type": "string"}

    def read(self, value: Any) -> str:
        if not isinstance(value, str):
            raise _expected("a string", value)
        return value


class Choice(Field, PlainField):
    def __init__(self, choices: Any, description: str = "", **options: Any) -> None:
        """`choices` is a Literal type, or the names themselves."""
        super().__init__(description, **options)
        self.choices = get_args(choices) or tuple(choices)
        kind = "string" if isinstance(self.choices[0], str) else "integer"
        self.json_schema = {"type": kind, "enum": list(self.choices)}
        self.error_messages["required"] = f"This field is required. {self._options()}"

    def _options(self) -> str:
        return f"It is one of: {', '.join(map(str, self.choices))}."

    def read(self, value: Any) -> Any:
        if isinstance(value, str | int) and value in self.choices:
            return value
        hint = suggest_name(value, map(str, self.choices))
        raise InvalidRequestError.at("", f"{quote(value)} is not an option. {hint}")


class Flag(Field, PlainField):
    json_schema = {"type": "boolean"}

    def read(self, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise _expected("true or false", value)
        return bool(value)


class Number(Field, PlainField):
    json_schema = NUMBER

    def read(self, value: Any) -> Any:
        return _read_numbers([value], lambda _: "")[0]


class Count(Field, PlainField):
    json_schema = {"type": "integer", "minimum": 0}

    def read(self, value: Any) -> int:
        if not isinstance(value, int) or isinstance(value, bool) or value < 0:
            raise _expected("a whole number, 0 or more", value)
        return value


class Seconds(Field, PlainField):
    json_schema = {"type": "number", "exclusiveMinimum": 0}

    def read(self, value: Any) -> float:
        if (
            not isinstance(value, int | float | np.number)
            or isinstance(value, bool)
            or not value > 0
        ):
            raise _expected("a number of seconds above 0", value)
        return float(min(value, 1e300))


class Label(Field):
    json_schema = LABEL

    def read(self, value: Any) -> Any:
        return read_labels([value], lambda _: "")[0]


class Labels(Field):
    json_schema = array_of(LABEL)

    def read(self, value: Any) -> Any:
        return read_labels(expect_list(value, "a list of labels"), pointer)


class Rows(Field):
    """A list of short lists, such as [[left, right], ...], loaded as one list for each column.

    Each of `columns` is "label" or "number".
    """

    def __init__(
        self,
        columns: Iterable[str],
        description: str = "",
        *,
        last_is_optional: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(description, **options)
        self.columns = list(columns)
        self.least = len(self.columns) - last_is_optional
        kinds = [LABEL if column == "label" else NUMBER for column in self.columns]
        self.json_schema = array_of(tuple_of(*kinds, least=self.least))

    def read(self, value: Any) -> list[list[Any]]:
        rows = expect_list(value, "a list")
        is_short = bool(rows) and isinstance(rows[0], list | tuple) and len(rows[0]) == self.least
        columns = self.columns[: self.least] if is_short else self.columns
        if not set(map(type, rows)) <= {list, tuple} or not set(map(len, rows)) <= {len(columns)}:
            InvalidRequestError.raise_for(
                Mistake(pointer(index), f"Expected [{', '.join(columns)}].")
                for index, row in enumerate(rows)
                if not isinstance(row, list | tuple) or len(row) != len(columns)
            )
        return [self._read_column(rows, index) for index in range(len(columns))]

    def _read_column(self, rows: list[Any], index: int) -> list[Any]:
        read: Callable[[list[Any], Place], list[Any]]
        read = read_labels if self.columns[index] == "label" else _read_numbers
        return read(list(map(itemgetter(index), rows)), lambda row: pointer(row, index))


class Move(Field):
    json_schema = {"oneOf": [LABEL, tuple_of(LABEL, LABEL)]}


class Moves(Field):
    json_schema = array_of(Move.json_schema)

    def read(self, value: Any) -> list[Any]:
        moves = expect_list(value, "a list of moves")
        for turn, move in enumerate(moves):
            if turn == 0:
                moves[0] = read_labels([move], pointer)
            elif isinstance(move, list | tuple) and len(move) == 2:
                moves[turn] = read_labels(list(move), partial(pointer, turn))
            else:
                detail = "After the first, each move is [vertex, hyperedge id]."
                raise InvalidRequestError.at(pointer(turn), detail)
        return moves


class Nested(fields.Nested):
    default_error_messages = {
        **Field.default_error_messages,
        "type": "Expected a list.",
    }

    def __init__(self, schema: Any, description: str = "", **options: Any) -> None:
        options.setdefault("required", True)
        super().__init__(
            schema, metadata={"description": description} if description else {}, **options
        )


def expect_list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise _expected(what, value)
    return list(value)


def _read_numbers(values: list[Any], place: Place) -> list[Any]:
    numbers = [value.item() if isinstance(value, np.generic) else value for value in values]
    InvalidRequestError.raise_for(
        Mistake(place(index), f"Expected a finite number, not {quote(number)}.")
        for index, number in enumerate(numbers)
        if type(number) is not int and not (isinstance(number, float) and math.isfinite(number))
    )
    return numbers
