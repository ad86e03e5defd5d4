"""Each shift's day, start and end, from a table's cells or from its headings."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from typing import NamedTuple

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.graph import Label
from hallmatch.files.days import (
    A_MONDAY,
    DAY,
    ORDERS,
    Ambiguity,
    Days,
    MisfitError,
    Place,
    dates_in,
    days_of,
)
from hallmatch.files.numbers import read_number
from hallmatch.files.sheet import Cell, Position, Sheet, key_of, text_of
from hallmatch.files.tables.vocabulary import MISSING
from hallmatch.files.time_text import (
    LANGUAGES,
    LENGTH_UNIT,
    SURELY_CLOCK,
    Said,
    clock_of,
    hours_of,
    language_of,
    plain,
    read_text,
)

_WEEKDAYS = {name for language in LANGUAGES for name in language.weekdays}
_NUMBERED = re.compile(r" \(\d+\)$")
"""What tells a label that came again from the first."""
_ABOUT_HOURS = re.compile(r"\d:\d\d|\d ?[ap]m\b|\d[時时시]|\b(?:all|full|whole) ?day\b")
_CLOCK = re.compile(r"\d:\d\d(?!:)")
_ABOUT_LENGTH = re.compile(rf"\d{LENGTH_UNIT}|\b(?:from|until|till|after|before)\b")
"""Beside one clock time, this says that a shift may reach into the next."""


class Shift(NamedTuple):
    day: str | None = None
    """The same for all that start on one day, such as 2027-03-01, 1 Mar or Mon."""
    start: str | float | None = None
    """As a request's times take it. Where the table has no year, one stands in."""
    end: str | float | None = None
    shown: tuple[str, str] | None = None
    """The start and the end for people, with no more than the table says."""
    session: str | None = None
    """What a heading says besides its day, such as "early"."""
    day_date: date | None = None
    """Of `day`, to count days by. Where the table has no dates, some stand in."""


class Times(NamedTuple):
    shifts: list[Shift]
    ambiguities: list[Ambiguity]
    """While there is one, `shifts` has only the likeliest reading."""
    unread: Sequence[int] = ()
    """The headings that tell hours, which could not be read."""


def is_time(value: Cell) -> bool:
    """Whether a cell is plainly a date, a weekday, a clock time or a range, and nothing more."""
    if not isinstance(value, str):
        return isinstance(value, date | time | timedelta)
    text = plain(value[:1000])
    if not re.search(r"\d|noon|midnight", text):
        name = text.removesuffix("-feira").rstrip(".")  # A short one may be a person's: Sam, Dom.
        return name in _WEEKDAYS and (len(name) > 4 or name in LANGUAGES[0].weekdays)
    language = language_of([text])
    if month := re.fullmatch(r"([a-z]+)\.?(?: 20|-|-20)\d\d", text):
        return month[1] in language.months
    said = read_text(text, language)
    if said.rest:
        return False
    if said.month is not None:
        return any(dates_in([replace(said, weekday=None)], order) for order in ORDERS)
    if said.clocks:
        return _has_sure_clock(said) and None not in map(clock_of, said.clocks)
    return said.weekday is not None


def are_weekdays(texts: list[str]) -> bool:
    """Whether all are those of one language. Together, even Mo and Di are no names of people."""
    names = {plain(text[:20]).rstrip(".") for text in texts}
    return any(names <= language.weekdays.keys() for language in LANGUAGES)


def _has_sure_clock(said: Said) -> bool:
    is_range = len(said.clocks) == 2 and said.clocks[1].endswith(("h", "p"))  # 8h-12h, 7a-3p
    return is_range or any(map(SURELY_CLOCK.search, said.clocks))


def _shift(days: Days, start: datetime, end: datetime) -> Shift:
    first, last = (
        f"{days.name(moment.date())} {text_of(moment.time())}{moment:%z}".strip()
        for moment in (start, end)
    )
    if not days.form and end.date() > start.date():
        last = f"next day {last}"
    shift = Shift(None, start.isoformat(), end.isoformat(), (first, last))
    return (
        shift._replace(day=days.name(start.date()), day_date=start.date()) if days.form else shift
    )


