"""Strict Marshmallow fields, which never coerce a value and read long lists in bulk.

Marshmallow's own Int reads 1.7 as 1 and "3" as 3, and its List handles one item at a time.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple, get_args

import numpy as np
from marshmallow import ValidationError, fields

from hallmatch.core import graph
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer
from hallmatch.core.forms.labels import Place, read_labels
from hallmatch.core.json.document import items_in_runs, members, shallow
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote
from hallmatch.core.schema import AnyField, Body, PlainField, RawField
from hallmatch.core.suggestions import suggest_name

LABEL = {"$ref": "#/components/schemas/Label"}
NUMBER = {"type": "number"}
MOST_LISTED = 1000
"""Each column, row or word that an option lists costs a search."""
_COLUMN_SCHEMAS: dict[str, dict[str, Any]] = {
    "label": LABEL,
    "label or null": {"oneOf": [LABEL, {"type": "null"}]},
    "number": NUMBER,
}


def array_of(items: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": items}


def tuple_of(*items: dict[str, Any], least: int | None = None) -> dict[str, Any]:
    least = len(items) if least is None else least
    return {"type": "array", "prefixItems": list(items), "minItems": least, "maxItems": len(items)}


class Named(AnyField):
    """A field whose messages name it, as an error's `detail` is often shown without its pointer."""

    default_error_messages = {
        "required": "The field {name} is required.",
        "null": "The field {name} cannot be null.",
    }

    def make_error(self, key: str, **kwargs: Any) -> ValidationError:
        return super().make_error(key, name=self.name, **kwargs)

    def expected(self, what: str, value: Any) -> InvalidRequestError:
        return InvalidRequestError.at("", f"{self.name} must be {what}, not {quote(value)}.")

    def expect_list(self, value: Any, what: str) -> Any:
        if not isinstance(found := shallow(value), list | tuple):
            raise self.expected(what, found)
        return value


class Field(Named):
    """The base of our fields. `read` returns the value, or raises with pointers relative to it."""

    json_schema: dict[str, Any]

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


class PerVertex(Field):
    """One number for a whole side, or one for each vertex. As text, commas make it a list."""


class FlagOrLabels(Field):
    """All of a side, none of it, or the vertices that are listed."""

    json_schema = {"oneOf": [{"type": "boolean"}, array_of(LABEL)]}

    def read(self, value: Any) -> Any:
        if isinstance(value, bool | np.bool_):
            return bool(value)
        return self.expect_list(value, "true, or a list of labels")


class Text(Field, PlainField):
    json_schema = {"type": "string"}

    def read(self, value: Any) -> str:
        if not isinstance(value, str):
            raise self.expected("a string", value)
        return value


class Choice(Field, PlainField):
    def __init__(self, choices: Any, description: str = "", **options: Any) -> None:
        """`choices` is a Literal type, or the names themselves."""
        super().__init__(description, **options)
        self.choices = get_args(choices) or tuple(choices)
        kind = "string" if isinstance(self.choices[0], str) else "integer"
        self.json_schema = {"type": kind, "enum": list(self.choices)}
        self.error_messages["required"] = f"The field {{name}} is required. {self._options()}"

    def _options(self) -> str:
        return f"It is one of: {', '.join(map(str, self.choices))}."

    def read(self, value: Any) -> Any:
        if isinstance(value, str | int) and value in self.choices:
            return value
        hint = suggest_name(value, map(str, self.choices))
        raise InvalidRequestError.at("", f"{quote(value)} is not an option for {self.name}. {hint}")


