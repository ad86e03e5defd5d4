"""What one text says about a day and its hours. `times` puts a table's texts together."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

_NAMES = (  # The weekdays from Monday, and the months. A slash separates spellings.
    (
        "monday tuesday/tues wednesday/weds thursday/thur/thurs friday saturday sunday",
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
_WORD = re.compile(r"[a-z]+")

_TO = r" ?(?:-+|\b(?:to|till|until|bis|a|tot|al|ate|do)\b) ?"
_HALF = r"(?: ?[ap]\.?m\b\.?|[ap]\b)"
_CLOCK = rf"(?:noon|midnight|\d{{4}}|\d\d?(?:[:.hu]\d\d(?::\d\d)?)?)(?:{_HALF}| ?h\b| ?uh?u?r\b)?"
_RANGE = re.compile(rf"(?<![\w:./])(?<!\d-)({_CLOCK}){_TO}({_CLOCK})(?![\w:/]|[-.]\d)")
_ONE_CLOCK = re.compile(rf"(?<![\w:./]){_CLOCK}(?![\w:/]|\.\d)")
_CLOCK_FIELDS = re.compile(r"(\d\d?)[:.hu]?(\d\d)?(?::(\d\d))? ?([ap]?).*")
_SURELY_CLOCK = re.compile(r":|m|noon|\dh\d|u|^0\d{3}")
_YEAR_FIRST = re.compile(r"(?<![\w./-])(\d{4})([-/.])(\d\d?)\2(\d\d?)(?:t(?=\d)|(?![\w/]|\.\d))")
_YEAR_LAST = re.compile(r"(?<![\w:./-])(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?![\w:/]|[-.]\d)")
_NO_YEAR = re.compile(r"(?<![\w:./-])(\d\d?)(?:/(\d\d?)|\.(\d\d?)\.)(?![\w:/]|[-.]\d)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|o)?(?![\w:]|\.\d)"
_YEAR = r"(?:(?:,? (?:de )?|-)(?P<year>20\d\d|(?<=-)\d\d)(?![\w:]|\.\d| ?- ?\d{4}))?"
_DAY_THEN_MONTH = re.compile(
    rf"(?<![\w:.])(?<!\d-){_DAY}\.?[ /-](?:of |de )?(?P<month>[a-z]+)\b\.?{_YEAR}"
)
_MONTH_THEN_DAY = re.compile(rf"\b(?P<month>[a-z]+)\.?[ -]{_DAY}(?!-\d\d?\b|{_HALF}){_YEAR}")
_MONTH_ALONE = re.compile(rf"(?P<month>[a-z]+)\.?{_YEAR}")
_WEEK = re.compile(r"\b(?:week|wk|w|woche|kw|semaine|semana|settimana|vecka|uke|uge) ?(\d\d?)\b")
_COUNTED_DAY = re.compile(r"\b(?:day|tag|jour|dia|giorno|dag|dzien) ?(\d{1,3})\b(?![:.-]\d)")


class Language(NamedTuple):
    weekdays: dict[str, int]
    """From 0 for Monday."""
    months: dict[str, int]
    """From 1."""


def _numbered(names: str, first: int) -> dict[str, int]:
    """Each name, and its first three letters, and for a month also its first four."""
    lengths = (3, 4, None) if first else (3, None)
    return {
        spelling[:length]: number
        for number, spellings in enumerate(names.split(), first)
        for spelling in spellings.split("/")
        for length in lengths
    }


LANGUAGES = [Language(_numbered(days, 0), _numbered(months, 1)) for days, months in _NAMES]


@dataclass
class Said:
    """What a text, or the texts of one start or end, say. They may leave any of it open."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    either_way: tuple[int, int] | None = None
    """The day and the month, in an order that only the whole table can tell."""
    weekday: int | None = None
    week: int | None = None
    counted_day: int | None = None
    """As in Day 3."""
    clocks: tuple[str, ...] = ()
    """One, or a start and an end, as they are written."""
    rest: str = ""
    """The words that are none of these."""

    @property
    def has_date(self) -> bool:
        return self.either_way is not None or None not in (self.month, self.day)

    @property
    def has_day(self) -> bool:
        return self.has_date or self.weekday is not None or self.counted_day is not None


def plain(text: str) -> str:
    """In small letters, without accents, and with one kind of dash and space."""
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_PLAIN_LETTERS)
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def language_of(texts: Iterable[str]) -> Language:
    """The one that knows the most of their words, with English for the words that it lacks."""
    words = {word for text in texts for word in _WORD.findall(text)}
    best = max(
        LANGUAGES, key=lambda known: sum(w in known.weekdays or w in known.months for w in words)
    )
    return Language(LANGUAGES[0].weekdays | best.weekdays, LANGUAGES[0].months | best.months)