def read_headings(
    labels: Mapping[Label, Position],
    date_order: str | None = None,
    weekdays: str | None = None,
    session_hours: Mapping[str, str] | None = None,
    parts: Mapping[Label, Sequence[str]] | None = None,
) -> Times:
    """A shift for each label, in which all that the label does not plainly say is None.

    `session_hours` has the hours of those that give none, by their session. `parts` has the texts
    of a label that is written in several cells, since "Sat 6" above "am" is no time of day.
    """
    saids = _read_labels(", ".join((parts or {}).get(label, ())) or label for label in labels)
    timed = _tell_hours(saids)
    timed |= {n for n, label in enumerate(labels) if len(_CLOCK.findall(text_of(label))) > 1}
    days = _days_of_labels(labels, saids, date_order, weekdays)
    if days is None:
        return Times([Shift()] * len(labels), [], sorted(timed))
    sessions = [f"{'-'.join(said.clocks)} {said.rest}".strip() for said in saids]
    given = {plain(name): _stated_hours(name, text) for name, text in (session_hours or {}).items()}
    shifts = []
    for day, own, session in zip(days.dates, _hours_of_headings(saids), sessions, strict=True):
        shift, hours = Shift(), own or given.get(session)
        if day and hours:
            midnight = datetime.combine(day, time())
            shift = _shift(days, midnight + hours[0], midnight + hours[1])
        elif day and days.form:
            shift = Shift(days.name(day), day_date=day)
        shifts.append(shift._replace(session=session))
    # One without hours, such as "Sat all day", may overlap those of its day that have them.
    busy = {shift.day for shift in shifts if shift.shown and shift.day}
    unread = [n for n, s in enumerate(shifts) if not s.shown and (n in timed or s.day in busy)]
    return Times(shifts, list(days.ambiguities), unread)


def _read_labels(labels: Iterable[Label]) -> list[Said]:
    texts = [plain(_NUMBERED.sub("", text_of(label))) for label in labels]
    language = language_of(texts)
    saids = [read_text(text, language) for text in texts]
    are_most_days = 2 * sum(said.has_day for said in saids) > len(saids)
    if are_most_days or len({said.weekday for said in saids} - {None}) > 2:
        return saids
    # Sam and Sun may be people.
    return [Said() if s.has_day and not (s.month or s.clocks) else s for s in saids]


def _days_of_labels(
    labels: Mapping[Label, Position],
    saids: list[Said],
    date_order: str | None,
    weekdays: str | None,
) -> Days | None:
    """None if no calendar has their dates."""
    places = [Place(position, quote(text_of(label))) for label, position in labels.items()]
    has_weekdays = all(said.weekday is not None for said in saids if said.has_day)
    if any(said.day and not said.month for said in saids) and has_weekdays:  # Some lack a month.
        return days_of([replace(said, month=None) for said in saids], places, date_order, weekdays)
    with suppress(MisfitError):
        return days_of(saids, places, date_order, weekdays)
    if not has_weekdays:
        return None
    # The dates are not the days' own, as when "Week of 1 March" stands above Mon and Tue.
    undated = [replace(s, month=None, day=None, rest=f"{s.day} {s.rest}") for s in saids]
    return days_of(undated, places, date_order, weekdays)


def _tell_hours(saids: list[Said]) -> set[int]:
    """The headings with hours or a length in any form, or with a start that another has too."""
    starts = Counter(replace(said, rest="") for said in saids if said.clocks)

    def tells(said: Said) -> bool:
        is_range = len(said.clocks) == 2 or re.search(r"\b\d\d?(?: ?h)? \d\d\b", said.rest)
        is_shared = starts[replace(said, rest="")] > 1
        has_length = said.clocks and _ABOUT_LENGTH.search(said.rest)
        return bool(is_range or is_shared or has_length) and (said.has_day or _has_sure_clock(said))

    return {n for n, said in enumerate(saids) if tells(said) or _ABOUT_HOURS.search(said.rest)}


def _stated_hours(session: str, text: str) -> tuple[timedelta, timedelta]:
    said = read_text(plain(text), LANGUAGES[0])
    [hours] = _hours_of_headings([said])
    if hours is None or said.rest or said.has_day:
        detail = f"{quote(text)} is not plainly a start and an end. Write them as 07:00-15:00."
        raise InvalidRequestError.at(pointer("hours", session), detail)
    return hours


