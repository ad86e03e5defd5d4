"""Bounds that hold for each day, week or month, such as a column headed "Max per week"."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.graph import Label
from hallmatch.files.days import A_MONDAY
from hallmatch.files.errors import doubt
from hallmatch.files.sheet import key_of
from hallmatch.files.tables.facts import Detail, Facts
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.roles import other_side
from hallmatch.files.tables.vocabulary import PERIODS
from hallmatch.files.times import Shift

_DAYS_IN = {"day": 1, "week": 7, "month": 31}


def periodic_bounds(facts: Facts, side: str) -> list[tuple[Detail, str]]:
    """The lines that bound a side's loads and name a period, each with that period."""
    found = []
    for line in facts.of(f"{side}_min", f"{side}_max"):
        named = [period for period, words in PERIODS.items() if words.search(key_of(line.title))]
        found += [(line, period) for period in named[:1]]
    return found


def add_periods(
    fields: dict[str, Any], graph: TableGraph, facts: Facts, side: str, shifts: dict[Label, Shift]
) -> None:
    """Make a group of each period's vertices, if `shifts`, which are of `side`, span several."""
    dates = {label: shift.day_date for label, shift in shifts.items() if shift.day_date}
    groups = fields.get(f"{side}_groups") or {}
    if not dates or not isinstance(groups, Mapping):
        return
    length = (max(dates.values()) - min(dates.values())).days + 1
    made: dict[str, dict[str, Any]] = {}
    for line, period in periodic_bounds(facts, other_side(side)):
        bounds, rule = fields.get(line.role), graph.table.options.periods
        if length <= _DAYS_IN[period] or rule == "whole" or not isinstance(bounds, Mapping):
            continue
        if rule is None:
            raise _question(line, period, dates)
        for label in fields.get(side) or graph.labels(side):
            if label not in dates:
                detail = f"{quote(line.title)} needs days, and {quote(label)} tells none."
                raise InvalidRequestError.at("/periods", detail)
        periods = _divided(dates, period, rule)
        for members in periods:
            name = f"{line.title} ({shifts[members[0]].day})"
            terms = {"members": members, "by_size": bool(fields.get(f"{side}_sizes"))}
            made.setdefault(name, terms)[f"{line.role.partition('_')[2]}_each"] = bounds
        if len(facts.of(line.role)) == 1:  # Or else another line gives the total.
            fields[line.role] = {
                label: bound * len(periods) if isinstance(bound, int | float) else bound
                for label, bound in bounds.items()
            }
    if made:
        fields[f"{side}_groups"] = made | dict(groups)


def _divided(dates: Mapping[Label, date], period: str, rule: str) -> list[list[Label]]:
    """The labels in each period, in the order of time."""
    start = A_MONDAY if rule == "calendar" else min(dates.values())
    periods: dict[int, list[Label]] = {}
    for label, day in sorted(dates.items(), key=lambda item: item[1]):
        if period == "month":
            number = 12 * day.year + day.month - (day.day < start.day)
        else:
            number = (day - start).days // _DAYS_IN[period]
        periods.setdefault(number, []).append(label)
    return list(periods.values())


def _question(line: Detail, period: str, dates: Mapping[Label, date]) -> InvalidRequestError:
    by_calendar = _divided(dates, period, "calendar")
    from_start = _divided(dates, period, "from-start")
    meanings = {"calendar": f"Yes, and the second {period} begins with {quote(by_calendar[1][0])}"}
    if from_start != by_calendar:
        meanings["from-start"] = f"Yes, counting {period}s from {quote(from_start[0][0])}"
    meanings["whole"] = "No, it holds for the whole table"
    question = f"Does {quote(line.title)} hold for each {period}?"
    return doubt(next(iter(line.said.values())).place, question, "periods", meanings)
