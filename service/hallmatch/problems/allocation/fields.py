"""Fields for an allocation's bounds, groups, pins and goals."""

import math
from collections.abc import Mapping
from typing import Any, get_args

import numpy as np

from hallmatch.common.errors import InvalidRequestError, pointer
from hallmatch.common.quoting import quote
from hallmatch.model.allocation import LARGEST_AMOUNT, Goal
from hallmatch.model.arrays import UNLIMITED, Amounts
from hallmatch.model.graph import Label
from hallmatch.problems.allocation.terms import AmountList, Bounds, ByLabel, GroupTerms
from hallmatch.reading.graph.labels import check_side, read_labels
from hallmatch.reading.graph.suggestions import suggest_name
from hallmatch.schemas.base import BUDGET, PlainField
from hallmatch.schemas.fields import LABEL, NUMBER, Field, PerVertex, array_of, tuple_of

_AMOUNT = {"type": "integer", "minimum": 0, "maximum": LARGEST_AMOUNT}
_NO_BOUND = {"type": "string", "enum": ["unlimited"]}
_MAXIMUM = {"oneOf": [_AMOUNT, _NO_BOUND]}
_GROUP_FIELDS = ("members", "max", "max_each")


def read_amount(value: Any, *path: str | int, is_maximum: bool = False) -> int:
    value = value.item() if isinstance(value, np.generic) else value
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if is_maximum and isinstance(value, str | float) and value in ("unlimited", math.inf):
        return UNLIMITED
    if is_number and 0 <= value <= LARGEST_AMOUNT and value % 1 == 0:
        return int(value)
    if is_number and 0 < value < LARGEST_AMOUNT:
        detail = (
            f"Amounts are whole numbers, and {quote(value)} is not. Scale all amounts to a "
            "smaller unit, such as kilograms for tonnes or minutes for hours."
        )
    elif is_number and value > LARGEST_AMOUNT:
        advice = 'For no bound, write "unlimited".' if is_maximum else "Use a larger unit."
        detail = f"An amount is at most 2^40, which is {LARGEST_AMOUNT:,}. {advice}"
    else:
        other = ', or "unlimited"' if is_maximum else ""
        detail = f"Expected a whole number, 0 or more{other}, not {quote(value)}."
    raise InvalidRequestError.at(pointer(*path), detail)


def _read_amounts(values: Any, keys: Any, is_maximum: bool) -> Amounts:
    """In bulk if they are plain. null, which stands for the default, becomes -1."""
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iu":
        if values.min(initial=0) >= 0 and values.max(initial=0) <= LARGEST_AMOUNT:
            return values.astype(np.int64)
    elif set(map(type, values)) == {int} and min(values) >= 0 and max(values) <= LARGEST_AMOUNT:
        return np.array(values, np.int64)
    amounts = [
        -1 if value is None else read_amount(value, key, is_maximum=is_maximum)
        for key, value in zip(keys, values, strict=True)
    ]
    return np.array(amounts, np.int64)


class PairMax(Field, PlainField):
    json_schema = _MAXIMUM

    def read(self, value: Any) -> int:
        return read_amount(value, is_maximum=True)


class LoadBounds(PerVertex):
    def __init__(self, description: str, *, is_maximum: bool) -> None:
        super().__init__(description, load_default=None)
        self.is_maximum = is_maximum
        one = [_AMOUNT, _NO_BOUND] if is_maximum else [_AMOUNT]
        each = {"oneOf": [*one, {"type": "null"}]}
        by_label = {"type": "object", "additionalProperties": each}
        self.json_schema = {"oneOf": [*one, by_label, array_of(each)]}

    def read(self, value: Any) -> Bounds:
        if isinstance(value, Mapping):
            keys = list(value)
            labels = read_labels(keys, lambda index: pointer(keys[index]))
            return ByLabel(labels, _read_amounts(list(value.values()), labels, self.is_maximum))
        if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
            return _read_amounts(value, range(len(value)), self.is_maximum)
        return read_amount(value, is_maximum=self.is_maximum)


