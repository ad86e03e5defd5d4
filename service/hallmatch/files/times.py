"""Each shift's day, start and end, from a table's cells or from its headings."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import astuple, fields, replace
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from typing import NamedTuple

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.files.days import A_MONDAY, DAY, Ambiguity, Days, days_of, first_misfit, is_real_date
from hallmatch.files.numbers import read_number
from hallmatch.files.sheet import Cell, Position, Sheet, key_of, text_of
from hallmatch.files.tables.vocabulary import MISSING
from hallmatch.files.time_text import (
    LANGUAGES,
    Language,
    Said,
    clock_of,
    hours_of,
    is_surely_clock,
    language_of,
    plain,
    read_text,
)

_LONGEST_TEXT = 200
_WEEKDAYS = {name for language in LANGUAGES for name in language.weekdays}
_OFFSET = re.compile(
    r"(.*(?:t\d\d:\d\d|:\d\d:\d\d)|.*\d:\d\d(?=[z+])) ?(z|[-+](?:0\d|1[0-4]):?\d\d)"
)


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


class Times(NamedTuple):
    shifts: list[Shift]
    ambiguities: list[Ambiguity]
    """While there is one, `shifts` has only the likeliest reading."""
    unread: Sequence[int] = ()
    """The headings that tell hours, which could not be read."""


def is_time(value: Cell) -> bool:
    """Whether a cell is plainly a date, a weekday, a clock time or a range, and nothing more."""
    if isinstance(value, date | time | timedelta):
        return True
    if not isinstance(value, str):
        return False
    text, _ = _text_and_zone(value)
    if not re.search(r"\d|noon|midnight", text) and text.split("-")[0].rstrip(".") not in _WEEKDAYS:
        return False
    said = read_text(text, language_of([text]))
    if said.rest:
        return False
    if said.has_date:
        return is_real_date(said)
    if said.clocks:
        return _has_sure_clock(said) and None not in map(clock_of, said.clocks)
    is_name_too = len(text) <= 4 and text.rstrip(".") not in LANGUAGES[0].weekdays  # Sam, Dom
    return (said.weekday is not None and not is_name_too) or None not in (said.year, said.month)


def read_headings(
    sheet: Sheet,
    headings: Sequence[Sequence[Position]],
    date_order: str | None = None,
    weekdays: str | None = None,
    session_hours: Mapping[str, str] | None = None,
) -> Times:
    """A shift for each heading, which is one cell or several from the top down.

    What a heading does not plainly say is None. `session_hours` has the hours of those that give
    none, by their session.
    """
    texts = [[_text_and_zone(sheet.value(*at))[0] for at in cells] for cells in headings]
    language = language_of(text for parts in texts for text in parts)
    saids = [_joined([read_text(text, language) for text in parts]) or Said() for parts in texts]
    timed = _tell_hours(saids)
    bare = {said.weekday for said in saids if said.weekday is not None}
    if len(bare) < 3 and not all(said.has_day for said in saids):  # Sam and Sun may be people.
        saids = [said if said.has_date or said.clocks else Said() for said in saids]
    sessions = [f"{'-'.join(said.clocks)} {said.rest}".strip() for said in saids]
    given = _hours_by_session(session_hours or {}, language)
    places = [cells[-1] if cells else (0, 0) for cells in headings]
    days = days_of(sheet, saids, places, date_order, weekdays)
    if days is None and all(said.weekday is not None for said in saids if said.has_day):
        # The dates are not the days' own, as when "Week of 1 March" stands above Mon and Tue.
        saids = [Said(weekday=s.weekday, clocks=s.clocks, rest=f"{s.day} {s.rest}") for s in saids]
        days = days_of(sheet, saids, places, date_order, weekdays)
    if days is None:
        return Times([Shift()] * len(headings), [], timed)
    shifts = []
    for day, own, session in zip(days.dates, _hours_of_headings(saids), sessions, strict=True):
        hours = own or given.get(session)
        if day and hours:
            midnight = datetime.combine(day, time())
            shifts.append(_shift(days, midnight + hours[0], midnight + hours[1]))
        else:
            shifts.append(Shift(days.name(day) if day and days.form != "nothing" else None))
    shifts = [shift._replace(session=name) for shift, name in zip(shifts, sessions, strict=True)]
    return Times(shifts, list(days.ambiguities), [n for n in timed if not shifts[n].shown])


def _tell_hours(saids: list[Said]) -> list[int]:
    """The headings with a range of hours in any form, or with a start that another has too."""
    moments = [astuple(replace(said, rest="")) if said.clocks else None for said in saids]
    counts, found = Counter(moments), []
    for index, (said, moment) in enumerate(zip(saids, moments, strict=True)):
        is_timed = said.has_day or _has_sure_clock(said)
        is_range = len(said.clocks) == 2 or re.search(r"\b\d\d? \d\d\b", said.rest)
        is_shared = moment is not None and counts[moment] > 1
        if (is_timed and (is_range or is_shared)) or re.search(r"\d:\d\d", said.rest):
            found.append(index)
    return found


def _hours_by_session(
    texts: Mapping[str, str], language: Language
) -> dict[str, tuple[timedelta, timedelta]]:
    found = {}
    for session, text in texts.items():
        said = read_text(plain(text), language)
        [hours] = _hours_of_headings([said])
        if hours is None or said.rest or said.has_day:
            detail = f"{quote(text)} is not plainly a start and an end. Write them as 07:00-15:00."
            raise InvalidRequestError.at(pointer("hours", session), detail)
        found[plain(session)] = hours
    return found


def _shift(days: Days, start: datetime, end: datetime) -> Shift:
    first, last = (
        f"{days.name(moment.date())} {text_of(moment.time())}{moment:%z}".strip()
        for moment in (start, end)
    )
    day = None if days.form == "nothing" else days.name(start.date())
    return Shift(day, start.isoformat(), end.isoformat(), (first, last))


def _hours_of_headings(saids: list[Said]) -> list[tuple[timedelta, timedelta] | None]:
    """A range of bare numbers, such as 1-2, counts only where the table shows that it is hours."""
    ranges = [said for said in saids if len(said.clocks) == 2]
    clocks = [clock for said in ranges for clock in said.clocks]
    has_afternoon = any(re.fullmatch(r"(1[3-9]|2[0-4])(\.?\d[05])?", clock) for clock in clocks)
    has_sure_clock = any(map(_has_sure_clock, ranges))

    def are_hours(said: Said) -> bool:
        if _has_sure_clock(said) or (said.has_day and has_afternoon):
            return True
        if all(re.fullmatch(r"[012]?\d\.(00|15|30|45)", clock) for clock in said.clocks):
            return True
        return has_sure_clock and all(len(clock) >= len("8.00") for clock in said.clocks)

    return [hours_of(*s.clocks) if len(s.clocks) == 2 and are_hours(s) else None for s in saids]


def _has_sure_clock(said: Said) -> bool:
    is_range = len(said.clocks) == 2 and said.clocks[1].endswith(("h", "p"))  # 8h-12h, 7a-3p
    return is_range or any(map(is_surely_clock, said.clocks))


class _Moment(NamedTuple):
    """A start or an end."""

    said: Said
    zone: tzinfo | None
    position: Position


def read_cells(
    sheet: Sheet,
    starts: Sequence[Sequence[Position]],
    ends: Sequence[Sequence[Position]],
    date_order: str | None = None,
    weekdays: str | None = None,
) -> Times:
    """A shift for each vertex, from the cells of its start and of its end.

    A date and a clock time add up, and one cell may hold a range. A cell that does not fit is an
    error. If all are plain numbers, they stay numbers.
    """
    shifts, value = [Shift()] * len(starts), sheet.value
    filled: dict[int, tuple[list[Position], list[Position]]] = {}
    for vertex, pair in enumerate(zip(starts, ends, strict=True)):
        first, last = ([at for at in own if key_of(value(*at)) not in MISSING] for own in pair)
        if first or last:
            filled[vertex] = first, last
    positions = [at for first, last in filled.values() for at in (*first, *last)]
    numbers = {at: n for at in positions if (n := _number(value(*at))) is not None}
    digits = _clock_digits(numbers, [text_of(value(*at)) for at in numbers])
    if digits is None and _are_plain_numbers(list(filled.values()), numbers):
        for vertex, (first, last) in filled.items():
            one, other = numbers[first[0]], numbers[last[0]]
            shifts[vertex] = Shift(None, one, other, (text_of(one), text_of(other)))
        return Times(shifts, [])

    texts = {at: _text_and_zone(value(*at)) for at in positions}
    texts |= {at: (_clock_text(number, digits), None) for at, number in numbers.items()}
    dated = [at for at in positions if isinstance(value(*at), datetime)]
    if any(":" in texts[at][0] for at in dated):  # Then midnight is a time too, and no bare date.
        texts |= {at: (f"{texts[at][0]} 00:00", None) for at in dated if ":" not in texts[at][0]}
    language = language_of(text for text, _ in texts.values())
    pairs = [_start_and_end(sheet, *cells, texts, language) for cells in filled.values()]
    # An end's weekday counts from its start, so only its date bears on the others.
    moments = [start for start, _ in pairs] + [end for _, end in pairs if end.said.has_date]
    saids, places = [m.said for m in moments], [m.position for m in moments]
    days = days_of(sheet, saids, places, date_order, weekdays)
    if days is None:
        raise _refusal(sheet, places[first_misfit(saids, date_order)], "is no day of the calendar")
    end_days = iter(days.dates[len(pairs) :])
    for vertex, (start, end), day in zip(filled, pairs, days.dates, strict=False):
        if day is None:
            raise _refusal(sheet, start.position, "has no date, though others have. Fill it in")
        end_day = next(end_days) if end.said.has_date else None
        shifts[vertex] = _shift(days, *_interval(sheet, start, day, end, end_day))
    return Times(shifts, list(days.ambiguities))


def _number(value: Cell) -> float | None:
    if isinstance(value, str):
        written = read_number(value)
        if written is None or written.currency:
            return None
        return written.comma if written.point is None else written.point
    return value if isinstance(value, int | float) and not isinstance(value, bool) else None


def _clock_digits(numbers: dict[Position, float], texts: list[str]) -> int | None:
    """1 if the numbers are clock times like 830, 100 if like 8.30, and otherwise None."""
    values = list(numbers.values())
    if not values or not all(0 <= value <= 2400 for value in values):
        return None
    if any(re.fullmatch(r"0\d{3}", text) for text in texts):
        return 1
    if max(values) >= 600:  # A spreadsheet has dropped the zero of 0600.
        minutes = {value % 100 for value in values}
        may_count_minutes = all(value % 15 == 0 for value in values)
        usual = range(0, 60, 15 if may_count_minutes else 5)
        return 1 if minutes <= set(usual) else None
    minutes = {round(value * 100, 6) % 100 for value in values}
    if max(values) > 24 or (minutes <= {0, 25, 50} and minutes != {0}):  # 8.50 is half past.
        return None
    if all(re.fullmatch(r"\d\d?[.,][0-5][05]", text) for text in texts):
        return 100
    return 100 if minutes <= {0, 15, 30, 45} and minutes != {0} else None


def _are_plain_numbers(
    pairs: list[tuple[list[Position], list[Position]]], numbers: dict[Position, float]
) -> bool:
    """Whether each start and end is one number, and they are not hours such as 22 to 6."""
    if not all(len(cells) == 1 and cells[0] in numbers for pair in pairs for cells in pair):
        return False
    has_night = any(numbers[last[0]] < numbers[first[0]] for first, last in pairs)
    return not has_night or not all(0 <= number <= 24 for number in numbers.values())


def _clock_text(number: float, digits: int | None) -> str:
    if not 0 <= number <= 2400:
        return "?"
    if digits:
        hours, minutes = divmod(round(number * digits), 100)
    else:
        hours, minutes = divmod(round(number * 60), 60)
    return f"{hours:02}:{minutes:02}" if digits == 1 else f"{hours}:{minutes:02}"


def _text_and_zone(value: Cell) -> tuple[str, tzinfo | None]:
    """A cell as plain text, and apart from it any offset from UTC."""
    if isinstance(value, datetime) and value.tzinfo:
        return value.isoformat(" ", "seconds")[:19], timezone(value.utcoffset() or timedelta())
    text = plain(text_of(value))
    if len(text) > _LONGEST_TEXT:
        return "?", None
    text = re.sub(r"(?<=:\d\d:\d\d)\.\d+", "", text)
    found = _OFFSET.fullmatch(text)
    if not found or not re.match(r"\d{4}-", text):
        return text, None
    digits = found[2][1:].replace(":", "") or "0000"
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return found[1], timezone(-offset if found[2][0] == "-" else offset)


def _start_and_end(
    sheet: Sheet,
    first: list[Position],
    last: list[Position],
    texts: dict[Position, tuple[str, tzinfo | None]],
    language: Language,
) -> tuple[_Moment, _Moment]:
    moments = []
    for cells in filter(None, (first, last)):
        parts = [read_text(texts[at][0], language) for at in cells]
        for at, part in zip(cells, parts, strict=True):
            if part.rest or not (part.has_day or part.clocks) or None in map(clock_of, part.clocks):
                advice = "Write it as 2027-03-01 08:30 or as 08:30"
                raise _refusal(sheet, at, f"is no date or time. {advice}")
        said = _joined(parts)
        if said is None:
            raise _refusal(sheet, cells[-1], "gives a time again. Only a date and a time add up")
        zone = next((texts[at][1] for at in cells if texts[at][1]), None)
        moments.append(_Moment(said, zone, cells[0]))
    start, end = moments[0], moments[-1]
    if len(moments) == 1 and len(start.said.clocks) == 2:
        begins, finishes = start.said.clocks
        start = start._replace(said=replace(start.said, clocks=(begins,)))
        return start, end._replace(said=Said(clocks=(finishes,)))
    if len(moments) == 1:
        raise _refusal(sheet, start.position, f"has no {'end' if first else 'start'} to go with it")
    if len(start.said.clocks) == 2 or len(end.said.clocks) == 2:
        raise _refusal(sheet, end.position, "gives a time again. Only a date and a time add up")
    return start, end


def _interval(
    sheet: Sheet, start: _Moment, day: date, end: _Moment, end_day: date | None
) -> tuple[datetime, datetime]:
    """An end without a day is the next such time. One without a clock lasts through its day."""
    midnight = datetime.combine(day, time(), start.zone)
    begins = start.said.clocks[0] if start.said.clocks else "00:00"
    if not end.said.has_day:
        hours = hours_of(begins, end.said.clocks[0])
        if hours is None:
            what = "could be on the day of its start or on the next. Write it as 17:00 or 05:00"
            raise _refusal(sheet, end.position, what)
        return midnight + hours[0], midnight + hours[1]
    if end_day is None and end.said.weekday is not None:
        end_day = day + DAY * ((end.said.weekday - day.weekday()) % 7)
    end_day = end_day or A_MONDAY + DAY * (end.said.counted_day or 0)
    first = midnight + (clock_of(begins) or timedelta())
    last = datetime.combine(end_day, time(), end.zone or start.zone)
    last += (clock_of(end.said.clocks[0]) or timedelta()) if end.said.clocks else DAY
    if end.zone and not start.zone:
        raise _refusal(sheet, end.position, "has an offset from UTC, and its start has none")
    if last < first:
        raise _refusal(sheet, end.position, "is before its start")
    return first, last


def _refusal(sheet: Sheet, position: Position, what: str) -> InvalidRequestError:
    return InvalidRequestError.at(sheet.place(*position), f"{sheet.shown(*position)} {what}.")


def _joined(parts: list[Said]) -> Said | None:
    """What several texts say together, or None if they disagree."""
    whole = Said(rest=" ".join(part.rest for part in parts if part.rest))
    for name in [field.name for field in fields(Said) if field.name != "rest"]:
        stated = {getattr(part, name) for part in parts} - {None, ()}
        if len(stated) > 1:
            return None
        if stated:
            setattr(whole, name, stated.pop())
    return whole
