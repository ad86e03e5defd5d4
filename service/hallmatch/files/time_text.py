"""What one text says about a day and its hours. `times` puts a table's texts together."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta, tzinfo
from typing import NamedTuple

_NAMES = (  # The weekdays from Monday, and the months. A slash separates spellings.
    (
        "monday/mondays tuesday/tuesdays/tues wednesday/wednesdays/weds "
        "thursday/thursdays/thur/thurs friday/fridays saturday/saturdays sunday/sundays",
        "january february march april may june july august september october november december",
    ),
    (
        "montag/mo dienstag/di mittwoch/mi donnerstag/do freitag/fr samstag/sa sonntag/so",
        "januar/janner februar marz/mrz april mai juni juli august september oktober november "
        "dezember",
    ),
    (
        "lundi mardi mercredi jeudi vendredi samedi dimanche",
        "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    ),
    (
        "lunes martes miercoles jueves viernes sabado domingo",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    ),
    (
        "lunedi martedi mercoledi giovedi venerdi sabato domenica",
        "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre "
        "dicembre",
    ),
    (
        "segunda terca quarta quinta sexta sabado domingo",
        "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    ),
    (
        "maandag/ma dinsdag/di woensdag/wo donderdag/do vrijdag/vr zaterdag/za zondag/zo",
        "januari februari maart/mrt april mei juni juli augustus september oktober november "
        "december",
    ),
    (  # Swedish, Danish and Norwegian.
        "mandag tisdag/tirsdag onsdag torsdag/tors fredag lordag sondag",
        "januari/januar februari/februar mars/marts april maj/mai juni juli augusti/august "
        "september oktober november december/desember",
    ),
    (
        "poniedzialek/pn wtorek/wt sroda/sr czwartek/cz piatek/pt sobota/sb niedziela/nd/niedz",
        "stycznia/styczen lutego/luty marca/marzec kwietnia/kwiecien maja czerwca/czerwiec "
        "lipca/lipiec sierpnia/sierpien wrzesnia/wrzesien pazdziernika/pazdziernik "
        "listopada/listopad grudnia/grudzien",
    ),
)
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "_": " "} | dict.fromkeys("–—−~", "-"))
_WORD = re.compile(r"\b([a-z]+)(?:-feira)?\b\.?")
_LONGEST_TEXT = 200

_TO = r" ?(?:-+|\b(?:to|till|until|bis|a|tot|al|ate|do)\b) ?"
_HALF = r"(?: ?[ap]\.?m\b\.?|[ap]\b)"
_CLOCK = rf"(?:noon|midnight|\d{{4}}|\d\d?(?:[:.hu]\d\d(?::\d\d)?)?)(?:{_HALF}| ?h\b| ?uh?u?r\b)?"
_RANGE = re.compile(rf"(?<![\w:./])(?<!\d-)({_CLOCK}){_TO}({_CLOCK})(?![\w:/]|[-.]\d)")
_TWO_CLOCKS = re.compile(rf"(?<![\w:./])(?=\d\d?:)({_CLOCK}),? (?=\d\d?:)({_CLOCK})(?![\w:/])")
"""A start and an end from two cells, or on two lines of one."""
_SPACED = r"(\d\d?)(?: [:h] ?|[:h])(\d\d)"
_SPACED_RANGE = re.compile(rf"(?<![\w:./]){_SPACED}{_TO}{_SPACED}(?![\w:/]|[-.]\d)")
"""As in 13 : 00 - 17 : 00, or 9 h 30 - 12 h 00."""
_MINUTES_APART = re.compile(rf"\b\d\d?(?: [:h] ?|[:h] (?!1[012]{_HALF}))[0-5]\d(?![\d:.]|h\d)")
"""As in 9 h 30, but not in Shift 2: 10am."""
_ONE_CLOCK = re.compile(rf"(?<![\w:./]){_CLOCK}(?![\w:/]|\.\d)")
_CLOCK_FIELDS = re.compile(r"(\d\d?)[:.hu]?(\d\d)?(?::(\d\d))? ?([ap]?).*")
SURELY_CLOCK = re.compile(r":|m|noon|\dh\d|u|^0\d{3}")
"""It is found in 8:00, 8am and 0800. But 8, 8a, 8.00 and 1400 could be anything."""
_WITH_OFFSET = re.compile(
    r"(\d{4}-.*(?:t\d\d:\d\d|:\d\d:\d\d|\d:\d\d(?=[z+]))) ?(z|[-+](?:0\d|1[0-4])(?::?[0-5]\d)?)",
    re.A,
)

_YEAR_FIRST = re.compile(r"(?<![\w./-])(\d{4})([-/.])(\d\d?)\2(\d\d?)(?:t(?=\d)|(?![\w/]|\.\d))")
_YEAR_LAST = re.compile(r"(?<![\w:./-])(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?![\w:/]|[-.]\d)")
_NO_YEAR = re.compile(r"(?<![\w:./-])(\d\d?)(?:/(\d\d?)|\.(\d\d?)\.)(?![\w:/]|[-.]\d)")
LENGTH_UNIT = r" ?(?:h|hrs?|hours?|mins?|minutes)\b"
_DAY = rf"(?P<day>\d\d?)(?:st|nd|rd|th|er|o)?(?![\w:]|\.\d|{LENGTH_UNIT})"
_MONTH = r"\b(?P<month>[a-z]+)\b\.?"
_YEAR = r"(?:(?:,? (?:de )?|-)(?P<year>20\d\d|(?<=-)\d\d)(?![\w:]|\.\d| ?- ?\d{4}))?"
_DAY_THEN_MONTH = re.compile(rf"(?<![\w:.])(?<!\d-){_DAY}\.?[ /-](?:of |de )?{_MONTH}{_YEAR}")
_MONTH_THEN_DAY = (  # In a poll, a short weekday in any language may follow the year.
    re.compile(rf"{_MONTH} (?P<year>20\d\d)\W+(?:[a-z]{{2,3}}\W+)?{_DAY}(?!-\d\d?\b)"),
    re.compile(rf"{_MONTH}(?:-|[ ,§]+){_DAY}(?!-\d\d?\b){_YEAR}"),
)
_WEEK = re.compile(r"\b(?:week|wk|w|woche|kw|semaine|semana|settimana|vecka|uke|uge) ?(\d\d?)\b")
_COUNTED_DAY = re.compile(r"\b(?:day|tag|jour|dia|giorno|dag|dzien) ?(\d{1,3})\b(?![:.-]\d)")


class Language(NamedTuple):
    weekdays: dict[str, int]
    """From 0 for Monday."""
    months: dict[str, int]
    """From 1."""


def _numbered(names: str, first: int, lengths: list[int]) -> dict[str, int]:
    """The number of each name, and of its first so many letters."""
    return {
        spelling[:length]: number
        for number, spellings in enumerate(names.split(), first)
        for spelling in spellings.split("/")
        for length in [*lengths, len(spelling)]
    }


LANGUAGES = [Language(_numbered(d, 0, [3]), _numbered(m, 1, [3, 4])) for d, m in _NAMES]


def language_of(texts: Iterable[str]) -> Language:
    """The one that knows the most of their words, with English for the words that it lacks."""
    words = {word for text in texts for word in _WORD.findall(text)}
    best = max(LANGUAGES, key=lambda known: sum(w in known[0] or w in known[1] for w in words))
    return Language(LANGUAGES[0].weekdays | best.weekdays, LANGUAGES[0].months | best.months)


def plain(text: str) -> str:
    """In small letters, without accents, and with one kind of dash and space."""
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_PLAIN_LETTERS)
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


@dataclass(unsafe_hash=True)
class Said:
    """What a text says. It may leave any of it open."""

    rest: str = ""
    """The words that are none of the following."""
    year: int | None = None
    month: int | None = None
    day: int | None = None
    may_swap: bool = False
    """Whether the day could be the month, as in 1/3. Only the whole table can tell."""
    weekday: int | None = None
    week: int | None = None
    counted_day: int | None = None
    """As in Day 3."""
    clocks: tuple[str, ...] = ()
    """One, or a start and an end, as they are written."""
    zone: tzinfo | None = None

    @property
    def has_day(self) -> bool:
        return (self.month, self.weekday, self.counted_day) != (None, None, None)

    def month_and_day(self, order: str) -> tuple[int, int]:
        month, day = self.month or 0, self.day or 0
        return (day, month) if self.may_swap and order == "month-first" else (month, day)

    def take(self, found: re.Match[str], mark: str = " ") -> None:
        """Remove from `rest` what was found in it."""
        self.rest = f"{self.rest[: found.start()]}{mark}{self.rest[found.end() :]}"

    def take_date(self, found: re.Match[str], year: str | None, month: int, day: str) -> None:
        self.take(found)
        self.month, self.day = month, int(day)
        if year:
            self.year = int(year) if len(year) == 4 else 2000 + int(year)


def read_text(text: str, language: Language) -> Said:
    """What a `plain` text says. Of one that names several days, such as Mon-Fri, nothing."""
    if len(text) > _LONGEST_TEXT:
        return Said("?")
    said = Said(re.sub(r"(?<=:\d\d:\d\d)\.\d+", "", text))
    said.rest = _SPACED_RANGE.sub(_without_spaces, said.rest)
    if found := _WITH_OFFSET.fullmatch(said.rest):
        said.rest, said.zone = found[1], time.fromisoformat(f"00:00{found[2].upper()}").tzinfo
    _take_day(said, language)
    second = Said(said.rest)
    _take_day(second, language)
    if second.month is not None or second.weekday not in (None, said.weekday):
        return Said(text)
    _take_clocks(said)
    if found := _WEEK.search(said.rest):
        said.week = int(found[1])
        said.take(found)
    if said.month is None and (found := _COUNTED_DAY.search(said.rest)):
        said.counted_day = int(found[1])
        said.take(found)
    if said.month is None:
        _take_short_date(said)
    said.rest = " ".join(re.findall(r"\w+", said.rest))
    return said


def _without_spaces(found: re.Match[str]) -> str:
    if not _MINUTES_APART.search(found[0]):
        return found[0]
    return f"{found[1]}:{found[2]}-{found[3]}:{found[4]}"


def _take_day(said: Said, language: Language) -> None:
    """Take a date that is plainly one, and a weekday. In "mar 2", mar is Tuesday if it can be."""
    if found := _YEAR_FIRST.search(said.rest):
        said.take_date(found, found[1], int(found[3]), found[4])
    elif (found := _YEAR_LAST.search(said.rest)) and (found[2] == "/" or len(found[0]) >= 8):
        said.take_date(found, found[4], int(found[3]), found[1])  # 1.2.10 is a code.
        said.may_swap = True
    _take_named_month(said, _DAY_THEN_MONTH, language)
    for found in _WORD.finditer(said.rest):
        if found[1] in language.weekdays:
            said.weekday = language.weekdays[found[1]]
            said.take(found, " § ")  # A number beside it may be the day of the month.
            break
    for pattern in _MONTH_THEN_DAY:
        _take_named_month(said, pattern, language)


def _take_named_month(said: Said, pattern: re.Pattern[str], language: Language) -> None:
    for found in pattern.finditer(said.rest):
        if said.month is None and found["month"] in language.months:
            said.take_date(found, found["year"], language.months[found["month"]], found["day"])


def _take_clocks(said: Said) -> None:
    """Take the only range, or else a time that is plainly one."""
    ranges = list(_RANGE.finditer(said.rest)) or list(_TWO_CLOCKS.finditer(said.rest))
    if len(ranges) == 1 and not _may_cut_a_clock(ranges[0]):
        said.clocks = ranges[0][1], ranges[0][2]
        said.take(ranges[0])
    for found in _ONE_CLOCK.finditer(said.rest) if not ranges else ():
        is_all = found[0] == said.rest.strip(" ,§") and not re.fullmatch(r"\d\d?", found[0])
        if is_all or SURELY_CLOCK.search(found[0]):
            said.clocks = (found[0],)
            said.take(found)
            break


def _may_cut_a_clock(found: re.Match[str]) -> bool:
    """Whether a range may begin or end between hours and minutes, as 30-12 does in 9 h 30-12."""
    clocks = _MINUTES_APART.finditer(found.string)
    return any(clock.start() < edge < clock.end() for clock in clocks for edge in found.span())


def _take_short_date(said: Said) -> None:
    """Take 1/3, or the 1 of Mon 1, where the rest of the text shows that it is no code."""
    if found := _NO_YEAR.search(said.rest):
        is_all = not re.search(r"\w", said.rest.replace(found[0], ""))
        is_padded = len(found[0]) >= len("01/03") and "0" in (found[0][0], found[0][3])
        if is_all or is_padded or said.weekday is not None or said.clocks:
            said.take_date(found, None, int(found[2] or found[3]), found[1])
            said.may_swap = True
    elif found := re.search(rf"§\W*{_DAY}", said.rest) or re.match(rf"\W*{_DAY}\W*§", said.rest):
        said.day = int(found["day"])
        said.take(found)


def clock_of(text: str) -> timedelta | None:
    """The time since midnight, which may reach into the next days. None if there is none such."""
    fields = _CLOCK_FIELDS.fullmatch(text.replace("noon", "12pm").replace("midnight", "12am"))
    if not fields:
        return None
    hours, minutes, seconds = (int(field or 0) for field in fields.groups()[:3])
    half = fields[4]
    if max(minutes, seconds) > 59 or hours > (12 if half else 48):
        return None
    if half:
        hours = hours % 12 + (12 if half == "p" else 0)
    return timedelta(hours=hours, minutes=minutes, seconds=seconds)


def hours_of(start: str, end: str) -> tuple[timedelta, timedelta] | None:
    """Both since the midnight before the start, so a night shift ends after 24:00.

    None if they make no sense, or if they make two senses, as 9-5 does.
    """
    first, last = clock_of(start), clock_of(end)
    if first is None or last is None:
        return None
    half_day, day = timedelta(hours=12), timedelta(days=1)
    start_is_open, end_is_open = _lacks_half(start), _lacks_half(end)
    if start_is_open and re.search(_HALF, end):  # 1-3pm
        first = (last - ((last - first) % half_day or half_day)) % day
    elif end_is_open and re.search(_HALF, start):  # 7am-3
        last = first + ((last - first) % half_day or half_day)
    elif start_is_open and end_is_open and last <= first:
        return None
    if last <= first:
        last += day
    return (first, last) if first < last else None


def working_hours(text: str) -> str | None:
    """What a range such as 9-5 or 3-11 likely means, as 09:00-17:00 or 15:00-23:00."""
    start, _, end = text.partition(" ")[0].partition("-")
    first, last = clock_of(start), clock_of(end)
    if first is None or last is None or not (_lacks_half(start) and _lacks_half(end)):
        return None
    half_day = timedelta(hours=12)
    if first < timedelta(hours=6):
        first += half_day
    last = first + ((last - first) % half_day or half_day)
    return "-".join(f"{datetime.min + moment:%H:%M}" for moment in (first, last))


def _lacks_half(text: str) -> bool:
    """Whether it could be before or after noon."""
    return bool(re.fullmatch(r"([1-9]|1[012])([:.]\d\d)?", text))