class Groups(Field):
    json_schema = {
        "type": "object",
        "additionalProperties": {
            "type": "object",
            "properties": {"members": array_of(LABEL), "max": _MAXIMUM, "max_each": _MAXIMUM},
            "required": ["members"],
            "additionalProperties": False,
        },
    }

    def read(self, value: Any) -> dict[Label, GroupTerms]:
        if not isinstance(value, Mapping):
            raise self.expected("an object from names to groups", value)
        keys = list(value)
        names = read_labels(keys, lambda index: pointer(keys[index]))
        check_side(names, lambda index: pointer(names[index]), BUDGET.get().limits)
        return dict(zip(names, map(_read_group, names, value.values()), strict=True))


def _read_group(name: Label, group: Any) -> GroupTerms:
    if not isinstance(group, Mapping):
        detail = f'A group is an object such as {{"members": […], "max": 2}}, not {quote(group)}.'
        raise InvalidRequestError.at(pointer(name), detail)
    for key in group:
        if key not in _GROUP_FIELDS:
            detail = f"A group has no field {quote(key)}. {suggest_name(key, _GROUP_FIELDS)}"
            raise InvalidRequestError.at(pointer(name, key), detail)
    if not isinstance(members := group.get("members"), list | tuple):
        detail = f"A group's members are a list of labels, not {quote(members)}."
        raise InvalidRequestError.at(pointer(name, "members"), detail)
    if group.get("max") is None and group.get("max_each") is None:
        detail = (
            f"The group {quote(name)} limits nothing. Give it max, for its members' loads "
            "together, or max_each, for what any one vertex of the other side gets from them."
        )
        raise InvalidRequestError.at(pointer(name), detail)
    most, most_each = (
        UNLIMITED if group.get(key) is None else read_amount(group[key], name, key, is_maximum=True)
        for key in ("max", "max_each")
    )
    labels = read_labels(list(members), lambda index: pointer(name, "members", index))
    return GroupTerms(labels, most, most_each)


class AmountRows(Field):
    """[left, right] or [left, right, amount]. The amounts are read once the graph is known."""

    json_schema = array_of(tuple_of(LABEL, LABEL, NUMBER, least=2))

    def read(self, value: Any) -> AmountList:
        rows = self.expect_list(value, "a list of [left, right] or [left, right, amount]")
        for index, row in enumerate(rows):
            if not isinstance(row, list | tuple) or len(row) not in (2, 3):
                detail = f"Each item of {self.name} is [left, right] or [left, right, amount]."
                raise InvalidRequestError.at(pointer(index), detail)
        return AmountList(
            read_labels([row[0] for row in rows], lambda index: pointer(index, 0)),
            read_labels([row[1] for row in rows], lambda index: pointer(index, 1)),
            [row[2] if len(row) == 3 else 1 for row in rows],
        )


def with_amounts(rows: AmountList, name: str) -> AmountList:
    amounts = [
        value
        if type(value) is int and 0 <= value <= LARGEST_AMOUNT
        else read_amount(value, name, index, 2)
        for index, value in enumerate(rows.amounts)
    ]
    return rows._replace(amounts=amounts)


class Goals(Field):
    json_schema = {
        **array_of({"type": "string", "enum": list(get_args(Goal))}),
        "uniqueItems": True,
    }

    def read(self, value: Any) -> list[Goal]:
        goals, known = list(self.expect_list(value, 'a list such as ["most"]')), get_args(Goal)
        for index, goal in enumerate(goals):
            if not isinstance(goal, str) or goal not in known:
                detail = f"{quote(goal)} is not a goal. {suggest_name(goal, known[1:])}"
            elif goal in goals[:index]:
                detail = f"The goal {goal} is repeated."
            elif goal == "minimums" and index:
                detail = "The goal minimums always comes first, and need not be listed."
            else:
                continue
            raise InvalidRequestError.at(pointer(index), detail)
        return goals
