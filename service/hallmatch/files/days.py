"""Which day each text of a table means.

A table is read as a whole: one date that can only be day first settles the others. What stays open
is returned as an ambiguity, and never guessed.
"""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from hallmatch.files.sheet import Position, Sheet
from hallmatch.files.time_text import Said

A_MONDAY = date(2001, 1, 1)
_STAND_IN_YEARS = sorted(range(2001, 2029), key=lambda year: year % 4 == 0)
"""For dates without a year. They hold every calendar, and the leap years come last."""
DAY = timedelta(days=1)
_ORDERS = "day-first", "month-first"
_WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
_MONTHS = "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"


class Ambiguity(NamedTuple):
    option: str
    """date_order or weekdays."""
    position: Position
    question: str
    meanings: dict[str, str]
    """By the option's value, the likeliest first."""


class Days(NamedTuple):
    dates: list[date | None]
    form: str
    """How much of them the table says: year, date, weekday, weeks, count or nothing."""
    ambiguities: tuple[Ambiguity, ...] = ()

    def name(self, day: date) -> str:
        week = (day - A_MONDAY).days // 7 + 1
        return {
            "year": day.isoformat(),
            "date": f"{day.day} {_MONTHS[day.month - 1]}",
            "weekday": _WEEKDAYS[day.weekday()],
            "weeks": f"{_WEEKDAYS[day.weekday()]} of week {week}",
            "count": f"Day {(day - A_MONDAY).days}",
            "nothing": "" if day == A_MONDAY else "next day",
        }[self.form]


def days_of(
    sheet: Sheet,
    saids: list[Said],
    places: list[Position],
    date_order: str | None,
    weekdays: str | None,
) -> Days | None:
    """The day of each, by the most exact means that any of them has. None if no calendar fits."""
    if any(said.has_date for said in saids):
        return _days_by_date(sheet, saids, places, date_order)
    if any(said.weekday is not None for said in saids):
        return _days_by_weekday(sheet, saids, places, weekdays)
    counts = [said.counted_day for said in saids]
    if any(count is not None for count in counts):
        return Days([None if n is None else A_MONDAY + n * DAY for n in counts], "count")
    return Days([A_MONDAY] * len(saids), "nothing")


def first_misfit(saids: list[Said], date_order: str | None) -> int:
    """The index of the first date that cannot be read together with those before it."""
    dated = [index for index, said in enumerate(saids) if said.has_date]
    fitting, failing = 0, len(dated)
    while failing - fitting > 1:
        count = (fitting + failing) // 2
        if _readings([saids[index] for index in dated[:count]], date_order):
            fitting = count
        else:
            failing = count
    return dated[fitting]


def is_real_date(said: Said) -> bool:
    """Whether some calendar has it, with the day or the month first."""
    return any(_date(said, said.year or 2004, order) for order in _ORDERS)


def _days_by_date(
    sheet: Sheet, saids: list[Said], places: list[Position], date_order: str | None
) -> Days | None:
    readings = _readings(saids, date_order)
    if not readings:
        return None
    form = "year" if any(said.year for said in saids) else "date"
    # A rota's days are usually close together.
    orders = sorted(readings, key=lambda order: _extent(readings[order]))
    likeliest, other = readings[orders[0]], readings[orders[-1]]
    if likeliest == other:
        return Days(likeliest, form)
    index = next(n for n, day in enumerate(likeliest) if day != other[n])
    named = Days([], "date")
    meanings = {
        order: f"The {order.replace('-', ' comes ')}: {named.name(day)}"
        for order in orders
        if (day := readings[order][index])
    }
    question = f"Which date is {sheet.shown(*places[index])}?"
    return Days(likeliest, form, (Ambiguity("date_order", places[index], question, meanings),))


def _extent(dates: list[date | None]) -> timedelta:
    return max(filter(None, dates)) - min(filter(None, dates))


def _readings(saids: list[Said], date_order: str | None) -> dict[str, list[date | None]]:
    """The dates under each order of day and month in which all exist and fall on their weekdays."""
    readings = {}
    stated = [said.year for said in saids if said.year]
    years = [stated[0], stated[0] - 1] if stated else _STAND_IN_YEARS
    for order in [date_order] if date_order else _ORDERS:
        first_month = _first_month([_month_and_day(s, order)[0] for s in saids if s.has_date])
        for year in years:
            dates = list(_dates(saids, order, year, first_month))
            if len(dates) == len(saids):
                readings[order] = dates
                break
    return readings


