"""The numbers in an allocation request: amounts, sizes and factors."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.fields import Field, JsonSchema, PerVertex, array_of
from hallmatch.core.graph import LARGEST_AMOUNT, UNLIMITED, Amounts, as_written

DECIMAL_SCALE = 1000
DEFAULT = -1
"""In an array of quantities: null, or not given."""

_AMOUNT = {"type": "integer", "minimum": 0, "maximum": LARGEST_AMOUNT}
_NO_BOUND = {"type": "string", "enum": ["unlimited"]}


def as_number(value: object) -> int | float | None:
    """A Python or NumPy number as a Python one, or None for anything else."""
    if isinstance(value, np.integer | np.floating) and not isinstance(value, np.timedelta64):
        value = value.item()
    return value if isinstance(value, int | float) and not isinstance(value, bool) else None


class Unit(NamedTuple):
    """How the numbers of one field are read."""

    scale: int = 1
    has_decimals: bool = False
    is_maximum: bool = False

    def read(self, value: object, *path: str | int) -> int:
        """In steps of 1 / scale."""
        number = as_number(value)
        is_unlimited = number == math.inf or (isinstance(value, str) and value == "unlimited")
        if self.is_maximum and is_unlimited:
            return UNLIMITED
        if number is None or not 0 <= number <= LARGEST_AMOUNT:
            what = "a number" if self.has_decimals else "a whole number"
            other = ', or "unlimited"' if self.is_maximum else ""
            detail = f"Expected {what} from 0 to 2^40{other}, not {quote(value)}."
        elif number % 1 == 0:
            return int(number) * self.scale
        elif not self.has_decimals:
            detail = (
                f"Amounts are whole numbers, and {quote(number)} is not. Scale all amounts to "
                "a smaller unit, such as kilograms for tonnes or minutes for hours."
            )
        elif as_written(number) * self.scale % 1:
            detail = f"Sizes and their bounds have at most three decimals, unlike {quote(number)}."
        else:
            return int(as_written(number) * self.scale)
        raise InvalidRequestError.at(pointer(*path), detail)

    def read_all(self, values: Any, keys: Any, *path: str | int) -> Amounts:
        """In bulk if they are plain integers. A null becomes DEFAULT."""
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
    number = as_number(value)
    if number is not None:
        size = abs(number) if is_signed else number
        if 1e-9 <= size <= 1e9 or (is_signed and number == 0):
            return as_written(number)
    kind = "0, or a number of either sign" if is_signed else "a number above 0,"
    raise InvalidRequestError.at(place, f"{what} is {kind} from 1e-9 to 1e9, not {quote(value)}.")


def quantity_schema(is_maximum: bool, *forms: str) -> JsonSchema:
    """One bound, or else one for each vertex in any of the `forms` "object" and "array"."""
    one: list[JsonSchema] = [{**_AMOUNT, "type": "number"}]  # It has decimals only beside sizes.
    if is_maximum:
        one.append(_NO_BOUND)
    each = {"oneOf": [*one, {"type": "null"}]}
    several = {"object": {"type": "object", "additionalProperties": each}, "array": array_of(each)}
    return {"oneOf": [*one, *(several[form] for form in forms)]}


class NumbersByVertex(PerVertex):
    """It is read later, once the vertices and the units are known."""

    def __init__(self, description: str, is_maximum: bool = False, takes_list: bool = True) -> None:
        forms = ["object", "array"] if takes_list else ["object"]
        super().__init__(description, quantity_schema(is_maximum, *forms), load_default=None)


class PairMax(Field):
    json_schema = {"oneOf": [_AMOUNT, _NO_BOUND]}

    def read(self, value: object) -> int:
        return Unit(is_maximum=True).read(value)