def _hours_of_headings(saids: list[Said]) -> list[tuple[timedelta, timedelta] | None]:
    """A range of bare numbers, such as 1-2, counts only where the table shows that it is hours."""
    ranges = [said for said in saids if len(said.clocks) == 2]
    # Only an end counts, since 15-03 may be a date.
    has_afternoon = any(re.fullmatch(r"(1[3-9]|2[0-4])(\.?\d[05])?", s.clocks[1]) for s in ranges)
    has_sure_clock = any(map(_has_sure_clock, ranges))

    def are_hours(said: Said) -> bool:
        if _has_sure_clock(said) or (said.has_day and has_afternoon):
            return True
        if all(re.fullmatch(r"[012]?\d\.(00|15|30|45)", clock) for clock in said.clocks):
            return True
        return has_sure_clock and all(len(c) >= len("8.00") or c[-1] == "a" for c in said.clocks)

    return [hours_of(*s.clocks) if len(s.clocks) == 2 and are_hours(s) else None for s in saids]


class _Moment(NamedTuple):
    """A start or an end."""

    said: Said
    position: Position


def read_cells(
    sheet: Sheet,
    starts: Mapping[Label, list[Position]],
    ends: Mapping[Label, list[Position]],
    date_order: str | None = None,
    weekdays: str | None = None,
) -> Times:
    """A shift for each label of `ends | starts`, from the cells of its start and of its end.

    A date and a clock time add up, and one cell may hold a range. If no cell has a day, the labels
    may tell it. Otherwise plain numbers stay numbers. A cell that does not fit is an error.
    """
    labels = {label: cells[0] for label, cells in {**ends, **starts}.items()}
    filled: dict[Label, tuple[list[Position], list[Position]]] = {}
    for label in labels:
        first, last = (_filled(sheet, own.get(label, [])) for own in (starts, ends))
        if first or last:
            filled[label] = first, last
    cells = {at: sheet.value(*at) for first, last in filled.values() for at in (*first, *last)}
    texts = {at: plain(text_of(cell)) for at, cell in cells.items()}
    numbers = {at: n for at, text in texts.items() if (n := _number(text)) is not None}
    digits = _clock_digits(list(numbers.values()), [texts[at] for at in numbers])
    told = _read_labels(labels)
    has_days = any(said.has_day for said in told)
    shifts = dict.fromkeys(labels, Shift())
    if digits is None and _are_plain_numbers(list(filled.values()), numbers, has_days):
        for label, (first, last) in filled.items():
            one, other = numbers[first[0]], numbers[last[0]]
            shifts[label] = Shift(None, one, other, (text_of(one), text_of(other)))
        return Times(list(shifts.values()), [])

    texts |= {at: _clock_text(number, digits) for at, number in numbers.items()}
    dated = {at: cell for at, cell in cells.items() if isinstance(cell, datetime)}
    if any(cell.time() != time() or cell.tzinfo for cell in dated.values()):
        texts |= {at: plain(cell.isoformat()) for at, cell in dated.items()}  # Midnight is a time.
    read = cache(partial(read_text, language=language_of(texts.values())))
    pairs = [_start_and_end(sheet, *own, texts, read) for own in filled.values()]
    days = _days_of_cells(sheet, pairs, date_order, weekdays)
    dates = dict(zip(filled, days.dates, strict=False))
    end_dates = iter(days.dates[len(pairs) :])
    if not days.form and has_days:
        days = _days_of_labels(labels, told, date_order, weekdays) or Days([None] * len(labels), "")
        dates = dict(zip(labels, days.dates, strict=True))
    for label, (start, end) in zip(filled, pairs, strict=True):
        day, end_day = dates[label], next(end_dates) if end.said.month is not None else None
        if day is None:
            raise sheet.refusal(start.position, "has no clear day, as others do. Write it there")
        shifts[label] = _shift(days, *_interval(sheet, start.said, day, end, end_day))
    return Times(list(shifts.values()), list(days.ambiguities))


def _filled(sheet: Sheet, cells: list[Position]) -> list[Position]:
    return [at for at in cells if key_of(sheet.value(*at)) not in MISSING]


def _days_of_cells(
    sheet: Sheet, pairs: list[tuple[_Moment, _Moment]], date_order: str | None, weekdays: str | None
) -> Days:
    """Those of the starts, and then of the ends that have a date. Others count from their start."""
    moments = [start for start, _ in pairs]
    moments += [end for _, end in pairs if end.said.month is not None]
    places = [Place(moment.position, sheet.shown(*moment.position)) for moment in moments]
    try:
        return days_of([moment.said for moment in moments], places, date_order, weekdays)
    except MisfitError as error:
        raise sheet.refusal(error.args[0].position, "is no day of the calendar") from None


