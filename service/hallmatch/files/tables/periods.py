"""Bounds that hold for each day, week or month, such as a column headed "Max per week"."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.graph import Label
from hallmatch.files.days import A_MONDAY
from hallmatch.files.errors import DoubtError, doubt
from hallmatch.files.sheet import key_of
from hallmatch.files.tables.facts import Detail, Facts
from hallmatch.files.tables.fields import about_blank
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.roles import other_side
from hallmatch.files.times import Shift

_DAYS_IN = {"day": 1, "week": 7, "fortnight": 14}


def periodic_bounds(facts: Facts, side: str) -> list[Detail]:
    """One line for each role and period, of those that bound a side's loads and name a period."""
    lines = facts.of(f"{side}_min", f"{side}_max")
    return list({(line.role, line.period): line for line in lines if line.period}.values())


def add_periods(
    fields: dict[str, Any], graph: TableGraph, facts: Facts, side: str, shifts: dict[Label, Shift]
) -> None:
    """Make a group of each period's vertices. `shifts` are those of `side`."""
    lines, groups = periodic_bounds(facts, other_side(side)), fields.get(f"{side}_groups") or {}
    if not lines or not isinstance(groups, Mapping):
        return
    labels, rule = fields.get(side) or graph.labels(side), graph.table.options.periods
    dates = {label: shift.day_date for label, shift in shifts.items() if shift.day_date}
    is_one_week = all(str(shifts[label].day).isalpha() for label in dates)  # Such as Sun to Sat.
    repeated = [
        line
        for line in lines
        if rule != "whole"
        and len(_divided(dates, line.period, "calendar")) > 1
        and (line.period == "day" or not is_one_week)
    ]
    if repeated and rule is None:
        raise _question(repeated, dates)
    for label in labels if repeated else ():
        if label not in dates:
            detail = f"{quote(repeated[0].title)} needs days, and {quote(label)} tells none."
            raise InvalidRequestError.at("/periods", detail)

    repeating = {line.period for line in repeated}
    made: dict[str, dict[str, Any]] = {}
    totals: dict[str, dict[Label, Any]] = {}
    for line in lines:
        periods = _divided(dates, line.period, rule) if line.period in repeating else [labels]
        counts_loads = _counts_loads(line, facts)
        if said := facts.inner_bounds.get((line.role, line.period)):
            bounds = _own_bounds(line._replace(said=said), graph)
            if len(periods) == 1 and bounds == fields.get(line.role) and counts_loads:
                continue
        elif len(periods) > 1 and isinstance(bounds := fields.get(line.role, {}), dict):
            totals[line.role] = {
                label: bound * len(periods) if isinstance(bound, int | float) else bound
                for label, bound in bounds.items()
            }
        else:
            continue
        for number, members in enumerate(periods, 1):
            by_size = counts_loads and bool(fields.get(f"{side}_sizes"))
            terms = {"members": members, "by_size": by_size}
            group = made.setdefault(f"{line.title} ({line.period} {number})", terms)
            group[f"{line.role.partition('_')[2]}_each"] = bounds
    if made:
        fields |= totals | {f"{side}_groups": made | dict(groups)}


def _counts_loads(line: Detail, facts: Facts) -> bool:
    """Whether a line has the unit of its role's total. Within hours, one may count pairs."""
    if (line.role, line.period) not in facts.inner_bounds:
        return True
    lines = facts.of(line.role)
    total = next(own for own in lines if (own.role, own.period) not in facts.inner_bounds)
    if line.counts_hours == total.counts_hours:
        return True
    if total.counts_hours and "shift" in key_of(line.title):
        return False
    hours, other = (line, total) if line.counts_hours else (total, line)
    detail = (
        f"{quote(hours.title)} counts hours, so {quote(other.title)} must count them too, and "
        'say so. Only a bound for a shorter period, such as "Shifts per day", may count shifts.'
    )
    raise InvalidRequestError.at(next(iter(other.said.values())).place, detail)


def _own_bounds(line: Detail, graph: TableGraph) -> dict[Label, Any]:
    options = graph.table.options
    blank = options.blanks.get(line.role, 0 if line.role.endswith("_min") else None)
    bounds = {v: blank if said.value is None else said.value for v, said in line.said.items()}
    for label, bound in bounds.items():
        if bound is None:
            raise DoubtError.asking([about_blank(line.role, label, line.said, options)])
    return bounds


def _divided(dates: Mapping[Label, date], period: str, rule: str | None) -> list[list[Label]]:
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


def _question(lines: list[Detail], dates: Mapping[Label, date]) -> InvalidRequestError:
    """One for all the lines, since one answer holds for them all."""
    period = next((line.period for line in lines if line.period != "day"), "day")
    by_calendar = _divided(dates, period, "calendar")
    from_start = _divided(dates, period, "from-start")
    meanings = {"calendar": f"Yes, and the second {period} begins with {quote(by_calendar[1][0])}"}
    if len(from_start) > 1 and from_start != by_calendar:
        meanings["from-start"] = f"Yes, counting {period}s from {quote(from_start[0][0])}"
    meanings["whole"] = "No, it holds for the whole table"
    claims = dict.fromkeys(f"{quote(line.title)} hold for each {line.period}" for line in lines)
    place = next(iter(lines[0].said.values())).place
    return doubt(place, f"Does {', and '.join(claims)}?", "periods", meanings)