def _dates(saids: list[Said], order: str, year: int, first_month: int) -> Iterator[date | None]:
    """It stops at the first that does not fit. Months before `first_month` are of the next year."""
    for said in saids:
        if not said.has_date:
            yield None
            continue
        is_next_year = _month_and_day(said, order)[0] < first_month
        day = _date(said, said.year or year + is_next_year, order)
        if day is None or said.weekday not in (None, day.weekday()):
            return
        yield day


def _month_and_day(said: Said, order: str) -> tuple[int, int]:
    if said.either_way is None:
        return said.month or 0, said.day or 0
    one, other = said.either_way
    return (other, one) if order == "day-first" else (one, other)


def _date(said: Said, year: int, order: str) -> date | None:
    try:
        return date(year, *_month_and_day(said, order)) if 1 < year < 9999 else None
    except ValueError:
        return None


def _first_month(months: list[int]) -> int:
    """The one after the longest gap, so that January follows December."""
    distinct = list(dict.fromkeys(months))
    return max(distinct, key=lambda month: min((month - other - 1) % 12 for other in distinct))


def _days_by_weekday(
    sheet: Sheet, saids: list[Said], places: list[Position], weekdays: str | None
) -> Days:
    named = {index: said for index, said in enumerate(saids) if said.weekday is not None}
    sequence = [said.weekday or 0 for said in named.values()]

    def days(offsets: list[int], *ambiguities: Ambiguity) -> Days:
        dates = {index: A_MONDAY + n * DAY for index, n in zip(named, offsets, strict=True)}
        form = "weeks" if max(offsets) - min(offsets) >= 7 else "weekday"
        return Days([dates.get(index) for index in range(len(saids))], form, ambiguities)

    distinct = list(dict.fromkeys(sequence))
    in_one_week = dict(zip(distinct, _onwards(distinct, []), strict=True))
    if max(in_one_week.values()) - distinct[0] >= 7:  # They are in no order.
        in_one_week = {weekday: weekday for weekday in distinct}
    same_week = [in_one_week[weekday] for weekday in sequence]
    weeks = [said.week for said in named.values() if said.week is not None]
    if len(weeks) == len(sequence):
        return days([7 * (week - 1) + n for week, n in zip(weeks, same_week, strict=True)])
    if by_number := _by_day_of_month(list(named.values())):
        return days(by_number)
    kinds = [(said.day, said.clocks, said.rest) for said in named.values()]
    next_week = _onwards(sequence, kinds)
    if len(set(next_week)) == len(distinct) or weekdays == "same-week":
        return days(same_week)
    if weekdays == "next-week":
        return days(next_week)
    seen: dict[int, int] = {}
    again = next(
        index
        for index, weekday, offset in zip(named, sequence, next_week, strict=True)
        if seen.setdefault(weekday, offset) != offset
    )
    meanings = {"next-week": "It is in the next week", "same-week": "It is the same day"}
    if len(set(zip(sequence, kinds, strict=True))) == len(sequence):
        meanings = dict(reversed(meanings.items()))
    question = f"The weekday of {sheet.shown(*places[again])} has come before. Which day is it?"
    return days(next_week, Ambiguity("weekdays", places[again], question, meanings))


def _onwards(sequence: list[int], kinds: Sequence[object]) -> list[int]:
    """Days since the first Monday, if time only runs forwards. No day has one kind twice."""
    offsets = sequence[:1]
    of_the_day = set(kinds[:1])
    for index, (before, weekday) in enumerate(pairwise(sequence), 1):
        step = (weekday - before) % 7
        if not step and kinds[index] in of_the_day:
            step = 7
        if step:
            of_the_day.clear()
        of_the_day.update(kinds[index : index + 1])
        offsets.append(offsets[-1] + step)
    return offsets


def _by_day_of_month(saids: list[Said]) -> list[int] | None:
    """Days since the first Monday, if the numbers in Sat 6 and Sat 13 fit their weekdays."""
    offsets = [saids[0].weekday or 0]
    for before, said in pairwise(saids):
        if before.day is None or said.day is None:
            return None
        steps = [said.day - before.day]
        if said.day < before.day:
            steps = [steps[0] + length for length in range(max(before.day, 28), 32)]
        fitting = [step for step in steps if (offsets[-1] + step) % 7 == said.weekday]
        if not fitting:
            return None
        offsets.append(offsets[-1] + fitting[0])
    return offsets if len({said.day for said in saids}) > 1 else None
