"""Which day each text of a table means.

A table is read as a whole: one date that can only be day first settles the others. What stays open
is returned as an ambiguity, and never guessed.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from hallmatch.files.sheet import Position
from hallmatch.files.time_text import Said

A_MONDAY, DAY = date(2001, 1, 1), timedelta(days=1)
ORDERS = "day-first", "month-first"
_STAND_IN_YEARS = sorted(range(2001, 2029), key=lambda year: year % 4 == 0)
"""For dates without a year. They hold every calendar, and the leap years come last."""


class Place(NamedTuple):
    position: Position
    shown: str
    """For a sentence, as in: "1/3" in B2."""


class Ambiguity(NamedTuple):
    option: str
    """date_order or weekdays."""
    position: Position
    question: str
    meanings: dict[str, str]
    """By the option's value, the likeliest first."""


class MisfitError(ValueError):
    """Its argument is the Place of a date that no calendar has together with those before it."""


class Days(NamedTuple):
    dates: Sequence[date | None]
    form: str
    """How a day is named, with no more than the table says. Empty if it names no days."""
    ambiguities: Sequence[Ambiguity] = ()

    def name(self, day: date) -> str:
        weekday, month = day.ctime().split()[:2]  # Unlike strftime, it is English in any locale.
        count = (day - A_MONDAY).days
        return self.form.format(
            date=day, weekday=weekday, month=month, count=count, week=count // 7 + 1
        )


def days_of(
    saids: list[Said], places: list[Place], date_order: str | None, weekdays: str | None
) -> Days:
    """The day of each, by the most exact means that any of them has."""
    if any(said.month is not None for said in saids):
        return _by_date(saids, places, [date_order] if date_order else ORDERS)
    if any(said.weekday is not None for said in saids):
        return _by_weekday(saids, places, weekdays)
    counts = [said.counted_day for said in saids]
    if any(count is not None for count in counts):
        return Days([None if n is None else A_MONDAY + n * DAY for n in counts], "Day {count}")
    return Days([A_MONDAY] * len(saids), "")


def _by_date(saids: list[Said], places: list[Place], orders: Sequence[str]) -> Days:
    readings = {order: dates_in(saids, order) for order in orders}
    whole = [order for order in orders if len(readings[order]) == len(saids)]
    if not whole:
        raise MisfitError(places[max(map(len, readings.values()))])
    whole.sort(key=lambda order: _extent(readings[order]))  # A rota's days are close together.
    days = Days(readings[whole[0]], "{date.day} {month}")
    for place, *dates in zip(places, *(readings[order] for order in whole), strict=True):
        if dates[0] != dates[-1]:
            meanings = {
                order: f"The {order.replace('-', ' comes ')}: {days.name(day)}"
                for order, day in zip(whole, dates, strict=True)
            }
            question = f"Which date is {place.shown}?"
            ambiguity = Ambiguity("date_order", place.position, question, meanings)
            days = days._replace(ambiguities=[ambiguity])
            break
    return days._replace(form="{date}") if any(said.year for said in saids) else days


def _extent(dates: list[date | None]) -> timedelta:
    return max(filter(None, dates)) - min(filter(None, dates))


def dates_in(saids: list[Said], order: str) -> list[date | None]:
    """Their dates, as far as some calendar has them all on their weekdays."""
    months = list(dict.fromkeys(s.month_and_day(order)[0] for s in saids if s.month is not None))
    # The first month is the one after the longest gap, so that January follows December.
    first_month = max(months, key=lambda month: min((month - m - 1) % 12 for m in months))

    def from_year(year: int) -> Iterator[date | None]:
        for said in saids:
            if said.month is None:
                yield None
                continue
            month, day = said.month_and_day(order)
            try:
                found = date(said.year or year + (month < first_month), month, day)
            except ValueError:
                return
            if said.weekday not in (None, found.weekday()) or not 1 < found.year < 9999:
                return
            yield found

    stated = next((said.year for said in saids if said.year), None)
    longest: list[date | None] = []
    for year in (stated, stated - 1) if stated else _STAND_IN_YEARS:
        if len(longest) < len(saids):
            longest = max(longest, list(from_year(year)), key=len)
    return longest


def _by_weekday(saids: list[Said], places: list[Place], weekdays: str | None) -> Days:
    named = {index: said for index, said in enumerate(saids) if said.weekday is not None}
    sequence = [said.weekday or 0 for said in named.values()]

    def days(offsets: list[int], *ambiguities: Ambiguity) -> Days:
        dates = {index: A_MONDAY + n * DAY for index, n in zip(named, offsets, strict=True)}
        form = "{weekday} of week {week}" if max(offsets) - min(offsets) >= 7 else "{weekday}"
        return Days([dates.get(index) for index in range(len(saids))], form, ambiguities)

    # A week starts with the first weekday that is named, unless they are in no order.
    ahead = [(weekday - sequence[0]) % 7 for weekday in dict.fromkeys(sequence)]
    first = sequence[0] if ahead == sorted(ahead) else 0
    same_week = [first + (weekday - first) % 7 for weekday in sequence]
    weeks = [said.week for said in named.values() if said.week is not None]
    if len(weeks) == len(named):
        return days([7 * (week - 1) + n for week, n in zip(weeks, same_week, strict=True)])
    if by_number := _by_day_of_month(list(named.values())):
        return days(by_number)
    next_week = _onwards(list(named.values()))
    if len(set(next_week)) == len(ahead) or weekdays == "same-week":
        return days(same_week)
    if weekdays == "next-week":
        return days(next_week)
    first_time = dict(zip(reversed(sequence), reversed(next_week), strict=True))
    rows = zip(named, sequence, next_week, strict=True)
    again = next(places[index] for index, weekday, n in rows if n != first_time[weekday])
    meanings = {"next-week": "It is in the next week", "same-week": "It is the same day"}
    if len(set(named.values())) == len(named):
        meanings = dict(reversed(meanings.items()))
    question = f"The weekday of {again.shown} has come before. Which day is it?"
    return days(next_week, Ambiguity("weekdays", again.position, question, meanings))


def _onwards(saids: list[Said]) -> list[int]:
    """Days since the first Monday, if time only runs forwards and no day has one shift twice."""
    offsets, offset = [], 0
    seen: set[tuple[int, Said]] = set()
    for said in saids:
        offset += ((said.weekday or 0) - offset) % 7
        shift = replace(said, rest=re.sub(r"\d+( \d+)+", "", said.rest))  # Those may be a date.
        if (offset, shift) in seen:
            offset += 7
        seen.add((offset, shift))
        offsets.append(offset)
    return offsets


def _by_day_of_month(saids: list[Said]) -> list[int] | None:
    """Days since the first Monday, if the numbers in Sat 6 and Sat 13 fit their weekdays."""
    offsets = [saids[0].weekday or 0]
    for before, said in pairwise(saids):
        if before.day is None or said.day is None:
            return None
        month_lengths = range(max(before.day, 28), 32) if said.day < before.day else [0]
        options = [offsets[-1] + said.day - before.day + length for length in month_lengths]
        fitting = [offset for offset in options if offset % 7 == said.weekday]
        if not fitting:
            return None
        offsets.append(fitting[0])
    return offsets if len({said.day for said in saids}) > 1 else None
