"""Starts and ends: numbers, ISO 8601 date-times, or clock times with or without a date."""

import re
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.quoting import quote
from hallmatch.files.sheet import text_of
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.weights import number_in

_CLOCK = re.compile(r"(\d\d?)(?:[:h](\d\d)(?::(\d\d))?)? ?(?:([ap])\.?m\.?)?", re.IGNORECASE)
_ANY_DAY = datetime(2000, 1, 1)
"""Clock times without a date are all of one day."""


class _Moment(NamedTuple):
    """What the cells of one start or end have said."""

    number: float | None = None
    day: datetime | None = None
    clock: timedelta | None = None


def intervals(
    table: Table, starts: Mapping[Any, list[int]], ends: Mapping[Any, list[int]]
) -> dict[Any, list[Any]]:
    """[start, end] by label, from the cells of each. An end before its start is on the next day."""
    found: dict[Any, list[Any]] = {}
    for label in {**starts, **ends}:
        cell = (ends.get(label) or starts[label])[0]
        if label not in starts or label not in ends:
            raise _refusal(table, cell, f"leaves {quote(label)} with only one of start and end")
        start, end = _moment(table, starts[label]), _moment(table, ends[label])
        if (start.number is None) != (end.number is None):
            raise _refusal(table, cell, "and its start must both be numbers, or both be times")
        if start.number is not None:
            found[label] = [start.number, end.number]
            continue
        day = start.day or _ANY_DAY
        first = day + (start.clock or timedelta())
        midnight = day.replace(hour=0, minute=0, second=0, microsecond=0)
        last = (end.day or midnight) + (end.clock or timedelta())
        if end.day is None and last < first:
            last += timedelta(days=1)
        found[label] = [first.isoformat(), last.isoformat()]
    return found


def _moment(table: Table, cells: list[int]) -> _Moment:
    parts: dict[str, Any] = {}
    for cell in cells:
        name, value = _part(table.sheet.value(cell))
        if value is None:
            raise _refusal(
                table, cell, "is no time. Write it as 2026-01-05 08:30, 08:30 or a number"
            )
        if name in parts or (parts and "number" in (name, *parts)):
            raise _refusal(table, cell, "gives a time again. Only a date and a clock time add up")
        parts[name] = value
    return _Moment(**parts)


def _part(value: Any) -> tuple[str, Any]:
    if isinstance(value, timedelta):
        return "clock", value if timedelta() <= value <= timedelta(days=2) else None
    if isinstance(value, date) and not isinstance(value, datetime):
        return "day", datetime.combine(value, time())
    if (number := number_in(value)) is not None:
        return "number", number
    if found := _CLOCK.fullmatch(text := text_of(value)):
        hours, minutes, seconds = (int(part or 0) for part in found.groups()[:3])
        is_valid = max(minutes, seconds) < 60 and hours <= (12 if found[4] else 48)
        hours = hours % 12 + 12 * (found[4] in "pP") if found[4] else hours
        return "clock", timedelta(
            hours=hours, minutes=minutes, seconds=seconds
        ) if is_valid else None
    try:
        day = datetime.fromisoformat(text)
    except ValueError:
        return "day", None
    return "day", day if day.year < 9999 else None


def _refusal(table: Table, cell: int, what: str) -> InvalidRequestError:
    return InvalidRequestError.at(table.sheet.place(cell), f"{table.shown(cell)} {what}.")