def read_text(text: str, language: Language) -> Said:
    """What a `plain` text says. Of one that names several days, such as Mon-Fri, nothing."""
    said = Said()
    alone = _MONTH_ALONE.fullmatch(text)
    if alone and alone["month"] in language.months and text not in language.weekdays:
        return Said(_year(alone["year"]), language.months[alone["month"]])
    rest = _take_date(said, text, language)
    rest = _take_clocks(said, rest)
    if found := _WEEK.search(rest):
        said.week, rest = int(found[1]), _without(found)
    if not said.has_date and (found := _COUNTED_DAY.search(rest)):
        said.counted_day, rest = int(found[1]), _without(found)
    weekdays = [word for word in _WORD.finditer(rest) if word[0] in language.weekdays]
    second = Said()
    _take_date(second, rest, language)
    if len({language.weekdays[word[0]] for word in weekdays}) > 1 or second.has_date:
        return Said(rest=text)
    if weekdays and not rest[weekdays[0].end() :][:1].isdigit():  # SAT101 is a code.
        said.weekday, rest = language.weekdays[weekdays[0][0]], _without(weekdays[0])
    said.rest = " ".join(re.findall(r"\w+", rest.replace("-feira", "")))
    _take_short_date(said, rest)
    return said


def _take_date(said: Said, text: str, language: Language) -> str:
    """Note a date that is plainly one, and return the text without it."""
    if found := _YEAR_FIRST.search(text):
        said.year, said.month, said.day = int(found[1]), int(found[3]), int(found[4])
        return _without(found)
    found = _YEAR_LAST.search(text)
    if found and (found[2] == "/" or len(found[0]) >= len("01.03.27")):  # 1.2.10 is a code.
        said.either_way, said.year = (int(found[1]), int(found[3])), _year(found[4])
        return _without(found)
    for pattern in _DAY_THEN_MONTH, _MONTH_THEN_DAY:
        for found in pattern.finditer(text):
            is_weekday = pattern is _MONTH_THEN_DAY and found["month"] in language.weekdays
            if found["month"] in language.months and not is_weekday:
                said.month, said.day = language.months[found["month"]], int(found["day"])
                said.year = _year(found["year"])
                return _without(found)
    return text


def _take_clocks(said: Said, text: str) -> str:
    ranges = list(_RANGE.finditer(text))
    if len(ranges) == 1:
        said.clocks = ranges[0][1], ranges[0][2]
        return _without(ranges[0])
    for found in _ONE_CLOCK.finditer(text) if not ranges else ():
        is_all = found[0] == text.strip(" ,") and not re.fullmatch(r"\d\d?", found[0])
        if is_all or is_surely_clock(found[0]):
            said.clocks = (found[0],)
            return _without(found)
    return text


def _take_short_date(said: Said, text: str) -> None:
    """Note 1/3, or the 1 of Mon 1, where the rest of the text shows that it is no code."""
    if said.has_date:
        return
    found = _NO_YEAR.search(text)
    if found:
        rest = " ".join(re.findall(r"\w+", _without(found)))
        is_padded = len(found[0]) >= len("01/03") and "0" in (found[0][0], found[0][3])
        if not rest or said.weekday is not None or said.clocks or is_padded:
            said.either_way, said.rest = (int(found[1]), int(found[2] or found[3])), rest
        return
    number = re.fullmatch(r"(\d\d?)(?:st|nd|rd|th)?(?: (.*))?", said.rest)
    if number and (said.weekday is not None or not number[2]):
        said.day, said.rest = int(number[1]), number[2] or ""


def _without(found: re.Match[str]) -> str:
    return f"{found.string[: found.start()]} {found.string[found.end() :]}"


def _year(digits: str | None) -> int | None:
    if digits is None:
        return None
    return int(digits) if len(digits) == 4 else 2000 + int(digits)


def is_surely_clock(text: str) -> bool:
    """True of 8:00, 8am and 0800. But 8, 8a, 8.00 and 1400 could be anything."""
    return bool(_SURELY_CLOCK.search(text))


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
    start_is_open, end_is_open = _lacks_half(start, first), _lacks_half(end, last)
    if start_is_open and re.search(_HALF, end):  # 1-3pm
        first = (last - ((last - first) % half_day or half_day)) % day
    elif end_is_open and re.search(_HALF, start):  # 7am-3
        last = first + ((last - first) % half_day or half_day)
    elif start_is_open and end_is_open and last <= first:
        return None
    if last <= first:
        last += day
    return (first, last) if first < last else None


def _lacks_half(text: str, clock: timedelta) -> bool:
    """Whether it could be before or after noon."""
    is_bare = re.fullmatch(r"[1-9]\d?([:.]\d\d)?", text)
    return bool(is_bare) and clock < timedelta(hours=13)
