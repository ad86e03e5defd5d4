"""What a report's grid says, for both its writer and its reader.

A row and a column of loads cross in a cell that counts the pairs. Headings and names are found
from there, by position and not by their words, so no label is reserved.
"""

import json
import re
from contextlib import suppress
from typing import Any, NamedTuple

from hallmatch.files.sheet import key_of
from hallmatch.files.tables.vocabulary import NO, YES
from hallmatch.files.tables.weights import number_in

GRID_SHEET = "Plan"
LOADS, DOWN, ACROSS = "Planned", "↓", "→"
"""These head the loads, beside each row of headings and under each column of names."""
MARK = "x"
KEY, ANY_NUMBER = "Key: A planned cell says ", "a number"

_CROSSING = re.compile(r"[\d,]+ (pair|unit)s? (in all|altogether)")
_CHANGE = re.compile(r"\s*\((new|dropped|was \d+|dropped \d+)\)", re.IGNORECASE)
_PLAIN_MARK = re.compile(r"\d+(st|nd|rd|th)|yes \(.*|[^\w\s?]", re.DOTALL)
_LOST_IN_A_CELL = re.compile(r"[\x00-\x09\x0b-\x1f\xa0]|\A\s|\s\Z|\A\Z")


class Form(NamedTuple):
    has_amounts: bool
    """Whether a number in a cell is an amount, and not the input's own word for a pair."""
    row_side: int

    def crossing(self, count: int) -> str:
        noun = ("unit" if self.has_amounts else "pair") + "s" * (count != 1)
        return f"{count:,} {noun} {'altogether' if self.row_side else 'in all'}"


def form_in(value: Any) -> Form | None:
    found = _CROSSING.fullmatch(value) if isinstance(value, str) else None
    return Form(found[1] == "unit", int(found[2] == "altogether")) if found else None


def spelled(label: str) -> str:
    """In JSON's quotes, if a cell would lose a space or a control character of it."""
    if not _LOST_IN_A_CELL.search(label) and unspelled(label) == label:
        return label
    return json.dumps(label, ensure_ascii=False).replace("\xa0", "\\u00a0")


def unspelled(text: str) -> str:
    if text[:1] == text[-1:] == '"':
        with suppress(ValueError):
            return str(json.loads(text))
    return text


def as_mark(word: str) -> str:
    """The input's own word for a pair, unless it would be read back as none."""
    if _CHANGE.search(word) or amount_in(word, False, f'{ANY_NUMBER} "{key_of(word)}"') != 1:
        return f"Yes ({word})" if word else "Yes"
    return word


def amount_in(value: Any, has_amounts: bool, key: str) -> int | None:
    """What a cell plans, or None if that is unclear."""
    if isinstance(value, str):
        value = _CHANGE.sub("", value)
    number, word = number_in(value), key_of(value)
    if number == 0 or word in NO:
        return 0
    if number is not None and has_amounts:
        return int(number) if number > 0 and number % 1 == 0 else None
    if number is not None:
        return 1 if number == 1 or ANY_NUMBER in key else None
    if word in YES or has_amounts:
        return 1 if word in YES else None
    return 1 if _PLAIN_MARK.fullmatch(word) or f'"{word}"' in key else None
