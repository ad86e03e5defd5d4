"""The kinds of field that an allocation request has: quantities and pairs."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.exact import as_written
from hallmatch.core.fields import (
    LABEL,
    AmountList,
    AmountRows,
    Field,
    PerVertex,
    array_of,
    tuple_of,
)
from hallmatch.core.graph import LARGEST_AMOUNT, UNLIMITED, Amounts

_AMOUNT = {"type": "integer", "minimum": 0, "maximum": LARGEST_AMOUNT}
_NO_BOUND = {"type": "string", "enum": ["unlimited"]}
DECIMAL_SCALE = 1000
DEFAULT = -1
"""In an array of quantities: null, or not given."""


class Unit(NamedTuple):
    """How the numbers of one field are read."""

    scale: int = 1
    has_decimals: bool = False
    is_maximum: bool = False

    def read(self, value: Any, *path: str | int) -> int:
        """In steps of 1 / scale."""
        value = value.item() if isinstance(value, np.generic) else value
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if self.is_maximum and isinstance(value, str | float) and value in ("unlimited", math.inf):
            return UNLIMITED
        if is_number and 0 <= value <= LARGEST_AMOUNT:
            if value % 1 == 0:
                return int(value) * self.scale
            steps = as_written(value) * self.scale
            if self.has_decimals and steps.denominator == 1:
                return steps.numerator
            detail = (
                f"Sizes and their bounds have at most three decimals, and {quote(value)} has more."
                if self.has_decimals
                else f"Amounts are whole numbers, and {quote(value)} is not. Scale all amounts to "
                "a smaller unit, such as kilograms for tonnes or minutes for hours."
            )
        elif is_number and value > LARGEST_AMOUNT:
            advice = 'For no bound, write "unlimited".' if self.is_maximum else "Use a larger unit."
            detail = f"An amount is at most 2^40, which is {LARGEST_AMOUNT:,}. {advice}"
        else:
            what = "a number" if self.has_decimals else "a whole number"
            other = ', or "unlimited"' if self.is_maximum else ""
            detail = f"Expected {what}, 0 or more{other}, not {quote(value)}."
        raise InvalidRequestError.at(pointer(*path), detail)

    def read_all(self, values: Any, keys: Any, *path: str | int) -> Amounts:
        """In bulk if they are plain integers."""
        if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iu":
            if values.min(initial=0) >= 0 and values.max(initial=0) <= LARGEST_AMOUNT:
                return values.astype(np.int64) * self.scale
        elif set(map(type, values)) == {int} and 0 <= min(values) <= max(values) <= LARGEST_AMOUNT:
            return np.array(values, np.int64) * self.scale
        pairs = zip(keys, values, strict=True)
        return np.array(
            [DEFAULT if v is None else self.read(v, *path, k) for k, v in pairs], np.int64
        )


def read_factor(value: object, what: str, place: str, is_signed: bool = False) -> Fraction:
    """A share, a penalty or a priority, as the decimal that it is written as."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, int | float) and not isinstance(value, bool):
        size = abs(value) if is_signed else value
        if 1e-9 <= size <= 1e9 or (is_signed and value == 0):
            return as_written(value)
    number = "0, or a number of either sign" if is_signed else "a number above 0,"
    detail = f"{what} is {number} from 1e-9 to 1e9, not {quote(value)}."
    raise InvalidRequestError.at(place, detail)


def quantity_schema(is_maximum: bool) -> list[dict[str, Any]]:
    """The alternatives for one bound. It has decimals only beside sizes."""
    number = {**_AMOUNT, "type": "number"}
    return [number, _NO_BOUND] if is_maximum else [number]


def by_vertex_schema(*one: dict[str, Any], takes_list: bool = True) -> dict[str, Any]:
    each = {"oneOf": [*one, {"type": "null"}]}
    forms = [*one, {"type": "object", "additionalProperties": each}]
    return {"oneOf": [*forms, array_of(each)] if takes_list else forms}


class PairMax(Field):
    json_schema = {"oneOf": [_AMOUNT, _NO_BOUND]}

    def read(self, value: Any) -> int:
        return Unit(is_maximum=True).read(value)


class Deferred(Field):
    """A field that is read later, once the vertices and the units are known."""

    def __init__(self, description: str, json_schema: dict[str, Any]) -> None:
        super().__init__(description, load_default=None)
        self.json_schema = json_schema

    def read(self, value: Any) -> Any:
        return value


class NumbersByVertex(Deferred, PerVertex):
    def __init__(
        self, description: str, *, is_maximum: bool = False, takes_list: bool = True
    ) -> None:
        schema = by_vertex_schema(*quantity_schema(is_maximum), takes_list=takes_list)
        super().__init__(description, schema)


class PairRows(AmountRows):
    json_schema = array_of(tuple_of(LABEL, LABEL))
    widths, shape = (2,), "[left, right]"


def with_amounts(rows: AmountList, name: str) -> AmountList:
    amounts = [
        value
        if type(value) is int and 0 <= value <= LARGEST_AMOUNT
        else Unit().read(value, name, index, 2)
        for index, value in enumerate(rows.amounts)
    ]
    return rows._replace(amounts=amounts)