def _number(text: str) -> float | None:
    written = read_number(text)
    if written is None or written.unit:
        return None
    return written.comma if written.point is None else written.point


def _clock_digits(numbers: list[float], texts: list[str]) -> int | None:
    """1 if the numbers are clock times like 830, 100 if like 8.30, and otherwise None."""
    if not numbers or not all(0 <= number <= 2400 for number in numbers):
        return None
    if any(re.fullmatch(r"0\d{3}", text) for text in texts):
        return 1
    if max(numbers) >= 600:  # A spreadsheet has dropped the zero of 0600.
        may_count_minutes = all(number % 15 == 0 for number in numbers)
        usual = range(0, 60, 15 if may_count_minutes else 5)
        return 1 if all(number % 100 in usual for number in numbers) else None
    minutes = {round(number * 100, 6) % 100 for number in numbers}
    if max(numbers) > 24 or (minutes <= {0, 25, 50} and minutes != {0}):  # 8.50 is half past.
        return None
    if all(re.fullmatch(r"\d\d?[.,][0-5][05]", text) for text in texts):
        return 100
    return 100 if minutes <= {0, 15, 30, 45} and minutes != {0} else None


def _are_plain_numbers(
    pairs: list[tuple[list[Position], list[Position]]],
    numbers: dict[Position, float],
    has_days: bool,
) -> bool:
    """Whether each start and end is one number, and they are not hours of days, or as 22 to 6."""
    if not all(len(cells) == 1 and cells[0] in numbers for pair in pairs for cells in pair):
        return False
    has_night = any(numbers[last[0]] < numbers[first[0]] for first, last in pairs)
    return not ((has_days or has_night) and all(0 <= n <= 24 for n in numbers.values()))


def _clock_text(number: float, digits: int | None) -> str:
    if not 0 <= number <= 2400:
        return "?"
    hours, minutes = divmod(round(number * (digits or 60)), 100 if digits else 60)
    return f"{hours:02}:{minutes:02}" if digits == 1 else f"{hours}:{minutes:02}"


def _start_and_end(
    sheet: Sheet,
    first: list[Position],
    last: list[Position],
    texts: dict[Position, str],
    read: Callable[[str], Said],
) -> tuple[_Moment, _Moment]:
    for at in (*first, *last):
        said = read(texts[at])
        if said.rest or not (said.has_day or said.clocks) or None in map(clock_of, said.clocks):
            raise sheet.refusal(at, "is no time. Write it as 2027-03-01 08:30 or as 08:30")
    moments = []
    for cells in filter(None, (first, last)):
        said = read(" ".join(dict.fromkeys(texts[at] for at in cells)))
        if said.rest or (len(said.clocks) == 2 and first and last):
            raise sheet.refusal(cells[-1], "gives a time again. Only a date and a time add up")
        moments.append(_Moment(said, cells[0]))
    start, end = moments[0], moments[-1]
    if len(start.said.clocks) == 2:
        return start, _Moment(Said(clocks=start.said.clocks[1:]), start.position)
    if len(moments) == 1:
        lacking = "end" if first else "start"
        raise sheet.refusal(
            start.position, f"has no {lacking} to go with it. Add a column for that"
        )
    return start, end


def _interval(
    sheet: Sheet, start: Said, day: date, end: _Moment, end_day: date | None
) -> tuple[datetime, datetime]:
    """An end without a day is the next such time. One without a clock lasts through its day."""
    midnight = datetime.combine(day, time(), start.zone)
    begins = start.clocks[0] if start.clocks else "00:00"
    if not end.said.has_day:
        hours = hours_of(begins, end.said.clocks[0])
        if hours is None:
            what = "could be on the day of its start or on the next. Write it as 17:00 or 05:00"
            raise sheet.refusal(end.position, what)
        return midnight + hours[0], midnight + hours[1]
    if end_day is None and end.said.weekday is not None:
        end_day = day + DAY * ((end.said.weekday - day.weekday()) % 7)
    end_day = end_day or A_MONDAY + DAY * (end.said.counted_day or 0)
    first = midnight + (clock_of(begins) or timedelta())
    last = datetime.combine(end_day, time(), end.said.zone or start.zone)
    last += (clock_of(end.said.clocks[0]) or timedelta()) if end.said.clocks else DAY
    if end.said.zone and not start.zone:
        raise sheet.refusal(end.position, "has an offset from UTC, and its start has none")
    if last < first:
        raise sheet.refusal(end.position, "is before its start")
    return first, last
