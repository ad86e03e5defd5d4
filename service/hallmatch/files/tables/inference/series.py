"""Headings that form a series, such as weekdays or Task 1 to Task 9, and those that break it."""

import re
from collections import Counter
from collections.abc import Callable, Container, Hashable, Sequence
from itertools import pairwise

from hallmatch.files.tables.vocabulary import CALENDAR

_MOST_AT_AN_END = 4
_LONG_SERIES = 5
_NUMBER_OR_LETTER = re.compile(r"\d+|(?<=\w[ _-])[^\W\d]$")


def stem(heading: str) -> str | None:
    """A numbered or lettered heading without its number or letter."""
    bare = _NUMBER_OR_LETTER.sub("0", heading.casefold())
    return bare if "0" in bare else None


def counts_up(numbers: Sequence[float | None]) -> bool:
    return all(a is not None and b == a + 1 for a, b in pairwise(numbers))


def _is_calendar(heading: str) -> bool | None:
    return bool(CALENDAR.fullmatch(heading.casefold())) or None


def are_a_series(headings: Sequence[str]) -> bool:
    """Whether all of at least two headings are of one kind."""
    found = ({trait(heading) for heading in headings} for trait in (_is_calendar, stem))
    return len(headings) > 1 and any(len(kinds) == 1 and None not in kinds for kinds in found)


def longest_series(headings: Sequence[str]) -> list[int]:
    """The positions of the most headings that are of one kind, if there are two."""
    best: list[int] = []
    for trait in _is_calendar, stem:
        kinds = list(map(trait, headings))
        for kind, count in Counter(filter(None, kinds)).most_common(1):
            if count > max(len(best), 1):
                best = [position for position, other in enumerate(kinds) if other == kind]
    return best


def beside_a_series(headings: Sequence[str]) -> list[int]:
    """The positions of many other headings beside one long series, such as skills after a week."""
    series = longest_series(headings)
    if len(series) < _LONG_SERIES or series[-1] - series[0] >= len(series):
        return []
    others = [n for n in range(len(headings)) if not series[0] <= n <= series[-1]]
    are_numbered = all(stem(headings[n]) for n in others) and not _is_calendar(headings[series[0]])
    return others if len(others) > _MOST_AT_AN_END and not are_numbered else []


def _case(heading: str) -> str | None:
    return "lower" if heading.islower() else "upper" if heading.isupper() else "mixed"


def _first_word(heading: str) -> str | None:
    found = re.match(r"(\w+)\W+\w", heading)
    return found[1] if found else None


_Trait = Callable[[str], Hashable]
_TRAITS: list[tuple[_Trait, int]] = [
    (_is_calendar, 2),
    (stem, 2),
    (lambda heading: any(map(str.isdigit, heading)) or None, 3),
    (lambda heading: (len(heading) == 1 and heading.isalpha()) or None, 3),
    (_first_word, 3),
    (lambda heading: not heading.endswith(("?", "？", ":")) or None, 2),  # noqa: RUF001
]
"""Each with how many headings must share it to be a series."""


def series_breakers(headings: Sequence[str], unusual: Container[int]) -> set[int]:
    """The positions of the few headings at either end that lack what all the others share.

    Names are typed in any case, so that counts only for the lines whose cells are `unusual` too.
    """
    for trait, fewest in [*_TRAITS, (_case, 3)]:
        kinds = list(map(trait, headings))
        if len(set(kinds)) < 2:
            continue
        for kind, count in Counter(filter(None, kinds)).most_common(1):
            first = kinds.index(kind)
            others = [n for n, other in enumerate(kinds) if other != kind]
            is_one_run = kinds[first : first + count] == [kind] * count
            are_few = len(others) <= _MOST_AT_AN_END and len(others) < count + (count > 2)
            if trait is stem and any(map(stem, (headings[n] for n in others))):
                continue
            if trait is _first_word:  # Sun 9:00 is at home after Sat 8:00, and Sun am after Sat am.
                rests = [stem(rest := text.partition(" ")[2]) or rest for text in headings]
                others = [n for n in others if rests[n] not in rests[first : first + count]]
            if trait is _case:  # Short capitals, such as NYC, are at home among any names.
                others = [n for n in others if kinds[n] != "upper" or len(headings[n]) > 4]
                others = [n for n in others if n in unusual]
            if others and count >= fewest and is_one_run and are_few:
                return set(others)
    return set()