class Flag(Field, PlainField):
    json_schema = {"type": "boolean"}

    def read(self, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise self.expected("true or false", value)
        return bool(value)


class Number(Field, PlainField):
    json_schema = NUMBER

    def read(self, value: Any) -> Any:
        return _read_numbers([value], lambda _: "")[0]


class Numbers(Field):
    json_schema = array_of(NUMBER)

    def read(self, value: Any) -> list[Any]:
        return _read_numbers(list(self.expect_list(value, "a list of numbers")), pointer)


class Count(Field, PlainField):
    json_schema = {"type": "integer", "minimum": 0}

    def read(self, value: Any) -> int:
        if not isinstance(value, int) or isinstance(value, bool) or value < 0:
            raise self.expected("a whole number, 0 or more", value)
        return value


class Seconds(Field, PlainField):
    json_schema = {"type": "number", "exclusiveMinimum": 0}

    def read(self, value: Any) -> float:
        if (
            not isinstance(value, int | float | np.number)
            or isinstance(value, bool)
            or not value > 0
        ):
            raise self.expected("a number of seconds above 0", value)
        return float(min(value, 1e300))


class Label(Field, PlainField):
    json_schema = LABEL

    def read(self, value: Any) -> Any:
        return read_labels([value], lambda _: "")[0]


class Labels(Field, RawField):
    json_schema = array_of(LABEL)

    def read(self, value: Any) -> Any:
        return read_label_list(self.expect_list(value, "a list of labels"))


class RowList(Field, RawField):
    """A list of short lists, such as [[left, right], ...], loaded as one list for each column.

    Each of `columns` is "label", "label or null" or "number".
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
        kinds = [_COLUMN_SCHEMAS[column] for column in self.columns]
        self.json_schema = array_of(tuple_of(*kinds, least=self.least))

    def read(self, value: Any) -> list[list[Any]]:
        found: list[list[Any]] = [[] for _ in self.columns]
        for first, rows in items_in_runs(self.expect_list(value, "a list")):
            if first == 0 and rows and isinstance(rows[0], list | tuple):
                found = found[: self.least] if len(rows[0]) == self.least else found
            self._check_shape(rows, first, len(found))
            for index, column in enumerate(found):
                column += self._read_column(rows, first, index)
        return found

    def _check_shape(self, rows: list[Any], first: int, width: int) -> None:
        if not set(map(type, rows)) <= {list, tuple} or not set(map(len, rows)) <= {width}:
            shape = ", ".join(self.columns[:width])
            InvalidRequestError.raise_for(
                Mistake(pointer(index), f"Each item of {self.name} must be [{shape}].")
                for index, row in enumerate(rows, first)
                if not isinstance(row, list | tuple) or len(row) != width
            )

    def _read_column(self, rows: list[Any], first: int, index: int) -> list[Any]:
        readers = {"label": read_labels, "label or null": _read_labels_or_nulls}
        read = readers.get(self.columns[index], _read_numbers)
        return read(list(map(itemgetter(index), rows)), lambda row: pointer(first + row, index))


class MoveField(Field):
    json_schema = {"oneOf": [LABEL, tuple_of(LABEL, LABEL)]}


class Moves(Field):
    json_schema = array_of(MoveField.json_schema)

    def read(self, value: Any) -> list[Any]:
        moves = list(self.expect_list(value, "a list of moves"))
        for turn, move in enumerate(moves):
            if turn == 0:
                moves[0] = read_labels([move], pointer)
            elif isinstance(move, list | tuple) and len(move) == 2:
                moves[turn] = read_labels(list(move), partial(pointer, turn))
            else:
                detail = "After the first, each move is [vertex, hyperedge id]."
                raise InvalidRequestError.at(pointer(turn), detail)
        return moves


class Nested(Named, RawField, fields.Nested):
    def __init__(self, schema: Any, description: str = "", **options: Any) -> None:
        options.setdefault("required", True)
        super().__init__(
            schema, metadata={"description": description} if description else {}, **options
        )

    def _deserialize(self, value: Any, attr: Any, data: Any, *args: Any, **kwargs: Any) -> Any:
        budget = data.budget
        try:
            if not self.many:
                return self.schema.load(self._opened(value, budget))
            runs = items_in_runs(self.expect_list(value, "a list"))
            return [item for first, items in runs for item in self._load_run(items, first, budget)]
        except InvalidRequestError as error:
            raise ValidationError(error.errors) from None

    def _opened(self, value: Any, budget: Budget) -> Body:
        if not isinstance(found := shallow(value), Mapping):
            raise self.expected("a list of objects" if self.many else "an object", found)
        return Body(self.schema, value if found is value else members(value), budget)

    def _load_run(self, items: list[Any], first: int, budget: Budget) -> Iterator[Any]:
        known = self.schema.fields
        has_only_labels = all(isinstance(field, Labels) for field in known.values())
        for index, item in enumerate(items, first):
            # Marshmallow takes twenty times as long, and a decomposition may have a million blocks.
            if has_only_labels and _holds_plain_labels(item, known.keys()):
                yield item
                continue
            try:
                yield self.schema.load(self._opened(item, budget), many=False)
            except ValidationError as error:
                raise ValidationError({index: error.messages}) from None
            except InvalidRequestError as error:
                raise error.nest(index) from None


def _holds_plain_labels(item: Any, names: Set[str]) -> bool:
    return (
        type(item) is dict
        and item.keys() == names
        and all(type(v) is list and {*map(type, v)} <= {str, int} for v in item.values())
    )


def read_label_list(value: Any) -> list[Any]:
    labels = []
    for first, items in items_in_runs(value):
        # Only an item that fills a chunk alone can still be undecoded.
        shown = list(map(shallow, items)) if len(items) == 1 else items
        labels += read_labels(shown, partial(_place_after, first))
    return labels


def _place_after(first: int, index: int) -> str:
    return pointer(first + index)


def _read_labels_or_nulls(values: list[Any], place: Place) -> list[Any]:
    labels = read_labels(["" if value is None else value for value in values], place)
    return [None if value is None else label for value, label in zip(values, labels, strict=True)]


def _read_numbers(values: list[Any], place: Place) -> list[Any]:
    numbers = [value.item() if isinstance(value, np.generic) else value for value in values]
    InvalidRequestError.raise_for(
        Mistake(place(index), f"Expected a finite number, not {quote(number)}.")
        for index, number in enumerate(numbers)
        if type(number) is not int and not (isinstance(number, float) and math.isfinite(number))
    )
    return numbers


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

    def read(self, value: Any) -> AmountList:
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


class ColumnName(Field, PlainField):
    """A DataFrame's columns can be named by any hashable value."""

    json_schema = {"type": "string"}

    def read(self, value: Any) -> Any:
        if isinstance(value, list | Mapping | set | bool | float):
            raise self.expected("the name of a column", value)
        return value


class ColumnNames(Field):
    json_schema = array_of({"type": "string"})

    def read(self, value: Any) -> tuple[Any, ...]:
        names = [value] if isinstance(value, str) else self.expect_list(value, "a list of names")
        if len(names) > MOST_LISTED or any(isinstance(n, list | Mapping | None) for n in names):
            raise self.expected(f"a list of at most {MOST_LISTED:,} names", value)
        return tuple(names)


def column_fields() -> dict[str, Field]:
    """These also name the keys of edges that are objects."""
    return {
        f"{part}_column": ColumnName(
            f"The column, or the key of edges that are objects, with {what}.", load_default=None
        )
        for part, what in (
            ("left", "the left labels"),
            ("right", "the right labels"),
            ("weight", "the weights"),
        )
    } | {"ignore_columns": ColumnNames("Columns or keys to leave out.", load_default=None)}
