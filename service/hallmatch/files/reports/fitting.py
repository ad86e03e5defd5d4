"""How much room text takes in Arial, in the width of a digit, and how columns fill A4."""

import math
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

PADDING = 1.5
PORTRAIT, LANDSCAPE = 94, 138
"""The room between the margins."""
_LEAST_SCALE = 0.8
"""Of 10 points."""
_BOLD = 1.08
_MOST_LINES = 20
"""A row cannot be much higher."""


@lru_cache(4096)
def _letter(char: str) -> float:
    if char.isascii():
        narrow, wide = char in " ijlftrI.,:;'!|()[]-/", char in "mwMW@%&"
        return 0.58 if narrow else 1.62 if wide else 1.3 if char.isupper() else 1
    if unicodedata.combining(char):
        return 0
    return 1.9 if unicodedata.east_asian_width(char) in "WF" else 1.4 if char.isupper() else 1.15


def width_of(text: str) -> float:
    return _BOLD * sum(map(_letter, text))


def column_width(texts: Iterable[str], lines: int, most: float) -> float:
    """Enough to have each text in so many lines with no word divided, as far as `most` allows."""
    width = least = 0.0
    for text in set(texts):
        whole = width_of(text)
        width = max(width, whole / lines, *map(width_of, text.split()))
        least = max(least, whole / _MOST_LINES)
    return max(min(width + PADDING, most), least + PADDING)


@lru_cache(4096)
def line_count(text: str, width: float) -> int:
    room, count = max(width - PADDING, 1) + 0.01, 0
    for paragraph in text.split("\n"):
        used = math.inf
        for word in paragraph.split() or [""]:
            if (used := used + width_of(f" {word}")) > room:
                further, used = divmod(width_of(word), room)
                count += 1 + int(further)
    return count


class Pages(NamedTuple):
    is_landscape: bool = False
    scale: float = 1
    breaks: tuple[int, ...] = ()
    """The columns that start a further page."""


def paged(repeated: float, widths: list[float], starts: list[int]) -> Pages:
    """Pages of equal width, which break at `starts` where they can: those of merged headings.

    A merged heading is cut where a program adds a break of its own. So with those, each page fits
    the narrow way too, however the paper is turned.
    """
    total, room = repeated + sum(widths), PORTRAIT / _LEAST_SCALE
    if is_landscape := total > room and len(starts) == len(widths):
        room = LANDSCAPE / _LEAST_SCALE
    breaks = _breaks(widths, starts, most := room - repeated)
    least = sum(widths) / (len(breaks) + 1)
    for step in range(10):  # The narrowest pages that are no more in number.
        if len(even := _breaks(widths, starts, least + (most - least) * step / 10)) <= len(breaks):
            breaks = even if set(even) <= {*starts, *breaks} else breaks
            if breaks is even:
                break
    widest = max(sum(widths[a:b]) for a, b in zip([0, *breaks], [*breaks, None], strict=True))
    scale = (LANDSCAPE if is_landscape else PORTRAIT) / max(repeated + widest, 1)
    return Pages(is_landscape, min(scale, 1), tuple(breaks))


def _breaks(widths: list[float], starts: list[int], room: float) -> list[int]:
    breaks, used = [], 0.0
    for start, end in zip(starts, [*starts[1:], len(widths)], strict=False):
        span = sum(widths[start:end])
        for column in range(start, end):
            if used and used + (span if column == start else widths[column]) > room:
                breaks.append(column)
                used = 0
            used += widths[column]
    return breaks
